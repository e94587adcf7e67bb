"""The flow between machines and between cells, as graphs and as a matrix for other algorithms."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

import networkx as nx
from scipy.sparse import csr_array

from cellgraph.model.graph import cell_members, cell_names, machines
from cellgraph.model.validation import query, validate
from cellgraph.queries.facts import LayoutFacts
from cellgraph.queries.flow import FlowModel
from cellgraph.queries.loads import machine_loads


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
    facts = LayoutFacts(placed, flow_model)
    for move in facts.transfers:
        for sender, x in facts.fractions(move.source, move.source_cell).items():
            for receiver, y in facts.fractions(move.target, move.target_cell).items():
                flows[sender, receiver] += move.flow * x * y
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
    flows = LayoutFacts(layout, flow_model).cell_flows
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


@query
def machine_flow_matrix(
    layout: nx.DiGraph, flow_model: FlowModel | None = None
) -> tuple[csr_array, list[str]]:
    """Return `machine_graph` as a sparse array, and the machine of each row and column.

    Entry `[i, j]` is the flow from machine `i` to machine `j`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout, or a plant whose operations are allocated.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    matrix : scipy.sparse.csr_array
        The flows.
    labels : list
        The machines, in the order of the rows.

    Raises
    ------
    InputError
        The graph is no plant, or its operations are on no machine.

    Examples
    --------
    >>> matrix, labels = machine_flow_matrix(layout)
    >>> float(matrix[labels.index("Saw#1"), labels.index("Lathe#1")])
    40.0
    """
    validate(layout)
    graph = machine_graph(layout, flow_model)
    if not graph:
        return csr_array((0, 0)), []
    return nx.to_scipy_sparse_array(graph, weight="flow", dtype=float), list(graph)
