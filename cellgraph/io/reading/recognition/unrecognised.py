"""Refusing files that hold no plant, and options that could not be obeyed."""

from collections.abc import Iterator
from itertools import groupby, islice, product

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Cure, Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import Grid
from cellgraph.io.reading.notation.headings import VAGUE, Choices, systems_of
from cellgraph.io.reading.notation.numbers import looks_numeric
from cellgraph.io.reading.notation.stamps import is_dated
from cellgraph.io.reading.notation.vocabulary import words
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.recognition.blocks import SAMPLE_SIZE
from cellgraph.io.reading.recognition.candidates import Candidate
from cellgraph.io.reading.recognition.clues import explain
from cellgraph.io.reading.recognition.selection import ROUTE_KINDS
from cellgraph.io.reading.roles import WITH_UNIT
from cellgraph.io.reading.tables.headers import HEADINGS_SHOWN, Header, likely_header_row
from cellgraph.io.reading.tables.matrices import ROWS_ABOVE

# With this many known columns, a table that lacks another was meant for the plant.
NEARLY_A_TABLE = 2
MOST_CURES = 3

_SHAPES = (
    "A plant needs routings (a part and a machine type in each row), a production log, "
    "operations and flows, a from-to chart, or an incidence matrix. "
    "`cellgraph template plant.xlsx` writes an example."
)
# The roles under which a mapping may have a column that the user named for another.
_ALSO = {
    "machine_type": ("machine",),
    "start": ("start_clock",),
    "end": ("end_clock",),
    "run_time": ("duration",),
    "time_unit": tuple(f"{role}_unit" for role in WITH_UNIT),
}
# The result tables that have these could pass for a plant.
_RESULT_HEADINGS = {"share_of_intercell_flow", "busiest_load", "moves_at_home", "from_cell"}


def without_results(grids: list[Grid], findings: Findings) -> list[Grid]:
    """Pass over the files that cellgraph wrote as results. Refuse them if that is all."""
    results = dict.fromkeys(grid.file for grid in grids if _is_result(grid))
    others = [grid for grid in grids if grid.file not in results]
    for file in results:
        if others:
            findings.ignore(Place(file), "a result of cellgraph, not a plant", matters=True)
        else:
            findings.fault(
                Place(file),
                "this is a result of cellgraph, not a plant. Give the files that it was made from. "
                "To score the layout in it, give it to `cellgraph evaluate` as its layout.",
            )
    findings.raise_faults()
    return others


def _is_result(grid: Grid) -> bool:
    if grid.sheet:
        return grid.sheet == "Summary" and any("cellgraph version" in row[:1] for row in grid.rows)
    return bool(grid.rows) and not _RESULT_HEADINGS.isdisjoint(grid.rows[0])


def check_choices(choices: Choices, grids: list[Grid], tables: list[Candidate]) -> None:
    """Refuse a heading that the user named and no file has."""
    if not choices.named:
        return
    texts = {h.text for table in tables if table.block for h in table.block.headings.values()}
    texts |= {text for grid in grids for text in _likely_header(grid).texts.values()}
    found = {(role, given) for text in texts for role, given, _ in choices.matching(text)}
    faults = [
        f"{_files(grids)}: no column is headed {quoted(given)}.{did_you_mean(given, texts)} "
        f"Correct the heading given for the {role}."
        for role, given in choices.named
        if given and (role, given) not in found
    ]
    if faults:
        raise InputError(*faults)


def check_obeyed(choices: Choices, tables: list[Candidate], findings: Findings) -> None:
    """Refuse a column that the user named, and that the reading did not take in that role."""
    read = [(role, column.heading) for table in tables for role, column in table.read]
    obeyed = {
        (role, given)
        for own, heading in read
        for role, given, _ in choices.matching(heading)
        if own in (role, *_ALSO.get(role, ()))
    }
    for role, given in choices.named:
        if given and (role, given) not in obeyed:
            others = [heading for own, heading in read if own == role]
            instead = f" The {role} is {listed(others)}." if others else ""
            findings.fault(
                Place(f"--column {role}={given}"),
                f"{quoted(given)} is empty, or its table is no part of the plant or has no use for "
                f"a {role}.{instead} Leave the option out, or name that table's other columns too.",
            )


def check_plant_is_there(
    grids: list[Grid], tables: list[Candidate], options: ReadingOptions, findings: Findings
) -> None:
    """Refuse files that hold no routes or flows, saying what comes closest."""
    kinds = {table.kind for table in tables if table.has_rows}
    if kinds & {*ROUTE_KINDS, "log", "operations"}:
        return
    if unclear := [table for table in tables if table.kind == "unclear"]:
        findings.include(unclear[0].findings)
        findings.raise_faults()
    read = {
        t.grid.source
        for t in tables
        if t.kind in (*ROUTE_KINDS, "log", "operations", "flows", "incidence")
    }
    lacks = [lack for grid in grids if grid.source not in read and (lack := _lack(grid, options))]
    most = max((known for known, _ in lacks), default=0)
    if kinds & {"flows", "incidence"} and most < NEARLY_A_TABLE:
        return
    was_dropped = any("a matrix of" in line for line in findings.ignored)
    is_long = any(sum(map(any, grid.rows)) > ROWS_ABOVE for grid in grids) and not most
    limit = f" A matrix must start within the first {ROWS_ABOVE:,} filled rows." * is_long
    if not lacks or (not most and (was_dropped or options.shape)):
        shape = f" of the shape {quoted(options.shape)}" if options.shape else ""
        found = f" Passed over {'; '.join(findings.ignored[:5])}." if findings.ignored else ""
        raise InputError(f"{_files(grids)}: no plant{shape} is there.{found} {_SHAPES}{limit}")
    for known, (place, fault, cures) in lacks:
        if known == most:
            findings.fault(place, fault + limit, *cures)
    findings.raise_faults()


def _files(grids: list[Grid]) -> str:
    return ", ".join(dict.fromkeys(grid.file for grid in grids)) or "The tables given"


def _likely_header(grid: Grid) -> Header:
    return Header(grid, likely_header_row(grid) + 1)


def _lack(grid: Grid, options: ReadingOptions) -> tuple[int, tuple[Place, str, list[Cure]]] | None:
    """Return how many columns of a plant's main table a grid has, and what it lacks."""
    header = _likely_header(grid)
    texts = {place: text for place, text in header.texts.items() if not looks_numeric(text)}
    if len(texts) < 2 or not any(map(any, grid.rows[header.end :])):
        return None
    systems = systems_of(texts.values())
    named = {place: options.choices.read(text, systems) for place, text in texts.items()}
    headings = explain(grid, header.row - 1, named, is_log=options.shape == "log").values()
    roles = {
        role
        for heading in headings
        for role, meaning in heading.meanings.items()
        if meaning.rank < VAGUE and heading.step is None and (role != "start" or meaning.rank < 3)
    }
    needs = ["order" if options.shape == "log" or "end" in roles else "part", "machine_type"]
    first_words = {words(h.text).partition(" ")[0] for h in headings if "start" not in h.meanings}
    if {"from", "to"} <= first_words or roles & {"from", "to"} or options.shape == "from-to":
        needs = ["from", "to", "flow"]
    elif "usage" in roles and "part" not in roles:
        needs = ["operation", "machine_type"]
    missing = [role for role in needs if role not in roles]
    known = roles & {*needs, "step", "run_time", "usage", "start", "end"}
    if not missing or (len(known) < NEARLY_A_TABLE and roles & {"capacity", "units", "demand"}):
        return None
    shown = listed(texts.values(), HEADINGS_SHOWN)
    fault = (
        f"no column for the {' or the '.join(missing)} among {shown}. "
        f"Add it, or name its column. {_SHAPES}"
    )
    free = [place for place, heading in named.items() if not heading.meanings.keys() & known]
    return len(known), (Place(grid.source, header.row), fault, [*_cures(header, free, missing)])


def _cures(header: Header, free: list[int], missing: list[str]) -> Iterator[Cure]:
    """Offer columns of words for what is missing. The rows of a part or order stand together."""
    rows = list(range(header.end, min(header.end + SAMPLE_SIZE, len(header.grid.rows))))
    fitting: dict[str, list[str]] = {role: [] for role in missing}
    owner = "order" if "order" in missing else "part"
    for place in free:
        cells = [cell for cell in header.grid.column(place, rows) if cell != ""]
        if cells and not any(looks_numeric(cell) or is_dated(cell) for cell in cells):
            stands_together = len(set(cells)) == len(list(groupby(cells))) < len(cells)
            fitting.get(owner if stands_together else "machine_type", []).append(
                header.texts[place]
            )
    for headings in islice(product(*fitting.values()), MOST_CURES):
        yield Cure({"columns": dict(zip(missing, headings, strict=True))})
