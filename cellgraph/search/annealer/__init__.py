"""The default search: many annealing trials on a small pool of plans, on all cores."""

import os

from cellgraph.results.result import ProgressCallback
from cellgraph.search.annealer.pacing import Deadline, FixedWork
from cellgraph.search.compiling import load_kernels
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

__all__ = ["prepare", "search"]


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the annealer's kernels, and compile them if they are not in the cache."""
    from cellgraph.search.annealer.warm_up import WARM_UPS  # loads Numba

    load_kernels(WARM_UPS, progress)


def search(
    problem: Problem,
    start: Plan,
    options: SearchOptions,
    *,
    lower_bound: float = 0.0,
    effort: float = 1.0,
) -> Outcome:
    """Return a feasible plan that is no worse than `start`, which must be feasible.

    Of equal plans it prefers fewer purchases, then fewer moved machines. Without a time limit the
    work depends on the plant's size and `effort`, and the plan on the seed but not on the cores.
    """
    if not problem.operations or Clock(options).left == 0:
        return Outcome(start, lower_bound)
    try:
        prepare(options.progress)
    except KeyboardInterrupt:
        return Outcome(start, lower_bound, interrupted=True)
    from cellgraph.search.annealer.driver import Driver  # loads Numba

    jobs, clock = options.jobs or _cores(), Clock(options)
    pace = (
        Deadline(clock, jobs) if clock.is_limited else FixedWork(clock, len(problem.usage), effort)
    )
    return Driver(problem, start, options, pace, lower_bound).run(jobs)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
