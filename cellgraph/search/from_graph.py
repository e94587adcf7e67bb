"""Reading a graph into a `Problem`."""

from dataclasses import fields, replace
from itertools import pairwise

import networkx as nx
import numpy as np

from cellgraph.model.conditions import move_time_of, stored_conditions
from cellgraph.model.graph import alternatives_of, current_cell_names, shared_types
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import Rule, rule_of
from cellgraph.model.rules.inventory import Inventory, take_inventory
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.pin import Pin
from cellgraph.model.rules.purchases import Purchases
from cellgraph.queries.batches import batch_times, overlap_share, timed_routes
from cellgraph.queries.moves import bridged_flows, part_visits
from cellgraph.search.problem import NO_MACHINE, Choices, Problem
from cellgraph.search.queues import Queues

# Under lead time, all flow together still weighs this share of the moves' delays. So flow that
# delays no batch, such as that of components, stays in a cell where that costs nothing.
WEIGHT_OF_FLOW = 0.01
# A queue's formula holds until a slot has this share of its type's mean free capacity left,
FREE_AT_KNEE = 0.1
# and at most up to this load.
HIGHEST_KNEE = 0.998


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


def with_queues(problem: Problem, G: nx.DiGraph) -> Problem:
    """Return the problem of least lead time, under the conditions that its graph has."""
    conditions, row_of = stored_conditions(G), {op: n for n, op in enumerate(problem.operations)}
    move_time, rate_of, delays = move_time_of(conditions, G), dict.fromkeys(row_of, 0.0), []
    for route in timed_routes(G):
        rate_of |= dict.fromkeys(route.operations, route.rate)
        overlap = overlap_share(route, conditions.transfer_batch)
        for one, other in pairwise(route.operations):
            if one in row_of and other in row_of:
                steps = {G.nodes[op]["machine_type"]: G.nodes[op] for op in (one, other)}
                runs = [batch_times(step, name, route.rate)[1] for name, step in steps.items()]
                lost = move_time + overlap * min(runs) * (len(steps) > 1)
                delays.append((row_of[one], row_of[other], route.rate * lost))
    tail, head, delay = np.array(delays, float).reshape(-1, 3).T
    weight = WEIGHT_OF_FLOW * (delay.sum() or 1) / (problem.flow.sum() or 1)

    traffic = np.zeros((len(problem.choices.row), 3))
    for choice, (row, kind) in enumerate(zip(*problem.choices[:2], strict=True)):
        if rate := rate_of[problem.operations[row]]:
            setup, run = batch_times(G.nodes[problem.operations[row]], problem.types[kind], rate)
            time = conditions.setup_factor * setup + run
            traffic[choice] = rate, rate * time, rate * time**2 * (1 + conditions.process_cv**2)
    free = 1 - np.minimum(problem.required_work / np.maximum(problem.most_units, 1), 1)
    knee = np.minimum(1 - FREE_AT_KNEE * free, HIGHEST_KNEE)
    # Queues on the way, and the merging of routes, bring arrivals halfway to random.
    queues = Queues(traffic, (1 + conditions.release_cv**2) / 2, np.ones(len(knee)), knee)
    return replace(problem, queues=queues).with_edges(
        np.append(problem.tail, tail.astype(np.int64)),
        np.append(problem.head, head.astype(np.int64)),
        np.append(weight * problem.flow, delay),
    )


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
