"""What calamine does not tell of an .xlsx sheet, read from its XML.

It gives errors and uncalculated formulas as blanks, and a blank can mean "as above" or "none".
It also allocates the whole rectangle around a sheet's cells, however few they are. So a sheet that
is mostly empty is handed to it without its empty rows and columns.
"""

import io
import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from xlsxwriter.utility import xl_rowcol_to_cell

from cellgraph.errors import InputError
from cellgraph.io.reading.grids.grid import MOST_ROWS, UNCALCULATED, check_size

# A rectangle of this many cells costs calamine about 30 MB.
SMALL_AREA = 1_000_000
# The most cells that a larger rectangle may have for each one that is filled.
AREA_PER_VALUE = 50

_FILLED = re.compile(rb"(<(?:\w+:)?c\s[^>]*?\br=[\"'])([A-Z]+)(\d+)(?=[\"'][^>]*(?<!/)>(?!</))")
_WITH_FORMULA_OR_ERROR = re.compile(
    rb"<(?:\w+:)?c(?P<attributes>\s[^>]*?\br=[\"'](?P<column>[A-Z]+)(?P<row>\d+)[\"'][^>]*)(?<!/)>"
    rb"\s*(?:(?P<formula><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>))\s*)?"
    rb"(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)
_ANY_FORMULA_OR_ERROR = re.compile(rb"[<:]f[ >/]|t=[\"']e[\"']")


@dataclass
class SheetFacts:
    """`gaps` has the text to show for each `(row, column)` that has no usable value.

    If the sheet was closed up, `rows` and `columns` say where those that are left belong.
    """

    gaps: dict[tuple[int, int], str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)


def examine(
    archive: ZipFile, file: str, is_wanted: Callable[[str], bool]
) -> tuple[dict[str, SheetFacts], bytes | None]:
    """Return the facts of each wanted sheet, and a copy of the workbook if any was closed up."""
    facts, closed_up = {}, {}
    for name, member in _sheets(archive):
        if is_wanted(name):
            xml = archive.read(member)
            own = facts[name] = _lines_in_use(xml, f"{file}, sheet '{name}'")
            own.gaps = dict(_gaps(xml)) if _ANY_FORMULA_OR_ERROR.search(xml) else {}
            if own.rows:
                closed_up[member] = _close_up(xml, own)
    if not closed_up:
        return facts, None
    with ZipFile(copy := io.BytesIO(), "w") as target:
        for member in dict.fromkeys(archive.namelist()):
            target.writestr(member, closed_up.get(member) or archive.read(member))
    return facts, copy.getvalue()


def _sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    members = {member.casefold(): member for member in archive.namelist()}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]
        if member := members.get(path.casefold()):
            yield sheet.get("name", ""), member


def _lines_in_use(xml: bytes, source: str) -> SheetFacts:
    """Return the rows and columns that have values, if the sheet must be closed up."""
    letters, digits, count, last = set(), set(), 0, b""
    for cell in _FILLED.finditer(xml):
        letters.add(cell[2])
        digits.add(cell[3])
        count, last = count + 1, cell[2]
    rows = sorted({int(number) - 1 for number in digits})
    columns = sorted(_column_number(column) - 1 for column in letters)
    if not rows or (rows[-1] + 1) * (columns[-1] + 1) <= max(SMALL_AREA, 4 * count):
        return SheetFacts()
    check_size(source, rows[-1] + 1, MOST_ROWS, "rows")
    if is_too_sparse(len(rows), len(columns), count):
        raise InputError(
            f"{source}: its {count:,} values are strewn over {len(rows):,} rows and "
            f"{len(columns):,} columns, down to {last.decode()}{rows[-1] + 1}. Delete the stray "
            "ones, or choose other sheets with --sheet."
        )
    return SheetFacts(rows=rows, columns=columns)


def is_too_sparse(rows: int, columns: int, values: int) -> bool:
    """Tell whether a rectangle is large, and nearly empty."""
    return rows * columns > max(10 * SMALL_AREA, AREA_PER_VALUE * values)


def _close_up(xml: bytes, facts: SheetFacts) -> bytes:
    rows = {row: place for place, row in enumerate(facts.rows)}
    columns = {column: place for place, column in enumerate(facts.columns)}

    def moved(cell: re.Match[bytes]) -> bytes:
        row, column = rows[int(cell[3]) - 1], columns[_column_number(cell[2]) - 1]
        return cell[1] + xl_rowcol_to_cell(row, column).encode()

    return _FILLED.sub(moved, xml)


def _gaps(xml: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    for cell in _WITH_FORMULA_OR_ERROR.finditer(xml):
        attributes = cell["attributes"].replace(b"'", b'"')
        if b't="e"' in attributes:
            text = (cell["value"] or b"#N/A").decode()
        elif cell["formula"] and not cell["value"] and b't="str"' not in attributes:
            text = UNCALCULATED
        else:
            continue
        yield (int(cell["row"]) - 1, _column_number(cell["column"]) - 1), text


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
