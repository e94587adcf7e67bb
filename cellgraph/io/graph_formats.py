"""The graph file formats: NetworkX's writers and readers, with what they lose put back."""

import io
import json
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, unescape

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.files import StrPath
from cellgraph.model.floor.positions import has_position
from cellgraph.results.palette import cell_color, rgb

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GEXF_SETTINGS = re.compile(rb"<description>(\{.*?\})</description>")

# Node sizes in Gephi's units, in which 10 is the default.
_OPERATION_SIZE, _MACHINE_SIZE = 5.0, 20.0
# At this scale, machines of the usual size that stand side by side do not overlap in Gephi.
_UNITS_PER_METRE = 15.0


class GraphFormat(NamedTuple):
    """A file format, and the node and edge attributes that it takes for its own."""

    name: str
    encode: Callable[[nx.DiGraph], bytes]
    decode: Callable[[bytes], nx.DiGraph]
    reserved: Collection[str] = ()


def _encode_json(G: nx.DiGraph) -> bytes:
    text = json.dumps(nx.node_link_data(G, edges="edges"), ensure_ascii=False)
    # What UTF-8 cannot hold, such as half a surrogate pair, becomes a valid JSON escape.
    return f"{text}\n".encode(errors="backslashreplace")


def _decode_json(content: bytes) -> nx.DiGraph:
    data = json.loads(content)
    if not isinstance(data, dict) or not isinstance(data.get("graph", {}), dict):
        raise ValueError("it holds no graph")
    if "nodes" not in data:
        # Its format version, if it has one, is still worth a look.
        return nx.DiGraph(**data.get("graph", {}))
    return nx.node_link_graph(data, edges="edges" if "edges" in data else "links")


def _encode_graphml(G: nx.DiGraph) -> bytes:
    _refuse_control_characters(G)
    file = io.BytesIO()
    nx.write_graphml_xml(G, file)
    # A parser would read a bare carriage return as a line feed.
    return file.getvalue().replace(b"\r", b"&#13;")


def _decode_graphml(content: bytes) -> nx.DiGraph:
    return nx.read_graphml(io.BytesIO(content))


def _encode_gexf(G: nx.DiGraph) -> bytes:
    _refuse_control_characters(G)
    file = io.BytesIO()
    nx.write_gexf(_dressed_for_gephi(G), file)
    # GEXF has no graph attributes, so they travel as the file's description.
    settings = f"<description>{escape(json.dumps(G.graph))}</description>"
    return file.getvalue().replace(b"</creator>", f"</creator>\n    {settings}".encode(), 1)


def _decode_gexf(content: bytes) -> nx.DiGraph:
    G = nx.read_gexf(io.BytesIO(content))
    if settings := _GEXF_SETTINGS.search(content):
        G.graph = json.loads(unescape(settings[1].decode()))
    return G


def _dressed_for_gephi(G: nx.DiGraph) -> nx.DiGraph:
    """Return a copy with nodes coloured by cell and placed as on the floor, and edges weighed."""
    G = G.copy()
    G.name = str(G.name)  # XML takes only text here
    for node, data in G.nodes(data=True):
        cell, size, place = data.get("cell"), _MACHINE_SIZE, data
        if data.get("kind") == "operation":
            shares = {machine: edge.get("share", 0.0) for machine, edge in G.succ[node].items()}
            main_machine = max(shares, key=shares.__getitem__, default=node)
            cell, size = G.nodes[main_machine].get("cell"), _OPERATION_SIZE
            place = G.nodes[main_machine]
        elif "kind" not in data:
            cell, data["label"] = int(node), data["cell_name"]
        data["viz"] = {"color": dict(zip("rgb", rgb(cell_color(cell)), strict=True)), "size": size}
        if has_position(place):
            x, y = (_UNITS_PER_METRE * place[axis] for axis in "xy")
            data["viz"]["position"] = {"x": x, "y": y, "z": 0.0}
    for _, _, data in G.edges(data=True):
        data["weight"] = data.get("flow", data.get("share"))
        if "kind" not in data:
            data.pop("weight_", None)  # a machine or cell graph's own weight, which is the same
    return G


def _refuse_control_characters(G: nx.DiGraph) -> None:
    records = [G.graph, *G.nodes.values(), *(data for _, _, data in G.edges(data=True))]
    for text in {*G, *(value for data in records for value in data.values())}:
        if isinstance(text, str) and _NOT_IN_XML.search(text):
            raise InputError(
                f"{text!r} has a control character, which XML cannot hold. "
                "Rename it, or write .json or .gml."
            )


def _encode_gml(G: nx.DiGraph) -> bytes:
    text = "".join(f"{line}\n" for line in nx.generate_gml(G))
    # igraph decodes these two by name only.
    return text.replace("&#34;", "&quot;").replace("&#38;", "&amp;").encode("ascii")


def _decode_gml(content: bytes) -> nx.DiGraph:
    G = nx.read_gml(io.BytesIO(content), label=None)
    # NetworkX reads the names "()" and "[]" as containers, and writes a long integer as text.
    for data in [G.graph, *G.nodes.values()]:
        data.update({key: str(value) for key, value in data.items() if value in ((), [])})
    if isinstance(G.graph.get("seed"), str):
        G.graph["seed"] = int(G.graph["seed"])
    return nx.relabel_nodes(G, {node: data["label"] for node, data in G.nodes(data=True)})


_GEXF_RESERVED = {"id", "label", "key", "type", "weight", "viz"}
_GEXF_RESERVED |= {"pid", "parents", "start", "end", "spells", "networkx_key"}

FORMATS = {
    ".graphml": GraphFormat("GraphML", _encode_graphml, _decode_graphml, {"id"}),
    ".gexf": GraphFormat("GEXF", _encode_gexf, _decode_gexf, _GEXF_RESERVED),
    ".gml": GraphFormat("GML", _encode_gml, _decode_gml, {"id", "label", "source", "target"}),
    ".json": GraphFormat("node-link JSON", _encode_json, _decode_json, {"id", "source", "target"}),
}

# The whole layout, in a result folder.
LAYOUT_FILE = "layout.json"
# A result's own table of positions.
FLOOR_FILE = "floor.csv"


def format_of(path: StrPath) -> GraphFormat:
    """Return the graph format that the suffix of `path` names."""
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise InputError(f"{path}: this names no graph format. End it in {', '.join(FORMATS)}.")
    return FORMATS[suffix]
