"""Moments as logs write them: `2025-03-04T08:15+01:00`, `4.3.25 08:15`, `Mar 4, 2025 8:15 PM`."""

import datetime as dt
import re
from typing import NamedTuple

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.vocabulary import MONTHS, means, mentions

DAY = 86_400
# A year of two digits below this is in the 2000s.
CENTURY_TURN = 70

_NAME = r"[^\W\d_]{3,10}\.?"
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<date>\d{1,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d{1,4}[日.]?|(?:19|20)\d\d[01]\d[0-3]\d"
    rf"|\d\d?\.?[-/ ]?{_NAME}[-/ ]?(?:\d{{4}}|\d\d)|{_NAME} \d\d?,? \d{{4}})"
    r"(?:(?:[T_:]|,? +|(?<=^\d{8})(?=\d{6}$))(?P<clock>\d.*))?",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(\d\d?)[:.]?([0-5]\d)(?:[:.]?([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:Z|UTC|GMT)? ?(?:([-+])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
# What is left of a moment that a spreadsheet showed as `mm:ss.0` and then saved as text.
_TRUNCATED = re.compile(r"\d\d:\d\d[.,]\d")


class Readings(NamedTuple):
    """A date's number if its day comes first, and if its month does. None is no date."""

    day_first: int | None
    month_first: int | None


def split_stamp(cell: Cell) -> tuple[str, str] | None:
    """Return the date and the time of day in a cell, or None if it has no date."""
    found = _STAMP.fullmatch(as_text(cell))
    return (found["date"], found["clock"] or "") if found else None


def is_dated(cell: Cell) -> bool:
    stamp = split_stamp(cell)
    return stamp is not None and any(read_date(stamp[0]))


def is_day_number(cell: Cell) -> bool:
    """Tell a date of about these decades that a spreadsheet shows as its number."""
    return re.fullmatch(r"4\d{4}(?:[.,]\d+)?", as_text(cell)) is not None


def is_truncated(cell: Cell) -> bool:
    return isinstance(cell, str) and _TRUNCATED.fullmatch(cell) is not None


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and ":" in cell and read_clock(cell) is not None


def has_time_of_day(cell: Cell) -> bool:
    stamp = split_stamp(cell)
    return bool(read_clock(stamp[1])) if stamp else is_clock(cell) or is_truncated(cell)


def event_of(cell: Cell) -> str:
    """Return "start" or "end" for an event that is one, such as `Finish step`, and else ""."""
    sides = [side for side in ("start", "end") if mentions(as_text(cell), side)]
    return sides[0] if len(sides) == 1 else ""


def read_date(text: str) -> Readings:
    """Return a date as days from the year 1, in each of the orders that it may have.

    >>> read_date("13/3/2025"), read_date("2025-03-13").month_first
    (Readings(day_first=739323, month_first=None), 739323)
    """
    parts = re.findall(r"\d+|[^\W\d_年月日]+", text)
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    if name := next((part for part in parts if not part.isdigit()), None):
        month = next((n for n, own in enumerate(MONTHS, 1) if means(name, own)), 0)
        day, year = (part for part in parts if part.isdigit())
        return Readings(*[_days(year, str(month), day)] * 2)
    first, second, last = parts
    if len(first) == 4:
        return Readings(*[_days(first, second, last)] * 2)
    # No country puts the month first between full stops.
    month_first = _days(last, second, first) if "." in text else _days(last, first, second)
    return Readings(_days(last, second, first), month_first)


def _days(year: str, month: str, day: str) -> int | None:
    century = 0 if len(year) > 2 else 2000 if int(year) < CENTURY_TURN else 1900
    try:
        return dt.date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def read_clock(text: str) -> float | None:
    """Return a time of day in seconds, less its zone's offset. No time is midnight.

    >>> read_clock("1:30 PM"), read_clock("01:00:05+01:00"), read_clock("")
    (48600.0, 5.0, 0.0)
    """
    if not (found := _CLOCK.fullmatch(text or "00:00")) or int(found[1]) > 24:
        return None
    hour, minute, second, half, sign, zone_hours, zone_minutes = found.groups()
    hours = int(hour) % 12 + 12 * (half in "pP") if half else int(hour)
    offset = int(zone_hours or 0) * 3600 + int(zone_minutes or 0) * 60
    seconds = hours * 3600 + int(minute) * 60 + float((second or "0").replace(",", "."))
    return seconds + (offset if sign == "-" else -offset)
