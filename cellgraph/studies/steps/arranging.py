"""Placing a layout's machines on a floor, with the footprints that this needs."""

from collections import defaultdict
from dataclasses import replace

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.geometry import distance
from cellgraph.model.floor.hall import (
    Floor,
    fixed_places,
    fixed_rotations,
    record_floor,
)
from cellgraph.model.floor.positions import (
    POSITION,
    SIDES,
    USUAL_SIZE,
    centres,
    footprint,
    is_placed,
    measure_faults,
)
from cellgraph.model.graph import add_assumptions, clear_allocation, machines, machines_by_type
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount, some_of
from cellgraph.progress import FloorProgress, Progress
from cellgraph.queries.loads import load_ranges
from cellgraph.queries.travel import TravelFacts
from cellgraph.search import floor as floor_search
from cellgraph.search.floor.room import check_room
from cellgraph.studies.run import Run

# Machines that agree in these differ only in name, once they also share a cell.
_IDENTITY = ("machine_type", *SIDES, "previous_cell", "bought")
# A machine of today's plan that is within this many metres of a fixed place counts as there.
NEAR = 0.5


def give_footprints(G: nx.DiGraph) -> None:
    """Give each machine a width and a depth: its own, else its type's, else the usual ones."""
    if faults := list(measure_faults(G)):
        raise InputError(*faults)
    take_footprints(G, G)
    lacking = defaultdict(list)
    for name, units in machines_by_type(G).items():
        if assumed := [side for side in SIDES if side not in G.nodes[units[0]]]:
            lacking[" or ".join(assumed)].append(name)
        for unit in units:
            G.nodes[unit].update(zip(SIDES, footprint(G.nodes[unit]), strict=True))
    # The plant keeps these footprints, so the assumptions are the plant's and not the layout's.
    add_assumptions(
        G,
        (
            f"No {sides} is stated for {some_of(names)}, so it is taken as {amount(USUAL_SIZE)} m. "
            "Add the columns width and depth to the machine table."
            for sides, names in lacking.items()
        ),
    )


def take_footprints(layout: nx.DiGraph, other: nx.DiGraph) -> None:
    """Give machines that lack a width or a depth that of their type in another layout."""
    theirs = machines_by_type(other)
    for name, units in machines_by_type(layout).items():
        for side in SIDES:
            stated = [other.nodes[m][side] for m in theirs.get(name, ()) if side in other.nodes[m]]
            if stated:
                for machine in units:
                    layout.nodes[machine].setdefault(side, stated[0])


def has_less_travel(one: nx.DiGraph, other: nx.DiGraph) -> bool:
    """Tell whether a plan has less path travel than another, or if neither has any, less travel."""
    first, second = TravelFacts(one), TravelFacts(other)
    if first.total_path_travel is None and second.total_path_travel is None:
        return exceeds(second.travel + second.door_travel, first.travel + first.door_travel)
    if first.total_path_travel is None or second.total_path_travel is None:
        return second.total_path_travel is None
    return exceeds(second.total_path_travel, first.total_path_travel)


def shorten_travel(layout: nx.DiGraph, floor: Floor, run: Run) -> None:
    """Let identical machines of a floor plan trade work where they stand, for less travel."""
    if any(len(units) > 1 for units in machines_by_type(layout).values()):
        with run.ctrl_c.interruptible(), run.off_the_clock():
            reallocate(
                layout,
                floor_search.best_trades(layout, floor, load_ranges(layout), run.progress),
            )


def reallocate(layout: nx.DiGraph, shares: floor_search.Shares | None) -> None:
    """Give a layout these shares, if there are any."""
    if shares is not None:
        clear_allocation(layout)
        layout.add_edges_from((a, b, {"kind": "allocation", "share": s}) for a, b, s in shares)


def with_todays_rotations(floor: Floor, today: nx.DiGraph | None) -> Floor:
    """Return the floor on which fixed machines are turned as today, unless it says how.

    A square machine is left free, since it stands on the same spot either way.
    """
    if today is None or not is_placed(today):
        return floor
    fixed, places = dict(floor.fixed), centres(today)
    for name, place in fixed_places(floor).items():
        there = min(places, key=lambda machine: distance(places[machine], place))
        width, depth = footprint(today.nodes[there])
        if len(fixed[name]) == 2 and width != depth and distance(places[there], place) <= NEAR:
            fixed[name] = (*place, today.nodes[there]["rotation"] % 360)
    return replace(floor, fixed=fixed)


def place_on_floor(
    layout: nx.DiGraph,
    floor: Floor,
    today: nx.DiGraph | None,
    run: Run,
    *,
    cells_are_new: bool,
    share: float = 1.0,
    is_proposal: bool = True,
) -> bool:
    """Give a layout the best floor plan found in that share of the time that is left, in place.

    Return whether it has one, which only Ctrl-C prevents. If the `cells_are_new`, nothing says yet
    which of a type's machines is in which cell, so a fixed one may be any of them.
    """

    def report(event: Progress) -> None:
        if run.progress and is_proposal:
            run.progress(FloorProgress.of(run.clock.seconds, event.done, event.travel))
        elif run.progress:
            run.progress(Progress("rearranging", run.clock.seconds, event.done, None))

    found, keys = None, _IDENTITY if cells_are_new else (*_IDENTITY, "cell")
    with run.ctrl_c.interruptible():
        check_room(layout, floor)
        with run.off_the_clock():
            floor_search.prepare(run.progress)
        # After Ctrl-C in the search for cells, any plan that fits will do.
        seconds = 0 if run.ctrl_c.pressed else run.options_for(share).time_limit
        options = replace(run.options, time_limit=seconds, progress=report)
        substitutes, ranges = _substitutes(layout, floor, keys), load_ranges(layout)
        constrained = with_todays_rotations(floor, today)
        if constrained != floor and not floor_search.fits_at_once(
            layout, constrained, options, ranges, substitutes
        ):
            constrained = floor
        found = floor_search.search(layout, constrained, options, ranges, substitutes)
    if found is None:
        return False
    run.ctrl_c.pressed |= found.interrupted
    for machine, position in found.positions.items():
        layout.nodes[machine].update(zip(POSITION, position, strict=True))
    reallocate(layout, found.shares)
    _swap_in_fixed_machines(layout, floor)
    rotations = fixed_rotations(constrained)
    for machine in machines(layout):
        if str(machine) in rotations:
            layout.nodes[machine]["rotation"] = rotations[str(machine)]
    record_floor(layout, floor)
    return True


def _substitutes(layout: nx.DiGraph, floor: Floor, keys: tuple[str, ...]) -> dict[str, list[str]]:
    """Return, for each fixed machine, the identical ones that could take its place."""
    identities = {m: [layout.nodes[m].get(key) for key in keys] for m in machines(layout)}
    return {
        str(fixed): [
            other
            for other in identities
            if other != fixed and identities[other] == identities[fixed]
        ]
        for fixed in identities
        if str(fixed) in floor.fixed
    }


def _swap_in_fixed_machines(layout: nx.DiGraph, floor: Floor) -> None:
    """Where the search put an identical machine at a fixed one's place, let the two swap."""
    for machine in machines(layout):
        if str(machine) in floor.fixed:
            place, places = fixed_places(floor)[str(machine)], centres(layout)
            there = min(places, key=lambda other: distance(places[other], place))
            if there != machine:
                _exchange(layout, machine, there)


def _exchange(layout: nx.DiGraph, one: str, other: str) -> None:
    first, second = layout.nodes[one], layout.nodes[other]
    for key in first.keys() & second.keys() & {"cell", "cell_name", *POSITION}:
        first[key], second[key] = second[key], first[key]
    work = list(layout.in_edges([one, other], data=True))
    layout.remove_edges_from(work)
    layout.add_edges_from((step, one if on == other else other, data) for step, on, data in work)
