"""The marks of an incidence matrix."""

from contextlib import suppress
from functools import lru_cache

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.numbers import NotANumber, read_number

# The share of an incidence matrix's entries that must be marks. The rest are faults in it.
MARKED = 0.8

_YES = {"1", "x", "×", "✓", "✔", "•", "●", "*", "y", "yes", "ja", "true", "wahr"}
_NO = {"", "0", "-", "–", ".", "n", "no", "nein", "false", "falsch"}


@lru_cache(maxsize=256)
def _plain(cell: Cell) -> str:
    """Spell a number such as `1,0` as plainly as it can be."""
    with suppress(NotANumber):
        return as_text(read_number(cell, "")[0])
    return as_text(cell).casefold()


def is_yes(cell: Cell) -> bool:
    return _plain(cell) in _YES


def is_no(cell: Cell) -> bool:
    return _plain(cell) in _NO


def is_mark(cell: Cell) -> bool:
    return is_yes(cell) or is_no(cell)
