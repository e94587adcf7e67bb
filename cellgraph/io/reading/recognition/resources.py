"""Telling machines from the other things that a column of resources holds."""

import re
from collections.abc import Iterable
from functools import lru_cache

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.vocabulary import is_placeholder, means, mentions, pattern, words

_TOOL = re.compile(rf"(?<![a-z]){pattern('tool')}(?: \w| \d+)?$")
_ADDRESS = re.compile(r"[\w.-]+@[\w.-]+|(?:mrs?|ms|herr|frau|sra?)\.? \w+|[a-z]\. ?[a-z]{4,}", re.I)


@lru_cache(maxsize=4096)
def is_person(cell: Cell, *, may_be_inverted: bool = False) -> bool:
    """Tell `Lathe operator`, `User 7`, `Anna Berg` or `Berg, Anna` from a machine.

    `Berg Anna` counts only if names `may_be_inverted`, since `Laser Mark` looks the same.
    """
    text = as_text(cell)
    name = words(text).split()
    firsts = name[: 2 if may_be_inverted or "," in text else 1]
    is_named = len(name) <= 3 and not any(map(str.isdigit, name))
    has_given_name = is_named and any(means(word, "given name") for word in firsts)
    is_someone = has_given_name or mentions(text, "person") or _ADDRESS.fullmatch(text)
    return bool(is_someone) and not mentions(text, "workplace")


def is_person_or_tool(cell: Cell) -> bool:
    """A step may need one of these beside its machine."""
    text = as_text(cell)
    return is_person(cell) or bool(_TOOL.search(words(text)) and not mentions(text, "machine"))


def are_resource_kinds(cells: list[Cell]) -> bool:
    """Tell a column that only says `Machine` or `Labour` from one of machine types."""
    others = {cell for cell in set(cells) if not means(cell, "machine")}
    return set() < others < set(cells) and all(map(is_person_or_tool, others))


def are_people(cells: Iterable[Cell]) -> bool:
    """Tell a column of people. Not every name is known, so most of them will do."""
    names = {cell for cell in cells if cell != "" and not is_placeholder(cell)}
    return 2 * sum(is_person(name, may_be_inverted=True) for name in names) > len(names)
