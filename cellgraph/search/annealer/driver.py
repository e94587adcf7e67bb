"""Spending a fixed effort or a time limit on the population's tasks, until the bound is met."""

from cellgraph.progress import Progress
from cellgraph.results.result import meets_bound
from cellgraph.search.annealer.population import Population, Task, TaskResult, run_task
from cellgraph.search.annealer.regions import join
from cellgraph.search.annealer.strategies import strategy_for
from cellgraph.search.driver import Driver
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

# Without a time limit, the effort grows with the square root of the rows, and for the very smallest
# plants with the rows. That is about a second for 100 operations on two cores.
EFFORT_PER_ROOT_ROW, EFFORT_PER_ROW = 1.2e7, 1.5e6
# Tasks under way at once without a time limit.
WINDOW = 8
# One core's effort per second is assumed at first. The guess weighs as much as so many seconds of
# measurement.
USUAL_RATE, PRIOR_SECONDS = 4e7, 0.5
# No task takes more than a third of the effort that is left, so that its gain can be built on.
TASKS_IN_THE_REST = 3
# A task may run this many times more slowly than expected and still end before the deadline.
SAFETY = 1.5
# After the bound is met, this share of the search goes to buying and moving fewer machines.
TIDYING = 0.1


class CellSearch(Driver[Task, TaskResult]):
    """The search for the cells of least cost."""

    def __init__(
        self, problem: Problem, start: Plan, options: SearchOptions, bound: float, factor: float
    ) -> None:
        clock, strategy, rows = Clock(options), strategy_for(problem), len(problem.usage)
        # Against the clock, one task is ready for the next core that comes free.
        window = options.threads + 1 if clock.is_limited else WINDOW
        super().__init__(options, clock, clock.is_limited, window)
        self.problem, self.bound = problem, bound
        self.population = Population(problem, start, strategy, options.seed)
        factor *= strategy.effort_factor
        self.fixed_effort = factor * min(EFFORT_PER_ROOT_ROW * rows**0.5, EFFORT_PER_ROW * rows)
        self.end = 1.0  # the share of the search at which to stop

    def outcome(self) -> Outcome:
        """Search, and return the best plan, also after Ctrl-C."""
        self.run()
        found = self.population
        plan = join(found.best.cells, len(self.problem.choices.row))
        return Outcome(plan, self.bound, self.interrupted, found.moves, found.has_searched)

    def is_finished(self) -> bool:
        best, done = self.population.best, self._done(self.population.spent)
        if meets_bound(best.cost, self.bound):
            self.end = min(self.end, done + (TIDYING if best.bought or best.moved else 0))
        return done >= self.end

    def next_task(self) -> Task | None:
        spent = self.population.spent
        done = self._done(spent + sum(task.trial.effort for task in self.running.values()))
        if self.running and done >= self.end:
            return None
        budget, tasks = self.fixed_effort, float(TASKS_IN_THE_REST)
        if self.timed:
            prior = PRIOR_SECONDS * USUAL_RATE * self.window
            rate = (spent + prior) / (self.clock.seconds + PRIOR_SECONDS)
            budget, tasks = rate * self.clock.allowed, SAFETY * self.window
        return self.population.next_task(done, budget, budget * (1 - done) / tasks)

    def work(self, task: Task) -> TaskResult:
        return run_task(self.problem, task, self.stop)

    def take(self, task: Task, found: TaskResult) -> None:
        self.population.take(task, found)

    def progress(self) -> Progress:
        done = min(self._done(self.population.spent), 1.0)
        cut = None if self.problem.queues else self.population.best.cost
        return Progress("searching", self.clock.seconds, done, cut)

    def _done(self, effort: float) -> float:
        """Return the share of the time that is over, or else of the fixed effort."""
        return (self.clock.done or 0.0) if self.timed else effort / self.fixed_effort
