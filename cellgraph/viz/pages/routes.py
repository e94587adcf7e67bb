"""The parts' routes, as data for the script that traces them on the report's diagram."""

from collections import defaultdict
from typing import Any, NamedTuple

from cellgraph.model.wording import percent
from cellgraph.queries.families import part_families
from cellgraph.queries.titles import type_title
from cellgraph.results.palette import cell_color
from cellgraph.viz.diagrams.model import Card, Diagram
from cellgraph.viz.scene import Scene
from cellgraph.viz.text import natural_order

# About a megabyte of routes, and as many parts as a list can offer or a matrix show.
MOST_STEPS, MOST_PARTS = 30_000, 2000


class Stop(NamedTuple):
    """A place of work. It has no `card` if the diagram leaves its cell out."""

    card: str | None
    name: str
    cell: str
    shared: bool
    color: str


def main_parts(scene: Scene) -> list[str]:
    """Return the parts by name: all, or those with most flow that a page can hold."""
    flow = {family.part: family.flow for family in part_families(scene)}
    chosen, steps = [], 0
    for part in sorted(scene.parts, key=lambda part: -flow[part])[:MOST_PARTS]:
        steps += len(scene.parts[part])
        if steps > MOST_STEPS:
            break
        chosen.append(part)
    return sorted(chosen, key=natural_order)


def route_data(scene: Scene, diagram: Diagram, parts: list[str]) -> dict[str, Any]:
    """Return `stops`, the places of work, and for each part its `steps` and the `moves` between.

    A step is its name, then a stop's number and its share for each stop, the main one first. A
    move is the numbers of two steps.
    """
    card_of = {machine: card for card in diagram.cards for machine in card.members}
    numbers: dict[Stop, int] = {}
    stop_of = {
        machine: numbers.setdefault(_stop(scene, machine, card_of.get(machine)), len(numbers))
        for machine in scene.loads
    }
    return {
        "stops": [stop._asdict() for stop in numbers],
        "parts": [_route(scene, part, stop_of) for part in parts],
    }


def _stop(scene: Scene, machine: str, card: Card | None) -> Stop:
    cell, name = scene.cell_of.get(machine), type_title(scene.nodes[machine]["machine_type"])
    return Stop(
        card.id if card else None,
        card.title if card and len(card.members) == 1 else name,
        "shared" if cell is None else scene.titles[cell],
        cell is None,
        cell_color(cell),
    )


def _route(scene: Scene, part: str, stop_of: dict[str, int]) -> dict[str, Any]:
    operations = sorted(scene.parts[part], key=lambda node: scene.nodes[node].get("step", 0))
    number = {operation: n for n, operation in enumerate(operations)}
    return {
        "steps": [_step(scene, operation, stop_of) for operation in operations],
        "moves": [
            (number[source], number[target])
            for source in operations
            for target in scene.layout.succ[source]
            if target in number
        ],
    }


def _step(scene: Scene, operation: str, stop_of: dict[str, int]) -> list[Any]:
    shares: dict[int, float] = defaultdict(float)
    for machine, share in scene.allocation[operation].items():
        shares[stop_of[machine]] += share
    data = scene.nodes[operation]
    name = f"{data['step']:.10g}" if "step" in data else "" if "visits" in data else str(operation)
    ranked = sorted(shares, key=lambda stop: -shares[stop])
    return [name, *([stop, percent(shares[stop]) if len(ranked) > 1 else ""] for stop in ranked)]
