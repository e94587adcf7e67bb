"""Plans held cell by cell, so that a few cells can be solved as a plant of their own.

The flow that stays inside cells is a sum over the cells. A better plan for some cells is therefore
a better plan for the plant, whatever happens in the others meanwhile.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from cellgraph.search.problem import Floats, Ints, Plan, Problem


@dataclass(frozen=True, eq=False)
class Cell:
    """One cell of a plan."""

    units: Ints  # [type]
    rows: Ints
    shares: Floats


def units_of(cells: Sequence[Cell]) -> Ints:
    """Return the units by type and cell."""
    return np.array([cell.units for cell in cells]).T


def divide(plan: Plan) -> list[Cell]:
    """Return a plan's cells."""
    columns = plan.shares.tocsc()
    columns.eliminate_zeros()
    return [
        Cell(units, columns.indices[first:end], columns.data[first:end])
        for units, (first, end) in zip(plan.units.T, pairwise(columns.indptr), strict=True)
    ]


def join(cells: Sequence[Cell], rows: int) -> Plan:
    """Return the plan that the cells make up."""
    columns = (
        np.concatenate([cell.shares for cell in cells]),
        np.concatenate([cell.rows for cell in cells]),
        np.cumsum([0, *(len(cell.rows) for cell in cells)]),
    )
    return Plan(units_of(cells), sparse.csc_array(columns, shape=(rows, len(cells))).tocsr())


def pick_cells(
    problem: Problem, cells: Sequence[Cell], count: int, rng: np.random.Generator
) -> list[int]:
    """Draw cells that have something to trade: flow between them, or machine types in common."""
    units = units_of(cells)
    cell_of = np.zeros(len(problem.usage), np.int64)
    for index, cell in enumerate(cells):
        cell_of[cell.rows] = index
    tails, heads = cell_of[problem.tail], cell_of[problem.head]
    crossing = np.flatnonzero(tails != heads)
    tails, heads, flow = tails[crossing], heads[crossing], problem.flow[crossing]

    picked: list[int] = []
    inside = np.zeros(len(cells), bool)
    weights = np.bincount(tails, flow, len(cells)) + np.bincount(heads, flow, len(cells))
    while len(picked) < count:
        weights = np.where(inside, 0, weights + 0.1 * weights.mean() + 1e-12)
        picked.append(
            int(np.searchsorted(np.cumsum(weights), rng.random() * weights.sum(), "right"))
        )
        inside[picked[-1]] = True
        if rng.random() < 0.6:
            weights = np.bincount(tails, flow * inside[heads], len(cells))
            weights = weights + np.bincount(heads, flow * inside[tails], len(cells))
        else:
            weights = np.minimum(units, units[:, [picked[-1]]]).sum(axis=0) ** 2.0
        weights = np.where(inside, 0, weights)
    return picked


class Region:
    """Some cells of a plan, as a problem and a plan of their own.

    A row that is partly done elsewhere takes part with what is here: its `portion`.
    """

    def __init__(self, whole: Problem, cells: Sequence[Cell], picked: list[int]) -> None:
        portions = np.zeros(len(whole.usage))
        for index in picked:
            portions[cells[index].rows] += cells[index].shares
        self.rows = np.flatnonzero(portions)
        self.portions = portions[self.rows]
        local = np.full(len(portions), -1)
        local[self.rows] = np.arange(len(self.rows))
        self.plan = join(
            [
                Cell(cell.units, local[cell.rows], cell.shares / portions[cell.rows])
                for cell in (cells[index] for index in picked)
            ],
            len(self.rows),
        )

        inside = portions > 0
        edges = np.flatnonzero(inside[whole.tail] & inside[whole.head])
        tail, head = whole.tail[edges], whole.head[edges]
        self._flow = whole.flow[edges]
        self._overlap = np.minimum if whole.routed else np.multiply
        self.problem = replace(
            _allowances(whole, units_of(cells), picked),
            operations=[],  # a region is never written to a graph
            type_of=whole.type_of[self.rows],
            usage=whole.usage[self.rows] * self.portions,
            tail=local[tail],
            head=local[head],
            flow=self._flow * self._overlap(portions[tail], portions[head]),
        )

    def kept_flow(self, plan: Plan) -> float:
        """Return the flow that a plan for the region keeps inside its cells."""
        shares = plan.shares.toarray() * self.portions[:, None]
        overlap = self._overlap(shares[self.problem.tail], shares[self.problem.head])
        return float((self._flow * overlap.sum(axis=1)).sum())

    def cells(self, plan: Plan) -> list[Cell]:
        """Return the cells of a plan for the region, as cells of the whole plant."""
        return [
            Cell(cell.units, self.rows[cell.rows], cell.shares * self.portions[cell.rows])
            for cell in divide(plan)
        ]


def _allowances(whole: Problem, units: Ints, picked: list[int]) -> Problem:
    """Return the problem with the picked cells only, and what the others leave of each limit."""
    outside = np.ones(whole.cells, bool)
    outside[picked] = False
    here = units[:, picked].sum(axis=1)
    bought = units.sum(axis=1) - whole.units
    bought_outside = np.maximum(bought - here, 0)
    moved_outside = int(np.maximum(whole.current - units, 0)[:, outside].sum())
    return replace(
        whole,
        units=np.maximum(here - bought, 0),
        cells=len(picked),
        max_cells=min(whole.max_cells - int(units[:, outside].any(axis=0).sum()), len(picked)),
        pinned=whole.pinned[:, picked],
        extra_machines=whole.extra_machines - int(bought_outside.sum()),
        budget=whole.budget - spending(whole, bought_outside),
        current=whole.current[:, picked],
        max_moves=None if whole.max_moves is None else whole.max_moves - moved_outside,
    )


def spending(problem: Problem, bought: Ints) -> float:
    """Return the cost of buying so many units of each type."""
    return float((problem.price[bought > 0] * bought[bought > 0]).sum())
