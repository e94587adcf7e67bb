"""From the graph that a caller gives to the one that a search works on."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.reading.machine_graphs import is_machine_graph, read_machine_graph
from cellgraph.model.builder import add_units
from cellgraph.model.conditions import record_conditions
from cellgraph.model.floor.positions import without_position
from cellgraph.model.graph import (
    HOME_CELL,
    LAYOUT_ATTRIBUTES,
    LAYOUT_RECORDS,
    SETTINGS,
    add_assumptions,
    alternatives_of,
    assumptions,
    operations,
    shared_types,
)
from cellgraph.model.rules import Rules
from cellgraph.model.units import minimum_units
from cellgraph.model.validation import graph_of, validate
from cellgraph.studies.run import Options

# This prefix separates a layout's assumptions from those made in reading its plant.
_OF_THE_LAYOUT = "Layout: "


def as_plant(source: Any) -> nx.DiGraph:
    """Return the graph of a plant, a layout or a `Result`, or a plain graph of machines read."""
    G = graph_of(source)
    if is_machine_graph(G):
        return read_machine_graph(G)
    validate(G)
    return G


def plant_of(G: nx.DiGraph) -> nx.DiGraph:
    """Return a copy of a valid plant, with every machine it needs and no trace of a layout."""
    if not operations(G):
        raise InputError("The plant has no operations. Add some, or read it with read_plant.")
    plant = nx.DiGraph()
    of_a_layout = (*SETTINGS, *LAYOUT_RECORDS, "assumptions")
    plant.graph = {key: value for key, value in G.graph.items() if key not in of_a_layout}
    add_assumptions(plant, (line for line in assumptions(G) if not line.startswith(_OF_THE_LAYOUT)))

    units: Counter[str] = Counter()
    plant.add_nodes_from(_owned_nodes(G, units))
    flows = [
        (source, target, data | {"flow": float(data["flow"])})
        for source, target, data in G.edges(data=True)
        if data["kind"] == "flow"
    ]
    plant.add_edges_from(flows)
    if not math.isfinite(sum(data["flow"] for _, _, data in flows)):
        raise InputError("The flows are too large to add up. Count them in a larger unit.")
    add_units(plant, {name: n for name, n in minimum_units(plant).items() if name not in units})
    return plant


def _owned_nodes(G: nx.DiGraph, units: Counter[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the nodes that the plant owns, with every attribute, counting its `units`."""
    for node, data in G.nodes(data=True):
        if data["kind"] == "operation":
            kept = {key: value for key, value in data.items() if key != HOME_CELL}
            yield node, kept | {"bipartite": 0, "usage": float(data["usage"])}
        elif not data.get("bought"):
            units[data["machine_type"]] += 1
            kept = {key: value for key, value in data.items() if key not in LAYOUT_ATTRIBUTES}
            yield (
                node,
                {"bipartite": 1, "unit": units[data["machine_type"]]} | without_position(kept),
            )


def mark_shared(G: nx.DiGraph, units: Iterable[str]) -> None:
    """Take these machines out of the cells."""
    for machine in units:
        for key in ("cell", "cell_name", "previous_cell", "previous_cell_name"):
            G.nodes[machine].pop(key, None)
        G.nodes[machine]["shared"] = 1


def assume(layout: nx.DiGraph, lines: Iterable[str]) -> None:
    """Record assumptions that hold for this layout, and not for another of the same plant."""
    add_assumptions(layout, (_OF_THE_LAYOUT + line for line in lines))


def forget_assumed(layout: nx.DiGraph, lines: Iterable[str]) -> None:
    """Drop assumptions that `assume` may have recorded."""
    outdated = {_OF_THE_LAYOUT + line for line in lines}
    kept = [line for line in assumptions(layout) if line not in outdated]
    layout.graph.pop("assumptions", None)
    add_assumptions(layout, kept)


def assumed_for_layout(layout: nx.DiGraph) -> list[str]:
    """Return what `assume` has recorded."""
    lines = assumptions(layout)
    return [line.removeprefix(_OF_THE_LAYOUT) for line in lines if line.startswith(_OF_THE_LAYOUT)]


def record_settings(layout: nx.DiGraph, options: Options, rules: Rules) -> None:
    """Record the options, conditions and rules that a layout is made under."""
    layout.graph |= options.settings()
    record_conditions(layout, options.conditions)
    if stated := rules.to_dict():
        layout.graph["rules"] = json.dumps(stated)


def note_unusable_alternatives(layout: nx.DiGraph) -> None:
    """Record that work does not pass between shared machines and those in cells, if it could."""
    shared = shared_types(layout)
    if not shared:
        return
    pairs = dict.fromkeys(
        (data["machine_type"], name)
        for _, data in layout.nodes(data=True)
        for name in alternatives_of(data)
        if (name in shared) != (data["machine_type"] in shared)
    )
    assume(
        layout,
        (
            f"'{name}' takes no work from '{usual}', since only one of the two is shared."
            for usual, name in pairs
        ),
    )
