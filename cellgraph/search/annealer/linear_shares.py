"""Better shares once the machines stand, from a linear program.

The routed model is one as it is. Its optimum divides whole runs of steps in the same proportions,
which annealing finds slowly. The proportional model is one for rows that have no flow between them,
and gains where work must go round three cells or more.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.search.exact.highs import solve_linear
from cellgraph.search.problem import Floats, Plan, Problem

# Limits that keep one program well under a second, so that Ctrl-C and the time limit hold.
MOST_SHARES, MOST_ITERATIONS = 2500, 5000
# Up to this many shares, every row may go to every cell that has its type.
FEW_SHARES = 500
# Otherwise a row may go to the cells used within this many steps of it, or as many as fit.
REACH = 8


def best_shares(
    problem: Problem, plan: Plan, rng: np.random.Generator
) -> tuple[Plan | None, float]:
    """Return the plan with better shares, unless it is too large for that, and the work done."""
    allowed = _allowed_cells(problem, plan)
    if allowed is None or not _count_shares(allowed):
        return None, 0
    movable = allowed.sum(axis=1) > 1
    if not problem.routed:
        movable = _without_neighbours(problem, movable, np.diff(plan.shares.indptr) > 1, rng)
    free, shares = allowed & movable[:, None], plan.shares.toarray() * ~movable[:, None]
    cost, limited, limits, whole = _program(problem, plan, free, shares)
    values, iterations = solve_linear(cost, limited, limits, whole, MOST_ITERATIONS)
    # Fitted so that a unit of work takes about as long here as in the kernels.
    work = 3e5 + len(cost) * (200 + iterations)
    if values is None:
        return None, work
    chosen = values[: free.sum()]
    shares[free] = np.where(chosen > 1e-9, chosen, 0)
    return Plan(plan.units, sparse.csr_array(shares / shares.sum(axis=1, keepdims=True))), work


def _without_neighbours(
    problem: Problem, rows: NDArray[np.bool_], split: NDArray[np.bool_], rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Draw from the rows as many as can be with no flow between them, the split ones first."""
    ties, chosen = problem.ties + problem.ties.T, np.zeros(len(rows), bool)
    for row in np.argsort(rng.random(len(rows)) - split):
        neighbours = ties.indices[ties.indptr[row] : ties.indptr[row + 1]]
        chosen[row] = rows[row] and not chosen[neighbours].any()
    return chosen


def _count_shares(allowed: NDArray[np.bool_]) -> int:
    choices = allowed.sum(axis=1)
    return int(choices[choices > 1].sum())


def _capacity(plan: Plan) -> Floats:
    """Return the units by type and cell, and a last row for homes, which can be anywhere."""
    return np.vstack([plan.units, np.ones(plan.units.shape[1])])


def _allowed_cells(problem: Problem, plan: Plan) -> NDArray[np.bool_] | None:
    if len(problem.usage) > 2 * MOST_SHARES:
        return None
    equipped = _capacity(plan)[problem.type_of] > 0
    if _count_shares(equipped) <= FEW_SHARES:
        return equipped
    ties = problem.ties + problem.ties.T
    near, allowed = plan.shares.toarray() > 0, None
    for _ in range(REACH):
        near |= ties @ near > 0
        if _count_shares(near & equipped) > MOST_SHARES:
            break
        allowed = near & equipped
    return allowed


def _program(
    problem: Problem, plan: Plan, free: NDArray[np.bool_], settled: Floats
) -> tuple[Floats, sparse.csr_array, Floats, sparse.csr_array]:
    """Return `cost`, `limited`, `limits` and `whole`, as `solve_linear` takes them.

    The variables are the free shares, then for each edge and cell where both ends are free, the
    part of the tail's share that leaves: min(tail, head) = tail - max(tail - head, 0).
    """
    row, cell = np.nonzero(free)
    variable = np.cumsum(free).reshape(free.shape) - 1
    both = free[problem.tail] & free[problem.head]
    edge, edge_cell = np.nonzero(both)
    size, share, leaving = len(row) + len(edge), np.arange(len(row)), np.arange(len(edge))

    kept = np.zeros(free.shape)
    np.add.at(kept, problem.tail, problem.flow[:, None] * (settled[problem.head] + both))
    np.add.at(kept, problem.head, problem.flow[:, None] * settled[problem.tail])
    cost = np.concatenate([-kept[free], problem.flow[edge]]) / problem.flow.mean()

    room = _capacity(plan)
    np.subtract.at(room, problem.type_of, settled * problem.usage[:, None])
    places = problem.type_of[row] % len(room) * problem.cells + cell
    slots, slot = np.unique(places, return_inverse=True)
    entries = [
        (np.ones(len(edge)), leaving, variable[problem.tail[edge], edge_cell]),
        (-np.ones(len(edge)), leaving, variable[problem.head[edge], edge_cell]),
        (-np.ones(len(edge)), leaving, len(row) + leaving),
        (problem.usage[row], len(edge) + slot, share),
    ]
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    limits = np.concatenate([np.zeros(len(edge)), np.maximum(room.ravel()[slots], 0)])
    limited = sparse.csr_array((values, (rows, columns)), shape=(len(limits), size))

    free_row = np.unique(row, return_inverse=True)[1]
    whole = sparse.csr_array((np.ones(len(row)), (free_row, share)), shape=(free_row[-1] + 1, size))
    return cost, limited, limits, whole
