"""How much work falls on each machine."""

import math

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.graph import machines, operations
from cellgraph.model.validation import query


@query
def machine_loads(layout: nx.DiGraph) -> dict[str, float]:
    """Return each machine's load, where 1 is its whole capacity.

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
            data["share"] * layout.nodes[operation]["usage"]
            for operation, data in layout.pred[machine].items()
            if data.get("kind") == "allocation"
        )
        for machine in machines(layout)
    }
