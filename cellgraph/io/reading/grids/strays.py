"""Refusing a stray far cell in .xls and .xlsb, whose sheets cannot be closed up as .xlsx ones are.

calamine allocates the whole rectangle around a sheet's cells, however few they are.
"""

from collections.abc import Iterable, Iterator

from python_calamine import CalamineSheet
from xlsxwriter.utility import xl_rowcol_to_cell

from cellgraph.errors import InputError
from cellgraph.io.reading.grids.xlsx_xml import is_too_sparse

# Record types of [MS-XLSB]. Each of these starts with its row's or its column's number.
_ROW, _VALUES = 0, range(2, 12)


def check_xlsb_sheet(data: bytes, file: str) -> None:
    """Check a sheet before it is loaded, since its rectangle may not fit in memory."""
    _check(_xlsb_cells(data), file)


def check_loaded_sheet(sheet: CalamineSheet, source: str) -> None:
    """Check a sheet before each cell of its rectangle becomes a Python object."""
    if sheet.start and sheet.end and is_too_sparse(sheet.end[0] + 1, sheet.end[1] + 1, 0):
        cells = (
            (row, column)
            for row, values in enumerate(sheet.iter_rows())
            if values.count("") < len(values)
            for column, value in enumerate(values, sheet.start[1])
            if value != ""
        )
        _check(cells, source)


def _check(cells: Iterable[tuple[int, int]], source: str) -> None:
    count, lowest, rightmost = 0, (0, 0), (0, 0)
    for cell in cells:
        count, lowest = count + 1, max(lowest, cell)
        if cell[1] >= rightmost[1]:
            rightmost = cell
    if is_too_sparse(lowest[0] + 1, rightmost[1] + 1, count):
        far = " and ".join(xl_rowcol_to_cell(*cell) for cell in sorted({lowest, rightmost}))
        raise InputError(
            f"{source}: a sheet has only {count:,} values, and they reach as far as {far}. "
            "Delete the stray ones, or save the workbook as .xlsx."
        )


def _xlsb_cells(data: bytes) -> Iterator[tuple[int, int]]:
    place = row = 0
    while place < len(data):
        kind, place = _read_number(data, place)
        size, place = _read_number(data, place)
        if kind == _ROW:
            row = int.from_bytes(data[place : place + 4], "little")
        elif kind in _VALUES:
            yield row, int.from_bytes(data[place : place + 4], "little")
        place += size


def _read_number(data: bytes, start: int) -> tuple[int, int]:
    """Return a number of up to four bytes, and its end. A byte's top bit says that one follows."""
    number = 0
    for place, byte in enumerate(data[start : start + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, start + place + 1
    raise ValueError("The record has no end.")
