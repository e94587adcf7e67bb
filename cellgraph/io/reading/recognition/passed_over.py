"""Doubting a table or a column that is not read, and yet holds the plant's own names."""

from collections.abc import Iterator
from typing import NamedTuple

from cellgraph.io.reading.findings import Cure, Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.notation.headings import key, read_heading
from cellgraph.io.reading.notation.numbers import looks_numeric
from cellgraph.io.reading.notation.vocabulary import mentions
from cellgraph.io.reading.recognition.blocks import RECORDS
from cellgraph.io.reading.recognition.candidates import Candidate
from cellgraph.io.reading.recognition.side_tables import SIDE_KINDS, machine_names
from cellgraph.io.reading.roles import AMOUNTS
from cellgraph.io.reading.tables.headers import Header, likely_header_row

# The share of a column's names that must be the plant's. Of components, most are bought.
SHARES = {"parts": 0.1, "steps": 0.5, "machines": 0.5}
# Shorter numbers are equal by chance.
SHORTEST_ID = 4


class _Names(NamedTuple):
    what: str
    heading: str
    names: set[str]
    table: Candidate


def doubt_passed_over(used: list[Candidate], others: list[Grid], findings: Findings) -> None:
    """`others` are grids, or stretches of them, that are not known to be anything else."""
    known = list(_names_of_the_plant(used))
    for table in used:
        rows = table.block.records if table.block else []
        read = [column.place for _, column in table.read]
        elsewhere = [own for own in known if own.what != "steps" or own.table is not table]
        for place, heading in table.unread.items():
            # A department is often called after its machines.
            if not heading.meanings.keys() & {"cell", *AMOUNTS}:
                _doubt(table.grid, rows, {place: heading.text}, read, elsewhere, findings)
    for grid in others:
        header = Header(grid, likely_header_row(grid) + 1)
        top = grid.title_above(header.row - 1, range(len(header.names)))
        titles = f"{grid.name} {top} {header.texts.get(0, '')}"
        if not mentions(titles, "distance or cost", "setup", "stock or money"):
            rows = grid.rows_between(header.end, min(len(grid.rows), header.end + RECORDS))
            _doubt(grid, rows, header.names, [], known, findings)


def _names_of_the_plant(used: list[Candidate]) -> Iterator[_Names]:
    for table in (table for table in used if table.kind not in SIDE_KINDS):
        if "part" in table:
            yield _Names("parts", table["part"].heading, table["part"].names, table)
        machines = table.columns.get("machine_type")
        yield _Names(
            "machines", machines.heading if machines else "", machine_names([table]), table
        )
        for place, heading in table.block.headings.items() if table.block else ():
            if table.block and heading.meanings.keys() & {"step", "operation"}:
                names = set(map(as_text, table.grid.column(place, table.block.records)))
                yield _Names("steps", heading.text, names, table)


def _doubt(
    grid: Grid,
    rows: list[int],
    headings: dict[int, str],
    read: list[int],
    known: list[_Names],
    findings: Findings,
) -> None:
    """Raise one doubt at most. A name that is also read in its own row tells nothing new."""
    for place, heading in headings.items():
        cells = dict(zip(rows, map(as_text, grid.column(place, rows)), strict=True))
        names = set(cells.values()) - {""}
        for own in known:
            is_alike = key(heading) == key(own.heading)
            is_amount = read_heading(heading).meanings.keys() & set(AMOUNTS)
            shared = {n for n in names & own.names if is_alike or _is_telling(n, bool(is_amount))}
            hits = [row for row, name in cells.items() if name in shared]
            new = [r for r in hits if all(as_text(grid.cell(r, p)) != cells[r] for p in read)]
            smaller = len(names) if read else min(len(names), len(own.names))
            if 2 * len(new) > len(hits) and len(shared) >= SHARES[own.what] * smaller:
                what = "this column" if read else "this table"
                there = f" of {quoted(own.heading)}" if own.heading else ""
                findings.doubt(
                    f"{Place(grid.source, new[0] + 1, heading)}: {what} is not read, and it names "
                    f"{own.what}{there}, as in {listed(filter(None, grid.rows[new[0]]), 8)}. "
                    "If it holds flow, times or machines, say so in a mapping: "
                    "`cellgraph inspect --write-mapping` writes one to edit.",
                    *(_as_demand(grid, new[0], headings, place) if own.what == "parts" else ()),
                )
                return


def _as_demand(grid: Grid, row: int, headings: dict[int, str], parts: int) -> Iterator[Cure]:
    """A list of parts with one figure for each may be the demand."""
    figures = [
        text for p, text in headings.items() if p != parts and looks_numeric(grid.cell(row, p))
    ]
    if len(figures) == 1:
        yield Cure.column("demand", figures[0], "if that is the demand")


def _is_telling(name: str, is_amount: bool) -> bool:
    is_id = name.isdecimal() and len(name) >= SHORTEST_ID and not is_amount
    return is_id or not looks_numeric(name)
