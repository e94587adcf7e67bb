"""The default search: many annealing trials on a small population of plans, on all cores."""

from collections.abc import Callable

from cellgraph.compiled.compiling import load_kernels
from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.balance import Balance
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.max_moves import MaxMoves
from cellgraph.model.rules.min_machines import MinMachines
from cellgraph.model.rules.pin import Pin
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.rules.shared import Shared
from cellgraph.model.rules.split_operations import SplitOperations
from cellgraph.model.rules.together import Together
from cellgraph.progress import ProgressCallback
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

__all__ = ["RULES", "first_plan", "polish", "prepare", "search"]

# The rules that this method honours. It refuses any other.
RULES = (
    MinMachines,
    SplitOperations,
    MaxLoad,
    Balance,
    Shared,
    Pin,
    Apart,
    Together,
    Purchases,
    MaxMoves,
)


def prepare(progress: ProgressCallback | None = None, *, with_queues: bool = False) -> None:
    """Load the annealer's kernels, and compile them if they are not in the cache."""
    load_kernels(["queues", "simulation"] if with_queues else ["annealer"], progress)


def search(
    problem: Problem,
    start: Plan,
    options: SearchOptions,
    *,
    lower_bound: float = 0.0,
    effort_factor: float = 1.0,
) -> Outcome:
    """Return a feasible plan that is no worse than `start`, which must be feasible.

    Of equal plans it prefers fewer purchases, then fewer moved machines. Without a time limit the
    effort depends on the plant's size and `effort_factor`, and the plan on the seed alone.
    """
    if not problem.operations or Clock(options).left == 0:
        return Outcome(start, lower_bound)
    try:
        prepare(options.progress, with_queues=bool(problem.queues))
    except KeyboardInterrupt:
        return Outcome(start, lower_bound, interrupted=True)
    from cellgraph.search.annealer.driver import CellSearch  # loads Numba

    return CellSearch(problem, start, options, lower_bound, effort_factor).outcome()


def first_plan(
    problem: Problem, options: SearchOptions, is_wanted: Callable[[], bool]
) -> Plan | None:
    """Look for any feasible plan, for as long as it `is_wanted`. The kernels must be ready."""
    from cellgraph.search.annealer.feasibility import search_until_feasible  # loads Numba

    return search_until_feasible(problem, options, is_wanted)


def polish(problem: Problem, plan: Plan, seed: int) -> Plan:
    """Give a search's plan its best shares where a program can, and then break the ties."""
    if not problem.operations:
        return plan
    from cellgraph.search.annealer.linear_shares import optimal_routed_shares
    from cellgraph.search.annealer.tie_breaking import improve_ties  # loads Numba

    problem = problem.owning(plan.units.sum(axis=1))
    return improve_ties(problem, optimal_routed_shares(problem, plan), seed)
