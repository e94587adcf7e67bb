"""The feasibility check: which limits and rules a layout breaks."""

from collections import Counter
from collections.abc import Iterator

import networkx as nx
import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import (
    allocation,
    cell_members,
    cell_names,
    machines,
    shared_types,
    unplaced_machines,
    usage_by_type,
)
from cellgraph.model.rules import Rules, each_rule, stored_rules
from cellgraph.model.rules.inventory import Tally, take_inventory
from cellgraph.model.rules.rule_set import RulesSource, as_rules, check_type_names
from cellgraph.model.tolerance import exceeds
from cellgraph.model.units import type_loads
from cellgraph.model.validation import check_count, query, validate
from cellgraph.queries.changes import moved_machines
from cellgraph.queries.floor_faults import floor_faults
from cellgraph.queries.loads import allocated_loads, type_totals


@query
def violations(
    layout: nx.DiGraph,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    rules: RulesSource = None,
) -> list[str]:
    """Return one sentence for each constraint that the layout breaks.

    On a floor plan no machines may overlap, and it must keep to the floor that it was placed on.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    cells, max_machines : int, optional
        The most cells, and the most machines in one. By default those that the layout was made for.
    rules : Rules, dict or path, optional
        By default those that the layout was made under.

    Returns
    -------
    list of str
        Empty if the layout is feasible.

    Raises
    ------
    InputError
        The graph is no plant, or a rule cannot be read or names a type that the plant lacks.

    Examples
    --------
    >>> violations(layout)
    []
    >>> violations(layout, cells=1)
    ['The layout has 2 cells, more than 1.']
    """
    validate(layout)
    for name, limit in (("cells", cells), ("max_machines", max_machines)):
        if limit is not None:
            check_count(name, limit, least=0)
    chosen = stored_rules(layout) if rules is None else as_rules(rules)
    # A study has checked the rules that it recorded, against a plant that may have had more types.
    if rules is not None or "method" not in layout.graph:
        check_type_names(chosen, type_loads(layout))
    cells = layout.graph.get("cells") if cells is None else cells
    max_machines = layout.graph.get("max_machines") if max_machines is None else max_machines
    return find_violations(layout, cells, max_machines, chosen) + list(floor_faults(layout))


def find_violations(
    layout: nx.DiGraph, cells: int | None, max_machines: int | None, rules: Rules
) -> list[str]:
    """Return a valid graph's `violations`, but its floor's. Rules may name types that it lacks."""
    if unplaced := unplaced_machines(layout):
        return [f"Machine {machine} has no cell." for machine in unplaced]
    return [
        *allocation_faults(layout, rules),
        *_limit_faults(layout, cells, max_machines),
        *_placement_faults(layout, rules),
    ]


@query
def check_layout(
    layout: nx.DiGraph,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    rules: RulesSource = None,
) -> None:
    """Raise an error if the layout breaks a constraint.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    cells, max_machines, rules : optional
        As for `violations`.

    Raises
    ------
    InfeasibleError
        The layout has `violations`. They are the error's `faults`.
    InputError
        The graph is no plant, or a rule cannot be read or names a type that the plant lacks.

    Examples
    --------
    >>> check_layout(layout, cells=2, max_machines=2)
    """
    faults = violations(layout, cells=cells, max_machines=max_machines, rules=rules)
    if faults:
        raise InfeasibleError(*faults)


def allocation_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    """Say what is wrong with the allocation, taking the machines as they stand."""
    yield from _share_faults(layout)
    for rule in each_rule(rules):
        if rule.on_allocation:
            yield from rule.layout_faults(layout)
    yield from load_faults(layout, rules)


def _share_faults(layout: nx.DiGraph) -> Iterator[str]:
    nodes, shared = dict(layout.nodes(data=True)), shared_types(layout)
    for operation, shares in allocation(layout).items():
        total, usual = sum(shares.values()), nodes[operation]["machine_type"]
        if exceeds(abs(total - 1), 0):
            yield f"Operation {operation} is allocated {total:.4%}, not 100%."
        for machine in shares:
            name = nodes[machine]["machine_type"]
            if name == usual:
                continue
            if name not in (able := usage_by_type(nodes[operation])):
                needed = " or ".join(f"'{each}'" for each in able)
                yield f"Operation {operation} needs {needed} but is on {machine}."
            elif (name in shared) != (usual in shared):
                yield (
                    f"Operation {operation} is on {machine} in place of '{usual}', but only one "
                    "of the two is shared."
                )


def load_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    """Name the machines that are overloaded, or whose load breaks a rule."""
    plant, loads = take_inventory(layout, {}), allocated_loads(layout)
    units, work = type_totals(layout, plant, loads)
    for rule in each_rule(rules):
        if (allowed := rule.load_range(plant, units, work)) is None:
            continue
        for machine, load in loads.items():
            kind = plant.index[layout.nodes[machine]["machine_type"]]
            if fault := rule.load_fault(load, allowed.floor[kind], allowed.ceiling[kind]):
                yield f"Machine {machine} {fault}"


def _limit_faults(layout: nx.DiGraph, cells: int | None, max_machines: int | None) -> Iterator[str]:
    names = cell_names(layout)
    if cells is not None and len(names) > cells:
        yield f"The layout has {len(names)} cells, more than {cells}."
    for cell, members in cell_members(layout).items():
        if max_machines is not None and len(members) > max_machines:
            yield f"Cell {names[cell]} has {len(members)} machines, more than {max_machines}."


def _placement_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    named = [name for rule in each_rule(rules) for name in rule.placed_types()]
    plant = take_inventory(layout, cell_names(layout), also=named)
    stated = [rule.resolved(plant) for rule in each_rule(rules) if not rule.on_allocation]
    numbers = {*plant.cell_names, *(cell for rule in stated for cell in rule.named_cells())}
    plant = plant.with_cells(layout, sorted(numbers))
    units = [layout.nodes[machine] for machine in machines(layout)]
    placed = [data for data in units if "cell" in data and not data.get("shared")]
    bought = Counter(data["machine_type"] for data in units if data.get("bought"))
    tally = Tally(
        plant.count((data["machine_type"], data["cell"]) for data in placed),
        np.array([bought[name] for name in plant.types], np.int64),
        len(moved_machines(layout)),
    )
    for rule in stated:
        yield from rule.layout_faults(layout)
        yield from rule.placement_faults(plant, tally)
