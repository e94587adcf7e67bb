"""Each part's batches: how often they are released, and how long they take at each step."""

import json
from collections import defaultdict
from typing import Any, NamedTuple

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.graph import usage_on
from cellgraph.model.validation import BATCH_FIGURES, is_amount, is_number


class Route(NamedTuple):
    """A part's operations in order. `rate` is its batches in a unit of time, each of `pieces`."""

    part: str
    operations: list[str]
    rate: float
    pieces: float | None


def timed_routes(G: nx.DiGraph) -> list[Route]:
    """Return the routes of the parts that have demand, or raise with why there are none."""
    steps = defaultdict(list)
    for node, data in G.nodes(data=True):
        if data["kind"] == "operation":
            if not is_number(data.get("step")) or "part" not in data:
                raise InputError("There is no lead time, since the plant has no routings.")
            steps[str(data["part"])].append(node)
    everything = [G.nodes[node] for nodes in steps.values() for node in nodes]
    if not any(data["usage"] for data in everything):
        raise InputError("There is no lead time, since the routings have no times or no demand.")
    if not G.graph.get("period") or not all("batches" in data for data in everything):
        raise InputError(
            "There is no lead time, since the plant has no batches and times. Read it from its "
            "routings."
        )
    if not is_amount(G.graph["period"]):
        raise _no_amount("the plant", "period", G.graph["period"])
    routes = []
    for part, nodes in steps.items():
        for node in nodes:
            data = G.nodes[node]
            for key in ("usage", *BATCH_FIGURES):
                if not is_amount(data.get(key, 0.0)):
                    raise _no_amount(f"operation {node!r}", key, data[key])
        nodes.sort(key=lambda node: G.nodes[node]["step"])
        # Where scrap lowers the demand along a route, the batches get smaller and not fewer.
        most = max((G.nodes[node] for node in nodes), key=lambda data: data["batches"])
        if most["batches"]:
            rate = most["batches"] / G.graph["period"]
            routes.append(Route(part, nodes, rate, most.get("batch_size")))
    if not routes:
        raise InputError("There is no lead time, since no part has a batch.")
    return routes


def _no_amount(owner: str, key: str, value: Any) -> InputError:
    return InputError(
        f"There is no lead time, since {owner} has {key} {value!r}. Give a number from 0."
    )


def batch_times(operation: dict[str, Any], machine_type: str, rate: float) -> tuple[float, float]:
    """Return a batch's setup time and run time on a type. They follow from the usage there."""
    usage, setups = usage_on(operation, machine_type), operation.get("setup_usage", 0.0)
    if machine_type != operation["machine_type"]:
        setups = json.loads(operation.get("alternative_setups", "{}")).get(machine_type, 0.0)
    setups = min(setups, usage)
    return setups / rate, (usage - setups) / rate


def overlap_share(route: Route, transfer_batch: float | None) -> float:
    """Return the share of a run time by which the next step in the same cell can start early."""
    return max(1 - transfer_batch / (route.pieces or 1), 0.0) if transfer_batch else 0.0
