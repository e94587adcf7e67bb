"""The versions of saved layouts, result folders and sweeps."""

import re

import networkx as nx

from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.graph import BASELINES, baseline_keys, is_for_lead_time
from cellgraph.model.rules import Rules, each_rule, stored_rules

# The newest that this release reads. Raise it when an older release would misread what is saved.
FORMAT_VERSION = 3

# The first version that can hold each attribute of a node.
_SINCE = {"home_cell": 2, "alternatives": 2, "receiving_flow": 3, "shipping_flow": 3}


def format_version(G: nx.DiGraph, rules: Rules | None = None) -> int:
    """Return the oldest version that holds a graph and its rules, so that most releases read it."""
    rules = rules or stored_rules(G)
    stated = (rule for rule in each_rule(rules) if rule != type(rule)())
    used = (key for key in _SINCE if any(key in data for _, data in G.nodes(data=True)))
    keys = "floor", *(baseline_keys(name).floor for name in BASELINES)
    floors = (floor_version(str(G.graph[key])) for key in keys if key in G.graph)
    # Older releases would want rows of a plan that keeps today's places, and miscount its moves.
    has_places = any("previous_x" in data for _, data in G.nodes(data=True))
    least = 3 if has_places and rules.max_moves is not None else 1
    if is_for_lead_time(G):
        least = 3  # they would take the hours that a purchase saves for flow
    if BACKDROP in G.graph:
        least = 3  # they would take the drawing along into another hall
    return max(
        [least, *(rule.format_version for rule in stated), *map(_SINCE.__getitem__, used), *floors]
    )


def floor_version(floor: str) -> int:
    """Return the oldest version that holds a floor, given its JSON text."""
    return 3 if re.search(r'"(path_width|clear|repeat)":', floor) else 1
