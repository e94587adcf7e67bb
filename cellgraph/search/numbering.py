"""Which number each cell of a plan gets."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from cellgraph.model.rules.inventory import Ints
from cellgraph.search.problem import Plan, Problem


def numbered(problem: Problem, plan: Plan) -> Plan:
    """Renumber the cells so that pins hold and the fewest machines move from today's layout.

    Within that, cells take the lowest numbers, in the order of their first operations, so that
    the same grouping is always numbered in the same way. If no numbering meets the pins, the plan
    is numbered without them.
    """
    used = _in_order(plan)
    stays = np.zeros((len(used), problem.cells))
    breaks_pin = np.zeros((problem.cells, problem.cells), bool)
    for number in np.flatnonzero(problem.current.any(axis=0)):
        types = np.flatnonzero(problem.current[:, number])
        today = problem.current[types, number, None]
        stays[:, number] = np.minimum(plan.units[types][:, used], today).sum(axis=0)
    order = np.append(used, np.setdiff1d(np.arange(problem.cells), used))
    for number in np.flatnonzero(problem.pinned.any(axis=0)):
        breaks_pin[:, number] = (plan.units[:, order] < problem.pinned[:, [number]]).any(axis=0)

    # Pins come first, then machines that stay, then order: each outweighs all of the next.
    cost = np.zeros((problem.cells, problem.cells))
    cost[: len(used)] = np.outer(np.arange(len(used), 0, -1), np.arange(problem.cells))
    cost[: len(used)] -= stays * (cost.max(axis=1).sum() + 1)
    cost += breaks_pin * (np.ptp(cost, axis=1).sum() + 1)
    _, numbers = linear_sum_assignment(cost)
    columns = order[np.argsort(numbers)]
    shares = sparse.csr_array(plan.shares[:, columns])
    shares.sort_indices()
    return Plan(np.ascontiguousarray(plan.units[:, columns]), shares)


def _in_order(plan: Plan) -> Ints:
    """Return the cells in use, by their first operation and then by their machines."""
    entries = plan.shares.tocoo()
    works = entries.data > 0
    first_row = np.full(plan.units.shape[1], plan.shares.shape[0])
    np.minimum.at(first_row, entries.col[works], entries.row[works])
    order = np.lexsort((*-plan.units[::-1], first_row))
    return order[plan.units[:, order].any(axis=0)]
