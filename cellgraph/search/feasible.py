"""A first plan that keeps every limit and rule, or the reason why there is none."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import partial

import numpy as np

from cellgraph.compiled.child import in_child
from cellgraph.errors import InfeasibleError
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.search.conflicts import check_room, check_units, explain_conflict
from cellgraph.search.exact.model import Model
from cellgraph.search.exact.placement import (
    Shares,
    add_placement,
    add_shares,
    minimise_change,
    read_shares,
)
from cellgraph.search.problem import Plan, Problem, keeps_rules, misallocated_types
from cellgraph.search.shares import divide_among_cells, make_plan

# Starting a child process takes half a second, so a model of up to this many variables is
# first given that long in this process.
SMALL_MODEL = 2000
SECONDS_IN_PROCESS = 0.5

# Any feasible plan will do, so the fewest purchases and moves are sought only this long.
SECONDS_TO_IMPROVE = 10.0


def feasible_plan(problem: Problem) -> Plan:
    """Return a plan that keeps every limit and rule, and buys and moves few machines.

    Raises `InfeasibleError`, naming the rules in conflict, if there is none.
    """
    if plan := quick_plan(problem):
        return plan
    with solving_in_child(problem) as messages:
        return next(plan for plan in messages if plan is not None)


def quick_plan(problem: Problem) -> Plan | None:
    """Do what `feasible_plan` does if that takes a moment, and otherwise return `None`."""
    check_room(int(problem.units.sum()), problem.max_cells, problem.max_machines)
    check_units(problem)
    plan = _greedy_plan(problem)
    if plan is None and is_small(problem):
        with suppress(TimeoutError):
            return _solve(problem, time.monotonic() + SECONDS_IN_PROCESS)
    return plan


def is_small(problem: Problem) -> bool:
    """Tell whether a solver is likely to decide at once if the problem has a plan."""
    needs_shares = problem.has_alternatives or not problem.may_split
    return problem.pinned.size + len(problem.choices.row) * needs_shares <= SMALL_MODEL


def solving_in_child(problem: Problem) -> AbstractContextManager[Iterator[Plan | None]]:
    """Solve in a child process. Its messages are `None` until it sends a plan, or raises."""
    return in_child(_send_plan, problem)


def packed_plan(problem: Problem, units: Ints) -> Plan:
    """Return a plan for machines that stand as in `units`. Its loads may be out of range."""
    return make_plan(problem, units, divide_among_cells(problem, units))


def _send_plan(send: Callable[[Plan], None], problem: Problem) -> None:
    send(_solve(problem, math.inf))


def _solve(problem: Problem, deadline: float) -> Plan:
    def has_plan(variant: Problem) -> bool:
        return bool(_greedy_plan(variant) or _milp_plan(variant, deadline))

    find = partial(_milp_plan, problem, deadline, least_change=True)
    plan = (None if problem.may_split else find(keep_together=True)) or find()
    if plan is None:
        raise InfeasibleError(explain_conflict(problem, has_plan))
    return plan


def _greedy_plan(problem: Problem) -> Plan | None:
    """Leave pinned machines and today's in place, and fill up the cells type by type."""
    units = problem.pinned.copy()
    left = np.maximum(problem.fewest_units - units.sum(axis=1), 0)
    total = left.sum() + units.sum()
    standing, pinned = problem.current.sum(axis=0), units.any(axis=0)
    count = max(np.count_nonzero(standing + pinned), math.ceil(total / problem.max_machines))
    cells = np.lexsort((-standing, ~pinned))[: min(count, problem.max_cells)]

    for cell in cells:
        wanted = np.clip(problem.current[:, cell] - units[:, cell], 0, left)
        staying = _fill(problem.max_machines - units[:, cell].sum(), wanted)
        units[:, cell] += staying
        left -= staying
    sizes = units[:, cells].sum(axis=0)
    arriving = _fill(left.sum(), np.maximum(problem.smallest_cell - sizes, 0))
    room = np.maximum(problem.max_machines - sizes - arriving, 0)
    arriving += _fill(left.sum() - arriving.sum(), room)
    if arriving.sum() < left.sum():
        return None
    np.add.at(units, (np.repeat(np.arange(len(left)), left), np.repeat(cells, arriving)), 1)
    if not keeps_rules(problem, units):
        return None
    plan = packed_plan(problem, units)
    return None if misallocated_types(problem, plan).any() else plan


def _fill(amount: int, sizes: Ints) -> Ints:
    """Return how much of `amount` each place takes when they are filled in order."""
    return np.clip(amount - (np.cumsum(sizes) - sizes), 0, sizes)


def _milp_plan(
    problem: Problem, deadline: float, least_change: bool = False, keep_together: bool = False
) -> Plan | None:
    """Place the machines with a MILP, and add a type's operations to it only if packing them fails.

    With `keep_together`, such a type must stand in one cell instead. That is far quicker to
    solve, but `None` then proves nothing.
    """
    model, group_of = Model(), problem.type_groups
    placement = add_placement(model, problem)
    if least_change:
        minimise_change(model, problem, placement)
    modelled: dict[int, Shares] = {}
    tried: set[int] = set()
    while (values := _solution(model, deadline)) is not None:
        units = values[placement.units].astype(np.int64)
        is_packed = ~np.isin(group_of[problem.choices.type], list(modelled))
        entries = [entry for entry in divide_among_cells(problem, units) if is_packed[entry[0]]]
        for shares in modelled.values():
            entries += read_shares(problem, shares.choices, values[shares.of_choices], units)
        plan = make_plan(problem, units, entries)
        failed = set(group_of[misallocated_types(problem, plan)].tolist())
        if not failed:
            return plan
        if failed <= tried:
            return None
        for group in sorted(failed - tried):
            if keep_together:
                present = placement.present[group_of == group]
                model.require((len(present),), (1, present), upper=1)
            else:
                modelled[group] = add_shares(model, problem, placement, group)
        tried |= failed
    return None


def _solution(model: Model, deadline: float) -> Floats | None:
    from cellgraph.search.exact import highs

    if math.isfinite(deadline):
        # HiGHS prints when it repairs a presolved solution, and this is the user's process.
        answer = highs.solve(model, deadline, presolve=False)
        if not answer.finished:
            raise TimeoutError
    else:
        seconds = SECONDS_TO_IMPROVE if model.cost.any() else math.inf
        answer = highs.solve(model, time.monotonic() + seconds)
        if answer.values is None and not answer.finished:
            model.cost[:] = 0
            answer = highs.solve(model)
    return None if answer.values is None else model.rounded(answer.values)
