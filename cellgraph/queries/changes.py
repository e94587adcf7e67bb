"""What a proposal asks of the plant: machines to buy and machines to move."""

from typing import NamedTuple

import networkx as nx

from cellgraph.model.graph import machine_cells
from cellgraph.model.validation import query


class Purchase(NamedTuple):
    """A machine to buy, its `price`, and the intercell flow it `saves`; `None` where unknown."""

    machine: str
    machine_type: str
    cell: int | None
    price: float | None
    saves: float | None


class Relocation(NamedTuple):
    """A machine that leaves the cell where it stands today."""

    machine: str
    machine_type: str
    previous_cell: int
    cell: int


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
    """Return the machines that change cell, in a layout that was solved with `current`.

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
    nodes = layout.nodes
    relocations = [
        Relocation(machine, nodes[machine]["machine_type"], nodes[machine]["previous_cell"], cell)
        for machine, cell in machine_cells(layout).items()
        if nodes[machine].get("previous_cell", cell) != cell
    ]
    return sorted(relocations, key=lambda move: (move.previous_cell, move.cell))


def knows_origins(layout: nx.DiGraph) -> bool:
    """Tell whether the cells were matched to today's, so that `moved_machines` means something."""
    return any("previous_cell" in data for _, data in layout.nodes(data=True))
