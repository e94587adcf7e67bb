"""Fresh plans to anneal. They may overload machines and break rules; annealing repairs that."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.families import cluster_routes
from cellgraph.search.problem import NO_ALTERNATIVES, NO_MACHINE, Plan, Problem

# Clustering makes one sweep over the routes for this much effort per row, within these limits.
EFFORT_PER_SWEEP, FEWEST_SWEEPS, MOST_SWEEPS = 20, 20, 200
# Merging compares every two families, which beyond this many cells costs more than it gains.
MOST_CLUSTERS = 250
# Two cells that fit into one are no better apart, so this share of the plans has the fewest.
P_FEWEST_CELLS = 0.6
# In slicing, a row's length is its usage plus this share of the mean, so idle rows spread out too.
EXTRA_LENGTH = 0.2
# Random demand of up to this size breaks ties between cells that could get a unit.
JITTER = 1e-6


def fresh_plan(
    problem: Problem, parent: Plan, clustered: bool, effort: float, rng: Generator, stop: Ints
) -> Plan:
    """Return a plan with the parent's machines, built around clusters or slices of the routes."""
    units, chosen = parent.units.sum(axis=1), _main_choices(problem, parent)
    _, type_of, usage = problem.choices.take(chosen)
    fewest = -(-int(units.sum()) // problem.max_machines)
    cells = min(fewest + int(rng.geometric(P_FEWEST_CELLS)) - 1, problem.max_cells)
    routes, route_of = connected_components(problem.flow_matrix, directed=False)
    if clustered and cells < routes and cells <= MOST_CLUSTERS:
        sweeps = int(np.clip(effort / len(usage) / EFFORT_PER_SWEEP, FEWEST_SWEEPS, MOST_SWEEPS))
        on_chosen = replace(problem, type_of=type_of, usage=usage, alternatives=NO_ALTERNATIVES)
        preferred = cluster_routes(on_chosen, route_of, cells, sweeps, rng, stop)[route_of]
    else:
        preferred = _slice_routes(problem, usage, rng.permutation(routes)[route_of], cells, rng)
    return _plan_around(problem, chosen, preferred, units, rng)


def crossover(problem: Problem, parent: Plan, mate: Plan, rng: Generator) -> Plan:
    """Return the parent with up to half of its cells' work grouped as in the mate."""
    weight = problem.usage + problem.usage.mean() + ROUNDING
    parents, mates = problem.row_shares(parent), problem.row_shares(mate)
    overlap = mates.multiply(weight[:, None]).T @ parents
    counterpart = linear_sum_assignment(overlap.toarray(), maximize=True)[1]
    taken = rng.permutation(problem.cells) <= rng.integers(max(problem.cells // 2, 1))
    own, other = _main_cells(parents), _main_cells(mates)
    preferred = np.where(taken[other], counterpart[other], own)
    chosen, units = _main_choices(problem, parent), parent.units.sum(axis=1)
    if problem.has_alternatives:
        theirs = _main_choices(problem, mate)
        chosen = np.where(taken[other] & (units[problem.choices.type[theirs]] > 0), theirs, chosen)
    return _plan_around(problem, chosen, preferred, units, rng)


def one_cell_plan(problem: Problem) -> Plan:
    """Return all machines and work in the first cell: a parent, where no plan is known."""
    units, rows = np.zeros_like(problem.pinned), np.arange(len(problem.usage))
    units[:, 0] = np.maximum(problem.fewest_units, problem.pinned.sum(axis=1))
    return _whole_rows(problem, units, rows, 0 * rows)


def _whole_rows(problem: Problem, units: Ints, chosen: Ints, cell: Ints) -> Plan:
    shape = len(problem.choices.row), problem.cells
    return Plan(units, sparse.csr_array((np.ones(len(cell)), (chosen, cell)), shape=shape))


def _main_choices(problem: Problem, plan: Plan) -> Ints:
    """Return the choice with the largest share of each row."""
    if not problem.has_alternatives:
        return problem.choices.row
    order = np.lexsort((-plan.shares.sum(axis=1), problem.choices.row))
    return order[np.searchsorted(problem.choices.row[order], np.arange(len(problem.usage)))]


def _main_cells(shares: sparse.csr_array) -> Ints:
    """Return the cell with the largest share of each row. SciPy's `argmax` loops in Python."""
    entries = shares.tocoo()
    return entries.col[np.lexsort((-entries.data, entries.row))][shares.indptr[:-1]]


def _slice_routes(
    problem: Problem, usage: Floats, route_of: Ints, cells: int, rng: Generator
) -> Ints:
    """Return a cell for each row, by laying the routes end to end and cutting equal lengths."""
    order = reverse_cuthill_mckee(problem.flow_matrix)
    order = order[np.argsort(route_of[order], kind="stable")]
    length = np.cumsum(usage[order] + EXTRA_LENGTH * usage.mean() + ROUNDING)
    cell = np.empty(len(order), np.int64)
    cell[order] = ((length / length[-1] + rng.random()) * cells).astype(np.int64) % cells
    return cell


def _plan_around(
    problem: Problem, chosen: Ints, preferred: Ints, units: Ints, rng: Generator
) -> Plan:
    """Place `units` for the rows' chosen types and preferred cells, and put each row on one."""
    real = np.flatnonzero(problem.type_of != NO_MACHINE)
    _, type_of, usage = problem.choices.take(chosen[real])
    shape = (len(problem.types), problem.cells)
    # A row counts for something even if it takes no time: it still needs a machine.
    slack = np.maximum(units - np.bincount(type_of, usage, shape[0]), 0)
    slack = slack / np.maximum(np.bincount(type_of, minlength=shape[0]), 1)
    demand = np.zeros(shape)
    np.add.at(demand, (type_of, preferred[real]), usage + slack[type_of])
    if problem.pinned.any() or problem.current.any():
        # Each group of rows goes to the cell whose pinned or current machines suit it best.
        standing = np.maximum(2 * problem.pinned, problem.current)
        column = linear_sum_assignment(np.sqrt(demand).T @ np.sqrt(standing), maximize=True)[1]
        preferred, demand = column[preferred], demand[:, np.argsort(column)]
    placed = _place_units(problem, demand + JITTER * rng.random(shape), units)

    # A row whose type is not in its cell goes to a random unit of that type.
    cell, lost = preferred.copy(), placed[type_of, preferred[real]] == 0
    unit_cells = np.repeat(np.tile(np.arange(shape[1]), shape[0]), placed.ravel())
    first_unit = np.cumsum(units) - units
    cell[real[lost]] = unit_cells[first_unit[type_of[lost]] + rng.integers(units[type_of[lost]])]
    return _whole_rows(problem, placed, chosen, cell)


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
