"""The report's floor section: the plans, and the data with which its script moves machines."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, repeat
from typing import Any

import networkx as nx

from cellgraph.model.floor.hall import blocked_boxes, fixed_places
from cellgraph.model.floor.positions import PLAN_SETTINGS, SETTINGS_COLUMN, WORK, work_by_machine
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.results.comparison import Comparison
from cellgraph.results.formulas import guard
from cellgraph.results.tables.table import Table
from cellgraph.viz.floor import flow_lines
from cellgraph.viz.floor.plan import OUTLINE_MARGIN, Plan
from cellgraph.viz.floor.shapes import Frame
from cellgraph.viz.floor.svg import sheet_svg
from cellgraph.viz.floor.view import FloorView

# Where the hall has no walls, so many metres around the plan are there to drag machines into.
ROOM_TO_DRAG = 5.0
# A spreadsheet's cell holds 32,767 characters, so a long text takes several columns.
MOST_CHARACTERS = 30_000
# Each machine that a part visits makes legs of its path. This many are about two megabytes.
MOST_LEGS = 100_000


def floor_section(comparison: Comparison, positions: Table, parts: list[str]) -> dict[str, Any]:
    """Return what the template needs, given the result's floor table and the parts on offer."""
    layout, view = comparison.layout, FloorView(comparison, titled=False, spare=ROOM_TO_DRAG)
    sheet, floor = view.sheet(), view.plans[-1].facts.floor
    lines = ("BOW", "MOST_BOW", "THINNEST", "COLORS", "OPACITIES")
    data = {
        "plans": [_plan(*each, parts) for each in zip(view.plans, view.frames, strict=True)],
        "hall": [floor.width, floor.depth] if "floor" in layout.graph else None,
        "aisle": floor.aisle,
        "blocked": [box for _, box in blocked_boxes(floor)],
        "tolerance": TOLERANCE,
        "margin": min(OUTLINE_MARGIN, floor.aisle * view.frames[0].scale / 3),
        "lines": {name: getattr(flow_lines, name) for name in lines},
        "widthPerFlow": view.width_per_flow,
        "table": _table(layout, positions),
    }
    return {
        "svg": sheet_svg(sheet),
        "notes": sheet.notes,
        "data": data,
        "has_today": len(view.plans) > 1,
    }


def _plan(plan: Plan, frame: Frame, parts: list[str]) -> dict[str, Any]:
    """Return a plan's places, the machines and then the doors, and its flows by their numbers."""
    floor, nodes = plan.facts.floor, plan.layout.nodes
    ends: list[str | tuple[str]] = [*plan.boxes, *((door,) for door in floor.doors)]
    number = {end: index for index, end in enumerate(ends)}
    drawn, fixed = set(plan.drawn_flows), fixed_places(floor)
    return {
        "frame": {"origin": frame.point((0, 0)), "scale": frame.scale, "shown": frame.shown},
        "places": [plan.place_of(end) for end in ends],
        "machines": [
            {
                "name": str(machine),
                "size": (box.width, box.depth),
                "cell": nodes[machine].get("cell"),
                "fixed": fixed.get(str(machine)),
            }
            for machine, box in plan.boxes.items()
        ],
        "flows": [
            (number[each.source], number[each.target], each.flow, each.kind, int(each in drawn))
            for each in reversed(plan.flows)
        ],
        "paths": _paths(plan, parts, number),
    }


def _paths(plan: Plan, parts: list[str], number: Mapping[Any, int]) -> list[list[Any] | None]:
    """Return each part's legs as `(from, to, flow)`, or `None` once the page has no more room."""
    part_of = nx.get_node_attributes(plan.layout, "part")
    legs: dict[str, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
    for trip in plan.facts.trips:
        if trip.source in part_of:
            legs[part_of[trip.source]][number[trip.sender], number[trip.receiver]] += trip.flow
    paths, room = [], MOST_LEGS
    for part in parts:
        room -= len(legs[part])
        path = [(*ends, float(f"{flow:.7g}")) for ends, flow in legs[part].items()]
        paths.append(path if room >= 0 else None)
    return paths


def _table(layout: nx.DiGraph, positions: Table) -> dict[str, Any]:
    """Return the table that the page saves: the positions, and all that keeps their meaning."""
    settings = {key: layout.graph[key] for key in PLAN_SETTINGS if key in layout.graph}
    text = json.dumps(settings, ensure_ascii=False, default=lambda number: number.item())
    # In brackets, no piece looks like a formula or loses a space at its end.
    pieces = [f"[{text[n : n + MOST_CHARACTERS]}]" for n in range(0, len(text), MOST_CHARACTERS)]
    headings = [column.key for column in positions.columns]
    rows = [[guard(v) if isinstance(v, str) else v for v in row] for row in positions.rows]
    work = [list(_chunks(shares)) for shares in work_by_machine(layout).values()]
    for name, by_row in ((WORK, work), (SETTINGS_COLUMN, [pieces])):
        columns = max(map(len, by_row))
        headings += [name, *(f"{name}_{number}" for number in range(2, columns + 1))]
        for row, texts in zip(rows, chain(by_row, repeat([])), strict=False):
            row += texts + [""] * (columns - len(texts))
    return {"headings": headings, "rows": rows}


def _chunks(shares: Mapping[str, float]) -> Iterator[str]:
    """Yield JSON objects that together hold the shares, each short enough for one cell."""
    entries: list[str] = []
    length = 0
    for operation, share in shares.items():
        entry = f"{json.dumps(operation, ensure_ascii=False)}:{repr(share).removesuffix('.0')}"
        if entries and length + len(entry) > MOST_CHARACTERS:
            yield "{" + ",".join(entries) + "}"
            entries, length = [], 0
        entries.append(entry)
        length += len(entry) + 1
    yield "{" + ",".join(entries) + "}"
