"""What a reader of a floor plan should know before trusting its figures."""

from collections.abc import Iterator

import networkx as nx

from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import Floor, blocked_boxes, fixed_rotations, hall_box, stored_floor
from cellgraph.model.floor.positions import is_placed
from cellgraph.model.floor.today import CURRENT_FLOOR, recorded_today
from cellgraph.model.graph import machines
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount
from cellgraph.queries.floor_faults import floor_faults
from cellgraph.queries.travel import TravelFacts
from cellgraph.studies.steps.todays_floor import with_todays_rotations

SHORTER_TODAY = "Today's plan has less travel"


def floor_advice(layout: nx.DiGraph) -> Iterator[str]:
    """Yield the advice on a layout's floor plan, if it has one."""
    if not is_placed(layout):
        return
    floor, today = stored_floor(layout), recorded_today(layout)
    yield from _beyond_the_walls(floor)
    if today is None:
        return
    if CURRENT_FLOOR in layout.graph and stored_floor(today) == Floor():
        yield (
            "Today's plan has machines beyond this hall's walls, so it is shown with no hall and "
            "no doors. If it is the same hall, give x and y in metres from its corner."
        )
    elif CURRENT_FLOOR in layout.graph:
        yield (
            "Today's plan stays in the hall that it was first given, with those doors. To put it "
            "in this one, give --current again."
        )
    yield from _turned(layout, today, floor)
    yield from _why_today_is_shorter(layout, today)


def _beyond_the_walls(floor: Floor) -> Iterator[str]:
    hall = hall_box(floor)
    for name, (x, y) in floor.doors.items():
        if not hall.holds(Box(x, y, x, y)):
            yield (
                f"The {name} door is outside the hall, at ({amount(x)}, {amount(y)}). Travel is "
                "counted to there, so check the floor file."
            )
    for number, (name, box) in enumerate(blocked_boxes(floor), 1):
        if box.left >= hall.right or box.bottom >= hall.top:
            yield f"Blocked area {name or number!r} is outside the hall. Check the floor file."


def _turned(layout: nx.DiGraph, today: nx.DiGraph, floor: Floor) -> Iterator[str]:
    rotations = fixed_rotations(with_todays_rotations(floor, today))
    for machine in machines(layout):
        rotation = layout.nodes[machine]["rotation"]
        if rotations.get(str(machine), rotation) != rotation:
            yield (
                f"{machine} is at its fixed place, but turned from how it stands today. If it "
                "cannot be, give its rotation in the floor file, after its x and y."
            )


def _why_today_is_shorter(layout: nx.DiGraph, today: nx.DiGraph) -> Iterator[str]:
    before, after = TravelFacts(today), TravelFacts(layout)
    if not exceeds(after.travel, before.travel):
        return
    if CURRENT_FLOOR in layout.graph:
        yield f"{SHORTER_TODAY}, but is in another hall."
    elif fault := next(floor_faults(today), None):
        yield f"{SHORTER_TODAY}, but breaks what the proposal keeps: {fault}"
    elif after.travel + after.door_travel < before.travel + before.door_travel:
        yield f"{SHORTER_TODAY} between machines, but more with the doors counted."
    else:
        yield f"{SHORTER_TODAY}. Search for longer, or try other cells."
