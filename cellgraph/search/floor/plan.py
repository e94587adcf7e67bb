"""One floor plan during the search: where machines stand, and which does what."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse.csgraph import connected_components

from cellgraph.compiled.kernels import Records
from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import Floor, path_width
from cellgraph.search.floor.kernels.annealing import KINDS, SWAP_CELLS, anneal
from cellgraph.search.floor.kernels.detours import UNREACHED
from cellgraph.search.floor.kernels.state import KIND, LINK, NOBODY, RUN, TRIP, State
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.work import both_ways, link_records
from cellgraph.search.paths.distances import NO_PATH, all_detours, count_unreached
from cellgraph.search.paths.graph import Paths, paths_on
from cellgraph.search.problem import Floats, Ints

# Figures that agree to so many digits are equal, and the next one decides.
DIGITS = 9
# A move gives up when it has pushed cells so often: twice for each cell, within these limits.
FEWEST_PUSHES, MOST_PUSHES = 8, 24
# A repair cools between these temperatures, in mean machine widths, with at least this effort for
# each machine.
REPAIR_HOT, REPAIR_COLD, REPAIR_EFFORT = 0.3, 0.01, 50_000
# Opening ways cools from the cost of a machine out of reach to this, in travel. It has this effort
# for each machine, so many times.
OPENING_COLD, OPENING_EFFORT, OPENING_TRIES = 1.0, 200_000, 3

_NO_PATHS = paths_on(Floor(), 0)


class Score(NamedTuple):
    """What ranks plans: the less, the better."""

    pathless_trips: int
    unreached: int  # machines and doors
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
            trips=np.zeros(0, TRIP),
            seats=seats,
            rows=rows,
            cells=cells,
            blocked=problem.blocked,
            columns=problem.columns,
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
        plan = type(self)(self.problem, arrays, self.fractions.copy(), seed)
        if self.follows_paths:
            plan.follow_paths()
        return plan

    @property
    def fits(self) -> bool:
        """Whether the plan keeps to the floor."""
        return not self.state.run["violation"][0]

    @property
    def travel(self) -> float:
        """The travel as the kernels have counted it, with the doors', in the work's unit."""
        return float(self.state.run["travel"][0] + self.state.run["detours"][0])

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

    @property
    def follows_paths(self) -> bool:
        """Whether travel goes round things. In a new plan it is rectilinear."""
        return bool(self.state.run["follows_paths"][0])

    def follow_paths(self) -> None:
        """Let travel go round things from now on, if the problem is not too large for that."""
        if self.problem.follows_paths and not self.follows_paths:
            self.state.run["follows_paths"] = 1
            self.refresh()

    def anneal(
        self, hot: float, cold: float, effort: float, stop: Ints, rigid: bool = False
    ) -> None:
        """Run the annealing kernel. If cells are `rigid`, they only move and turn."""
        paths = self._paths() if self.follows_paths else _NO_PATHS
        first_kind = SWAP_CELLS if rigid else 0
        anneal(self.state, paths, float(hot), float(cold), float(effort), first_kind, stop)

    def _paths(self) -> Paths:
        problem, outlines = self.problem, self.state.cells[list(Box._fields)].tolist()
        return problem.solids.paths_near(problem.floor, len(problem.names), outlines)

    def _boxes(self) -> Floats:
        """Return each machine's centre, and its size along x and y."""
        machines = self.state.machines[: len(self.problem.names)]
        sizes = np.array([machines["width"], machines["depth"]])
        sizes = np.where(self.state.cells["is_turned"][machines["cell"]], sizes[::-1], sizes)
        return np.column_stack([machines["x"], machines["y"], *sizes])

    def is_connected(self) -> bool:
        """Tell whether paths join all machines and doors, if only from neighbour to neighbour."""
        score = self.score()
        if score.pathless_trips or not (score.unreached and self.follows_paths):
            return not score.unreached
        return connected_components(all_detours(self._paths(), self._boxes()) < NO_PATH)[0] == 1

    def refresh(self) -> None:
        """Bring positions, outlines and totals up to date with the seats, frames and links."""
        self.anneal(1, 1, 0, np.zeros(1, np.int64))
        self.state.run["travel"] = self._link_travel().sum() / 2

    def repair(self, effort: float, stop: Ints) -> None:
        """Try to make the plan keep to the floor, if it does not."""
        if not self.fits:
            mean_width, least = self.problem.mean_width, REPAIR_EFFORT * len(self.problem.names)
            self.anneal(REPAIR_HOT * mean_width, REPAIR_COLD * mean_width, max(effort, least), stop)

    def open_ways(self) -> None:
        """Follow paths, and try to bring into reach what is not, with a small fixed effort."""
        self.follow_paths()
        run, effort = self.state.run, OPENING_EFFORT * len(self.problem.names)
        for _ in range(OPENING_TRIES):
            if self.fits and run["unreached"][0]:
                self.anneal(UNREACHED, OPENING_COLD, effort, np.zeros(1, np.int64))

    def trade(self, rng: np.random.Generator, blur: float) -> None:
        """Let identical machines trade work, as if each stood about `blur` metres off its place."""
        work, machines = self.problem.work, self.state.machines
        if work.can_trade:
            x, y = rng.normal([machines["x"], machines["y"]], blur)
            detours = None
            if self.follows_paths:
                detours = all_detours(paths := self._paths(), self._boxes())
                self.state.run["effort"] += paths.hall["effort"]
            self.state.run["effort"] += work.trade(self.fractions, x, y, detours)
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
        self.link_source = np.repeat(np.arange(count), np.diff(links.indptr))
        once = np.flatnonzero((self.link_source < links.indices) & self.problem.follows_paths)
        once, trips = once[np.argsort(-links.data[once], kind="stable")], np.zeros(len(once), TRIP)
        trips["one"], trips["other"] = self.link_source[once], links.indices[once]
        trips["flow"], self.fractions = links.data[once], fractions
        self.state = self.state._replace(links=link_records(links), trips=trips)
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
        trips, unreached = self.state.trips, int(self.state.run["unreached"][0])
        detours, to_door = (
            trips["flow"] * trips["detour"],
            trips["other"] >= len(self.problem.names),
        )
        total = travel.sum() / 2 + detours.sum()
        figures = (
            total,
            total - travel[from_door].sum() - detours[to_door].sum(),
            backtracking,
            area,
        )
        if path_width(self.problem.floor) and not self.problem.follows_paths:
            unreached = count_unreached(self._paths(), self._boxes())
        rounded = (float(f"{round(figure, DIGITS):.{DIGITS}g}") for figure in figures)
        return Score(int((trips["detour"] > NO_PATH / 2).sum()), unreached, *rounded)

    def _link_travel(self) -> Floats:
        x, y, links = self.state.machines["x"], self.state.machines["y"], self.state.links
        one, other = self.link_source, links["other"]
        return links["flow"] * (abs(x[one] - x[other]) + abs(y[one] - y[other]))

    def positions(self) -> Iterator[tuple[str, float, float, int]]:
        """Yield `(machine, x, y, rotation)`. Rows face each other in pairs."""
        problem, state = self.problem, self.state
        machines, rows, cells = state.machines, state.rows, state.cells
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
