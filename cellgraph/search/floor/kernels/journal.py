"""Saving the rows and cells that a move touches, so that it can be undone."""

from cellgraph.search.floor.kernels.state import State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels.records import Records


@inlined
def begin(state: State) -> None:
    """Start a move."""
    run = state.run[0]
    run.mark += 1
    run.touched_rows = run.touched_cells = run.moved = run.is_reshaped = 0


@kernel
def touch_row(state: State, row: int) -> None:
    """Call this before changing a row or its seats."""
    run, record = state.run[0], state.rows[row]
    if record.mark != run.mark:
        record.mark = run.mark
        state.touched_rows[run.touched_rows] = row
        run.touched_rows += 1
        run.effort += 2 * record.count
        _copy_row(state.saved_rows[row], record)
        for place in range(record.count):
            copy_seat(state.saved_seats[row, place], state.seats[row, place])


@kernel
def touch_cell(state: State, cell: int) -> None:
    """Call this before changing a cell's frame or outline."""
    run, record = state.run[0], state.cells[cell]
    if record.mark != run.mark:
        record.mark = run.mark
        state.touched_cells[run.touched_cells] = cell
        run.touched_cells += 1
        run.effort += 4
        _copy_cell(state.saved_cells[cell], record)


@kernel
def undo(state: State) -> None:
    """Take the move back."""
    run = state.run[0]
    for index in range(run.touched_rows):
        row = state.touched_rows[index]
        _copy_row(state.rows[row], state.saved_rows[row])
        for place in range(state.rows[row].count):
            copy_seat(state.seats[row, place], state.saved_seats[row, place])
    for index in range(run.touched_cells):
        cell = state.touched_cells[index]
        _copy_cell(state.cells[cell], state.saved_cells[cell])
    for index in range(run.moved):
        machine = state.machines[state.moved[index]]
        machine.new_x, machine.new_y = machine.x, machine.y


@kernel
def keep(state: State) -> None:
    """Make the move final."""
    run = state.run[0]
    for index in range(run.touched_rows):
        row = state.touched_rows[index]
        for place in range(state.rows[row].count):
            machine = state.machines[state.seats[row, place].machine]
            machine.row, machine.seat = row, place
    for index in range(run.moved):
        machine = state.machines[state.moved[index]]
        machine.x, machine.y = machine.new_x, machine.new_y
        machine.tie_cost = machine.new_tie_cost


@inlined
def copy_seat(copy: Records, seat: Records) -> None:
    """Make one seat like another."""
    copy.machine = seat.machine
    copy.along = seat.along
    copy.lean = seat.lean
    copy.offset = seat.offset


@inlined
def _copy_row(copy: Records, row: Records) -> None:
    copy.count = row.count
    copy.centre = row.centre
    copy.low = row.low
    copy.high = row.high


@inlined
def _copy_cell(copy: Records, cell: Records) -> None:
    copy.is_turned = cell.is_turned
    copy.x = cell.x
    copy.y = cell.y
    copy.along_sign = cell.along_sign
    copy.across_sign = cell.across_sign
    copy.left = cell.left
    copy.bottom = cell.bottom
    copy.right = cell.right
    copy.top = cell.top
    copy.strain = cell.strain
