"""Plans to start from: machines dealt into rows, and cells packed from the hall's corner."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.model.floor.geometry import Box, Point
from cellgraph.search.floor.kernels.room import best_corner
from cellgraph.search.floor.kernels.state import ANY_TURN, AREA, CELL, MACHINE, NOBODY, ROW, SEAT
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.problem import Floats

# So many shapes of a cell are tried for one that fits in the hall.
SHAPE_TRIES = 6
# How much the number of rows varies around that of a square cell: the sigma of a log-normal factor.
SHAPE_SPREAD = 0.25
# Random starts that are tried after the plain order, and the seconds that they get at least.
FIRST_TRIES, FIRST_SECONDS = 3, 1.0
# Once the time is up, a cell tries only so many corners: the newest.
LATE_CORNERS = 100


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


def first_plan(problem: FloorProblem, deadline: float = math.inf) -> FloorPlan:
    """Return the plan in plain order if that fits, or else a repaired one, which may not fit."""
    deadline, rng = max(deadline, time.monotonic() + FIRST_SECONDS), np.random.default_rng(0)
    plan = packed_plan(problem, None, lambda: time.monotonic() > deadline)
    for _ in range(FIRST_TRIES):
        if not plan.fits and time.monotonic() < deadline:
            plan = packed_plan(problem, rng, lambda: time.monotonic() > deadline)
            plan.repair(0, np.zeros(1, np.int64))
    return plan


def packed_plan(
    problem: FloorProblem,
    rng: np.random.Generator | None,
    is_late: Callable[[], bool] = lambda: False,
) -> FloorPlan:
    """Return a random plan, or without `rng` the one in plain order. It may not fit yet."""
    machines = _machines(problem, rng)
    seats = np.zeros((problem.first_row[-1], problem.sizes.max()), SEAT)
    rows, cells = np.zeros(len(seats), ROW), np.zeros(len(problem.sizes), CELL)
    for name, firsts in (("machine", problem.first_machine), ("row", problem.first_row)):
        cells[f"first_{name}"], cells[f"end_{name}"] = firsts[:-1], firsts[1:]
    cells["along_sign"] = cells["across_sign"] = 1
    cells["anchor"] = NOBODY
    fixed = np.flatnonzero(machines["is_fixed"])
    cells["anchor"][problem.cell_of[fixed]] = fixed

    order = np.arange(len(cells))
    if rng:
        # Large cells tend to go first, while there is room for them.
        areas = np.bincount(problem.cell_of, problem.width * problem.depth)
        order = np.argsort(-areas * rng.lognormal(size=len(cells)))
    taken = np.concatenate([_outside(problem.hall), problem.blocked])
    edges = (problem.blocked[edge] for edge in Box._fields)
    origin, aisle = problem.hall[:2], problem.floor.aisle
    corners = np.vstack([origin, _corners_beside(origin, *edges)])
    for cell in sorted(order.tolist(), key=lambda cell: cells["anchor"][cell] == NOBODY):
        frame = cells[cell]
        for _ in range(SHAPE_TRIES):
            shape, tried = _shape(problem, cell, rng), corners[-LATE_CORNERS if is_late() else 0 :]
            if frame["anchor"] != NOBODY:
                anchor = machines[frame["anchor"]]
                if anchor["fixed_turn"] != ANY_TURN:
                    shape = shape._replace(is_turned=bool(anchor["fixed_turn"]))
                tried = np.array([_corner_at(problem, shape, anchor, frame["anchor"])])
            overlap, best = best_corner(taken, tried, np.array([(0, 0, 0, *shape.size)], AREA))
            if not overlap or not rng:
                break
        x, y = tried[best]
        box = Box(x, y, x + shape.size[0], y + shape.size[1])
        padded = x - aisle, y - aisle, box.right + aisle, box.top + aisle
        taken = np.concatenate([taken, np.array([(0, *padded)], AREA)])
        corners = np.vstack([corners, _corners_beside(origin, x, y, *padded[2:])])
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
    members, walkway = np.flatnonzero(problem.cell_of == cell), problem.floor.walkway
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


def _outside(hall: Box) -> Records:
    """Return what lies beyond the hall's four walls, as areas."""
    areas = np.array([(0, -math.inf, -math.inf, math.inf, math.inf)] * 4, AREA)
    areas["right"][0], areas["top"][1], areas["left"][2], areas["bottom"][3] = hall
    return areas


def _corners_beside(origin: Point, *edges: Floats | float) -> Floats:
    """Return the places to try for a cell's corner: against these boxes, and along the walls."""
    left, bottom, right, top = edges
    x = np.hstack([right, left, right, 0 * top + origin[0]])
    y = np.hstack([bottom, top, 0 * top + origin[1], top])
    return np.column_stack([x, y])
