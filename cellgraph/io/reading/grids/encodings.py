"""Turning bytes into text when the file does not say how."""

import codecs
import re
from contextlib import suppress

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}

# Windows code pages, likeliest first, each with what text in another page looks like in it.
_NOT_LATIN = r"[^\x00-\x7f]{4}|[A-Za-z][¹³£¥¿¯ˆ¸¾¼ƒ][A-Za-z]|\b[ƒ£][^\s\d]"
_CODE_PAGES = {
    "cp1252": re.compile(_NOT_LATIN),
    "cp1250": re.compile(_NOT_LATIN),
    "cp1251": re.compile(r"[A-Za-z][А-я]|[а-я][А-ЯA-Za-z]|[^\x00-\x7fА-яЁёІіЇїЄє№–«»\xa0]"),
    "cp932": re.compile("[\uff61-\uff9f\ue000-\uf8ff]"),
    "cp936": re.compile("[\ue000-\uf8ff]"),
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_VALID_BEYOND_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")


def decode(data: bytes, file: str, findings: Findings) -> str:
    """Decode UTF-8, UTF-16 or a Windows code page. A code page is a guess, and is recorded."""
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"{file}: its {encoding.upper()} text is damaged. Save it again as CSV."
            ) from error
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    text, encoding = _patched_utf8(data) or _code_page(data)
    findings.assume(f"{file} is read as {encoding}. If names look wrong, save it as UTF-8.")
    return text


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
    if len(_VALID_BEYOND_ASCII.findall(text)) < len(_STRAY_BYTE.findall(text)):
        return None
    letters = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(0x80, 0x100)}
    return text.translate(letters), "UTF-8 mixed with Windows code page 1252"


def _code_page(data: bytes) -> tuple[str, str]:
    for page, garbled in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            if not garbled.search(text := data.decode(page)):
                return text, f"Windows code page {page[2:]}"
    # Latin-1 keeps every byte, so names that differ stay different.
    return data.decode("latin-1"), "Latin-1"
