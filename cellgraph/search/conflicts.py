"""Saying why a plant has no feasible layout, and what would cure it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.rules.base import Rule
from cellgraph.model.rules.inventory import Floats, Ints, Tally
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.tolerance import units_for
from cellgraph.model.wording import amount_beside, counted
from cellgraph.search.problem import Problem
from cellgraph.search.shares import divide_among_types, type_work

# A rule, and one of the parts of it that a user could drop.
_Clause = tuple[Rule, Any]


def check_room(machines: int, cells: int, size: int) -> None:
    """Raise `InfeasibleError` if the machines do not fit in the cells."""
    if machines > cells * size:
        raise InfeasibleError(
            f"Too little room: the plant has {machines} machines, and {counted(cells, 'cell')} of "
            f"{size} can hold {cells * size}. Raise --cells to {math.ceil(machines / size)}, or "
            f"--max-machines to {math.ceil(machines / cells)}."
        )


def shortage(machine_type: str, units: int, work: float) -> str:
    """Say that a type has too few units for its work."""
    return (
        f"'{machine_type}' has {counted(units, 'unit')} and work for {amount_beside(work, units)}, "
        f"so it needs {units_for(work)}"
    )


def check_units(problem: Problem) -> None:
    """Raise `InfeasibleError` if a type has too few units for work that no other type can do."""
    lacking = Tally(problem.current, problem.fewest_units - problem.units, 0)
    if any(problem.rule(Purchases).placement_faults(problem, lacking)):
        raise InfeasibleError(_too_few_units(problem))


def least_work(problem: Problem, units: Ints) -> Floats:
    """Return each type's work, once alternatives have taken all they can of the overloads."""
    return type_work(problem, divide_among_types(problem, units))


def _too_few_units(problem: Problem) -> str:
    work = least_work(_with_clauses(problem, []), problem.units)
    lacking = np.maximum([units_for(load) for load in work] - problem.units, 0)
    shortages = "; ".join(
        shortage(problem.types[kind], int(problem.units[kind]), work[kind])
        for kind in np.flatnonzero(lacking)
    )
    cure, machines = problem.rule(Purchases).cure(problem, lacking), (problem.units + lacking).sum()
    if machines > problem.max_cells * problem.max_machines:
        cure += f", in cells that have room for {machines} machines"
    even_so = ", even with the alternative machines" if problem.has_alternatives else ""
    return (
        f"Too few units for the load{even_so}: {shortages}. Raise the units or the capacity, or "
        f"allow the purchase with {cure}."
    )


def explain_conflict(problem: Problem, has_plan: Callable[[Problem], bool]) -> str:
    """Name rules that cannot all be kept, though any fewer of them can, and the cures."""

    def is_feasible(clauses: list[_Clause]) -> bool:
        return has_plan(_with_clauses(problem, clauses))

    if not is_feasible([]):
        return _too_few_units(problem)
    candidates = [(rule, clause) for rule in problem.rules for clause in rule.clauses(problem)]
    conflict = _with_clauses(problem, _minimal_conflict([], candidates, is_feasible))
    cures = [cure for cure, relaxed in _relaxations(conflict) if has_plan(relaxed)]
    named = [text for rule in conflict.rules for text in rule.describe(conflict)]
    if len(named) == 1:
        fault, cure = f"The rule {named[0]} cannot be kept", "Drop or loosen it"
    else:
        fault = f"These rules conflict: {'; '.join(named)}"
        cure = "Drop or loosen one of them"
    return f"{fault}. {', or '.join([cure, *cures])}."


def _minimal_conflict(
    kept: list[_Clause], candidates: list[_Clause], is_feasible: Callable[[list[_Clause]], bool]
) -> list[_Clause]:
    """Bisect the candidates (QuickXplain). `kept` is feasible, but not with all of them."""
    if len(candidates) <= 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    if not is_feasible(kept + first):
        return _minimal_conflict(kept, first, is_feasible)
    second = _minimal_conflict(kept + first, second, is_feasible)
    if not is_feasible(kept + second):
        return second
    return _minimal_conflict(kept + second, first, is_feasible) + second


def _with_clauses(problem: Problem, clauses: list[_Clause]) -> Problem:
    """Return the problem with only these clauses of its rules."""
    rules = (
        rule.only([clause for owner, clause in clauses if owner is rule]) for rule in problem.rules
    )
    return replace(problem, rules=tuple(rules))


def _relaxations(problem: Problem) -> Iterator[tuple[str, Problem]]:
    """Yield each limit that the user could loosen, and the problem with it much looser."""
    cells = 2 * problem.cells + 1
    current = np.pad(problem.current, ((0, 0), (0, cells - problem.cells)))
    yield (
        f"raise --cells above {problem.max_cells}",
        replace(problem, cell_numbers=range(1, cells + 1), max_cells=cells, current=current),
    )
    yield (
        f"raise --max-machines above {problem.max_machines}",
        replace(problem, max_machines=int(problem.units.sum()) + problem.most_purchases),
    )
    yield (
        "allow more machines to be bought (extra_machines, budget)",
        problem.under(Purchases(problem.max_cells * problem.max_machines)),
    )
