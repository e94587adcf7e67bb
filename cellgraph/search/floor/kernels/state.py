"""The state that the kernels work on: one floor plan.

Here a shared machine is a cell of its own, and a door is a machine that is in no cell.

Each cell has a frame: its own coordinates, in which `along` runs down its rows and `across` from
row to row. Moving, turning or mirroring a cell changes only its frame. Every move keeps these true:

- A row's seats are in order of `along`, and its machines do not overlap.
- A cell's rows that have machines are in order of `centre`, at least a walkway apart.
- Each machine touches its row's centre line, so that the check for faults sees a single row.
- `run.travel` is what the links and the machines' `x` and `y` add up to, rectilinearly.
- While `run.follows_paths`, `run.detours` is what the trips' paths add to that.

`run.violation` adds up the metres by which cells overlap, leave the hall or miss their fixed
places. Once it is 0, it stays 0.
"""

from typing import NamedTuple

from cellgraph.compiled.jit import inlined
from cellgraph.compiled.kernels import Records, record_type
from cellgraph.search.problem import Ints

NOBODY = ANY_TURN = -1
# Lengths below this, in metres, are rounding noise.
NOISE = 1e-9
# Things that are too close by less than this fit: rounding adds up along a row.
SLACK = 10 * NOISE

# `x` and `y` are the centre, and the `new_` fields what a move would make of them. `outflow` is
# what the machine sends to others in its cell, less what it gets from them. For `tie_cost`, see
# `change_in_cost`. A fixed machine's `fixed_turn` is `ANY_TURN`, or its cell's `is_turned` to be.
MACHINE = record_type(
    "cell row seat is_fixed fixed_turn first_link end_link mark",
    "width depth x y new_x new_y outflow tie_cost new_tie_cost fixed_x fixed_y",
)
# The flow between two machines, both ways together. It is listed at both its ends.
LINK = record_type("other", "flow")
# A link once more, with the metres by which its path is longer than the rectilinear distance.
TRIP = record_type("one other is_shifted", "flow detour new_detour")
# A seat is a machine's position in a row. One that is less deep than its row may `align` with
# either edge, by -1 or 1. `offset` is then the distance of its centre from the row's centre line.
SEAT = record_type("machine", "along align offset")
# The row reaches from `centre + low` to `centre + high`. If it `has_fixed` machines, they need its
# centre line at `fixed_centre`.
ROW = record_type("count has_fixed mark", "centre low high fixed_centre")
# The frame has its origin at `x`, `y`, and its rows along y if it `is_turned`. The signs mirror it.
# `anchor` is one of the cell's fixed machines, and `fixed_error` the metres by which they all miss
# their places. The `centroid` is the mean of its machines when the annealing began.
CELL = record_type(
    "first_machine end_machine first_row end_row anchor is_turned mark",
    "x y along_sign across_sign left bottom right top fixed_error centroid_along centroid_across",
)
# Blocked areas form a tree of bounding boxes, stored depth first. A node with no `descendants` is
# an area, and any other the box around so many nodes that follow it.
AREA = record_type("descendants", "left bottom right top")
# The `touched_` and `moved` fields count the entries of the lists of those names. `is_reshaped`
# says that the move may have changed an outline. `mark` numbers the moves: a record with the
# current one has been touched by this move. `unreached` counts machines and doors.
RUN = record_type(
    "random mark effort machines touched_rows touched_cells moved is_reshaped follows_paths "
    "unreached new_unreached",
    "left bottom right top aisle walkway mean_width travel detours violation outline",
)
# A kind of move: the `share` of the effort that it gets, and the recent effort `spent` on it and
# `travel_change` made by it, up or down.
KIND = record_type(floats="share spent travel_change")


class State(NamedTuple):
    """One plan being annealed. Machines are in order of their cells, and the doors come last."""

    machines: Records
    links: Records
    trips: Records  # the busiest first
    seats: Records  # [row, place in the row]
    rows: Records
    cells: Records
    blocked: Records  # no outline overlaps these
    columns: Records  # no machine does
    saved_seats: Records  # as they were before the move, for the rows and cells that it touched
    saved_rows: Records
    saved_cells: Records
    touched_rows: Ints
    touched_cells: Ints
    moved: Ints
    pushed: Ints  # the queue of cells that may have to push their neighbours
    kinds: Records
    run: Records  # one record


@inlined
def in_hall(cell: Records, along: float, across: float) -> tuple[float, float]:
    """Return the x and y of a point in the cell's frame."""
    along, across = along * cell.along_sign, across * cell.across_sign
    if cell.is_turned:
        return cell.x + across, cell.y + along
    return cell.x + along, cell.y + across


@inlined
def in_cell(cell: Records, x: float, y: float) -> tuple[float, float]:
    """Return how far along and across the cell's frame a point of the hall is."""
    if cell.is_turned:
        return (y - cell.y) * cell.along_sign, (x - cell.x) * cell.across_sign
    return (x - cell.x) * cell.along_sign, (y - cell.y) * cell.across_sign


@inlined
def translate(cell: Records, dx: float, dy: float) -> None:
    """Move a cell's frame and outline."""
    cell.x += dx
    cell.left += dx
    cell.right += dx
    cell.y += dy
    cell.bottom += dy
    cell.top += dy
