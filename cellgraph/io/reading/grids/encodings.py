"""Turning bytes into text when the file does not say how."""

import codecs
import re
from contextlib import suppress

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.code_pages import likeliest_page

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

SAMPLE_CHARACTERS = 100_000
# With this many valid letters for each stray byte, the text is UTF-8 and not so by chance.
MOSTLY_VALID = 4
_NAME_BEYOND_ASCII = re.compile(r"\b[A-Za-z]*[^\x00-\x7f]\w*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_VALID_BEYOND_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")


def decode(data: bytes, file: str, stated: str | None, findings: Findings) -> tuple[str, str]:
    """Decode UTF-8, UTF-16 or a Windows code page. Also return the code page, which is a guess.

    The `stated` encoding holds for every file that no byte order mark declares Unicode.
    """
    if stated and not data.startswith((codecs.BOM_UTF8, *_MARKS)):
        return _as_told(data, file, stated), ""
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding), ""
        except UnicodeDecodeError as error:
            raise InputError(
                f"{file}: its {encoding.upper()} text is damaged. Save it again as CSV."
            ) from error
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig"), ""
    # Latin-1 keeps every byte, so names that differ stay different.
    text, page = _patched_utf8(data) or likeliest_page(data) or (data.decode("latin-1"), "latin-1")
    names = {"": "UTF-8 mixed with Windows code page 1252", "latin-1": "Latin-1"}
    encoding = names.get(page, f"Windows code page {page.removeprefix('cp')}")
    example = next(iter(_NAME_BEYOND_ASCII.findall(text[:SAMPLE_CHARACTERS])), "")
    findings.assume(
        f"{file} is read as {encoding}{f', as in {quoted(example)}' if example else ''}. "
        "If names look wrong, name its encoding, as in --encoding cp1250."
    )
    return text, page


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4 > start[1 - offset :: 2].count(0):
            return encoding
    return None


def _patched_utf8(data: bytes) -> tuple[str, str] | None:
    """Decode UTF-8 into which an older editor has put a few bytes of its own."""
    text = data.decode("utf-8-sig", "surrogateescape")
    valid, stray = _VALID_BEYOND_ASCII.findall(text), _STRAY_BYTE.findall(text)
    # The bytes of an Asian code page often make valid UTF-8 by chance, but seldom Latin letters.
    is_latin = all(letter < "\u0180" or "\u2000" <= letter < "\u2100" for letter in valid)
    if len(valid) < len(stray) * (1 if is_latin else MOSTLY_VALID):
        return None
    letters = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(0x80, 0x100)}
    return text.translate(letters), ""


def _as_told(data: bytes, file: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{file}, row {row}: this is not {encoding} text. Give another --encoding, or none."
        ) from error
