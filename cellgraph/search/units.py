"""Where a plan's units may stand, and what follows for its work."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.model.rules.inventory import Ints
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.problem import Plan, Problem

# How far a solver's or a packing's loads may be out of range. With `MARGIN_IF_WHOLE` it is within
# the tolerance.
LARGEST_SLIP = TOLERANCE / 20


def in_one_cell(problem: Problem) -> NDArray[np.bool_]:
    """Tell for each type whether all its units must stand in one cell."""
    return problem.most_units <= problem.pinned.max(axis=1, initial=1)


def tie_operations(problem: Problem) -> Problem:
    """Return the problem with all the flow of each one-cell type led to its first operation.

    The operations that need such a type are always in the same cell, so no plan's cut changes.
    """
    rows, type_of = np.arange(len(problem.usage)), problem.required_type
    for kind in np.flatnonzero(in_one_cell(problem)):
        rows[type_of == kind] = np.argmax(type_of == kind)
    tail, head = np.sort([rows[problem.tail], rows[problem.head]], axis=0)
    tied = np.append(in_one_cell(problem), False)[type_of]
    flow = np.where((tail == head) & tied[tail], 0, problem.flow)
    edges = sparse.coo_array((flow, (tail, head)), shape=(len(rows), len(rows)))
    edges.sum_duplicates()
    edges.eliminate_zeros()
    tail, head = edges.row.astype(np.int64), edges.col.astype(np.int64)
    return replace(problem, tail=tail, head=head, flow=edges.data)


def keeps_rules(problem: Problem, units: Ints) -> bool:
    """Tell whether machines may stand as in `units`, the allocation of work aside."""
    sizes, tally = units.sum(axis=0), problem.tally(units)
    return bool(
        (units.sum(axis=1) >= problem.fewest_units).all()
        and np.count_nonzero(sizes) <= problem.max_cells
        and (sizes <= problem.max_machines).all()
        and not any(any(rule.placement_faults(problem, tally)) for rule in problem.rules)
    )


def misallocated_types(problem: Problem, plan: Plan) -> NDArray[np.bool_]:
    """Tell for each type whether a load is out of range, or an operation wrongly divided."""
    work = problem.slot_work(plan)
    floor, ceiling = problem.load_range(plan.units.sum(axis=1), work.sum(axis=1))
    outside = np.maximum(work - plan.units * ceiling[:, None], plan.units * floor[:, None] - work)
    faulty = np.count_nonzero(outside > LARGEST_SLIP * np.maximum(plan.units, 1), axis=1) > 0
    if not problem.may_split:
        divided = problem.type_of[(problem.row_shares(plan) > 0).sum(axis=1) > 1]
        faulty[divided[problem.whole_types[divided]]] = True
    return faulty
