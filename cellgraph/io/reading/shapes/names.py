"""Names of parts, machines and operations: tidying them, and matching them across tables."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.grids.grid import AS_ABOVE, NO_STORED_VALUE, UNCALCULATED, Cell, as_text
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.results.formulas import unguard

# Shorter names are often one letter apart on purpose.
SHORTEST_TYPO = 4

_WHOLE = re.compile(r"(\d+)[.,]0")
_FRACTION = re.compile(r"\d+[.,]\d+")
_ERROR = re.compile(r"#(?:N/A|NV|NULL!|DIV/0!|VALUE!|WERT!|REF!|BEZUG!|NAME\?|NUM!|SPILL!)")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_LOOKALIKES = str.maketrans("’‘–—", "''--")


def read_names(column: Column, findings: Findings, what: str = "") -> list[str]:
    """Return a column's names. A blank is a fault if `what` says what should be there.

    `7.0` becomes `7`, unless other names such as `7.1` show that the point is meant.
    """
    names = {cell: _tidy(as_text(cell)) for cell in set(column.cells)}
    numbers = [name for name in names.values() if _FRACTION.fullmatch(name)]
    if numbers and all(map(_WHOLE.fullmatch, numbers)):
        names = {
            cell: name[:-2] if _WHOLE.fullmatch(name) else name for cell, name in names.items()
        }
    faults = {cell: fault for cell, name in names.items() if (fault := _fault(name, what))}
    findings.faults += column.locate(faults)
    return [names[cell] for cell in column.cells]


def listed_types(tables: list[Table]) -> set[str]:
    """Return the names in the tables of machines, in lower case."""
    lists, roles = (
        (t for t in tables if t.kind == "machines"),
        ("machine_type", "machine", "serial"),
    )
    columns = [table[role] for table in lists for role in roles if role in table]
    return {as_text(cell).casefold() for column in columns for cell in column.cells} - {""}


def _tidy(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1]
    return re.sub(r"\s*[\r\n]\s*|\xa0", " ", unicodedata.normalize("NFC", unguard(text)))


def _fault(name: str, what: str) -> str:
    if name == UNCALCULATED:
        return NO_STORED_VALUE
    if _ERROR.fullmatch(name):
        return f"{quoted(name)} is a spreadsheet error. Mend the formula, or type the name in."
    return f"the {what} is missing. Fill it in, or delete the row." if what and not name else ""


def folded(name: str) -> str:
    """Return what is left of a name when case, spacing and a last full stop do not count."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_LOOKALIKES)
    return " ".join(name.casefold().split()).removesuffix(".")


def spellings(uses: Counter[str], findings: Findings) -> dict[str, str]:
    """Map names that differ only in case or spacing to the spelling that is used most."""
    usual: dict[str, str] = {}
    spelling = {name: usual.setdefault(folded(name), name) for name, _ in uses.most_common()}
    if others := [name for name, same in spelling.items() if name != same]:
        findings.assume(f"Letter case and spacing in names do not count, as in {listed(others)}.")
    return spelling


def unify(names: list[str], findings: Findings) -> list[str]:
    """Return the names, each in its most used spelling."""
    if len(set(map(folded, distinct := set(names)))) == len(distinct):
        return names
    return list(map(spellings(Counter(names), findings).__getitem__, names))


class Directory:
    """Finds the name in one table that a name in another refers to."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self.names:
            self._alike[self._likeness(name)].append(name)

    @staticmethod
    def _likeness(name: str) -> str:
        # A spreadsheet drops leading zeros, and may add ".0".
        plain = folded(name)
        number = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?", plain)
        return number[1] if number else plain

    def find(self, name: str) -> str | None:
        """Return the same name, or else the only one like it."""
        if name in self.names:
            return name
        alike = self._alike.get(self._likeness(name), [])
        return alike[0] if len(alike) == 1 else None


def near_misses(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield pairs of names that a slip of one letter, or of punctuation, would explain.

    Names that differ in a number or in a short suffix, as `Lathe A` and `Lathe B`, are no pair.
    """
    sharing: dict[str, list[str]] = defaultdict(list)
    for name in names:
        met = dict.fromkeys(other for slip in _slips(name) for other in sharing[slip])
        yield from ((other, name) for other in met)
        for slip in _slips(name):
            sharing[slip].append(name)


def _slips(name: str) -> list[str]:
    parts = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    parts = [f"<{part}>" if part.isdigit() else part for part in parts]
    slips = ["".join(parts)] if parts else []
    for place, word in enumerate(parts):
        if word.isalpha() and len(word) >= SHORTEST_TYPO and word.isascii():
            before, after = "".join(parts[:place]), "".join(parts[place + 1 :])
            slips += [before + word[:n] + word[n + 1 :] + after for n in range(1, len(word))]
    return list(dict.fromkeys(slips))


def fill_down(column: Column, findings: Findings) -> Column:
    """Return the column with each blank or ditto mark replaced by the name above it."""
    if set(column.cells).isdisjoint(AS_ABOVE):
        return column
    findings.assume(f"A blank in {column.place} means the same as above.")
    above: Cell = ""
    return replace(column, cells=[above := above if c in AS_ABOVE else c for c in column.cells])
