"""The plans that the search keeps, and what to try on them next.

A *lineage* is a plan that trials keep improving. The population starts with several and narrows to
the best, so that a fresh plan is improved for a while before it must beat an old one.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from cellgraph.model.rules.inventory import Ints
from cellgraph.model.rules.max_moves import MaxMoves
from cellgraph.search.annealer.kernels.state import NOISE
from cellgraph.search.annealer.regions import Cell, Region, divide, join, pick_cells, units_of
from cellgraph.search.annealer.strategies import (
    FIRST_SETTINGS,
    FRESH_ORIGINS,
    AdaptiveWeights,
    Strategy,
    TrialSettings,
)
from cellgraph.search.annealer.tie_breaking import tie_rank
from cellgraph.search.annealer.trials import Trial, run_trial
from cellgraph.search.problem import Plan, Problem, keeps_rules, misallocated_types

MOST_LINEAGES = 8
# A plant gets no more lineages than can each have this much effort for each row.
LINEAGE_EFFORT = 30_000
# The share of the search after which one lineage is left.
NARROWED = 0.85
# A lineage other than the best is dropped after so many trials without a real gain.
PATIENCE = 25
# The probability that a trial starts a new lineage: in the first `OPENING` share of the search, and
# later while the population is not full.
OPENING, P_RESTART_EARLY, P_RESTART_IF_ROOM = 0.15, 0.8, 0.3
# No trial takes more than these shares of the whole budget and of the effort so far. The second
# makes trials grow, so that a good plan exists whenever the search is stopped.
SHARE_OF_BUDGET, SHARE_OF_SPENT = 0.08, 0.33
# The least effort for a trial, and the effort of setting one up: a fixed part, and a part per row.
MIN_EFFORT, SETUP_EFFORT, SETUP_EFFORT_PER_ROW = 1e5, 5e4, 5
# The most effort for each of the first trials, so that they take under a second on any plant.
MAX_FIRST_EFFORT = 1.5e7
# Gains are shares of the cost. A trial's reward is the square root of its gain, up to `LARGE_GAIN`,
# so that one jump does not outweigh all others. Less than `REAL_GAIN` counts as a failure.
LARGE_GAIN, REAL_GAIN = 0.02, 1e-4
# A lineage is drawn by its rank, as a uniform number to this power: the better ones more often.
ELITISM = 1.5


class Candidate(NamedTuple):
    """A feasible plan, with the figures that rank it."""

    cost: float
    bought: int
    moved: int
    pieces: int  # of rows: the more, the more are split
    cells: list[Cell]


class Task(NamedTuple):
    """A trial, and the plans that it starts from. Any thread may run it."""

    trial: Trial
    lineage: int | None  # the one that it may improve, or `None` to start a new one
    parent: Candidate
    mate: Candidate | None  # the second parent of a crossover


class TaskResult(NamedTuple):
    """New cells, by their index in the parent, and how much less they cost."""

    cells: dict[int, Cell]  # empty if the trial failed
    gain: float
    effort: float
    moves: int


def run_task(problem: Problem, task: Task, stop: Ints) -> TaskResult:
    """Run the task's trial, on the whole plant or on a region of it."""
    trial, cells = task.trial, task.parent.cells
    if not trial.settings.region:
        mate = task.mate and join(task.mate.cells, len(problem.choices.row))
        found = run_trial(problem, trial, join(cells, len(problem.choices.row)), stop, mate)
        new = dict(enumerate(divide(found.plan))) if found.plan else {}
        return TaskResult(new, task.parent.cost - found.cost, found.effort, found.moves)

    picked = pick_cells(problem, cells, trial.settings.region, trial.rng)
    if not any(len(cells[index].choices) and cells[index].units.any() for index in picked):
        return TaskResult({}, 0.0, 0, 0)
    region = Region(problem, cells, picked)
    found = run_trial(region.problem, trial, region.plan, stop)
    if found.plan is None:
        return TaskResult({}, 0.0, found.effort, found.moves)
    new = dict(zip(picked, region.cells(found.plan), strict=True))
    gain = region.cost(region.plan) - region.cost(found.plan)
    return TaskResult(new, gain, found.effort, found.moves)


class Population:
    """Hands out tasks and takes in their results. The same calls give the same plans."""

    def __init__(self, problem: Problem, start: Plan, strategy: Strategy, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)
        self._strategy = strategy
        self._weights = AdaptiveWeights(strategy.values, self._rng)
        self._noise = NOISE * problem.flow.sum()
        self._start = self.best = self._candidate(problem.cost(start), divide(start))
        # A fresh plan moves most machines. Where few may move, new lineages begin at `start`.
        few_may_move = 2 * problem.rule(MaxMoves).allowed(problem) < problem.current.sum()
        self._restart_origins = ("parent",) if few_may_move else FRESH_ORIGINS
        self._lineages = {0: self.best}
        self._failures: Counter[int] = Counter()
        self._first_settings = list(FIRST_SETTINGS)
        self._last_lineage = 0
        self.spent = 0.0  # the effort of the results taken in
        self.moves = 0
        self.has_searched = False  # whether any trial has ended in a feasible plan

    def next_task(self, done: float, budget: float, most_effort: float) -> Task:
        """Return a task, given the share of the search that is `done` and its whole `budget`."""
        has_room = self._narrow(done, budget)
        if self._first_settings:
            lineage = None
            settings = self._first_settings.pop(0)._replace(origin=self._restart_origins[0])
            most_effort = min(most_effort, MAX_FIRST_EFFORT)
        else:
            lineage = self._draw_lineage(done, has_room)
            longest = min(most_effort, SHARE_OF_BUDGET * budget, SHARE_OF_SPENT * self.spent)
            settings = self._draw_settings(lineage, longest)
        parent, mate = self.best, None
        if lineage is not None:
            parent = self._lineages[lineage]
        elif settings.origin == "parent":
            parent = self._start
        if settings.origin == "crossover":
            others = [other for other in self._lineages if other != lineage]
            mate = self._lineages[self._rng.choice(others)]
        effort = max(min(settings.length * self._rows_in(settings.region), most_effort), MIN_EFFORT)
        trial = Trial(self._strategy.stages, settings, effort, self._rng.spawn(1)[0])
        return Task(trial, lineage, parent, mate)

    def _draw_lineage(self, done: float, has_room: bool) -> int | None:
        """Return the lineage to work on, better ones more often, or `None` to start a new one."""
        restart_rate = P_RESTART_IF_ROOM if has_room else self._strategy.restart_rate
        if self._rng.random() < (P_RESTART_EARLY if done < OPENING else restart_rate):
            return None
        return list(self._lineages)[int(len(self._lineages) * self._rng.random() ** ELITISM)]

    def _draw_settings(self, lineage: int | None, longest: float) -> TrialSettings:
        draw, region = self._weights.draw, 0
        if lineage is None:
            origin = draw("origin", lambda origin: origin in self._restart_origins)
        else:
            origin = draw("origin", lambda origin: origin != "crossover" or len(self._lineages) > 1)
            if origin != "crossover":
                region = draw("region", lambda cells: cells < self._problem.cells)
        rows = self._rows_in(region)
        length = draw("length", lambda length: MIN_EFFORT <= length * rows <= longest)
        return TrialSettings(origin, region, length, *map(draw, TrialSettings._fields[3:]))

    def _rows_in(self, region: int) -> float:
        return len(self._problem.usage) * (region / self._problem.cells if region else 1)

    def take(self, task: Task, result: TaskResult) -> None:
        """Keep what a task found, if it is any good, and learn from it."""
        incumbent = (
            self.best if task.lineage is None else self._lineages.get(task.lineage, self.best)
        )
        found = self._spliced(task.parent, incumbent, result)
        gain = 0.0
        self.has_searched |= found is not None
        if found and task.lineage not in self._lineages:
            if all(abs(found.cost - other.cost) > self._noise for other in self._lineages.values()):
                self._last_lineage += 1
                self._lineages[self._last_lineage] = found
        elif found and task.lineage is not None and not self._beats(incumbent, found):
            self._lineages[task.lineage] = found
        if found and incumbent.cost - found.cost > self._noise:
            gain = (incumbent.cost - found.cost) / incumbent.cost
        if found and self._is_new_best(found):
            self.best = found

        if task.lineage is not None:
            failures = self._failures[task.lineage]
            self._failures[task.lineage] = 0 if gain > REAL_GAIN else failures + 1
        effort = result.effort + SETUP_EFFORT + SETUP_EFFORT_PER_ROW * len(self._problem.usage)
        self._weights.learn(task.trial.settings, min(gain, LARGE_GAIN) ** 0.5, effort)
        self.spent += effort
        self.moves += result.moves

    def _narrow(self, done: float, budget: float) -> bool:
        """Rank the lineages and drop the worst and the stale. Return whether a place is free."""
        affordable = budget / (LINEAGE_EFFORT * len(self._problem.usage))
        places = max(1, min(round(MOST_LINEAGES ** (1 - done / NARROWED)), int(affordable)))
        ranked = sorted(self._lineages, key=lambda lineage: self._lineages[lineage].cost)
        first, *others = ranked[:places]
        kept = [first, *(lineage for lineage in others if self._failures[lineage] <= PATIENCE)]
        self._lineages = {lineage: self._lineages[lineage] for lineage in kept}
        return len(kept) < places

    def _spliced(
        self, parent: Candidate, latest: Candidate, result: TaskResult
    ) -> Candidate | None:
        """Put the new cells into the latest plan if it still has the old ones, else the parent."""
        if not result.cells:
            return None
        if all(latest.cells[index] is parent.cells[index] for index in result.cells):
            parent = latest
        cells = [result.cells.get(index, cell) for index, cell in enumerate(parent.cells)]
        found = self._candidate(parent.cost - result.gain, cells)
        return found if self._within_limits(found) else None

    def _within_limits(self, found: Candidate) -> bool:
        """Two regions that were solved at once may both have used what was left of a limit."""
        problem = self._problem
        if not keeps_rules(problem, units_of(found.cells)):
            return False
        # A purchase, or work that changes its type, also moves the range of loads in other cells.
        ranges_move = problem.most_purchases or problem.has_alternatives
        if ranges_move and problem.load_rules:
            return not misallocated_types(problem, self._plan(found)).any()
        return True

    def _plan(self, candidate: Candidate) -> Plan:
        return join(candidate.cells, len(self._problem.choices.row))

    def _candidate(self, cost: float, cells: list[Cell]) -> Candidate:
        tally = self._problem.tally(units_of(cells))
        pieces = sum(len(cell.choices) for cell in cells)
        cost = float(cost) if cost > self._noise else 0.0
        return Candidate(cost, int(tally.bought.sum()), tally.moved, pieces, cells)

    def _beats(self, one: Candidate, other: Candidate) -> bool:
        if abs(one.cost - other.cost) > self._noise:
            return one.cost < other.cost
        return (one.bought, one.moved, one.pieces) < (other.bought, other.moved, other.pieces)

    def _is_new_best(self, found: Candidate) -> bool:
        """Only the plan that will be returned is worth weighing by every tie-breaker."""
        if abs(found.cost - self.best.cost) > self._noise:
            return found.cost < self.best.cost
        new, old = (tie_rank(self._problem, self._plan(each)) for each in (found, self.best))
        return new < old
