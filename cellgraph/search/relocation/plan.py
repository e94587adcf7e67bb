"""One plan of the relocation search: where the machines stand, and who does what."""

import copy
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from cellgraph.model.floor.positions import PREVIOUS_POSITION, Position, position
from cellgraph.search.floor.work import MOST_ROUNDS
from cellgraph.search.paths.distances import all_detours
from cellgraph.search.problem import Floats, Ints
from cellgraph.search.relocation import Proposal
from cellgraph.search.relocation.kernels.annealing import anneal
from cellgraph.search.relocation.kernels.state import (
    LINK,
    MACHINE,
    MOST_CHANGED,
    NO_BASE,
    NO_CELL,
    State,
)
from cellgraph.search.relocation.problem import RelocationProblem

# Places are rounded to so many decimals, to drop the noise of adding up sides.
DECIMALS = 9
_NEVER = np.zeros(1, np.int64)


class Score(NamedTuple):
    """What makes a plan better, most important first. `cost` is travel and the moves' cost."""

    faults: int
    unreached: int
    cost: float


class RelocationPlan:
    """A plan. After a change to its `machines` or its work, `measure` brings `score` up to date."""

    def __init__(self, problem: RelocationProblem) -> None:
        self.problem, self.paths = problem, problem.new_paths()
        self.machines, self.run = problem.machines.copy(), problem.run.copy()
        self.fractions = problem.work.given.copy()
        self.use_paths(True)
        self._link()
        self.measure()

    def copy(self) -> Self:
        """Return a plan that can be changed without changing this one."""
        other = copy.copy(self)
        other.machines, other.run = self.machines.copy(), self.run.copy()
        other.fractions, other.links = self.fractions.copy(), self.links.copy()
        other.paths = copy.deepcopy(self.paths)
        return other

    @property
    def score(self) -> Score:
        run = self.run[0]
        cost = run["travel"] + run["move_cost"] * run["moved"]
        return Score(int(run["faults"]), int(run["unreached"]), float(cost))

    @property
    def travel(self) -> float:
        """The travel, with the doors', in the work's unit of flow."""
        return float(self.run["travel"][0])

    @property
    def moved(self) -> list[int]:
        """The machines that have moved or are new."""
        return np.flatnonzero(self.machines["is_moved"]).tolist()

    def use_paths(self, is_wanted: bool) -> None:
        """Heed what is in the way from now on, as far as the plant's size allows; or do not."""
        self.run["follows_paths"] = is_wanted and self.problem.follows_paths
        self.run["checks_reach"] = is_wanted and self.problem.has_paths

    def measure(self) -> Score:
        """Work out the score."""
        self.anneal(0.0, 0, _NEVER)
        return self.score

    def anneal(self, temperature: float, effort: float, stop: Ints) -> None:
        """Spend this effort on moves."""
        problem = self.problem
        state = State(
            machines=self.machines,
            bases=problem.bases,
            links=self.links,
            links_by_machine=self._links_by_machine,
            areas=problem.areas,
            pairs=problem.pairs,
            pins=problem.pins,
            changed=np.zeros(MOST_CHANGED, np.int64),
            saved=np.zeros(MOST_CHANGED, MACHINE),
            units=np.zeros((problem.types, problem.cells), np.int64),
            sizes=np.zeros(problem.cells, np.int64),
            run=self.run,
        )
        anneal(state, self.paths, float(temperature), int(effort), stop)

    def trade(self, rounds: int = MOST_ROUNDS, blur: Floats | None = None) -> None:
        """Let identical machines trade work. With a `blur`, they see their centres so far off."""
        work, x, y = self.problem.work, self.machines["x"], self.machines["y"]
        if not work.can_trade:
            return
        if blur is not None:
            x, y = x + blur[0], y + blur[1]
        given, detours = self.fractions.copy(), None
        if self.run["follows_paths"][0]:
            units = self.machines[: len(self.problem.names)]
            boxes = units["x"], units["y"], 2 * units["half_x"], 2 * units["half_y"]
            detours = all_detours(self.paths, np.column_stack(boxes))
        for _ in range(rounds):
            before = self.fractions.copy()
            work.trade(self.fractions, x, y, detours)
            if np.array_equal(self.fractions, before):
                break
        if not np.array_equal(self.fractions, given):
            self._link()

    def send_back(self, number: int) -> None:
        """Put a machine where it stands today, if it may go there."""
        machine = self.machines[number]
        if machine["base"] == NO_BASE or machine["is_fixed"]:
            return
        base = self.problem.bases[machine["base"]]
        if machine["is_turned"] != base["is_turned"]:
            machine["half_x"], machine["half_y"] = machine["half_y"], machine["half_x"]
        for key in ("x", "y", "is_turned", *(() if machine["keeps_cell"] else ("cell",))):
            machine[key] = base[key]

    def shorten_hauls(self) -> None:
        """Of identical machines that move, let each come from the nearest of their bases."""
        machines, bases = self.machines, self.problem.bases
        movers = np.flatnonzero(machines["is_moved"] & (machines["base"] != NO_BASE))
        for group in np.unique(machines["twin_group"][movers]):
            twins = movers[machines["twin_group"][movers] == group]
            own = machines["base"][twins]
            hauls = sum((machines[key][twins, None] - bases[key][own]) ** 2 for key in "xy")
            machines["base"][twins] = own[linear_sum_assignment(np.sqrt(hauls))[1]]

    def crossing_flow(self) -> float:
        """Return the flow between machines of different cells."""
        one, other = (self.machines["cell"][self.links[end]] for end in ("one", "other"))
        return float(self.links["flow"][(one != other) & (np.minimum(one, other) >= 0)].sum())

    def proposal(self) -> Proposal:
        """Return the plan by name. A machine has the name of the one whose base it has."""
        names, bases = self.problem.names, self.machines["base"].tolist()
        named = {n: n if bases[m] == NO_BASE else names[bases[m]] for m, n in enumerate(names)}
        cells = dict(zip(named.values(), self.machines["cell"].tolist(), strict=False))
        return Proposal(
            {name: self._position(number) for number, name in enumerate(named.values())},
            {name: cell + 1 for name, cell in cells.items() if cell != NO_CELL},
            [
                (step, named[on], share)
                for step, on, share in self.problem.work.shares(self.fractions)
            ],
        )

    def _position(self, number: int) -> Position:
        machine = self.machines[number]
        if machine["is_fixed"]:
            return position(self.problem.nodes[number])
        rotation = 90 * int(machine["is_turned"])
        if machine["base"] != NO_BASE:
            today = position(self.problem.nodes[machine["base"]], PREVIOUS_POSITION)
            if not machine["is_displaced"]:
                return today
            is_square = machine["half_x"] == machine["half_y"]
            rotation = today[2] if is_square or (today[2] - rotation) % 180 == 0 else rotation
        return round(float(machine["x"]), DECIMALS), round(float(machine["y"]), DECIMALS), rotation

    def _link(self) -> None:
        """Set the links from who does what, the heaviest first: they soonest rule a move out."""
        flows = self.problem.work.machine_flows(self.fractions)
        pairs = sparse.triu(flows + flows.T, k=1)
        order = np.argsort(-pairs.data, kind="stable")[: np.count_nonzero(pairs.data)]
        self.links = links = np.zeros(len(order), LINK)
        links["one"], links["other"] = pairs.row[order], pairs.col[order]
        links["flow"] = pairs.data[order]
        ends, count = np.column_stack([links["one"], links["other"]]).ravel(), len(self.machines)
        self._links_by_machine = np.argsort(ends, kind="stable") // 2
        bounds = np.cumsum([0, *np.bincount(ends, minlength=count)])
        self.machines["first_link"], self.machines["end_link"] = bounds[:-1], bounds[1:]
        self.machines["flow"] = np.bincount(ends, links["flow"].repeat(2), count)
