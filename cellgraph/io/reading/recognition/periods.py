"""Demand that stands in a column for each week, month or quarter."""

import datetime as dt
import re
from collections import defaultdict

from cellgraph.io.reading.notation.headings import VAGUE, Heading, Meaning, read_heading
from cellgraph.io.reading.notation.measures import IN_A_YEAR
from cellgraph.io.reading.notation.vocabulary import MONTHS, pattern, words

_YEAR = r"(?:fy )?(?:20)?\d\d"
# These match a heading's `words`. Months are tried last, or `Q1 2026` would be January.
_NAMES = {
    "quarter": f"{pattern('quarter')} [1-4]",
    "week": rf"{pattern('week')} \d\d?",
    "month": rf"{pattern(*MONTHS)}|{pattern('month')} \d\d?"
    r"|20\d\d (?:per )?[01]\d|[01]?\d (?:per )?20\d\d",
}
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?:[ T]00:00:00)?")
_DAYS_APART = {"week": range(7, 8), "month": range(28, 32), "quarter": range(89, 93)}


def read_periods(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Return the headings that are a row of periods, such as `Jan, Feb, Mar`, as demand.

    Quarters among months are their sums, so only the most frequent kind of period counts.
    """
    unknown = {column: heading.text for column, heading in headings.items() if not heading.meanings}
    of_dates = _period_of_dates(list(unknown.values()))
    found: dict[str, dict[int, Meaning]] = defaultdict(dict)
    for column, text in unknown.items():
        period, rest = (of_dates, "") if _DATE.fullmatch(text) else _split_period(text)
        meaning = read_heading(rest).meanings.get("demand") if rest else Meaning(VAGUE)
        if period and meaning:
            found[period][column] = meaning
    period, meanings = max(found.items(), key=lambda entry: len(entry[1]), default=("", {}))
    return {
        column: Heading(unknown[column], {"demand": meaning._replace(one_of_many=period)})
        for column, meaning in meanings.items()
        if len(meanings) > 1
    }


def whole_period(period: str, count: int) -> str:
    """Name the time that `count` periods make.

    >>> whole_period("month", 12), whole_period("week", 8)
    ('year', '8 weeks')
    """
    return "year" if count == IN_A_YEAR[period] else f"{count} {period}s"


def _split_period(text: str) -> tuple[str, str]:
    """Return the kind of period that a heading names, and its other words."""
    for period, names in _NAMES.items():
        rest, found = re.subn(
            rf"\b(?:{_YEAR} )?(?:{names})(?: (?:per )?{_YEAR})?\b", "", words(text)
        )
        if found:
            return period, rest.strip()
    return "", ""


def _period_of_dates(texts: list[str]) -> str:
    """Return the kind of period that dates start. A spreadsheet stores `Jan-26` as a date."""
    try:
        first, second, *_ = (dt.date.fromisoformat(d[1]) for d in map(_DATE.fullmatch, texts) if d)
    except ValueError:
        return ""
    return next((name for name, days in _DAYS_APART.items() if (second - first).days in days), "")
