"""The state that the kernels work on, and the settings of a stage of annealing.

A *row* is an operation, or the home cell of a part whose steps have no order. A *slot* is one
machine type in one cell. A *patch* is a few rows, connected by flow, that move together.
Invariants, which every move keeps:

- A row's shares sum to 1. If one cell has it all, that is its `cell`; otherwise `cell` is `SPLIT`
  and `split_shares` has the shares.
- In each cell, the shares of a flexible row's choices sum to the row's share.
- A slot that has rows has a unit, and never fewer units than are pinned.
- Loads, sizes and counts equal what the shares and units add up to.

Loads may be out of range and rules broken on the way, at a penalty.
"""

from typing import NamedTuple

from cellgraph.compiled.kernels import Records, record_type
from cellgraph.model.rules.inventory import Floats, Ints

SPLIT = NO_CHOICE = NO_TYPE = -1
# The most rows that one patch holds.
PATCH_SIZE = 32
# Shares and overloads below this are rounding noise.
NOISE = 1e-10
# The same for the shares of choices. It is finer, so that they go on adding up to their row's.
CHOICE_NOISE = 1e-13


# `pieces` counts the cells that have a share. `mark` equals the run's `mark` while the row is in
# the patch being grown. With `Stage.by_flow`, the row takes its turn with probability `weight`.
# Short integers keep a row within one line of the processor's cache.
ROW = record_type(
    "type cell pieces mark", "usage weight", "first_edge end_edge first_choice end_choice"
)
# `cost_factor` multiplies the run's `alternative_cost`. It is 0 for a row's usual type.
CHOICE = record_type("type", "usage cost_factor")
# Each edge is listed at both its ends.
EDGE = record_type("other", "flow")
# Each unit's load must be from `floor` to `ceiling`. `penalty` is per machine's work outside.
SLOT = record_type("units rows pinned current", "load penalty floor ceiling")
# For lead time: what a row or a choice brings to a queue, and a slot's sum of that with the mean
# number of `batches` that it holds. `Queues` explains the fields.
TRAFFIC = record_type("", "rate work moment")
QUEUE = record_type("", "rate work moment batches arrival_scv factor knee")
# `first_row:end_row` is the type's part of `rows_by_type`. `margin` widens its range of loads.
TYPE = record_type(
    "first_row end_row units owned fewest units_elsewhere",
    "price usual_penalty max_load margin work usual_work work_elsewhere",
)
# `penalty` is for each violation of a rule on this cell.
CELL = record_type("size violations", "penalty")
PAIR = record_type("one other together")
# One entry of the journal. By its `kind`, the `subject` is a row, a type or a choice.
CHANGE = record_type("kind subject source target cell", "source_share target_share amount delta")
SHIFTED, UNIT_MOVED, CHOICE_SET = range(3)
# One row of a patch: the member it was reached from, by what `flow`, and its cell of `least` cost.
MEMBER = record_type("row parent cell", "flow least")
# `penalty` is for breaking a limit on the whole plant. `changes` is the length of the journal, and
# `delta` their cost. `prefers_even` is set if `peak_cost` or queues favour even loads, and
# `evens_loads` also under `balance`.
RUN = record_type(
    "routed may_split evens_loads prefers_even cells supplier max_cells max_machines min_machines "
    "max_moves most_purchases cells_used bought moved random mark changes changes_of_patch effort "
    "moves",
    "budget spent mean_price balance delta penalty usual_penalty "
    "purchase_cost move_cost alternative_cost peak_cost piece_cost",
)


class State(NamedTuple):
    """One plan being annealed.

    There is one type more than the plant has. It stands in every cell and carries no load, and is
    the `type` of the rows that need no one machine type: parts' home cells, and flexible rows.
    There is also one cell more, the run's `supplier`. A unit that comes from there is bought.
    """

    rows: Records
    edges: Records
    split_shares: Floats  # [row, cell]; 0 for rows that are not split
    choices: Records  # of the flexible rows only
    choice_shares: Floats  # [choice, cell]
    slots: Records  # [type, cell]
    types: Records
    rows_by_type: Ints  # a flexible row is listed under each of its types
    cells: Records
    pairs: Records  # rules `apart` and `together`
    journal: Records
    patch: Records
    costs: Floats  # [member, cell], for rerouting a patch
    queues: Records  # [type, cell], or `None`
    traffic: Records  # of the rows, then of the choices; or `None`
    run: Records  # one record: settings, totals and counters


class Stage(NamedTuple):
    """The settings of one stage of annealing.

    Effort counts about one unit for each edge or cell that a move looks at. Unlike time, it is the
    same on every run.
    """

    effort: float
    hot: float  # the temperature falls geometrically from `hot` to `cold`
    cold: float
    ticks: float = 60  # times that the temperature falls and the penalties are adjusted

    # Shares of the effort; the rest goes to shifting patches.
    machines: float = 0
    rerouting: float = 0.05

    # Probabilities that a shift fetches the machines it needs, divides an operation to fit exactly,
    # and ejects other work to make room.
    fetching: float = 0
    splitting: float = 0.1
    ejecting: float = 0.45
    # The probability that it takes an arbitrary fraction. That pays in the routed model.
    fractions: float = 0

    # Moves of machines shift much work at once, so they are judged at this times the temperature.
    machine_temperature: float = 1
    # Whether rows with little flow miss most of their turns.
    by_flow: float = False
    # The probability that a move skips ahead to a row at a crossing or in an overloaded slot.
    focusing: float = 0
    # The probability that a fetched unit sends an idle one back, if its new cell is full.
    swapping: float = 0
    # The probability that a unit takes along the others of its slot, with which it shares a queue.
    pooling: float = 0

    # The most rows that one shift takes. Longer runs move piece by piece, or by rerouting.
    shift_size: float = 10
    # The largest tree that is rerouted around each row that follows a machine.
    following_size: float = 6
    # The most edges to draw in looking for a flow that crosses.
    edges_drawn: float = 8

    # At each tick the penalty of an overload is multiplied by `rise` where there is one, and by
    # `fall` elsewhere. While machines move, a type has one penalty in all cells (`by_type`), which
    # rises once the overload exceeds `allowance` of its units.
    rise: float = 1
    fall: float = 1
    by_type: float = True
    allowance: float = 0
    # The same for the penalty of breaking a rule.
    rule_rise: float = 1
    rule_fall: float = 1

    until_repairable: float = False  # end as soon as nothing is broken that a split cannot repair

    def scaled(self, effort: float, temperature: float) -> "Stage":
        """Multiply the effort and temperatures. All fields become floats, as the kernels need."""
        hot, cold = self.hot * temperature, self.cold * temperature
        return Stage(*map(float, self._replace(effort=self.effort * effort, hot=hot, cold=cold)))
