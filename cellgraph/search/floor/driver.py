"""Choosing the floor search's trials, and keeping a pool of the best plans."""

import copy
import math
import time
from dataclasses import replace

import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.floor.hall import Floor, path_width
from cellgraph.model.wording import amount
from cellgraph.progress import FloorProgress, Progress
from cellgraph.search.driver import Driver
from cellgraph.search.floor.packing import first_plan
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.room import hall_words
from cellgraph.search.floor.spacing import best_spaced
from cellgraph.search.floor.trials import STAGE_EFFORT, Task, run_trial
from cellgraph.search.options import Clock, SearchOptions

# Without a time limit, the effort for each machine. That is about two seconds for 25 on two cores.
# The very smallest plans need less: this times the square of their machines.
EFFORT_PER_MACHINE, EFFORT_PER_PAIR, MOST_EFFORT = 2e7, 1e6, 6e9
# A search that follows paths often runs twice, since today's departments get one too. It spends
# at most the greater of a fixed effort and this times the square of the machines.
PATH_EFFORT, PATH_EFFORT_PER_PAIR = 1e8, 1.6e5
# Trials under way at once without a time limit.
WINDOW = 4
# One core's effort in a second, by which a time limit is divided into trials.
USUAL_RATE = 1.6e8
# The effort of the shortest useful trial is TRIAL_EFFORT * machines ** TRIAL_GROWTH.
TRIAL_EFFORT, TRIAL_GROWTH = 7e4, 1.3
# The number of trials grows with this power of the effort. The rest makes them longer.
FEWEST_TRIALS, TO_MORE_TRIALS = 8, 0.8
# This share of the search makes fresh plans. The rest reheats the best, ever fewer of them.
FRESH_SHARE = 0.35
# Once the pool has so many plans, a fresh one can only take the place of the worst.
MOST_PLANS = 100
# The time reserved for spacing the final plan: seconds per link, and the most as a share.
SPACING_SECONDS, SPACING_SHARE = 2e-4, 0.05
# A hall in which nothing was found is enlarged by this factor, up to so many times, to tell the
# user what would do. That may go on for so many seconds, even after the time limit.
GROWTH, MOST_GROWTHS, GROWING_SECONDS = 1.06, 24, 1.0


class FloorSearch(Driver[Task, FloorPlan]):
    """The search for the floor plan with least travel."""

    def __init__(self, problem: FloorProblem, options: SearchOptions, clock: Clock) -> None:
        first = _roomiest_first_plan(problem, clock.deadline)
        self.floor, problem = problem.floor, first.problem
        first.open_ways()
        links, machines = len(first.state.links), len(problem.names)
        # With no flow there is only the outline to improve, which is soon done.
        timed = clock.is_limited and links > 0
        super().__init__(options, clock, timed, options.threads if timed else WINDOW)
        self.problem, self.seeds = problem, np.random.SeedSequence(options.seed)
        self.plans = [first] if first.fits else []
        self.scores = [plan.score() for plan in self.plans]
        self.reserved = min(SPACING_SECONDS * links + 0.02, SPACING_SHARE * clock.allowed)
        budget = min(EFFORT_PER_MACHINE * machines, EFFORT_PER_PAIR * machines**2, MOST_EFFORT)
        if problem.follows_paths:
            budget = min(budget, max(PATH_EFFORT, PATH_EFFORT_PER_PAIR * machines**2))
        if timed:
            budget = USUAL_RATE * options.threads * clock.left
        shortest = max(TRIAL_EFFORT * machines**TRIAL_GROWTH, STAGE_EFFORT)
        self.trials = max(FEWEST_TRIALS, round((budget / shortest) ** TO_MORE_TRIALS))
        self.trial_effort, self.started = budget / self.trials, 0

    def best_plan(self) -> FloorPlan:
        """Search, and return the best plan that fits, also after Ctrl-C. Raise if there is none."""
        self.run()
        if not self.plans:
            raise KeyboardInterrupt if self.interrupted else _not_found(self.problem, self.clock)
        best = self.plans[self.scores.index(min(self.scores))]
        if not best.is_connected():
            raise KeyboardInterrupt if self.interrupted else _shut_in(self.floor)
        try:
            return best if self.interrupted else best_spaced(best, self.clock.deadline)
        except KeyboardInterrupt:
            self.interrupted = True
            return best

    def next_task(self) -> Task | None:
        effort, seconds, done = self.trial_effort, None, self._done
        if self.timed:
            seconds = min(effort / USUAL_RATE, self.clock.left - self.reserved)
            if seconds <= effort / USUAL_RATE / 4:
                return None
            effort = seconds * USUAL_RATE
        elif done >= 1:
            return None
        self.started += 1
        rng = np.random.default_rng(self.seeds.spawn(1)[0])
        ranked = sorted(range(len(self.scores)), key=self.scores.__getitem__)
        to_beat = self.scores[ranked[0]].travel if ranked else math.inf
        if done < FRESH_SHARE or not ranked:
            return Task(None, None, effort, seconds, to_beat, rng)
        eligible = (len(ranked) / 2) ** ((1 - done) / (1 - FRESH_SHARE))
        index = ranked[int(rng.random() * eligible)]
        return Task(self.plans[index], index, effort, seconds, to_beat, rng)

    def work(self, task: Task) -> FloorPlan:
        return run_trial(self.problem, task, self.stop, self.clock.deadline)

    def take(self, task: Task, found: FloorPlan) -> None:
        if not found.fits:
            return
        score, index = found.score(), task.pool_index
        if index is None and len(self.plans) < MOST_PLANS:
            self.plans.append(found)
            self.scores.append(score)
            return
        if index is None:
            index = self.scores.index(max(self.scores))
        if score <= self.scores[index]:
            self.plans[index], self.scores[index] = found, score

    def progress(self) -> Progress:
        best = min(self.scores, default=None)
        travel = best.travel * self.problem.work.unit if best and not best.pathless_trips else None
        return FloorProgress.of(self.clock.seconds, self._done, travel)

    @property
    def _done(self) -> float:
        return (self.clock.done or 0.0) if self.timed else self.started / self.trials


def _roomiest_first_plan(problem: FloorProblem, deadline: float) -> FloorPlan:
    """Return a first plan that leaves room for trips, or if none fits, one that need not."""
    if path_width(problem.floor):
        plan = first_plan(problem.with_room_for_trips(), deadline)
        if plan.fits:
            return plan
    return first_plan(problem, deadline)


def _shut_in(floor: Floor) -> InfeasibleError:
    """Return the error for a floor on which every plan found leaves something out of reach."""
    return InfeasibleError(
        f"No floor plan was found for {hall_words(floor)} in which every machine and door can be "
        "reached, though it is not proven that none exists. The cells fit, but a trip needs "
        f"{amount(path_width(floor))} m of room. Check that the blocked areas and fixed machines "
        "leave a way to each door, search for longer, enlarge the hall, or give a smaller "
        "path_width: with 0, nothing is in a trip's way."
    )


def _not_found(problem: FloorProblem, clock: Clock) -> InfeasibleError:
    """Return the error for a floor on which no plan was found, with a hall that would do."""
    floor, larger, found = problem.floor, copy.copy(problem), None
    deadline = max(clock.deadline, time.monotonic() + GROWING_SECONDS)
    # Bisect the number of enlargements, after a try with the most.
    too_few, enough, steps = 0, MOST_GROWTHS, MOST_GROWTHS if floor.width or floor.depth else 0
    while steps > too_few and time.monotonic() < deadline:
        width, depth = (s and math.ceil(s * GROWTH**steps) for s in (floor.width, floor.depth))
        larger.floor = replace(floor, width=width, depth=depth)
        if (plan := first_plan(larger, deadline)).fits:
            found, enough = plan, steps
        else:
            too_few = steps
        steps = (too_few + enough) // 2
    cure = (
        "A larger hall did not help, so look at the fixed machines: those of one cell must be able "
        "to stand in its rows, and their cells clear of each other, the walls and the blocked "
        "areas. Free one of them, allow more rows, or make smaller cells."
    )
    if time.monotonic() > deadline:
        cure = "Search for longer."
    if found:
        (left, bottom), cells = found.origin, found.state.cells
        width = math.ceil(round(max(cells["right"].max() - left, floor.width or 0), 6))
        depth = math.ceil(round(max(cells["top"].max() - bottom, floor.depth or 0), 6))
        cure = (
            f"A plan does fit in {width:,} × {depth:,} m, an area of {amount(width * depth)} m². "
            "Search for longer, enlarge the hall, narrow the aisles or allow other rows. Cells are "
            "chosen without regard to the floor, so other limits or rules may give some that fit."
        )
    return InfeasibleError(
        f"No floor plan was found for {hall_words(floor)}, though it is not proven that none "
        f"exists. {cure}"
    )
