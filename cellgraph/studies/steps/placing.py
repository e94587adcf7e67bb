"""Putting a plant's machines where a layout that someone else made has them."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.floor.positions import SIDES, WORK
from cellgraph.model.graph import (
    HOME_CELL,
    LAYOUT_ATTRIBUTES,
    add_machine,
    allocation,
    alternatives_of,
    assumptions,
    chosen_homes,
    machines,
    machines_by_type,
    operations,
    operations_by_type,
    shared_types,
    unplaced_machines,
)
from cellgraph.model.rules import Rules
from cellgraph.model.validation import is_number
from cellgraph.queries.facts import part_operations
from cellgraph.studies.steps.layout_sources import GivenLayout, has_generated_id
from cellgraph.studies.steps.preparation import assume, mark_shared

_ROW_FOR_EACH = " A table needs a row for each machine, or a units column."


def with_shared_of(placement: nx.DiGraph, rules: Rules) -> Rules:
    """Return the rules, with the types that the placement has outside its cells as shared too."""
    return replace(rules, shared=(*rules.shared, *sorted(shared_types(placement))))


def place(
    plant: nx.DiGraph, given: GivenLayout, shared: Collection[str], *, with_homes: bool = False
) -> nx.DiGraph:
    """Return a copy of a plant with the placement's cells, and its allocation where it fits.

    Machines that only the placement has are added. Those it lacks are left without a cell.
    """
    placement, label = given
    faults = list(_faults(plant, placement, shared))
    if faults:
        raise InputError(*(f"{label}: {fault}" for fault in faults))
    layout = plant.copy()
    node_of: dict[str, str] = {}
    owned, placed = machines_by_type(plant), machines_by_type(placement)
    for name, units in placed.items():
        node_of |= _pair(layout, name, units, owned.get(name, []))
    for unit, node in node_of.items():
        _take_place(layout.nodes[node], placement.nodes[unit])
    if not operations(placement) and "method" not in placement.graph:
        assume(layout, assumptions(placement))  # what was assumed in reading a table
    layout.add_edges_from(
        (operation, node_of[unit], {"kind": "allocation", "share": float(share)})
        for operation, shares in (allocation(placement) or _stated_work(placement, plant)).items()
        if layout.nodes.get(operation, {}).get("kind") == "operation"
        for unit, share in shares.items()
    )
    outside = [m for name in shared if name not in placed for m in owned.get(name, ())]
    outside += [node_of[unit] for name in shared for unit in placed.get(name, ())]
    _number_cells(layout, as_solved="cells" in placement.graph)
    if with_homes:
        _take_homes(layout, placement, node_of)
    mark_shared(layout, outside)

    # The user's own ids, such as asset numbers, replace generated ones.
    renamed = {
        node: unit
        for unit, node in node_of.items()
        if unit not in layout
        and has_generated_id(layout, node)
        and not has_generated_id(placement, unit)
    }
    return nx.relabel_nodes(layout, renamed) if renamed else layout


def _take_place(machine: dict[str, Any], given: Mapping[str, Any]) -> None:
    """Put a plant's machine where a layout has it, with that footprint if it has none itself."""
    machine.update(
        {key: given[key] for key in LAYOUT_ATTRIBUTES if key in given.keys() - {"saves"}}
    )
    if is_number(given.get("x")) and is_number(given.get("y")):
        machine.update(x=float(given["x"]), y=float(given["y"]), rotation=given.get("rotation", 0))
    machine.update({side: given[side] for side in SIDES if side in given and side not in machine})


def _stated_work(placement: nx.DiGraph, plant: nx.DiGraph) -> dict[str, dict[str, float]]:
    """Return `{operation: {machine: share}}` as a table of positions states it."""
    named, shares = {str(each): each for each in operations(plant)}, defaultdict[str, Any](dict)
    for machine, work in nx.get_node_attributes(placement, WORK).items():
        for name, share in json.loads(work).items():
            shares[named.get(name, name)][machine] = share
    return shares


def _take_homes(layout: nx.DiGraph, placement: nx.DiGraph, node_of: dict[str, str]) -> None:
    """Give each part the home that the placement has chosen for it, by the layout's numbers."""
    chosen = chosen_homes(placement)
    if not chosen:
        return
    cells, parts = nx.get_node_attributes(placement, "cell"), part_operations(layout)
    number_of = {
        cells[unit]: layout.nodes[node_of[unit]]["cell"] for unit in cells.keys() & node_of
    }
    for part, steps in part_operations(placement).items():
        home = next((chosen[step] for step in steps if step in chosen), None)
        if home is not None and part in parts:
            nx.set_node_attributes(layout, dict.fromkeys(parts[part], number_of[home]), HOME_CELL)


def note_other_counts(layout: nx.DiGraph, plant: nx.DiGraph, label: str) -> None:
    """Record each type of which the layout's machines, purchases aside, are not the plant's."""
    owned = {name: len(units) for name, units in machines_by_type(plant).items()}
    unplaced = set(unplaced_machines(layout))
    units = (layout.nodes[machine] for machine in machines(layout) if machine not in unplaced)
    placed = Counter(data["machine_type"] for data in units if not data.get("bought"))
    assume(
        layout,
        (
            f"{label} has {placed[name]} of '{name}' where the plant has {owned.get(name, 0)}, and "
            "is taken as it is." + (_ROW_FOR_EACH if placed[name] < owned.get(name, 0) else "")
            for name in owned | placed
            if placed[name] != owned.get(name, 0)
        ),
    )


def _faults(plant: nx.DiGraph, placement: nx.DiGraph, shared: Collection[str]) -> Iterator[str]:
    owned, placed = machines_by_type(plant), machines_by_type(placement)
    if not any("cell" in placement.nodes[machine] for machine in machines(placement)):
        yield "no machine has a cell. Give a solved layout, or a table of machine_type and cell."
        return
    # A whole layout may have machines for work that has ended. In a table, that is a misspelling.
    is_table = not operations(placement)
    for name in placed:
        if is_table and name not in owned:
            cure = " Remove it here, or add it to the plant's machines."
            yield f"'{name}' is no machine type of the plant.{did_you_mean(name, owned) or cure}"
    in_cells = placed.keys() - set(shared)
    for name, steps in operations_by_type(plant).items():
        if name in placed or name in shared:
            continue
        if any(in_cells.isdisjoint(alternatives_of(plant.nodes[step])) for step in steps):
            yield f"no '{name}' is placed, and the plant has work for one. Give it a cell."
    outside, unplaced = shared_types(placement), set(unplaced_machines(placement))
    for name, units in placed.items():
        if name in outside and not all(placement.nodes[unit].get("shared") for unit in units):
            yield f"only some units of '{name}' are shared. Share all of them, or none."
        for unit in units:
            if unit in unplaced and name not in shared:
                yield f"{unit} has no cell. Give it one."


def _pair(layout: nx.DiGraph, name: str, units: list[str], owned: list[str]) -> dict[str, str]:
    """Return the layout's node for each of a type's units: the same id, or else the next free."""
    same = set(units) & set(owned)
    free = [machine for machine in reversed(owned) if machine not in same]
    number = max([len(owned), *(layout.nodes[machine]["unit"] for machine in owned)])
    node_of = {}
    for unit in units:
        if unit in same or free:
            node_of[unit] = unit if unit in same else free.pop()
        else:
            number += 1
            node_of[unit] = add_machine(layout, name, number)
    return node_of


def _number_cells(layout: nx.DiGraph, as_solved: bool) -> None:
    """Give each cell one name. Cells numbered from 0, or 100, 200, are renumbered and so named."""
    placed = [data for data in map(layout.nodes.get, machines(layout)) if "cell" in data]
    numbers = sorted({int(data["cell"]) for data in placed})
    keep = numbers[0] > 0 and (as_solved or numbers[-1] <= 2 * len(numbers))
    number_of = {old: old if keep else new for new, old in enumerate(numbers, 1)}
    # A machine whose `cell` was changed in a graph still carries the name of the cell it left.
    votes = Counter(
        (data["cell"], str(data["cell_name"])) for data in placed if "cell_name" in data
    )
    names = {cell: name for (cell, name), _ in reversed(votes.most_common())}
    for data in placed:
        if names or not keep:
            data["cell_name"] = names.get(data["cell"], str(data["cell"]))
        data["cell"] = number_of[data["cell"]]
