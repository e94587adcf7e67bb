"""A first plan that keeps every limit and rule, or the reason why there is none."""

import math
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.search.child import in_child
from cellgraph.search.conflicts import check_room, check_units, explain_conflict
from cellgraph.search.exact.model import Model
from cellgraph.search.exact.placement import add_placement, add_shares, minimise_change
from cellgraph.search.problem import Ints, Plan, Problem
from cellgraph.search.shares import Entry, pack, pour, share_table
from cellgraph.search.units import fewest_units, keeps_rules

# Starting a child process takes half a second, so a small model gets as long in this one.
SMALL_MODEL = 2000
SECONDS_IN_PROCESS = 0.5

# Any feasible plan will do, so the fewest purchases and moves are sought only this long.
SECONDS_TO_IMPROVE = 10.0


def feasible_plan(problem: Problem) -> Plan:
    """Return a plan that keeps every limit and rule, and buys and moves few machines.

    Raises `InfeasibleError`, naming the rules in conflict, if there is none.
    """
    check_room(int(problem.units.sum()), problem.max_cells, problem.max_machines)
    check_units(problem)
    plan = _direct_plan(problem, _whole_types(problem))
    if plan is not None:
        return plan
    if problem.pinned.size + len(problem.usage) * (not problem.split_operations) <= SMALL_MODEL:
        with suppress(TimeoutError):
            return _decide(problem, time.monotonic() + SECONDS_IN_PROCESS)
    with in_child(_send_decision, problem) as messages:
        return next(plan for plan in messages if plan is not None)


def _whole_types(problem: Problem) -> list[int]:
    """Return the types whose operations may not be divided between cells."""
    return [] if problem.split_operations else list(range(len(problem.types)))


def _send_decision(send: Callable[[Plan], None], problem: Problem) -> None:
    send(_decide(problem, math.inf))


def _decide(problem: Problem, deadline: float) -> Plan:
    find = partial(_modelled_plan, problem, _whole_types(problem), deadline, least_change=True)
    plan = (None if problem.split_operations else find(gather=True)) or find()
    if plan is None:
        raise InfeasibleError(explain_conflict(problem, partial(_has_plan, deadline=deadline)))
    return plan


def _has_plan(problem: Problem, whole: Collection[int], deadline: float) -> bool:
    return bool(_direct_plan(problem, whole) or _modelled_plan(problem, whole, deadline))


def _direct_plan(problem: Problem, whole: Collection[int]) -> Plan | None:
    """Leave pinned machines and today's in place, and fill up the cells type by type."""
    units = problem.pinned.copy()
    left = np.maximum(fewest_units(problem) - units.sum(axis=1), 0)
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
    arriving = _fill(left.sum(), np.maximum(problem.min_machines - sizes, 0))
    room = np.maximum(problem.max_machines - sizes - arriving, 0)
    arriving += _fill(left.sum() - arriving.sum(), room)
    if arriving.sum() < left.sum():
        return None
    np.add.at(units, (np.repeat(np.arange(len(left)), left), np.repeat(cells, arriving)), 1)
    if not keeps_rules(problem, units):
        return None
    return _plan(problem, units, dict(_divide(problem, units, whole)))


def _fill(amount: int, sizes: Ints) -> Ints:
    """Return how much of `amount` each place takes when they are filled in order."""
    return np.clip(amount - (np.cumsum(sizes) - sizes), 0, sizes)


def _modelled_plan(
    problem: Problem,
    whole: Collection[int],
    deadline: float,
    least_change: bool = False,
    gather: bool = False,
) -> Plan | None:
    """Place the machines with a MILP. A type's operations join it only once packing them fails.

    With `gather`, such a type must stand in one cell instead. That is far quicker to solve, but
    `None` then proves nothing.
    """
    model = Model()
    placement = add_placement(model, problem)
    if least_change:
        minimise_change(model, problem, placement)
    modelled: dict[int, Ints] = {}
    while (values := _whole_solution(model, deadline)) is not None:
        units = values[placement.units]
        entries = dict(_divide(problem, units, whole))
        for kind, shares in modelled.items():
            rows = np.flatnonzero(problem.type_of == kind).tolist()
            cells = values[shares].argmax(axis=1).tolist()
            entries[kind] = [(row, cell, 1.0) for row, cell in zip(rows, cells, strict=True)]
        if plan := _plan(problem, units, entries):
            return plan
        for kind in (kind for kind, found in entries.items() if found is None):
            if gather:
                model.require((), (1, placement.present[kind]), upper=1)
            else:
                modelled[kind] = add_shares(model, problem, placement, kind)
    return None


def _whole_solution(model: Model, deadline: float) -> Ints | None:
    from cellgraph.search.exact import highs

    if math.isfinite(deadline):
        # HiGHS prints when it repairs a presolved solution, and this is the user's process.
        answer = highs.solve(model, deadline, presolve=False)
        if not answer.finished:
            raise TimeoutError
    else:
        patience = SECONDS_TO_IMPROVE if model.cost.any() else math.inf
        answer = highs.solve(model, time.monotonic() + patience)
        if answer.values is None and not answer.finished:
            model.cost[:] = 0
            answer = highs.solve(model)
    return None if answer.values is None else np.rint(answer.values).astype(np.int64)


def _divide(
    problem: Problem, units: Ints, whole: Collection[int]
) -> Iterator[tuple[int, list[Entry] | None]]:
    for kind in np.flatnonzero(units.any(axis=1)).tolist():
        rows = np.flatnonzero(problem.type_of == kind)
        work = rows, problem.usage[rows], units[kind]
        yield kind, pack(*work) if kind in whole else list(pour(*work))


def _plan(problem: Problem, units: Ints, entries: dict[int, list[Entry] | None]) -> Plan | None:
    if None in entries.values():
        return None
    return Plan(units, share_table(problem, [e for found in entries.values() for e in found or ()]))
