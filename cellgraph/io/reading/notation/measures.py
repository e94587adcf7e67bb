"""Units as people write them beside a name or a number: `min/pc`, `[h]`, `per year`."""

import re
from functools import lru_cache
from typing import NamedTuple

from cellgraph.io.reading.notation.vocabulary import pattern, words

IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52}

_UNITS = {unit: pattern(unit) for unit in ("ms", "s", "min", "h", "days")}
_PERIODS = {
    period: f"per {pattern(period)}|{pattern(f'each {period}')}"
    for period in (*IN_A_YEAR, "day", "shift")
}
_PIECES = pattern("piece")
_BASES = {
    "order": "for each order",
    "piece": f"per {_PIECES}",
    "batch": f"per {pattern('batch')}",
    "total": "(?:in )?totale?|gesamt",
    "pro rata": "pro rata",
}


class Measure(NamedTuple):
    """What a number counts. An empty field is not stated.

    `basis` is what a time is for: a `piece` (or `pieces` of them), a whole `batch`, a batch
    `pro rata`, an `order` of any size, or the `total` demand.
    A `rate` is pieces in one unit of time.
    """

    unit: str = ""
    basis: str = ""
    pieces: int = 0
    period: str = ""
    percent: bool = False
    counts_pieces: bool = False

    def over(self, other: "Measure") -> "Measure":
        """Return this measure, with `other` filling in what it does not state."""
        return other._replace(**{name: own for name, own in self._asdict().items() if own})

    def __str__(self) -> str:
        """Write it as `split_measure` reads it."""
        if self.basis == "rate":
            return f"pieces per {self.unit}"
        bases = {"order": "for each order", "total": "in total", "pro rata": "pro rata", "": ""}
        basis = bases.get(self.basis, f"per {self.basis}")
        pieces, period = (each and f"per {each}" for each in (self.pieces or "", self.period))
        return " ".join(filter(None, (self.unit, basis, pieces, period)))


@lru_cache(maxsize=4096)
def split_measure(text: str) -> tuple[str, Measure]:
    """Return the words of `text` that are not about its measure, and the measure.

    >>> name, measure = split_measure("Run time (min/100 pcs)")
    >>> name, measure.unit, measure.pieces
    ('run time', 'min', 100)
    """
    rest = words(text)

    def take(phrase: str) -> re.Match[str] | None:
        nonlocal rest
        if found := re.search(rf"\b(?:{phrase})\b", rest):
            rest = " ".join(f"{rest[: found.start()]} {rest[found.end() :]}".split())
        return found

    def take_one(phrases: dict[str, str]) -> str:
        return next((name for name, phrase in phrases.items() if take(phrase)), "")

    if rate := take(f"{_PIECES} per ({pattern(*_UNITS)})"):
        return rest, Measure(unit=split_measure(rate[1])[1].unit, basis="rate")
    take(f"per {pattern('machine')}")
    # `01/2026` is a month, and no count of pieces.
    count = take(rf"per (?!20[1-9]\d\b)(\d{{1,6}}(?: 000)?)(?: (?:{_PIECES}))?")
    period, basis = take_one(_PERIODS), take_one(_BASES)
    percent = bool(take("(?:in )?(?:percent|pct|prozent)"))
    # A leading "min" or "std" that has more words after it is a minimum or a standard.
    unit = take_one({"h": "h+ mm(?: ss)?", "min": "mm? ss"}) or take_one(
        {
            name: f"(?:(?:in|en|em) )?(?!^(?:min|std|s|h) )(?:{unit})"
            for name, unit in _UNITS.items()
        }
    )
    pieces = int(count[1].replace(" ", "")) if count else 0
    counted = not unit and counts_pieces(rest.rpartition(" ")[2])
    return rest, Measure(unit, basis, pieces, period, percent, counted)


def measure_of(text: str) -> Measure | None:
    """Return the measure if `text` is one and nothing more, such as `min/pc` or `pcs`."""
    rest, measure = split_measure(text)
    return measure if not rest or counts_pieces(rest) else None


def counts_pieces(text: str) -> bool:
    return re.fullmatch(_PIECES, text) is not None


def times_a_year(period: str) -> float | None:
    """Return how often a period fits in a year, or None if that depends on the working calendar.

    >>> times_a_year("month"), times_a_year("13 weeks"), times_a_year("day")
    (12.0, 4.0, None)
    """
    count, _, name = period.removesuffix("s").rpartition(" ")
    return IN_A_YEAR[name] / float(count or 1) if name in IN_A_YEAR else None
