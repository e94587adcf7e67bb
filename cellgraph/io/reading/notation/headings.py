"""What a column's heading may mean. The names are in `headings.csv`.

Each line there gives names for one role. Of two columns, the lower `rank` takes the role. A
`measure` of `@name` says which column holds the unit. An ERP system's lines replace the everyday
meaning of their names, but only in a header that matches the system's `sign`, with each heading on
a line of its own. An unknown heading that is `like` a role is asked about.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from cellgraph.io.reading.notation.lengths import split_length_unit
from cellgraph.io.reading.notation.measures import (
    Measure,
    counts_pieces,
    measure_of,
    split_measure,
)
from cellgraph.io.reading.notation.vocabulary import data_file, pattern, words

# The rank of a column named by the user, and the rank from which a name alone is too vague.
CHOSEN, VAGUE = -2, 6
# The rank of a column that stands for machines without saying so, such as `Step 2`.
IMPLIED = VAGUE - 1
LONGEST_HEADING = 80
# How alike a heading and a known name must be for the one to be a slip for the other.
MISSPELT = 0.88

NAME_ROLES = (
    *("part", "machine_type", "operation", "from", "to", "cell", "order", "version"),
    *("parent", "component"),
)
LENGTH_ROLES = ("width", "depth", "length", "footprint", "x", "y", "position")
# `Routing no` and `Demand id` name a routing and a demand, and do not state them.
_NO_IDS = ("route", "demand", "batch_size")
PER_STEP_ROLES = ("run_time", "setup_time", "machine_type")

_BRACKETS = re.compile(r"[(\[（][^()\[\]（）]*[)\]）]")
_TABLE_PREFIX = re.compile(
    r"^(?:operation_ids|operations|vorgänge)/|^case:(?!concept)|^\(case\) "
    r"|^(?:(?:job|part|eco)(?:opr|oper|opdtl|head|rev)|plpo|plko|mapl|crhd|afv[cv])[-_.~]",
    re.IGNORECASE,
)
_FILLER = re.compile(r"\b(?:std|standard|est|estimated|planned|avg|average|mean|default|soll) ")
_ID_SUFFIX = re.compile(
    r"(?: per)?(?: external)?(?: (?:no|num|id|ref|key)| ?(?:nr|number|nummer|code))$"
    r"|(?:编码|编号|代码|代号|号)$"
    r"|^(?:codigo|codice|code|cod|numero|num|no|n|id|ref|reference|referencia) "
)
# The small words of `centro de trabajo`, which headings have or lack.
_LINKS = re.compile(r"(?<=\w )(?:de la|de|del|della|di|do|da|du|des|d) (?=\w)")
_NAME_SUFFIX = re.compile(
    r"(?: per)?(?: display)? ?(?:name|description|desc|bezeichnung|名称|描述)$"
    r"|^(?:nombre|nome|nom|descripcion|descricao|descrizione|designation) "
)
_GLUED = re.compile(r"^(?:total|annual|std)|(?:num|no|id|mins?|hours|hrs|secs?)$", re.IGNORECASE)
_STEP_NUMBER = re.compile(r"\b(\d{1,3})(?: (?:st|nd|rd|th))?\b")
_THOUSANDS = re.compile(
    r"(?:\bin )?(?:\bx ?)?(?<![\w/])(?:1[ ,.']?000|'?000'?s?|thousands?|tausend|tsd|k(?=pcs|\b))",
    re.IGNORECASE,
)
_MONEY = re.compile(r"[$€£¥]|\b(?:[kt]?eur|euros?|usd|gbp|chf|value|wert)\b", re.IGNORECASE)
_STEP_WORD = re.compile(rf"\b{pattern('step')}\b")
# A unit may stand for the word "time", as in `Setup hours` or `Minutos de cambio`.
_TIME_OF = ("{} time", "{} zeit", "tiempo {}", "tempo {}", "temps {}")
_LONG_NUMBER = re.compile(r"\d{3}")
_LINES = data_file("headings.csv")
_FIRST_STEP = re.compile(r"(?:o|op|step|operation|task)[ ._-]?0?1", re.IGNORECASE)


class Meaning(NamedTuple):
    rank: int
    measure: Measure = Measure()
    unit_column: str = ""
    # The kind of period, if the column is one of a row of them such as `Jan, Feb, Mar`.
    one_of_many: str = ""
    # The unit that the user added to the heading.
    added_unit: str = ""

    @property
    def is_chosen(self) -> bool:
        """Whether the user named the column for this role."""
        return self.rank < 0


@dataclass(frozen=True, eq=False)
class Heading:
    """A heading, the roles it could have and, as in `Step 2`, the step that it is for."""

    text: str
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    step: int | None = None

    def rank(self, role: str) -> float:
        """Return how well the heading suits a role, lower being better."""
        return self.meanings[role].rank if role in self.meanings else math.inf


def key(text: str) -> str:
    """Return what is left of a heading when case, spaces and punctuation do not count."""
    return _joined(words(_TABLE_PREFIX.sub("", text)))


def split_bracket(text: str) -> tuple[str, str]:
    """Return a heading without its last bracket, and that bracket."""
    found = re.search(_BRACKETS.pattern + "$", text)
    return (text[: found.start()].rstrip(), found[0]) if found else (text, "")


def _joined(name: str) -> str:
    return _LINKS.sub("", name).replace(" ", "")


@cache
def _signs() -> dict[str, re.Pattern[str]]:
    signs = (line for line in _LINES if line["role"] == "sign")
    return {
        line["system"]: re.compile(line["names"], re.IGNORECASE | re.MULTILINE) for line in signs
    }


@cache
def _known_headings(systems: frozenset[str] = frozenset()) -> dict[str, dict[str, Meaning]]:
    """Return `{key: {role: meaning}}` for everyday names and those of `systems`."""
    by_system = defaultdict[str, dict[str, dict[str, Meaning]]](lambda: defaultdict(dict))
    for line in _LINES:
        if line["role"] not in ("sign", "like") and line["system"] in ("", *systems):
            measure, _, unit_column = line["measure"].partition("@")
            meaning = Meaning(int(line["rank"]), split_measure(measure)[1], unit_column)
            for name in line["names"].split("|"):
                by_system[line["system"]][key(name)][line["role"]] = meaning
    # A system such as "ERPNext order" sorts after "ERPNext", whose names it replaces.
    return {name: own for system in sorted(by_system) for name, own in by_system[system].items()}


def resembled_role(text: str, roles: Collection[str]) -> str:
    """Return which of `roles` an unknown heading looks meant for, or ""."""
    names = {
        name: role for name, known in _known_headings().items() for role in roles if role in known
    }
    if misspelt := get_close_matches(key(text), names, n=1, cutoff=MISSPELT):
        return names[misspelt[0]]
    like = (line for line in _LINES if line["role"] == "like" and line["measure"] in roles)
    return next((line["measure"] for line in like if re.search(line["names"], key(text))), "")


@cache
def all_systems() -> frozenset[str]:
    return frozenset(_signs())


def systems_of(texts: Iterable[str]) -> frozenset[str]:
    """Return the ERP systems that a header shows signs of."""
    header = "\n".join(texts)
    return frozenset(system for system, sign in _signs().items() if sign.search(header))


def may_head_a_key(text: str) -> bool:
    """Tell quickly whether a cell could head a column of names. Every table has one."""
    if not text or text[0].isdigit() or _LONG_NUMBER.search(text):
        return False
    if text[-1].isdigit():
        return _FIRST_STEP.fullmatch(text) is not None
    return key(text).startswith(_key_names())


@cache
def _key_names() -> tuple[str, ...]:
    roles = ("part", "order", "machine_type", "from", "label", "parent")
    lines = (line for line in _LINES if line["role"] in roles)
    return tuple({key(name) for line in lines for name in line["names"].split("|")})


@lru_cache(maxsize=4096)
def read_heading(text: str, systems: frozenset[str] = frozenset()) -> Heading:
    """Return what a heading may mean.

    >>> read_heading("Cycle time [s]").meanings["run_time"].measure.unit
    's'
    """
    if len(text) > LONGEST_HEADING:
        return Heading(text)
    unprefixed = _TABLE_PREFIX.sub("", text)
    name, length = split_length_unit(unprefixed)
    if length and (meanings := _meanings(name, systems)).keys() & set(LENGTH_ROLES):
        return Heading(text, meanings)
    if length and not split_measure(name)[0]:
        return Heading(text)  # `h [mm]` is a height, not hours.
    meanings = (
        _meanings(unprefixed, systems)
        or _meanings(_GLUED.sub(r" \g<0> ", unprefixed), systems)
        or _shared_meanings(unprefixed, systems)
    )
    if _MONEY.search(text):
        meanings.pop("demand", None)
    elif demand := _in_thousands(unprefixed, systems):
        meanings = {"demand": demand}
    if meanings:
        return Heading(text, meanings)
    return _numbered(text, words(unprefixed), systems)


def _in_thousands(text: str, systems: frozenset[str]) -> Meaning | None:
    """Read `Demand (1000 pcs)` or `Bedarf in Tsd.`."""
    rest, found = _THOUSANDS.subn(" ", text)
    demand = _meanings(rest, systems).get("demand") if found else None
    return demand and demand._replace(measure=demand.measure._replace(pieces=1000))


def _meanings(text: str, systems: frozenset[str]) -> dict[str, Meaning]:
    measure = split_measure(text)[1]
    is_amount = measure.unit or measure.period or measure.percent or measure.basis == "batch"
    for name, penalty, is_id in _spellings(text, measure):
        meanings = {
            role: known._replace(rank=known.rank + penalty, measure=measure.over(known.measure))
            for role, known in _known_headings(systems).get(_joined(name), {}).items()
            if _fits(role, known, measure, bool(is_amount)) and not (is_id and role in _NO_IDS)
        }
        if meanings:
            return meanings
    return {}


def _shared_meanings(text: str, systems: frozenset[str]) -> dict[str, Meaning]:
    """Read two names for one thing, as in `Machine / work centre`, or a time's unit: `Setup/h`."""
    first, _, second = text.partition("/")
    if second and measure_of(second):
        timed = _meanings(f"{first} ({second})", systems)
        if timed.keys() & _meanings(first, systems).keys() & {"run_time", "setup_time"}:
            return timed
    others = _meanings(second, systems) if second else {}
    return {role: own for role, own in _meanings(first, systems).items() if role in others}


def _fits(role: str, known: Meaning, measure: Measure, is_amount: bool) -> bool:
    if role in (*NAME_ROLES, *LENGTH_ROLES, "step", "route", "label"):
        return not is_amount
    # "Pieces" is a batch size only per batch, and "Rate" a time only in pieces per hour.
    if role == "batch_size" and known.measure.basis:
        return measure.basis == "batch"
    if known.measure.basis == "rate":
        return measure.basis == "rate"
    if role in ("demand", "units"):
        return (
            measure.basis != "batch"
            and not measure.unit
            and not (role == "units" and measure.period)
        )
    return role not in ("unapplied", "availability", "efficiency") or not measure.unit


def _spellings(text: str, measure: Measure) -> Iterator[tuple[str, int, bool]]:
    """Yield ever plainer forms of a heading, what each adds to the rank, and if it was an id."""
    for form in dict.fromkeys((text, _BRACKETS.sub(" ", text))):
        name = whole = _FILLER.sub("", split_measure(form)[0])
        start, _, last = name.rpartition(" ")
        name = start if start and counts_pieces(last) else name
        forms = [words(form.replace("#", " no ")), words(form)]
        if measure.unit == "days":
            forms += [f"{name} days", f"dias {name}", f"jours {name}"]
        forms.append(name)
        if measure.unit and (name or measure.unit != "days"):
            forms += [time.format(name) for time in _TIME_OF]
        undated = re.sub(r"\b(?:19|20)\d\d\b", "", name)
        forms.append(undated.replace("times", "time").replace("zeiten", "zeit"))
        yield from ((each, 0, False) for each in forms)
        for plain in (_LINKS.sub("", whole), name):
            yield _ID_SUFFIX.sub("", plain, count=1), 0, True
            yield _ID_SUFFIX.sub("", _ID_SUFFIX.sub("", plain)), 0, True
            unnamed = _NAME_SUFFIX.sub("", plain)
            yield _ID_SUFFIX.sub("", unnamed), 2, bool(_ID_SUFFIX.search(unnamed))


def _numbered(text: str, name: str, systems: frozenset[str]) -> Heading:
    """Read `Step 2`, `O2`, `Machine 2`, `Time 2 (min)` or `Op 2 setup`."""
    if number := _STEP_NUMBER.search(name):
        rest = name.replace(number[0], " ", 1)
        meanings = _meanings(rest, systems) or _meanings(_STEP_WORD.sub(" ", rest), systems)
        if "step" in meanings or rest.strip() == "o":
            return Heading(text, {"machine_type": Meaning(IMPLIED)}, int(number[1]))
        for role in PER_STEP_ROLES:
            if role in meanings:
                return Heading(text, {role: meanings[role]}, int(number[1]))
    return Heading(text)


class Choices:
    """The columns that the user named, as `(role, heading)`, and the `shape` of the plant.

    An empty heading leaves the role unread. A last bracket may add the unit: `Zeit [min]`.
    """

    def __init__(self, named: Iterable[tuple[str, str]] = (), shape: str | None = None) -> None:
        self.named, self.shape = list(named), shape
        self._has_long_number = any(_LONG_NUMBER.search(text) for _, text in self.named)
        self.has_digit_first = any(text[:1].isdigit() for _, text in self.named)
        self.unread = {role for role, text in self.named if not text}
        self._by_key: dict[str, list[tuple[str, str, int]]] = defaultdict(list)
        for role, text in self.named:
            if text:
                self._by_key[key(text) or text].append((role, text, CHOSEN))
                plain = split_bracket(text)[0]
                self._by_key[key(plain) or plain].append((role, text, CHOSEN + 1))

    def matching(self, heading: str) -> list[tuple[str, str, int]]:
        """Return `(role, the user's text, rank)` for each choice of this heading, best last."""
        if not self._by_key or (_LONG_NUMBER.search(heading) and not self._has_long_number):
            return []  # Most cells of a large file end here.
        found = self._by_key.get(key(heading) or heading, [])
        return sorted(found, key=lambda choice: -choice[2])

    def read(self, text: str, systems: frozenset[str]) -> Heading:
        heading = read_heading(text, systems)
        meanings = {role: m for role, m in heading.meanings.items() if role not in self.unread}
        chosen = self.matching(text)
        for role, given, rank in chosen:
            known = heading.meanings.get(role, Meaning(rank))
            measure = split_measure(given)[1].over(known.measure)
            unit = "" if key(given) == key(text) else split_bracket(given)[1]
            meanings[role] = known._replace(rank=rank, measure=measure, added_unit=unit)
        return Heading(text, meanings, None if chosen else heading.step)
