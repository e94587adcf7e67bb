"""Annealing fresh plans until one keeps every rule, where no feasible plan is known yet."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, islice, repeat

import numpy as np
from scipy import sparse

from cellgraph.search.annealer.strategies import strategy_for
from cellgraph.search.annealer.trial_settings import TrialSettings
from cellgraph.search.annealer.trials import Trial, run_trial
from cellgraph.search.driver import ABANDON, POLL_SECONDS
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Plan, Problem

# Each trial's effort for each row. Against the clock, the last is tried again and again.
LENGTHS = 6_400, 12_800, 12_800, 12_800, 25_600, 25_600, 51_200, 25_600
# On a very large plant a trial is cut down to a few seconds.
MOST_EFFORT = 1e8
SETTINGS = TrialSettings(
    "clusters", 0, 0, temperature=0.12, rule_penalty=1, overload_penalty=0.3, penalty_fall=0.999
)


def search_until_feasible(
    problem: Problem, options: SearchOptions, jobs: int, is_wanted: Callable[[], bool]
) -> Plan | None:
    """Return the plan of the first trial that ends feasible. The seed alone fixes which that is."""
    stages, stop = strategy_for(problem).stages, np.zeros(1, np.int64)
    rng, rows, parent = np.random.default_rng(options.seed), len(problem.usage), empty_plan(problem)
    lengths: Iterator[int] = iter(LENGTHS)
    if Clock(options).is_limited:
        lengths = chain(lengths, repeat(LENGTHS[-1]))
    running: deque[Future[Trial]] = deque()
    with ThreadPoolExecutor(jobs, "cellgraph") as threads:
        try:
            while is_wanted():
                for length in islice(lengths, jobs - len(running)):
                    effort = min(length * rows, MOST_EFFORT)
                    arguments = problem, parent, stages, SETTINGS, effort, rng.spawn(1)[0], stop
                    running.append(threads.submit(run_trial, *arguments))
                if not running:
                    return None
                if wait([running[0]], POLL_SECONDS).done and (
                    plan := running.popleft().result().plan
                ):
                    return plan
        finally:
            stop[0] = ABANDON
    return None


def empty_plan(problem: Problem) -> Plan:
    """Return all machines and all work in the first cell: a fresh plan takes only their totals."""
    units, rows = np.zeros_like(problem.pinned), np.arange(len(problem.usage))
    units[:, 0] = np.maximum(problem.fewest_units, problem.pinned.sum(axis=1))
    shape = len(problem.choices.row), problem.cells
    return Plan(units, sparse.csr_array((np.ones(len(rows)), (rows, 0 * rows)), shape=shape))
