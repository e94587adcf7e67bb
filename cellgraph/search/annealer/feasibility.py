"""Annealing fresh plans until one keeps every rule, where no feasible plan is known yet."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, islice, repeat

import numpy as np

from cellgraph.search.annealer.starts import one_cell_plan
from cellgraph.search.annealer.strategies import TrialSettings, strategy_for
from cellgraph.search.annealer.trials import Trial, TrialResult, run_trial
from cellgraph.search.driver import ABANDON, POLL_SECONDS
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Plan, Problem

# Each trial's effort for each row. With a time limit, the last is repeated.
LENGTHS = 6_400, 12_800, 12_800, 12_800, 25_600, 25_600, 51_200, 25_600
# On a very large plant a trial is cut down to a few seconds.
MOST_EFFORT = 1e8
SETTINGS = TrialSettings(
    "clusters", 0, 0, temperature=0.12, rule_penalty=1, overload_penalty=0.3, penalty_fall=0.999
)


def search_until_feasible(
    problem: Problem, options: SearchOptions, is_wanted: Callable[[], bool]
) -> Plan | None:
    """Return the plan of the first trial that ends feasible. The seed alone fixes which that is."""
    stages, stop = strategy_for(problem).stages, np.zeros(1, np.int64)
    rng, parent = np.random.default_rng(options.seed), one_cell_plan(problem)
    lengths: Iterator[int] = iter(LENGTHS)
    if Clock(options).is_limited:
        lengths = chain(lengths, repeat(LENGTHS[-1]))
    running: deque[Future[TrialResult]] = deque()
    with ThreadPoolExecutor(options.threads, "cellgraph") as threads:
        try:
            while is_wanted():
                for length in islice(lengths, options.threads - len(running)):
                    effort = min(length * len(problem.usage), MOST_EFFORT)
                    trial = Trial(stages, SETTINGS, effort, rng.spawn(1)[0])
                    running.append(threads.submit(run_trial, problem, trial, parent, stop))
                if not running:
                    return None
                is_done = wait([running[0]], POLL_SECONDS).done
                if is_done and (plan := running.popleft().result().plan):
                    return plan
        finally:
            stop[0] = ABANDON
    return None
