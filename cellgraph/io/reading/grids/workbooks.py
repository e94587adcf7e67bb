"""Reading .xlsx and .xls workbooks through calamine, and .ods workbooks without it."""

import io
import re
import zipfile
from collections.abc import Callable

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from cellgraph.errors import InputError
from cellgraph.io.reading.grids.grid import (
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    Grid,
    as_cell,
    check_size,
)
from cellgraph.io.reading.grids.ods import ods_grids
from cellgraph.io.reading.grids.strays import check_loaded_sheet, check_xlsb_sheet
from cellgraph.io.reading.grids.xlsx_xml import SheetFacts, examine

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# An .xlsx file with a password is a compound file that has a stream of this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(data: bytes) -> bool:
    """Tell by content, since exports often have the wrong suffix."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(data: bytes, file: str, is_wanted: Callable[[str], bool]) -> list[Grid]:
    """Return a grid for each worksheet whose name `is_wanted`."""
    try:
        if data.startswith(_ZIP):
            return _archive_grids(data, file, is_wanted)
        if _ENCRYPTED in data:
            raise PasswordError
        return _calamine_grids(data, file, is_wanted, {})
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError as error:
        raise InputError(f"{file}: it has a password. Save a copy without one.") from error
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        raise InputError(
            f"{file}: it is damaged, or is not a workbook. "
            "Open it in a spreadsheet program and save it again as .xlsx."
        ) from error


def _archive_grids(data: bytes, file: str, is_wanted: Callable[[str], bool]) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(file, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
        members = archive.namelist()
        if "META-INF/manifest.xml" in members:
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise PasswordError
            return ods_grids(archive.read("content.xml"), file, is_wanted)
        for member in members:
            if re.fullmatch(r"xl/worksheets/sheet[^/]*\.bin", member):
                check_xlsb_sheet(archive.read(member), file)
        is_xlsx = "xl/workbook.xml" in members
        facts, copy = examine(archive, file, is_wanted) if is_xlsx else ({}, None)
    return _calamine_grids(copy or data, file, is_wanted, facts)


def _calamine_grids(
    data: bytes, file: str, is_wanted: Callable[[str], bool], facts: dict[str, SheetFacts]
) -> list[Grid]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        _grid(book.get_sheet_by_name(sheet.name), file, facts.get(sheet.name, SheetFacts()))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and is_wanted(sheet.name)
    ]


def _grid(sheet: CalamineSheet, file: str, facts: SheetFacts) -> Grid:
    grid = Grid(file, [], sheet.name)
    check_size(grid.source, sheet.total_height, MOST_ROWS, "rows")
    if not facts.rows:
        check_loaded_sheet(sheet, grid.source)
    values = sheet.to_python(skip_empty_area=False)
    if facts.rows:
        for row, cells in zip(facts.rows, values, strict=False):
            for column, value in zip(facts.columns, cells, strict=False):
                if value != "":
                    grid.put(row, column, as_cell(value))
    else:
        grid.rows = [list(map(as_cell, row)) if row.count("") < len(row) else [] for row in values]
    for (row, column), text in facts.gaps.items():
        grid.put(row, column, text)
    if merged := sheet.merged_cell_ranges:
        for (top, column), (bottom, _) in merged:
            grid.merge_down(top, bottom, column)
    return grid
