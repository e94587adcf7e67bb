"""Finding the headers on a grid, and the rows under each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from cellgraph.io.reading.grids.grid import Cell, Grid, as_text, runs
from cellgraph.io.reading.notation.headings import (
    LONGEST_HEADING,
    NAME_ROLES,
    VAGUE,
    Choices,
    Heading,
    all_systems,
    key,
    may_head_a_key,
    read_heading,
    systems_of,
)
from cellgraph.io.reading.notation.measures import measure_of
from cellgraph.io.reading.notation.numbers import looks_numeric
from cellgraph.io.reading.recognition.clues import explain
from cellgraph.io.reading.recognition.kinds import Kind, possible_kinds
from cellgraph.io.reading.recognition.periods import read_periods
from cellgraph.io.reading.tables.headers import join_lines

# So many cells show what a column holds, and so many records how two columns relate.
SAMPLE_SIZE, RECORDS = 200, 20_000
_YEAR = re.compile(r"(?:\d\d?/)?(?:19|20)\d\d")
# After an empty column, a header of these kinds starts a table of its own.
_SIDE_KINDS = ("machines", "demand", "flows", "bom")
# What a row's pattern has in place of a number, and of text that is no known heading.
_NUMBER, _TEXT = 0.0, 1.0


@dataclass(eq=False)
class Block:
    """A header, by grid column, and the rows from it to the next header under it."""

    grid: Grid
    header_row: int
    headings: dict[int, Heading]
    systems: frozenset[str]
    rows: list[int] = field(default_factory=list)
    header_lines: int = 1
    # The header of the table below, if there is one.
    ends_at: "Block | None" = None
    # Set where another table shows what this one is.
    kind: Kind | None = None

    @property
    def records(self) -> list[int]:
        return self.rows[:RECORDS]

    def sample(self, column: int) -> list[Cell]:
        """Return the first filled cells of a column."""
        cells = (self.grid.cell(row, column) for row in self.rows)
        return list(islice((cell for cell in cells if cell != ""), SAMPLE_SIZE))

    def sample_rows(self, *columns: int) -> list[tuple[Cell, ...]]:
        """Return the first rows that fill all these columns."""
        rows = (tuple(self.grid.cell(row, c) for c in columns) for row in self.rows[:SAMPLE_SIZE])
        return [row for row in rows if "" not in row]

    def columns_for(self, role: str, worst: float = VAGUE - 1) -> list[int]:
        """Return the columns whose heading names a role, the best first."""
        named = {c: h.rank(role) for c, h in self.headings.items() if h.step is None}
        return sorted((c for c in named if named[c] <= worst), key=named.__getitem__)

    @property
    def span(self) -> range:
        known = [column for column, heading in self.headings.items() if heading.meanings]
        return range(min(known), max(known) + 1)

    def is_under(self, other: "Block") -> bool:
        return self.span.start < other.span.stop and other.span.start < self.span.stop

    def repeats(self, other: "Block") -> bool:
        """Tell whether this is `other`'s header again, as after a page break.

        Numbered steps do not count: the same header may start the matching table of times.
        """
        return all(
            column in self.headings
            and self.headings[column].step is None
            and key(self.headings[column].text) == key(heading.text)
            for column, heading in other.headings.items()
            if column in other.span
        )


def find_blocks(grid: Grid, choices: Choices) -> list[Block]:
    """Return a block for each table on the grid, whether they are stacked or side by side."""
    blocks: list[Block] = []
    open_from: dict[Block, int] = {}
    for block in _all_headers(grid, choices):
        row = block.header_row
        above = [other for other in open_from if block.is_under(other)]
        if any(open_from[other] > row for other in above):
            continue  # The second line of a header.
        if above and _may_be_data(block):
            continue
        depth = block.header_lines = _join_second_line(block, choices)
        for other in above:
            other.rows += grid.rows_between(open_from.pop(other), row)
            other.ends_at = block
        if above and block.repeats(above[0]):
            block, block.ends_at = above[0], None
        else:
            blocks.append(block)
        open_from[block] = row + depth
    for block, start in open_from.items():
        block.rows += grid.rows_between(start, len(grid.rows))
    return blocks


def _may_be_data(block: Block) -> bool:
    headings = block.headings.values()
    is_set_apart = not any(block.grid.rows[block.header_row - 1])
    is_plain = is_set_apart and all(len(heading.text) > 1 for heading in headings)
    return not is_plain and all(kind.is_weak for kind in possible_kinds(headings))


def _all_headers(grid: Grid, choices: Choices) -> Iterator[Block]:
    known = _key_cells(grid, choices)
    # Data may hold a word like "Station" in every row, so each pattern of row is examined once.
    not_headers = set()
    for row, cells in enumerate(grid.rows):
        if known.isdisjoint(cells):
            continue
        likeness = tuple(_likeness(cell, known) for cell in cells)
        if likeness not in not_headers:
            found = list(_headers(grid, row, choices))
            yield from found
            if not found and _NUMBER in likeness:
                not_headers.add(likeness)


def _likeness(cell: Cell, known: set[Cell]) -> Cell:
    if cell == "" or cell in known:
        return cell
    return _NUMBER if isinstance(cell, float) or cell[0].isdigit() else _TEXT


def _key_cells(grid: Grid, choices: Choices) -> set[Cell]:
    """Return the cells that may be headings. Rows that have none are skipped."""
    cells = grid.wording
    if cells is None or choices.has_digit_first:
        cells = set(chain.from_iterable(grid.rows))
    return {
        cell
        for cell in cells
        if isinstance(cell, str)
        and (not cell[:1].isdigit() or choices.has_digit_first)
        and len(cell) <= LONGEST_HEADING
        and (_may_be_heading(cell) or choices.matching(cell))
    }


def _may_be_heading(text: str) -> bool:
    return may_head_a_key(text) and bool(
        read_heading(text).meanings or read_heading(text, all_systems()).meanings
    )


def _headers(grid: Grid, row: int, choices: Choices) -> Iterator[Block]:
    """Yield a row's headers. A gap may part two tables, or be an empty column in one."""
    texts: dict[int, str] = {}
    for run in runs(grid.rows[row]):
        if not _is_wording(run):
            continue
        left, right = _header(grid, row, texts, choices), _header(grid, row, run, choices)
        if right and (left or possible_kinds(right.headings.values())[0].name in _SIDE_KINDS):
            yield from [left] if left else []
            texts = {}
        texts |= run
    if block := _header(grid, row, texts, choices):
        yield block


def _is_wording(run: dict[int, str]) -> bool:
    """Tell headings, which may have years among them, from data."""
    return not any(looks_numeric(text) and not _YEAR.fullmatch(text) for text in run.values())


def _header(grid: Grid, row: int, texts: dict[int, str], choices: Choices) -> Block | None:
    systems = systems_of(texts.values())
    headings = {column: choices.read(text, systems) for column, text in texts.items()}
    if "demand" not in choices.unread:
        headings |= read_periods(headings)
    explained = explain(grid, row, headings, is_log=choices.shape == "log")
    headings |= {c: own for c, own in explained.items() if choices.unread.isdisjoint(own.meanings)}
    return Block(grid, row, headings, systems) if possible_kinds(headings.values()) else None


def _join_second_line(block: Block, choices: Choices) -> int:
    """Take in a line of units or subheadings below the header, and return the header's depth."""
    grid, row, headings = block.grid, block.header_row + 1, block.headings
    if row == len(grid.rows):
        return 1
    columns = range(block.span.start, block.span.stop + 1)
    below = {c: text for c in columns if (text := as_text(grid.cell(row, c)))}
    if not _is_second_line(below, headings):
        return 1
    texts = {column: heading.text for column, heading in headings.items()}
    group = ""
    for column in columns:
        group = texts.get(column, group)
        if column in below:
            texts[column] = join_lines(group, below[column])
    if joined := _header(grid, block.header_row, texts, choices):
        block.headings = joined.headings
        return 2
    return 1


def _is_second_line(below: dict[int, str], headings: dict[int, Heading]) -> bool:
    """Tell units and subheadings from a first row of data that has words for its numbers."""

    def is_wording(column: int, text: str) -> bool:
        heading = read_heading(text)
        return (
            measure_of(text) is not None
            or text[0] in "(["
            or (bool(heading.meanings) and heading.step is None)
            or (column in headings and text == headings[column].text)
        )

    if not below or any(map(looks_numeric, below.values())):
        return False
    unknown = [column for column, text in below.items() if not is_wording(column, text)]
    names = {c for c, heading in headings.items() if heading.meanings.keys() & set(NAME_ROLES)}
    return len(unknown) * 2 <= len(below) and names.isdisjoint(unknown)
