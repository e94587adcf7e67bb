"""The report's first page: a sketch of each plan, and which machines stand where."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cellgraph.model.floor.geometry import Box, around
from cellgraph.model.floor.hall import floor_areas, hall_box
from cellgraph.model.wording import counted
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.comparison import Comparison
from cellgraph.results.palette import WHITE, cell_color
from cellgraph.viz import style
from cellgraph.viz.diagrams.cards import machine_cards
from cellgraph.viz.scene import SHARED_TITLE, Scene


class Sketch(NamedTuple):
    """A floor plan without lettering, in metres. Each layer is a class, a fill and an SVG path."""

    shown: Box
    layers: list[tuple[str, str, str]]


class Group(NamedTuple):
    """Identical machines in one place, and how many of them come from another cell."""

    name: str
    units: int
    moved: int
    bought: bool
    overloaded: bool


class Place(NamedTuple):
    """A cell, or the shared machines if `cell` is `None`. `loads` has the busiest first."""

    cell: int | None
    title: str
    facts: str
    kept: str
    groups: list[Group]
    loads: list[tuple[str, float]]


def sketches(comparison: Comparison) -> list[Sketch | None]:
    """Return a sketch of each of the decision's plans that has a floor plan, all at one scale."""
    plans = [each.plan if comparison.plan else None for each in comparison.side_by_side]
    extents = [box for plan in plans if plan for box in (*plan.ends.values(), *_hall(plan))]
    return [Sketch(around(extents), _layers(plan)) if plan else None for plan in plans]


def _hall(plan: TravelFacts) -> list[Box]:
    return [hall_box(plan.floor)] if plan.floor.width and plan.floor.depth else []


def _layers(plan: TravelFacts) -> list[tuple[str, str, str]]:
    by_cell = defaultdict(list)
    for machine in plan.centres:
        by_cell[plan.layout.nodes[machine].get("cell")].append(plan.ends[machine])
    return [
        ("hall", WHITE, _path(_hall(plan))),
        ("solid", style.BORDER, _path(a.box for a in floor_areas(plan.floor) if a.is_solid)),
        *(("machines", cell_color(cell), _path(boxes)) for cell, boxes in by_cell.items()),
    ]


def _path(boxes: Iterable[Box]) -> str:
    return "".join(f"M{b.left:g} {b.bottom:g}H{b.right:g}V{b.top:g}H{b.left:g}Z" for b in boxes)


def places(scene: Scene) -> list[Place]:
    """Return each cell, then the shared machines."""
    parts, found = Counter(scene.homes.values()), []
    for cell, members in scene.members.items():
        family = f" · {counted(parts[cell], 'part')}" if parts[cell] else ""
        facts = counted(len(members), "machine") + family
        found.append(
            Place(cell, scene.titles[cell], facts, scene.kept(cell), *_contents(scene, members))
        )
    if scene.shared:
        facts = f"{counted(len(scene.shared), 'machine')} outside the cells"
        found.append(Place(None, SHARED_TITLE, facts, "", *_contents(scene, scene.shared)))
    return found


def _contents(scene: Scene, members: list[str]) -> tuple[list[Group], list[tuple[str, float]]]:
    groups = [
        Group(
            scene.group_name(group),
            len(group),
            sum(machine in scene.origins for machine in group),
            bool(scene.nodes[group[0]].get("bought")),
            scene.overloaded(group) > 0,
        )
        for group in scene.groups(members)
    ]
    cards = machine_cards(scene, members, scene.folds)
    loads = [(card.title, card.load) for card in cards if card.load is not None]
    return groups, sorted(loads, key=lambda bar: -bar[1])
