"""Numbers and names as people read them, and the room that they take."""

import re
import unicodedata

from cellgraph.model.tolerance import exceeds

# XML forbids most of these, and none of them can be drawn.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def is_overload(load: float) -> bool:
    """Tell whether a load is beyond a machine's capacity."""
    return exceeds(load, 1)


def load_percent(load: float) -> str:
    """Write a load, so that an overload never reads as 100%.

    >>> load_percent(0.998), load_percent(1.002)
    ('100%', '101%')
    """
    return f"{max(load, 1.01) if is_overload(load) else load:.0%}"


def natural_order(name: str) -> list[str]:
    """Return a sort key under which numbers in names count up.

    >>> sorted(["M10", "m9", "Lathe"], key=natural_order)
    ['Lathe', 'm9', 'M10']
    """
    return [
        part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())
    ]


def printable(text: str) -> str:
    """Put a space for each control character."""
    return UNPRINTABLE.sub(" ", text)


def text_width(text: str, size: float) -> float:
    """Estimate the width of Helvetica text, in points, erring on the wide side."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@%m":
        return 1.0
    if letter in " .,:;'!|()-/·fijlrtI":
        return 0.34
    return 0.74 if letter.isupper() or letter in "&w" else 0.59


def wrap(text: str, size: float, width: float) -> list[str]:
    """Break text into lines no wider than `width`, at a space where there is one."""
    lines, start, used = [], 0, 0.0
    for index, letter in enumerate(text):
        used += text_width(letter, size)
        if used > width and index > start:
            space = text.rfind(" ", start + 1, index + 1)
            lines.append(text[start : space if space > 0 else index])
            start = space + 1 if space > 0 else index
            used = text_width(text[start : index + 1], size)
    return [*lines, text[start:]]


def shorten(text: str, size: float, width: float) -> str:
    """Cut text to `width`, with an ellipsis where something is missing."""
    if text_width(text, size) <= width:
        return text
    kept = text[: int(width / size / 0.3)]
    while kept and text_width(kept, size) + size > width:
        kept = kept[:-1]
    return kept + "…"
