"""Where capacity is tight, and which operations need more than one machine."""

from statistics import fmean
from typing import NamedTuple

from cellgraph.errors import InputError
from cellgraph.model.graph import cell_members
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.validation import is_amount
from cellgraph.queries.facts import Layout, facts_of

# Queues grow steeply from about this load.
BUSY = 0.9


class Bottleneck(NamedTuple):
    """The `units` of one type in one cell (`None` if they are shared), and their mean `load`."""

    machine_type: str
    cell: int | None
    units: int
    load: float


def cell_loads(layout: Layout) -> dict[int, float]:
    """Return the mean load of each cell's machines.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    dict
        By the number of the cell.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> cell_loads(layout)
    {1: 0.625, 2: 0.5}
    """
    facts = facts_of(layout)
    return {
        cell: fmean(facts.loads[machine] for machine in members)
        for cell, members in cell_members(facts.layout).items()
    }


def bottlenecks(layout: Layout, *, threshold: float = BUSY) -> list[Bottleneck]:
    """Return the machine types whose load in a cell is `threshold` or more, busiest first.

    Identical units in one cell are taken together: a full lathe beside an idle one holds nobody up.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    threshold : float, default 0.9
        The least mean load to list.

    Returns
    -------
    list of Bottleneck
        One for each such type and cell.

    Raises
    ------
    InputError
        The graph is no whole layout, or `threshold` is no load.

    Examples
    --------
    >>> bottlenecks(layout, threshold=0.7)[0]
    Bottleneck(machine_type='Saw', cell=1, units=1, load=0.75)
    """
    if not is_amount(threshold):
        raise InputError(f"threshold is {threshold!r}. Give a load from 0, such as {BUSY}.")
    facts = facts_of(layout)
    pools = (Bottleneck(*pool, len(loads), fmean(loads)) for pool, loads in facts.pools.items())
    busy = (pool for pool in pools if pool.load >= threshold - TOLERANCE)
    return sorted(busy, key=lambda pool: -round(pool.load, 9))


def split_operations(layout: Layout) -> dict[str, dict[str, float]]:
    """Return the shares of the operations that are on more than one machine.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout, or a plant whose operations are allocated.

    Returns
    -------
    dict
        By operation, its share on each of its machines.

    Raises
    ------
    InputError
        The graph is no plant, or its operations are on no machine.

    Examples
    --------
    >>> layout.add_node("Saw#2", kind="machine", machine_type="Saw", unit=2, cell=2)
    >>> layout.add_edge("Key:1", "Saw#1", kind="allocation", share=0.4)
    >>> layout.add_edge("Key:1", "Saw#2", kind="allocation", share=0.6)
    >>> split_operations(layout)
    {'Key:1': {'Saw#1': 0.4, 'Saw#2': 0.6}}
    """
    facts = facts_of(layout, needs_cells=False)
    if facts.allocation and not any(facts.allocation.values()):
        raise InputError("No operation is on a machine yet. Solve the plant, or call allocate.")
    taken = {
        operation: {machine: share for machine, share in shares.items() if share}
        for operation, shares in facts.allocation.items()
        if len(shares) > 1
    }
    return {operation: shares for operation, shares in taken.items() if len(shares) > 1}
