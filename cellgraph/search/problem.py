"""The graph as arrays: what the annealer, the exact models and the bounds work on.

Identical machines are interchangeable, so a `Plan` only says how many units of each type stand in
each cell and what share of each operation is done there. Cell `c` here is cell `c + 1` in a layout.

A *row* is an operation or, after those, the home cell of a part that has `visits`. A *choice* is a
row on one type that can do it: first each row on its usual type, then the alternatives.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cellgraph.model.rules.base import Kind, LoadRange, Rule, load_range, rule_of
from cellgraph.model.rules.inventory import Floats, Ints, Inventory
from cellgraph.model.rules.pin import Pin
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.rules.split_operations import SplitOperations
from cellgraph.model.tolerance import TOLERANCE, units_for
from cellgraph.search.queues import Queues

# The type of a row that needs no machine, and can be in any cell.
NO_MACHINE = -1

# Whole operations cannot be trimmed to fit, so they get this much of the tolerance. The rest is
# left for the solvers' rounding.
MARGIN_IF_WHOLE = 0.9 * TOLERANCE
# How far rounding may leave a load out of range. Added to the margin above, it is within tolerance.
MAX_LOAD_ERROR = TOLERANCE / 20


class Plan(NamedTuple):
    """Where the machines stand and where the work is done."""

    units: Ints  # [type, cell]
    shares: sparse.csr_array  # [choice, cell]; those of each row sum to 1


class Outcome(NamedTuple):
    """What a search returns."""

    plan: Plan
    lower_bound: float = 0.0
    interrupted: bool = False
    moves: int = 0  # moves tried
    has_searched: bool = False  # whether a trial got as far as a feasible plan


class Choices(NamedTuple):
    """Rows on types that can do them, with the usage there."""

    row: Ints
    type: Ints
    usage: Floats

    def take(self, chosen: Ints) -> "Choices":
        """Return some of the choices."""
        return Choices(self.row[chosen], self.type[chosen], self.usage[chosen])


NO_ALTERNATIVES = Choices(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(Inventory):
    """A plant, its limits and its rules. `type_of` and `usage` have an entry for every row."""

    alternatives: Choices
    tail: Ints  # [edge]; each pair of rows once, tail <= head
    head: Ints  # [edge]
    flow: Floats  # [edge], above 0
    routed: bool
    max_cells: int  # cells in use; below `cells` only when today's layout has too many
    max_machines: int
    rules: tuple[Rule, ...]
    # Where lead time is the objective. An edge's `flow` is then the batches that a move delays.
    queues: Queues | None = None

    @cached_property
    def choices(self) -> Choices:
        """Each row on its usual type, then the alternatives."""
        row, type_of, usage = self.alternatives
        rows = np.arange(len(self.usage))
        return Choices(
            np.append(rows, row), np.append(self.type_of, type_of), np.append(self.usage, usage)
        )

    @property
    def has_alternatives(self) -> bool:
        """Whether any operation can be done on several types."""
        return len(self.alternatives.row) > 0

    @cached_property
    def is_flexible(self) -> NDArray[np.bool_]:
        """Whether each row has alternatives."""
        return np.bincount(self.alternatives.row, minlength=len(self.usage)) > 0

    @cached_property
    def required_type(self) -> Ints:
        """The one type that each row needs; `NO_MACHINE` if it has alternatives, or needs none."""
        return np.where(self.is_flexible, NO_MACHINE, self.type_of)

    @cached_property
    def required_work(self) -> Floats:
        """The work that only one type can do, in machines, by type."""
        fixed = self.required_type != NO_MACHINE
        return np.bincount(self.type_of[fixed], self.usage[fixed], len(self.types)).astype(float)

    @cached_property
    def type_groups(self) -> Ints:
        """A label for each type. Types that can take work from each other have the same."""
        links = self.type_of[self.alternatives.row], self.alternatives.type
        graph = sparse.csr_array((np.ones(len(links[0])), links), shape=(len(self.types),) * 2)
        return connected_components(graph, directed=False)[1]

    @property
    def mean_flow(self) -> float:
        """The mean flow of an edge, which sets the scale of temperatures and tie-breakers."""
        return float(self.flow.mean()) if len(self.flow) else 1.0

    @cached_property
    def flow_matrix(self) -> sparse.csr_array:
        """The flow between rows, in the upper triangle."""
        size = len(self.usage)
        return sparse.csr_array((self.flow, (self.tail, self.head)), shape=(size, size))

    # Limits that follow from the rules.

    def rule(self, kind: type[Kind]) -> Kind:
        """Return the rule of this kind."""
        return rule_of(kind, self.rules)

    def under(self, *rules: Rule) -> "Problem":
        """Return the problem with these rules in place of those of their kinds."""
        kept = [rule for rule in self.rules if type(rule) not in map(type, rules)]
        return replace(self, rules=(*kept, *rules))

    @property
    def load_rules(self) -> list[Rule]:
        """The rules that limit loads more than the machines' capacity does."""
        return [rule for rule in self.rules if rule.limits_loads and rule.binding_keys()]

    @cached_property
    def pinned(self) -> Ints:
        """The fewest units of each type in each cell."""
        fixed = (rule.fixed_units(self) for rule in self.rules)
        return np.max([np.zeros_like(self.current), *(f for f in fixed if f is not None)], axis=0)

    @cached_property
    def smallest_cell(self) -> int:
        """The fewest machines in a cell that is in use."""
        return max(rule.room().machines for rule in self.rules)

    @cached_property
    def most_purchases(self) -> int:
        """The most machines to buy, with the free places and the budget taken into account."""
        return self.rule(Purchases).extra_machines or 0

    @cached_property
    def fewest_units(self) -> Ints:
        """Each type's units owned, or those that its required work needs if that is more."""
        needed = np.array([units_for(work) for work in self.required_work], np.int64)
        in_use = np.isin(np.arange(len(self.types)), self.required_type)
        return np.maximum(self.units, needed * in_use)

    @cached_property
    def most_units(self) -> Ints:
        """Each type's units if every purchase allowed were of that type."""
        affordable = self.rule(Purchases).affordable(self)
        return self.units + np.minimum(affordable, self.most_purchases).astype(np.int64)

    @cached_property
    def in_one_cell(self) -> NDArray[np.bool_]:
        """Whether all the units of each type must stand in one cell."""
        return self.most_units <= self.pinned.max(axis=1, initial=1)

    @cached_property
    def whole_types(self) -> NDArray[np.bool_]:
        """Whether the operations that usually run on each type must stay in one cell."""
        return self.rule(SplitOperations).whole_types(self)

    @property
    def may_split(self) -> bool:
        """Whether every operation may be divided between cells."""
        return not self.whole_types.any()

    def load_range(self, units: Ints, work: Floats) -> LoadRange:
        """Return the loads that a machine may have, where each type has these units and work."""
        floor, ceiling = load_range(self.rules, self, units, work)
        margin = MARGIN_IF_WHOLE * self.whole_types
        return LoadRange(np.maximum(floor - margin, 0), ceiling + margin)

    # Related problems.

    def with_pins(self, units: Ints) -> "Problem":
        """Return the problem in which at least these units stand in each cell."""
        cells = (tuple(np.repeat(self.cell_numbers, row).tolist()) for row in units)
        return self.under(Pin(dict(zip(self.types, cells, strict=True))))

    def owning(self, units: Ints) -> "Problem":
        """Return the problem of a plant that has these units of each type, and may buy no more."""
        return replace(self.under(Purchases()), units=units)

    def with_edges(self, one: Ints, other: Ints, flow: Floats) -> "Problem":
        """Return the problem with these flows between rows, summed over both directions."""
        tail, head = np.sort([one, other], axis=0)
        edges = sparse.coo_array((flow, (tail, head)), shape=(len(self.usage),) * 2)
        edges.sum_duplicates()
        edges.eliminate_zeros()
        tail, head = edges.row.astype(np.int64), edges.col.astype(np.int64)
        return replace(self, tail=tail, head=head, flow=edges.data)

    def contracted(self) -> "Problem":
        """Return the problem with the flows of each one-cell type moved to its first operation.

        The operations that need such a type are always in the same cell, so no plan's cut changes.
        """
        rows, type_of = np.arange(len(self.usage)), self.required_type
        for kind in np.flatnonzero(self.in_one_cell):
            rows[type_of == kind] = np.argmax(type_of == kind)
        tail, head = rows[self.tail], rows[self.head]
        never_crosses = (tail == head) & np.append(self.in_one_cell, False)[type_of[tail]]
        return self.with_edges(tail, head, np.where(never_crosses, 0, self.flow))

    # Figures of a plan.

    def row_shares(self, plan: Plan) -> sparse.csr_array:
        """Return each row's share in each cell, on whatever type."""
        if not self.has_alternatives:
            return plan.shares
        return sum_by(self.choices.row, len(self.usage)) @ plan.shares

    def slot_work(self, plan: Plan) -> Floats:
        """Return the work by type and cell, in machines."""
        by_type = sum_by(self.choices.type, len(self.types), self.choices.usage)
        return (by_type @ plan.shares).toarray()

    def crossing(self, plan: Plan) -> Floats:
        """Return how much of each edge's flow crosses between cells in a plan."""
        if not len(self.flow):
            return self.flow
        shares = self.row_shares(plan)
        one, other = shares[self.tail], shares[self.head]
        kept = (one.minimum(other) if self.routed else one.multiply(other)).sum(axis=1)
        return self.flow * np.maximum(1 - kept, 0)

    def cut(self, plan: Plan) -> float:
        """Return a plan's intercell flow."""
        return float(self.crossing(plan).sum())

    def batches_at_machines(self, plan: Plan) -> float:
        """Return the batches that wait or are worked on, where the problem has queues."""
        if self.queues is None:
            return 0.0
        return float(np.sum(self.queues.batches(self.choices.type, *plan)))

    def cost(self, plan: Plan) -> float:
        """Return what the annealer makes least."""
        return self.cut(plan) + self.batches_at_machines(plan)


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
    faulty = np.count_nonzero(outside > MAX_LOAD_ERROR * np.maximum(plan.units, 1), axis=1) > 0
    if not problem.may_split:
        divided = problem.type_of[(problem.row_shares(plan) > 0).sum(axis=1) > 1]
        faulty[divided[problem.whole_types[divided]]] = True
    return faulty


def sum_by(labels: Ints, count: int, weights: Floats | None = None) -> sparse.csr_array:
    """Return the matrix that adds up entries by their label. Negative labels are left out."""
    kept = np.flatnonzero(labels >= 0)
    values = np.ones(len(kept)) if weights is None else weights[kept]
    return sparse.csr_array((values, (labels[kept], kept)), shape=(count, len(labels)))
