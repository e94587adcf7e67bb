"""The versions of saved layouts, result folders and sweeps."""

import networkx as nx

from cellgraph.model.rules import Rules, each_rule, stored_rules

# The newest that this release reads. Raise it when an older release would misread what is saved.
FORMAT_VERSION = 2

# The first version that can hold each attribute of a node.
_SINCE = {"home_cell": 2, "alternatives": 2}


def format_version(G: nx.DiGraph, rules: Rules | None = None) -> int:
    """Return the oldest version that holds a graph and its rules, so that most releases read it."""
    stated = (rule for rule in each_rule(rules or stored_rules(G)) if rule != type(rule)())
    used = (key for key in _SINCE if any(key in data for _, data in G.nodes(data=True)))
    return max([1, *(rule.format_version for rule in stated), *map(_SINCE.__getitem__, used)])
