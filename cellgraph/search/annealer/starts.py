"""Fresh plans to anneal. They may overload machines and break rules; the annealing mends that."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.families import cluster_routes
from cellgraph.search.problem import NO_ALTERNATIVES, NO_MACHINE, Plan, Problem, sum_by

# Clustering takes a sweep over the routes for so much effort a row, within these limits.
EFFORT_PER_SWEEP, FEWEST_SWEEPS, MOST_SWEEPS = 20, 20, 200
# Merging compares every two families, which beyond this many cells costs more than it gains.
MOST_CLUSTERS = 250
# Two cells that fit into one are no better apart, so a plan has the fewest cells this often.
FEWEST_CELLS = 0.6
# In slicing, a row is as long as its usage and this share of the mean, so idle rows spread out too.
EXTRA_LENGTH = 0.2
# Random demand of this size settles which of equal cells gets a unit.
JITTER = 1e-6


def fresh_plan(
    problem: Problem,
    parent: Plan,
    clustered: bool,
    effort: float,
    rng: np.random.Generator,
    stop: Ints,
) -> Plan:
    """Return a plan with the parent's machines, built around clusters or slices of the routes."""
    units, chosen = parent.units.sum(axis=1), _main_choices(problem, parent)
    whole, problem = problem, _on_choices(problem, chosen)
    fewest = -(-int(units.sum()) // problem.max_machines)
    cells = min(fewest + int(rng.geometric(FEWEST_CELLS)) - 1, problem.max_cells)
    routes, route_of = connected_components(problem.flow_matrix, directed=False)
    if clustered and cells < routes and cells <= MOST_CLUSTERS:
        sweeps = int(
            np.clip(effort / len(problem.usage) / EFFORT_PER_SWEEP, FEWEST_SWEEPS, MOST_SWEEPS)
        )
        wanted = cluster_routes(problem, route_of, cells, sweeps, rng, stop)[route_of]
    else:
        wanted = _slice_routes(problem, rng.permutation(routes)[route_of], cells, rng)
    return _by_choice(whole, chosen, plan_around(problem, wanted, units, rng))


def blended_plan(problem: Problem, parent: Plan, mate: Plan, rng: np.random.Generator) -> Plan:
    """Return the parent with up to half of its cells' work grouped as in the mate."""
    weight = problem.usage + problem.usage.mean() + ROUNDING
    parents, mates = problem.row_shares(parent), problem.row_shares(mate)
    overlap = mates.multiply(weight[:, None]).T @ parents
    counterpart = linear_sum_assignment(overlap.toarray(), maximize=True)[1]
    taken = rng.permutation(problem.cells) <= rng.integers(max(problem.cells // 2, 1))
    own, other = _main_cells(parents), _main_cells(mates)
    wanted = np.where(taken[other], counterpart[other], own)
    chosen, units = _main_choices(problem, parent), parent.units.sum(axis=1)
    if problem.has_alternatives:
        theirs = _main_choices(problem, mate)
        chosen = np.where(taken[other] & (units[problem.choices.type[theirs]] > 0), theirs, chosen)
    return _by_choice(
        problem, chosen, plan_around(_on_choices(problem, chosen), wanted, units, rng)
    )


def _main_choices(problem: Problem, plan: Plan) -> Ints:
    """Return the choice with the largest share of each row."""
    if not problem.has_alternatives:
        return problem.choices.row
    order = np.lexsort((-plan.shares.sum(axis=1), problem.choices.row))
    return order[np.searchsorted(problem.choices.row[order], np.arange(len(problem.usage)))]


def _on_choices(problem: Problem, chosen: Ints) -> Problem:
    """Return the problem in which each row has only the chosen type."""
    if not problem.has_alternatives:
        return problem
    _, type_of, usage = problem.choices.take(chosen)
    return replace(problem, type_of=type_of, usage=usage, alternatives=NO_ALTERNATIVES)


def _by_choice(problem: Problem, chosen: Ints, plan: Plan) -> Plan:
    """Return a plan of `_on_choices` as a plan of the problem itself."""
    if not problem.has_alternatives:
        return plan
    return Plan(plan.units, sum_by(chosen, len(problem.choices.row)) @ plan.shares)


def _main_cells(shares: sparse.csr_array) -> Ints:
    """Return the cell with the largest share of each row. SciPy's `argmax` loops in Python."""
    entries = shares.tocoo()
    return entries.col[np.lexsort((-entries.data, entries.row))][shares.indptr[:-1]]


def _slice_routes(problem: Problem, route_of: Ints, cells: int, rng: np.random.Generator) -> Ints:
    """Return a cell for each row, by laying the routes end to end and cutting equal lengths."""
    order = reverse_cuthill_mckee(problem.flow_matrix)
    order = order[np.argsort(route_of[order], kind="stable")]
    length = np.cumsum(problem.usage[order] + EXTRA_LENGTH * problem.usage.mean() + ROUNDING)
    wanted = np.empty(len(order), np.int64)
    wanted[order] = ((length / length[-1] + rng.random()) * cells).astype(np.int64) % cells
    return wanted


def plan_around(problem: Problem, wanted: Ints, units: Ints, rng: np.random.Generator) -> Plan:
    """Place `units` of each type where the rows want to be, and each row there if it can be."""
    real = problem.type_of != NO_MACHINE
    shape = (len(problem.types), problem.cells)
    place = np.ravel_multi_index((problem.type_of[real], wanted[real]), shape)
    # A row counts for something even if it takes no time: it still needs a machine.
    rows_of_type = np.bincount(problem.type_of[real], minlength=shape[0])
    slack = np.maximum(units - problem.required_work, 0) / np.maximum(rows_of_type, 1)
    weight = problem.usage[real] + slack[problem.type_of[real]]
    demand = np.bincount(place, weight, shape[0] * shape[1]).astype(float).reshape(shape)
    if problem.pinned.any() or problem.current.any():
        column = _match_cells(demand, problem)
        wanted, demand = column[wanted], demand[:, np.argsort(column)]
    placed = _place_units(problem, demand + JITTER * rng.random(shape), units)

    cell = wanted.copy()
    lost = np.flatnonzero(real)[placed[problem.type_of[real], wanted[real]] == 0]
    # These go to a random unit of their type.
    unit_cells = np.repeat(np.tile(np.arange(shape[1]), shape[0]), placed.ravel())
    lost_types = problem.type_of[lost]
    cell[lost] = unit_cells[
        (np.cumsum(units) - units)[lost_types] + rng.integers(units[lost_types])
    ]
    shares = (np.ones(len(cell)), cell, np.arange(len(cell) + 1))
    return Plan(placed, sparse.csr_array(shares, shape=(len(cell), problem.cells)))


def _match_cells(demand: Floats, problem: Problem) -> Ints:
    """Return, for each group of rows, the cell whose pinned or current machines suit it best."""
    standing = np.maximum(2 * problem.pinned, problem.current)
    return linear_sum_assignment(np.sqrt(demand).T @ np.sqrt(standing), maximize=True)[1]


def _place_units(problem: Problem, demand: Floats, units: Ints) -> Ints:
    """Hand out units one at a time, to where the most demand is still unmet."""
    placed = problem.pinned.copy()
    left = (units - placed.sum(axis=1)).tolist()
    room = (problem.max_machines - placed.sum(axis=0)).tolist()
    claims = np.maximum(np.ceil(demand).astype(np.int64) - placed, 0).ravel()
    slot = np.repeat(np.arange(demand.size), claims)
    nth = np.arange(len(slot)) - np.repeat(np.cumsum(claims) - claims, claims)
    unmet = (demand - placed).ravel()[slot] - nth
    types, cells = np.divmod(slot[np.argsort(-unmet, kind="stable")], problem.cells)
    for machine_type, cell in zip(types.tolist(), cells.tolist(), strict=True):
        if left[machine_type] and room[cell] > 0:
            placed[machine_type, cell] += 1
            left[machine_type] -= 1
            room[cell] -= 1
    for machine_type, count in enumerate(left):
        for _ in range(count):
            cell = int(np.argmax(np.where(np.array(room) > 0, demand[machine_type], -1)))
            placed[machine_type, cell] += 1
            room[cell] -= 1
    return placed
