"""One floor plan during the search: where machines stand, and which does what."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from cellgraph.search.floor.kernels.annealing import KINDS, SWAP_CELLS, anneal
from cellgraph.search.floor.kernels.state import KIND, LINK, NOBODY, RUN, State
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.work import both_ways, link_records
from cellgraph.search.kernels import Records
from cellgraph.search.problem import Floats, Ints

# Figures that agree to so many digits are equal, and the next one decides.
DIGITS = 9
# A move gives up when it has pushed cells so often: twice for each cell, within these limits.
FEWEST_PUSHES, MOST_PUSHES = 8, 24
# A repair cools between these temperatures, in mean machine widths, with at least this effort for
# each machine.
REPAIR_HOT, REPAIR_COLD, REPAIR_EFFORT = 0.3, 0.01, 50_000


class Score(NamedTuple):
    """What ranks plans: the less, the better."""

    travel: float  # with that to and from the doors
    between_machines: float
    backtracking: float
    area: float


class FloorPlan:
    """The kernels' state, with the allocation that its links come from."""

    def __init__(
        self,
        problem: FloorProblem,
        arrays: tuple[Records, Records, Records, Records],
        fractions: Floats,
        seed: int,
    ) -> None:
        machines, seats, rows, cells = arrays
        self.problem, self.fractions, self._door_weight = problem, fractions, 1.0
        run, kinds = np.zeros(1, RUN), np.zeros(KINDS, KIND)
        run["random"], run["machines"], run["mean_width"] = (
            seed,
            len(problem.names),
            problem.mean_width,
        )
        run["aisle"], run["walkway"] = problem.floor.aisle, problem.floor.walkway
        run["left"], run["bottom"], run["right"], run["top"] = problem.walls
        machines["mark"] = rows["mark"] = cells["mark"] = 0
        kinds["share"] = 1 / KINDS
        self.state = State(
            machines=machines,
            links=np.zeros(0, LINK),
            seats=seats,
            rows=rows,
            cells=cells,
            blocked=problem.blocked,
            saved_seats=np.empty_like(seats),
            saved_rows=np.empty_like(rows),
            saved_cells=np.empty_like(cells),
            touched_rows=np.empty(len(rows), np.int64),
            touched_cells=np.empty(len(cells), np.int64),
            moved=np.empty(len(machines), np.int64),
            pushed=np.empty(min(FEWEST_PUSHES + 2 * len(cells), MOST_PUSHES), np.int64),
            kinds=kinds,
            run=run,
        )
        self.allocate(fractions)

    def copy(self, seed: int = 0) -> Self:
        """Return a plan like this one, with random choices of its own."""
        state = self.state
        arrays = state.machines.copy(), state.seats.copy(), state.rows.copy(), state.cells.copy()
        return type(self)(self.problem, arrays, self.fractions.copy(), seed)

    @property
    def fits(self) -> bool:
        """Whether the plan keeps to the floor."""
        return not self.state.run["violation"][0]

    @property
    def travel(self) -> float:
        """The travel as the kernels have counted it, with the doors', in the work's unit."""
        return float(self.state.run["travel"][0])

    @property
    def effort(self) -> int:
        """The effort that has gone into this plan since it was made or copied."""
        return int(self.state.run["effort"][0])

    @property
    def origin(self) -> tuple[float, float]:
        """Where the hall's corner is. For a floating plan, that is its own corner."""
        cells, is_floating = self.state.cells, self.problem.is_floating
        left = cells["left"].min() if is_floating(0) else 0.0
        return left, cells["bottom"].min() if is_floating(1) else 0.0

    def anneal(
        self, hot: float, cold: float, effort: float, stop: Ints, rigid: bool = False
    ) -> None:
        """Run the annealing kernel. If cells are `rigid`, they only move and turn."""
        anneal(self.state, float(hot), float(cold), float(effort), SWAP_CELLS if rigid else 0, stop)

    def refresh(self) -> None:
        """Bring positions, outlines and totals up to date with the seats, frames and links."""
        self.anneal(1, 1, 0, np.zeros(1, np.int64))
        self.state.run["travel"] = self._link_travel().sum() / 2

    def repair(self, effort: float, stop: Ints) -> None:
        """Try to make the plan keep to the floor, if it does not."""
        if not self.fits:
            mean_width, least = self.problem.mean_width, REPAIR_EFFORT * len(self.problem.names)
            self.anneal(REPAIR_HOT * mean_width, REPAIR_COLD * mean_width, max(effort, least), stop)

    def trade(self, rng: np.random.Generator, blur: float) -> None:
        """Let identical machines trade work, as if each stood about `blur` metres off its place."""
        work, machines = self.problem.work, self.state.machines
        if work.can_trade:
            x, y = rng.normal([machines["x"], machines["y"]], blur)
            self.state.run["effort"] += work.trade(self.fractions, x, y)
            self.allocate(self.fractions)

    def weigh_doors(self, weight: float) -> None:
        """Let a metre to or from a door count so much. `travel` is true only at 1."""
        if self.problem.floor.doors and weight != self._door_weight:
            self._door_weight = weight
            self.allocate(self.fractions)

    def allocate(self, fractions: Floats) -> None:
        """Divide the work like this, and update the links and the totals."""
        machines, flows = self.state.machines, self.problem.work.machine_flows(fractions)
        links, pairs, count = both_ways(flows), flows.tocoo(), len(machines)
        first_door = len(self.problem.names)
        links.data[links.indices >= first_door] *= self._door_weight
        links.data[links.indptr[first_door] :] *= self._door_weight
        machines["first_link"], machines["end_link"] = links.indptr[:-1], links.indptr[1:]
        cell_of = machines["cell"]
        inner = (cell_of[pairs.row] == cell_of[pairs.col]) & (cell_of[pairs.row] != NOBODY)
        self._inner = source, target, flow = pairs.row[inner], pairs.col[inner], pairs.data[inner]
        machines["outflow"] = np.bincount(source, flow, count) - np.bincount(target, flow, count)
        self.fractions, self.state = fractions, self.state._replace(links=link_records(links))
        self.link_source = np.repeat(np.arange(count), np.diff(links.indptr))
        self.refresh()

    def score(self) -> Score:
        """Return the figures that rank the plan."""
        machines, cells = self.state.machines, self.state.cells
        along = np.where(cells["is_turned"][machines["cell"]], machines["y"], machines["x"])
        source, target, flow = self._inner
        backtracking = flow @ np.maximum(along[source] - along[target], 0)
        width = cells["right"].max() - cells["left"].min()
        area = width * (cells["top"].max() - cells["bottom"].min())
        area += (cells["right"] - cells["left"]) @ (cells["top"] - cells["bottom"])
        travel, from_door = self._link_travel(), self.link_source >= len(self.problem.names)
        figures = travel.sum() / 2, travel.sum() / 2 - travel[from_door].sum(), backtracking, area
        return Score(*(float(f"{round(figure, DIGITS):.{DIGITS}g}") for figure in figures))

    def _link_travel(self) -> Floats:
        x, y, links = self.state.machines["x"], self.state.machines["y"], self.state.links
        one, other = self.link_source, links["other"]
        return links["flow"] * (abs(x[one] - x[other]) + abs(y[one] - y[other]))

    def positions(self) -> Iterator[tuple[str, float, float, int]]:
        """Yield `(machine, x, y, rotation)`. Rows face each other in pairs."""
        problem, (machines, _, _, rows, cells, *_) = self.problem, self.state
        left, bottom = self.origin
        rank = np.cumsum(rows["count"] > 0) - (rows["count"] > 0)
        for name, machine in zip(problem.names, machines, strict=False):
            cell = cells[machine["cell"]]
            is_first_of_pair = (rank[machine["row"]] - rank[cell["first_row"]]) % 2 == 0
            faces_up = is_first_of_pair == (cell["across_sign"] > 0)
            # At rotation 0 the front looks down y, and rotations are anticlockwise.
            facing = (270, 90) if cell["is_turned"] else (0, 180)
            x, y = float(machine["x"] - left), float(machine["y"] - bottom)
            yield name, round(x, DIGITS), round(y, DIGITS), facing[bool(faces_up)]
