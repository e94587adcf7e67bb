"""Shortest paths between ends, by A*, and which ends can be reached at all."""

import math

import numpy as np

from cellgraph.compiled.jit import entry_point, inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.model.floor.geometry import Box
from cellgraph.search.paths.graph import (
    PLAY,
    Paths,
    apart,
    find_corners,
    find_portals,
    is_joined,
    make_paths,
    put,
)
from cellgraph.search.problem import Floats

# Many paths are equally short. Of their nodes, this weight makes the one nearest the goal go first.
HASTE = 1 + 1e-9
# The detour, in metres, that a search counts for a trip that has no path.
NO_PATH = 1e5


@kernel
def distance(paths: Paths, one: int, other: int, limit: float) -> float:
    """Return the length of the shortest path between two ends, or `limit` if none is shorter."""
    hall, start, goal = paths.hall[0], paths.ends[one], paths.ends[other]
    hall.effort += 12
    if _are_neighbours(paths, start, goal):
        return min(apart(start, goal), limit)
    find_portals(paths, one)
    find_portals(paths, other)
    hall.search += 1
    waiting = 0
    for index in range(start.first_portal, start.end_portal):
        waiting = _reach(paths, index, apart(start, paths.nodes[index]), goal, waiting)
    while waiting:
        node = paths.nodes[_take_best(paths, waiting)]
        waiting -= 1
        if node.reached + node.remaining > limit - PLAY:
            break
        for index in range(goal.first_portal, goal.end_portal):
            portal = paths.nodes[index]
            if is_joined(node, portal):
                limit = min(limit, node.reached + apart(node, portal) + apart(portal, goal))
        if node.reached + node.remaining > limit - PLAY:
            break
        find_corners(paths)
        for index in range(hall.first_corner, hall.end_corner):
            corner = paths.nodes[index]
            if is_joined(node, corner):
                waiting = _reach(paths, index, node.reached + apart(node, corner), goal, waiting)
        hall.effort += (hall.end_corner - hall.first_corner) // 2 + 3 * waiting
    return limit


@kernel
def unreached(paths: Paths) -> int:
    """Return how many ends have no portal into the part of the free space that serves most."""
    hall, queue, most = paths.hall[0], paths.queue, 0
    for number in range(len(paths.ends)):
        find_portals(paths, number)
    find_corners(paths)
    for index in range(hall.nodes):
        queue[index] = index
    # Flood one part after another. The nodes before `flooded` in the queue are in one of them.
    done = flooded = 0
    while flooded < hall.nodes and most < len(paths.ends):
        hall.search += 1
        flooded += 1
        while done < flooded:
            node = paths.nodes[queue[done]]
            node.search = hall.search
            done += 1
            hall.effort += (hall.nodes - flooded) // 2
            for place in range(flooded, hall.nodes):
                if is_joined(node, paths.nodes[queue[place]]):
                    queue[place], queue[flooded] = queue[flooded], queue[place]
                    flooded += 1
        served = 0
        for number in range(len(paths.ends)):
            end, is_served = paths.ends[number], False
            for index in range(end.first_portal, end.end_portal):
                is_served |= paths.nodes[index].search == hall.search
            served += is_served
        most = max(most, served)
    return len(paths.ends) - most


@inlined
def _reach(paths: Paths, index: int, length: float, goal: Records, waiting: int) -> int:
    """Note a path of this length to a node. Return how many nodes then wait in the queue."""
    node, search = paths.nodes[index], paths.hall[0].search
    if node.search == search:
        node.reached = min(node.reached, length)
        return waiting
    node.search, node.reached, node.remaining = search, length, math.inf
    for place in range(goal.first_portal, goal.end_portal):
        portal = paths.nodes[place]
        node.remaining = min(node.remaining, apart(node, portal) + apart(portal, goal))
    paths.queue[waiting] = index
    return waiting + 1


@inlined
def _take_best(paths: Paths, waiting: int) -> int:
    """Remove the node with the shortest possible path from the queue, and return it."""
    best, least = 0, math.inf
    for place in range(waiting):
        node = paths.nodes[paths.queue[place]]
        length = node.reached + HASTE * node.remaining
        if length < least:
            best, least = place, length
    index = paths.queue[best]
    paths.queue[best] = paths.queue[waiting - 1]
    return index


@inlined
def _are_neighbours(paths: Paths, one: Records, other: Records) -> bool:
    """Tell whether two ends' grown outlines meet, with nothing thin standing between the ends."""
    if abs(one.x - other.x) > one.reach_x + other.reach_x + PLAY:
        return False
    if abs(one.y - other.y) > one.reach_y + other.reach_y + PLAY:
        return False
    half = paths.hall[0].half_width
    left, right = _crossing(one.x, one.reach_x - half, other.x, other.reach_x - half)
    bottom, top = _crossing(one.y, one.reach_y - half, other.y, other.reach_y - half)
    if right - left + top - bottom > PLAY:
        for index in range(len(paths.boxes)):
            box = paths.boxes[index]
            is_within_x = (box.left + half < right - PLAY) & (left + PLAY < box.right - half)
            if is_within_x & (box.bottom + half < top - PLAY) & (bottom + PLAY < box.top - half):
                return False
    return True


@inlined
def _crossing(one: float, reach: float, other: float, other_reach: float) -> tuple[float, float]:
    """Return the gap between two spans, or if they overlap, a point of both between the centres."""
    low, high = max(one - reach, other - other_reach), min(one + reach, other + other_reach)
    if high < low:
        return high, low
    middle = (max(low, min(one, other)) + min(high, max(one, other))) / 2
    return middle, middle


@entry_point
def _measure(paths: Paths, machines: Floats, distances: Floats) -> int:
    paths = as_pointers(paths)
    for machine in range(len(machines)):
        x, y = machines[machine, 0], machines[machine, 1]
        put(paths, machine, x, y, machines[machine, 2], machines[machine, 3])
    for one in range(len(distances)):
        for other in range(one):
            distances[one, other] = distances[other, one] = distance(paths, one, other, math.inf)
    return unreached(paths)


def all_distances(paths: Paths, machines: Floats) -> tuple[Floats, int]:
    """Return the distances between all ends, infinite where there is no path, and `unreached`.

    A row of `machines` has a centre's x and y, and the size along x and y.
    """
    distances = np.zeros((len(paths.ends),) * 2)
    return distances, _measure(paths, np.ascontiguousarray(machines, float), distances)


def all_detours(paths: Paths, machines: Floats) -> Floats:
    """Return by how much each path is longer than the rectilinear distance, up to `NO_PATH`."""
    distances, x, y = all_distances(paths, machines)[0], paths.ends["x"], paths.ends["y"]
    return np.minimum(distances - abs(x - x[:, None]) - abs(y - y[:, None]), NO_PATH)


def count_unreached(paths: Paths, machines: Floats) -> int:
    """Return `unreached` alone, which takes far less time."""
    return _measure(paths, np.ascontiguousarray(machines, float), np.zeros((0, 0)))


def warm_up() -> None:
    """Call the entry point."""
    count_unreached(make_paths(1, [], [], Box(0, 0, 1, 1), 1.0), np.ones((1, 4)))
