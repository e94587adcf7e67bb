"""The state that the kernels work on: one floor plan.

Here a shared machine is a cell of its own, and a door is a machine that is in no cell.

Each cell has a frame, in which `along` runs down its rows and `across` from row to row. Moving,
turning or mirroring a cell changes only its frame. Invariants, which every move keeps:

- A row's seats are in order of `along`, and its machines do not overlap.
- A cell's rows that have machines are in order of `centre`, at least a walkway apart.
- No line along a row runs clear between two of its machines.
- `run.travel` is what the links and the machines' `x` and `y` add up to.

What else can be wrong adds up to `run.misfit`. Once that is 0, it stays 0.
"""

from typing import NamedTuple

from cellgraph.search.kernels.records import Records, record_type
from cellgraph.search.problem import Ints

NOBODY = ANY_TURN = -1
# Lengths below this, in metres, are rounding noise.
NOISE = 1e-9

# `x` and `y` are the centre, and the `new_` fields what a move would make of them. `outflow` is
# what the machine sends to others in its cell, less what it gets from them. For `tie_cost`, see
# `change_in_cost`. A fixed machine's `fixed_turn` is `ANY_TURN`, or its cell's `is_turned` to be.
MACHINE = record_type(
    "cell row seat is_fixed fixed_turn first_link end_link mark",
    "width depth x y new_x new_y outflow tie_cost new_tie_cost fixed_x fixed_y",
)
# The flow between two machines, both ways together. It is listed at both its ends.
LINK = record_type("other", "flow")
# A machine's place in a row. One that is less deep than its row may `lean` to either edge, by -1
# or 1. `offset` is then the distance of its centre from the row's centre line.
SEAT = record_type("machine", "along lean offset")
# The row reaches from `centre + low` to `centre + high`. One that `is_held` has a fixed machine,
# which wants its centre line at `wanted`.
ROW = record_type("count is_held mark", "centre low high wanted")
# The frame has its origin at `x`, `y`, and its rows along y if it `is_turned`. The signs mirror it.
# `anchor` is one of the cell's fixed machines, and `strain` how far they all are from their places.
# The `middle` is the mean of its machines, as it was when the annealing began.
CELL = record_type(
    "first_machine end_machine first_row end_row anchor is_turned mark",
    "x y along_sign across_sign left bottom right top strain middle_along middle_across",
)
AREA = record_type(floats="left bottom right top")
# The `touched_` and `moved` fields count the entries of the lists of those names. `is_reshaped`
# says that the move may have changed an outline. `pitch` is a usual distance between neighbours.
RUN = record_type(
    "random mark effort moves machines touched_rows touched_cells moved is_reshaped",
    "left bottom right top aisle walkway pitch travel misfit outline delta",
)
# A kind of move: the `share` of the effort that it gets, and what it has `spent` and `stirred` of
# the travel since the shares were last set.
KIND = record_type(floats="share spent stirred")


class State(NamedTuple):
    """One plan being annealed. Machines are in order of their cells, and the doors come last."""

    machines: Records
    links: Records
    seats: Records  # [row, place in the row]
    rows: Records
    cells: Records
    blocked: Records
    saved_seats: Records  # as they were before the move, for the rows and cells that it touched
    saved_rows: Records
    saved_cells: Records
    touched_rows: Ints
    touched_cells: Ints
    moved: Ints
    pushed: Ints  # cells that wait to push their neighbours in turn
    kinds: Records
    run: Records  # one record
