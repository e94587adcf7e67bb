"""What the paper's procedure cannot take."""

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.rules.shared import Shared
from cellgraph.model.validation import validate
from cellgraph.queries.alternatives import alternative_work

# The rules that this method honours. It refuses any other.
RULES = (Shared,)


def check_ordered(G: nx.DiGraph) -> None:
    """Raise `InputError` for a plant whose parts have visits in place of flows."""
    if any(visits is not None for _, visits in G.nodes(data="visits")):
        raise InputError(
            "The paper's method follows the flow from one operation to the next, and this plant "
            "gives no order of steps (an incidence matrix has none). Use --method fast or exact."
        )


def check_changeable(G: nx.DiGraph) -> None:
    """Raise `InputError` unless `G` is a valid graph that a step may change in place."""
    validate(G)
    if nx.is_frozen(G):
        raise InputError(
            "This step changes the graph in place, and a view or a frozen graph cannot be changed. "
            "Give it a copy: G.copy()."
        )


def check_on_usual_types(layout: nx.DiGraph) -> None:
    """Raise `InputError` if some of a layout's work is on an alternative machine."""
    if found := alternative_work(layout):
        work = found[0]
        raise InputError(
            f"The paper's method knows only each operation's usual type, and {work.operation} is "
            f"on {work.machine}. Call allocate first, or use solve with start."
        )
