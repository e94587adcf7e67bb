"""The whole problem as a model whose cost is the intercell flow."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.search.exact.model import Model, Start
from cellgraph.search.exact.placement import add_placement, add_shares, read_shares
from cellgraph.search.problem import NO_MACHINE, Plan, Problem, keeps_rules, misallocated_types
from cellgraph.search.shares import make_plan

# Cells are sorted by this many types at most, which keeps the weights of the sort below 2**10.
SORTING_TYPES = 10


class CutModel(Model):
    """Units, shares, and for each flow and cell the part that leaves the cell."""

    def __init__(self, problem: Problem, *, counts_moves: bool = False) -> None:
        """With `counts_moves`, today's cells are told apart even if no rule does so."""
        super().__init__()
        self.problem = problem
        self.placement = add_placement(self, problem)
        self.choice_shares = np.zeros((len(problem.choices.row), problem.cells), np.int64)
        self.shares = np.zeros((len(problem.usage), problem.cells), np.int64)
        self._add_shares()
        self._add_flows(problem.contracted())
        self._sorting_types = _sorting_types(problem)
        self._symmetric_cells = _interchangeable_cells(problem, counts_moves)
        self._sort_cells()

    def _add_shares(self) -> None:
        problem = self.problem
        # Purchases lower both limits on a load, so this is the highest floor and lowest ceiling.
        floor = problem.load_range(problem.units, problem.usual_work).floor
        ceiling = problem.load_range(problem.most_units, problem.usual_work).ceiling
        for group in np.unique(problem.type_groups):
            kind, *others = np.flatnonzero(problem.type_groups == group)
            if problem.in_one_cell[kind] and not others:
                rows = np.flatnonzero(problem.type_of == kind)
                self.shares[rows] = self.choice_shares[rows] = self.placement.present[kind]
                continue
            choices, of_choices, rows, of_rows = add_shares(self, problem, self.placement, group)
            self.choice_shares[choices], self.shares[rows] = of_choices, of_rows
            never_binds = floor[kind] == 0 and problem.usual_work[kind] <= ceiling[kind]
            if never_binds and not others and not problem.routed:
                # Proportional flow is concave in one operation's shares, so only a limit on the
                # loads makes dividing it pay.
                self.whole[of_rows] = True
        homes = problem.type_of == NO_MACHINE
        self.shares[homes] = self.variables(self.shares[homes].shape, 1, whole=True)
        self.require((homes.sum(),), (1, self.shares[homes]), lower=1, upper=1)

    def _add_flows(self, contracted: Problem) -> None:
        """What leaves a cell is `y - min(y, z)` if routed, and `y * (1 - z)` if proportional."""
        source, target = self.shares[contracted.tail], self.shares[contracted.head]
        leaving = self.variables(source.shape, 1)
        self.cost[leaving] = contracted.flow[:, None]
        self.require(leaving.shape, (1, leaving), (-1, source), (1, target), lower=0)
        if not contracted.routed:
            # The two agree when either share is 0 or 1.
            differ = ~self.whole[source] & ~self.whole[target]
            self.products = np.column_stack([leaving[differ], source[differ], target[differ]])

    def _sort_cells(self) -> None:
        """Break symmetry: order interchangeable cells lexicographically by the types they have."""
        order = self._sorting_types
        present, weights = self.placement.present[order], 2.0 ** np.arange(len(order))[::-1]
        for cells in self._symmetric_cells:
            for before, after in pairwise(present.T[cells]):
                self.require((), (weights, before), (-weights, after), lower=0)
                # Implied by the row above, but much tighter in the relaxation.
                earlier = np.tri(len(order))
                self.require(after.shape, (earlier, before[None]), (-1, after), lower=0)

    def start(self, plan: Plan) -> Start:
        """Return where a plan's units stand, with its cells in the model's order."""
        units, sort_keys = plan.units.copy(), (plan.units[self._sorting_types] > 0).T.tolist()
        for cells in self._symmetric_cells:
            units[:, cells] = plan.units[:, sorted(cells, key=sort_keys.__getitem__, reverse=True)]
        return Start(self.placement.units.ravel(), units.ravel().astype(float))

    def plan(self, values: Floats) -> Plan | None:
        """Return a solution without the solver's rounding, or `None` if it is then infeasible."""
        problem, values = self.problem, self.rounded(values)
        units = values[self.placement.units].astype(np.int64)
        choices = np.flatnonzero(problem.choices.type != NO_MACHINE)
        entries = read_shares(problem, choices, values[self.choice_shares[choices]], units)
        plan = make_plan(problem, units, entries)
        is_feasible = keeps_rules(problem, units) and not misallocated_types(problem, plan).any()
        return plan if is_feasible else None


def _sorting_types(problem: Problem) -> Ints:
    """Return the types that tell cells apart best: those with few units, and then much traffic."""
    ends = problem.type_of[np.concatenate([problem.tail, problem.head])]
    traffic = np.bincount(ends + 1, np.tile(problem.flow, 2), len(problem.types) + 1)[1:]
    free = np.flatnonzero(problem.most_units > problem.pinned.sum(axis=1))
    return free[np.lexsort((-traffic[free], problem.most_units[free]))][:SORTING_TYPES]


def _interchangeable_cells(problem: Problem, counts_moves: bool) -> list[list[int]]:
    """Group the cells that no rule tells apart."""
    by_rule = (rule.cell_marks(problem) for rule in problem.rules)
    marks = np.vstack([problem.current * counts_moves, *(m for m in by_rule if m is not None)])
    groups = defaultdict(list)
    for cell, mark in enumerate(marks.T):
        groups[mark.tobytes()].append(cell)
    return list(groups.values())
