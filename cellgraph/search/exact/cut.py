"""The whole problem as a model whose cost is the intercell flow."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from cellgraph.search.exact.model import Model
from cellgraph.search.exact.placement import add_placement, add_shares
from cellgraph.search.problem import NO_MACHINE, Floats, Ints, Plan, Problem
from cellgraph.search.shares import SLIVER, share_table
from cellgraph.search.units import in_one_cell, keeps_rules, most_units, tie_operations

# Cells are sorted by this many types at most, which keeps the weights of the sort below 2**10.
SORTING_TYPES = 10

# Less work than this, in machines, is a solver's rounding.
NOISE = 1e-8


class CutModel(Model):
    """Units, shares, and for each flow and cell the part that leaves the cell."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem = problem
        self.placement = add_placement(self, problem)
        self.shares = self._add_shares()
        self._add_flows(tie_operations(problem))
        self._sort_cells()

    def _add_shares(self) -> Ints:
        problem = self.problem
        shares = np.zeros((len(problem.type_of), problem.cells), np.int64)
        loads, single = problem.type_loads, in_one_cell(problem)
        for kind in range(len(problem.types)):
            rows = problem.type_of == kind
            if single[kind]:
                shares[rows] = self.placement.present[kind]
                continue
            shares[rows] = add_shares(self, problem, self.placement, kind)
            if loads[kind] <= 1 and not problem.routed:
                # Proportional flow is concave in one operation's shares, so only a lack of
                # capacity makes dividing it pay.
                self.whole[shares[rows]] = True
        homes = problem.type_of == NO_MACHINE
        shares[homes] = self.variables(shares[homes].shape, 1, whole=True)
        self.require((homes.sum(),), (1, shares[homes]), lower=1, upper=1)
        return shares

    def _add_flows(self, tied: Problem) -> None:
        """What leaves a cell is `y - min(y, z)` if routed, and `y * (1 - z)` if proportional."""
        source, target = self.shares[tied.tail], self.shares[tied.head]
        leaving = self.variables(source.shape, 1)
        self.cost[leaving] = tied.flow[:, None]
        self.require(leaving.shape, (1, leaving), (-1, source), (1, target), lower=0)
        if not tied.routed:
            # The two agree when either share is 0 or 1.
            differ = ~self.whole[source] & ~self.whole[target]
            self.products = np.column_stack([leaving[differ], source[differ], target[differ]])

    def _sort_cells(self) -> None:
        """Order interchangeable cells as words are ordered, by which types they have."""
        problem = self.problem
        ends = problem.type_of[np.concatenate([problem.tail, problem.head])]
        traffic = np.bincount(ends + 1, np.tile(problem.flow, 2), len(problem.types) + 1)[1:]
        free = np.flatnonzero(most_units(problem) > problem.pinned.sum(axis=1))
        order = free[np.lexsort((-traffic[free], most_units(problem)[free]))][:SORTING_TYPES]
        present, weights = self.placement.present[order], 2.0 ** np.arange(len(order))[::-1]
        for cells in _interchangeable_cells(problem):
            for before, after in pairwise(present.T[cells]):
                self.require((), (weights, before), (-weights, after), lower=0)
                # Implied by the row above, but much tighter in the relaxation.
                earlier = np.tri(len(order))
                self.require(after.shape, (earlier, before[None]), (-1, after), lower=0)

    def plan(self, values: Floats) -> Plan | None:
        """Return a solution without the solver's rounding, or `None` if it is then infeasible."""
        problem, steps = self.problem, len(self.problem.operations)
        values = np.where(self.whole, np.rint(values), values)
        units = values[self.placement.units].astype(np.int64)
        type_of, usage = problem.type_of[:steps], problem.usage[:steps, None]
        shares = values[self.shares[:steps]]
        shares[(shares * np.maximum(usage, 1) < NOISE) | (units[type_of] == 0)] = 0
        shares /= shares.sum(axis=1, keepdims=True)
        loads = np.zeros(units.shape)
        np.add.at(loads, type_of, shares * usage)
        if not keeps_rules(problem, units) or not (loads <= units * (1 + 5 * SLIVER)).all():
            return None
        entries = [(row, cell, shares[row, cell]) for row, cell in np.argwhere(shares).tolist()]
        return Plan(units, share_table(problem, entries))


def _interchangeable_cells(problem: Problem) -> list[list[int]]:
    """Group the cells that no rule tells apart."""
    marks = problem.pinned
    if problem.max_moves is not None:
        marks = np.vstack([marks, problem.current])
    groups = defaultdict(list)
    for cell, mark in enumerate(marks.T):
        groups[mark.tobytes()].append(cell)
    return list(groups.values())
