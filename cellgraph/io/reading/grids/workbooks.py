"""Reading .xlsx, .xls and .ods workbooks, through calamine."""

import io
import zipfile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from cellgraph.errors import InputError
from cellgraph.io.reading.grids.grid import (
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    Grid,
    as_cell,
    check_size,
)
from cellgraph.io.reading.grids.xlsx_xml import Gaps, find_gaps

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Tell by content, since exports often have the wrong suffix."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_grids(data: bytes, file: str) -> list[Grid]:
    """Return a grid for each worksheet."""
    try:
        gaps = _gaps_in_archive(data, file) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(book.get_sheet_by_name(sheet.name), file, gaps.get(sheet.name, {}))
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError as error:
        raise InputError(f"{file}: it has a password. Save a copy without one.") from error
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        raise InputError(
            f"{file}: it is damaged, or is not a workbook. "
            "Open it in a spreadsheet program and save it again as .xlsx."
        ) from error


def _gaps_in_archive(data: bytes, file: str) -> dict[str, Gaps]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(file, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
        return find_gaps(archive, file) if "xl/workbook.xml" in archive.namelist() else {}


def _grid(sheet: CalamineSheet, file: str, gaps: Gaps) -> Grid:
    grid = Grid(file, [], sheet.name)
    check_size(grid.source, sheet.total_height, MOST_ROWS, "rows")
    rows = grid.rows = [list(map(as_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), text in gaps.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    # A cell merged downwards holds for each of its rows.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in rows[top + 1 : bottom + 1]:
            if column < len(cells) and cells[column] == "":
                cells[column] = grid.cell(top, column)
    return grid
