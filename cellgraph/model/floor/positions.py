"""Where a layout's machines stand: the attributes `x`, `y`, `rotation`, `width` and `depth`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.geometry import Box, Point, around, box_at
from cellgraph.model.graph import cell_members, machines
from cellgraph.model.validation import is_number

Position = tuple[float, float, int]

# A machine's width and depth where the plant states none.
USUAL_SIZE = 3.0
SIDES = ("width", "depth")
POSITION = ("x", "y", "rotation")
# Where a proposal's machine stands today.
PREVIOUS_POSITION = tuple(f"previous_{key}" for key in POSITION)
# Centres that differ by less than this, in metres, are one place written with other decimals.
SAME_PLACE = 5e-4
# Where a template has parked a machine, as text. A machine that stands elsewhere has been placed.
PARKED = "parked_at"
# What a table says that a machine does: JSON text with its share of each operation.
WORK = "work_shares"
# The graph attributes that a plan is judged under, and the column in which a table keeps them.
PLAN_SETTINGS = ("floor", "rules", "cells", "max_machines", "flow_model", "conditions", "objective")
SETTINGS_COLUMN = "cellgraph_settings"


def has_position(machine: Mapping[str, Any]) -> bool:
    """Tell whether a machine stands on a floor plan.

    It takes a `rotation` too, since `x` and `y` alone may be a user's own, for drawing a graph.
    """
    return all(key in machine for key in POSITION)


def position(machine: Mapping[str, Any], keys: Sequence[str] = POSITION) -> Position:
    """Return a machine's x, y and rotation."""
    x, y, rotation = (machine[key] for key in keys)
    return x, y, rotation


def is_same_position(one: Position, other: Position) -> bool:
    """Tell whether a machine would neither shift nor turn between two positions."""
    return math.dist(one[:2], other[:2]) < SAME_PLACE and (one[2] - other[2]) % 360 == 0


def is_placed(layout: nx.DiGraph) -> bool:
    """Tell whether the layout has a floor plan: every machine has a position."""
    units = machines(layout)
    return bool(units) and all(has_position(layout.nodes[machine]) for machine in units)


def parking_place(x: float, y: float) -> str:
    """Return a place as text that a spreadsheet leaves alone, in any language.

    >>> parking_place(4.5, 12.0)
    'x=4.5 y=12'
    """
    return f"x={x:g} y={y:g}"


def parked_machines(layout: nx.DiGraph) -> list[str]:
    """Return the machines that still stand at the made-up place that a template gave them."""
    return [
        machine
        for machine, data in layout.nodes(data=True)
        if PARKED in data and has_position(data)
        if data[PARKED] == parking_place(data["x"], data["y"])
    ]


def without_position(machine: Mapping[str, Any]) -> dict[str, Any]:
    """Return a machine's attributes, but for its place on a floor plan."""
    dropped = POSITION if has_position(machine) else ()
    return {key: value for key, value in machine.items() if key not in dropped}


def work_by_machine(layout: nx.DiGraph) -> dict[str, dict[str, float]]:
    """Return each machine's share of each operation, by the operation's name."""
    return {
        machine: {str(step): float(edge["share"]) for step, edge in layout.pred[machine].items()}
        for machine in machines(layout)
    }


def centres(layout: nx.DiGraph) -> dict[str, Point]:
    """Return each machine's centre."""
    points = {}
    for machine in machines(layout):
        data = layout.nodes[machine]
        if not (is_number(data.get("x")) and is_number(data.get("y"))):
            raise InputError(
                f"Machine {machine} has no position, so this layout has no floor plan. "
                "Use arrange first, or give every machine an `x` and a `y` in metres."
            )
        points[machine] = float(data["x"]), float(data["y"])
    return points


def footprint(machine: Mapping[str, Any]) -> tuple[float, float]:
    """Return a machine's width along its front, and its depth."""
    return float(machine.get("width", USUAL_SIZE)), float(machine.get("depth", USUAL_SIZE))


def is_turned(machine: Mapping[str, Any]) -> bool:
    """Tell whether a machine's width runs along y."""
    return bool(machine.get("rotation", 0) % 180)


def machine_boxes(layout: nx.DiGraph) -> dict[str, Box]:
    """Return the rectangle that each machine takes."""
    if faults := list(measure_faults(layout)):
        raise InputError(*faults)
    boxes = {}
    for machine, centre in centres(layout).items():
        data = layout.nodes[machine]
        boxes[machine] = box_at(centre, *footprint(data)[:: -1 if is_turned(data) else 1])
    return boxes


def cell_outlines(layout: nx.DiGraph, boxes: Mapping[str, Box]) -> dict[int, Box]:
    """Return the rectangle around each cell's machines, given the `machine_boxes`."""
    return {
        cell: around(boxes[machine] for machine in members)
        for cell, members in cell_members(layout).items()
    }


def shared_machines(layout: nx.DiGraph) -> list[str]:
    """Return the machines that stand outside the cells."""
    return [machine for machine in machines(layout) if layout.nodes[machine].get("shared")]


def measure_faults(layout: nx.DiGraph) -> Iterator[str]:
    """Name the footprints and rotations that no floor plan can have."""
    for machine in machines(layout):
        data = layout.nodes[machine]
        for side in SIDES:
            if side in data and not (is_number(data[side]) and data[side] > 0):
                yield f"Machine {machine} has {side} {data[side]!r}. Give metres, more than 0."
        if not is_number(data.get("rotation", 0)) or data.get("rotation", 0) % 90:
            yield f"Machine {machine} has rotation {data['rotation']!r}. Give 0, 90, 180 or 270."
