"""Placing a layout's machines on a floor."""

from dataclasses import replace

import networkx as nx

from cellgraph.model.floor.geometry import distance
from cellgraph.model.floor.hall import Floor, fixed_places, fixed_rotations, record_floor
from cellgraph.model.floor.positions import POSITION, SIDES, centres, is_placed
from cellgraph.model.floor.today import recorded_today
from cellgraph.model.graph import machines
from cellgraph.queries.loads import load_ranges
from cellgraph.results.result import FloorProgress, Progress
from cellgraph.search import floor as floor_search
from cellgraph.search.floor.room import check_machines_fit, check_room
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import is_allocated
from cellgraph.studies.steps.floor_advice import floor_advice
from cellgraph.studies.steps.floor_plans import (
    carry_today,
    give_footprints,
    reallocate,
    shorten_travel,
    take_footprints,
)
from cellgraph.studies.steps.study import Study
from cellgraph.studies.steps.todays_floor import (
    keep_today_out_of_other_halls,
    with_todays_rotations,
)

# Machines that agree in these differ only in name, once they also share a cell.
_IDENTITY = ("machine_type", *SIDES, "previous_cell", "bought")
# The most of a time limit that goes to the cells, where a floor plan is to follow.
CELLS_SHARE = 0.5


class Siting:
    """What `solve` does about the floor, if it has one, before and after it finds the cells."""

    def __init__(self, study: Study, floor: Floor | None) -> None:
        self.layout, self.today, self.floor = study.plant, study.today, floor
        self.cells_share = 1.0 if floor is None else CELLS_SHARE
        # Today's plan is scored with its own allocation, if it has one. The search will change it.
        self._as_it_stands = None
        if self.today and is_placed(self.today) and is_allocated(self.today, study.rules):
            self._as_it_stands = self.today.copy()
        if floor is not None:
            give_footprints(self.layout)
            check_machines_fit(self.layout, floor)

    def finish(self, run: Run) -> tuple[nx.DiGraph | None, list[str]]:
        """Place the solved layout. Return today's layout as it was scored, and advice."""
        layout, today = self.layout, self._as_it_stands or self.today
        if today is not None:
            carry_today(layout, today)
        if self.floor is None:
            return self.today, []
        give_footprints(layout)  # to the machines that were bought
        if (today := recorded_today(layout)) is not None:
            if self._as_it_stands is None:
                shorten_travel(today, run)
            take_footprints(today, layout)
            carry_today(layout, today)
        if not place_on_floor(layout, self.floor, run, cells_are_new=True):
            return self.today, ["It was stopped before it had a floor plan. Arrange this result."]
        return recorded_today(layout) or self.today, list(floor_advice(layout))


def place_on_floor(layout: nx.DiGraph, floor: Floor, run: Run, *, cells_are_new: bool) -> bool:
    """Give a layout the best floor plan found in the time that is left, in place.

    Return whether it has one, which only Ctrl-C prevents. If the `cells_are_new`, nothing says yet
    which of a type's machines is in which cell, so a fixed one may be any of them.
    """

    def report(event: Progress) -> None:
        if run.progress:
            run.progress(FloorProgress.of(run.clock.seconds, event.done, event.travel))

    found, alike = None, _IDENTITY if cells_are_new else (*_IDENTITY, "cell")
    today = recorded_today(layout)
    with run.ctrl_c.released():
        check_room(layout, floor)
        with run.off_the_clock():
            floor_search.prepare(run.progress)
        # After Ctrl-C in the search for cells, any plan that fits will do.
        seconds = 0 if run.ctrl_c.pressed else run.clock.left if run.clock.is_limited else None
        options = replace(run.options, time_limit=seconds, progress=report)
        stand_ins, ranges = _stand_ins(layout, floor, alike), load_ranges(layout)
        held = floor if today is None else with_todays_rotations(floor, today)
        if held != floor and not floor_search.fits_at_once(layout, held, ranges, stand_ins):
            held = floor
        found = floor_search.search(layout, held, options, ranges, stand_ins)
    if found is None:
        return False
    run.ctrl_c.pressed |= found.interrupted
    for machine, position in found.positions.items():
        layout.nodes[machine].update(zip(POSITION, position, strict=True))
    reallocate(layout, found.shares)
    _name_the_fixed(layout, floor)
    rotations = fixed_rotations(held)
    for machine in machines(layout):
        if str(machine) in rotations:
            layout.nodes[machine]["rotation"] = rotations[str(machine)]
    record_floor(layout, floor)
    if today is not None:
        keep_today_out_of_other_halls(layout, today, floor)
    return True


def _stand_ins(layout: nx.DiGraph, floor: Floor, alike: tuple[str, ...]) -> dict[str, list[str]]:
    marks = {m: [layout.nodes[m].get(key) for key in alike] for m in machines(layout)}
    return {
        str(fixed): [other for other in marks if other != fixed and marks[other] == marks[fixed]]
        for fixed in marks
        if str(fixed) in floor.fixed
    }


def _name_the_fixed(layout: nx.DiGraph, floor: Floor) -> None:
    """Let each fixed machine change everything but its name with the one that took its place."""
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
