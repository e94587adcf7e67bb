"""Flow between machines and between cells, recomputed from the graph's attributes."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Literal, NamedTuple, get_args

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.graph import (
    allocation,
    cell_members,
    cell_names,
    flow_edges,
    machine_cells,
    machines,
    shared_types,
)
from cellgraph.model.validation import query
from cellgraph.queries.loads import machine_loads
from cellgraph.queries.moves import (
    between_cells,
    bridged_flows,
    cell_shares,
    part_visits,
    visited_homes,
)

FlowModel = Literal["proportional", "routed"]
FLOW_MODELS: tuple[FlowModel, ...] = get_args(FlowModel)


class Transfer(NamedTuple):
    """Flow from an operation in one cell to an operation in the same cell or another."""

    source: str
    target: str
    source_cell: int
    target_cell: int
    flow: float


def is_routed(G: nx.DiGraph, flow_model: str | None = None) -> bool:
    """Tell whether the routed model applies: the one asked for, or else the graph's own."""
    chosen = flow_model or G.graph.get("flow_model", "proportional")
    check_flow_model(chosen)
    return chosen == "routed"


def check_flow_model(name: str) -> None:
    """Raise `InputError` unless there is a flow model of this name."""
    if name not in FLOW_MODELS:
        raise InputError(
            f"Unknown flow model {name!r}.{did_you_mean(str(name), FLOW_MODELS)} "
            "Choose 'proportional' or 'routed'."
        )


def transfers(
    layout: nx.DiGraph,
    flow_model: str | None = None,
    shares: dict[str, dict[int, float]] | None = None,
) -> Iterator[Transfer]:
    """Yield all flow, divided by the cells it leaves and enters. `shares` is `cell_shares`.

    A part with no order of steps travels from its busiest operation in its home cell.
    """
    routed, shares = is_routed(layout, flow_model), shares or cell_shares(layout)
    for source, target, flow in bridged_flows(layout):
        for a, b, fraction in between_cells(shares[source], shares[target], routed):
            yield Transfer(source, target, a, b, flow * fraction)
    homes = visited_homes(layout, shares)
    for part, visits in part_visits(layout).items():
        home = homes[part]
        base = max(visits, key=lambda operation: shares[operation].get(home, 0.0))
        for operation, count in visits.items():
            for cell, share in shares[operation].items():
                yield Transfer(base, operation, home, cell, count * share)


@query
def total_flow(G: nx.DiGraph) -> float:
    """Return all flow between operations, bridged over the steps on shared machines.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout.

    Returns
    -------
    float
        In the plant's unit of flow.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> total_flow(plant)
    80.0
    """
    visits = (count for counts in part_visits(G).values() for count in counts.values())
    return math.fsum(flow for _, _, flow in bridged_flows(G)) + math.fsum(visits)


@query
def intercell_flow(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> float:
    """Return the flow that crosses between cells.

    In the proportional model (Xambre and Vilarinho, 2003) a batch goes to any machine of the next
    step, in proportion to the shares. In the routed model it stays in its cell whenever the shares
    allow.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    flow_model : {"proportional", "routed"}, optional
        By default the model that the layout was made for, or else "proportional".

    Returns
    -------
    float
        In the plant's unit of flow.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> intercell_flow(layout)
    10.0
    """
    return math.fsum(
        move.flow for move in transfers(layout, flow_model) if move.source_cell != move.target_cell
    )


@query
def flow_inefficiency(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> float:
    """Return intercell flow as a fraction of total flow.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    float
        From 0 to 1; 0 for a plant with no flow.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> flow_inefficiency(layout)
    0.125
    """
    total = total_flow(layout)
    return intercell_flow(layout, flow_model) / total if total else 0.0


@query
def shared_flow(layout: nx.DiGraph) -> float:
    """Return the traffic to and from shared machines, which intercell flow leaves out.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    float
        In the plant's unit of flow.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> shared_flow(layout)
    0.0
    """
    shared, type_of = shared_types(layout), dict(layout.nodes(data="machine_type"))
    moved = math.fsum(
        flow
        for source, target, flow in flow_edges(layout)
        if type_of[source] != type_of[target]
        and not shared.isdisjoint((type_of[source], type_of[target]))
    )
    return moved + math.fsum(
        visits for node, visits in layout.nodes(data="visits") if visits and type_of[node] in shared
    )


def machine_transfers(
    layout: nx.DiGraph, flow_model: str | None = None
) -> Iterator[tuple[Transfer, str, str, float]]:
    """Yield `(transfer, from machine, to machine, flow)`: each transfer divided among machines."""
    cell_of = machine_cells(layout)
    # Within a cell, machines take an operation's flow in proportion to their shares.
    spread: dict[tuple[str, int], list[tuple[str, float]]] = defaultdict(list)
    for operation, on_machine in allocation(layout).items():
        for machine, share in on_machine.items():
            if share and machine in cell_of:
                spread[operation, cell_of[machine]].append((machine, share))
    for key, takers in spread.items():
        total = sum(share for _, share in takers)
        spread[key] = [(machine, share / total) for machine, share in takers]
    for move in transfers(layout, flow_model):
        for sender, x in spread[move.source, move.source_cell]:
            for receiver, y in spread[move.target, move.target_cell]:
                yield move, sender, receiver, move.flow * x * y


@query
def machine_graph(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> nx.DiGraph:
    """Return the machines, with their `load`, and the `flow` between them, also as `weight`.

    Flow between two operations on one machine is a self-loop. Shared machines are left out, with
    flow bridged over them. Operations must be allocated; machines need not have cells yet.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout, or a plant whose operations are allocated.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    networkx.DiGraph
        A new graph. Its nodes keep their attributes.

    Raises
    ------
    InputError
        The graph is no plant, or its operations are on no machine.

    Examples
    --------
    >>> machine_graph(layout).edges["Saw#1", "Lathe#1"]["flow"]
    40.0
    """
    placed = layout
    if not any("cell" in layout.nodes[machine] for machine in machines(layout)):
        placed = layout.copy()
        nx.set_node_attributes(placed, dict.fromkeys(machines(layout), 1), "cell")
    graph = nx.DiGraph()
    for machine, load in machine_loads(layout).items():
        if not layout.nodes[machine].get("shared"):
            graph.add_node(machine, **layout.nodes[machine] | {"load": load})
    flows: dict[tuple[str, str], float] = defaultdict(float)
    for _, sender, receiver, flow in machine_transfers(placed, flow_model):
        flows[sender, receiver] += flow
    _add_flows(graph, flows.items())
    return graph


@query
def cell_graph(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> nx.DiGraph:
    """Return the cells, by number, and the `flow` between them, also as `weight`.

    Each cell has its `cell_name`, its count of `machines`, their mean `load`, and the
    `internal_flow` that stays inside it.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    networkx.DiGraph
        A new graph, with a node for each cell in use.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> list(cell_graph(layout).edges(data="flow"))
    [(1, 2, 10.0)]
    """
    flows: dict[tuple[int, int], float] = defaultdict(float)
    for move in transfers(layout, flow_model):
        flows[move.source_cell, move.target_cell] += move.flow
    loads, names = machine_loads(layout), cell_names(layout)
    graph = nx.DiGraph()
    for cell, members in cell_members(layout).items():
        graph.add_node(
            cell,
            cell_name=names[cell],
            machines=len(members),
            load=sum(loads[machine] for machine in members) / len(members),
            internal_flow=flows.pop((cell, cell), 0.0),
        )
    _add_flows(graph, sorted(flows.items()))
    return graph


def _add_flows(graph: nx.DiGraph, flows: Iterable[tuple[tuple[Hashable, Hashable], float]]) -> None:
    # NetworkX's algorithms look for `weight`, and take every edge for 1 without it.
    graph.add_edges_from((*pair, {"flow": flow, "weight": flow}) for pair, flow in flows if flow)
