"""Choosing the number of cells, or their size, when the caller gives only one."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from cellgraph.model.graph import cell_members, current_cell_names, machines
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import Room, rule_of
from cellgraph.model.rules.purchases import Purchases

# With no spare place, machines can only swap, and part families of unequal size do not fit.
SPARE_ROOM = 1.1


class Limits(NamedTuple):
    """The most cells, the most machines in one, and a sentence if either was chosen."""

    cells: int
    max_machines: int
    chosen: tuple[str, ...] = ()


def limits_to_try(
    plant: nx.DiGraph, cells: int | None, max_machines: int | None, rules: Rules, room: Room
) -> Iterator[Limits]:
    """Yield the limits, then ever looser choices of a missing one, for rules that need room.

    No choice is tighter than `room`.
    """
    if cells is not None and max_machines is not None:
        yield Limits(cells, max_machines)
        return
    placed = [plant.nodes[m] for m in machines(plant) if not plant.nodes[m].get("shared")]
    count = len(placed)
    stated = each_rule(rules)
    purchases = rule_of(Purchases, stated).expected
    least = Room(*map(max, zip(room, *(rule.room() for rule in stated), strict=True)))

    if max_machines is not None:
        first = max(least.cells, cells_for(count, max_machines, purchases))
        for number in _rising(first, count):
            note = f"Chose at most {number} cells for {count} machines. Set --cells to change that."
            yield Limits(number, max_machines, (note,))
        return

    number = cells or max(least.cells, _todays_cells(plant) or usual_cells(count))
    first = max(least.machines, size_for(count, number, purchases))
    for size in _rising(first, count + purchases):
        note = (
            f"Chose at most {size} machine{'s' * (size > 1)} in a cell. "
            "Set --max-machines to change that."
            if cells
            else f"Chose at most {number} cells of {size} machines. Set --cells and "
            "--max-machines to change that, or compare several with `cellgraph sweep`."
        )
        yield Limits(number, size, (note,))


def _todays_cells(plant: nx.DiGraph) -> int:
    """Return the number of today's cells, or 0 if most are just one type under its own name.

    A template writes such departments, and as many cells would have a machine or two each.
    """
    names, types = current_cell_names(plant), defaultdict(set)
    for data in map(plant.nodes.get, machines(plant)):
        types[data.get("previous_cell")].add(data["machine_type"])
    of_one_type = sum(types[cell] == {name} for cell, name in names.items())
    return 0 if 2 * of_one_type > len(names) else len(names)


def room_for_moves(today: nx.DiGraph, moves: int) -> Room:
    """Return the least limits to choose, so that they neither cost one of the moves nor bar one."""
    sizes = [len(members) for members in cell_members(today).values()]
    return Room(len(sizes), min(max(sizes) + moves, sum(sizes)))


def usual_cells(count: int) -> int:
    """Return the default number of cells: n cells of about 2n machines each."""
    return min(count, max(2, round(math.sqrt(count / 2))))


def cells_for(count: int, max_machines: int, purchases: int) -> int:
    """Return the fewest cells that hold `count` machines and some purchases, with room to spare."""
    if count <= max_machines:
        return 1
    places = max(count * SPARE_ROOM, count + min(purchases, max_machines))
    return min(count + purchases, _rounded_up(places / max_machines))


def size_for(count: int, cells: int, purchases: int) -> int:
    """Return an even cell size, with room to spare unless that would let a cell stand empty."""
    fits = math.ceil((count + min(purchases, cells)) / cells)
    needs_every_cell = (count - 1) // (cells - 1) if cells > 1 else count
    return max(fits, min(_rounded_up(count * SPARE_ROOM / cells), needs_every_cell))


def _rounded_up(value: float) -> int:
    """Round up, but not for a floating-point error such as that of 10 * 1.1."""
    return math.ceil(round(value, 9))


def _rising(first: int, last: int) -> Iterator[int]:
    """Yield `first` to `last`: one by one at the start, then a quarter more each time."""
    while first < last:
        yield first
        first = min(last, first + max(1, first // 4))
    yield first
