"""Keeping a cell's rows in order: side by side, a walkway apart, and around fixed machines."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.search.floor.kernels.journal import touch_cell, touch_row
from cellgraph.search.floor.kernels.state import (
    ANY_TURN,
    NOBODY,
    NOISE,
    State,
    in_cell,
    in_hall,
    translate,
)

# A fixed machine's centre may be off its row's centre line by this share of its depth.
MOST_OFFSET = 0.49


@inlined
def width_at(state: State, row: int, place: int) -> float:
    """Return the width of the machine in a seat."""
    return state.machines[state.seats[row, place].machine].width


@inlined
def gap_before(state: State, row: int, place: int) -> float:
    """Return the room between a seat and the one before it."""
    apart = state.seats[row, place].along - state.seats[row, place - 1].along
    return apart - (width_at(state, row, place) + width_at(state, row, place - 1)) / 2


@kernel
def shift(state: State, row: int, first: int, end: int, distance: float) -> None:
    """Move the seats `first:end` along their row, whatever stands in their way."""
    for place in range(first, end):
        state.seats[row, place].along += distance


@kernel
def push_aside(state: State, row: int, first: int, end: int) -> None:
    """Push the seats before `first`, and those from `end`, as far as the ones between need."""
    for place in range(first, 0, -1):
        gap = gap_before(state, row, place)
        if gap > -NOISE:
            break
        state.seats[row, place - 1].along += gap
    for place in range(end, state.rows[row].count):
        gap = gap_before(state, row, place)
        if gap > -NOISE:
            break
        state.seats[row, place].along -= gap


@kernel
def restack(state: State, cell: int, side: int) -> None:
    """Restack a cell's rows after a change, and find its outline.

    The first row keeps its outer edge if `side` is 1, and the last if it is -1. A cell with fixed
    machines is stacked around those.
    """
    run, record = state.run[0], state.cells[cell]
    touch_cell(state, cell)
    run.is_reshaped = 1
    run.effort += 3 * (record.end_row - record.first_row)
    if record.anchor == NOBODY:
        for row in range(record.first_row, record.end_row):
            if state.rows[row].mark == run.mark:
                _measure(state, cell, row)
        one = in_cell(record, record.left, record.bottom)[1]
        other = in_cell(record, record.right, record.top)[1]
        first = record.first_row if side > 0 else record.end_row - 1
        _stack(state, cell, first, side, min(one, other) if side > 0 else max(one, other))
    else:
        _pin_fixed(state, cell)
    _outline(state, cell)


@kernel
def _measure(state: State, cell: int, row: int) -> None:
    """Set the offsets of a row's seats, how far it reaches, and where fixed machines need it."""
    record, frame = state.rows[row], state.cells[cell]
    depth, low, high, align = 0.0, -math.inf, math.inf, 0.0
    for place in range(record.count):
        depth = max(depth, state.machines[state.seats[row, place].machine].depth)
    for place in range(record.count):
        machine = state.machines[state.seats[row, place].machine]
        if machine.is_fixed:
            across = in_cell(frame, machine.fixed_x, machine.fixed_y)[1]
            low = max(low, across - MOST_OFFSET * machine.depth)
            high = min(high, across + MOST_OFFSET * machine.depth)
            align = state.seats[row, place].align * (depth - machine.depth) / 2
    # A fixed machine cannot move to its row's edge, so the row moves, as it must beside a wall.
    room = max(high - low, 0.0) / 2
    record.has_fixed, record.fixed_centre = (
        high < math.inf,
        (low + high) / 2 - max(-room, min(align, room)),
    )
    record.low = record.high = 0.0
    for place in range(record.count):
        seat = state.seats[row, place]
        machine = state.machines[seat.machine]
        if machine.is_fixed:
            across = in_cell(frame, machine.fixed_x, machine.fixed_y)[1]
            most = MOST_OFFSET * machine.depth
            seat.offset = max(-most, min(across - record.fixed_centre, most))
        else:
            most = min(depth - machine.depth, 2 * MOST_OFFSET * machine.depth) / 2
            seat.offset = seat.align * (most if record.has_fixed else (depth - machine.depth) / 2)
        record.low = min(record.low, seat.offset - machine.depth / 2)
        record.high = max(record.high, seat.offset + machine.depth / 2)


@kernel
def _stack(state: State, cell: int, row: int, step: int, edge: float) -> None:
    """Lay the rows from this one on against an edge, going up or down by `step`."""
    frame = state.cells[cell]
    while frame.first_row <= row < frame.end_row:
        record = state.rows[row]
        if record.count:
            centre = edge - (record.low if step > 0 else record.high)
            if (
                frame.anchor != NOBODY
                and record.has_fixed
                and (record.fixed_centre - centre) * step > 0
            ):
                centre = record.fixed_centre
            if abs(centre - record.centre) > NOISE:
                touch_row(state, row)
                record.centre = centre
            edge = centre + (record.high if step > 0 else record.low) + step * state.run[0].walkway
        row += step


@kernel
def _pin_fixed(state: State, cell: int) -> None:
    """Put a cell's anchor in its place, and its other fixed machines as near theirs as can be."""
    frame, walkway = state.cells[cell], state.run[0].walkway
    anchor, anchor_row = state.machines[frame.anchor], frame.first_row
    for row in range(frame.first_row, frame.end_row):
        touch_row(state, row)
        for place in range(state.rows[row].count):
            if state.seats[row, place].machine == frame.anchor:
                anchor_row = row
                x, y = in_hall(frame, state.seats[row, place].along, 0.0)
                translate(frame, anchor.fixed_x - x, anchor.fixed_y - y)
    for row in range(frame.first_row, frame.end_row):
        for place in range(state.rows[row].count):
            machine = state.machines[state.seats[row, place].machine]
            if machine.is_fixed:
                state.seats[row, place].along = in_cell(frame, machine.fixed_x, machine.fixed_y)[0]
                push_aside(state, row, place, place + 1)
        _measure(state, cell, row)
    record = state.rows[anchor_row]
    record.centre = record.fixed_centre
    for step in range(-1, 2, 2):
        edge = record.centre + (record.high if step > 0 else record.low) + step * walkway
        _stack(state, cell, anchor_row + step, step, edge)
    frame.fixed_error = 0.0
    for row in range(frame.first_row, frame.end_row):
        for place in range(state.rows[row].count):
            seat = state.seats[row, place]
            machine = state.machines[seat.machine]
            if machine.is_fixed:
                x, y = in_hall(frame, seat.along, state.rows[row].centre + seat.offset)
                off = abs(x - machine.fixed_x) + abs(y - machine.fixed_y)
                if machine.fixed_turn != ANY_TURN and machine.fixed_turn != frame.is_turned:
                    off += machine.width + machine.depth
                frame.fixed_error += off if off > 10 * NOISE else 0.0


@kernel
def _outline(state: State, cell: int) -> None:
    frame = state.cells[cell]
    start = low = math.inf
    end = high = -math.inf
    for row in range(frame.first_row, frame.end_row):
        record = state.rows[row]
        if record.count:
            last = record.count - 1
            start = min(start, state.seats[row, 0].along - width_at(state, row, 0) / 2)
            end = max(end, state.seats[row, last].along + width_at(state, row, last) / 2)
            low, high = min(low, record.centre + record.low), max(high, record.centre + record.high)
    (x, y), (far_x, far_y) = in_hall(frame, start, low), in_hall(frame, end, high)
    frame.left, frame.right = min(x, far_x), max(x, far_x)
    frame.bottom, frame.top = min(y, far_y), max(y, far_y)
