"""Reading a plain NetworkX graph of machines as a from-to chart."""

from collections import Counter

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.positions import SIDES
from cellgraph.model.graph import add_assumptions
from cellgraph.model.validation import is_amount


def is_machine_graph(G: object) -> bool:
    """Tell a graph whose edges join machines from a plant, even one that lacks attributes."""
    return (
        isinstance(G, nx.Graph)
        and (G.number_of_edges() > 0 or not G.is_directed())
        and not any("kind" in data for *_, data in G.edges(data=True))
        and not any(data.get("kind") == "operation" or "usage" in data for data in G.nodes.values())
    )


def read_machine_graph(G: nx.Graph, flow_unit: str = "trips") -> nx.DiGraph:
    """Return a plant whose machines are the nodes, each a type of its own with one operation."""
    if alike := [name for name, count in Counter(map(str, G)).items() if count > 1]:
        raise InputError(f"Two nodes have ids that read the same, '{alike[0]}'. Rename one.")
    plant, operation_of = nx.DiGraph(flow_unit=flow_unit), {}
    if G.name:
        plant.name = str(G.name)
    for node in G:
        name = f"{node}:1"
        while name in G or name in plant:
            name += "'"
        operation_of[node] = name
        plant.add_node(name, kind="operation", bipartite=0, machine_type=str(node), usage=0.0)
    for node, data in G.nodes(data=True):
        sides = {side: data[side] for side in SIDES if side in data}
        plant.add_node(node, kind="machine", bipartite=1, machine_type=str(node), unit=1, **sides)

    notes = ["A graph of machines has no times, so loads are not checked."]
    edges = list(G.edges(data=True))
    key = next((key for key in ("weight", "flow") if any(key in data for *_, data in edges)), None)
    if key is None:
        notes.append("No edge has a weight or a flow, so each counts as 1.")
    faults = []
    for source, target, data in edges:
        flow, ends = data.get(key) if key else 1, (operation_of[source], operation_of[target])
        if not is_amount(flow):
            faults.append(
                f"Edge {source!r} -> {target!r} has {key} {flow!r}. Give a number from 0."
            )
        else:
            earlier = plant.get_edge_data(*ends, default={}).get("flow", 0.0)
            plant.add_edge(*ends, kind="flow", flow=earlier + float(flow))
    if faults:
        raise InputError(*faults)
    add_assumptions(plant, notes)
    return plant
