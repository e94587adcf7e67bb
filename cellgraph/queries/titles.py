"""What people read for a machine or a cell. Rules and tables keep the ids and names."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import count

import networkx as nx

from cellgraph.model.graph import cell_members, cell_names, current_cell_names
from cellgraph.model.wording import listing
from cellgraph.queries.loads import machine_loads

# A cell resembles its department if the types that both have make up these shares of each.
SHARE_OF_CELL, SHARE_OF_DEPARTMENT = 2 / 3, 1 / 2
# In letters: a title names a second type only if it stays this short.
SHORT_TITLE = 32

_WORD = re.compile(r"[^\W\d_]+|\d+")


def type_title(name: str) -> str:
    """Write "Type 3" for a machine type that is only a number."""
    return f"Type {name}" if name.isdigit() else name


def machine_label(machine: Hashable, machine_type: str) -> str:
    """Write a machine's id, and as much of its type as the id does not say.

    >>> machine_label("A-17", "Lathe"), machine_label("Machine 14 - MILLING", "Milling")
    ('Lathe A-17', 'Machine 14 - MILLING')
    >>> machine_label("Grinding 2", "Round grinding"), machine_label("Lathe", "CNC lathe")
    ('Grinding 2 (Round)', 'CNC lathe')
    """
    name = str(machine)
    if _says(name, machine_type) or machine_type in (name, name.rpartition("#")[0]):
        return name
    if _says(machine_type, name) and not name.isdigit():
        return machine_type
    words = [word for word in machine_type.split() if _WORD.search(word)]
    if any(_says(name, word) for word in words if not word.isdigit()):
        return f"{name} ({' '.join(word for word in words if not _says(name, word))})"
    return f"{type_title(machine_type)} {name}"


def name_and_tag(machine: Hashable, machine_type: str, is_alone: bool) -> tuple[str, str]:
    """Return a machine's label for a picture, in two parts. The only one of a type has no number.

    >>> name_and_tag("Saw#1", "Saw", True), name_and_tag("Saw#1", "Saw", False)
    (('Saw', ''), ('Saw', '#1'))
    >>> name_and_tag("A-17", "Saw", True), name_and_tag("Old saw", "Saw", True)
    (('Saw', 'A-17'), ('Old saw', ''))
    """
    name, kind = str(machine), type_title(machine_type)
    if name == machine_type or name.rpartition("#")[0] == machine_type:
        return kind, "" if is_alone else name.removeprefix(machine_type)
    label = machine_label(name, machine_type)
    return (kind, name) if label == f"{kind} {name}" else (label, "")


def _says(text: str, other: str) -> bool:
    """Tell whether a text has every word of another, whatever their case and order."""
    text, words = text.casefold(), _WORD.findall(other.casefold())
    stems = set(map(_stem, _WORD.findall(text)))
    return bool(words) and all(
        # Words run together in "Bandsaw", and in Chinese.
        _stem(word) in stems or (word.isalpha() and len(word.encode()) > 2 and word in text)
        for word in words
    )


def _stem(word: str) -> str:
    """Return what "mill" and "milling", or "cut" and "cutting", have in common."""
    bare = re.sub(r"(?<=...)(?:ing|s)$", "", word)
    return re.sub(r"(?<=.)(\D)\1$", r"\1", bare)


def cell_title(name: str) -> str:
    """Write "Cell 2" for a number or letter, and a longer name as it is."""
    return f"Cell {name}" if name.isdigit() or len(name) == 1 else name


def cell_titles(layout: nx.DiGraph) -> dict[int, str]:
    """Return each cell's title: its name, or its main machines if that name would mislead."""
    return {cell: cell_title(name) for cell, name in cell_names(layout).items()} | retitled(layout)


def retitled(layout: nx.DiGraph) -> dict[int, str]:
    """Return a title for each cell that has a department's name, and no longer resembles it."""
    names, departments = cell_names(layout), current_cell_names(layout)
    heirs = [n for n, name in names.items() if departments.get(n) == name == cell_title(name)]
    if not heirs:
        return {}
    loads, nodes, members = machine_loads(layout), layout.nodes, cell_members(layout)
    taken = {name.casefold() for name in (*names.values(), *departments.values())}

    def weights(units: list[str]) -> dict[str, float]:
        """Weigh the types of some machines, half by their number and half by their work."""
        mean = sum(loads[unit] for unit in units) / len(units) or 1.0
        shares: dict[str, float] = defaultdict(float)
        for unit in units:
            shares[nodes[unit]["machine_type"]] += loads[unit] + mean
        return shares

    def has_others(units: list[str], other_group: list[str], least_alike: float) -> bool:
        """Tell whether too much of one group of machines is of types that another lacks."""
        known, weight = weights(other_group), weights(units)
        others = [unit for unit in units if nodes[unit]["machine_type"] not in known]
        alike = sum(weight[name] for name in weight if name in known) / sum(weight.values())
        # One machine more or less does not change what a cell is.
        return not alike or (len(others) > 1 and alike < least_alike)

    titles = {}
    for cell in heirs:
        now = members[cell]
        before = [m for m in loads if nodes[m].get("previous_cell", nodes[m].get("cell")) == cell]
        if has_others(now, before, SHARE_OF_CELL) or has_others(before, now, SHARE_OF_DEPARTMENT):
            ranked = sorted((-round(weight, 6), name) for name, weight in weights(now).items())
            main = [name for _, name in ranked]
            titles[cell] = next(t for t in _titles(main, taken) if t.casefold() not in taken)
            taken.add(titles[cell].casefold())
    return titles


def _titles(types: list[str], taken: set[str]) -> Iterator[str]:
    """Yield titles for a cell with these types, the main one first, from the best title down."""
    first, *others = map(type_title, types)
    others.sort(key=lambda other: _says(first, other) or _says(other, first))  # these add little
    pairs = [f"{first} + {other}" for other in others[:2]]
    yield from (pair for pair in pairs[:1] if len(pair) <= SHORT_TITLE)
    if first.casefold() not in taken:  # "Milling cell" would be taken for "Milling"
        yield f"{first} cell"
    yield from (*pairs, f"{first} cell")
    yield from (f"{first} cell {number}" for number in count(2))


def titles_key(layout: nx.DiGraph) -> str:
    """Say what rules and files call the cells that have other titles. It is empty if none has."""
    names = cell_names(layout)
    pairs = [f'{title} is "{names[cell]}"' for cell, title in retitled(layout).items()]
    return f"In rules and data files, {listing(pairs)}." if pairs else ""
