"""The words that cells and titles use, kept once in `vocabulary.csv`.

Each line there has a term, and for each language a regular expression over a text's `words`.
"""

import csv
import re
import unicodedata
from functools import cache
from importlib.resources import files

from cellgraph.io.reading.grids.grid import Cell

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "/": " per ", "%": " percent "})
_WORD_STARTS = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PER = re.compile(r"\b(?:je|pro(?! rata)|por|par)\b")
_ACCENTS = re.compile("[\u0300-\u036f]")
_ONLY_SIGNS = re.compile(r"[-–—/\\?*._ ]+")


def words(text: str) -> str:
    """Return the words of `text` in lower case and without accents, parted by single spaces."""
    split = _WORD_STARTS.sub(" ", unicodedata.normalize("NFKC", text))
    plain = split.casefold().translate(_UMLAUTS)
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", plain)))
    return _PER.sub("per", " ".join(_WORD.findall(plain)))


def data_file(name: str) -> list[dict[str, str]]:
    """Return the lines of one of this package's CSV files."""
    text = files(__package__).joinpath(name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


_TERMS = {line.pop("term"): "|".join(line.values()) for line in data_file("vocabulary.csv")}
MONTHS = tuple(f"month {number}" for number in range(1, 13))


def pattern(*terms: str) -> str:
    """Return a regular expression for any of these terms, in any language."""
    return f"(?:{'|'.join(map(_TERMS.__getitem__, terms))})"


@cache
def _as_word(*terms: str) -> re.Pattern[str]:
    # Chinese has no spaces, so only Latin letters can make a term part of a longer word.
    return re.compile(rf"(?<![a-z]){pattern(*terms)}(?![a-z])")


def means(cell: Cell, *terms: str) -> bool:
    """Tell whether a cell is one of these terms and nothing more.

    >>> means("Totale:", "total"), means("Total hours", "total")
    (True, False)
    """
    # Most cells of a large file are ids, which end in a digit as no term does.
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    return _as_word(*terms).fullmatch(words(cell)) is not None


def mentions(text: str, *terms: str) -> bool:
    """Tell whether one of these terms is among the words of a text."""
    return _as_word(*terms).search(words(text)) is not None


def is_placeholder(cell: Cell) -> bool:
    """Tell `n/a`, `?` and the like, which stand where there is no value."""
    return isinstance(cell, str) and bool(_ONLY_SIGNS.fullmatch(cell) or means(cell, "placeholder"))
