"""Running the population's tasks on threads, until the effort is spent or the bound is met."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from cellgraph.results.result import Progress, meets_bound
from cellgraph.search.annealer.kernels.repair import ABANDON, END_ANNEALING
from cellgraph.search.annealer.pacing import FixedEffort
from cellgraph.search.annealer.population import Population
from cellgraph.search.annealer.regions import join
from cellgraph.search.annealer.strategies import Strategy
from cellgraph.search.annealer.tasks import Task, TaskResult, run_task
from cellgraph.search.options import SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

POLL_SECONDS = 0.1
# How long trials that are cut short get to make their plans feasible.
GRACE_SECONDS = 0.3
# After the bound is met, this share of the search goes to buying and moving fewer machines.
TIDYING = 0.1


class Driver:
    """One search. Only the calling thread touches the population."""

    def __init__(
        self,
        problem: Problem,
        start: Plan,
        strategy: Strategy,
        options: SearchOptions,
        pace: FixedEffort,
        lower_bound: float,
    ) -> None:
        self.problem, self.pace, self.bound = problem, pace, lower_bound
        self.progress = options.progress
        self.population = Population(problem, start, strategy, options.seed)
        self.running: dict[Future[TaskResult], Task] = {}
        self.stop = np.zeros(1, np.int64)  # the kernels poll it
        self.end = 1.0  # the share of the search at which to stop

    def run(self, jobs: int) -> Outcome:
        """Search on so many threads, and return the best plan, also after Ctrl-C."""
        interrupted = False
        with ThreadPoolExecutor(jobs, "cellgraph") as threads:
            try:
                while self._goes_on():
                    self._hand_out(threads)
                    self._take_in()
                if not self.pace.in_order and self.end == 1:
                    self._cut_short()
            except KeyboardInterrupt:
                interrupted = True
                self._cut_short()
            finally:
                self.stop[0] = ABANDON
                threads.shutdown(cancel_futures=True)
        plan = join(self.population.best.cells, len(self.problem.choices.row))
        return Outcome(
            plan, self.bound, interrupted, self.population.moves, self.population.has_searched
        )

    def _goes_on(self) -> bool:
        best, done = self.population.best, self.pace.done(self.population.spent)
        self._report()
        if meets_bound(best.cut, self.bound):
            self.end = min(self.end, done + (TIDYING if best.bought or best.moved else 0))
        return done < self.end

    def _hand_out(self, threads: ThreadPoolExecutor) -> None:
        pace, spent = self.pace, self.population.spent
        while len(self.running) < pace.window:
            promised = spent + pace.in_order * sum(task.effort for task in self.running.values())
            if self.running and pace.done(promised) >= self.end:
                return
            limits = pace.done(promised), pace.budget(spent), pace.most_effort(promised)
            task = self.population.next_task(*limits)
            self.running[threads.submit(run_task, self.problem, task, self.stop)] = task

    def _take_in(self) -> None:
        awaited = list(self.running)[: 1 if self.pace.in_order else None]
        for future in wait(awaited, POLL_SECONDS, FIRST_COMPLETED).done:
            self.population.take(self.running.pop(future), future.result())

    def _cut_short(self) -> None:
        """End the annealing, and take in the trials that become feasible in time."""
        self.stop[0] = END_ANNEALING
        started = [future for future in self.running if not future.cancel()]
        for future in wait(started, GRACE_SECONDS).done:
            self.population.take(self.running.pop(future), future.result())
        self._report()

    def _report(self) -> None:
        if self.progress:
            done = min(self.pace.done(self.population.spent), 1.0)
            self.progress(
                Progress("searching", self.pace.clock.seconds, done, self.population.best.cut)
            )
