"""Made-up places for a plant's machines, by type, until the user gives the real ones."""

import math

import networkx as nx

from cellgraph.model.floor.geometry import Point
from cellgraph.model.floor.hall import Floor, most_rows
from cellgraph.model.floor.positions import footprint
from cellgraph.model.graph import machines_by_type

# A made-up hall is about this much wider than deep.
ASPECT = 1.6


def park(plant: nx.DiGraph, floor: Floor) -> tuple[dict[str, Point], Point]:
    """Return each machine's centre, and the width and depth of a hall that holds them.

    Each type is a block of rows, with an aisle all round. Blocks stand side by side as far as the
    floor's width allows. Its areas are not heeded.
    """
    blocks = [_block(plant, units, floor) for units in machines_by_type(plant).values()]
    blocks.sort(key=lambda block: -block[1][1])
    area = sum((width + floor.aisle) * (depth + floor.aisle) for _, (width, depth) in blocks)
    widest = floor.width or math.sqrt(ASPECT * area) + floor.aisle
    places: dict[str, Point] = {}
    x = y = right = top = floor.aisle
    for centres, (width, depth) in blocks:
        if x > floor.aisle and x + width + floor.aisle > widest:
            x, y = floor.aisle, top
        places |= {machine: (x + dx, y + dy) for machine, (dx, dy) in centres.items()}
        x += width + floor.aisle
        right, top = max(right, x), max(top, y + depth + floor.aisle)
    return places, (right, top)


def _block(plant: nx.DiGraph, units: list[str], floor: Floor) -> tuple[dict[str, Point], Point]:
    """Return the centres of one type's machines from the corner of their block, and its size."""
    sides = zip(*(footprint(plant.nodes[unit]) for unit in units), strict=True)
    width, depth = (math.ceil(max(side)) for side in sides)  # whole metres give round places
    rows = min(most_rows(floor, len(units)), math.isqrt(len(units)))
    columns, gap = math.ceil(len(units) / rows), floor.walkway
    centres = {
        unit: (n % columns * (width + gap) + width / 2, n // columns * (depth + gap) + depth / 2)
        for n, unit in enumerate(units)
    }
    return centres, (columns * (width + gap) - gap, rows * (depth + gap) - gap)
