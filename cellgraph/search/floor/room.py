"""Proofs that a floor has no room for a plant's machines, or for its cells."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import networkx as nx
import numpy as np

from cellgraph.errors import InfeasibleError, InputError, did_you_mean
from cellgraph.model.floor.geometry import Box, box_at
from cellgraph.model.floor.hall import (
    Floor,
    fixed_places,
    fixed_rotations,
    floor_areas,
    hall_box,
    most_rows,
)
from cellgraph.model.floor.positions import footprint, shared_machines
from cellgraph.model.graph import cell_members, cell_names, machines
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount, amount_beside
from cellgraph.queries.floor_faults import blocked_array, overlapped

Size = tuple[float, float]

OWN_IDS = "Machines take the ids of today's table when that is given to solve --current."


def check_machines_fit(plant: nx.DiGraph, floor: Floor) -> None:
    """Raise if no cells at all could make a plan: it needs no search to tell."""
    sizes = {str(machine): footprint(plant.nodes[machine]) for machine in machines(plant)}
    example = next(iter(sizes), "")
    unknown = [
        f"The floor fixes '{name}', which is no machine of the plant."
        + (did_you_mean(name, sizes) or f" Name it by its id, such as '{example}'. {OWN_IDS}")
        for name in floor.fixed
        if name not in sizes
    ]
    if unknown:
        raise InputError(*unknown)
    if faults := list(_fixed_faults(floor, sizes)):
        raise InfeasibleError(*faults)
    _check_area(floor, "The machines alone", sum(w * d for w, d in sizes.values()))


def check_room(layout: nx.DiGraph, floor: Floor) -> None:
    """Raise `InfeasibleError` if it can be proven that these cells do not fit on the floor."""
    names = cell_names(layout)
    cells = [(f"cell {names[cell]}", units) for cell, units in cell_members(layout).items()]
    cells += [(f"machine {machine}", [machine]) for machine in shared_machines(layout)]
    hall, aisle = hall_box(floor), floor.aisle
    unpadded = padded = 0.0
    too_large = []
    for label, units in cells:
        shapes = list(_least_shapes([footprint(layout.nodes[m]) for m in units], floor))
        fitting = [shape for shape in shapes if not exceeds(_overhang(shape[:2], hall), 0)]
        if not fitting:
            length, breadth, _ = min(shapes, key=lambda shape: _overhang(shape[:2], hall))
            too_large.append(
                f"{label} needs at least {amount(length)} × {amount(breadth)} m in the rows that "
                "come nearest to fitting"
            )
        unpadded += min(area for _, _, area in fitting or shapes)
        padded += min(area + aisle * (a + b + aisle) for a, b, area in fitting or shapes)
    _check_area(floor, "The cells and their aisles", unpadded, padded)
    if too_large:
        raise InfeasibleError(
            f"It is proven that {hall_words(floor)} is too small: {too_large[0]}, and the cells "
            f"need an area of at least {amount(unpadded)} m². Enlarge the hall, allow other rows, "
            "or make smaller cells."
        )
    check_machines_fit(layout, floor)


def hall_words(floor: Floor) -> str:
    """Write "the hall of 30 × 20 m", or as much of that as is stated."""
    if floor.width and floor.depth:
        return f"the hall of {amount(floor.width)} × {amount(floor.depth)} m"
    if side := floor.width or floor.depth:
        return f"a hall {amount(side)} m {'wide' if floor.width else 'deep'}"
    return "this floor"


def _check_area(floor: Floor, subject: str, needed: float, padded: float = 0.0) -> None:
    """Raise if an area does not fit. `padded` includes an aisle on two sides of each cell."""
    if not (floor.width and floor.depth):
        return
    hall, aisle = floor.width * floor.depth, floor.aisle
    if max(needed, padded) + sum(a.box.width * a.box.depth for a in floor_areas(floor)) <= hall:
        return  # however the blocked areas overlap
    free = hall - _blocked_area(floor, 0.0)
    # Padded cells do not overlap. They lie in a hall that is an aisle larger, and may reach that
    # far into a blocked area.
    padded_room = (floor.width + aisle) * (floor.depth + aisle) - _blocked_area(floor, aisle)
    needed = max(needed, padded - padded_room + free)
    if exceeds(needed, free):
        others = ", narrow the aisles, allow other rows, or make fewer cells" if padded else ""
        raise InfeasibleError(
            f"It is proven that {hall_words(floor)} is too small. {subject} need an area of at "
            f"least {amount_beside(needed, free)} m², and it has {amount(free)} m² free. "
            f"Enlarge the hall{others}."
        )


def _least_shapes(sizes: Sequence[Size], floor: Floor) -> Iterator[tuple[float, float, float]]:
    """Yield lower bounds on a cell's length, breadth and area, for each number of rows."""
    widths, depths = [width for width, _ in sizes], sorted(depth for _, depth in sizes)
    total, widest, filled = sum(widths), max(widths), sum(w * d for w, d in sizes)
    breadth, narrowest = depths[-1], sorted(widths)
    for rows in range(1, most_rows(floor, len(sizes)) + 1):
        # Some row has at least this many machines.
        fullest = -(-len(sizes) // rows)
        length = max(total / rows, widest, sum(narrowest[:fullest]))
        yield length, breadth, max(length * breadth, filled + (rows - 1) * floor.walkway * length)
        breadth += floor.walkway + depths[rows - 1]


def _overhang(size: Sequence[float], hall: Box) -> float:
    """Return by how many metres a box is too large for the hall, turned the better way."""
    return min(max(a - hall.right, 0) + max(b - hall.top, 0) for a, b in (size, size[::-1]))


def _blocked_area(floor: Floor, margin: float) -> float:
    """Return the area that is blocked in the hall, less this margin on two sides of each area."""
    # A column takes no room from a cell, since it may stand in a walkway.
    large = (area for area in floor_areas(floor) if not area.is_column)
    boxes = blocked_array(large) + np.array([margin, margin, 0, 0])
    boxes[:, 2:] = np.minimum(boxes[:, 2:], hall_box(floor)[2:])
    boxes = boxes[(boxes[:, :2] < boxes[:, 2:]).all(axis=1)]
    # Sweep along x, and count the areas that cover each stretch of y.
    y = np.unique(boxes[:, 1::2])
    spans, lengths = np.searchsorted(y, boxes[:, 1::2]).tolist(), np.diff(y)
    edges = [(x, 1, *span) for x, span in zip(boxes[:, 0].tolist(), spans, strict=True)]
    edges += [(x, -1, *span) for x, span in zip(boxes[:, 2].tolist(), spans, strict=True)]
    cover, area = np.zeros(len(lengths), int), 0.0
    for x, step, low, high in sorted(edges):
        was_free = cover[low:high] == 0
        cover[low:high] += step
        area -= step * x * float(lengths[low:high] @ (was_free | (cover[low:high] == 0)))
    return area


def _fixed_faults(floor: Floor, sizes: dict[str, Size]) -> Iterator[str]:
    hall, blocked = hall_box(floor), blocked_array(floor_areas(floor))
    ways, rotations = {}, fixed_rotations(floor)
    for name, (x, y) in fixed_places(floor).items():
        width, depth = sizes[name]
        turns = [box_at((x, y), width, depth), box_at((x, y), depth, width)]
        if name in rotations:
            turns = [turns[rotations[name] // 90 % 2]]
        inside = list(filter(hall.holds, turns))
        ways[name] = [box for box in inside if not overlapped(box, blocked)]
        if not ways[name]:
            yield (
                f"{name} is fixed at ({amount(x)}, {amount(y)}), where its {amount(width)} × "
                f"{amount(depth)} m reach {'onto a blocked area' if inside else 'outside the hall'}"
                f"{'' if name in rotations else ', however it is turned'}. "
                "Give the place of its centre."
            )
    for one, other in combinations(filter(ways.get, ways), 2):
        if all(exceeds(0, a.clearance(b)) for a, b in product(ways[one], ways[other])):
            yield f"{one} and {other} are fixed where they overlap. Give their centres."
