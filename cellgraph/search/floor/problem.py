"""A layout and its floor as the arrays that the search works on."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Self

import networkx as nx
import numpy as np

from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import Floor, hall_box, most_rows, path_width
from cellgraph.model.floor.positions import footprint, shared_machines
from cellgraph.model.graph import cell_members
from cellgraph.model.tolerance import exceeds
from cellgraph.search.floor import LoadRanges, follows_paths
from cellgraph.search.floor.obstacles import Solids, area_trees
from cellgraph.search.floor.work import Work

# A cell of n machines may use this times sqrt(n) rows: three times as many as a square has.
ROWS_PER_ROOT = 3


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
        self.names = [machine for members in cells for machine in members]
        self.sizes = np.array([len(members) for members in cells])
        self.first_machine = np.concatenate([[0], np.cumsum(self.sizes)])
        self.cell_of = np.repeat(np.arange(len(cells)), self.sizes)
        self.width, self.depth = np.array([footprint(layout.nodes[m]) for m in self.names]).T
        # A hall in which no trip could pass any machine holds a line, which hands its parts on.
        breadth, slimmest = min(hall_box(floor)[2:]), min(self.width.min(), self.depth.min())
        if floor.path_width is None and exceeds(slimmest + path_width(floor), breadth):
            floor = replace(floor, path_width=0)
        self.floor = floor
        self.work = Work(layout, self.names, list(floor.doors), load_ranges)
        self.blocked, self.columns = area_trees(floor, clear_doors=False, margin=0.0)
        self.solids, self.follows_paths = Solids(floor), follows_paths(floor, len(self.names))
        self.margin = 0.0  # left free along the walls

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

    def with_room_for_trips(self) -> Self:
        """Return the problem with free doorways, and with walkways and aisles that a trip fits.

        A search that does not follow paths also leaves a way along the walls and round all that is
        solid, so that it cannot shut anything in.
        """
        roomy, floor, room = copy.copy(self), self.floor, path_width(self.floor)
        aisle, walkway = max(floor.aisle, room), max(floor.walkway, room)
        roomy.floor = replace(floor, aisle=aisle, walkway=walkway, path_width=room)
        roomy.margin = 0.0 if self.follows_paths else room
        roomy.blocked, roomy.columns = area_trees(floor, clear_doors=True, margin=roomy.margin)
        return roomy

    def is_floating(self, axis: int) -> bool:
        """Tell whether the plan could lie anywhere along an axis, as nothing there is fixed."""
        floor = self.floor
        side = (floor.width, floor.depth)[axis]
        return side is None and not (floor.blocked or floor.clear or floor.fixed or floor.doors)

    @property
    def walls(self) -> Box:
        """The hall. A floating plan has no walls, and is moved to the origin afterwards."""
        left, bottom = (-math.inf if self.is_floating(a) else self.hall[a] for a in (0, 1))
        return self.hall._replace(left=left, bottom=bottom)

    @property
    def hall(self) -> Box:
        """The hall, less the margin along its walls."""
        _, _, right, top = hall_box(self.floor)
        left, bottom = (self.margin * math.isfinite(side) for side in (right, top))
        return Box(left, bottom, right - self.margin, top - self.margin)
