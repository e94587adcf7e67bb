"""Making a graph's attributes fit for any writer, and checking those that a reader returns."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from numbers import Real
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.conditions import stored_conditions
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.floor.positions import PREVIOUS_POSITION
from cellgraph.model.graph import usage_by_type
from cellgraph.model.rules import stored_rules
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.validation import AMOUNTS, is_amount, is_count, is_number
from cellgraph.queries.flow import is_routed

Attributes = dict[str, Any]

_PLAIN_TYPES = {str, int, float, bool}

# Written as floats even where all are whole numbers: GML turns an integer past 2**31 into text.
_FLOATS = frozenset({"usage", "visits", "flow", "share", "price", "saves", *AMOUNTS})

# Graph attributes that one writer or another takes for its own.
_GRAPH_RESERVED = {"directed", "multigraph", "mode", "id", "label"}
_GRAPH_RESERVED |= {"node", "node_default", "edge", "edge_default"}


def to_plain(G: nx.DiGraph, reserved: Collection[str]) -> nx.DiGraph:
    """Return `G` with text ids, one built-in type for each attribute, and its own `graph` dict.

    `None` is left out, and what is neither number nor text becomes JSON text. An attribute whose
    name is `reserved` by the file format gets an underscore, which `from_plain` takes off again.
    """
    nodes, edges = _node_data(G), _edge_data(G)
    plain_nodes, plain_edges = _uniform(nodes, reserved), _uniform(edges, reserved)
    if plain_nodes is nodes and plain_edges is edges and set(map(type, G)) <= {str}:
        plain = G.copy(as_view=True)
    else:
        plain = nx.DiGraph()
        plain.add_nodes_from(zip(map(str, G), plain_nodes, strict=True))
        plain.add_edges_from(
            (str(source), str(target), data)
            for (source, target), data in zip(G.edges, plain_edges, strict=True)
        )
    if len(plain) < len(G):
        raise InputError("Two nodes have ids that read the same, such as 1 and '1'. Rename one.")
    plain.graph = dict(_uniform([G.graph], _GRAPH_RESERVED)[0])
    return plain


def from_plain(G: nx.DiGraph, reserved: Collection[str]) -> None:
    """Drop the attributes that the file format added, and give the others their names back."""
    _unreserve([G.graph], _GRAPH_RESERVED)
    _unreserve(_node_data(G) + _edge_data(G), reserved)


def _node_data(G: nx.DiGraph) -> list[Attributes]:
    return [data for _, data in G.nodes(data=True)]


def _edge_data(G: nx.DiGraph) -> list[Attributes]:
    return [data for _, targets in G.adjacency() for data in targets.values()]


def _uniform(records: list[Attributes], reserved: Collection[str]) -> list[Attributes]:
    """Return the records made plain, or the very same list if they already are."""
    types = defaultdict(set)
    for key, kind in {(key, type(value)) for data in records for key, value in data.items()}:
        types[key].add(kind)
    names = {key: f"{key}_" if str(key).rstrip("_") in reserved else str(key) for key in types}
    casts = {
        key: _common_type(key, (data.get(key) for data in records))
        for key, kinds in types.items()
        if len(kinds) > 1 or not kinds <= ({float} if key in _FLOATS else _PLAIN_TYPES)
    }
    if not casts and all(key == name for key, name in names.items()):
        return records
    return [
        {
            names[key]: casts[key](value) if key in casts else value
            for key, value in data.items()
            if value is not None
        }
        for data in records
    ]


def _common_type(key: str, values: Iterable[Any]) -> Callable[[Any], Any]:
    kinds = {type(_built_in(value)) for value in values if value is not None}
    if kinds <= {bool}:
        return bool
    if kinds <= {bool, int} and key not in _FLOATS:
        return int
    return float if all(issubclass(kind, Real) for kind in kinds) else _as_text


def _built_in(value: Any) -> Any:
    """Return a NumPy scalar or array as Python has it."""
    return value.tolist() if hasattr(value, "tolist") else value


def _as_text(value: Any) -> str:
    value = _built_in(value)
    is_container = isinstance(value, list | tuple | dict)
    return json.dumps(value, default=str, skipkeys=True) if is_container else str(value)


def _unreserve(records: list[Attributes], reserved: Collection[str]) -> None:
    keys = {key for data in records for key in data if str(key).rstrip("_") in reserved}
    for key in sorted(keys):
        for data in records:
            if key in data:
                value = data.pop(key)
                if key.endswith("_"):
                    data[key[:-1]] = value


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


_EXPECTED: dict[str, Callable[[Any], bool]] = {
    **dict.fromkeys(("assumptions", "doubts", "search_advice", "rules", "objective"), _is_text),
    **dict.fromkeys(("cell_name", "previous_cell_name", "time_unit", "demand_period"), _is_text),
    "measured_lead_time": is_amount,
    **dict.fromkeys(("cells", "max_machines", "previous_cell"), is_count),
    **dict.fromkeys(("price", "saves", *PREVIOUS_POSITION), is_number),
}


def check_settings(G: nx.DiGraph) -> None:
    """Raise if a saved graph's flow model, rules, floor or conditions cannot be read."""
    is_routed(G)
    stored_rules(G)
    stored_floor(G)
    stored_conditions(G)


def saved_faults(layout: nx.DiGraph) -> Iterator[str]:
    """Yield what damage shows in a valid graph: settings, machines or shares that cannot be."""
    nodes = dict(layout.nodes(data=True))
    for owner, data in [("The layout", layout.graph), *nodes.items()]:
        for key in _EXPECTED.keys() & data.keys():
            if not _EXPECTED[key](data[key]):
                yield f"{owner} has {key} {data[key]!r}."
    allocated: dict[str, float] = defaultdict(float)
    for operation, machine, data in layout.edges(data=True):
        if data["kind"] == "allocation":
            allocated[operation] += data["share"]
            if nodes[machine]["machine_type"] not in usage_by_type(nodes[operation]):
                yield f"Operation {operation} is on {machine}, a machine of another type."
    if not allocated:
        return
    for node, data in nodes.items():
        if data["kind"] == "operation" and abs(allocated[node] - 1) > TOLERANCE:
            yield f"Operation {node} is allocated {allocated[node]:.4%}, not 100%."
