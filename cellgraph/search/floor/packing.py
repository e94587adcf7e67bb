"""Plans to start from: machines dealt into rows, and cells packed from the hall's corner."""

import math
from typing import NamedTuple

import numpy as np

from cellgraph.model.floor.geometry import Box
from cellgraph.search.floor.kernels.state import ANY_TURN, CELL, MACHINE, NOBODY, NOISE, ROW, SEAT
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.kernels.chance import SEEDS
from cellgraph.search.kernels.records import Records
from cellgraph.search.problem import Floats

# So many shapes of a cell are tried for one that fits in the hall.
SHAPE_TRIES = 6
# How much the number of rows varies around that of a square cell, as a factor's logarithm.
SHAPE_SPREAD = 0.25


class Shape(NamedTuple):
    """A cell's machines in rows."""

    rows: list[list[int]]
    length: float
    breadth: float
    is_turned: bool

    @property
    def size(self) -> tuple[float, float]:
        """The cell along x and along y."""
        return (self.breadth, self.length) if self.is_turned else (self.length, self.breadth)


def packed_plan(problem: FloorProblem, rng: np.random.Generator | None) -> FloorPlan:
    """Return a random plan, or without `rng` the one in plain order. It may not fit yet."""
    machines = _machines(problem, rng)
    seats = np.zeros((problem.first_row[-1], problem.sizes.max()), SEAT)
    rows, cells = np.zeros(len(seats), ROW), np.zeros(problem.cells, CELL)
    cells["first_machine"], cells["end_machine"] = _spans(problem.first_machine)
    cells["first_row"], cells["end_row"] = _spans(problem.first_row)
    cells["along_sign"] = cells["across_sign"] = 1
    cells["anchor"] = NOBODY
    fixed = np.flatnonzero(machines["is_fixed"])
    cells["anchor"][problem.cell_of[fixed]] = fixed

    order = np.arange(problem.cells)
    if rng:
        # Large cells tend to go first, while there is room for them.
        areas = np.bincount(problem.cell_of, problem.width * problem.depth)
        order = np.argsort(-areas * rng.lognormal(size=problem.cells))
    site = _Site(problem)
    for cell in sorted(order.tolist(), key=lambda cell: cells["anchor"][cell] == NOBODY):
        frame = cells[cell]
        for _ in range(SHAPE_TRIES):
            shape = _shape(problem, cell, rng)
            if frame["anchor"] == NOBODY:
                intrusion, (x, y) = site.best_corner(*shape.size)
            else:
                anchor = machines[frame["anchor"]]
                if anchor["fixed_turn"] != ANY_TURN:
                    shape = shape._replace(is_turned=bool(anchor["fixed_turn"]))
                x, y = _corner_at(problem, shape, anchor, frame["anchor"])
                intrusion = site.intrusions(np.array([[x, y]]), *shape.size)[0]
            if intrusion < NOISE or not rng:
                break
        box = Box(x, y, x + shape.size[0], y + shape.size[1])
        site.add(box, problem.floor.aisle)
        frame["x"], frame["y"], frame["is_turned"] = x, y, shape.is_turned
        frame["left"], frame["bottom"], frame["right"], frame["top"] = box
        # The spare rows lie on both sides.
        first = (frame["first_row"] + frame["end_row"] - len(shape.rows)) // 2
        for row, members in enumerate(shape.rows, first):
            widths = problem.width[members]
            rows["count"][row] = len(members)
            seats["machine"][row, : len(members)] = members
            seats["along"][row, : len(members)] = np.cumsum(widths) - widths / 2
    seed = int(rng.integers(SEEDS)) if rng else 0
    return FloorPlan(problem, (machines, seats, rows, cells), problem.work.given.copy(), seed)


def _spans(firsts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return firsts[:-1], firsts[1:]


def _machines(problem: FloorProblem, rng: np.random.Generator | None) -> Records:
    floor, count = problem.floor, len(problem.names)
    machines = np.zeros(count + len(floor.doors), MACHINE)
    machines["cell"] = NOBODY
    machines["cell"][:count] = problem.cell_of
    machines["width"][:count], machines["depth"][:count] = problem.width, problem.depth
    for door, (x, y) in zip(machines[count:], floor.doors.values(), strict=True):
        door["x"], door["y"] = door["new_x"], door["new_y"] = x, y
    for candidates, (x, y, *rotation) in zip(problem.candidates, floor.fixed.values(), strict=True):
        free = [machine for machine in candidates if not machines["is_fixed"][machine]]
        chosen = machines[rng.choice(free) if rng else free[0]]
        chosen["is_fixed"], chosen["fixed_x"], chosen["fixed_y"] = 1, x, y
        chosen["fixed_turn"] = rotation[0] // 90 % 2 if rotation else ANY_TURN
    return machines


def _shape(problem: FloorProblem, cell: int, rng: np.random.Generator | None) -> Shape:
    """Deal a cell's machines into rows of like length, about as many as make it square."""
    members, walkway = np.array(problem.members(cell)), problem.floor.walkway
    total, most = problem.width[members].sum(), np.diff(problem.first_row)[cell]
    square = math.sqrt(total / (problem.depth[members].mean() + walkway))
    count = max(1, min(round(square * (rng.lognormal(0, SHAPE_SPREAD) if rng else 1)), most))
    if rng:
        members = rng.permutation(members)
        if rng.random() < 0.5:  # machines of like depth in one row take less room
            members = members[np.argsort(problem.depth[members], kind="stable")]
    middles = np.cumsum(problem.width[members]) - problem.width[members] / 2
    row_of = (middles * count / total).astype(int)
    rows = [members[row_of == row].tolist() for row in np.unique(row_of)]
    length = max(problem.width[row].sum() for row in rows)
    breadth = sum(problem.depth[row].max() + walkway for row in rows) - walkway
    return Shape(rows, length, breadth, bool(rng and rng.random() < 0.5))


def _corner_at(problem: FloorProblem, shape: Shape, anchor: Records, number: int) -> Floats:
    """Return the corner of a cell whose anchor is at its fixed place."""
    across = 0.0
    for row in shape.rows:
        depth = problem.depth[row].max()
        if number in row:
            along = problem.width[row[: row.index(number)]].sum() + anchor["width"] / 2
            offset = np.array([along, across + depth / 2])
        across += depth + problem.floor.walkway
    return (
        np.array([anchor["fixed_x"], anchor["fixed_y"]]) - offset[:: -1 if shape.is_turned else 1]
    )


class _Site:
    """The hall as it fills up."""

    def __init__(self, problem: FloorProblem) -> None:
        self._far = np.array(problem.walls[2:])
        self._taken = np.zeros((0, 4))  # each with the room that it needs around it
        self._corners = np.zeros((1, 2))
        for box in problem.blocked:
            self.add(box, 0.0)

    def add(self, box: Box, room: float) -> None:
        """Take a box, with this room around it."""
        right, top = box.right + room, box.top + room
        self._taken = np.vstack([self._taken, [box.left - room, box.bottom - room, right, top]])
        new = [[right, box.bottom], [box.left, top], [right, 0.0], [0.0, top]]
        corners = np.vstack([self._corners, new])
        self._corners = corners[self.intrusions(corners, 10 * NOISE, 10 * NOISE) < NOISE]

    def intrusions(self, corners: Floats, width: float, depth: float) -> Floats:
        """Return how badly a box of this size fits at each of these corners."""
        far = corners + np.array([width, depth])
        into = np.minimum(far[:, None] - self._taken[:, :2], self._taken[:, 2:] - corners[:, None])
        outside = np.maximum(far - self._far, 0) + np.maximum(-corners, 0)
        return np.maximum(into.min(axis=2), 0).sum(axis=1) + outside.sum(axis=1)

    def best_corner(self, width: float, depth: float) -> tuple[float, Floats]:
        """Return the least intrusion of a box, and the corner that keeps the plan most square."""
        corners = self._corners if len(self._corners) else np.zeros((1, 2))
        intrusions = self.intrusions(corners, width, depth).round(9)
        far = corners + np.array([width, depth])
        best = np.lexsort((far.sum(axis=1), far.max(axis=1), intrusions))[0]
        return intrusions[best], corners[best]
