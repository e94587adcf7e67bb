"""The relocation search's trials, and the finish of the best plan."""

import time
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.progress import FloorProgress, Progress
from cellgraph.search.driver import Driver
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.relocation.kernels.state import NO_CELL, NOISE
from cellgraph.search.relocation.plan import RelocationPlan
from cellgraph.search.relocation.problem import RelocationProblem

# Costs and temperatures are in units of the start's travel per machine.
# A move must save this much, or the machine stays.
MOVE_COST = 0.05
# A fresh trial starts at HOT, and one that reheats a plan between WARM and that.
HOT, WARM, COLD = 0.7, 0.05, 0.003
# A trial ignores what is in the way down to a temperature that is drawn between these.
STRAIGHT_UNTIL = 0.015, 0.4
# At HOT, machines that trade see their centres so many mean sides off, so that who does what is not
# settled too early.
BLUR = 2.0
STAGES = 24
# The effort of a trial is this, times the machines, times the root of those that may move.
TRIAL_EFFORT = 5e5
# The trials of a search with no time limit, and the fewest that a time limit is divided into.
TRIALS, FEWEST_TRIALS = 32, 6
MOST_EFFORT = 6e9
# Trials under way at once without a time limit.
WINDOW = 4
# This share of the search makes fresh plans. The rest reheats the best, ever fewer of them.
FRESH_SHARE = 0.5
# The finish measures and trades once for each move. That time is kept for it, but within
# these shares of a time limit.
FINISH_SHARES = 0.02, 0.2


class Task(NamedTuple):
    """A trial. Its result replaces the plan at `pool_index` if it is better, or joins the pool."""

    plan: RelocationPlan
    pool_index: int | None
    hot: float
    seconds: float
    rng: np.random.Generator


class RelocationSearch(Driver[Task, RelocationPlan]):
    """The search for the few moves that save most travel."""

    def __init__(self, problem: RelocationProblem, options: SearchOptions, clock: Clock) -> None:
        timed = clock.is_limited
        super().__init__(options, clock, timed, options.threads if timed else WINDOW)
        self.problem, self.seeds = problem, np.random.SeedSequence(options.seed)
        given, count = RelocationPlan(problem), len(problem.names)
        self.unit = given.travel / count or 1.0
        given.run["move_cost"] = MOVE_COST * self.unit
        began = time.monotonic()
        self.start = min(given, _traded(given), key=lambda plan: plan.score)
        is_measured = given.travel > 0 and not given.score.unreached
        self.saved_by_trading = 1 - self.start.travel / given.travel if is_measured else 0.0
        self.plans, self.started = [self.start], 0
        movers = max(int(given.run["max_moves"][0]), len(given.moved))
        least, most = (share * clock.allowed for share in FINISH_SHARES)
        self.reserved = min(max(least, movers * (time.monotonic() - began)), most)
        self.effort = min(TRIAL_EFFORT * count * movers**0.5, MOST_EFFORT / TRIALS)
        # With no flow there is nothing to gain, but perhaps something to mend.
        self.has_work = movers > 0 and (len(given.links) > 0 or any(given.score[:2]))

    def best_plan(self) -> RelocationPlan:
        """Search, and return the best plan, also after Ctrl-C."""
        self.run()
        best = self._best
        try:
            return _finished(best)
        except KeyboardInterrupt:
            self.interrupted = True
            return best

    def next_task(self) -> Task | None:
        clock, done = self.clock, self._done
        seconds = clock.allowed
        if self.timed:
            seconds = min(seconds / FEWEST_TRIALS, clock.left - self.reserved)
        if not self.has_work or done >= 1 or seconds < FINISH_SHARES[0] * clock.allowed:
            return None
        self.started += 1
        rng = np.random.default_rng(self.seeds.spawn(1)[0])
        if done < FRESH_SHARE:
            return Task(self.start, None, HOT, seconds, rng)
        ranked = sorted(range(len(self.plans)), key=lambda index: self.plans[index].score)
        eligible = max(len(ranked) / 2, 1) ** ((1 - done) / (1 - FRESH_SHARE))
        index = ranked[int(rng.random() * eligible)]
        return Task(
            self.plans[index], index, WARM * (HOT / WARM) ** rng.random() ** 2, seconds, rng
        )

    def work(self, task: Task) -> RelocationPlan:
        plan, rng, began = task.plan.copy(), task.rng, time.monotonic()
        plan.run["random"] = rng.integers(SEEDS)
        straight_until = np.exp(rng.uniform(*np.log(STRAIGHT_UNTIL)))
        effort, done = self.effort / STAGES, 0.0
        while done < 1 and not self.stop[0]:
            heat, before = task.hot * (COLD / task.hot) ** done, time.monotonic()
            plan.use_paths(heat < straight_until)
            plan.anneal(heat * self.unit, effort, self.stop)
            blur = BLUR * heat / HOT * plan.run["mean_side"][0]
            is_blurred = heat >= straight_until
            plan.trade(1, rng.normal(0, blur, (2, len(plan.machines))) if is_blurred else None)
            # A trial that would overrun its seconds cools faster, in shorter stages.
            now = time.monotonic()
            done = max(done + 1 / STAGES, (now - began) / task.seconds)
            effort *= 0.5 if now - before > task.seconds / STAGES else 1.0
        plan.use_paths(True)
        plan.anneal(0.0, effort, self.stop)
        return min(plan, _traded(plan), key=lambda each: each.score)

    def take(self, task: Task, found: RelocationPlan) -> None:
        if task.pool_index is None:
            self.plans.append(found)
        elif found.score < self.plans[task.pool_index].score:
            self.plans[task.pool_index] = found

    def progress(self) -> Progress:
        best = self._best
        travel = None if any(best.score[:2]) else best.travel * self.problem.work.unit
        return FloorProgress.of(self.clock.seconds, self._done, travel)

    @property
    def _best(self) -> RelocationPlan:
        return min(self.plans, key=lambda plan: plan.score)

    @property
    def _done(self) -> float:
        return (self.clock.done or 0.0) if self.timed else self.started / TRIALS


def _traded(plan: RelocationPlan) -> RelocationPlan:
    traded = plan.copy()
    traded.trade()
    traded.measure()
    return traded


def _finished(plan: RelocationPlan) -> RelocationPlan:
    """Return the plan without the moves that do not pay, and with the others in their best cell."""
    plan = plan.copy()
    plan.shorten_hauls()
    plan.measure()
    before = None
    while plan.moved != before:
        before = plan.moved
        for number in before:
            without = plan.copy()
            without.send_back(number)
            if without.measure().faults <= plan.score.faults:
                plan = min(plan, without, _traded(without), key=lambda each: each.score)
    plan.use_paths(False)  # cells change no path
    # Twice, since one machine's change of cell may free another to follow.
    for number in 2 * plan.moved:
        if not plan.machines["keeps_cell"][number]:
            _choose_cell(plan, number)
    plan.use_paths(True)
    plan.measure()
    return plan


def _choose_cell(plan: RelocationPlan, number: int) -> None:
    """Choose a machine's cell for outlines that overlap least, then least flow between cells."""
    ranks, faults = [], plan.measure().faults
    for cell in range(plan.problem.cells):
        plan.machines["cell"][number] = cell
        if plan.measure().faults <= faults:
            ranks.append((len(plan.moved), _overlap(plan), plan.crossing_flow(), cell))
    plan.machines["cell"][number] = min(ranks)[-1]


def _overlap(plan: RelocationPlan) -> int:
    """Count the machines whose centre is inside the outline of a cell that is not theirs."""
    machines, count = plan.machines[: len(plan.problem.names)], 0
    for cell in set(machines["cell"].tolist()) - {NO_CELL}:
        own = machines[machines["cell"] == cell]
        inside = machines["cell"] != cell
        for at, half in ("x", "half_x"), ("y", "half_y"):
            low, high = (own[at] - own[half]).min(), (own[at] + own[half]).max()
            inside &= (low + NOISE < machines[at]) & (machines[at] < high - NOISE)
        count += int(inside.sum())
    return count
