"""A request as the arrays that the search works on."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from cellgraph.compiled.kernels import Records
from cellgraph.model.floor.geometry import Box, around, box_at
from cellgraph.model.floor.hall import (
    beside_distance,
    floor_areas,
    hall_box,
    path_width,
)
from cellgraph.model.floor.positions import (
    PREVIOUS_POSITION,
    footprint,
    is_same_position,
    machine_boxes,
    position,
)
from cellgraph.model.graph import machine_cells, machines
from cellgraph.model.rules import stored_rules
from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.together import Together
from cellgraph.search.floor import follows_paths
from cellgraph.search.floor.obstacles import Solids
from cellgraph.search.floor.work import Work
from cellgraph.search.paths.graph import Paths, doors_inside
from cellgraph.search.relocation import Request
from cellgraph.search.relocation.kernels.state import (
    AREA,
    BASE,
    MACHINE,
    NO_BASE,
    NO_CELL,
    PAIR,
    PIN,
    RUN,
)

# A trip that has no path counts as so many times the way round the plan.
NO_PATH = 2
# Machines seldom move further out of today's plan than so many of their mean side.
NEAR = 4


class RelocationProblem:
    """What stays the same throughout a search, and the `machines` and `run` that it starts from.

    Machine `m` is `names[m]`, and has base `m` at the start. Cell `c` is cell `c + 1` in a layout.
    """

    def __init__(self, request: Request) -> None:
        layout, floor, limits = request.layout, request.floor, request.limits
        self.request, self.names = request, machines(layout)
        self.nodes = [layout.nodes[name] for name in self.names]
        self.has_paths = path_width(floor) > 0
        self.follows_paths = follows_paths(floor, len(self.names))
        # Travel does not depend on cells, so work passes between them unless that is ruled out.
        is_bound = limits is None or not stored_rules(layout).split_operations
        pooled = layout if is_bound else _in_one_cell(layout)
        self.work = Work(pooled, self.names, list(floor.doors), request.load_ranges)

        self.cells = limits.cells if limits else max(machine_cells(layout).values(), default=1)
        self.types = len(limits.types) if limits else 1
        self.machines, self.bases = self._machines()
        self.run = self._run()
        room = 2 * self.run["door_room"][0]
        areas = [area.box for area in floor_areas(floor)]
        areas += [box_at(door, room, room) for door in floor.doors.values() if room]
        self.areas = np.array([(*box.centre, box.width / 2, box.depth / 2) for box in areas], AREA)
        self.pairs, self.pins = self._rules()

    def new_paths(self) -> Paths:
        """Return the state for measuring paths, without the lone columns far from today's plan."""
        floor, extent = self.request.floor, around(machine_boxes(self.request.layout).values())
        margin = 2 * NEAR * self.run["mean_side"][0]
        near = box_at(extent.centre, extent.width + margin, extent.depth + margin)
        return Solids(floor).paths_near(floor, len(self.names), [near])

    def _machines(self) -> tuple[Records, Records]:
        request, limits, groups = self.request, self.request.limits, dict[object, int]()
        doors = doors_inside(request.floor)
        records = np.zeros(len(self.names) + len(doors), MACHINE)
        bases = np.zeros(len(self.names), BASE)
        records["cell"], records["base"], records["twin_group"] = NO_CELL, NO_BASE, -1
        for record, door in zip(records[len(self.names) :], doors, strict=True):
            record["x"], record["y"] = door
        for number, (name, data) in enumerate(zip(self.names, self.nodes, strict=True)):
            record, is_fixed = records[number], str(name) in request.floor.fixed
            record["x"], record["y"], rotation = position(data)
            record["is_turned"] = is_turned = rotation % 180 > 0
            sides = footprint(data)[:: -1 if is_turned else 1]
            record["half_x"], record["half_y"] = np.array(sides) / 2
            record["cell"], record["is_fixed"] = data.get("cell", 0) - 1, is_fixed
            record["type"] = limits.index.get(data["machine_type"], 0) if limits else 0
            record["keeps_cell"] = not limits or "cell" not in data or name in request.keep_cell
            is_new = PREVIOUS_POSITION[0] not in data
            if not is_new:
                bases[number] = data.get("previous_cell", 0) - 1, *_base_place(data, is_fixed)
                record["base"] = number
            cells = (data.get("cell"), data.get("previous_cell")) if record["keeps_cell"] else ()
            identity = (
                number if is_fixed or is_new else (data["machine_type"], footprint(data), cells)
            )
            record["twin_group"] = groups.setdefault(identity, len(groups))
        return records, bases

    def _run(self) -> Records:
        request, count = self.request, len(self.names)
        floor, limits, run = request.floor, request.limits, np.zeros(1, RUN)
        doors = (box_at(door, 0, 0) for door in floor.doors.values())
        extent, hall = around([*machine_boxes(request.layout).values(), *doors]), hall_box(floor)
        # Where a side is not stated, today's plan may reach below 0.
        left = 0 if floor.width else min(0, extent.left)
        walls = Box(left, 0 if floor.depth else min(0, extent.bottom), hall.right, hall.top)
        whole = around([extent, Box(0, 0, floor.width or 0, floor.depth or 0)])
        values = walls._asdict() | {
            "machines": count,
            "max_moves": min(request.max_moves, count),
            "max_cells": limits.max_cells if limits else count,
            "max_machines": limits.max_machines if limits else count,
            "min_machines": limits.smallest_cell if limits else 1,
            "path_width": path_width(floor),
            "door_room": max(floor.aisle, path_width(floor)),
            "beside": beside_distance(floor),
            "mean_side": np.mean([footprint(data) for data in self.nodes]),
            "no_path": NO_PATH * 2 * (whole.width + whole.depth),
        }
        for key, value in values.items():
            run[key] = value
        return run

    def _rules(self) -> tuple[Records, Records]:
        if not (limits := self.request.limits):
            return np.zeros(0, PAIR), np.zeros(0, PIN)
        pairs = [(*pair, False) for pair in limits.rule(Apart).pairs(limits)]
        pairs += [(*pair, True) for pair in limits.rule(Together).pairs(limits)]
        pins = [(*slot, limits.pinned[tuple(slot)]) for slot in np.argwhere(limits.pinned)]
        return np.array(pairs, PAIR), np.array(pins, PIN)


def _base_place(machine: Mapping[str, Any], is_fixed: bool) -> tuple[int, float, float]:
    """Return `is_turned`, `x` and `y` for a machine's base."""
    x, y, rotation = today = position(machine, PREVIOUS_POSITION)
    if is_same_position(today, position(machine)):
        x, y, _ = position(machine)
    elif is_fixed:
        return -1, x, y  # it has moved, if only by a half turn
    return rotation % 180 > 0, x, y


def _in_one_cell(layout: nx.DiGraph) -> nx.DiGraph:
    merged = layout.copy()
    nx.set_node_attributes(merged, dict.fromkeys(machine_cells(layout), 1), "cell")
    return merged
