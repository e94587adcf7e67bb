"""Telling from a file's content whether cellgraph wrote it. Every release's files must pass."""

import re
import struct
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

# A format that has no test of its own below holds these words, as a comment.
SIGNATURE = b"Made with cellgraph"

_FONTS = b"Helvetica,Arial,Liberation Sans,sans-serif"
_INK = bytes.fromhex("1c2530")  # the colour of a picture's title

_PNG_HEADER_BYTES = 33
_TITLE_CORNER = 256  # pixels from the top left, within which the title starts


def is_by_cellgraph(path: Path) -> bool:
    """Tell whether a picture, export, report or workbook looks as cellgraph writes them."""
    test = _TESTS.get(path.suffix.lower(), _is_signed)
    try:
        return path.is_file() and test(path)
    except (OSError, ValueError, zipfile.BadZipFile, zlib.error, struct.error):
        return False


def signed_png(content: bytes) -> bytes:
    """Return a PNG picture with the signature as its comment."""
    text = b"Comment\0" + SIGNATURE
    chunk = struct.pack(">I", len(text)) + b"tEXt" + text
    checksum = struct.pack(">I", zlib.crc32(chunk[4:]))
    return content[:_PNG_HEADER_BYTES] + chunk + checksum + content[_PNG_HEADER_BYTES:]


def _is_signed(path: Path) -> bool:
    return SIGNATURE in path.read_bytes()


def _is_graph(path: Path) -> bool:
    return b"format_content" in path.read_bytes()


def _is_json(path: Path) -> bool:
    content = path.read_bytes()
    own_keys = b'"format_content"', b'"intercell_flow"', b'"points"'  # layout, summary, sweep
    return b'"format_version"' in content and any(key in content for key in own_keys)


def _is_report(path: Path) -> bool:
    return b"<footer>" + SIGNATURE in path.read_bytes()


def _is_workbook(path: Path) -> bool:
    with zipfile.ZipFile(path) as book:
        texts = {"xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"}.intersection(book.namelist())
        return any(b">cellgraph version<" in book.read(name) for name in texts)


def _is_svg(path: Path) -> bool:
    """An editor such as Inkscape saves it with an XML declaration, and it is then the user's."""
    content = path.read_bytes()
    return content.startswith(b"<svg") and (_FONTS in content or SIGNATURE in content)


def _is_dot(path: Path) -> bool:
    content = path.read_bytes()
    return content.startswith(b"digraph layout {") and _FONTS in content


def _is_pdf(path: Path) -> bool:
    """It is by Cairo, its page has our ink, and no later save has added notes at its end."""
    content = path.read_bytes()
    if b"/Producer (cairo" not in content and b"/ObjStm" not in content:
        return False
    ink = " ".join(f"{channel / 255:.6f}" for channel in _INK).encode() + b" rg"
    streams = re.split(rb"(?<!end)stream\r?\n(?=x)", content)[1:]  # "x" opens a deflated one
    has_ink = any(ink in zlib.decompressobj().decompress(stream) for stream in streams)
    return has_ink and content.count(b"%%EOF") == 1


def _is_png(path: Path) -> bool:
    """It is signed, or as in the first release has Cairo's three chunks and a title in our ink."""
    content = path.read_bytes()
    if SIGNATURE in content:
        return True
    if not re.match(rb"\x89PNG.{8}IHDR.{8}\x08[\x02\x06].{11}bKGD.{14}IDAT", content, re.DOTALL):
        return False
    return any(_INK in row for row in _png_corner(content))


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


_TESTS: dict[str, Callable[[Path], bool]] = {
    **dict.fromkeys((".graphml", ".gexf", ".gml"), _is_graph),
    **dict.fromkeys((".dot", ".gv"), _is_dot),
    ".json": _is_json,
    ".html": _is_report,
    ".xlsx": _is_workbook,
    ".svg": _is_svg,
    ".pdf": _is_pdf,
    ".png": _is_png,
}
