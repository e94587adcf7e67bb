"""Today's floor plan, which a proposal carries along so that any picture can show the two."""

import json

import networkx as nx

from cellgraph.model.floor.positions import POSITION, SIDES, WORK, work_by_machine
from cellgraph.model.graph import allocation, flow_edges, operations

# The graph attributes that hold it, and its floor where that is not the proposal's, as JSON text.
CURRENT_PLAN, CURRENT_FLOOR = "current_plan", "current_floor"

_KEPT = ("machine_type", "unit", "cell", "cell_name", "shared", *POSITION, *SIDES)


def record_today(layout: nx.DiGraph, today: nx.DiGraph) -> None:
    """Record where today's machines stand, and what each of them does."""
    units = {
        str(machine): {key: value for key, value in today.nodes[machine].items() if key in _KEPT}
        | {WORK: work}
        for machine, work in work_by_machine(today).items()
    }
    layout.graph[CURRENT_PLAN] = json.dumps(
        units, ensure_ascii=False, separators=(",", ":"), default=lambda number: number.item()
    )


def recorded_today(layout: nx.DiGraph) -> nx.DiGraph | None:
    """Return today's layout, if the proposal carries it."""
    if CURRENT_PLAN not in layout.graph:
        return None
    shared_settings = ("name", "flow_unit", "flow_model", "rules", "floor")
    today = nx.DiGraph(**{key: layout.graph[key] for key in shared_settings if key in layout.graph})
    if CURRENT_FLOOR in layout.graph:
        today.graph["floor"] = layout.graph[CURRENT_FLOOR]
    steps = {str(operation): operation for operation in operations(layout)}
    today.add_nodes_from((operation, layout.nodes[operation]) for operation in steps.values())
    today.add_edges_from((a, b, {"kind": "flow", "flow": f}) for a, b, f in flow_edges(layout))
    for machine, data in json.loads(layout.graph[CURRENT_PLAN]).items():
        work = data.pop(WORK)
        today.add_node(machine, kind="machine", bipartite=1, **data)
        today.add_edges_from(
            (steps[name], machine, {"kind": "allocation", "share": share})
            for name, share in work.items()
            if name in steps
        )
    # A graph that has gained operations since has no place for them in today's plan.
    return today if all(allocation(today).values()) else None
