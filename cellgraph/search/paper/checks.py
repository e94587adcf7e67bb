"""What the paper's procedure cannot take."""

from collections.abc import Iterator

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.rules import Rules
from cellgraph.model.validation import validate


def check_paper(G: nx.DiGraph, rules: Rules) -> None:
    """Raise `InputError` if the paper's procedure cannot honour the plant or its rules."""
    check_ordered(G)
    refused = list(_refused(rules))
    if refused:
        raise InputError(
            f"The paper's method cannot honour these rules: {', '.join(refused)}. "
            "Use --method fast or exact, or leave them out."
        )


def _refused(rules: Rules) -> Iterator[str]:
    binding = {
        "min_machines": rules.min_machines > 1,
        "split_operations": not rules.split_operations,
        "apart": rules.apart,
        "together": rules.together,
        "extra_machines": rules.extra_machines,
        "budget": rules.budget is not None and rules.price and rules.extra_machines != 0,
        "max_moves": rules.max_moves is not None,
        "pin": rules.pin,
    }
    return (key for key, binds in binding.items() if binds)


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
