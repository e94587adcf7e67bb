"""How much work falls on each machine."""

import math

import networkx as nx
import numpy as np

from cellgraph.errors import InputError
from cellgraph.model.graph import machines, operations, usage_on
from cellgraph.model.rules import each_rule, stored_rules
from cellgraph.model.rules.base import load_range
from cellgraph.model.rules.inventory import Floats, Ints, Inventory, take_inventory
from cellgraph.model.validation import query


@query
def machine_loads(layout: nx.DiGraph) -> dict[str, float]:
    """Return each machine's load, where 1 is its whole capacity.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout, or a plant whose operations are allocated.

    Returns
    -------
    dict
        By machine, the sum of `share` times the usage on its type.

    Raises
    ------
    InputError
        The graph is no plant, or its operations are on no machine.

    Examples
    --------
    >>> machine_loads(layout)["Lathe#1"]
    0.5
    """
    if operations(layout) and not any(layout.pred[machine] for machine in machines(layout)):
        raise InputError(
            "No operation is on a machine, so this graph is not a layout yet. "
            "Use solve, evaluate or allocate first, or type_loads for the work by type."
        )
    return allocated_loads(layout)


def allocated_loads(layout: nx.DiGraph) -> dict[str, float]:
    """Return each machine's load from whatever is allocated so far."""
    return {
        machine: math.fsum(
            data["share"] * usage_on(layout.nodes[operation], layout.nodes[machine]["machine_type"])
            for operation, data in layout.pred[machine].items()
            if data.get("kind") == "allocation"
        )
        for machine in machines(layout)
    }


def type_totals(
    layout: nx.DiGraph, plant: Inventory, loads: dict[str, float]
) -> tuple[Ints, Floats]:
    """Return the units and the work of each of the inventory's types, given the machines' loads."""
    kinds = np.array([plant.index[layout.nodes[m]["machine_type"]] for m in loads], np.int64)
    work = np.bincount(kinds, list(loads.values()), len(plant.types)).astype(float)
    return np.bincount(kinds, minlength=len(plant.types)), work


def load_ranges(layout: nx.DiGraph) -> dict[str, tuple[float, float]]:
    """Return the least and the most load that the layout's rules allow on a machine, by type."""
    plant = take_inventory(layout, {})
    totals = type_totals(layout, plant, allocated_loads(layout))
    floor, ceiling = load_range(each_rule(stored_rules(layout)), plant, *totals)
    return dict(zip(plant.types, zip(floor.tolist(), ceiling.tolist(), strict=True), strict=True))
