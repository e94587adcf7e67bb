"""Running trials on threads, and keeping a pool of the best plans."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from cellgraph.results.result import FloorProgress
from cellgraph.search.floor.plan import FloorPlan, Score
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.spacing import best_spaced
from cellgraph.search.floor.trials import STAGE_EFFORT, Finding, Task, carry_out
from cellgraph.search.options import Clock, SearchOptions

POLL_SECONDS = 0.1
# Without a time limit, the effort for each machine. That is about two seconds for 25 on two cores.
# The very smallest plans need less: this times the square of their machines.
EFFORT_PER_MACHINE, EFFORT_PER_PAIR, MOST_EFFORT = 2e7, 1e6, 6e9
# Trials under way at once without a time limit. It is fixed, so that the cores change nothing.
WINDOW = 4
# One core's effort in a second, by which a time limit is divided into trials.
USUAL_RATE = 1.6e8
# A trial is long enough to be worth repeating with this effort, times the machines to this power.
TRIAL_EFFORT, TRIAL_GROWTH = 7e4, 1.3
# Beyond the fewest trials, more effort goes mostly to more trials, and partly to longer ones.
FEWEST_TRIALS, TO_MORE_TRIALS = 8, 0.8
# This share of the search makes fresh plans. The rest reheats the best, ever fewer of them.
FOUNDING = 0.35
# Once the pool has so many plans, a fresh one can only take the place of the worst.
MOST_PLANS = 100
# The time kept back for the last plan's best gaps: for each link, and at most as a share.
SPACING_SECONDS, SPACING_SHARE = 2e-4, 0.05


class Driver:
    """One search. Only the calling thread touches the pool."""

    def __init__(
        self, problem: FloorProblem, first: FloorPlan, options: SearchOptions, clock: Clock
    ) -> None:
        self.problem, self.progress, self.clock = problem, options.progress, clock
        self.seeds = np.random.SeedSequence(options.seed)
        self.pool: list[tuple[Score, FloorPlan]] = [(first.score(), first)] if first.fits else []
        self.running: dict[Future[Finding], Task] = {}
        self.stop = np.zeros(1, np.int64)  # the kernels poll it
        self.interrupted = False
        self.issued = 0
        links = len(first.state.links)
        # With no flow there is only the outline to improve, which is soon done.
        self.is_timed = clock.is_limited and links > 0
        self.kept_back = min(SPACING_SECONDS * links + 0.02, SPACING_SHARE * clock.allowed)

    def run(self, jobs: int) -> FloorPlan | None:
        """Search on so many threads. Return the best plan that fits, also after Ctrl-C."""
        machines = len(self.problem.names)
        budget = min(EFFORT_PER_MACHINE * machines, EFFORT_PER_PAIR * machines**2, MOST_EFFORT)
        if self.is_timed:
            budget = USUAL_RATE * jobs * self.clock.left
        enough = max(TRIAL_EFFORT * machines**TRIAL_GROWTH, STAGE_EFFORT)
        self.trials = max(FEWEST_TRIALS, round((budget / enough) ** TO_MORE_TRIALS))
        self.trial_effort = budget / self.trials
        with ThreadPoolExecutor(jobs, "cellgraph") as threads:
            try:
                while self._hand_out(threads, jobs if self.is_timed else WINDOW):
                    self._take_in()
            except KeyboardInterrupt:
                self.interrupted = True
            finally:
                self.stop[0] = 1
        for future, task in self.running.items():
            self._take(task, future.result())
        if not self.pool:
            return None
        best = min(self.pool, key=_score)[1]
        try:
            return best if self.interrupted else best_spaced(best, self.clock.deadline)
        except KeyboardInterrupt:
            self.interrupted = True
            return best

    @property
    def _left(self) -> float:
        return self.clock.left - self.kept_back

    @property
    def _done(self) -> float:
        return (self.clock.done or 0.0) if self.is_timed else self.issued / self.trials

    def _hand_out(self, threads: ThreadPoolExecutor, window: int) -> bool:
        """Start trials until so many are under way. Return whether any are worth waiting for."""
        while len(self.running) < window and (task := self._next_task()):
            self.running[threads.submit(carry_out, self.problem, task, self.stop)] = task
            self.issued += 1
        return bool(self.running) and self.clock.left > 0

    def _next_task(self) -> Task | None:
        effort, seconds, done = self.trial_effort, None, self._done
        if self.is_timed:
            seconds = min(effort / USUAL_RATE, self._left)
            if seconds <= effort / USUAL_RATE / 4:
                return None
            effort = seconds * USUAL_RATE
        elif done >= 1:
            return None
        rng = np.random.default_rng(self.seeds.spawn(1)[0])
        ranked = sorted(range(len(self.pool)), key=lambda line: self.pool[line][0])
        to_beat = self.pool[ranked[0]][0].travel if ranked else math.inf
        if done < FOUNDING or not ranked:
            return Task(None, None, effort, seconds, to_beat, rng)
        alive = (len(ranked) / 2) ** ((1 - done) / (1 - FOUNDING))
        line = ranked[int(rng.random() * alive)]
        return Task(self.pool[line][1], line, effort, seconds, to_beat, rng)

    def _take_in(self) -> None:
        # Without a clock, findings are taken in the order of their tasks, so that a seed fixes all.
        awaited = list(self.running)[: None if self.is_timed else 1]
        for future in wait(awaited, min(POLL_SECONDS, self.clock.left), FIRST_COMPLETED).done:
            self._take(self.running.pop(future), future.result())
        if self.progress:
            best = (
                min(map(_score, self.pool)).travel * self.problem.work.unit if self.pool else None
            )
            self.progress(FloorProgress.of(self.clock.seconds, min(self._done, 1), best))

    def _take(self, task: Task, finding: Finding) -> None:
        if finding.plan is None or finding.score is None:
            return
        line = task.line
        if line is None and len(self.pool) < MOST_PLANS:
            self.pool.append((finding.score, finding.plan))
            return
        if line is None:
            line = max(range(len(self.pool)), key=lambda each: self.pool[each][0])
        if finding.score <= self.pool[line][0]:
            self.pool[line] = finding.score, finding.plan


def _score(entry: tuple[Score, FloorPlan]) -> Score:
    return entry[0]
