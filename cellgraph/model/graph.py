"""The vocabulary of the graph: its nodes, edges, cells and notes."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.validation import query, validate

# What a machine carries only in a layout.
LAYOUT_ATTRIBUTES = (
    "cell",
    "cell_name",
    "shared",
    "previous_cell",
    "previous_cell_name",
    "previous_x",
    "previous_y",
    "previous_rotation",
    "parked_at",
    "bought",
    "price",
    "saves",
)

# What an operation carries only in a layout: the cell that was chosen for its part.
HOME_CELL = "home_cell"

# What an operation carries if its plant was read from a log: the machine that did it.
LOGGED_MACHINE = "logged_machine"

# What `G.graph` carries only in a layout: the settings that made it.
SETTINGS = (
    "objective",
    "cells",
    "max_machines",
    "flow_model",
    "method",
    "seed",
    "time_limit",
    "rules",
)
# The layouts that a proposal may be compared with: each one's key in `summary.json`, and its title.
BASELINES = {"current": "Today", "rearranged": "Today, rearranged"}

# The assumptions that say where the allocation of a given layout comes from.
TODAY_AS_LOGGED = (
    "Which machine does what today is as the log shows it. The other plans share the work anew, "
    "which may be part of what they gain."
)
TODAY_BY_US = (
    "Which machine does what today is our own allocation. The real one may be worse, and a "
    "machine that is idle here may be at work."
)
TODAYS_WORK = TODAY_AS_LOGGED, TODAY_BY_US
ALLOCATED_BY_US = "Operations have the best allocation found for the machines as placed."


class BaselineKeys(NamedTuple):
    """The graph attributes in which a proposal carries a baseline, as JSON text."""

    plan: str  # its machines and their work, if all have positions
    cells: str  # the same if not, since older releases expect positions under the first
    floor: str  # its floor, where that is not the proposal's


def baseline_keys(name: str) -> BaselineKeys:
    """Return the attributes of one of the `BASELINES`."""
    return BaselineKeys(f"{name}_plan", f"{name}_cells", f"{name}_floor")


# The rest that only a layout's `G.graph` has. "arranged" says how `arrange` was called.
LAYOUT_RECORDS = (
    "floor",
    "backdrop",
    "arranged",
    "conditions",
    "search_advice",
    *(key for name in BASELINES for key in baseline_keys(name)),
)


@query
def operations(G: nx.DiGraph) -> list[str]:
    """Return the operation nodes.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout.

    Returns
    -------
    list
        The nodes, in the graph's order.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> operations(cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Lathe", 0.5)]).build())
    ['Pin:1', 'Pin:2']
    """
    return [node for node, kind in G.nodes(data="kind") if kind == "operation"]


@query
def machines(G: nx.DiGraph) -> list[str]:
    """Return the machine nodes.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout.

    Returns
    -------
    list
        The nodes, in the graph's order.

    Raises
    ------
    InputError
        The graph is no plant.

    Examples
    --------
    >>> machines(cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Lathe", 1.5)]).build())
    ['Saw#1', 'Lathe#1', 'Lathe#2']
    """
    return [node for node, kind in G.nodes(data="kind") if kind == "machine"]


def machines_by_type(G: nx.DiGraph) -> dict[str, list[str]]:
    """Return each type's machine nodes."""
    return _by_type(G, "machine")


def operations_by_type(G: nx.DiGraph) -> dict[str, list[str]]:
    """Return each type's operation nodes."""
    return _by_type(G, "operation")


def _by_type(G: nx.DiGraph, kind: str) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for node, data in G.nodes(data=True):
        if data.get("kind") == kind:
            groups[data["machine_type"]].append(node)
    return dict(groups)


def alternatives_of(operation: Mapping[str, Any]) -> dict[str, float]:
    """Return an operation's usage on each type that can do it, other than its usual one."""
    return json.loads(operation["alternatives"]) if "alternatives" in operation else {}


def usage_by_type(operation: Mapping[str, Any]) -> dict[str, float]:
    """Return an operation's usage on each type that can do it, the usual one first."""
    return {operation["machine_type"]: operation["usage"], **alternatives_of(operation)}


def usage_on(operation: Mapping[str, Any], machine_type: str) -> float:
    """Return an operation's usage on a type; its usual usage on one that cannot do it."""
    if machine_type == operation["machine_type"]:
        return operation["usage"]
    return alternatives_of(operation).get(machine_type, operation["usage"])


def add_machine(G: nx.DiGraph, machine_type: str, unit: int, **attributes: Any) -> str:
    """Add a machine node under an id that nothing else has, and return the id."""
    node = f"{machine_type}#{unit}"
    while node in G:
        node += "'"
    G.add_node(
        node, kind="machine", bipartite=1, machine_type=machine_type, unit=unit, **attributes
    )
    return node


def flow_edges(G: nx.DiGraph) -> Iterator[tuple[str, str, float]]:
    """Yield `(from, to, flow)` as the plant states them."""
    for source, targets in G.adjacency():
        for target, data in targets.items():
            if data.get("kind") == "flow":
                yield source, target, data["flow"]
            elif data.get("kind") != "allocation":
                validate(G)  # raises, so that an edge of no kind is not passed over in silence


def allocation(G: nx.DiGraph) -> dict[str, dict[str, float]]:
    """Return `{operation: {machine: share}}`, with an entry for every operation."""
    nodes = G.nodes
    return {
        node: {
            machine: data["share"]
            for machine, data in targets.items()
            if data.get("kind") == "allocation"
        }
        for node, targets in G.adjacency()
        if nodes[node].get("kind") == "operation"
    }


def clear_allocation(G: nx.DiGraph) -> None:
    """Remove every allocation edge."""
    G.remove_edges_from([(u, v) for u, v, kind in G.edges(data="kind") if kind == "allocation"])


def flow_unit(G: nx.DiGraph) -> str:
    """Return what the flow counts, in the plural."""
    return G.graph.get("flow_unit", "units")


def is_for_lead_time(layout: nx.DiGraph) -> bool:
    """Tell whether a layout's objective is the least lead time."""
    return layout.graph.get("objective") == "lead-time"


def shared_types(G: nx.DiGraph) -> set[str]:
    """Return the types whose machines stand outside the cells."""
    return {data["machine_type"] for _, data in G.nodes(data=True) if data.get("shared")}


def unplaced_machines(layout: nx.DiGraph) -> list[str]:
    """Return the machines that are neither in a cell nor shared."""
    nodes = layout.nodes
    return [m for m in machines(layout) if "cell" not in nodes[m] and not nodes[m].get("shared")]


def machine_cells(layout: nx.DiGraph) -> dict[str, int]:
    """Return the cell of each machine that is not shared."""
    cells = {}
    for node, data in layout.nodes(data=True):
        if data.get("kind") == "machine" and not data.get("shared"):
            if "cell" not in data:
                raise InputError(
                    f"Machine {node} has no cell, so this graph is not a layout yet. "
                    "Solve the plant first, or give every machine a `cell`."
                )
            cells[node] = data["cell"]
    return cells


def chosen_homes(layout: nx.DiGraph) -> dict[str, int]:
    """Return the home cell that each operation states for its part, if that cell has a machine."""
    homes = nx.get_node_attributes(layout, HOME_CELL)
    in_use = set(machine_cells(layout).values()) if homes else set()
    return {operation: cell for operation, cell in homes.items() if cell in in_use}


def cell_members(layout: nx.DiGraph) -> dict[int, list[str]]:
    """Return the machines of each cell in use, in cell order."""
    members = defaultdict(list)
    for machine, cell in machine_cells(layout).items():
        members[cell].append(machine)
    return dict(sorted(members.items()))


def cell_names(layout: nx.DiGraph) -> dict[int, str]:
    """Return the name of each cell in use: the user's, or else its number."""
    return {
        cell: layout.nodes[members[0]].get("cell_name", str(cell))
        for cell, members in cell_members(layout).items()
    }


def current_cell_names(G: nx.DiGraph) -> dict[int, str]:
    """Return the name of each cell of today's layout; none if there is no such layout."""
    return {
        data["previous_cell"]: data.get("previous_cell_name", str(data["previous_cell"]))
        for _, data in G.nodes(data=True)
        if "previous_cell" in data
    }


@query
def partition(layout: nx.DiGraph) -> list[set[str]]:
    """Return the cells as sets of machines, as `networkx.community` takes them.

    Shared machines are in no cell, and are left out here as in `machine_graph`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of sets
        The machines of each cell in use, in the order of the cells.

    Raises
    ------
    InputError
        A machine has no cell.

    Examples
    --------
    >>> [sorted(cell) for cell in partition(layout)]
    [['Lathe#1', 'Saw#1'], ['Drill#1', 'Mill#1']]
    """
    return [set(members) for members in cell_members(layout).values()]


def assumptions(G: nx.DiGraph) -> list[str]:
    """Return what was assumed in reading the plant and in making the layout."""
    return _notes(G, "assumptions")


def add_assumptions(G: nx.DiGraph, lines: Iterable[str]) -> None:
    """Record assumptions."""
    _add_notes(G, "assumptions", lines)


def doubts(G: nx.DiGraph) -> list[str]:
    """Return the signs that the plant was not read as it was meant."""
    return _notes(G, "doubts")


def add_doubts(G: nx.DiGraph, lines: Iterable[str]) -> None:
    """Record doubts."""
    _add_notes(G, "doubts", lines)


def search_advice(layout: nx.DiGraph) -> list[str]:
    """Return the advice that only the search for the cells could give, as it recorded that."""
    return _notes(layout, "search_advice")


def add_search_advice(layout: nx.DiGraph, lines: Iterable[str]) -> None:
    """Record advice that the layout alone could not give again."""
    _add_notes(layout, "search_advice", lines)


def _notes(G: nx.DiGraph, kind: str) -> list[str]:
    return [line for line in G.graph.get(kind, "").split("\n") if line]


def _add_notes(G: nx.DiGraph, kind: str, lines: Iterable[str]) -> None:
    """Keep notes as one string, since graph writers take no lists."""
    merged = dict.fromkeys([*_notes(G, kind), *(" ".join(line.split()) for line in lines)])
    if merged:
        G.graph[kind] = "\n".join(merged)
