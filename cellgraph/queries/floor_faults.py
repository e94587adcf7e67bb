"""The feasibility check of a floor plan."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

import networkx as nx
import numpy as np

from cellgraph.model.floor.areas import Area
from cellgraph.model.floor.geometry import Box, around, closer_than
from cellgraph.model.floor.hall import (
    Floor,
    beside_distance,
    fixed_places,
    fixed_rotations,
    floor_areas,
    hall_box,
    most_rows,
    stored_floor,
    wall_box,
)
from cellgraph.model.floor.positions import (
    cell_outlines,
    footprint,
    has_position,
    machine_boxes,
    shared_machines,
)
from cellgraph.model.graph import cell_members, cell_names, machines
from cellgraph.model.rules import stored_rules
from cellgraph.model.tolerance import TOLERANCE, exceeds
from cellgraph.model.wording import amount, amount_beside
from cellgraph.queries.changes import (
    bought_machines,
    knows_origins,
    moved_machines,
    previous_positions,
    staying_in_place,
)

# Beyond so many, overlaps are counted and not named: a table of zeros has half a million.
MOST_NAMED = 50


def floor_faults(layout: nx.DiGraph) -> Iterator[str]:
    """Name what a layout's floor plan breaks, if it has one.

    No machines may overlap. The rest is asked only of a layout that was given a floor. Under
    `max_moves` there need be no rows, and machines that stay are taken as they stand.
    """
    units = machines(layout)
    lacking = [m for m in units if not has_position(layout.nodes[m])]
    if lacking:
        if len(lacking) < len(units):
            yield from (f"Machine {machine} has no position." for machine in lacking)
        return
    boxes = machine_boxes(layout)
    is_limited = is_under_max_moves(layout)
    staying = staying_in_place(layout) if is_limited else set()
    overlaps = [pair for pair in closer_than(boxes, 0.0) if not staying.issuperset(pair)]
    yield from (f"Machines {one} and {other} overlap." for one, other in overlaps[:MOST_NAMED])
    if len(overlaps) > MOST_NAMED:
        yield f"{len(overlaps) - MOST_NAMED:,} more pairs of machines overlap."
    # A machine with no cell is a fault of another kind, and leaves the outlines unknown.
    if "floor" in layout.graph and all(layout.nodes[m].keys() & {"cell", "shared"} for m in units):
        floor = stored_floor(layout)
        yield from _fixed_faults(layout, floor, boxes)
        if is_limited:
            yield from _place_faults(floor, {m: b for m, b in boxes.items() if m not in staying})
            yield from _stray_faults(layout, floor, boxes)
        else:
            yield from _row_faults(layout, floor, boxes)
            yield from _outline_faults(layout, floor, boxes)


def blocked_array(areas: Iterable[Area]) -> np.ndarray:
    """Return a row for each area: its left, bottom, right and top."""
    return np.array([area.box for area in areas]).reshape(-1, 4)


def overlapped(box: Box, areas: np.ndarray) -> list[int]:
    """Return the rows of a `blocked_array` that a box overlaps."""
    gaps = np.maximum(box[:2] - areas[:, 2:], areas[:, :2] - box[2:])
    return np.flatnonzero((gaps < -TOLERANCE).all(axis=1)).tolist()


def area_overlaps(subjects: Iterable[tuple[str, Box]], areas: list[Area]) -> Iterator[str]:
    """Name the areas that some boxes stand on. Each box comes with the words for it."""
    blocked = blocked_array(areas)
    for subject, box in subjects:
        names = dict.fromkeys(_area_words(areas[row]) for row in overlapped(box, blocked))
        yield from (f"{subject} is on {name}." for name in list(names)[:MOST_NAMED])


def _area_words(area: Area) -> str:
    if area.name:
        return f"the area {area.name!r}"
    return "a blocked area" if area.is_solid else "an area that must stay clear"


def _fixed_faults(layout: nx.DiGraph, floor: Floor, boxes: Mapping[str, Box]) -> Iterator[str]:
    by_name = {str(machine): box for machine, box in boxes.items()}
    for machine, (x, y) in fixed_places(floor).items():
        if machine not in by_name or exceeds(math.dist(by_name[machine].centre, (x, y)), 0):
            yield f"Machine {machine} is not at its fixed place, ({amount(x)}, {amount(y)})."
    rotations = fixed_rotations(floor)
    for machine in boxes:
        wanted = rotations.get(str(machine))
        if wanted is not None and layout.nodes[machine]["rotation"] % 360 != wanted:
            yield f"Machine {machine} is turned from its fixed rotation, {wanted}."


def is_under_max_moves(layout: nx.DiGraph) -> bool:
    """Tell whether a plan is under `max_moves`, unless that counts only changes of cell."""
    if stored_rules(layout).max_moves is None:
        return False
    return bool(previous_positions(layout)) or not knows_origins(layout)


def _place_faults(floor: Floor, boxes: Mapping[str, Box]) -> Iterator[str]:
    walls = wall_box(floor)
    yield from (
        f"Machine {m} is not inside the hall." for m, b in boxes.items() if not walls.holds(b)
    )
    yield from area_overlaps(
        ((f"Machine {m}", box) for m, box in boxes.items()), floor_areas(floor)
    )


def _stray_faults(layout: nx.DiGraph, floor: Floor, boxes: Mapping[str, Box]) -> Iterator[str]:
    """Name the machines that move or are bought, and stand neither in nor beside their cell."""
    members, names = cell_members(layout), cell_names(layout)
    arriving = {each.machine: each.cell for each in moved_machines(layout)}
    arriving |= {each.machine: each.cell for each in bought_machines(layout)}
    for machine, cell in arriving.items():
        if cell is None or members[cell] == [machine]:
            continue
        outline = around(boxes[other] for other in members[cell] if other != machine)
        if exceeds(outline.clearance(boxes[machine]), beside_distance(floor)):
            yield f"Machine {machine} stands neither in nor beside its cell, {names[cell]}."


def _row_faults(layout: nx.DiGraph, floor: Floor, boxes: Mapping[str, Box]) -> Iterator[str]:
    names = cell_names(layout)
    for cell, members in cell_members(layout).items():
        most = most_rows(floor, len(members))
        placed = [(boxes[machine], footprint(layout.nodes[machine])[0]) for machine in members]
        if not any(_stand_in_rows(placed, axis, most, floor.walkway) for axis in (0, 1)):
            rows = "one row" if most == 1 else f"rows {amount(floor.walkway)} m apart"
            limit = f", at most {most}" if 1 < most < len(members) else ""
            yield f"The machines of cell {names[cell]} do not stand side by side in {rows}{limit}."


def _stand_in_rows(placed: list[tuple[Box, float]], axis: int, most: int, walkway: float) -> bool:
    """Tell whether machines, each with its width, stand side by side in rows along an axis."""
    across = 1 - axis
    if any(exceeds(abs(box[axis + 2] - box[axis] - width), 0) for box, width in placed):
        return False
    rows: list[list[Box]] = []
    reach = -math.inf
    for box in sorted((box for box, _ in placed), key=lambda box: box[across]):
        if not exceeds(reach, box[across]):
            rows.append([])
        rows[-1].append(box)
        reach = max(reach, box[across + 2])
    walkways = (one.gap(other, across) for one, other in pairwise(map(around, rows)))
    gaps = (
        one.gap(other, axis)
        for row in rows
        for one, other in pairwise(sorted(row, key=lambda box: box[axis]))
    )
    return (
        len(rows) <= most
        and not any(exceeds(walkway, room) for room in walkways)
        and not any(exceeds(0, room) for room in gaps)
    )


def _outline_faults(layout: nx.DiGraph, floor: Floor, boxes: Mapping[str, Box]) -> Iterator[str]:
    names = cell_names(layout)
    # Cells may share a name, so each label comes with the cell or machine that it stands for.
    outlines: dict[tuple[str, object], Box] = {
        (f"cell {names[cell]}", cell): box for cell, box in cell_outlines(layout, boxes).items()
    }
    outlines |= {(f"shared machine {m}", m): boxes[m] for m in shared_machines(layout)}
    hall, areas = hall_box(floor), floor_areas(floor)
    large = [area for area in areas if not area.is_column]
    columns = [area for area in areas if area.is_column]
    for (label, _), outline in outlines.items():
        if not hall.holds(outline):
            yield f"Part of {label} is outside the hall."
    yield from area_overlaps(((f"Part of {key[0]}", box) for key, box in outlines.items()), large)
    yield from area_overlaps(((f"Machine {m}", box) for m, box in boxes.items()), columns)
    for one, other in list(closer_than(outlines, floor.aisle))[:MOST_NAMED]:
        room = outlines[one].clearance(outlines[other])
        if exceeds(0, room):
            yield f"The outlines of {one[0]} and {other[0]} overlap."
        else:
            yield (
                f"The aisle between {one[0]} and {other[0]} is "
                f"{amount_beside(room, floor.aisle)} m, less than {amount(floor.aisle)} m."
            )
