"""Flow between machines and between cells, recomputed from the graph's attributes."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

import networkx as nx

from cellgraph.model.graph import flow_edges, shared_types
from cellgraph.model.validation import check_choice, query
from cellgraph.queries.moves import (
    Shares,
    between_cells,
    bridged_flows,
    cell_shares,
    part_visits,
    visit_bases,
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
    check_choice("flow model", chosen, FLOW_MODELS)
    return chosen == "routed"


def transfers(
    layout: nx.DiGraph, flow_model: str | None = None, shares: Shares | None = None
) -> Iterator[Transfer]:
    """Yield all flow, divided by the cells it leaves and enters. `shares` is `cell_shares`."""
    routed, shares = is_routed(layout, flow_model), shares or cell_shares(layout)
    for source, target, flow in bridged_flows(layout):
        for a, b, fraction in between_cells(shares[source], shares[target], routed):
            yield Transfer(source, target, a, b, flow * fraction)
    bases = visit_bases(layout, shares)
    for part, visits in part_visits(layout).items():
        home, base = bases[part]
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
