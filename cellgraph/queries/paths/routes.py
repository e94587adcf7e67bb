"""Of the shortest paths, those that a driver would take: straight, shared, and down the middle."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import dijkstra

from cellgraph.model.floor.geometry import Box, Point
from cellgraph.model.floor.hall import Floor
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.queries.paths.network import Graph, Hall, Network
from cellgraph.queries.paths.tracks import centre_tracks

# What a metre costs beyond its length, unless an earlier route has taken it: in the middle of an
# aisle or a machine, elsewhere in the open, and closer to a machine. These only break ties.
IN_THE_MIDDLE, IN_THE_OPEN, SQUEEZED = 1e-5, 2e-5, 6e-5
# What a bend costs, in metres.
BEND = 4e-5
# In metres. A wider gap is open floor, and has no middle to keep to.
WIDEST_AISLE = 8.0


def plain_routes(
    floor: Floor, ends: Sequence[Box], trips: Iterable[tuple[int, int, float]]
) -> Iterator[list[Point]]:
    """Yield the corners of each trip's route, given its ends and its length."""
    hall = Hall(floor, ends)
    aisles = [np.array([*_aisles(hall, axis)]).reshape(-1, 3) for axis in (0, 1)]
    network = Network(hall, aisles)
    surcharges = np.where(network.is_open, IN_THE_OPEN, SQUEEZED)
    for axis in (0, 1):
        for level, low, high in (*aisles[axis], *centre_tracks(hall.ends, axis)):
            line = np.array([level, low, level, high] if axis else [low, level, high, level])
            surcharges[network.within(line, TOLERANCE)] = IN_THE_MIDDLE
    weights = network.lengths * (1 + surcharges)

    # Each crossing is two nodes, for travel along x and along y, and a bend joins them.
    size = len(network.points)
    tails, heads = (each + size * network.axes for each in (network.tails, network.heads))
    step_from = np.zeros(2 * size, int)
    step_from[tails] = np.arange(len(tails))
    graph = Graph(
        2 * size,
        np.concatenate([tails, np.arange(size)]),
        np.concatenate([heads, np.arange(size) + size]),
        np.concatenate([np.where(network.is_open, weights, np.inf), np.full(size, BEND)]),
    )
    for one, other, metres in trips:
        own = network.steps_of_trip(one, other)
        limit = metres * (1 + SQUEEZED) + 1
        with graph.opened(own, weights[own]) as matrix:
            starts, goals = (network.centres[end] + np.array([0, size]) for end in (one, other))
            costs, before, _ = dijkstra(
                matrix, indices=starts, min_only=True, limit=limit, return_predecessors=True
            )
        nodes = _way_to(goals[np.argmin(costs[goals])], before)
        is_bend = abs(np.diff(nodes)) == size
        taken = step_from[np.minimum(nodes[:-1], nodes[1:])[~is_bend]]
        weights[taken] = network.lengths[taken]
        taken = taken[network.is_open[taken]]
        graph.set(taken, weights[taken])
        corners = np.concatenate([nodes[:1], nodes[1:][is_bend], nodes[-1:]]) % size
        yield [(x, y) for x, y in network.points[corners].tolist()]


def _way_to(goal: int, before: np.ndarray) -> np.ndarray:
    nodes = [goal]
    while before[nodes[-1]] >= 0:
        nodes.append(before[nodes[-1]])
    return np.array(nodes[::-1])


def _aisles(hall: Hall, axis: int) -> Iterator[tuple[float, float, float]]:
    """Yield the middle of the gap on both sides of each machine, as tracks along an axis."""
    things, (low_wall, high_wall) = hall.things, hall.walls[0, [1 - axis, 3 - axis]]
    for end in hall.ends:
        low, high, near, far = end[[axis, axis + 2, 1 - axis, 3 - axis]]
        facing = things[(things[:, axis] < high) & (low < things[:, axis + 2])]
        begins, stops = facing[:, 1 - axis], facing[:, 3 - axis]
        below = stops[stops < near + TOLERANCE].max(initial=low_wall)
        above = begins[begins > far - TOLERANCE].min(initial=high_wall)
        for side, opposite in (below, near), (far, above):
            if low < high and 2 * hall.margin <= opposite - side <= WIDEST_AISLE:
                yield (side + opposite) / 2, low, high
