"""Saving the rows and cells that a move touches, so that it can be undone."""

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.search.floor.kernels.state import State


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
        state.saved_rows[row] = record
        for place in range(record.count):
            state.saved_seats[row, place] = state.seats[row, place]


@kernel
def touch_cell(state: State, cell: int) -> None:
    """Call this before changing a cell's frame or outline."""
    run, record = state.run[0], state.cells[cell]
    if record.mark != run.mark:
        record.mark = run.mark
        state.touched_cells[run.touched_cells] = cell
        run.touched_cells += 1
        run.effort += 4
        state.saved_cells[cell] = record


@kernel
def undo(state: State) -> None:
    """Take the move back."""
    run = state.run[0]
    for index in range(run.touched_rows):
        row = state.touched_rows[index]
        state.rows[row] = state.saved_rows[row]
        for place in range(state.rows[row].count):
            state.seats[row, place] = state.saved_seats[row, place]
    for index in range(run.touched_cells):
        cell = state.touched_cells[index]
        state.cells[cell] = state.saved_cells[cell]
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
