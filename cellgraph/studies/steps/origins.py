"""Matching a layout's cells and machines to today's, so that the fewest machines move."""

from collections import Counter
from collections.abc import Callable, Hashable

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

from cellgraph.model.floor.positions import PREVIOUS_POSITION, is_placed, is_same_position, position
from cellgraph.model.graph import (
    cell_members,
    cell_names,
    current_cell_names,
    machine_cells,
    machines,
    machines_by_type,
)
from cellgraph.studies.steps.layout_sources import has_generated_id

_PREVIOUS_CELL = ("previous_cell", "previous_cell_name")
ORIGIN = (*_PREVIOUS_CELL, *PREVIOUS_POSITION)


def mark_origins(layout: nx.DiGraph, today: nx.DiGraph) -> dict[str, str]:
    """Give a layout's machines their `previous_cell`, and on a floor plan today's position too.

    Return the name that each has in today's layout.
    """
    for data in map(layout.nodes.get, machines(layout)):
        for key in ORIGIN:
            data.pop(key, None)
    are_placed = is_placed(layout) and is_placed(today)
    cell_of, names, old_names = machine_cells(layout), cell_names(layout), cell_names(today)
    successor = _successors(today, layout, are_placed)
    origin = {machine: successor[cell] for machine, cell in machine_cells(today).items()}
    origin_names = {
        new: f"{old_names[old]} (today)"
        if old_names[old] in names.values() and old_names[old] != names.get(new)
        else old_names[old]
        for old, new in successor.items()
    }

    def in_place(new: str, old: str) -> bool:
        return are_placed and is_same_position(
            position(layout.nodes[new]), position(today.nodes[old])
        )

    # Identical machines are interchangeable unless the plant has its own ids for them.
    matches = _matched(
        layout,
        today,
        lambda new, old: new == old and not has_generated_id(layout, new),
        in_place,
        lambda new, old: new == old and cell_of.get(new) == origin.get(old),
        lambda new, old: cell_of.get(new) == origin.get(old),
        lambda new, old: new == old,
        lambda new, old: True,
    )
    for new, old in matches.items():
        data = layout.nodes[new]
        if new in cell_of and old in origin:
            data.update(zip(_PREVIOUS_CELL, (origin[old], origin_names[origin[old]]), strict=True))
        if are_placed:
            data.update(zip(PREVIOUS_POSITION, position(today.nodes[old]), strict=True))
    return matches


def name_cells(layout: nx.DiGraph) -> None:
    """Give cells the names they have today, if they have any. Others are "New 1", "New 2", ..."""
    names = current_cell_names(layout)
    if all(name == str(cell) for cell, name in names.items()):
        return
    members = cell_members(layout)
    fresh = (f"New {n}" for n in range(1, len(names) + len(members) + 1))
    unused = (name for name in fresh if name not in names.values())
    for cell, units in members.items():
        nx.set_node_attributes(
            layout, dict.fromkeys(units, names.get(cell) or next(unused)), "cell_name"
        )


def _matched(
    layout: nx.DiGraph, today: nx.DiGraph, *preferences: Callable[[str, str], bool]
) -> dict[str, str]:
    """Return today's machine for each that is not bought: of its type, by the first test it can."""
    todays_units, matches = machines_by_type(today), {}
    for name, units in machines_by_type(layout).items():
        free = todays_units.get(name, [])
        waiting = [unit for unit in units if not layout.nodes[unit].get("bought")]
        for is_match in preferences:
            for unit in list(waiting):
                if (old := next((each for each in free if is_match(unit, each)), None)) is not None:
                    free.remove(old)
                    waiting.remove(unit)
                    matches[unit] = old
    return matches


def _successors(today: nx.DiGraph, layout: nx.DiGraph, are_placed: bool) -> dict[int, int]:
    """Return the layout's number for each of today's cells, matched by name or else by machines.

    One that is dissolved gets a number that the layout does not use.
    """
    old_names, new_names = cell_names(today), cell_names(layout)
    # A name outweighs all machines that stay in place, and one of those all that share a type.
    scale = len(layout) + 1
    staying = _in_common(today, layout, "machine_type")
    if are_placed:
        staying += scale * _in_common(today, layout, "machine_type", "x", "y", "rotation")
    for row, name in enumerate(old_names.values()):
        for column, new_name in enumerate(new_names.values()):
            if name == new_name:
                # Numbers may be arbitrary, as those of a clustering are, and only break ties.
                staying[row, column] += 0.5 / len(old_names) if name.isdecimal() else scale**2
    olds, news = list(old_names), list(new_names)
    rows, columns = linear_sum_assignment(staying, maximize=True)
    matched = {olds[row]: news[column] for row, column in zip(rows, columns, strict=True)}
    return {old: matched.get(old, max(news) + old) for old in olds}


def _in_common(today: nx.DiGraph, layout: nx.DiGraph, *keys: str) -> np.ndarray:
    """Count the machines that agree in these attributes, by today's cell and the layout's."""

    def contents(G: nx.DiGraph) -> list[Counter[Hashable]]:
        return [
            Counter(tuple(G.nodes[machine][key] for key in keys) for machine in members)
            for members in cell_members(G).values()
        ]

    olds, news = contents(today), contents(layout)
    counts = [(old & new).total() for old in olds for new in news]
    return np.array(counts, float).reshape(len(olds), len(news))
