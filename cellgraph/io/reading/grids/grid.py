"""A sheet of cells, whatever it came from, and the limits on its size."""

import datetime as dt
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from numbers import Integral, Real
from operator import itemgetter
from pathlib import PurePath

from cellgraph.errors import InputError

# A blank cell is "". Text is stripped. Only a number that its source stored as one is a float.
Cell = str | float

# People write a dash where there is no value.
BLANKS = ("", "-", "–")
AS_ABOVE = ("", '"', "''", "〃", "ditto")
# Stands in a cell whose formula was never calculated.
UNCALCULATED = "#UNCALCULATED!"
NO_STORED_VALUE = (
    "the formula has no stored value. Open the workbook in a spreadsheet program and save it, or "
    "type the value in."
)

TITLE_ROWS = 3
MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_ROWS = 5_000_000
MOST_CELLS = 100_000_000

_WITH_POWER = re.compile(r"\d(?:[.,]\d+)?[eE]\+0[0-4]", re.ASCII)
# One list stands for all the empty rows before a far cell. It is never changed.
_NO_CELLS: list[Cell] = []


@dataclass(eq=False)
class Grid:
    """Rows of cells, which may differ in length. Only text files have a `separator`.

    They have an `encoding` if that was a guess.
    `merged` has the `(row, column)` of each cell that only repeats a merged cell above it.
    `wording`, if it is known, has at least the cells that do not start with a digit.
    """

    file: str
    rows: list[list[Cell]]
    sheet: str = ""
    separator: str = ""
    encoding: str = ""
    merged: set[tuple[int, int]] = field(default_factory=set)
    wording: set[Cell] | None = None

    @property
    def source(self) -> str:
        return f"{self.file}, sheet '{self.sheet}'" if self.sheet else self.file

    @property
    def name(self) -> str:
        """What the user called it: a hint to its content."""
        return self.sheet or PurePath(self.file).stem

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [_NO_CELLS] * (row + 1 - len(self.rows))
        cells = self.rows[row] = self.rows[row] or []
        cells += [""] * (column + 1 - len(cells))
        cells[column] = cell

    def merge_down(self, top: int, bottom: int, column: int) -> None:
        """Let a merged cell hold for each of its rows that has anything else in it."""
        for row in range(top + 1, min(bottom + 1, len(self.rows))):
            if self.rows[row] and self.cell(row, column) == "" != self.cell(top, column):
                self.put(row, column, self.cell(top, column))
                self.merged.add((row, column))

    def rows_between(self, start: int, stop: int) -> list[int]:
        """Return these row numbers, with one for each run of empty rows."""
        rows = self.rows
        return [row for row in range(start, stop) if rows[row] or rows[row - 1]]

    def title_above(self, row: int, span: range) -> str:
        """Return the nearest text that stands alone above a header."""
        for cells in reversed(self.rows[max(0, row - TITLE_ROWS) : row]):
            if filled := [cell for cell in cells[span.start : span.stop] if cell != ""]:
                return as_text(filled[0]) if len(filled) == 1 else ""
        return ""

    def column(self, column: int, rows: list[int]) -> list[Cell]:
        try:
            return list(map(itemgetter(column), map(self.rows.__getitem__, rows)))
        except IndexError:
            return [self.cell(row, column) for row in rows]


def runs(cells: list[Cell]) -> Iterator[dict[int, str]]:
    """Yield each stretch of filled cells in a row, by column."""
    for is_filled, run in groupby(enumerate(cells), key=lambda entry: entry[1] != ""):
        if is_filled:
            yield {column: as_text(cell) for column, cell in run}


def check_size(source: str, size: int, limit: int, what: str) -> None:
    """Refuse a source that has more than `limit` of `what`."""
    if size > limit:
        raise InputError(
            f"{source}: it has {size:,} {what}, and the limit is {limit:,}. "
            "Export only the rows and columns of the plant."
        )


def as_cell(value: object) -> Cell:
    """Return the cell for a value from a workbook or a frame."""
    if isinstance(value, str):
        return plain_text(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool | Integral):
        # As text, since a long part number does not fit a float.
        return str(value)
    if isinstance(value, dt.time):
        return value.isoformat()
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, Real):
        return as_cell(float(value))
    if isinstance(value, list | tuple):
        return " > ".join(as_text(as_cell(step)) for step in value)
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value).strip()


def plain_text(text: str) -> str:
    """Strip a text, and write a small whole number such as `2E+00` as `2`.

    A larger power is left alone: `1.23E+11` is a part number that has lost its digits.
    """
    text = text.strip()
    if "+0" in text and _WITH_POWER.fullmatch(text):
        number = float(text.replace(",", "."))
        return f"{number:.0f}" if number.is_integer() else text
    return text


def as_text(cell: Cell) -> str:
    """Return a cell as a person reads it: the number 7 is "7"."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
