"""Reading a graph into a `Problem`."""

from dataclasses import fields, replace

import networkx as nx
import numpy as np

from cellgraph.model.graph import alternatives_of, current_cell_names, shared_types
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import Rule, rule_of
from cellgraph.model.rules.inventory import Inventory, take_inventory
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.pin import Pin
from cellgraph.model.rules.purchases import Purchases
from cellgraph.queries.moves import bridged_flows, part_visits
from cellgraph.search.problem import NO_MACHINE, Choices, Problem


def read_problem(
    G: nx.DiGraph, cells: int, max_machines: int, rules: Rules, routed: bool
) -> Problem:
    """Read a plant into arrays, without the shared types and their operations.

    `G` has every machine node, none of them bought. Shared machines are marked `shared`, and
    today's layout is in `previous_cell` and `previous_cell_name`.
    """
    names = current_cell_names(G)
    plant = take_inventory(G, names, but=shared_types(G))
    owned = int(plant.units.sum())
    stated = [rule.resolved(plant) for rule in each_rule(rules)]
    rule_of(Pin, stated).check_cells(max([cells, *names]))
    purchases = rule_of(Purchases, stated).within_places(plant, cells * max_machines - owned)

    # More cells than machines cannot be used, however many are allowed.
    most_machines = max(1, owned + (purchases.extra_machines or 0))
    named = (cell for rule in stated for cell in rule.named_cells())
    plant = plant.with_cells(G, range(1, max([min(cells, most_machines), *names, *named]) + 1))
    # `MaxLoad` stays even if it is not stated: it is then the machines' capacity.
    binding = tuple(rule for rule in stated if rule.binding_keys() or isinstance(rule, MaxLoad))
    problem = _problem(G, plant, binding, routed).under(purchases)
    return replace(
        problem, max_cells=min(cells, plant.cells), max_machines=min(max_machines, most_machines)
    )


def read_allocation_problem(layout: nx.DiGraph, rules: Rules, routed: bool) -> Problem:
    """Read the problem of allocating operations to a layout's machines where they stand."""
    placed = [(d["machine_type"], d["cell"]) for _, d in layout.nodes(data=True) if "cell" in d]
    numbers = range(1, max((cell for _, cell in placed), default=1) + 1)
    plant = take_inventory(layout, {}, but=shared_types(layout)).with_cells(layout, numbers)
    units = plant.count(placed)
    plant = replace(plant, units=units.sum(axis=1), current=np.zeros_like(units))
    return _problem(layout, plant, _on_allocation(each_rule(rules)), routed).with_pins(units)


def read_shared_problem(G: nx.DiGraph, rules: tuple[Rule, ...]) -> Problem:
    """Read the shared machines and their operations, as one cell with no flow."""
    types_in_cells = {name for _, name in G.nodes(data="machine_type")} - shared_types(G)
    plant = take_inventory(G, {}, but=types_in_cells).with_cells(G, [1])
    return _without_flow(G, plant, _on_allocation(rules))


def _on_allocation(rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
    return tuple(rule for rule in rules if rule.on_allocation)


def _without_flow(G: nx.DiGraph, plant: Inventory, rules: tuple[Rule, ...]) -> Problem:
    """Return the problem with no edges, and no limits on its cells."""
    return Problem(
        **{each.name: getattr(plant, each.name) for each in fields(plant)},
        alternatives=_alternatives(G, plant),
        tail=np.zeros(0, np.int64),
        head=np.zeros(0, np.int64),
        flow=np.zeros(0),
        routed=False,
        max_cells=plant.cells,
        max_machines=max(1, int(plant.units.sum())),
        rules=rules,
    )


def _problem(G: nx.DiGraph, plant: Inventory, rules: tuple[Rule, ...], routed: bool) -> Problem:
    """Return the problem with its flows, and a row for the home of each part that has visits."""
    homes = list(part_visits(G).values())
    row_of = {operation: row for row, operation in enumerate(plant.operations)}
    edges = [(row_of[source], row_of[target], flow) for source, target, flow in bridged_flows(G)]
    for home, visits in enumerate(homes, len(row_of)):
        edges += [(row_of[operation], home, count) for operation, count in visits.items()]
    one, other, flow = np.array(edges, float).reshape(-1, 3).T
    return replace(
        _without_flow(G, plant, rules),
        type_of=np.append(plant.type_of, np.full(len(homes), NO_MACHINE)),
        usage=np.append(plant.usage, np.zeros(len(homes))),
        routed=routed,
    ).with_edges(one.astype(np.int64), other.astype(np.int64), flow)


def _alternatives(G: nx.DiGraph, plant: Inventory) -> Choices:
    """Return the alternatives in `plant`: work never passes between cells and shared types."""
    found = [
        (row, plant.index[name], usage)
        for row, operation in enumerate(plant.operations)
        for name, usage in alternatives_of(G.nodes[operation]).items()
        if name in plant.index
    ]
    rows, types, usage = np.array(found, float).reshape(-1, 3).T
    return Choices(rows.astype(np.int64), types.astype(np.int64), usage)
