"""A layout and its floor as the arrays that the search works on."""

import math
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from cellgraph.model.floor.geometry import Box, around
from cellgraph.model.floor.hall import Floor, blocked_boxes, hall_box, most_rows
from cellgraph.model.floor.positions import footprint, shared_machines
from cellgraph.model.graph import cell_members
from cellgraph.search.floor import LoadRanges
from cellgraph.search.floor.kernels.state import AREA
from cellgraph.search.floor.work import Work

# A cell of n machines may use this times sqrt(n) rows: three times as many as a square has.
ROWS_PER_ROOT = 3
# So few blocked areas are checked one by one, with no box around them.
LEAF_SIZE = 4


class FloorProblem:
    """What stays the same throughout a search. A shared machine is a cell of its own here.

    `substitutes` lists, for a fixed machine, the machines that may take its place and its name.
    """

    def __init__(
        self,
        layout: nx.DiGraph,
        floor: Floor,
        load_ranges: LoadRanges,
        substitutes: Mapping[str, Sequence[str]],
    ) -> None:
        cells = [*cell_members(layout).values(), *([each] for each in shared_machines(layout))]
        self.floor = floor
        self.names = [machine for members in cells for machine in members]
        self.sizes = np.array([len(members) for members in cells])
        self.first_machine = np.concatenate([[0], np.cumsum(self.sizes)])
        self.cell_of = np.repeat(np.arange(len(cells)), self.sizes)
        self.width, self.depth = np.array([footprint(layout.nodes[m]) for m in self.names]).T
        self.work = Work(layout, self.names, list(floor.doors), load_ranges)
        self.blocked = np.array(_bounding_tree([box for _, box in blocked_boxes(floor)]), AREA)

        index = {str(machine): number for number, machine in enumerate(self.names)}
        # For each fixed place, its own machine first.
        self.candidates = [
            [index[name], *(index[str(other)] for other in substitutes.get(name, ()))]
            for name in floor.fixed
        ]
        rows = [
            min(most_rows(floor, size), round(ROWS_PER_ROOT * size**0.5) + 2 * len(floor.fixed))
            for size in self.sizes.tolist()
        ]
        self.first_row = np.concatenate([[0], np.cumsum(rows)])
        # The length by which moves and temperatures are scaled. A lone machine needs its aisle.
        self.mean_width = float(np.mean(self.width + floor.aisle * (self.sizes[self.cell_of] == 1)))

    def is_floating(self, axis: int) -> bool:
        """Tell whether the plan could lie anywhere along an axis, as nothing there is fixed."""
        floor = self.floor
        side = (floor.width, floor.depth)[axis]
        return side is None and not (floor.blocked or floor.clear or floor.fixed or floor.doors)

    @property
    def walls(self) -> Box:
        """The hall. A floating plan has no walls, and is moved to the origin afterwards."""
        left, bottom = (-math.inf if self.is_floating(axis) else 0.0 for axis in (0, 1))
        return hall_box(self.floor)._replace(left=left, bottom=bottom)


def _bounding_tree(boxes: list[Box]) -> list[tuple[float, ...]]:
    """Return the boxes as `AREA` nodes, halving them along their longer side at each level."""
    if len(boxes) <= LEAF_SIZE:
        return [(0, *box) for box in boxes]
    whole, half = around(boxes), len(boxes) // 2
    boxes = sorted(boxes, key=lambda box: box.bottom if whole.depth > whole.width else box.left)
    below = _bounding_tree(boxes[:half]) + _bounding_tree(boxes[half:])
    return [(len(below), *whole), *below]
