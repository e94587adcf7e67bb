"""Saving a layout for other graph tools."""

from pathlib import Path
from typing import Literal, get_args

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.files import StrPath, write_bytes
from cellgraph.io.attributes import to_plain
from cellgraph.io.graph_formats import GraphFormat, format_of
from cellgraph.io.writing import dxf
from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.floor.positions import cell_outlines, is_placed, machine_boxes
from cellgraph.model.formats import format_version
from cellgraph.model.graph import operations
from cellgraph.model.validation import check_choice, query, validate
from cellgraph.queries.flow_graphs import cell_graph, machine_graph

Graph = Literal["layout", "machines", "cells"]


@query
def write_layout(layout: nx.DiGraph, path: StrPath, *, graph: Graph = "layout") -> None:
    """Write a layout as GraphML, GEXF, GML or node-link JSON, by the suffix of `path`.

    Node ids become text. Of attributes that you added, `None` is left out and a list becomes JSON
    text. The floor's backdrop is left out too: only a result folder keeps it.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    path : str or path
        It ends in .graphml, .gexf, .gml or .json; or in .dxf, for the floor plan as a CAD drawing
        in metres.
    graph : {"layout", "machines", "cells"}, default "layout"
        The whole layout, which `read_layout` restores with its settings, or its `machine_graph` or
        `cell_graph`.

    Raises
    ------
    InputError
        The format is unknown or cannot hold the graph, or the file cannot be written.

    Examples
    --------
    >>> write_layout(layout, "machines.graphml", graph="machines")
    >>> nx.read_graphml("machines.graphml").edges["Saw#1", "Lathe#1"]
    {'flow': 40.0, 'weight': 40.0}
    """
    if Path(path).suffix.lower() == dxf.SUFFIX:
        validate(layout)
        write_bytes(path, dxf.encode_dxf(layout))
        return
    if BACKDROP in layout.graph:
        layout = layout.copy()
        del layout.graph[BACKDROP]
    write_graph(layout, path, graph)


def write_graph(layout: nx.DiGraph, path: StrPath, graph: Graph = "layout") -> None:
    """Write a layout with all that it holds, as a result folder needs it."""
    file_format = format_of(path)
    try:
        content = file_format.encode(_export(layout, graph, file_format))
    except nx.NetworkXError as error:
        raise InputError(
            f"{path}: {file_format.name} cannot hold this graph ({error}). "
            "Rename that attribute, or write .json."
        ) from error
    write_bytes(path, content)


def _export(layout: nx.DiGraph, graph: Graph, file_format: GraphFormat) -> nx.DiGraph:
    check_choice("graph", graph, get_args(Graph))
    if not operations(layout) and layout.number_of_edges():
        raise InputError(
            "This graph has edges but no operations. To write a machine graph or a cell graph, "
            "give the layout itself, with graph='machines' or graph='cells'."
        )
    validate(layout)
    chosen = layout
    if graph != "layout":
        chosen = machine_graph(layout) if graph == "machines" else cell_graph(layout)
        chosen.graph.update(layout.graph)
        if graph == "cells" and is_placed(layout):
            for cell, box in cell_outlines(layout, machine_boxes(layout)).items():
                (x, y), size = box.centre, {"width": box.width, "depth": box.depth}
                chosen.nodes[cell].update(x=x, y=y, rotation=0, **size)
    plain = to_plain(chosen, file_format.reserved)
    plain.graph.update(format_version=format_version(layout), format_content=graph)
    return plain
