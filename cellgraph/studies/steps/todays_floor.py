"""What today's plan says of the floor: which hall it is in, and how its fixed machines stand."""

from dataclasses import replace

import networkx as nx

from cellgraph.model.floor.geometry import Box, distance
from cellgraph.model.floor.hall import Floor, fixed_places, hall_box, stored_floor
from cellgraph.model.floor.positions import centres, footprint
from cellgraph.model.floor.today import CURRENT_FLOOR

# A machine of today's plan that is within so many metres of a fixed place stands there.
NEAR = 0.5


def with_todays_rotations(floor: Floor, today: nx.DiGraph) -> Floor:
    """Return the floor on which fixed machines are turned as today, unless it says how.

    A square machine is left free, since it stands on the same spot either way.
    """
    fixed, places = dict(floor.fixed), centres(today)
    for name, place in fixed_places(floor).items():
        there = min(places, key=lambda machine: distance(places[machine], place))
        width, depth = footprint(today.nodes[there])
        if len(fixed[name]) == 2 and width != depth and distance(places[there], place) <= NEAR:
            fixed[name] = (*place, today.nodes[there]["rotation"] % 360)
    return replace(floor, fixed=fixed)


def leave_today_in_its_hall(layout: nx.DiGraph, today: nx.DiGraph, floor: Floor) -> None:
    """Record today's floor, if it has one and the proposal's has other walls or doors."""
    layout.graph.pop(CURRENT_FLOOR, None)
    own, new = ((each.width, each.depth, each.doors) for each in (stored_floor(today), floor))
    if any(own) and own != new:
        layout.graph[CURRENT_FLOOR] = today.graph["floor"]


def keep_today_out_of_other_halls(layout: nx.DiGraph, today: nx.DiGraph, floor: Floor) -> None:
    """Give today's plan an open floor if it has machines beyond the walls of the proposal's."""
    points = (Box(x, y, x, y) for x, y in centres(today).values())
    if (floor.width or floor.depth) and not all(map(hall_box(floor).holds, points)):
        layout.graph.setdefault(CURRENT_FLOOR, "{}")
