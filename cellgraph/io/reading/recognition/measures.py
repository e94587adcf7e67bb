"""Units as people write them beside a name or a number: `min/pc`, `[h]`, `per year`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_UNITS = {
    "ms": "ms|milliseconds",
    "s": "s|secs?|seconds?|sek|sekunden?",
    "min": "mins?|minutes?|minuten",
    "h": "h|hrs?|hours?|std|stunden?",
    "days": "days|tage",
}
_PERIODS = {
    "year": "per (?:year|yr|y|a|annum|jahr)|annual|annually|yearly|jaehrlich|p a",
    "quarter": "per (?:quarter|quartal)|quarterly",
    "month": "per (?:month|mo|mth|monat)|monthly|monatlich",
    "week": "per (?:week|wk|woche)|weekly|woechentlich",
    "day": "per (?:day|d|tag)|daily|taeglich",
    "shift": "per (?:shift|schicht)",
}
_PIECES = "pieces?|pcs?|pce|parts?|units?|items?|each|ea|stueck|stck|stk|st|teile?|einheit"
_ANY_UNIT = "|".join(_UNITS.values())
_BASES = {
    "piece": f"per (?:{_PIECES})",
    "batch": "per (?:batch|lot|los|setup|order)",
    "total": "(?:in )?total|gesamt",
    "pro rata": "pro rata",
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "/": " per ", "%": " percent "})
_WORD_STARTS = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PER = re.compile(r"\b(?:je|pro(?! rata))\b")


class Measure(NamedTuple):
    """What a number counts. An empty field is not stated.

    `basis` is what a time is for: a `piece` (or `pieces` of them), a whole `batch`, a batch
    `pro rata`, or the `total` demand. A `rate` is pieces in one unit of time.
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


def words(text: str) -> str:
    """Return the words of `text` in lower case, with single spaces between them."""
    split = _WORD_STARTS.sub(" ", unicodedata.normalize("NFKC", text))
    return _PER.sub("per", " ".join(_WORD.findall(split.casefold().translate(_UMLAUTS))))


@lru_cache(maxsize=4096)
def split_measure(text: str) -> tuple[str, Measure]:
    """Return the words of `text` that are not about its measure, and the measure.

    >>> name, measure = split_measure("Run time (min/100 pcs)")
    >>> name, measure.unit, measure.pieces
    ('run time', 'min', 100)
    """
    rest = words(text)

    def take(pattern: str) -> re.Match[str] | None:
        nonlocal rest
        if found := re.search(rf"\b(?:{pattern})\b", rest):
            rest = " ".join(f"{rest[: found.start()]} {rest[found.end() :]}".split())
        return found

    def take_one(patterns: dict[str, str]) -> str:
        return next((name for name, pattern in patterns.items() if take(pattern)), "")

    if rate := take(f"(?:{_PIECES}) per ({_ANY_UNIT})"):
        return rest, Measure(unit=split_measure(rate[1])[1].unit, basis="rate")
    take("per (?:machine|maschine)")
    count = take(rf"per (\d{{1,6}}(?: 000)?)(?: (?:{_PIECES}))?")
    period, basis = take_one(_PERIODS), take_one(_BASES)
    percent = bool(take("(?:in )?(?:percent|pct|prozent)"))
    # A leading "min" or "std" that has more words after it is a minimum or a standard.
    unit = take_one({"h": "h+ mm(?: ss)?", "min": "mm? ss"}) or take_one(
        {name: f"(?:in )?(?!^(?:min|std|s|h) )(?:{unit})" for name, unit in _UNITS.items()}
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
