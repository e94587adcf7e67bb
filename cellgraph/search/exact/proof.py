"""The exact method: prove a plan optimal, or find the one that is."""

import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec

import numpy as np

from cellgraph.compiled.child import in_child
from cellgraph.errors import CellgraphError
from cellgraph.progress import Progress
from cellgraph.results.result import meets_bound
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.exact.cut import CutModel
from cellgraph.search.exact.model import Answer
from cellgraph.search.exact.placement import minimise_change
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Outcome, Plan, Problem

# A model with more variables would take gigabytes, and no solver would raise its bound.
MOST_VARIABLES = 1_000_000

# A proof is likely to be quick if these two products are no larger: flows x cells, and operations
# that a limit on loads may divide x cells. docs/proof.md has the measurements.
MOST_FLOWS_BY_CELLS, MOST_DIVISIBLE_BY_CELLS = 700, 300

# A solver gives its bound at every step, and it is passed on this often.
SECONDS_BETWEEN_BOUNDS = 0.25

# How long a solver has to hand over its answer once the time is up.
GRACE_SECONDS = 0.5

# The solvers' tolerances are in part absolute. So flows are scaled to give the start this cost,
# unless a single flow would then cost more than they can handle.
START_COST = 1e3
LARGEST_COST = 1e6
# On that scale, plans whose costs differ by less than this are equally good.
SAME_COST = 1e-4

# A bound this close, from a solver that has finished, differs from the cut only by its rounding.
CLOSED_GAP = 1e-5

Send = Callable[[tuple[Plan | None, float, bool]], None]


def has_solver(problem: Problem) -> bool:
    """Tell whether the solver for the problem's flow model is installed."""
    return problem.routed or find_spec("pyscipopt") is not None


def is_too_large(problem: Problem) -> bool:
    """Tell whether `prove` returns its start at once, because the model is too large."""
    return (len(problem.choices.row) + len(problem.flow)) * problem.cells > MOST_VARIABLES


def is_within_reach(problem: Problem) -> bool:
    """Tell whether a proof is likely to take under a minute. Some larger plants have one too."""
    floor, ceiling = problem.load_range(problem.units, problem.usual_work)
    is_tight = ((problem.usual_work > ceiling) | (floor > 0)) & ~problem.in_one_cell
    divisible = np.count_nonzero(np.append(is_tight, False)[problem.type_of] | problem.is_flexible)
    return bool(
        len(problem.flow) * problem.cells <= MOST_FLOWS_BY_CELLS
        and divisible * problem.cells <= MOST_DIVISIBLE_BY_CELLS
        and not problem.most_purchases
    )


def prove(problem: Problem, start: Plan, options: SearchOptions) -> Outcome:
    """Return the best plan known, `start` unless there is a better one, and a lower bound.

    The bound equals the plan's cut if the proof ended before the time limit or Ctrl-C. Without a
    solver for the proportional model it is that of the routed model, which is never higher.
    """
    clock = Clock(options)
    modelled = problem if has_solver(problem) else replace(problem, routed=True)
    best, cut, bound = start, problem.cut(start), 0.0
    model_cut, noise = modelled.cut(start), np.finfo(float).resolution * problem.flow.sum()
    try:
        bound = lower_bound(problem)
        if meets_bound(model_cut, bound) or is_too_large(problem) or clock.left == 0:
            return Outcome(best, min(bound, cut))
        with in_child(improve, modelled, start, clock.deadline) as messages:
            for message in messages:
                plan, proven, finished = message or (None, bound, False)
                if plan is not None:
                    model_cut = modelled.cut(plan)
                    if modelled is problem or problem.cut(plan) < cut:
                        best, cut = plan, problem.cut(plan)
                closed = finished and model_cut - proven <= CLOSED_GAP * model_cut + noise
                bound = max(bound, model_cut if closed else proven)
                if options.progress:
                    options.progress(Progress("proving", clock.seconds, clock.done, cut))
                if clock.seconds > clock.allowed + GRACE_SECONDS:
                    break
    except KeyboardInterrupt:
        return Outcome(best, min(bound, cut), interrupted=True)
    except CellgraphError as failure:
        # The layout is worth more than the proof.
        warnings.warn(f"The proof was not finished. {failure}", RuntimeWarning, stacklevel=2)
    return Outcome(best, min(bound, cut))


def improve(send: Send, problem: Problem, start: Plan, deadline: float) -> None:
    """Send `(plan with a lower cut, bound, finished)` for each solution and bound of the solver."""
    model, cut, best = CutModel(problem), problem.cut(start), None
    scale, next_bound = _scale(problem, cut), 0.0
    model.cost *= scale

    def report(answer: Answer) -> None:
        nonlocal cut, best, next_bound
        if answer.values is None and time.monotonic() < next_bound:
            return
        next_bound = time.monotonic() + SECONDS_BETWEEN_BOUNDS
        plan = None if answer.values is None else model.plan(answer.values)
        if plan is None or meets_bound(cut, problem.cut(plan)):
            plan = None
        else:
            best, cut = plan, problem.cut(plan)
        send((plan, answer.bound / scale, answer.finished))

    answer = _solve(model, deadline, start, cut * scale, report)
    next_bound = 0.0
    report(answer)
    if best is not None and answer.finished:
        plan = _least_change(problem, best, deadline)
        if plan is not None and meets_bound(problem.cut(plan), cut):
            send((plan, answer.bound / scale, True))


def _scale(problem: Problem, cut: float) -> float:
    return 1 / max(cut / START_COST, problem.flow.max() / LARGEST_COST)


def _least_change(problem: Problem, plan: Plan, deadline: float) -> Plan | None:
    """Look for a plan as good as this one that buys fewer machines, or else moves fewer."""
    tally = problem.tally(plan.units)
    bought, moved = tally.bought.sum(), tally.moved
    if not bought and not moved:
        return None
    model, cut = CutModel(problem, counts_moves=True), problem.cut(plan)
    scale = _scale(problem, cut)
    model.require(
        (), (model.cost * scale, np.arange(len(model.cost))), upper=cut * scale + SAME_COST
    )
    minimise_change(model, problem, model.placement)
    change = bought * (problem.current.sum() + 1) + moved
    values = _solve(model, deadline, plan, change - 0.5, lambda _: None).values
    return None if values is None or model.cost @ values > change - 0.5 else model.plan(values)


def _solve(
    model: CutModel, deadline: float, start: Plan, cutoff: float, report: Callable[[Answer], None]
) -> Answer:
    """Look for a plan that costs less than `cutoff`. HiGHS ignores one, so it gets the `start`."""
    if model.problem.routed:
        from cellgraph.search.exact import highs

        return highs.solve(model, deadline, model.start(start), report)
    from cellgraph.search.exact import scip

    return scip.solve(model, deadline, cutoff, report)
