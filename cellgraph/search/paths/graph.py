"""The graph on which shortest paths run. After a move, its parts are rebuilt when first needed.

Machines and solid areas are grown by half the path's width, and the hall is shrunk by as much. What
is left is the free space. A shortest path through it is a chain of L-shaped legs between the grown
boxes' corners. It leaves its own end by a portal: the point of a free stretch of that end's grown
outline that is nearest to its centre.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records, record_type
from cellgraph.model.floor.geometry import Box, Point
from cellgraph.model.floor.hall import Floor, floor_areas, path_width, wall_box
from cellgraph.search.problem import Ints

# Boxes are grown by this much less, in metres, so that a passage of exactly a path's width is open.
PLAY = 1e-7
# The room for nodes: a box has four corners, and few ends have more than one portal on a side.
CORNERS, PORTALS = 4, 12

BOX = record_type(floats="left bottom right top")
# A machine or a door. It reaches so far from its centre once it is grown.
END = record_type("first_portal end_portal version", "x y reach_x reach_y")
# A corner or a portal, and how far straight lines from it run through free space. In the search
# numbered `search`, it has been `reached` by a path of that length, and has at least `remaining`.
NODE = record_type("search", "x y left bottom right top reached remaining")
# The shrunk hall. `version` numbers the plans: portals and corners of another are out of date.
HALL = record_type(
    "version corners_version first_corner end_corner nodes search effort",
    "left bottom right top half_width",
)


class Paths(NamedTuple):
    """One plan's obstacles, and as much of its graph as has been needed."""

    ends: Records  # the machines, then the doors
    boxes: Records  # grown: the machines, then the solid areas
    nodes: Records
    queue: Ints
    hall: Records  # one record


def make_paths(
    machines: int, doors: Sequence[Point], solids: Sequence[Box], walls: Box, path_width: float
) -> Paths:
    """Return the state for so many machines, each of which must then be `put` in its place."""
    half = path_width / 2
    growth = (half - PLAY) * np.array([-1, -1, 1, 1])
    ends, boxes = np.zeros(machines + len(doors), END), np.zeros(machines + len(solids), BOX)
    for end, (x, y) in zip(ends[machines:], doors, strict=True):
        end["x"], end["y"], end["reach_x"], end["reach_y"] = x, y, half, half
    boxes[machines:] = [tuple(growth + solid) for solid in solids]
    hall = np.zeros(1, HALL)
    hall["left"], hall["bottom"], hall["right"], hall["top"] = np.array(walls) - growth
    hall["half_width"], hall["version"] = half, 1
    room = CORNERS * len(boxes) + PORTALS * len(ends)
    return Paths(ends, boxes, np.zeros(room, NODE), np.zeros(room, np.int64), hall)


def paths_on(floor: Floor, machines: int, solids: Sequence[Box] | None = None) -> Paths:
    """Return the state for a floor, with these solid areas if not with all its own."""
    if solids is None:
        solids = [area.box for area in floor_areas(floor) if area.is_solid]
    return make_paths(machines, doors_inside(floor), solids, wall_box(floor), path_width(floor))


def doors_inside(floor: Floor) -> list[Point]:
    """Return the doors. One that is outside the hall is taken to be on the nearest wall."""
    return [(min(x, floor.width or x), min(y, floor.depth or y)) for x, y in floor.doors.values()]


@kernel
def put(paths: Paths, machine: int, x: float, y: float, size_x: float, size_y: float) -> None:
    """Set a machine's centre, and its size along x and y."""
    hall, end, box = paths.hall[0], paths.ends[machine], paths.boxes[machine]
    end.x, end.y = x, y
    end.reach_x, end.reach_y = size_x / 2 + hall.half_width, size_y / 2 + hall.half_width
    box.left, box.right = x - end.reach_x + PLAY, x + end.reach_x - PLAY
    box.bottom, box.top = y - end.reach_y + PLAY, y + end.reach_y - PLAY
    hall.version += 1
    hall.nodes = 0
    hall.effort += 1


@inlined
def apart(one: Records, other: Records) -> float:
    """Return the rectilinear distance between two nodes or ends."""
    return abs(one.x - other.x) + abs(one.y - other.y)


@inlined
def is_joined(one: Records, other: Records) -> bool:
    """Tell whether an L-shaped leg through free space joins two nodes."""
    x_first = (one.left <= other.x) & (other.x <= one.right)
    x_first &= (other.bottom <= one.y) & (one.y <= other.top)
    y_first = (other.left <= one.x) & (one.x <= other.right)
    y_first &= (one.bottom <= other.y) & (other.y <= one.top)
    return x_first | y_first


@kernel
def find_corners(paths: Paths) -> None:
    """Bring the corners up to date. One that is flush with another box is no place to turn."""
    hall = paths.hall[0]
    if hall.corners_version == hall.version:
        return
    hall.corners_version, hall.first_corner = hall.version, hall.nodes
    for index in range(len(paths.boxes)):
        box = paths.boxes[index]
        for corner in range(CORNERS):
            x = box.right + PLAY if corner & 1 else box.left - PLAY
            y = box.top + PLAY if corner & 2 else box.bottom - PLAY
            if _add_node(paths, x, y) and _is_flush(paths, box, x, y):
                hall.nodes -= 1
    hall.end_corner = hall.nodes


@kernel
def find_portals(paths: Paths, number: int) -> None:
    """Bring an end's portals up to date."""
    hall, end = paths.hall[0], paths.ends[number]
    if end.version == hall.version:
        return
    end.version, end.first_portal = hall.version, hall.nodes
    left, right = end.x - end.reach_x, end.x + end.reach_x
    bottom, top = end.y - end.reach_y, end.y + end.reach_y
    x = max(hall.left + PLAY, min(end.x, hall.right - PLAY))
    y = max(hall.bottom + PLAY, min(end.y, hall.top - PLAY))
    for side in range(2):
        if left <= x <= right:
            _add_node(paths, x, top if side else bottom)
        if bottom <= y <= top:
            _add_node(paths, right if side else left, y)
    # Further free stretches begin where another box stops covering a side.
    for index in range(len(paths.boxes)):
        box = paths.boxes[index]
        if (box.left < right) & (left < box.right) & (box.bottom < top) & (bottom < box.top):
            for side in range(CORNERS):
                x = box.right + PLAY if side & 1 else box.left - PLAY
                y = box.top + PLAY if side & 1 else box.bottom - PLAY
                edge_x, edge_y = (right, top) if side & 2 else (left, bottom)
                sign = 1.0 if side & 1 else -1.0
                if box.bottom < edge_y < box.top and 0 < sign * (x - end.x) < end.reach_x - PLAY:
                    _add_node(paths, x, edge_y)
                if box.left < edge_x < box.right and 0 < sign * (y - end.y) < end.reach_y - PLAY:
                    _add_node(paths, edge_x, y)
    end.end_portal = hall.nodes
    hall.effort += len(paths.boxes)


@kernel
def _add_node(paths: Paths, x: float, y: float) -> bool:
    """Add a node at this point if it is in free space, and tell whether it is."""
    hall = paths.hall[0]
    left, bottom, right, top = hall.left, hall.bottom, hall.right, hall.top
    if not (left <= x <= right and bottom <= y <= top) or hall.nodes == len(paths.nodes):
        return False
    hall.effort += len(paths.boxes) // 3
    for index in range(len(paths.boxes)):
        box = paths.boxes[index]
        is_above_or_below = (box.left < x) & (x < box.right)
        is_beside = (box.bottom < y) & (y < box.top)
        if is_above_or_below & is_beside:
            return False
        left = max(left, box.right if is_beside & (box.right <= x) else left)
        right = min(right, box.left if is_beside & (box.left >= x) else right)
        bottom = max(bottom, box.top if is_above_or_below & (box.top <= y) else bottom)
        top = min(top, box.bottom if is_above_or_below & (box.bottom >= y) else top)
    node = paths.nodes[hall.nodes]
    node.x, node.y, node.left, node.bottom, node.right, node.top = x, y, left, bottom, right, top
    hall.nodes += 1
    return True


@kernel
def _is_flush(paths: Paths, own: Records, x: float, y: float) -> bool:
    """Tell whether another box covers either side of this one, right up to its corner."""
    inner_x, inner_y = max(own.left, min(x, own.right)), max(own.bottom, min(y, own.top))
    inner_x, inner_y = 2 * inner_x - x, 2 * inner_y - y
    for index in range(len(paths.boxes)):
        box = paths.boxes[index]
        covers = (box.left < x) & (x < box.right) & (box.bottom < inner_y) & (inner_y < box.top)
        covers |= (box.left < inner_x) & (inner_x < box.right) & (box.bottom < y) & (y < box.top)
        if covers:
            return True
    return False
