"""What calamine does not tell of an .xlsx sheet, read from its XML.

It gives errors and uncalculated formulas as blanks, and a blank can mean "as above" or "none".
It also allocates the whole rectangle around a sheet's cells, however few they are.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from cellgraph.io.reading.grids.grid import MOST_CELLS, MOST_ROWS, UNCALCULATED, check_size

# The text to show for each (row, column) that has no usable value.
Gaps = dict[tuple[int, int], str]

_FILLED = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Z]+)(\d+)[\"'][^>]*(?<!/)>(?!</)")
_WITH_FORMULA_OR_ERROR = re.compile(
    rb"<(?:\w+:)?c(?P<attributes>\s[^>]*?\br=[\"'](?P<column>[A-Z]+)(?P<row>\d+)[\"'][^>]*)(?<!/)>"
    rb"\s*(?:(?P<formula><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>))\s*)?"
    rb"(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)
_ANY_FORMULA_OR_ERROR = re.compile(rb"[<:]f[ >/]|t=[\"']e[\"']")


def find_gaps(archive: ZipFile, file: str) -> dict[str, Gaps]:
    """Refuse sheets that are too large, and return the gaps of each by its name."""
    gaps = {}
    for name, member in _sheets(archive):
        xml = archive.read(member)
        _check_extent(xml, f"{file}, sheet '{name}'")
        gaps[name] = dict(_gaps(xml)) if _ANY_FORMULA_OR_ERROR.search(xml) else {}
    return gaps


def _sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    members = {member.casefold(): member for member in archive.namelist()}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]
        if member := members.get(path.casefold()):
            yield sheet.get("name", ""), member


def _check_extent(xml: bytes, source: str) -> None:
    height, letters = 0, set()
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    width = max(map(_column_number, letters), default=0)
    check_size(source, height, MOST_ROWS, "rows")
    check_size(source, height * width, MOST_CELLS, "cells from A1 to its last value")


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
