"""Today's layout: reading it, allocating its work, and setting it beside a proposal."""

from collections import Counter

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment

from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import hall_box, stored_floor
from cellgraph.model.floor.positions import POSITION, centres, has_position, is_placed
from cellgraph.model.graph import (
    cell_members,
    cell_names,
    clear_allocation,
    machine_cells,
    machines,
    machines_by_type,
    unplaced_machines,
)
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.wording import some_of
from cellgraph.results.comparison import COMMON_SETTINGS, Baseline
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import ALLOCATION_SHARE, allocate_best, is_allocated
from cellgraph.studies.steps.arranging import shorten_travel, take_footprints
from cellgraph.studies.steps.layout_sources import GivenLayout
from cellgraph.studies.steps.placing import has_generated_id, note_other_counts, place
from cellgraph.studies.steps.preparation import assume

_ORIGIN = ("previous_cell", "previous_cell_name")


def read_today(
    plant: nx.DiGraph, placement: GivenLayout, rules: Rules
) -> tuple[nx.DiGraph, nx.DiGraph]:
    """Return the plant with each machine's `previous_cell`, and today's layout."""
    today = place(plant, placement, rules.shared)
    for machine in machines(today):
        # What an earlier proposal bought and moved is now simply there.
        for key in ("bought", "price", *_ORIGIN):
            today.nodes[machine].pop(key, None)
    note_other_counts(today, plant, placement.label)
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


def allocate_today(
    today: nx.DiGraph, proposal: nx.DiGraph, run: Run, *, for_travel: bool = True
) -> None:
    """Give today's layout its best allocation under the proposal's rules, for a fair comparison.

    A floor plan that says which machine does what is left as it stands.
    """
    today.graph |= {key: proposal.graph[key] for key in COMMON_SETTINGS if key in proposal.graph}
    rules = stored_rules(proposal)
    if is_placed(today) and is_allocated(today, rules):
        return
    allocate_best(today, rules, run, share=ALLOCATION_SHARE, stage="allocating")
    if for_travel and is_placed(today):
        shorten_travel(today, run)


def store_today(proposal: nx.DiGraph, today: nx.DiGraph) -> None:
    """Give today's layout the footprints and the floor that it lacks, and save it in a proposal."""
    units = machines(today)
    lacking = [machine for machine in units if not has_position(today.nodes[machine])]
    if 0 < len(lacking) < len(units):
        assume(
            proposal, [f"Travel today is not known: there is no x and y for {some_of(lacking)}."]
        )
    take_footprints(today, proposal)
    if "floor" in proposal.graph:
        today.graph["floor"] = _todays_floor(today, proposal)
    Baseline(today).store_in(proposal)


def _todays_floor(today: nx.DiGraph, proposal: nx.DiGraph) -> str:
    """Return the floor for today's plan, which must not be measured to another hall's doors."""
    if is_placed(today):
        floors = stored_floor(today), stored_floor(proposal)
        own, proposed = ((floor.width, floor.depth, floor.doors) for floor in floors)
        if any(own) and own != proposed:
            return today.graph["floor"]
        points = (Box(x, y, x, y) for x, y in centres(today).values())
        if any(proposed[:2]) and not all(map(hall_box(floors[1]).holds, points)):
            return "{}"  # an open floor
    return proposal.graph["floor"]


def mark_purchases(layout: nx.DiGraph, today: nx.DiGraph, rules: Rules) -> None:
    """Mark the units beyond today's as bought, if the rules allow purchases. No table says so."""
    if not (rules.extra_machines or rules.budget):
        return
    owned = machines_by_type(today)
    for name, units in machines_by_type(layout).items():
        price = {"price": rules.price[name]} if name in rules.price else {}
        unbought = [unit for unit in units if not layout.nodes[unit].get("bought")]
        unbought.sort(key=lambda unit: unit not in today)
        for unit in unbought[len(owned.get(name, ())) :]:
            layout.nodes[unit].update(bought=1, **price)


def mark_origins(layout: nx.DiGraph, today: nx.DiGraph) -> None:
    """Give the machines of a layout that was made elsewhere their `previous_cell`."""
    for data in map(layout.nodes.get, machines(layout)):
        for key in _ORIGIN:
            data.pop(key, None)
    cell_of, names, old_names = machine_cells(layout), cell_names(layout), cell_names(today)
    successor = _successors(today, layout)
    origin = {machine: successor[cell] for machine, cell in machine_cells(today).items()}
    origin_names = {
        new: f"{old_names[old]} (today)"
        if old_names[old] in names.values() and old_names[old] != names.get(new)
        else old_names[old]
        for old, new in successor.items()
    }
    todays_units = machines_by_type(today)
    for name, units in machines_by_type(layout).items():
        free = [unit for unit in todays_units.get(name, ()) if unit in origin]
        waiting = [
            unit for unit in units if unit in cell_of and not layout.nodes[unit].get("bought")
        ]
        # Identical machines are interchangeable unless the plant has its own ids for them.
        for is_match in (
            lambda new, old: new == old and not has_generated_id(layout, new),
            lambda new, old: new == old and cell_of[new] == origin[old],
            lambda new, old: cell_of[new] == origin[old],
            lambda new, old: new == old,
            lambda new, old: True,
        ):
            for unit in list(waiting):
                if (old := next((each for each in free if is_match(unit, each)), None)) is not None:
                    free.remove(old)
                    waiting.remove(unit)
                    marks = origin[old], origin_names[origin[old]]
                    layout.nodes[unit].update(zip(_ORIGIN, marks, strict=True))


def _successors(today: nx.DiGraph, layout: nx.DiGraph) -> dict[int, int]:
    """Return the layout's number for each of today's cells, matched by name or else by machines.

    One that is dissolved gets a number that the layout does not use.
    """
    old_names, new_names = cell_names(today), cell_names(layout)
    old_types, new_types = _types_by_cell(today), _types_by_cell(layout)
    staying = np.zeros((len(old_names), len(new_names)))
    for row, (old, name) in enumerate(old_names.items()):
        for column, new in enumerate(new_names):
            staying[row, column] = (old_types[old] & new_types[new]).total()
            if name == new_names[new]:
                # Numbers may be arbitrary, as those of a clustering are, and only break ties.
                staying[row, column] += 0.5 / len(old_names) if name.isdecimal() else len(layout)
    olds, news = list(old_names), list(new_names)
    rows, columns = linear_sum_assignment(staying, maximize=True)
    matched = {olds[row]: news[column] for row, column in zip(rows, columns, strict=True)}
    return {old: matched.get(old, max(news) + old) for old in olds}


def _types_by_cell(layout: nx.DiGraph) -> dict[int, Counter[str]]:
    type_of = nx.get_node_attributes(layout, "machine_type")
    return {cell: Counter(map(type_of.get, units)) for cell, units in cell_members(layout).items()}
