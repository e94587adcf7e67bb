"""Moves of whole cells. They may leave cells too close: `make_room` comes after them."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import below, between, happens
from cellgraph.search.floor.kernels.choices import any_side, linked
from cellgraph.search.floor.kernels.journal import touch_cell
from cellgraph.search.floor.kernels.rows import restack
from cellgraph.search.floor.kernels.state import NOBODY, NOISE, State, in_hall, translate

# So many of a cell's machines are asked for a link that leaves the cell.
LINK_TRIES = 4


@kernel
def swap_cells(state: State, cell: int) -> None:
    """Let a cell change places with another, corner for corner or centre for centre."""
    run = state.run[0]
    partner = below(run, len(state.cells))
    one, other = state.cells[cell], state.cells[partner]
    if cell == partner or one.anchor != NOBODY or other.anchor != NOBODY:
        return
    touch_cell(state, cell)
    touch_cell(state, partner)
    by_x, by_y = below(run, 3) / 2, below(run, 3) / 2
    x, y = _point(one, by_x, by_y)
    other_x, other_y = _point(other, by_x, by_y)
    for each in (cell, partner):
        frame = state.cells[each]
        if frame.end_machine - frame.first_machine > 1 and happens(run, 0.7):
            _reorient(state, each)
    _put(one, by_x, by_y, other_x, other_y)
    _put(other, by_x, by_y, x, y)
    wider = one.right - one.left - (other.right - other.left)
    deeper = one.top - one.bottom - (other.top - other.bottom)
    run.is_reshaped |= abs(wider) + abs(deeper) > NOISE


@kernel
def dock_cell(state: State, cell: int) -> None:
    """Put a cell beside another or a blocked area, in line with it or facing a linked machine."""
    run, frame = state.run[0], state.cells[cell]
    if frame.anchor != NOBODY:
        return
    touch_cell(state, cell)
    run.is_reshaped = 1
    machine, other = _outside_link(state, cell)
    host = state.machines[other].cell
    if host == cell or happens(run, 0.3):
        host = below(run, len(state.cells) + len(state.blocked))
    if happens(run, 0.7):
        _reorient(state, cell)
    by_x, by_y = below(run, 3) / 2, below(run, 3) / 2
    if host == NOBODY:  # a door
        _put(frame, by_x, by_y, state.machines[other].x, state.machines[other].y)
        return
    beside_in_x, far = happens(run, 0.5), float(below(run, 2))
    if beside_in_x:
        by_x = far
    else:
        by_y = far
    if host < len(state.cells):
        x, y = _point(state.cells[host], by_x, by_y)
        room = run.aisle * (2 * far - 1)
    else:
        x, y = _point(state.blocked[host - len(state.cells)], by_x, by_y)
        room = 0.0
    if beside_in_x:
        _put(frame, 1 - far, by_y, x + room, y)
    else:
        _put(frame, by_x, 1 - far, x, y + room)
    if host == state.machines[other].cell and happens(run, 0.5):
        dx, dy = _towards(state, machine, other)
        translate(frame, 0.0 if beside_in_x else dx, dy if beside_in_x else 0.0)


@kernel
def slide_cells(state: State, cell: int) -> None:
    """Slide a cell along x or y, to face a linked machine or until it meets another cell.

    At times the cells behind it come too, which closes a gap right across the plan.
    """
    run, frame = state.run[0], state.cells[cell]
    if frame.anchor != NOBODY:
        return
    in_x = happens(run, 0.5)
    machine, other = _outside_link(state, cell)
    dx, dy = _towards(state, machine, other)
    distance = dx if in_x else dy
    if state.machines[other].cell == cell or happens(run, 0.2):
        distance = any_side(run) * run.mean_width / (1 + below(run, 3))
    if happens(run, 0.6):
        distance = math.copysign(
            min(abs(distance), _free_distance(state, cell, in_x, distance)), distance
        )
    if abs(distance) < NOISE:
        return
    run.is_reshaped = 1
    together, lead = happens(run, 0.3), (frame.left if in_x else frame.bottom) * distance
    first, end = (0, len(state.cells)) if together else (cell, cell + 1)
    for each in range(first, end):
        record = state.cells[each]
        if record.anchor == NOBODY and (record.left if in_x else record.bottom) * distance <= lead:
            touch_cell(state, each)
            translate(record, distance if in_x else 0.0, 0.0 if in_x else distance)


@kernel
def turn_cell(state: State, cell: int) -> None:
    """Turn or mirror a cell, about its centre, a corner or the middle of a side."""
    run, frame = state.run[0], state.cells[cell]
    touch_cell(state, cell)
    by_x, by_y = below(run, 3) / 2, below(run, 3) / 2
    x, y = _point(frame, by_x, by_y)
    _reorient(state, cell)
    _put(frame, by_x, by_y, x, y)
    if frame.anchor != NOBODY:
        restack(state, cell, any_side(run))


@kernel
def _reorient(state: State, cell: int) -> None:
    """Give a cell any of its eight orientations, leaving it wherever that takes it."""
    run, frame = state.run[0], state.cells[cell]
    left, right = frame.left - frame.x, frame.right - frame.x
    bottom, top = frame.bottom - frame.y, frame.top - frame.y
    if happens(run, 0.3):
        frame.is_turned = 1 - frame.is_turned
        left, right, bottom, top = bottom, top, left, right
        run.is_reshaped = 1
    x_sign, y_sign = any_side(run), any_side(run)
    frame.along_sign *= y_sign if frame.is_turned else x_sign
    frame.across_sign *= x_sign if frame.is_turned else y_sign
    frame.left = frame.x + (left if x_sign > 0 else -right)
    frame.right = frame.x + (right if x_sign > 0 else -left)
    frame.bottom = frame.y + (bottom if y_sign > 0 else -top)
    frame.top = frame.y + (top if y_sign > 0 else -bottom)


@kernel
def _outside_link(state: State, cell: int) -> tuple[int, int]:
    """Return one of a cell's machines and one that it has flow with, outside the cell if found."""
    frame = state.cells[cell]
    machine = other = frame.first_machine
    for _ in range(LINK_TRIES):
        machine = between(state.run[0], frame.first_machine, frame.end_machine)
        other = linked(state, machine)
        if state.machines[other].cell != cell:
            break
    return machine, other


@kernel
def _towards(state: State, machine: int, other: int) -> tuple[float, float]:
    """Return the way to the other machine from where this one's frame now has it."""
    record = state.machines[machine]
    seat = state.seats[record.row, record.seat]
    x, y = in_hall(
        state.cells[record.cell], seat.along, state.rows[record.row].centre + seat.offset
    )
    return state.machines[other].x - x, state.machines[other].y - y


@kernel
def _free_distance(state: State, cell: int, in_x: bool, direction: float) -> float:
    """Return how far a cell can slide before it is an aisle from another."""
    one, aisle, way = state.cells[cell], state.run[0].aisle, math.inf
    for index in range(len(state.cells)):
        other = state.cells[index]
        right, left = other.left - one.right, one.left - other.right
        up, down = other.bottom - one.top, one.bottom - other.top
        beside = max(up, down) if in_x else max(right, left)
        ahead = (right if in_x else up) if direction > 0 else (left if in_x else down)
        if beside < aisle - NOISE and ahead > aisle - NOISE:
            way = min(way, max(ahead - aisle, 0.0))
    state.run[0].effort += len(state.cells)
    return way


@inlined
def _point(box: Records, by_x: float, by_y: float) -> tuple[float, float]:
    """Return the point that lies these shares of the way across a box."""
    return box.left + by_x * (box.right - box.left), box.bottom + by_y * (box.top - box.bottom)


@inlined
def _put(frame: Records, by_x: float, by_y: float, x: float, y: float) -> None:
    """Move a cell so that its `_point` is at `x`, `y`."""
    now_x, now_y = _point(frame, by_x, by_y)
    translate(frame, x - now_x, y - now_y)
