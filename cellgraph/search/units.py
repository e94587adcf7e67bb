"""How many units of each type a plan can have, and where they may stand."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.model.tolerance import ROUNDING, units_for
from cellgraph.search.problem import Ints, Problem


def fewest_units(problem: Problem) -> Ints:
    """Return each type's units owned, or those that its load needs if that is more."""
    needed = np.array([units_for(load) for load in problem.type_loads], np.int64)
    in_use = np.isin(np.arange(len(problem.types)), problem.type_of)
    return np.maximum(problem.units, needed * in_use)


def most_units(problem: Problem) -> Ints:
    """Return each type's units if every purchase allowed were of that type."""
    affordable = np.where(np.isfinite(problem.price), np.inf, 0)
    priced = np.isfinite(problem.price) & (problem.price > 0)
    affordable[priced] = np.floor(problem.budget / problem.price[priced] + ROUNDING)
    return problem.units + np.minimum(affordable, problem.extra_machines).astype(np.int64)


def in_one_cell(problem: Problem) -> NDArray[np.bool_]:
    """Tell for each type whether all its units must stand in one cell."""
    return most_units(problem) <= problem.pinned.max(axis=1, initial=1)


def tie_operations(problem: Problem) -> Problem:
    """Return the problem with all the flow of each one-cell type led to its first operation.

    The operations of such a type are always in the same cell, so no plan's cut changes.
    """
    rows = np.arange(len(problem.type_of))
    for kind in np.flatnonzero(in_one_cell(problem)):
        rows[problem.type_of == kind] = np.argmax(problem.type_of == kind)
    tail, head = np.sort([rows[problem.tail], rows[problem.head]], axis=0)
    tied = np.append(in_one_cell(problem), False)[problem.type_of]
    flow = np.where((tail == head) & tied[tail], 0, problem.flow)
    edges = sparse.coo_array((flow, (tail, head)), shape=(len(rows), len(rows)))
    edges.sum_duplicates()
    edges.eliminate_zeros()
    tail, head = edges.row.astype(np.int64), edges.col.astype(np.int64)
    return replace(problem, tail=tail, head=head, flow=edges.data)


def can_buy(problem: Problem, bought: Ints) -> bool:
    """Tell whether the rules allow these purchases, given by type."""
    prices = np.repeat(problem.price, bought)
    affordable = np.isfinite(prices).all() and prices.sum() <= problem.budget + ROUNDING
    return bool(affordable and len(prices) <= problem.extra_machines)


def keeps_rules(problem: Problem, units: Ints) -> bool:
    """Tell whether machines may stand as in `units`, the packing of whole operations aside."""
    totals, sizes, present = units.sum(axis=1), units.sum(axis=0), units > 0
    sizes, moves = sizes[sizes > 0], np.maximum(problem.current - units, 0).sum()
    return bool(
        (totals >= fewest_units(problem)).all()
        and can_buy(problem, totals - problem.units)
        and len(sizes) <= problem.max_cells
        and ((problem.min_machines <= sizes) & (sizes <= problem.max_machines)).all()
        and (units >= problem.pinned).all()
        and not any((present[one] & present[other]).any() for one, other in problem.apart)
        and all((present[one] == present[other]).all() for one, other in problem.together)
        and (problem.max_moves is None or moves <= problem.max_moves)
    )
