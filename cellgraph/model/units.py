"""How many units of each machine type a plant needs."""

import math
from collections import defaultdict

import networkx as nx

from cellgraph.model.graph import alternatives_of
from cellgraph.model.tolerance import units_for
from cellgraph.model.validation import query


@query
def type_loads(G: nx.DiGraph) -> dict[str, float]:
    """Return each machine type's work, in machines.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout.

    Returns
    -------
    dict
        By type, the usage of the operations whose usual type it is.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> type_loads(plant)["Saw"]
    0.75
    """
    usages: dict[str, list[float]] = defaultdict(list)
    for _, data in G.nodes(data=True):
        if data.get("kind") == "operation":
            usages[data["machine_type"]].append(data["usage"])
            for name in alternatives_of(data):
                usages.setdefault(name, [])
        elif data.get("kind") == "machine":
            usages.setdefault(data["machine_type"], [])
    return {machine_type: math.fsum(values) for machine_type, values in usages.items()}


@query
def minimum_units(G: nx.DiGraph) -> dict[str, int]:
    """Return the fewest units of each type that carry its load.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout.

    Returns
    -------
    dict
        By type, the units for its `type_loads`, and at least 1.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> minimum_units(cg.PlantBuilder().operation("turn", "Lathe", 2.1).build())
    {'Lathe': 3}
    """
    return {machine_type: units_for(load) for machine_type, load in type_loads(G).items()}
