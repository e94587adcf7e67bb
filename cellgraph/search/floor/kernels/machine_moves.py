"""Moves within one cell. Each leaves its rows in order and its outline up to date."""

from cellgraph.compiled.jit import kernel
from cellgraph.compiled.kernels.random_numbers import below, between, happens
from cellgraph.search.floor.kernels.choices import (
    any_side,
    destination,
    linked,
    nearest_row,
    seats_before,
)
from cellgraph.search.floor.kernels.journal import touch_row
from cellgraph.search.floor.kernels.rows import gap_before, push_aside, restack, shift, width_at
from cellgraph.search.floor.kernels.state import State, in_cell

# How often a machine that leaves, or a narrower one that comes, leaves a gap in the row.
LEAVING_A_GAP = 0.2
# How often a machine that changes its seat goes to any row, which may be a new one.
TO_ANY_ROW = 0.1


@kernel
def swap_machines(state: State, machine: int) -> None:
    """Let a machine change seats with another."""
    run, one = state.run[0], state.machines[machine]
    along, across = destination(state, machine)
    row = nearest_row(state, one.cell, across)
    place = seats_before(state, row, along) - below(run, 2)
    partner = state.seats[row, max(0, min(place, state.rows[row].count - 1))].machine
    if partner == machine:
        return
    other = state.machines[partner]
    touch_row(state, one.row)
    touch_row(state, other.row)
    state.seats[one.row, one.seat].machine = partner
    state.seats[other.row, other.seat].machine = machine
    if one.width == other.width and one.depth == other.depth and not one.is_fixed + other.is_fixed:
        return
    side, growth = any_side(run), other.width - one.width
    _shift_beyond(state, one.row, one.seat, side, side * growth)
    state.seats[one.row, one.seat].along += side * growth / 2
    if one.row != other.row and happens(run, LEAVING_A_GAP):
        state.seats[other.row, other.seat].along -= (below(run, 3) - 1) * growth / 2
        push_aside(state, other.row, other.seat, other.seat + 1)
    else:
        _shift_beyond(state, other.row, other.seat, side, -side * growth)
        state.seats[other.row, other.seat].along -= side * growth / 2
    restack(state, one.cell, any_side(run))


@kernel
def reseat_machine(state: State, machine: int) -> None:
    """Take a machine out of its row, and put it between two others or at the end of a row."""
    run, record = state.run[0], state.machines[machine]
    frame, side = state.cells[record.cell], any_side(run)
    along, across = destination(state, machine)
    if happens(run, TO_ANY_ROW):
        row = between(run, frame.first_row, frame.end_row)
    else:
        row = nearest_row(state, record.cell, across)
    touch_row(state, record.row)
    touch_row(state, row)
    align = state.seats[record.row, record.seat].align
    if not happens(run, LEAVING_A_GAP):
        _shift_beyond(state, record.row, record.seat, side, -side * record.width)
    state.rows[record.row].count -= 1
    for place in range(record.seat, state.rows[record.row].count):
        state.seats[record.row, place] = state.seats[record.row, place + 1]

    place, count = seats_before(state, row, along), state.rows[row].count
    if row != record.row:
        side = any_side(run)
    if count and not happens(run, LEAVING_A_GAP):
        # It stands against the neighbour that stays, and the others give way to this side.
        stays = place - 1 if side > 0 else place
        if not 0 <= stays < count:
            stays, side = stays + side, -side
        reach = (width_at(state, row, stays) + record.width) / 2
        along = state.seats[row, stays].along + side * reach
    for later in range(count, place, -1):
        state.seats[row, later] = state.seats[row, later - 1]
    state.rows[row].count += 1
    seat = state.seats[row, place]
    seat.machine, seat.along, seat.align = machine, along, align
    push_aside(state, row, place, place + 1)
    restack(state, record.cell, any_side(run))


@kernel
def slide_machines(state: State, machine: int) -> None:
    """Slide a machine, and perhaps those beside it, to face a linked one or to close a gap."""
    run, record = state.run[0], state.machines[machine]
    row, count = record.row, state.rows[record.row].count
    first = 0 if happens(run, 0.5) else record.seat
    end = count if happens(run, 0.5) else record.seat + 1
    if first > 0 and happens(run, 0.3):
        distance = -gap_before(state, row, first)
    elif end < count and happens(run, 0.3):
        distance = gap_before(state, row, end)
    else:
        other = state.machines[linked(state, machine)]
        along = in_cell(state.cells[record.cell], other.x, other.y)[0]
        distance = along - state.seats[row, record.seat].along
        if happens(run, 0.3):
            distance = record.width * any_side(run) / (1 + below(run, 2))
    if distance:
        touch_row(state, row)
        shift(state, row, first, end, distance)
        push_aside(state, row, first, end)
        restack(state, record.cell, any_side(run))


@kernel
def reverse_machines(state: State, machine: int) -> None:
    """Mirror a stretch of a row, from a machine to any other."""
    run, record = state.run[0], state.machines[machine]
    row = record.row
    other = below(run, state.rows[row].count)
    first, last = min(record.seat, other), max(record.seat, other)
    if first == last:
        return
    touch_row(state, row)
    ends = state.seats[row, first].along - width_at(state, row, first) / 2
    ends += state.seats[row, last].along + width_at(state, row, last) / 2
    for place in range(first, last + 1):
        state.seats[row, place] = state.saved_seats[row, first + last - place]
        state.seats[row, place].along = ends - state.seats[row, place].along
    if state.cells[record.cell].anchor >= 0 or len(state.columns):
        restack(state, record.cell, any_side(run))


@kernel
def align_machine(state: State, machine: int) -> None:
    """Put a machine at the middle of its row, or at either edge."""
    run, record = state.run[0], state.machines[machine]
    row = state.rows[record.row]
    if record.depth < row.high - row.low:
        touch_row(state, record.row)
        seat = state.seats[record.row, record.seat]
        seat.align = (seat.align + 2 + below(run, 2)) % 3 - 1
        restack(state, record.cell, any_side(run))


@kernel
def _shift_beyond(state: State, row: int, place: int, side: int, distance: float) -> None:
    """Move all the seats on one side of this one."""
    first, end = (place + 1, state.rows[row].count) if side > 0 else (0, place)
    shift(state, row, first, end, distance)
