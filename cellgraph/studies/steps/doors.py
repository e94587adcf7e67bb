"""Taking a from-to chart's Receiving and Shipping for the floor's doors, and not for machines."""

from collections.abc import Collection

import networkx as nx

from cellgraph.io.reading.notation.vocabulary import means
from cellgraph.model.floor.hall import DOOR_TRIPS, Floor
from cellgraph.model.floor.positions import WORK
from cellgraph.model.graph import add_assumptions, flow_edges, machines_by_type, operations
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.wording import amount
from cellgraph.queries.facts import part_operations
from cellgraph.studies.steps.layout_sources import GivenLayout
from cellgraph.studies.steps.preparation import assume


def chart_doors(plant: nx.DiGraph) -> dict[str, str]:
    """Return the door that each of a from-to chart's types stands for. One with times is none."""
    steps = [plant.nodes[operation] for operation in operations(plant)]
    doors = {
        step["machine_type"]: door
        for step in steps
        for door in DOOR_TRIPS
        if "part" not in step and not step["usage"] and means(step["machine_type"], door)
    }
    return doors if 0 < len(doors) < len(steps) and not part_operations(plant) else {}


def take_out_doors(
    plant: nx.DiGraph, rules: Rules, floor: Floor | None, layout: nx.DiGraph | None = None
) -> set[str]:
    """Turn a chart's doors into trips of the operations that they serve, and return their types.

    One stays a machine if a rule or the floor places it, or if a `layout` has allocated work to it.
    """
    doors = chart_doors(plant)
    for name in list(doors):
        if holder := _holder(plant, name, rules, floor, layout):
            assume(plant, [f"'{name}' is a machine and not the {doors.pop(name)} door: {holder}."])
    door_of = {node: doors[t] for node, t in plant.nodes(data="machine_type") if t in doors}
    trips = dict.fromkeys(doors, 0.0)
    for source, target, flow in flow_edges(plant):
        # A trip is as long in one direction as in the other.
        for end, other in ((source, target), (target, source)):
            if end in door_of and other not in door_of:
                step, key = plant.nodes[other], DOOR_TRIPS[door_of[end]]
                step[key] = step.get(key, 0.0) + flow
                trips[plant.nodes[end]["machine_type"]] += flow
    plant.remove_nodes_from(door_of)
    add_assumptions(
        plant,
        (
            f"'{name}' is taken for the {door} door, and stands in no cell. Its flow of "
            f"{amount(trips[name])} to and from machines counts only as travel, on a floor that "
            "has this door. If it is a machine, rename it."
            for name, door in doors.items()
        ),
    )
    return set(doors)


def _holder(
    plant: nx.DiGraph, name: str, rules: Rules, floor: Floor | None, layout: nx.DiGraph | None
) -> str:
    """Say what needs a type to be a machine, if anything does."""
    for rule in each_rule(rules):
        for key, names in rule.named_types().items():
            if name in names:
                return f"the rule '{key}' names it"
    if floor and {name, *map(str, machines_by_type(plant)[name])} & floor.fixed.keys():
        return "the floor fixes it"
    units = machines_by_type(layout).get(name, ()) if layout else ()
    if layout and any(layout.pred[unit] or WORK in layout.nodes[unit] for unit in units):
        return "the layout was made so"
    return ""


def without_doors(given: GivenLayout, doors: Collection[str], plant: nx.DiGraph) -> GivenLayout:
    """Return a layout without these types. What it said of them is noted in the plant."""
    nodes = {n: data for n, data in given.graph.nodes(data=True) if data["machine_type"] in doors}
    if not nodes:
        return given
    assume(
        plant,
        (
            f"{given.label} places '{data['machine_type']}', which is a door. That is passed over: "
            "the floor says where the doors are."
            for data in nodes.values()
            if "cell" in data or "x" in data
        ),
    )
    graph = given.graph.copy()
    graph.remove_nodes_from(nodes)
    return given._replace(graph=graph)
