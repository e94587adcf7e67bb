"""The points of a sweep, and how they compare."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

from cellgraph.errors import InputError
from cellgraph.model.graph import add_search_advice, allocation, machine_cells, search_advice
from cellgraph.model.rules import Rules
from cellgraph.model.rules.max_load import parse_limit
from cellgraph.model.rules.rule_set import with_max_load
from cellgraph.model.validation import check_count
from cellgraph.queries.changes import moved_machines
from cellgraph.queries.loads import machine_loads
from cellgraph.results.sweep_point import SweepPoint
from cellgraph.studies.steps.limits import cells_for, size_for, usual_cells

Values = int | Iterable[int] | None
Loads = float | Iterable[float] | None

# Far more than anyone reads. A larger grid is taken for a typing error.
MOST_POINTS = 2000
TOO_MANY = f"The sweep has more than {MOST_POINTS:,} points. Narrow its ranges."

# To be worth a look, a point leaves at most this much of every tighter point's intercell flow.
CLEAR_GAIN = 0.9
# Peak loads that agree to so many decimals are equal.
DECIMALS = 6


def grid(
    cells: Values,
    max_machines: Values,
    extra_machines: Values,
    max_load: Loads,
    rules: Rules,
    machines: int,
) -> list[SweepPoint]:
    """Return the unsolved points, each after all that are tighter. A missing limit is chosen."""
    counts, sizes = _counts("cells", cells, 1), _counts("max_machines", max_machines, 1)
    own = rules.extra_machines if rules.budget is not None else rules.extra_machines or 0
    extras: list[int | None] = [*_counts("extra_machines", extra_machines, 0)] or [own]
    limits = sorted({parse_limit("max_load", value) for value in _listed("max_load", max_load)})
    loads: list[float | None] = [*limits] or [None]
    if math.prod(len(values) or 1 for values in (counts, sizes, extras, loads)) > MOST_POINTS:
        raise InputError(TOO_MANY)
    purchases = 1 if extras[-1] is None else extras[-1]
    if counts and sizes:
        pairs = list(product(counts, sizes))
    elif counts:
        pairs = [(count, size_for(machines, count, purchases)) for count in counts]
    elif sizes:
        pairs = sorted((cells_for(machines, size, purchases), size) for size in sizes)
    elif limits:
        pairs = [(usual_cells(machines), size_for(machines, usual_cells(machines), purchases))]
    else:
        raise InputError("A sweep needs a range of cells or of sizes, such as --cells 2:6.")
    return [
        SweepPoint(*pair, extra, max_load=load)
        for pair, extra, load in product(pairs, extras, loads)
    ]


def _counts(name: str, values: Values, least: int) -> list[int]:
    listed = _listed(name, values)
    for value in listed:
        check_count(name, value, least=least)
    return sorted(set(map(int, listed)))


def _listed(name: str, values: Any) -> list[Any]:
    if values is None:
        return []
    several = isinstance(values, Iterable) and not isinstance(values, str)
    # One value too many is enough for the grid to be refused.
    listed = list(islice(values, MOST_POINTS + 1)) if several else [values]
    if not listed:
        raise InputError(f"{name} has no values. Give some, or leave it out.")
    if len(listed) > MOST_POINTS:
        raise InputError(TOO_MANY)
    return listed


def rules_at(point: SweepPoint, rules: Rules) -> Rules:
    """Return the rules with the point's number of purchases, and its most load."""
    if point.max_load is not None:
        rules = with_max_load(rules, point.max_load)
    unset = not point.extra_machines and rules.budget is None
    return replace(rules, extra_machines=None if unset else point.extra_machines)


def common_rules(points: list[SweepPoint], rules: Rules) -> Rules:
    """Return the rules without the values that the points vary, to tell sweeps apart."""
    if points[0].max_load is not None:
        rules = with_max_load(rules, 1)
    return replace(rules, extra_machines=None if points[0].extra_machines is None else 0)


def improved_by(new: SweepPoint, done: Iterable[SweepPoint]) -> Iterator[SweepPoint]:
    """Yield a new point, and those it improves: a layout is feasible at looser points too."""
    solved = [point for point in done if point.feasible and new.feasible]
    for point in solved:
        new = _better_of(new, point)
    yield new
    for point in solved:
        if (better := _better_of(point, new)) is not point:
            yield better


def mark_worth_a_look(points: list[SweepPoint]) -> list[SweepPoint]:
    """Mark the points that are clearly better than all tighter ones."""
    cuts = [(point, point.result.intercell_flow) for point in points if point.result]
    best = {
        point.name
        for point, cut in cuts
        if all(cut < CLEAR_GAIN * theirs for other, theirs in cuts if _is_tighter(other, point))
    }
    return [replace(point, worth_a_look=point.name in best) for point in points]


def _is_tighter(one: SweepPoint, other: SweepPoint) -> bool:
    return (
        one.name != other.name
        and one.cells <= other.cells
        and one.max_machines <= other.max_machines
        and (one.extra_machines or 0) <= (other.extra_machines or 0)
        and (one.max_load or 1) <= (other.max_load or 1)
    )


def _better_of(point: SweepPoint, other: SweepPoint) -> SweepPoint:
    """Return `point`, with the other's layout if that fits its limits and is better."""
    own, given = point.result, other.result
    if not (own and given and _is_tighter(other, point) and _is_better(other, point)):
        return point
    layout = given.layout.copy()
    layout.graph = {key: value for key, value in own.layout.graph.items() if key != "search_advice"}
    add_search_advice(layout, search_advice(given.layout))
    bound = min(own.lower_bound, given.intercell_flow)
    return replace(
        point, result=replace(own, layout=layout, lower_bound=bound, advice=given.advice)
    )


def _is_better(one: SweepPoint, other: SweepPoint) -> bool:
    """Compare solved points. No two layouts tie, so the order of finishing decides nothing."""
    for mine, theirs in zip(_ranking_keys(one), _ranking_keys(other), strict=True):
        if mine != theirs:
            return mine < theirs
    return False


def _ranking_keys(point: SweepPoint) -> Iterator[Any]:
    """Yield what counts, most important first. Less is better."""
    assert point.result
    layout = point.result.layout
    yield point.intercell_flow
    yield point.machines_bought
    yield len(moved_machines(layout))
    yield round(max(machine_loads(layout).values()), DECIMALS)
    yield point.cells_used, point.largest_cell
    yield repr((machine_cells(layout), allocation(layout)))
