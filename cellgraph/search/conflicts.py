"""Saying why a plant has no feasible layout, and what would cure it."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.tolerance import units_for
from cellgraph.search.problem import Problem
from cellgraph.search.units import can_buy, fewest_units

# Tells whether a problem has a plan when the given types' operations must stay whole.
HasPlan = Callable[[Problem, Collection[int]], bool]

OPERATIONS_NAMED = 3


class _Rule(NamedTuple):
    key: str  # in a rules file
    subject: Any  # a type, or a pair of types, if the rule has one
    text: str = ""  # none for a pair, which is named with the rest of its group


def check_room(machines: int, cells: int, size: int) -> None:
    """Raise `InfeasibleError` if the machines do not fit in the cells."""
    if machines > cells * size:
        raise InfeasibleError(
            f"Too little room: the plant has {machines} machines, and {_count(cells, 'cell')} of "
            f"{size} can hold {cells * size}. Raise --cells to {math.ceil(machines / size)}, or "
            f"--max-machines to {math.ceil(machines / cells)}."
        )


def shortage(machine_type: str, units: int, load: float) -> str:
    """Say that a type has too few units for its load."""
    return (
        f"'{machine_type}' has {_count(units, 'unit')} and work for {_load(load)}, "
        f"so it needs {units_for(load)}"
    )


def check_units(problem: Problem) -> None:
    """Raise `InfeasibleError` if a type has too few units for its load, and cannot get them."""
    lacking, loads = fewest_units(problem) - problem.units, problem.type_loads
    if can_buy(problem, lacking):
        return
    shortages = "; ".join(
        shortage(problem.types[kind], problem.units[kind], loads[kind])
        for kind in np.flatnonzero(lacking)
    )
    raise InfeasibleError(
        f"Too few units for the load: {shortages}. Raise the units or the capacity, or allow the "
        f"purchase with {_purchase_cure(problem)}."
    )


def _purchase_cure(problem: Problem) -> str:
    lacking = fewest_units(problem) - problem.units
    cure = f"extra_machines = {lacking.sum()}"
    if math.isfinite(problem.budget):
        cost = np.repeat(problem.price, lacking).sum()
        cure += (
            f" and budget = {cost:.15g}" if math.isfinite(cost) else " and a price for each type"
        )
    machines = problem.units.sum() + lacking.sum()
    if machines > problem.max_cells * problem.max_machines:
        cure += f", in cells that have room for {machines} machines"
    return cure


def explain_conflict(problem: Problem, has_plan: HasPlan) -> str:
    """Name rules that cannot all be kept, though any fewer of them can, and the cures."""

    def holds(rules: list[_Rule]) -> bool:
        return has_plan(*_under(problem, rules))

    conflict = _minimal_conflict([], list(_rules(problem)), holds)
    tight, whole = _under(problem, conflict)
    cures = [cure for cure, looser in _looser(tight) if has_plan(looser, whole)]
    named = [*(rule.text for rule in conflict if rule.text), *_groups(tight)]
    if len(named) == 1:
        fault, cure = f"The rule {named[0]} cannot be kept", "Drop or loosen it"
    else:
        fault = f"These rules conflict: {'; '.join(named)}"
        cure = "Drop or loosen one of them"
    return f"{fault}. {', or '.join([cure, *cures])}."


def _minimal_conflict(
    kept: list[_Rule], suspects: list[_Rule], holds: Callable[[list[_Rule]], bool]
) -> list[_Rule]:
    """Halve the suspects, as QuickXplain does. `kept` can hold; with all suspects it cannot."""
    if len(suspects) <= 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    if not holds(kept + first):
        return _minimal_conflict(kept, first, holds)
    second = _minimal_conflict(kept + first, second, holds)
    return (_minimal_conflict(kept + second, first, holds) if holds(kept + second) else []) + second


def _rules(problem: Problem) -> Iterator[_Rule]:
    names = [f"'{name}'" for name in problem.types]
    for kind in np.flatnonzero(problem.pinned.any(axis=1)).tolist():
        pins = problem.pinned[kind]
        places = ", ".join(f"{pins[cell]} in cell {cell + 1}" for cell in np.flatnonzero(pins))
        units = _count(problem.units[kind], "unit")
        yield _Rule("pin", kind, f"pin ({names[kind]}, which has {units}: {places})")
    for key, pairs in (("apart", problem.apart), ("together", problem.together)):
        yield from (_Rule(key, pair) for pair in pairs)
    if problem.min_machines > 1:
        machines = _count(problem.units.sum(), "machine")
        text = f"min_machines = {problem.min_machines} (for {machines} in all)"
        yield _Rule("min_machines", None, text)
    if problem.max_moves is not None:
        yield _Rule("max_moves", None, f"max_moves = {problem.max_moves}")
    for kind in () if problem.split_operations else np.flatnonzero(problem.type_loads > 1).tolist():
        text = f"split_operations = false ({names[kind]}, {_largest_operations(problem, kind)})"
        yield _Rule("split_operations", kind, text)


def _groups(problem: Problem) -> Iterator[str]:
    """Name the pairs of `apart` and `together` as the groups that they form."""
    for key, groups in (
        ("apart", nx.find_cliques(nx.Graph(problem.apart))),
        ("together", nx.connected_components(nx.Graph(problem.together))),
    ):
        for group in groups:
            *others, last = (f"'{problem.types[kind]}'" for kind in sorted(group))
            yield f"{key} ({', '.join(others)} and {last})"


def _largest_operations(problem: Problem, kind: int) -> str:
    rows = sorted(np.flatnonzero(problem.type_of == kind), key=lambda row: -problem.usage[row])
    named = [f"{problem.operations[row]} takes {_load(problem.usage[row])}" for row in rows]
    shown = named[:OPERATIONS_NAMED] + ["..."] * (len(named) > OPERATIONS_NAMED)
    return f"which has {_count(problem.units[kind], 'unit')}: operation {', '.join(shown)}"


def _under(problem: Problem, rules: list[_Rule]) -> tuple[Problem, list[int]]:
    """Return the problem with only these rules, and the types whose operations stay whole."""

    def subjects(key: str) -> list[Any]:
        return [rule.subject for rule in rules if rule.key == key]

    pinned = np.zeros_like(problem.pinned)
    pinned[subjects("pin")] = problem.pinned[subjects("pin")]
    reduced = replace(
        problem,
        pinned=pinned,
        apart=subjects("apart"),
        together=subjects("together"),
        min_machines=problem.min_machines if subjects("min_machines") else 1,
        max_moves=problem.max_moves if subjects("max_moves") else None,
    )
    return reduced, subjects("split_operations")


def _looser(problem: Problem) -> Iterator[tuple[str, Problem]]:
    """Yield each limit that the user could loosen, and the problem with it much looser."""
    machines = int(problem.units.sum()) + problem.extra_machines
    wider = (0, 0), (0, problem.cells + 1)
    yield (
        f"raise --cells above {problem.max_cells}",
        replace(
            problem,
            cells=2 * problem.cells + 1,
            max_cells=2 * problem.cells + 1,
            pinned=np.pad(problem.pinned, wider),
            current=np.pad(problem.current, wider),
        ),
    )
    yield (
        f"raise --max-machines above {problem.max_machines}",
        replace(problem, max_machines=machines),
    )
    yield (
        "allow more machines to be bought (extra_machines, budget)",
        replace(
            problem,
            extra_machines=problem.max_cells * problem.max_machines,
            budget=math.inf,
            price=np.zeros_like(problem.price),
        ),
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _load(load: float) -> str:
    """Round, but not so far that an overload looks like a whole number."""
    short = f"{load:.2f}"
    return f"{load:.10g}" if short.endswith(".00") else short
