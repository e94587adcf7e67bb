"""Lengths as people write them: `2.5`, `250 cm`, `8' 6"`, `Width [mm]`, `3 x 2 m`."""

import re

from cellgraph.io.reading.grids.grid import Cell, as_text

FOOT, INCH = 0.3048, 0.0254

_METRES = {
    "mm|millimet(?:er|re|ro)s?|毫米": 0.001,
    "cm|centimet(?:er|re|ro)s?|厘米": 0.01,
    "dm|decimet(?:er|re|ro)s?": 0.1,
    "m|met(?:er|re|ro)s?|metri|米": 1.0,
    "yds?|yards?": 3 * FOOT,
    "ft|feet|foot|['′]": FOOT,
    'in|inch|inches|zoll|["″]': INCH,
}
_UNIT = "|".join(_METRES)
# `h:mm` and `hh_mm` are formats of a time.
_IN_HEADING = re.compile(
    rf"\s*[(\[（]\s*(?:in )?({_UNIT})\s*[)\]）]|(?<!hh)(?:[ _/]|, )(?:(?:in|en|em)[ _])?({_UNIT})$",
    re.IGNORECASE,
)
_LENGTH = re.compile(
    rf"""(?P<minus>[-−])?(?P<number>[.,]?\d(?:[\d.,]|[ '’](?=\d{{3}}))*(?:e[-+]?\d+)?)\s*"""
    rf"""(?:(?:['′]|ft)[ -]*(?P<inches>\d+(?:\.\d+)?)\s*(?:["″]|in)?|(?P<unit>{_UNIT})\.?)?""",
    re.IGNORECASE,
)


def split_length_unit(heading: str) -> tuple[str, float | None]:
    """Return a heading without its unit of length, and that unit in metres.

    >>> split_length_unit("w[mm]"), split_length_unit("depth_ft"), split_length_unit("Width")
    (('w', 0.001), ('depth', 0.3048), ('Width', None))
    """
    if found := _IN_HEADING.search(heading):
        return heading.replace(found[0], ""), metres_in(found[1] or found[2])
    return heading, None


def metres_in(unit: str) -> float | None:
    """Return the metres in a unit, or None if it is no unit of length."""
    return next((m for names, m in _METRES.items() if re.fullmatch(names, unit, re.I)), None)


def split_length(cell: Cell) -> tuple[int, Cell, float | None, float] | None:
    """Return a length's sign, its number, the metres in its unit, and any inches in metres."""
    if isinstance(cell, float):
        return (-1 if cell < 0 else 1), abs(cell), None, 0.0
    if not (found := _LENGTH.fullmatch(as_text(cell))):
        return None
    unit = FOOT if found["inches"] else metres_in(found["unit"] or "")
    return (-1 if found["minus"] else 1), found["number"], unit, float(found["inches"] or 0) * INCH


def without_degrees(cell: Cell) -> str:
    """Return `90` for `90°` or `90 deg`."""
    return re.sub(r"(?i)\s*(?:[°º˚]|deg\w*\.?|grad\w*|度)$", "", as_text(cell))
