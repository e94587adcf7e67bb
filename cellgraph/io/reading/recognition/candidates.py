"""A table as it is guessed: each role with the columns that could have it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from xlsxwriter.utility import xl_col_to_name

from cellgraph.io.reading.findings import Cure, Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import Cell, Grid, as_text
from cellgraph.io.reading.mapping import MappedTable
from cellgraph.io.reading.notation.headings import Choices, Heading, Meaning
from cellgraph.io.reading.recognition.blocks import RECORDS, Block, find_blocks
from cellgraph.io.reading.recognition.kinds import meaning_of
from cellgraph.io.reading.recognition.lookups import link_lookups
from cellgraph.io.reading.recognition.periods import whole_period
from cellgraph.io.reading.recognition.roles import (
    CLOSE,
    KINDS_OF_SHAPE,
    Roles,
    holds_numbers,
    readings,
    unit_column,
)
from cellgraph.io.reading.roles import AMOUNTS, LISTS
from cellgraph.io.reading.tables.headers import Header
from cellgraph.io.reading.tables.matrices import Matrix
from cellgraph.io.reading.tables.rows import RowSieve

_SHAPES = {
    **dict.fromkeys(KINDS_OF_SHAPE["routings"], "routings"),
    **dict.fromkeys(("placement", "groups"), "machines"),
}
_SAID = {"log": "a log of what each order booked", "routings": "routings, with times for one piece"}


@dataclass(eq=False)
class Guess:
    """A column, and what its heading means in one role."""

    block: Block
    place: int
    meaning: Meaning

    @property
    def heading(self) -> str:
        return self.block.headings[self.place].text

    @property
    def rank(self) -> int:
        return self.meaning.rank

    @property
    def is_chosen(self) -> bool:
        return self.meaning.is_chosen

    @cached_property
    def cells(self) -> list[Cell]:
        """Those of the first records, so that two columns can be compared row by row."""
        return self.block.grid.column(self.place, self.block.records)

    @cached_property
    def names(self) -> set[str]:
        """All that the column holds."""
        return set(map(as_text, set(self.block.grid.column(self.place, self.block.rows)))) - {""}


@dataclass(eq=False)
class Candidate:
    """A list, which has a `block`, or a matrix. Its `findings` count only if it is used.

    `series` has the roles that several columns fill together, and `rivals` those that lost one.
    """

    kind: str
    grid: Grid
    header_row: int
    entry: MappedTable = field(default_factory=MappedTable)
    title: str = ""
    block: Block | None = None
    matrices: tuple[Matrix, ...] = ()
    columns: dict[str, Guess] = field(default_factory=dict)
    series: dict[str, list[Guess]] = field(default_factory=dict)
    rivals: dict[str, list[Guess]] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    has_rows: bool = True

    @property
    def place(self) -> Place:
        return Place(self.grid.source, self.header_row + 1)

    @property
    def hints(self) -> str:
        """The names that the user gave it."""
        return f"{self.title} {self.grid.name}"

    @property
    def systems(self) -> frozenset[str]:
        return self.block.systems if self.block else frozenset()

    @property
    def read(self) -> list[tuple[str, Guess]]:
        several = [(role, own) for role, columns in self.series.items() for own in columns]
        return [*self.columns.items(), *several]

    @property
    def unread(self) -> dict[int, Heading]:
        headings, read = self.block.headings if self.block else {}, {g.place for _, g in self.read}
        return {place: heading for place, heading in headings.items() if place not in read}

    def options_for(self, role: str) -> list[Guess]:
        """Return the columns that could have a role, the best first."""
        return [self[role], *self.rivals.get(role, ())] if role in self else []

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> Guess:
        return self.columns[role]

    def mapped(self) -> list[MappedTable]:
        """Return it as a mapping states it. A matrix may have a second, of its times."""
        if not self.block:
            shapes = zip(self.matrices, (self.entry, MappedTable(shape="times")), strict=False)
            located = [_located(entry, own.grid, own.header_row, own) for own, entry in shapes]
            return located or [_located(self.entry, self.grid, 0)]
        entry = _located(self.entry, self.grid, self.header_row)
        entry.shape = _SHAPES.get(self.kind, self.kind)
        entry.header_lines, entry.stop_at = self.block.header_lines, _stop_at(self.block)
        header = Header(self.grid, entry.header_row, entry.header_lines)
        roles = LISTS[entry.shape].roles
        entry.columns = {r: _reference(header, r, g) for r, g in self.columns.items() if r in roles}
        for role, columns in self.series.items():
            entry.columns[role] = [_reference(header, role, own) for own in columns]
        return [entry]


def _located(entry: MappedTable, grid: Grid, row: int, matrix: Matrix | None = None) -> MappedTable:
    entry = replace(entry, file=grid.file, sheet=grid.sheet, header_row=row + 1)
    entry.separator, entry.encoding = grid.separator, grid.encoding
    if matrix and matrix.is_unlabelled:
        entry.header_row = 0
    elif matrix:
        entry.first_column = xl_col_to_name(matrix.label_column)
    return entry


def _stop_at(block: Block) -> str | int:
    """Return a heading of the table below, which still ends this one when it has grown."""
    if not (below := block.ends_at):
        return ""
    rows = block.grid.rows[block.header_row + block.header_lines : below.header_row]
    texts = (block.grid.cell(below.header_row, place) for place in below.headings)
    ends = (t for t in texts if t and isinstance(t, str) and not any(t in row for row in rows))
    return next(ends, below.header_row + 1)


def _reference(header: Header, role: str, guess: Guess) -> str:
    """Return a column's name, with its unit where the heading alone does not give that."""
    name, unit = header.names[guess.place], str(guess.meaning.measure)
    if unit and role in (*AMOUNTS, "duration") and unit != str(header.measure(name, role)):
        return f"{name} [{unit}]"
    return f"{name} {guess.meaning.added_unit}".rstrip()


def find_lists(grids: list[Grid], choices: Choices) -> Iterator[Candidate]:
    """Yield each table on the grids that has a header and one record to a row."""
    blocks = [block for grid in grids for block in find_blocks(grid, choices)]
    link_lookups(blocks)
    for block in blocks:
        found = readings(block, choices.shape)
        # A list of names alone is of use only as a lookup table.
        if found and found[0].kind.name != "names":
            table = _candidate(block, found[0])
            for rival in found[1:]:
                shapes = [_SHAPES.get(own.kind.name, own.kind.name) for own in (found[0], rival)]
                if found[0].score - rival.score < CLOSE and {*shapes} == {"log", "routings"}:
                    said = f"{table.place} is read as {_SAID[shapes[0]]}."
                    cure = Cure({"shape": shapes[1]}, f"if it is {_SAID[shapes[1]]}")
                    table.findings.rivals.append((said, cure))
            yield table


def _candidate(block: Block, roles: Roles) -> Candidate:
    table = Candidate(roles.kind.name, block.grid, block.header_row, block=block)
    _leave_out_notes(block, roles)
    table.title = block.grid.title_above(block.header_row, block.span)
    for role, (best, *others) in roles.candidates.items():
        table.columns[role], *table.rivals[role] = (
            Guess(block, place, meaning_of(block.headings[place], role, roles.kind))
            for place in (best, *(other for other in others if other not in roles.best.values()))
        )
        if (units := unit_column(block, role, best)) is not None:
            table.columns[f"{role}_unit"] = Guess(block, units, Meaning(1))
    if "demand" in table and table["demand"].meaning.one_of_many:
        _add_up_periods(table)
    _add_numbered_columns(table, block, roles)
    table.has_rows = bool(block.rows)
    return table


def _leave_out_notes(block: Block, roles: Roles) -> None:
    """Keep totals and notes from passing for the names of parts or machines."""
    best, span = roles.best, range(min(block.headings), block.span.stop)
    keys, read = [best[role] for role in roles.kind.needs], [*best.values(), *roles.numbered]
    amounts = [place for place in read if place not in keys and holds_numbers(block, place)]
    sieve = RowSieve(block.grid, span, read, keys, amounts, Findings())
    block.rows[:RECORDS] = sieve.data_rows(block.rows[:RECORDS])


def _add_up_periods(table: Candidate) -> None:
    period = table["demand"].meaning.one_of_many
    columns = [own for own in table.options_for("demand") if own.meaning.one_of_many]
    table.rivals["demand"] = [own for own in table.rivals["demand"] if own not in columns]
    table.series["demand"], table.entry.period = columns, whole_period(period, len(columns))
    if len({column.heading for column in columns}) < len(columns):
        table.findings.fault(
            table.place,
            f"a {period} has two columns. Keep only those of the demand in pieces, "
            "and add the year to headings that still repeat.",
        )
    table.findings.assume(
        f"Demand is the sum of the {len(columns)} {period}s from "
        f"{quoted(columns[0].heading)} to {quoted(columns[-1].heading)}."
    )


def _add_numbered_columns(table: Candidate, block: Block, roles: Roles) -> None:
    """Under `Step 1, Step 2` stands a route. Beside a step, `Machine 1, Machine 2` are a choice."""
    machines = "alternatives" if table.columns.keys() & {"step", "operation"} else "route"
    by_number: dict[tuple[str, int], list[Guess]] = {}
    for place in roles.numbered:
        ((role, meaning),) = block.headings[place].meanings.items()
        key = machines if role == "machine_type" else role, block.headings[place].step or 0
        by_number.setdefault(key, []).append(Guess(block, place, meaning))
    for (role, _), columns in sorted(by_number.items(), key=lambda entry: entry[0][1]):
        best, *others = sorted(columns, key=lambda column: column.rank)
        table.series.setdefault(role, []).append(best)
        if equal := [
            own.heading for own in others if own.rank == best.rank and own.cells != best.cells
        ]:
            fault = f"{listed([best.heading, *equal])} are for one step. Keep one."
            table.findings.fault(table.place, fault)
