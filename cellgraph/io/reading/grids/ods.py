"""Reading an .ods workbook from its XML.

calamine loses its merged cells, its errors and its durations over a day, and allocates the whole
rectangle around its cells.
"""

import datetime as dt
import re
from collections.abc import Callable
from xml.parsers import expat

from cellgraph.io.reading.grids.grid import (
    MOST_CELLS,
    MOST_ROWS,
    UNCALCULATED,
    Cell,
    Grid,
    as_cell,
    check_size,
)

_CELLS = ("table:table-cell", "table:covered-table-cell")
# Their text is not the cell's, and a chart's table is no sheet.
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:dde-link")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_grids(content: bytes, file: str, is_wanted: Callable[[str], bool]) -> list[Grid]:
    """Return a grid for each wanted sheet in a workbook's `content.xml`."""
    reader, parser = _Reader(file, is_wanted), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.add_text
    parser.Parse(content, True)
    return reader.grids


class _Reader:
    def __init__(self, file: str, is_wanted: Callable[[str], bool]) -> None:
        self.file, self.is_wanted = file, is_wanted
        self.grids: list[Grid] = []
        self.grid: Grid | None = None
        self.row = self.column = self.row_repeats = self.cell_count = self.open_asides = 0
        self.cells: list[Cell] = []
        self.attributes: dict[str, str] = {}
        self.text: list[str] = []
        self.merges: list[tuple[int, int, int]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open_asides += tag in _ASIDES
        if self.open_asides:
            return
        if tag in _CELLS:
            self.attributes, self.text = attributes, []
        elif tag in ("text:p", "text:line-break", "text:s", "text:tab"):
            self.text.append("\n" if tag in ("text:p", "text:line-break") else " ")
        elif tag == "table:table-row":
            self.cells, self.column = [], 0
            self.row_repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            name = attributes.get("table:name", "")
            self.grid = Grid(self.file, [], name) if self.is_wanted(name) else None
            self.row, self.cell_count, self.merges = 0, 0, []

    def add_text(self, text: str) -> None:
        if not self.open_asides:
            self.text.append(text)

    def end(self, tag: str) -> None:
        if self.open_asides or not self.grid:
            self.open_asides -= tag in _ASIDES
        elif tag in _CELLS:
            self._end_cell(self.grid)
        elif tag == "table:table-row":
            self._end_row(self.grid)
        elif tag == "table:table":
            for merge in self.merges:
                self.grid.merge_down(*merge)
            self.grids.append(self.grid)

    def _end_cell(self, grid: Grid) -> None:
        repeats = int(self.attributes.get("table:number-columns-repeated", 1))
        if (cell := _value(self.attributes, "".join(self.text).strip())) != "":
            self.cell_count += (self.column + repeats - len(self.cells)) * self.row_repeats
            check_size(grid.source, self.cell_count, MOST_CELLS, "cells or more")
            self.cells += [""] * (self.column - len(self.cells)) + [cell] * repeats
            if (height := int(self.attributes.get("table:number-rows-spanned", 1))) > 1:
                self.merges.append((self.row, self.row + height - 1, self.column))
        self.column += repeats

    def _end_row(self, grid: Grid) -> None:
        if self.cells:
            check_size(grid.source, self.row + self.row_repeats, MOST_ROWS, "rows or more")
            for row in range(self.row, self.row + self.row_repeats):
                grid.put(row, 0, "")
                grid.rows[row] = self.cells.copy()
        self.row += self.row_repeats


def _value(attributes: dict[str, str], text: str) -> Cell:
    if attributes.get("calcext:value-type") == "error":
        return text if text.startswith("#") else "#VALUE!"
    if "office:value" in attributes:
        return float(attributes["office:value"])
    if duration := _DURATION.fullmatch(attributes.get("office:time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        length = dt.timedelta(days, hours=hours, minutes=minutes, seconds=seconds)
        return as_cell(-length if duration[1] else length)
    if "table:formula" in attributes and "office:value-type" not in attributes and not text:
        return UNCALCULATED
    stored = attributes.get("office:date-value", "").replace("T", " ")
    stored = stored or attributes.get("office:boolean-value", "").title()
    return stored or attributes.get("office:string-value", text).strip()
