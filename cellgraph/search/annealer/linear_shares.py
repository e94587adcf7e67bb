"""Better shares once the machines stand, from a linear program.

The routed model is linear as it is. Its optimum divides whole runs of steps in the same
proportions, which annealing finds slowly. The proportional model is linear in rows that have no
flow between them, and gains where work must go round three cells or more. In both, a row that keeps
its cells may still change its type there.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.model.rules.balance import Balance
from cellgraph.model.rules.inventory import Floats
from cellgraph.model.tolerance import ROUNDING
from cellgraph.results.result import meets_bound
from cellgraph.search.exact.highs import solve_linear
from cellgraph.search.problem import Plan, Problem, misallocated_types, sum_by
from cellgraph.search.shares import capacity

Mask = NDArray[np.bool_]

# Limits that keep one program well under a second, so that Ctrl-C and the time limit hold.
MOST_SHARES, MOST_ITERATIONS = 2500, 5000
# The program that is solved once, for the plan that is returned, may take about a second.
MOST_SHARES_AT_THE_END = 8000
# Up to this many shares, every row may go to every cell that has a machine for it.
FEW_SHARES = 500
# Otherwise a row may go to the cells used within this many steps of it, or as many as fit.
REACH = 8
# A program's fixed effort, and each variable's effort on top of the iterations. They are fitted so
# that a unit of effort takes about as long here as in the kernels.
EFFORT_OF_PROGRAM, EFFORT_OF_VARIABLE = 3e5, 200
# The cost of an operation that is not on its usual type, in mean flows.
ALTERNATIVE_COST = 1e-6


def best_shares(
    problem: Problem, plan: Plan, rng: np.random.Generator, all_at_once: bool
) -> tuple[Plan | None, float]:
    """Return the plan with better shares, unless it is too large for that, and the effort.

    With `all_at_once`, neighbours move together in the proportional model too. The cost is then
    only an estimate, but any overload that can be removed is.
    """
    allowed = _allowed_cells(problem, plan)
    if allowed is None or not _count_shares(problem, allowed):
        return None, 0
    movable = _by_row(problem, allowed).sum(axis=1) > 1
    if not (problem.routed or all_at_once):
        split = np.diff(problem.row_shares(plan).indptr) > 1
        movable = _independent_set(problem, movable, split, rng)
    return _solve(problem, plan, allowed, movable, ALTERNATIVE_COST)


def optimal_routed_shares(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with the best shares in any cells, if one program can find them."""
    equipped = _equipped(problem, plan)
    if not (problem.routed and problem.may_split):
        return plan
    if not 0 < _count_shares(problem, equipped) <= MOST_SHARES_AT_THE_END:
        return plan
    movable = _by_row(problem, equipped).sum(axis=1) > 1
    found, _ = _solve(problem, plan, equipped, movable, ALTERNATIVE_COST)
    if found is None or misallocated_types(problem, found).any():
        return plan
    return plan if meets_bound(problem.cut(plan), problem.cut(found)) else found


def usual_types_first(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with as much work on its usual type as can be, each row in its own cells."""
    off_usual = plan.shares.nnz - plan.shares.indptr[len(problem.usage)]
    if not 0 < off_usual <= MOST_SHARES:
        return plan
    none_movable = np.zeros(len(problem.usage), bool)
    found, _ = _solve(problem, plan, _equipped(problem, plan), none_movable, 1)
    if found is None or misallocated_types(problem, found).any():
        return plan
    less, more = (each.shares[len(problem.usage) :].sum() for each in (found, plan))
    return found if less < more - ROUNDING else plan


def _independent_set(problem: Problem, rows: Mask, split: Mask, rng: np.random.Generator) -> Mask:
    """Draw from the rows as many as can be with no flow between them, the split ones first."""
    adjacency, chosen = problem.flow_matrix + problem.flow_matrix.T, np.zeros(len(rows), bool)
    for row in np.argsort(rng.random(len(rows)) - split):
        neighbours = adjacency.indices[adjacency.indptr[row] : adjacency.indptr[row + 1]]
        chosen[row] = rows[row] and not chosen[neighbours].any()
    return chosen


def _by_row(problem: Problem, by_choice: Mask) -> Mask:
    return sum_by(problem.choices.row, len(problem.usage)) @ by_choice > 0


def _count_shares(problem: Problem, allowed: Mask) -> int:
    places = np.bincount(problem.choices.row, allowed.sum(axis=1))
    return int(places[places > 1].sum())


def _equipped(problem: Problem, plan: Plan) -> Mask:
    """Tell where each choice has a machine. A part's home needs none."""
    return np.vstack([plan.units > 0, np.ones(problem.cells, bool)])[problem.choices.type]


def _allowed_cells(problem: Problem, plan: Plan) -> Mask | None:
    if len(problem.usage) > 2 * MOST_SHARES:
        return None
    equipped, row_of = _equipped(problem, plan), problem.choices.row
    if _count_shares(problem, equipped) <= FEW_SHARES:
        return equipped
    adjacency = problem.flow_matrix + problem.flow_matrix.T
    near, allowed = problem.row_shares(plan).toarray() > 0, None
    for _ in range(REACH):
        near |= adjacency @ near > 0
        if _count_shares(problem, near[row_of] & equipped) > MOST_SHARES:
            break
        allowed = near[row_of] & equipped
    return allowed


def _solve(
    problem: Problem, plan: Plan, allowed: Mask, movable: Mask, alternative_cost: float
) -> tuple[Plan | None, float]:
    """The variables are the free shares of choices, then those that `_flow_rows` adds."""
    row_of, rows = problem.choices.row, len(problem.usage)
    by_row = problem.row_shares(plan).toarray()
    retyped = (problem.is_flexible & ~movable)[:, None] & (by_row > 0)
    free = allowed & (movable[:, None] | retyped)[row_of]
    shares = plan.shares.toarray() * ~(movable | problem.is_flexible)[row_of, None]
    choice, cell = np.nonzero(free)
    if not len(choice):
        return None, 0
    row = row_of[choice]
    place = row * problem.cells + cell

    moving = _by_row(problem, free) & movable[:, None]
    kept, leaving, edge_flow = _flow_rows(
        problem, by_row * (~movable[:, None] | (not problem.routed)), moving
    )
    cost = np.append(-kept.ravel()[place] * movable[row], edge_flow) / problem.mean_flow
    cost[: len(choice)] += alternative_cost * (choice >= rows)
    work, limits = _load_rows(problem, plan, shares, free)
    limited = sparse.block_array(
        [[leaving @ sum_by(place, by_row.size), -sparse.eye_array(len(edge_flow))], [work, None]],
        format="csr",
    )

    # A movable row's shares sum to 1. Any other keeps its share in each cell.
    _, first, group = np.unique(place - cell * movable[row], return_index=True, return_inverse=True)
    summed = sum_by(np.append(group, np.full(len(edge_flow), -1)), len(first))
    sums = np.where(movable[row], 1, by_row.ravel()[place])[first]
    limits = np.append(np.zeros(len(edge_flow)), limits)
    values, iterations = solve_linear(cost, limited, limits, summed, sums, MOST_ITERATIONS)
    effort = EFFORT_OF_PROGRAM + len(cost) * (EFFORT_OF_VARIABLE + iterations)
    if values is None:
        return None, effort
    chosen = values[: len(choice)]
    shares[free] = np.where(chosen > ROUNDING, chosen, 0)
    totals = np.bincount(row_of, shares.sum(axis=1))
    return Plan(plan.units, sparse.csr_array(shares / totals[row_of, None])), effort


def _flow_rows(
    problem: Problem, given: Floats, moving: Mask
) -> tuple[Floats, sparse.csr_array, Floats]:
    """Return the flow that each share of a row keeps inside a cell, beside the `given` shares.

    In the routed model min(tail, head) = tail - max(tail - head, 0). So where both ends of an edge
    move, a variable takes the second term. Also return its row, over rows and cells, and its flow.
    """
    both = moving[problem.tail] & moving[problem.head] & problem.routed
    kept = np.zeros(given.shape)
    np.add.at(kept, problem.tail, problem.flow[:, None] * (given[problem.head] + both))
    np.add.at(kept, problem.head, problem.flow[:, None] * given[problem.tail])
    edge, cell = np.nonzero(both)
    tail, head = (
        sum_by(end[edge] * problem.cells + cell, given.size) for end in (problem.tail, problem.head)
    )
    return kept, sparse.csr_array((tail - head).T), problem.flow[edge]


def _load_rows(
    problem: Problem, plan: Plan, fixed_shares: Floats, free: Mask
) -> tuple[sparse.csr_array, Floats]:
    """Return the rows, over the free shares, that keep each load in range, and their limits."""
    (choice, cell), units = np.nonzero(free), plan.units
    kind, usage = problem.choices.type[choice], problem.choices.usage[choice]
    work = sum_by(kind * problem.cells + cell, units.size, usage)
    fixed = sum_by(problem.choices.type, len(units), problem.choices.usage) @ fixed_shares
    totals, used = units.sum(axis=1), np.flatnonzero(np.diff(work.indptr))
    ceiling = capacity(problem, totals) / np.maximum(totals, 1)
    blocks = [work[used]]
    limits = [np.maximum(units * ceiling[:, None] - fixed, 0).ravel()[used]]

    if (balance := problem.rule(Balance).balance) is not None:
        # A slot's even part of its type's work goes by its units. Only flexible rows change that.
        part = units / np.maximum(totals + problem.units_elsewhere, 1)[:, None]
        by_type = sum_by(np.arange(units.size) // problem.cells, len(units), part.ravel()).T
        flexible = problem.is_flexible[problem.choices.row[choice]]
        above = sparse.csr_array(work - by_type @ sum_by(kind, len(units), usage * flexible))
        above.eliminate_zeros()
        level = (part * (problem.required_work + problem.work_elsewhere)[:, None] - fixed).ravel()
        used, band = np.flatnonzero(np.diff(above.indptr)), balance * units.ravel()
        blocks += [above[used], -above[used]]
        limits += [(band + level)[used], (band - level)[used]]
    return sparse.vstack(blocks, format="csr"), np.concatenate(limits)
