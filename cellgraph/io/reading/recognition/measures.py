"""Units as people write them beside a name or a number: `min/pc`, `[h]`, `per year`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_UNITS = {
    "ms": "ms|milliseconds",
    "s": "s|secs?|seconds?|sek|sekunden?|seg|segundos?|secondes?|secondi|秒",
    "min": "mins?|mn|minutes?|minuten|minutos?|minuti|分钟|分",
    "h": "h|hrs?|hours?|std|stunden?|horas|heures|ore|小时",
    "days": "days|tage|dias|jours|giorni|天",
}
_PERIODS = {
    "year": "per (?:year|yr|y|a|annum|jahr|an|ann?o|annee|年)|annual|annually|yearly|jaehrlich|p a"
    "|anual|anuales|anuais|annuel(?:le)?s?|annuale|annu[aoei]",
    "quarter": "per (?:quarter|quartal)|quarterly",
    "month": "per (?:month|mo|mth|monat|mes|mois|mese|月)|monthly|monatlich"
    "|mens[u]?al|mensuel(?:le)?|mensile",
    "week": "per (?:week|wk|woche|semana|semaine|settimana|周)|weekly|woechentlich|semanal"
    "|hebdomadaire|settimanale",
    "day": "per (?:day|d|tag|dia|jour|giorno|天|日)|daily|taeglich|diari[ao]s?",
    "shift": "per (?:shift|schicht|turno|equipe|班)",
}
_PIECES = (
    "pieces?|pcs?|pce|parts?|units?|items?|each|ea|stueck|stck|stk|st|teile?|einheit"
    "|piezas?|pecas?|pezz[oi]|pz|unidad(?:es?)?|unites?|件"
)
_ANY_UNIT = "|".join(_UNITS.values())
_BASES = {
    "order": "for each order",
    "piece": f"per (?:{_PIECES})",
    "batch": "per (?:batch|lot|los|lote|lotto|批|setup|order)",
    "total": "(?:in )?totale?|gesamt",
    "pro rata": "pro rata",
}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "/": " per ", "%": " percent "})
_WORD_STARTS = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PER = re.compile(r"\b(?:je|pro(?! rata)|por|par)\b")
_ACCENTS = re.compile("[\u0300-\u036f]")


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


def words(text: str) -> str:
    """Return the words of `text` in lower case and without accents, parted by single spaces."""
    split = _WORD_STARTS.sub(" ", unicodedata.normalize("NFKC", text))
    plain = split.casefold().translate(_UMLAUTS)
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", plain)))
    return _PER.sub("per", " ".join(_WORD.findall(plain)))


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
