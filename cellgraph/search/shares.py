"""Dividing the operations among types and cells, with no regard to flow."""

import numpy as np
from scipy import sparse

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.packing import next_fit, pack_whole
from cellgraph.search.problem import Plan, Problem, sum_by

# A choice, a cell, and the choice's share there.
Entry = tuple[int, int, float]

# In dividing work among types, an overload of one machine weighs as much as this many operations
# that leave their usual type.
OVERLOAD_WEIGHT = 1e6


def capacity(problem: Problem, units: Ints) -> Floats:
    """Return the work that so many units of each type may do."""
    return units * problem.rule(MaxLoad).load_range(problem, units, problem.usual_work).ceiling


def type_work(problem: Problem, fractions: Floats) -> Floats:
    """Return each type's work, given the share of its row that each choice has."""
    return sum_by(problem.choices.type, len(problem.types), problem.choices.usage) @ fractions


def divide_among_types(problem: Problem, units: Ints) -> Floats:
    """Return each choice's share of its row, with the least overload on so many units by type.

    Work stays on its usual type unless that is too full.
    """
    choices, rows = problem.choices, len(problem.usage)
    fractions, room = (np.arange(len(choices.row)) < rows).astype(float), capacity(problem, units)
    fits = (type_work(problem, fractions) <= room + ROUNDING).all()
    if not problem.has_alternatives or (fits and units[problem.type_of[problem.is_flexible]].all()):
        return fractions
    from cellgraph.search.exact.highs import solve_linear

    free = np.flatnonzero(problem.is_flexible[choices.row] & (units[choices.type] > 0))
    fractions[choices.row[free]] = 0
    work = sum_by(choices.type[free], len(room), choices.usage[free])
    row_of = np.unique(choices.row[free], return_inverse=True)[1]
    whole = sum_by(np.append(row_of, np.full(len(room), -1)), row_of.max(initial=-1) + 1)
    cost = np.append(free >= rows, np.full(len(room), OVERLOAD_WEIGHT))
    limited = sparse.hstack([work, -sparse.eye_array(len(room))], format="csr")
    left = room - type_work(problem, fractions)
    values, _ = solve_linear(cost, limited, left, whole, np.ones(whole.shape[0]))
    assert values is not None  # overloads are allowed, so there is always a solution
    fractions[free] = np.where(values[: len(free)] > ROUNDING, values[: len(free)], 0)
    return fractions / np.bincount(choices.row, fractions)[choices.row]


def divide_among_cells(problem: Problem, units: Ints) -> list[Entry]:
    """Return the operations' shares on these units. They may leave loads out of range."""
    totals, choices = units.sum(axis=1), problem.choices
    fractions = divide_among_types(problem, totals)
    in_all = type_work(problem, fractions)
    floor, ceiling = problem.load_range(totals, in_all)
    # Even a type with no work has room for operations that take no time.
    ceiling, entries = np.maximum(ceiling, np.finfo(float).tiny), []
    for kind in np.flatnonzero(totals).tolist():
        own = np.flatnonzero((choices.type == kind) & (fractions > 0))
        work, evenly = choices.usage[own] * fractions[own], floor[kind] > 0
        packing = None
        if problem.whole_types[kind]:
            packing = pack_whole(work, units[kind] * ceiling[kind], evenly)
        if packing is None:
            mean = in_all[kind] / totals[kind]
            packing = next_fit(work, units[kind] * (mean if evenly else max(ceiling[kind], mean)))
        entries += [
            (own[job], cell, share * fractions[own[job]]) for (job, cell), share in packing.items()
        ]
    return entries


def make_plan(problem: Problem, units: Ints, entries: list[Entry]) -> Plan:
    """Return the plan with these shares of the operations, and each part in its best home."""
    choices, cells, shares = np.array(entries, float).reshape(-1, 3).T
    rows, first_home = len(problem.usage), len(problem.operations)
    places = choices.astype(np.int64), cells.astype(np.int64)
    table = sparse.csr_array((shares, places), shape=(len(problem.choices.row), units.shape[1]))
    if rows > first_home:
        by_row = sum_by(problem.choices.row, rows) @ table
        visits = problem.flow_matrix.T.tocsr()[first_home:] @ by_row
        best = np.where(units.any(axis=0), visits.toarray(), -1).argmax(axis=1)
        homes = np.arange(first_home, rows), best
        table += sparse.csr_array((np.ones(rows - first_home), homes), shape=table.shape)
    table.eliminate_zeros()
    table.sort_indices()
    return Plan(units, table)
