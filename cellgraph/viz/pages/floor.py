"""The report's floor section: the plans, and the data with which its script moves machines."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import nlargest
from itertools import chain, repeat
from typing import Any

import networkx as nx

from cellgraph.model.floor.hall import fixed_places, floor_areas
from cellgraph.model.floor.positions import PLAN_SETTINGS, SETTINGS_COLUMN, WORK, work_by_machine
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.wording import length
from cellgraph.queries.floor_faults import is_under_max_moves
from cellgraph.queries.travel import Door, End, TravelFacts, finite
from cellgraph.results.comparison import Comparison
from cellgraph.results.formulas import guard
from cellgraph.results.tables.table import Table
from cellgraph.viz import style
from cellgraph.viz.floor.flow_lines import THINNEST, TRAFFIC_COLOR
from cellgraph.viz.floor.hall import DOOR_COLOR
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
# Once a machine is dragged, flows are arrows. More of them hide the plan.
MOST_ARROWS = 600
ARROW_COLORS = {"inside": TRAFFIC_COLOR, "crossing": style.CROSSING, "door": DOOR_COLOR}


def floor_section(comparison: Comparison, positions: Table, parts: list[str]) -> dict[str, Any]:
    """Return what the template needs, given the result's floor table and the parts on offer."""
    layout, view = comparison.layout, FloorView(comparison, titled=False, spare=ROOM_TO_DRAG)
    sheet, facts = view.sheet(), view.plans[-1].facts
    floor, areas, total = facts.floor, floor_areas(facts.floor), facts.total_path_travel
    data = {
        "plans": [_plan(*each, parts) for each in zip(view.plans, view.frames, strict=True)],
        "flows": _flows(facts),
        "hall": [floor.width, floor.depth] if "floor" in layout.graph else None,
        "aisle": floor.aisle,
        "needsAisles": not is_under_max_moves(view.plans[-1].layout),
        "blocked": [area.box for area in areas if not area.is_column],
        "columns": [area.box for area in areas if area.is_column],
        "tolerance": TOLERANCE,
        "margin": min(OUTLINE_MARGIN, floor.aisle * view.frames[0].scale / 3),
        "lines": {"thinnest": THINNEST, "colors": ARROW_COLORS},
        "widthPerFlow": view.width_per_flow,
        "table": _table(layout, positions),
    }
    return {
        "svg": sheet_svg(sheet),
        "width": sheet.width,
        "pages": view.pages,
        "is_portrait": view.is_portrait,
        "notes": sheet.notes,
        "data": data,
        "travel": "not known" if total is None else length(total),
        "measure": facts.measure,
        "has_today": len(view.plans) > 1,
    }


def _plan(plan: Plan, frame: Frame, parts: list[str]) -> dict[str, Any]:
    """Return a plan's places, the machines and then the doors, and its routes by their numbers."""
    facts, nodes = plan.facts, plan.layout.nodes
    number = {end: index for index, end in enumerate(facts.ends)}
    fixed = fixed_places(facts.floor)
    return {
        "title": plan.title,
        "frame": {"origin": frame.point((0, 0)), "scale": frame.scale, "shown": frame.shown},
        "places": [facts.places[end] for end in facts.ends],
        "machines": [
            {
                "name": str(machine),
                "size": (box.width, box.depth),
                "cell": nodes[machine].get("cell"),
                "rotation": nodes[machine]["rotation"],
                "fixed": fixed.get(str(machine)),
            }
            for machine, box in plan.boxes.items()
        ],
        "routes": {
            f"{number[one]},{number[other]}": [[round(x, 2), round(y, 2)] for x, y in corners]
            for (one, other), corners in plan.map.routes.items()
        },
        "paths": _paths(plan, parts, number),
        "pathTravel": [finite(facts.paths_by_part.get(part, 0.0)) for part in parts],
    }


def _flows(facts: TravelFacts) -> list[tuple[int, int, float, str, int]]:
    """Return `(from, to, flow, kind, whether it gets an arrow)`, the lightest first."""
    flows, cell_of = facts.all_flows, dict(facts.layout.nodes(data="cell"))
    number = {end: index for index, end in enumerate(facts.ends)}
    drawn = set(nlargest(MOST_ARROWS, flows, key=lambda pair: flows[pair] * facts.metres(*pair)))

    def kind(one: End, other: End) -> str:
        if isinstance(one, Door) or isinstance(other, Door):
            return "door"
        is_inside = cell_of[one] is not None and cell_of[one] == cell_of[other]
        return "inside" if is_inside else "crossing"

    return [
        (number[a], number[b], flows[a, b], kind(a, b), int((a, b) in drawn))
        for a, b in sorted(flows, key=flows.__getitem__)
    ]


def _paths(plan: Plan, parts: list[str], number: Mapping[End, int]) -> list[list[Any] | None]:
    """Return each part's legs as `(from, to, flow)`, or `None` once the page has no more room."""
    part_of = nx.get_node_attributes(plan.layout, "part")
    legs: dict[str, dict[tuple[int, int], float]] = defaultdict(lambda: defaultdict(float))
    trips = ((t.source, t.sender, t.receiver, t.flow) for t in plan.facts.trips)
    for operation, sender, receiver, flow in chain(trips, plan.facts.door_trips):
        if operation in part_of:
            legs[part_of[operation]][number[sender], number[receiver]] += flow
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
    return {"file": "positions.csv", "headings": headings, "rows": rows}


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
