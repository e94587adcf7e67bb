"""Plans held cell by cell, so that a few cells can be solved as a plant of their own.

The flow that stays inside cells is a sum over the cells. A better plan for some cells is therefore
a better plan for the plant, whatever happens in the others meanwhile.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from cellgraph.model.rules.inventory import Floats, Ints, Tally
from cellgraph.search.problem import Choices, Plan, Problem

# The probability that a region's next cell is drawn by its flow with the others, and not by the
# machine types that it has in common with the last.
P_BY_FLOW = 0.6
# Every cell's weight grows by this share of the mean and by a minimum, so that any can be drawn.
EXPLORATION, MIN_WEIGHT = 0.1, 1e-12


@dataclass(frozen=True, eq=False)
class Cell:
    """One cell of a plan."""

    units: Ints  # [type]
    choices: Ints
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


def join(cells: Sequence[Cell], choices: int) -> Plan:
    """Return the plan that the cells make up."""
    columns = (
        np.concatenate([cell.shares for cell in cells]),
        np.concatenate([cell.choices for cell in cells]),
        np.cumsum([0, *(len(cell.choices) for cell in cells)]),
    )
    return Plan(units_of(cells), sparse.csc_array(columns, shape=(choices, len(cells))).tocsr())


def pick_cells(
    problem: Problem, cells: Sequence[Cell], count: int, rng: np.random.Generator
) -> list[int]:
    """Draw related cells: flow between them, or machine types in common."""
    units = units_of(cells)
    cell_of = np.zeros(len(problem.usage), np.int64)
    for index, cell in enumerate(cells):
        cell_of[problem.choices.row[cell.choices]] = index
    tails, heads = cell_of[problem.tail], cell_of[problem.head]
    crossing = np.flatnonzero(tails != heads)
    tails, heads, flow = tails[crossing], heads[crossing], problem.flow[crossing]

    picked: list[int] = []
    inside = np.zeros(len(cells), bool)
    weights = np.bincount(tails, flow, len(cells)) + np.bincount(heads, flow, len(cells))
    while len(picked) < count:
        weights = np.where(inside, 0, weights + EXPLORATION * weights.mean() + MIN_WEIGHT)
        draw = rng.random() * weights.sum()
        picked.append(int(np.searchsorted(np.cumsum(weights), draw, "right")))
        inside[picked[-1]] = True
        if rng.random() < P_BY_FLOW:
            weights = np.bincount(tails, flow * inside[heads], len(cells))
            weights = weights + np.bincount(heads, flow * inside[tails], len(cells))
        else:
            weights = np.minimum(units, units[:, [picked[-1]]]).sum(axis=0) ** 2.0
        weights[inside] = 0
    return picked


class Region:
    """Some cells of a plan, as a problem and a plan of their own.

    A row that is partly done elsewhere takes part with what is here: its `portion`.
    """

    def __init__(self, whole: Problem, cells: Sequence[Cell], picked: list[int]) -> None:
        row_of, own = whole.choices.row, [cells[index] for index in picked]
        portions = np.zeros(len(whole.usage))
        for cell in own:
            portions += np.bincount(row_of[cell.choices], cell.shares, len(portions))
        # By the region's own numbering: the whole plant's choice, and its row's portion.
        self.choices = np.flatnonzero(portions[row_of])
        self.portions = portions[row_of[self.choices]]
        local = np.full(len(row_of), -1)
        local[self.choices] = np.arange(len(self.choices))
        self.plan = join(
            [
                Cell(cell.units, local[cell.choices], cell.shares / portions[row_of[cell.choices]])
                for cell in own
            ],
            len(self.choices),
        )

        inside = portions > 0
        edges = np.flatnonzero(inside[whole.tail] & inside[whole.head])
        tail, head, rows = whole.tail[edges], whole.head[edges], int(inside.sum())
        row, type_of, usage = whole.choices.take(self.choices)
        usage = usage * self.portions
        self._flow = whole.flow[edges]
        self._overlap = np.minimum if whole.routed else np.multiply
        self.problem = replace(
            _subproblem(whole, cells, picked),
            operations=[],  # a region is never written to a graph
            type_of=type_of[:rows],
            usage=usage[:rows],
            alternatives=Choices(local[row[rows:]], type_of[rows:], usage[rows:]),
            tail=local[tail],
            head=local[head],
            flow=self._flow * self._overlap(portions[tail], portions[head]),
            queues=whole.queues and whole.queues.part(self.choices, self.portions),
        )

    def cost(self, plan: Plan) -> float:
        """Return the whole plant's cost with a plan for the region, but for a constant."""
        shares = self.problem.row_shares(plan).toarray()
        shares *= self.portions[: len(shares), None]
        overlap = self._overlap(shares[self.problem.tail], shares[self.problem.head])
        kept = float((self._flow * overlap.sum(axis=1)).sum())
        return self.problem.batches_at_machines(plan) - kept

    def cells(self, plan: Plan) -> list[Cell]:
        """Return the cells of a plan for the region, as cells of the whole plant."""
        return [
            Cell(cell.units, self.choices[cell.choices], cell.shares * self.portions[cell.choices])
            for cell in divide(plan)
        ]


def _subproblem(whole: Problem, cells: Sequence[Cell], picked: list[int]) -> Problem:
    """Return the problem with the picked cells only, and what the others leave of each limit."""
    units, outside = units_of(cells), np.ones(whole.cells, bool)
    outside[picked] = False
    here, bought = units[:, picked].sum(axis=1), units.sum(axis=1) - whole.units
    moved = int(np.maximum(whole.current - units, 0)[:, outside].sum())
    others = Tally(units[:, outside], np.maximum(bought - here, 0), moved)
    work = np.zeros(len(whole.types))
    if whole.load_rules:
        work = whole.slot_work(join(cells, len(whole.choices.row)))[:, outside].sum(axis=1)
    return replace(
        whole,
        units=np.maximum(here - bought, 0),
        cell_numbers=[whole.cell_numbers[cell] for cell in picked],
        current=whole.current[:, picked],
        max_cells=min(whole.max_cells - int(others.units.any(axis=0).sum()), len(picked)),
        rules=tuple(rule.left_by(whole, others) for rule in whole.rules),
        units_elsewhere=others.units.sum(axis=1),
        work_elsewhere=work,
    )
