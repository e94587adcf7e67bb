"""Finding matrices on a grid: labels along the top and down the left, and numbers between."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from cellgraph.io.reading.findings import Place
from cellgraph.io.reading.grids.grid import Cell, Grid, as_text, runs
from cellgraph.io.reading.notation.headings import read_heading
from cellgraph.io.reading.notation.measures import measure_of
from cellgraph.io.reading.notation.numbers import is_mark, is_yes, looks_numeric
from cellgraph.io.reading.notation.vocabulary import means
from cellgraph.io.reading.roles import AMOUNTS
from cellgraph.io.reading.tables.rows import is_note, is_prose, is_rule, is_total

# Rows looked at to find which column holds the labels.
PROBE_ROWS = 6
# How many filled rows may stand above a matrix. Looking further would slow the refusal of a list.
ROWS_ABOVE = 5000


@dataclass(eq=False)
class Matrix:
    """`columns` and `rows` give the label at each grid column and row."""

    grid: Grid
    header_row: int
    label_column: int
    columns: dict[int, str]
    rows: dict[int, str] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    skipped: list[tuple[Place, str, bool]] = field(default_factory=list)

    @property
    def is_unlabelled(self) -> bool:
        """Whether the file has no labels for it, so that they were made up."""
        return self.label_column < 0

    @property
    def corner(self) -> str:
        return (
            ""
            if self.is_unlabelled
            else as_text(self.grid.cell(self.header_row, self.label_column))
        )

    @property
    def title(self) -> str:
        span = range(max(0, self.label_column), max(self.columns))
        return self.grid.title_above(self.header_row, span)

    @property
    def hints(self) -> str:
        """The names that the user gave it."""
        return f"{self.title} {self.grid.name}"

    @property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in self.entries(row)]

    def entries(self, row: int) -> list[Cell]:
        return [self.grid.cell(row, column) for column in self.columns]


def find_matrices(grid: Grid, header_rows: Iterable[int] | None = None) -> Iterator[Matrix]:
    """Yield each matrix on the grid, stacked or side by side, or those under these rows."""
    taken_until: dict[int, int] = {}
    filled = (row for row, cells in enumerate(grid.rows) if any(cells))
    for row in islice(filled, ROWS_ABOVE) if header_rows is None else header_rows:
        for run in _joined(grid, row, runs(grid.rows[row])):
            if taken_until.get(max(run), -1) >= row or taken_until.get(min(run), -1) >= row:
                continue
            if (matrix := _header(grid, row, run)) and _add_rows(matrix):
                taken = range(matrix.label_column, max(run) + 1)
                taken_until |= dict.fromkeys(taken, max(matrix.rows))
                yield matrix


def _joined(grid: Grid, row: int, stretches: Iterable[dict[int, str]]) -> list[dict[int, str]]:
    """Join the stretches of a header that only an empty column parts."""
    joined: list[dict[int, str]] = []
    for run in stretches:
        goes_on = bool(joined) and max(joined[-1]) == min(run) - 2
        if goes_on and not _below(grid, row, min(run) - 1):
            below = [cell for column in run for cell in _below(grid, row, column)]
            if below and all(map(_is_entry, below)) and not read_heading(run[min(run)]).meanings:
                joined[-1] |= run
                continue
        joined.append(run)
    return joined


def _is_entry(cell: Cell) -> bool:
    return is_mark(cell) or looks_numeric(cell)


def _header(grid: Grid, row: int, run: dict[int, str]) -> Matrix | None:
    if len(run) < 2:
        return None
    label_column = min(run) - 1 if _has_blank_corner(grid, row, min(run)) else min(run)
    matrix = Matrix(grid, row, label_column, {})
    for column, text in run.items():
        if column == label_column:
            continue
        if is_total(text) or is_note(text) or _is_about_the_row(grid, row, column, text):
            matrix.unread.append(text)
        else:
            matrix.columns[column] = text
    labels = matrix.columns.values()
    is_header = (
        len(labels) > 1 and not all(map(is_mark, labels)) and len(set(labels)) * 2 > len(labels)
    )
    return matrix if is_header else None


def _below(grid: Grid, row: int, column: int) -> list[Cell]:
    """Return the first filled cells under a header's cell, passing over its repeats."""
    rows = list(range(row + 1, min(row + 1 + PROBE_ROWS, len(grid.rows))))
    rows = [below for below in rows if grid.rows[below] != grid.rows[row]]
    return [cell for cell in grid.column(column, rows) if cell != "" and not is_rule(cell)]


def _has_blank_corner(grid: Grid, row: int, first: int) -> bool:
    if first == 0:
        return False
    left, own = _below(grid, row, first - 1), _below(grid, row, first)
    return len(set(left)) > 1 and sum(map(_is_entry, own)) * 2 >= len(own)


def _is_about_the_row(grid: Grid, row: int, column: int, text: str) -> bool:
    """Tell a column such as `Units` or `Description`, or a note, from one of the matrix."""
    below = _below(grid, row, column)
    if means(text, "note") or text.casefold() in ("name", "description") or _is_amount(text):
        return True
    if any(map(_is_entry, below)):
        return False
    left, right = grid.cell(row, column - 1), grid.cell(row, column + 1)
    return len(below) > 1 or (is_prose(text) and not is_prose(left) and right == "")


def _is_amount(text: str) -> bool:
    """Short names such as `CT`, and `Load` for a loading station, may well be machines."""
    heading = read_heading(text)
    roles = {role for role, meaning in heading.meanings.items() if meaning.rank == 1}
    return (
        len(text) > 3 and heading.step is None and bool(roles & {*AMOUNTS} - {"usage", "quantity"})
    )


def _add_rows(matrix: Matrix) -> bool:
    """Add the rows down to the next title or header, and tell whether there are any."""
    grid, header = matrix.grid, matrix.entries(matrix.header_row)
    column_labels = {label.casefold() for label in matrix.columns.values()}
    labels: set[str] = set()
    after_gap = after_header = False
    for row in grid.rows_between(matrix.header_row + 1, len(grid.rows)):
        label, entries = as_text(grid.cell(row, matrix.label_column)), matrix.entries(row)
        filled = [cell for cell in entries if cell != "" and not is_rule(cell)]
        is_new = label.casefold() not in column_labels
        place = Place(grid.source, row + 1)
        if (entries == header and label in ("", matrix.corner)) or (
            not labels and _is_units_row(label, filled)
        ):
            after_header = True
        elif not filled and (not label or is_rule(label)):
            after_gap = bool(labels)
        elif is_note(label) or (not filled and is_new and (after_gap or is_prose(label))):
            matrix.skipped.append((place, "a note", False))
        elif (after_header and label in labels) or not (label or labels):
            break
        elif _is_text(filled) and (after_gap or not labels) and (is_new or len(filled) > 1):
            matrix.skipped.append((place, "text, where the matrix above ends", True))
            break
        elif is_total(label) or not label:
            matrix.skipped.append((place, "totals" if label else "it has no label", not label))
        else:
            matrix.rows[row] = label
            labels.add(label)
            after_gap = False
    return len(matrix.rows) > 1


def _is_units_row(label: str, filled: list[Cell]) -> bool:
    has_only_units = all(measure_of(as_text(cell)) for cell in (label, *filled))
    return has_only_units and bool(filled) and not any(map(is_yes, filled))


def _is_text(cells: list[Cell]) -> bool:
    return sum(map(_is_entry, cells)) * 2 < len(cells)
