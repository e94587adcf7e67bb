"""Tables as a formatted workbook."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from cellgraph.files import StrPath, replacing
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.wording import decimals
from cellgraph.results.tables.table import Column, Kind, Table, Value

# A line of the first sheet: a label, a value, and the kind of the value.
Figure = tuple[str, Value, Kind]

# A line of the table on that sheet: a label, and a text for each column.
Line = Sequence[str]

# Widths are in characters, and heights in points.
_LABEL_WIDTH, _VALUE_WIDTH, _WIDEST_COLUMN, _LINE_HEIGHT = 40, 96, 48, 15
# The first sheet's values span so many columns, which its table uses one by one.
_VALUE_COLUMNS = 3
_MOST_DECIMALS = 4
_DECIMAL_KINDS = "number", "rounded", "position", "estimate"

_HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": "#33414f"}
_WRAPPED = {"align": "left", "valign": "top", "text_wrap": True}
_OVERLOADED = {"font_color": "#b00020", "bold": True}
_LOAD_BAR = {
    "type": "data_bar",
    "bar_color": "#a9cfe6",
    "min_type": "num",
    "min_value": 0,
    "max_type": "num",
    "max_value": 1,
}


def write_workbook(
    path: StrPath,
    sections: Mapping[str, list[Figure]],
    tables: list[Table],
    cell_colors: Mapping[str, str],
    sentences: Sequence[str] = (),
    lines: Sequence[Line] = (),
) -> None:
    """Write a summary of `sentences`, `lines` and `sections`, then a sheet for each table.

    Names are stored as text, so none can run as a formula. `cell_colors` fills those of cells.
    """
    contents: list[Figure] = [(table.title, table.note, "text") for table in tables]
    with replacing(path) as draft:
        try:
            with Workbook(draft, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
                writer = _SheetWriter(book, cell_colors)
                writer.summary(sentences, lines, {**sections, "Sheets": contents})
                for table in tables:
                    writer.table(table)
        except FileCreateError as error:
            raise error.args[0] from error  # the OSError behind it, which `replacing` explains


class _SheetWriter:
    def __init__(self, book: Workbook, cell_colors: Mapping[str, str]) -> None:
        self._book, self._style = book, book.add_format
        self._fills = {
            name: self._style(_looks("cell") | {"bg_color": color})
            for name, color in cell_colors.items()
        }

    def _sheet(self, title: str) -> Worksheet:
        sheet = self._book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&C&A")  # the sheet's name, centred
        return sheet

    def summary(
        self, sentences: Sequence[str], lines: Sequence[Line], sections: Mapping[str, list[Figure]]
    ) -> None:
        sheet, heading = self._sheet("Summary"), self._style(_HEADING)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, _VALUE_COLUMNS, _VALUE_WIDTH / _VALUE_COLUMNS)
        bold = self._style(_WRAPPED | {"bold": True})
        for row, sentence in enumerate(sentences):
            sheet.set_row(row, _height(sentence, _LABEL_WIDTH + _VALUE_WIDTH))
            sheet.merge_range(row, 0, row, _VALUE_COLUMNS, "", bold)
            sheet.write_string(row, 0, sentence, bold)
        row = len(sentences) + bool(sentences)
        for line in lines:
            sheet.set_row(row, _height(line[0], _LABEL_WIDTH))
            style = heading if line is lines[0] else self._style(_WRAPPED)
            for column, text in enumerate(line):
                sheet.write_string(row, column, text, style)
            row += 1
        row += bool(lines)
        for title, figures in sections.items():
            sheet.write_row(row, 0, [title] + [None] * _VALUE_COLUMNS, heading)
            for figure in figures:
                row += 1
                self._figure(sheet, row, *figure)
            row += 2

    def _figure(self, sheet: Worksheet, row: int, label: str, value: Value, kind: Kind) -> None:
        sheet.set_row(row, _height(str(value), _VALUE_WIDTH))
        sheet.write_string(row, 0, label, self._style(_WRAPPED))
        style = self._style(_WRAPPED | {"num_format": _number_format(kind, [value])})
        sheet.merge_range(row, 1, row, _VALUE_COLUMNS, "", style)
        write = sheet.write_string if isinstance(value, str) else sheet.write_number
        write(row, 1, value, style)

    def table(self, table: Table) -> None:
        sheet = self._sheet(table.title)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        styles = [self._column(sheet, table, index) for index in range(len(table.columns))]
        is_cell = [column.kind == "cell" for column in table.columns]
        for row, values in enumerate(table.rows, 1):
            for index, value in enumerate(values):
                style = styles[index]
                if is_cell[index] and isinstance(value, str):
                    style, value = self._fills.get(value, style), _number_if_same(value)
                if isinstance(value, str):
                    sheet.write_string(row, index, value, style)
                elif value is not None:
                    sheet.write_number(row, index, value, style)

    def _column(self, sheet: Worksheet, table: Table, index: int) -> Any:
        """Write a column's heading, fit its width, and return the style of its values."""
        column, last_row = table.columns[index], len(table.rows)
        values = list({row[index] for row in table.rows} - {None})
        number_format = _number_format(column.kind, values)
        sheet.write_string(0, index, column.heading, self._style(_HEADING | _looks(column.kind)))
        sheet.set_column(index, index, _width(column, values, number_format))
        if column.key == "load":
            over = {"type": "cell", "criteria": ">", "value": 1 + TOLERANCE}
            for rule in (_LOAD_BAR, over | {"format": self._style(_OVERLOADED)}):
                sheet.conditional_format(1, index, last_row, index, rule)
        return self._style(_looks(column.kind) | {"num_format": number_format})


def _height(text: str, width: int) -> int:
    """Return the height of a row with wrapped text. Only Excel would make it taller by itself."""
    return _LINE_HEIGHT * math.ceil((len(text) + 1) / width)


def _looks(kind: Kind) -> dict[str, Any]:
    if kind == "text":
        return {}
    # The indent keeps a heading clear of its filter button.
    return {"align": "center"} if kind == "cell" else {"align": "right", "indent": 2}


def _number_if_same(name: str) -> str | int:
    """Return a name as a number if it reads the same that way, as 7 does and 007 does not."""
    return int(name) if name.isdecimal() and len(name) < 10 and str(int(name)) == name else name


def _number_format(kind: Kind, values: list[Value]) -> str:
    if kind not in _DECIMAL_KINDS:
        fixed = {"percent": "0.0%", "change": "+0%;-0%;0%", "count": "#,##0", "text": "@"}
        return fixed.get(kind, "General")
    shown = max((decimals(value) for value in values if isinstance(value, float)), default=0)
    return f"#,##0.{'0' * min(shown, _MOST_DECIMALS)}".rstrip(".")


def _width(column: Column, values: list[Any], number_format: str) -> int:
    """Return a width that fits the heading and every number: Excel hides one that it does not."""
    widest = max(values, key=None if column.numeric else len, default=None)
    longest = len(column.show(widest))
    if column.kind in _DECIMAL_KINDS:
        longest += len(number_format.partition(".")[2]) + 1
    return min(max(longest, len(column.heading)) + 5, _WIDEST_COLUMN)
