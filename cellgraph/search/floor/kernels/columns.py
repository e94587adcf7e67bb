"""Keeping machines off the columns, which may stand inside a cell's outline."""

import math

from cellgraph.compiled.jit import kernel
from cellgraph.search.floor.kernels.choices import any_side
from cellgraph.search.floor.kernels.journal import touch_row
from cellgraph.search.floor.kernels.rows import restack
from cellgraph.search.floor.kernels.state import NOBODY, NOISE, SLACK, State, in_cell, in_hall


@kernel
def dodge_columns(state: State, cell: int) -> None:
    """Slide a cell's machines along their rows until each that can move is off the columns."""
    frame, side, has_changed = state.cells[cell], any_side(state.run[0]), False
    if _column_in(state, frame.left, frame.bottom, frame.right, frame.top) == NOBODY:
        return
    for row in range(frame.first_row, frame.end_row):
        # Lengths here run towards `side`, and the machines that have been passed end at `edge`.
        count, edge = state.rows[row].count, -math.inf
        for step in range(count):
            place = step if side > 0 else count - 1 - step
            seat = state.seats[row, place]
            machine = state.machines[seat.machine]
            half, along = machine.width / 2, side * seat.along
            if not machine.is_fixed:
                along = _free_place(state, row, place, side, edge + half)
            if abs(side * along - seat.along) > NOISE:
                touch_row(state, row)
                seat.along, has_changed = side * along, True
            edge = along + half
    if has_changed:
        restack(state, cell, side)


@kernel
def machines_on_columns(state: State, cell: int) -> int:
    """Return how many of a cell's machines stand on a column."""
    frame, count = state.cells[cell], 0
    if _column_in(state, frame.left, frame.bottom, frame.right, frame.top) != NOBODY:
        for row in range(frame.first_row, frame.end_row):
            for place in range(state.rows[row].count):
                count += _column_under(state, row, place, state.seats[row, place].along) != NOBODY
    return count


@kernel
def _free_place(state: State, row: int, place: int, side: int, least: float) -> float:
    """Return a place near a seat and off the columns, at `least` so far towards `side`."""
    seat = state.seats[row, place]
    machine = state.machines[seat.machine]
    frame, along = state.cells[machine.cell], max(side * seat.along, least)
    while True:
        node = _column_under(state, row, place, side * along)
        if node == NOBODY:
            return along
        column = state.columns[node]
        one = side * in_cell(frame, column.left, column.bottom)[0]
        other = side * in_cell(frame, column.right, column.top)[0]
        before, beyond = min(one, other) - machine.width / 2, max(one, other) + machine.width / 2
        along = before if before >= least and along - before < beyond - along else beyond
        least = math.inf  # it steps back only once


@kernel
def _column_under(state: State, row: int, place: int, along: float) -> int:
    """Return a column that a seat's machine would stand on at this point of its row, if any."""
    seat = state.seats[row, place]
    machine = state.machines[seat.machine]
    frame, reach_x, reach_y = state.cells[machine.cell], machine.width / 2, machine.depth / 2
    if frame.is_turned:
        reach_x, reach_y = reach_y, reach_x
    x, y = in_hall(frame, along, state.rows[row].centre + seat.offset)
    return _column_in(state, x - reach_x, y - reach_y, x + reach_x, y + reach_y)


@kernel
def _column_in(state: State, left: float, bottom: float, right: float, top: float) -> int:
    """Return a column that overlaps this box, or `NOBODY`."""
    node = 0
    while node < len(state.columns):
        area = state.columns[node]
        state.run[0].effort += 1
        gap = max(left - area.right, area.left - right)
        if max(gap, max(bottom - area.top, area.bottom - top)) > -SLACK:
            node += area.descendants
        elif not area.descendants:
            return node
        node += 1
    return NOBODY
