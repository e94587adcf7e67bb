"""What a caller asks to have solved, read and checked: the plant, the rules and given layouts."""

import json
import os
from typing import NamedTuple

import networkx as nx

from cellgraph.model.floor.positions import POSITION, has_position
from cellgraph.model.graph import clear_allocation, machines
from cellgraph.model.rules import Rules
from cellgraph.model.rules.file import RulesSource, as_rules
from cellgraph.studies.options import Options
from cellgraph.studies.steps.conflicts import check_rules
from cellgraph.studies.steps.placing import (
    LayoutSource,
    as_placement,
    note_other_counts,
    place,
    unplaced_machines,
    with_shared_of,
)
from cellgraph.studies.steps.preparation import (
    assume,
    mark_shared,
    note_unusable_alternatives,
    plant_of,
)

USUAL_TYPES_ONLY = (
    "The paper's method keeps every operation on its usual type; --method fast uses the "
    "alternatives too."
)


class Study(NamedTuple):
    """The graphs here are copies, which the search is free to change."""

    plant: nx.DiGraph  # with `shared` and `previous_cell` marked
    rules: Rules
    today: nx.DiGraph | None
    start: nx.DiGraph | None
    set_aside: dict[str, str]  # by operation, the alternatives that the method cannot use

    def restore_alternatives(self) -> None:
        """Put back what was set aside, so that the result is still of the plant that was given."""
        for G in filter(None, (self.plant, self.today)):
            nx.set_node_attributes(G, self.set_aside, "alternatives")


def prepare_study(
    plant: nx.DiGraph,
    options: Options,
    rules: RulesSource,
    current: LayoutSource | None,
    start: LayoutSource | None,
) -> Study:
    """Fit the given layouts to the plant, and raise if they or the rules contradict it."""
    G, chosen, today, first = plant_of(plant), as_rules(rules), None, None
    G.graph["flow_model"] = options.flow_model
    set_aside = _set_alternatives_aside(G) if options.method == "paper" else {}
    placements = {
        role: as_placement(source, plant, f"The {role} layout")
        for role, source in (("current", current), ("start", start))
        if source is not None
    }
    for role, (placement, _) in placements.items():
        # Flow is counted differently around a shared type, so it must be shared on both sides.
        stated, chosen = len(chosen.shared), with_shared_of(placement, chosen)
        assume(
            G, (f"'{name}' is shared, as in the {role} layout." for name in chosen.shared[stated:])
        )
    _record_files(G, current=current, start=start)
    if start is not None:
        first = place(G, *placements["start"], chosen.shared)
        assume(G, [f"{placements['start'][1]} is where the search began."])
    if current is not None:
        G, today = with_today(G, *placements["current"], chosen)
    mark_shared(G, (m for m in machines(G) if G.nodes[m]["machine_type"] in chosen.shared))
    check_rules(G, chosen)
    note_unusable_alternatives(G)
    return Study(G, chosen, today, first, set_aside)


def _set_alternatives_aside(G: nx.DiGraph) -> dict[str, str]:
    flexible = [node for node, data in G.nodes(data=True) if "alternatives" in data]
    if flexible:
        assume(G, [USUAL_TYPES_ONLY])
    return {node: G.nodes[node].pop("alternatives") for node in flexible}


def _record_files(G: nx.DiGraph, **layouts: LayoutSource | None) -> None:
    """Add the given layouts to what the plant was read from. One that is no file has path ""."""
    if "source" not in G.graph:
        return
    record = {k: v for k, v in json.loads(G.graph["source"]).items() if k not in layouts}
    for role, layout in layouts.items():
        if layout is not None:
            record[role] = os.fspath(layout) if isinstance(layout, str | os.PathLike) else ""
    G.graph["source"] = json.dumps(record, ensure_ascii=False)


def with_today(
    plant: nx.DiGraph, placement: nx.DiGraph, label: str, rules: Rules
) -> tuple[nx.DiGraph, nx.DiGraph]:
    """Return the plant with each machine's `previous_cell`, and today's layout."""
    today = place(plant, placement, label, rules.shared)
    for machine in machines(today):
        # What an earlier proposal bought and moved is now simply there.
        for key in ("bought", "price", "previous_cell", "previous_cell_name"):
            today.nodes[machine].pop(key, None)
    note_other_counts(today, plant, label)
    marked = today.copy()
    clear_allocation(marked)
    for data in map(marked.nodes.get, machines(marked)):
        if has_position(data):
            for key in POSITION:
                del data[key]
        data.update(
            {f"previous_{key}": data.pop(key) for key in ("cell", "cell_name") if key in data}
        )
    today.remove_nodes_from(unplaced_machines(today))
    return marked, today
