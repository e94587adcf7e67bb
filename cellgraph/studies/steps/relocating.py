"""A floor plan under `max_moves`: a few machines move, and all others stand as they do today."""

import math
from collections.abc import Iterator
from dataclasses import replace

import networkx as nx

from cellgraph.errors import InfeasibleError, InputError
from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import Floor, fixed_places, fixed_rotations, record_floor, wall_box
from cellgraph.model.floor.positions import (
    POSITION,
    PREVIOUS_POSITION,
    SAME_PLACE,
    centres,
    footprint,
    is_placed,
    position,
)
from cellgraph.model.graph import (
    add_search_advice,
    allocation,
    machine_cells,
    machines,
    machines_by_type,
)
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.wording import counted, percent, some_of
from cellgraph.progress import FloorProgress, Progress
from cellgraph.queries.changes import moved_machines
from cellgraph.queries.feasibility import allocation_faults, find_violations, violations
from cellgraph.queries.loads import load_ranges
from cellgraph.queries.travel import TravelFacts
from cellgraph.search import relocation
from cellgraph.search.problem import Problem
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import is_allocated
from cellgraph.studies.steps.arranging import give_footprints, reallocate, take_footprints
from cellgraph.studies.steps.layout_sources import has_generated_id
from cellgraph.studies.steps.origins import mark_origins, name_cells

# A saving by trading work alone is worth a remark from this share of today's travel.
NOTABLE = 0.01
_BY_TRADING = (
    "Even with no move, about {} of today's travel is saved by giving work to another identical "
    "machine. The proposal's saving includes that."
)


def keeps_todays_places(rules: Rules, today: nx.DiGraph | None) -> bool:
    """Tell whether a floor plan must leave all but a few machines where they stand."""
    return rules.max_moves is not None and today is not None and is_placed(today)


def relocated(
    layout: nx.DiGraph,
    today: nx.DiGraph,
    floor: Floor,
    run: Run,
    limits: Problem | None = None,
    start: nx.DiGraph | None = None,
) -> nx.DiGraph:
    """Return a layout with the best moves found. It is never worse than the plan of a `start`.

    Within `limits` machines and work may change their cell, and otherwise the layout's cells stay.
    Raises `InfeasibleError` if that takes moves for which no room is found.
    """
    _check_same_hall(today, floor)
    first = _on_floor(layout, today, floor)
    matches = _put_at_todays_places(first, today)
    if limits and len(matches) == len(machines(first)) and not moved_machines(first):
        _take_todays_work(first, today, matches)
    starts = [_with_fixed_machines(first, floor)]
    if start is not None and is_placed(start):
        given = _on_floor(start, today, floor)
        given.graph = dict(first.graph)
        starts.append(_with_origins(given, today, limits))
    first = min(starts, key=_rank) if starts[1:] else starts[0]
    found = _search(first, floor, run, limits)
    plans = [first, _applied(first, found.best)] if found and found.best else [first]
    best = min(plans, key=_rank)
    if _faults(best):
        raise InfeasibleError(_no_room(first, today, limits))
    if limits and found and found.saved_by_trading >= NOTABLE and best is not first:
        advice = _BY_TRADING.format(percent(found.saved_by_trading))
        add_search_advice(best, [] if moved_machines(first) else [advice])
    return best


def _search(
    first: nx.DiGraph, floor: Floor, run: Run, limits: Problem | None
) -> relocation.Outcome | None:
    """Return what the search finds, unless Ctrl-C comes before it begins."""

    def report(event: Progress) -> None:
        if run.progress:
            run.progress(FloorProgress.of(run.clock.seconds, event.done, event.travel))

    rules, found = stored_rules(first), None
    bound = () if rules.split_operations else set(_sharing_work(first))
    request = relocation.Request(
        first, floor, rules.max_moves or 0, load_ranges(first), limits, bound
    )
    with run.ctrl_c.interruptible():
        with run.off_the_clock():
            relocation.prepare(run.progress)
        seconds = 0 if run.ctrl_c.pressed else run.clock.left if run.clock.is_limited else None
        found = relocation.search(
            request, replace(run.options, time_limit=seconds, progress=report)
        )
        run.ctrl_c.pressed |= found.interrupted
    return found


def _check_same_hall(today: nx.DiGraph, floor: Floor) -> None:
    hall = wall_box(floor)
    if outside := [m for m, (x, y) in centres(today).items() if not hall.holds(Box(x, y, x, y))]:
        raise InputError(
            "Under max_moves the other machines stay where they are, but today's plan has "
            f"{some_of(outside)} outside this hall. Give today's own hall, with x and y in metres "
            "from its corner, or drop max_moves."
        )


def _on_floor(layout: nx.DiGraph, today: nx.DiGraph, floor: Floor) -> nx.DiGraph:
    copy = layout.copy()
    take_footprints(copy, today)
    give_footprints(copy)
    record_floor(copy, floor)
    return copy


def _put_at_todays_places(layout: nx.DiGraph, today: nx.DiGraph) -> dict[str, str]:
    """Put a layout's machines where they stand today, and return their names there.

    One that is new, or that has changed its cell, has yet to be found a place.
    """
    for data in map(layout.nodes.get, machines(layout)):
        for key in (*POSITION, *PREVIOUS_POSITION):
            data.pop(key, None)
    # A layout that was solved with today's already says where its machines come from.
    cell_of = machine_cells(today)
    is_marked = all(
        layout.nodes.get(m, {}).get("previous_cell") == cell_of.get(m) for m in machines(today)
    )
    matches = (
        {m: m for m in machines(today) if m in layout} if is_marked else mark_origins(layout, today)
    )
    for machine in machines(layout):
        data = layout.nodes[machine]
        if machine in matches:
            data.update(
                zip(PREVIOUS_POSITION, position(today.nodes[matches[machine]]), strict=True)
            )
        place = position(data, PREVIOUS_POSITION) if machine in matches else (0.0, 0.0, 0)
        data.update(zip(POSITION, place, strict=True))
    return matches


def _take_todays_work(layout: nx.DiGraph, today: nx.DiGraph, matches: dict[str, str]) -> None:
    if is_allocated(today, stored_rules(layout)):
        new_name = {old: new for new, old in matches.items()}
        work = allocation(today).items()
        reallocate(layout, [(step, new_name[m], s) for step, on in work for m, s in on.items()])


def _with_fixed_machines(layout: nx.DiGraph, floor: Floor) -> nx.DiGraph:
    """Put each fixed machine at its place. An identical one that stands there takes its name."""
    rotations = fixed_rotations(floor)
    for machine in [m for m in machines(layout) if str(m) in floor.fixed]:
        place, own = fixed_places(floor)[str(machine)], layout.nodes[machine]
        for twin in machines_by_type(layout)[own["machine_type"]]:
            data = layout.nodes[twin]
            is_there = twin != machine and math.dist(position(data)[:2], place) < SAME_PLACE
            if is_there and has_generated_id(layout, twin) and footprint(data) == footprint(own):
                own["unit"], data["unit"] = data["unit"], own["unit"]
                layout = nx.relabel_nodes(layout, {machine: twin, twin: machine})
                break
        data = layout.nodes[machine]
        data.update(
            zip(POSITION, (*place, rotations.get(str(machine), data["rotation"])), strict=True)
        )
    return layout


def _with_origins(start: nx.DiGraph, today: nx.DiGraph, limits: Problem | None) -> nx.DiGraph:
    """Match a given plan to today's. Under `limits`, its cells take the numbers of today's."""
    matches = mark_origins(start, today)
    if limits is None:
        return start
    cell_of, old_cell = machine_cells(start), machine_cells(today)
    numbers = {
        start.nodes[new]["previous_cell"]: old_cell[old]
        for new, old in matches.items()
        if new in cell_of
    }
    used = set(cell_of.values())
    free = [n for n in limits.cell_numbers if n not in {numbers.get(cell) for cell in used}]
    numbers |= zip(sorted(used - numbers.keys()), free, strict=False)
    for machine, cell in cell_of.items():
        data = start.nodes[machine]
        data["cell"] = numbers[cell]
        data.pop("cell_name", None)
        if machine in matches:
            old = today.nodes[matches[machine]]
            data.pop("previous_cell_name")
            data.update(
                {f"previous_{key}": old[key] for key in ("cell", "cell_name") if key in old}
            )
    name_cells(start)
    return start


def _sharing_work(layout: nx.DiGraph) -> Iterator[str]:
    """Yield the machines that could divide an operation between cells by leaving their own."""
    for shares in allocation(layout).values():
        yield from shares if len(shares) > 1 else ()
    cell_of = machine_cells(layout)
    for units in machines_by_type(layout).values():
        cells = [cell_of.get(unit) for unit in units]
        yield from (unit for unit in units if cells.count(cell_of.get(unit)) > 1)


def _applied(first: nx.DiGraph, proposal: relocation.Proposal) -> nx.DiGraph:
    layout = first.copy()
    for machine, place in proposal.positions.items():
        layout.nodes[machine].update(zip(POSITION, place, strict=True))
    nx.set_node_attributes(layout, proposal.cells, "cell")
    if proposal.cells != machine_cells(first):
        name_cells(layout)
    reallocate(layout, proposal.shares)
    return layout


def _faults(layout: nx.DiGraph) -> list[str]:
    """Return what a plan breaks, but for overloads and the like, which no move would mend."""
    of_the_work = set(allocation_faults(layout, stored_rules(layout)))
    return [fault for fault in violations(layout) if fault not in of_the_work]


def _rank(layout: nx.DiGraph) -> tuple[bool, int, float]:
    """Return what makes a plan better, by the figures that are reported and not the search's."""
    if _faults(layout):
        return True, 0, 0.0
    facts = TravelFacts(layout)
    travel = facts.total_path_travel
    return (
        False,
        len(facts.unreachable),
        facts.travel + facts.door_travel if travel is None else travel,
    )


def _no_room(first: nx.DiGraph, today: nx.DiGraph, limits: Problem | None) -> str:
    rules = stored_rules(first)
    most = rules.max_moves or 0
    changing = sum(move.previous_cell != move.cell for move in moved_machines(first))
    if changing > most:
        return (
            f"In this layout {changing} machines change their cell, and max_moves is {most}. "
            "Raise it, or solve with --max-moves and --floor, which chooses the cells too."
        )
    faults = _faults(first)
    if limits:
        faults[:0] = find_violations(today, limits.max_cells, limits.max_machines, rules)
    return (
        f"No places were found for the machines that have to move, within {counted(most, 'move')}. "
        f"{faults[0]} Raise --max-moves or --time-limit, or loosen the limits and rules."
    )
