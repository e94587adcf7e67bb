"""The state that the kernels work on.

A *row* is an operation, or the home cell of a part whose steps have no order. A *slot* is one
machine type in one cell. Invariants, which every move keeps:

- A row's shares sum to 1. If one cell has it all, that is its `cell`; otherwise `cell` is `SPLIT`
  and `split_shares` has the shares.
- In each cell, the shares of a flexible row's choices sum to the row's share.
- A slot that has rows has a unit, and never fewer units than are pinned.
- Loads, sizes and counts equal what the shares and units add up to.

Loads may be out of range and rules broken on the way, at a penalty.
"""

from typing import Any, NamedTuple

import numpy as np

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.search.kernels.records import Records, record_type

SPLIT = -1
# A NumPy integer, since Numba compiles a function anew for each plain constant that it is given.
NO_CHOICE: Any = np.int64(-1)
# The most rows that one patch holds.
PATCH_SIZE = 32
# Shares and overloads below this are rounding noise.
NOISE = 1e-10
# The choices' shares are kept more finely, so that they go on adding up to their row's.
DUST = 1e-13


# `pieces` counts the cells that have a share. `mark` equals the run's `mark` while the row is in
# the patch being grown. `odds` is the probability that it takes its turn, where turns go by flow.
# Short integers keep a row within one line of the processor's cache.
ROW = record_type(
    "type cell pieces mark", "usage odds", "first_edge end_edge first_choice end_choice"
)
# `off_usual` is 0 for a row's usual type, and otherwise weighs the tie-breaker against the choice.
CHOICE = record_type("type", "usage off_usual")
# Each edge is listed at both its ends.
EDGE = record_type("other", "flow")
# Each unit's load must be from `floor` to `ceiling`. `penalty` is for one machine's work beyond.
SLOT = record_type("units rows pinned current", "load penalty floor ceiling")
# `first_row:end_row` is the type's part of `rows_by_type`. `margin` widens its range of loads.
TYPE = record_type(
    "first_row end_row units owned fewest units_elsewhere",
    "price usual_penalty max_load margin work usual_work work_elsewhere",
)
# `penalty` is for each breach of a rule on this cell.
CELL = record_type("size breaches", "penalty")
PAIR = record_type("one other together")
# One entry of the journal. By its `kind`, the `subject` is a row, a type or a choice.
CHANGE = record_type("kind subject source target cell", "source_share target_share amount delta")
SHIFTED, UNIT_MOVED, CHOICE_SET = range(3)
# One row of a patch: the member it was reached from, by what flow, and the cell chosen for it.
MEMBER = record_type("row parent cell", "flow least")
# `penalty` is for breaking a limit on the whole plant. `changes` is the length of the journal, and
# `delta` their cost. `evens_loads` is set if a low load can cost: by `balance` or by `peak_cost`.
RUN = record_type(
    "routed may_split evens_loads cells max_cells max_machines min_machines most_purchases "
    "max_moves cells_used bought moved random mark changes changes_of_patch effort moves",
    "budget spent mean_price balance delta penalty usual_penalty "
    "purchase_cost move_cost alternative_cost peak_cost piece_cost",
)


class State(NamedTuple):
    """One plan being annealed.

    There is one type more than the plant has. It stands in every cell and carries no load, and is
    the `type` of the rows that need no one machine type: parts' home cells, and flexible rows.
    There is also one cell more, which stands for the supplier of new machines.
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
    run: Records  # one record: settings, totals and counters
