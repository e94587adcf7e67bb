"""What a proposal asks of the plant: machines to buy and machines to move."""

import json
from collections import Counter
from typing import NamedTuple

import networkx as nx

from cellgraph.model.floor.positions import (
    PREVIOUS_POSITION,
    Position,
    is_placed,
    is_same_position,
    position,
)
from cellgraph.model.graph import baseline_keys, machine_cells, machines
from cellgraph.model.validation import query


class Purchase(NamedTuple):
    """A machine to buy, its `price`, and what it `saves` of the objective; `None` where unknown."""

    machine: str
    machine_type: str
    cell: int | None
    price: float | None
    saves: float | None


class Relocation(NamedTuple):
    """A machine that moves. Its cells are the same if it moves within one, and `None` if shared."""

    machine: str
    machine_type: str
    previous_cell: int | None
    cell: int | None


@query
def bought_machines(layout: nx.DiGraph) -> list[Purchase]:
    """Return the machines that the layout adds to the plant, those that save most first.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of Purchase
        Empty if nothing is bought.

    Raises
    ------
    InputError
        A machine has no cell.

    Examples
    --------
    >>> layout.nodes["Drill#1"].update(bought=1, price=9000.0, saves=30.0)
    >>> bought_machines(layout)
    [Purchase(machine='Drill#1', machine_type='Drill', cell=2, price=9000.0, saves=30.0)]
    """
    cell_of = machine_cells(layout)
    purchases = [
        Purchase(
            node, data["machine_type"], cell_of.get(node), data.get("price"), data.get("saves")
        )
        for node, data in layout.nodes(data=True)
        if data.get("bought")
    ]
    return sorted(purchases, key=lambda purchase: -(purchase.saves or 0.0))


@query
def moved_machines(layout: nx.DiGraph) -> list[Relocation]:
    """Return the machines that move, in a layout that was made with `current`.

    A machine moves if it changes its cell. Where both layouts have positions, it also moves if it
    stands elsewhere or is turned: its node then has `previous_x`, `previous_y` and
    `previous_rotation`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of Relocation
        In the order of today's cells.

    Raises
    ------
    InputError
        A machine has no cell.

    Examples
    --------
    >>> layout.nodes["Mill#1"]["previous_cell"] = 1
    >>> moved_machines(layout)
    [Relocation(machine='Mill#1', machine_type='Mill', previous_cell=1, cell=2)]
    """
    cell_of, places, relocations = machine_cells(layout), previous_positions(layout), []
    for machine in machines(layout):
        data, cell = layout.nodes[machine], cell_of.get(machine)
        previous = data.get("previous_cell", cell) if machine in cell_of else None
        is_shifted = machine in places and not is_same_position(places[machine], position(data))
        if is_shifted or previous != cell:
            relocations.append(Relocation(machine, data["machine_type"], previous, cell))
    return sorted(relocations, key=lambda move: (move.previous_cell or 0, move.cell or 0))


def previous_positions(layout: nx.DiGraph) -> dict[str, Position]:
    """Return where the machines of a floor plan stand today; nothing if that is not known."""
    if not is_placed(layout):
        return {}
    marked = {
        machine: position(data, PREVIOUS_POSITION)
        for machine, data in layout.nodes(data=True)
        if all(key in data for key in PREVIOUS_POSITION)
    }
    if marked:
        return marked
    # Earlier releases saved today's plan, but did not mark the machines.
    today = json.loads(layout.graph.get(baseline_keys("current").plan, "{}"))
    return {m: position(today[str(m)]) for m in machines(layout) if str(m) in today}


def staying_in_place(layout: nx.DiGraph) -> set[str]:
    """Return the machines that are known to stand exactly as today, in whatever cell."""
    today = previous_positions(layout).items()
    return {
        machine for machine, at in today if is_same_position(at, position(layout.nodes[machine]))
    }


def shifted_count(before: nx.DiGraph, after: nx.DiGraph) -> int:
    """Count the machines that shift or turn between two floor plans of the same machines.

    One of `Lathe#1` and `Lathe#2` does as well as the other, unlike those with the plant's own ids.
    """

    def places(layout: nx.DiGraph) -> Counter[tuple[str, float, float, int]]:
        at = {machine: position(layout.nodes[machine]) for machine in machines(layout)}
        return Counter(
            (str(machine).rpartition("#")[0] or machine, round(x, 3), round(y, 3), rotation % 360)
            for machine, (x, y, rotation) in at.items()
        )

    return (places(after) - places(before)).total()


def knows_origins(layout: nx.DiGraph) -> bool:
    """Tell whether the layout was matched to today's, so that `moved_machines` means something."""
    has_cells = any("previous_cell" in data for _, data in layout.nodes(data=True))
    return has_cells or bool(previous_positions(layout))
