"""The best gaps for a plan whose order is settled, by linear programming.

Machines keep their order in their rows, and each two cells the side on which they lie of each
other. Travel then falls into a part along x and one along y, and each is a linear program.
"""

import math
import time

import numpy as np

from cellgraph.compiled.kernels import Records
from cellgraph.search.exact.highs import solve_continuous
from cellgraph.search.exact.model import Model
from cellgraph.search.floor.kernels.state import NOBODY, State
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.problem import Floats, Ints

# The cost of a metre of outline, of a gap in a row, and of a cell's distance from the origin, where
# a metre of travel on an average link costs 1. They only decide ties, and are just above the
# solver's tolerance.
OUTLINE, GAP, ORIGIN = 4e-5, 4e-6, 1e-6
# A metre to a door counts a little less, so that on a tie machines stay close to each other.
DOOR = 1 - 1e-3

_CENTRE, _LOW, _HIGH = ("x", "y"), ("left", "bottom"), ("right", "top")


def best_spaced(plan: FloorPlan, deadline: float = math.inf) -> FloorPlan:
    """Return the plan with its best gaps, or as it is if they are not found by the deadline."""
    spaced = plan.copy()
    for axis in (0, 1):
        if time.monotonic() >= deadline:
            break
        program = _Program(plan, axis)
        values = solve_continuous(program.model, deadline)
        if values is not None:
            _move(spaced.state, axis, values[program.shift])
    spaced.refresh()
    return spaced if spaced.fits and spaced.score() <= plan.score() else plan


class _Program:
    """How far each machine should shift along one axis. Across its rows, a cell shifts as one."""

    def __init__(self, plan: FloorPlan, axis: int) -> None:
        self.state, self.axis, self.model = plan.state, axis, Model()
        machines, cells, run = plan.state.machines, plan.state.cells, plan.state.run[0]
        self.place = machines[_CENTRE[axis]]
        cell_of, count = machines["cell"], run["machines"]
        self.is_along = (cells["is_turned"][cell_of] == axis) | (cell_of == NOBODY)
        own, first = np.arange(len(machines)), cells["first_machine"][cell_of]
        moves_as = np.where(self.is_along, own, first)
        self.shift = self.model.variables((len(machines),), math.inf, -math.inf)[moves_as]
        pinned = self.shift[(machines["is_fixed"] > 0) | (cell_of == NOBODY)]
        self.model.lower[pinned] = self.model.upper[pinned] = 0

        # A floating plan is given a wall where it now begins.
        wall = run[_LOW[axis]] if math.isfinite(run[_LOW[axis]]) else cells[_LOW[axis]].min()
        self.low, self.high = self.model.variables((2, len(cells)), run[_HIGH[axis]], wall)
        start, end = self.model.variables((2, 1), math.inf, -math.inf)
        for low, high in ((self.low, self.high), (start, end)):
            self.model.cost[low], self.model.cost[high] = -OUTLINE, OUTLINE
        self.model.cost[self.low] += ORIGIN
        self._apart(start.repeat(len(cells)), self.low, 0.0)
        self._apart(self.high, end.repeat(len(cells)), 0.0)

        half = (np.where(self.is_along, machines["width"], machines["depth"]) / 2)[:count]
        shift, place = self.shift[:count], self.place[:count]
        self._apart(self.low[cell_of[:count]], shift, half - place)
        self._apart(shift, self.high[cell_of[:count]], half + place)
        self._keep_rows(half)
        self._keep_sides()
        self._count_travel(plan.link_source)

    def _apart(self, lower: Ints, higher: Ints, least: Floats | float) -> None:
        self.model.require(lower.shape, (1, higher), (-1, lower), lower=least)

    def _keep_rows(self, half: Floats) -> None:
        row_of = self.state.machines["row"][: len(half)]
        order = np.lexsort((self.place[: len(half)], row_of))
        one, other = order[:-1], order[1:]
        beside = (row_of[one] == row_of[other]) & self.is_along[one]
        one, other = one[beside], other[beside]
        gap = self.place[other] - self.place[one] - half[one] - half[other]
        self._apart(self.shift[one], self.shift[other], -gap)
        self.model.cost[self.shift[one]] -= GAP
        self.model.cost[self.shift[other]] += GAP

    def _keep_sides(self) -> None:
        cells, nodes = self.state.cells, self.state.blocked
        blocked = nodes[nodes["descendants"] == 0]
        one, other = self._lie_before(cells, cells)
        self._apart(self.high[one], self.low[other], self.state.run[0]["aisle"])
        cell, area = self._lie_before(cells, blocked)
        np.minimum.at(self.model.upper, self.high[cell], blocked[_LOW[self.axis]][area])
        area, cell = self._lie_before(blocked, cells)
        np.maximum.at(self.model.lower, self.low[cell], blocked[_HIGH[self.axis]][area])

    def _lie_before(self, firsts: Records, seconds: Records) -> tuple[Ints, ...]:
        """Return the pairs of boxes whose widest gap is that from first to second on this axis."""
        gaps = [seconds[_LOW[axis]] - firsts[_HIGH[axis]][:, None] for axis in (0, 1)]
        backwards = [firsts[_LOW[axis]][:, None] - seconds[_HIGH[axis]] for axis in (0, 1)]
        widest = np.argmax([gaps[0], backwards[0], gaps[1], backwards[1]], axis=0)
        lies_before = widest == 2 * self.axis
        if firsts is seconds:
            np.fill_diagonal(lies_before, False)
        return np.nonzero(lies_before)

    def _count_travel(self, one: Ints) -> None:
        machines, links = self.state.machines, self.state.links
        counts = self.shift[one] < self.shift[links["other"]]
        one, other = one[counts], links["other"][counts]
        weight = np.where(machines["cell"][other] == NOBODY, DOOR, 1.0)
        ahead, behind = self.model.variables((2, len(one)), math.inf)
        self.model.cost[ahead] = self.model.cost[behind] = links["flow"][counts] * weight
        now = self.place[other] - self.place[one]
        terms = (1, ahead), (-1, behind), (1, self.shift[one]), (-1, self.shift[other])
        self.model.require(one.shape, *terms, lower=now, upper=now)


def _move(state: State, axis: int, shifts: Floats) -> None:
    for cell in state.cells:
        if cell["is_turned"] == axis:
            seats = state.seats[cell["first_row"] : cell["end_row"]]
            seats["along"] += cell["along_sign"] * shifts[seats["machine"]]
        else:
            for field in (_CENTRE[axis], _LOW[axis], _HIGH[axis]):
                cell[field] += shifts[cell["first_machine"]]
