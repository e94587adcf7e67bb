"""The points of a sweep, and how they compare."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, product
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.positions import POSITION
from cellgraph.model.graph import add_search_advice, allocation, machine_cells, search_advice
from cellgraph.model.rules import Rules
from cellgraph.model.rules.base import Room
from cellgraph.model.rules.max_load import parse_limit
from cellgraph.model.rules.rule_set import with_max_load
from cellgraph.model.validation import check_count
from cellgraph.queries.loads import machine_loads
from cellgraph.results.sweep_point import SweepPoint
from cellgraph.studies.steps.limits import cells_for, room_for_moves, size_for, usual_cells

Values = int | Iterable[int] | None
Loads = float | Iterable[float] | None

# Far more than anyone reads. A larger grid is taken for a typing error.
MOST_POINTS = 2000
TOO_MANY = f"The sweep has more than {MOST_POINTS:,} points. Narrow its ranges."

# To be worth a look, a point leaves at most this much of every tighter point's intercell flow.
CLEAR_GAIN = 0.9
# The same for path travel, of which one move saves less.
CLEAR_GAIN_IN_TRAVEL = 0.97
# Peak loads that agree to so many decimals are equal.
DECIMALS = 6


def grid(
    cells: Values,
    max_machines: Values,
    extra_machines: Values,
    max_load: Loads,
    moves: list[int],
    rules: Rules,
    machines: int,
    today: nx.DiGraph | None,
) -> list[SweepPoint]:
    """Return the unsolved points, each after all that are tighter. A missing limit is chosen."""
    counts, sizes = counts_of("cells", cells, 1), counts_of("max_machines", max_machines, 1)
    own = rules.extra_machines if rules.budget is not None else rules.extra_machines or 0
    extras: list[int | None] = [*counts_of("extra_machines", extra_machines, 0)] or [own]
    limits = sorted({parse_limit("max_load", value) for value in _listed("max_load", max_load)})
    loads: list[float | None] = [*limits] or [None]
    if (
        math.prod(len(values) or 1 for values in (counts, sizes, extras, loads, moves))
        > MOST_POINTS
    ):
        raise InputError(TOO_MANY)
    purchases = 1 if extras[-1] is None else extras[-1]
    room = room_for_moves(today, moves[-1]) if today and moves else Room()
    if not (counts or sizes or limits or moves):
        raise InputError("A sweep needs a range of cells or of sizes, such as --cells 2:6.")
    if counts and sizes:
        pairs = list(product(counts, sizes))
    elif sizes:
        pairs = sorted((max(room.cells, cells_for(machines, n, purchases)), n) for n in sizes)
    else:
        counts = counts or [room.cells if moves else usual_cells(machines)]
        pairs = [(n, max(room.machines, size_for(machines, n, purchases))) for n in counts]
    most_moves: list[int | None] = [*moves] or [None]
    return [
        SweepPoint(*pair, extra, max_load=load, max_moves=most)
        for pair, extra, load, most in product(pairs, extras, loads, most_moves)
    ]


def counts_of(name: str, values: Values, least: int) -> list[int]:
    """Return an axis's values in order, or raise `InputError`."""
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
    """Return the rules with the point's number of purchases, its most load and its most moves."""
    if point.max_moves is not None:
        rules = replace(rules, max_moves=point.max_moves)
    if point.max_load is not None:
        rules = with_max_load(rules, point.max_load)
    unset = not point.extra_machines and rules.budget is None
    return replace(rules, extra_machines=None if unset else point.extra_machines)


def common_rules(points: list[SweepPoint], rules: Rules) -> Rules:
    """Return the rules without the values that the points vary, to tell sweeps apart."""
    if points[0].max_moves is not None:
        rules = replace(rules, max_moves=None)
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
    figures = [(point, _objective(point)) for point in points if point.result]
    gain = CLEAR_GAIN_IN_TRAVEL if any(point.aims_at_travel for point in points) else CLEAR_GAIN
    best = {
        point.name
        for point, own in figures
        if not (point.aims_at_travel and point.moves == 0)
        and all(own < gain * theirs for other, theirs in figures if _is_tighter(other, point))
    }
    return [replace(point, worth_a_look=point.name in best) for point in points]


def _objective(point: SweepPoint) -> float:
    figure = point.total_path_travel if point.aims_at_travel else point.intercell_flow
    return math.inf if figure is None else figure


def _is_tighter(one: SweepPoint, other: SweepPoint) -> bool:
    return (
        one.name != other.name
        and one.cells <= other.cells
        and one.max_machines <= other.max_machines
        and (one.extra_machines or 0) <= (other.extra_machines or 0)
        and (one.max_load or 1) <= (other.max_load or 1)
        and (one.max_moves or 0) <= (other.max_moves or 0)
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
    yield _objective(point)
    yield point.machines_bought
    yield point.moves
    yield round(max(machine_loads(layout).values()), DECIMALS)
    yield point.cells_used, point.largest_cell
    yield repr((machine_cells(layout), allocation(layout)))
    yield repr([list(layout.nodes(data=key)) for key in POSITION])
