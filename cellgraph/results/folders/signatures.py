"""Telling from a file's content whether cellgraph wrote it. Every release's files must pass."""

import hashlib
import re
import struct
import zipfile
import zlib
from pathlib import Path

# A comment with the SHA-256 digest of the rest of its file, so that any edit shows.
_CHECKSUM = re.compile(rb"cellgraph checksum ([0-9a-f]{64})")
_COMMENTS = {
    **dict.fromkeys((".svg", ".graphml", ".gexf"), b"<!-- %s -->\n"),
    **dict.fromkeys((".dot", ".gv"), b"// %s\n"),
    ".gml": b"# %s\n",
    ".json": b'"comment": "%s", ',
    ".pdf": b"%% %s\n",
    ".dxf": b"999\n%s\n",
}

_SIGNATURE = b"Made with cellgraph"
_FONTS = b"Helvetica,Arial,Liberation Sans,sans-serif"
# A text file without a checksum is cellgraph's if it has all the patterns for its suffix.
_PATTERNS = {
    **dict.fromkeys((".graphml", ".gexf", ".gml"), (b"format_content",)),
    **dict.fromkeys((".dot", ".gv"), (rb"\Adigraph layout \{", _FONTS)),
    # The second pattern has a key of a layout, of a summary and of a sweep.
    ".json": (b'"format_version"', b'"(format_content|intercell_flow|points)"'),
    ".html": (b"<footer>" + _SIGNATURE,),
    # An editor such as Inkscape saves it with an XML declaration, and it is then the user's.
    ".svg": (rb"\A<svg", _FONTS + b"|" + _SIGNATURE),
    ".dxf": (_SIGNATURE,),
}

_TITLE_COLOR = bytes.fromhex("1c2530")
_TITLE_CORNER = 256  # pixels from the top left, within which a picture's title starts
_PNG_HEADER_BYTES = 33


def is_by_cellgraph(path: Path) -> bool:
    """Tell whether a picture, export, report or workbook looks as cellgraph writes them."""
    suffix = path.suffix.lower()
    try:
        if not path.is_file():
            return False
        if suffix == ".xlsx":
            return _is_workbook(path)
        content = path.read_bytes()
        return bool(
            (suffix in _PATTERNS and all(re.search(each, content) for each in _PATTERNS[suffix]))
            or (suffix == ".pdf" and _is_pdf(content))
            or (suffix == ".png" and _is_png(content))
            or _CHECKSUM.search(content)
        )
    except (OSError, ValueError, zipfile.BadZipFile, zlib.error, struct.error):
        return False


def with_checksum(content: bytes, suffix: str) -> bytes:
    """Return the content of a picture or an export with its checksum, where readers skip it."""
    places = {".dxf": 0, ".json": 1, ".png": _PNG_HEADER_BYTES, ".pdf": content.rfind(b"startxref")}
    at = places.get(suffix, len(content))
    text = b"cellgraph checksum " + hashlib.sha256(content).hexdigest().encode()
    return content[:at] + _comment(text, suffix) + content[at:]


def matches_checksum(path: Path) -> bool | None:
    """Tell whether a file is as it was when it got its checksum; `None` if it has none."""
    content = path.read_bytes()
    if not (found := _CHECKSUM.search(content)):
        return None
    original = content.replace(_comment(found[0], path.suffix.lower()), b"", 1)
    return hashlib.sha256(original).hexdigest().encode() == found[1]


def _comment(text: bytes, suffix: str) -> bytes:
    if suffix != ".png":
        return _COMMENTS.get(suffix, b"%s") % text
    chunk = b"tEXtComment\0" + text
    return struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))


def _is_workbook(path: Path) -> bool:
    with zipfile.ZipFile(path) as book:
        texts = {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}.intersection(book.namelist())
        return any(b">cellgraph version<" in book.read(name) for name in texts)


def _is_pdf(content: bytes) -> bool:
    """It is by Cairo, has text in the title's colour, and no later save has added to its end."""
    if b"/Producer (cairo" not in content and b"/ObjStm" not in content:
        return False
    color = " ".join(f"{channel / 255:.6f}" for channel in _TITLE_COLOR).encode() + b" rg"
    streams = re.split(rb"(?<!end)stream\r?\n(?=x)", content)[1:]  # "x" opens a deflated one
    has_color = any(color in zlib.decompressobj().decompress(stream) for stream in streams)
    return has_color and content.count(b"%%EOF") == 1


def _is_png(content: bytes) -> bool:
    """It is signed, or as in the first release has Cairo's three chunks and the title's colour."""
    by_cairo = re.match(rb"\x89PNG.{8}IHDR.{8}\x08[\x02\x06].{11}bKGD.{14}IDAT", content, re.DOTALL)
    rows = _png_corner(content) if by_cairo else []
    return _SIGNATURE in content or any(_TITLE_COLOR in row for row in rows)


def _png_corner(content: bytes) -> list[bytearray]:
    """Return the rows of pixels at the top left of an 8-bit PNG picture in colour."""
    width, _, _, color_type = struct.unpack_from(">IIBB", content, 16)
    channels, packed, at = 4 if color_type == 6 else 3, [], _PNG_HEADER_BYTES
    while at < len(content):
        length, kind = struct.unpack_from(">I4s", content, at)
        if kind == b"IDAT":
            packed.append(content[at + 8 : at + 8 + length])
        at += length + 12
    stride, used = 1 + width * channels, min(width, _TITLE_CORNER) * channels
    data = zlib.decompressobj().decompress(b"".join(packed), stride * _TITLE_CORNER)
    rows = [bytearray(channels + used)]  # a blank row above, and a blank pixel to the left
    for start in range(0, len(data), stride):
        above, row = rows[-1], bytearray(channels) + data[start + 1 : start + 1 + used]
        for i in range(channels, len(row)):
            guess = _predicted(data[start], row[i - channels], above[i], above[i - channels])
            row[i] = (row[i] + guess) % 256
        rows.append(row)
    return rows


def _predicted(row_filter: int, left: int, above: int, corner: int) -> int:
    """Return what one of PNG's five filters has subtracted from a byte."""
    if row_filter < 4:
        return (0, left, above, (left + above) // 2)[row_filter]
    return min(left, above, corner, key=lambda near: abs(left + above - corner - near))
