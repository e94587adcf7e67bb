"""What a reader of a floor plan should know before trusting its figures."""

from collections.abc import Iterator

import networkx as nx

from cellgraph.model.floor.areas import repeated_boxes
from cellgraph.model.floor.geometry import Box, closer_than
from cellgraph.model.floor.hall import (
    DOOR_TRIPS,
    Floor,
    blocked_boxes,
    fixed_rotations,
    hall_box,
    path_width,
)
from cellgraph.model.floor.positions import PARKED, machine_boxes, parked_machines
from cellgraph.model.graph import machines
from cellgraph.model.rules import stored_rules
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount, length, percent, some_of
from cellgraph.queries.changes import previous_positions, staying_in_place
from cellgraph.queries.floor_faults import floor_faults
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.advice import Advice
from cellgraph.results.comparison import Comparison, travel_change
from cellgraph.results.decision.sentences import LITTLE_TRAVEL, has_same_cells
from cellgraph.search.floor import MOST_ON_PATHS, follows_paths
from cellgraph.studies.steps.arranging import with_todays_rotations

SHORTER_TODAY = "Today's plan has less travel"
# In metres. Few halls are longer or have wider aisles, but nearly all do in cm or mm.
LONGEST_HALL, WIDEST_AISLE = 1000, 50
# Even where cells add much, it is worth saying if rearranging alone gives this share of the saving.
MOST_OF_SAVING = 2 / 3


def floor_advice(comparison: Comparison) -> Iterator[str]:
    """Yield the advice on a layout's floor plan, if it has one."""
    plan, today = comparison.plan, comparison.todays_plan
    if plan is None:
        return
    yield from _not_in_metres(plan.floor)
    yield from _beyond_the_walls(plan.floor)
    yield from _missing_doors(plan)
    yield from _out_of_reach(comparison)
    yield from _under_max_moves(plan)
    yield from _searched_without_paths(plan)
    if today is None:
        return
    if today.floor != plan.floor and today.floor == Floor():
        yield Advice(
            "Today's plan has machines beyond this hall's walls, so it is shown with no hall and "
            "no doors.",
            "If it is the same hall, give x and y in metres from its corner.",
        )
    elif today.floor != plan.floor:
        yield Advice(
            "Today's plan stays in the hall that it was first given, with those doors.",
            "To put it in this one, give --current again.",
        )
    yield from _turned(plan.layout, today.layout, plan.floor)
    yield from _why_today_is_shorter(today, plan)
    if rearranged := comparison.baselines.get("rearranged"):
        yield from _what_cells_add(today, rearranged.plan, plan)


def parking_advice(comparison: Comparison) -> Iterator[str]:
    """Say so if a plan's machines still stand where a template has parked them."""
    for each in filter(None, (comparison, comparison.today)):
        if comparison.plan and (parked := parked_machines(each.layout)):
            whose = "This plan" if each is comparison else "Today's plan"
            yield (
                f"{whose} is not real: {len(parked):,} of its {len(machines(each.layout)):,} "
                f"machines still stand at made-up places ({some_of(parked, 2)}), so its travel "
                "means nothing. Drag them into place in the report of evaluate --layout, or type "
                f"their x and y. If a place is right, clear its {PARKED}."
            )


def _not_in_metres(floor: Floor) -> Iterator[str]:
    points = [*floor.doors.values(), *floor.fixed.values(), *(b for _, b in blocked_boxes(floor))]
    longest = max(floor.width or 0, floor.depth or 0, *map(max, points))
    widest = max(floor.aisle, floor.walkway)
    if longest > LONGEST_HALL or widest > WIDEST_AISLE:
        yield Advice(
            f"The floor has a length of {amount(longest if longest > LONGEST_HALL else widest)} m.",
            "Its lengths are read as metres: if they are in mm or cm, divide them by 1,000 or 100.",
        )


def _beyond_the_walls(floor: Floor) -> Iterator[str]:
    hall = hall_box(floor)
    for name, (x, y) in floor.doors.items():
        if not hall.holds(Box(x, y, x, y)):
            yield Advice(
                f"The {name} door is outside the hall, at ({amount(x)}, {amount(y)}).",
                "Check the floor file.",
            )
    for kind, areas in ("Blocked", floor.blocked), ("Clear", floor.clear):
        for number, area in enumerate(areas, 1):
            boxes = list(repeated_boxes(area))
            outside = sum(box.left >= hall.right or box.bottom >= hall.top for box in boxes)
            label = f"{kind} area {area['name'] or number!r}"
            if outside == len(boxes):
                yield f"{label} is outside the hall. Check the floor file."
            elif outside:
                yield f"{label} is repeated beyond the walls. Check its repeat and spacing."


def _missing_doors(plan: TravelFacts) -> Iterator[str]:
    for door, key in DOOR_TRIPS.items():
        flow = sum(nx.get_node_attributes(plan.layout, key).values())
        if flow and door not in plan.floor.doors:
            yield (
                f"The floor has no {door} door, so travel leaves out the chart's flow of "
                f"{amount(flow)} there. Add {door} = [x, y] under [doors]."
            )


def _out_of_reach(comparison: Comparison) -> Iterator[str]:
    plans = [("", comparison.plan), *((f"{b.title}: ", p) for b, p in comparison.baseline_plans)]
    for label, plan in plans:
        if plan and plan.unreachable:
            yield Advice(
                f"{label}{plan.path_fault}",
                f"A trip needs {amount(path_width(plan.floor))} m of room: clear a way, or give a "
                "smaller path_width in the floor file.",
            )
        elif plan and plan.path_fault:
            yield Advice(f"{label}{plan.path_fault}")


def _under_max_moves(plan: TravelFacts) -> Iterator[str]:
    layout, floor = plan.layout, plan.floor
    if stored_rules(layout).max_moves is None or not (today := previous_positions(layout)):
        return
    staying = staying_in_place(layout)
    boxes = {m: box for m, box in machine_boxes(layout).items() if m in staying}
    if overlaps := [f"{one} and {other}" for one, other in closer_than(boxes, 0.0)]:
        yield Advice(
            f"Some machines overlap in today's plan, and stay so: {overlaps[0]}"
            f"{', among others' if overlaps[1:] else ''}.",
            "Check their places and footprints.",
        )
    if len(staying) < len(today) and not floor.clear and path_width(floor) < floor.aisle:
        yield Advice(
            "Machines that move may stand in today's aisles, and leave only "
            f"{amount(path_width(floor))} m to pass.",
            "To keep an aisle whole, add it to the floor file as a [[clear]] area.",
        )


def _searched_without_paths(plan: TravelFacts) -> Iterator[str]:
    graph = plan.layout.graph
    was_searched = "arranged" in graph or graph.get("method", "evaluate") != "evaluate"
    if was_searched and path_width(plan.floor) and not follows_paths(plan.floor, len(plan.centres)):
        yield (
            f"With more than {MOST_ON_PATHS} machines, the floor search makes rectilinear travel "
            "least, and not path travel. The plan's paths were measured afterwards."
        )


def _what_cells_add(
    today: TravelFacts, rearranged: TravelFacts | None, plan: TravelFacts
) -> Iterator[str]:
    added, whole = travel_change(rearranged, plan), travel_change(today, plan)
    if added is None or has_same_cells(today.layout, plan.layout):
        return
    figures = (
        f"Today's departments, merely rearranged, come to {length(added.before)}{added.caveat}, "
        f"and the proposal to {length(added.after)}."
    )
    if not exceeds(added.before, added.after):
        yield f"The new cells save no travel. {figures} Any case for them lies elsewhere."
        return
    share = 0.0
    if whole and whole.caveat == added.caveat and whole.before > added.before:
        share = (whole.before - added.before) / (whole.before - whole.after)
        figures += f" Rearranging alone gives {percent(share, 0)} of the saving."
    if -added.fraction < LITTLE_TRAVEL:
        yield f"The new cells add little to the saving in travel. {figures}"
    elif share >= MOST_OF_SAVING:
        yield f"The new cells add the lesser part of the saving in travel. {figures}"


def _turned(layout: nx.DiGraph, today: nx.DiGraph, floor: Floor) -> Iterator[str]:
    rotations = fixed_rotations(with_todays_rotations(floor, today))
    for machine in machines(layout):
        rotation = layout.nodes[machine]["rotation"]
        if rotations.get(str(machine), rotation) != rotation:
            yield Advice(
                f"{machine} is at its fixed place, but turned from how it stands today.",
                "If it cannot be, give its rotation in the floor file, after its x and y.",
            )


def _why_today_is_shorter(before: TravelFacts, after: TravelFacts) -> Iterator[str]:
    change = travel_change(before, after)
    if change is None or not exceeds(change.after, change.before):
        return
    if before.floor != after.floor:
        yield Advice(f"{SHORTER_TODAY}, but is in another hall.")
    elif fault := next(floor_faults(before.layout), None):
        yield Advice(f"{SHORTER_TODAY}, but breaks what the proposal keeps: {fault}")
    else:
        yield f"{SHORTER_TODAY}. Search for longer, or try other cells."
