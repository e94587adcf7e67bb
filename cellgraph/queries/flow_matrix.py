"""The flow between machines as a matrix, for algorithms that work on arrays."""

import networkx as nx
from scipy.sparse import csr_array

from cellgraph.model.validation import query, validate
from cellgraph.queries.flow import FlowModel, machine_graph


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
