"""What cells, machines and trips must keep off, as the kernels read it."""

import math

import numpy as np

from cellgraph.compiled.kernels import Records
from cellgraph.model.floor.geometry import Box, around, box_at, closer_than
from cellgraph.model.floor.hall import Floor, floor_areas, path_width
from cellgraph.search.floor.kernels.state import AREA
from cellgraph.search.paths.graph import Paths, doors_inside, paths_on

# So few areas are checked one by one, with no box around them.
LEAF_SIZE = 4


class Solids:
    """What trips go round. A column that stands alone counts only while a cell or door is near.

    Elsewhere it blocks no way and makes hardly any longer, and a hall may have thousands.
    """

    def __init__(self, floor: Floor) -> None:
        areas = [area for area in floor_areas(floor) if area.is_solid]
        pairs = closer_than(dict(enumerate(area.box for area in areas)), path_width(floor))
        crowded = {number for pair in pairs for number in pair}
        lone = {number for number, area in enumerate(areas) if area.is_column} - crowded
        self.always = [area.box for number, area in enumerate(areas) if number not in lone]
        self._lone = np.array([areas[number].box for number in sorted(lone)]).reshape(-1, 4)

    def paths_near(self, floor: Floor, machines: int, boxes: list[Box]) -> Paths:
        """Return the state for measuring paths between machines that stand in these boxes."""
        is_near, lone = np.zeros(len(self._lone), bool), self._lone
        for box in (
            [*boxes, *(Box(x, y, x, y) for x, y in doors_inside(floor))] if len(lone) else ()
        ):
            gaps = np.maximum(box[:2] - lone[:, 2:], lone[:, :2] - box[2:])
            is_near |= gaps.max(axis=1) < 2 * path_width(floor)
        return paths_on(floor, machines, [*self.always, *map(Box._make, lone[is_near])])


def area_trees(floor: Floor, *, clear_doors: bool, margin: float) -> tuple[Records, Records]:
    """Return the areas that no outline may overlap, and the columns, which no machine may.

    `margin` is room that is left free along the walls and round all that is solid.
    """
    areas, growth = floor_areas(floor), margin * np.array([-1, -1, 1, 1])
    boxes = [Box(*(area.box + growth * area.is_solid)) for area in areas]
    columns = [box for box, area in zip(boxes, areas, strict=True) if area.is_column]
    blocked = [box for box, area in zip(boxes, areas, strict=True) if not area.is_column]
    if clear_doors:
        blocked += _doorways(floor)
    return np.array(_bounding_tree(blocked), AREA), np.array(_bounding_tree(columns), AREA)


def _doorways(floor: Floor) -> list[Box]:
    """Return the room that a trip takes just inside each door."""
    room, boxes = path_width(floor), []
    for door in doors_inside(floor):
        centre = (
            min(max(at, room / 2), (side or math.inf) - room / 2)
            for at, side in zip(door, (floor.width, floor.depth), strict=True)
        )
        boxes.append(box_at(centre, room, room))
    return boxes


def _bounding_tree(boxes: list[Box]) -> list[tuple[float, ...]]:
    """Return the boxes as `AREA` nodes, halving them along their longer side at each level."""
    if len(boxes) <= LEAF_SIZE:
        return [(0, *box) for box in boxes]
    whole, half = around(boxes), len(boxes) // 2
    boxes = sorted(boxes, key=lambda box: box.bottom if whole.depth > whole.width else box.left)
    below = _bounding_tree(boxes[:half]) + _bounding_tree(boxes[half:])
    return [(len(below), *whole), *below]
