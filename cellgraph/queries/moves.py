"""The moves of material that count towards intercell flow, and the shares that decide them."""

from collections import defaultdict
from collections.abc import Collection

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.hall import DOOR_TRIPS, SHIPPING
from cellgraph.model.graph import allocation, chosen_homes, flow_edges, machine_cells, shared_types
from cellgraph.model.tolerance import TOLERANCE

Move = tuple[str, str, float]
Shares = dict[str, dict[int, float]]  # by operation and cell


def cell_shares(layout: nx.DiGraph) -> Shares:
    """Return `{operation: {cell: share}}`, leaving out operations on shared machines."""
    cell_of, shared = machine_cells(layout), shared_types(layout)
    shares = {}
    for operation, on_machine in allocation(layout).items():
        if shared and layout.nodes[operation]["machine_type"] in shared:
            continue
        if not on_machine:
            raise InputError(
                f"Operation {operation} is on no machine, so this graph is not a whole layout. "
                "Use evaluate to allocate the operations."
            )
        by_cell: dict[int, float] = {}
        for machine, share in on_machine.items():
            if machine not in cell_of:
                raise InputError(
                    f"Operation {operation} is on the shared machine {machine}, but its usual type "
                    "stands in the cells. Use evaluate to allocate the operations anew."
                )
            by_cell[cell_of[machine]] = by_cell.get(cell_of[machine], 0.0) + share
        if len(by_cell) == 1 and abs(sum(by_cell.values()) - 1) <= TOLERANCE:
            # Shares on several machines of one cell need not add up to exactly 1.0.
            by_cell = dict.fromkeys(by_cell, 1.0)
        shares[operation] = by_cell
    return shares


def bridged_flows(G: nx.DiGraph) -> list[Move]:
    """Return `(from, to, flow)` with steps on shared machines skipped: A → shared → B is A → B.

    What enters a shared step goes on in proportion to the flows that leave it.
    """
    shared = shared_types(G)
    if not shared:
        return list(flow_edges(G))
    leaving: dict[str, dict[str, float]] = defaultdict(dict)
    entering: dict[str, dict[str, None]] = defaultdict(dict)
    for source, target, flow in flow_edges(G):
        leaving[source][target] = flow
        entering[target][source] = None
    for step, machine_type in G.nodes(data="machine_type"):
        if machine_type not in shared:
            continue
        onward = {to: flow for to, flow in leaving.pop(step, {}).items() if to != step and flow}
        total = sum(onward.values()) + G.nodes[step].get(DOOR_TRIPS[SHIPPING], 0.0)
        for source in entering.pop(step, {}):
            arriving = leaving.get(source, {}).pop(step, 0.0)
            if not arriving:
                continue
            for target, flow in onward.items():
                leaving[source][target] = leaving[source].get(target, 0.0) + arriving * flow / total
                entering[target][source] = None
    return [(source, to, flow) for source, onward in leaving.items() for to, flow in onward.items()]


def part_visits(G: nx.DiGraph) -> dict[str, dict[str, float]]:
    """Return `{part: {operation: visits}}` for parts whose steps have no known order."""
    unordered = [(node, data) for node, data in G.nodes(data=True) if "visits" in data]
    shared = shared_types(G) if unordered else set()
    visits: dict[str, dict[str, float]] = defaultdict(dict)
    for node, data in unordered:
        if data["machine_type"] not in shared:
            visits[data["part"]][node] = data["visits"]
    return dict(visits)


def visit_bases(layout: nx.DiGraph, shares: Shares) -> dict[str, tuple[int, str]]:
    """Return each visiting part's home cell, and its busiest operation there.

    A part with no order of steps travels from that operation to each of its others.
    """
    chosen, bases = chosen_homes(layout), {}
    for part, visits in part_visits(layout).items():
        home = next((chosen[s] for s in visits if s in chosen), most_visited(visits, shares))
        bases[part] = home, max(visits, key=lambda operation: shares[operation].get(home, 0.0))
    return bases


def most_visited(visits: dict[str, float], shares: Shares) -> int:
    """Return the cell that takes most of a part's visits; the lowest number on a tie."""
    by_cell: dict[int, float] = defaultdict(float)
    for operation, count in visits.items():
        for cell, share in shares[operation].items():
            by_cell[cell] += count * share
    return min(by_cell, key=lambda cell: (-by_cell[cell], cell))


def between_cells(
    source: dict[int, float], target: dict[int, float], routed: bool
) -> Collection[tuple[int, int, float]]:
    """Return `(from cell, to cell, fraction)` of a flow between operations with these shares."""
    if not routed or len(source) == 1 or len(target) == 1:
        return [(a, b, x * y) for a, x in source.items() for b, y in target.items()]
    kept = {cell: min(share, target[cell]) for cell, share in source.items() if cell in target}
    leaves = {a: x - kept.get(a, 0.0) for a, x in source.items() if x > kept.get(a, 0.0)}
    arrives = {b: y - kept.get(b, 0.0) for b, y in target.items() if y > kept.get(b, 0.0)}
    crossing = sum(arrives.values())
    return [(cell, cell, share) for cell, share in kept.items()] + [
        (a, b, x * y / crossing) for a, x in leaves.items() for b, y in arrives.items()
    ]
