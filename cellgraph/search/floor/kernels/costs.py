"""What a move does to travel, and to the costs that decide ties."""

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.search.floor.kernels.state import NOISE, State, in_hall


@kernel
def find_moved(state: State) -> None:
    """List the machines that the move takes somewhere else, and set their `new_` fields."""
    run = state.run[0]
    for index in range(run.touched_cells):
        cell = state.touched_cells[index]
        frame = state.cells[cell]
        if _frame_changed(frame, state.saved_cells[cell]):
            for row in range(frame.first_row, frame.end_row):
                if state.rows[row].mark != run.mark:
                    _find_in_row(state, row)
    for index in range(run.touched_rows):
        _find_in_row(state, state.touched_rows[index])


@kernel
def change_in_cost(state: State) -> tuple[float, float, float]:
    """Return how much more travel, backtracking and scatter there is after the move.

    The last two only decide ties, and a machine's `tie_cost` is its part of one of them.
    Backtracking is flow against the x or y of its cell's rows: where travel is equal, it is half of
    each machine's outflow times its coordinate, plus a constant. Scatter is how far the machines
    that have no flow stand from their cell's centroid.
    """
    run, travel, backtracking, scatter = state.run[0], 0.0, 0.0, 0.0
    for index in range(run.moved):
        one = state.machines[state.moved[index]]
        if one.first_link == one.end_link:
            scatter += one.new_tie_cost - one.tie_cost
        else:
            backtracking += one.new_tie_cost - one.tie_cost
        x, y, new_x, new_y = one.x, one.y, one.new_x, one.new_y
        for entry in range(one.first_link, one.end_link):
            link = state.links[entry]
            other = state.machines[link.other]
            longer = abs(new_x - other.new_x) + abs(new_y - other.new_y)
            longer -= abs(x - other.x) + abs(y - other.y)
            # A link between two moved machines is met from both its ends.
            travel += link.flow * longer * (0.5 if other.mark == run.mark else 1.0)
        run.effort += one.end_link - one.first_link
    return travel, backtracking, scatter


@kernel
def find_centroid(state: State, cell: int) -> None:
    """Set a cell's centroid."""
    frame, along, across = state.cells[cell], 0.0, 0.0
    for row in range(frame.first_row, frame.end_row):
        for place in range(state.rows[row].count):
            along += state.seats[row, place].along
            across += state.rows[row].centre
    count = frame.end_machine - frame.first_machine
    frame.centroid_along, frame.centroid_across = along / count, across / count


@kernel
def _find_in_row(state: State, row: int) -> None:
    run, record = state.run[0], state.rows[row]
    for place in range(record.count):
        seat = state.seats[row, place]
        machine = state.machines[seat.machine]
        frame = state.cells[machine.cell]
        x, y = in_hall(frame, seat.along, record.centre + seat.offset)
        if machine.first_link == machine.end_link:
            along, across = seat.along - frame.centroid_along, record.centre - frame.centroid_across
            tie_cost = max(abs(along), abs(across))
        else:
            tie_cost = machine.outflow * (y if frame.is_turned else x) / 2
        if abs(x - machine.x) + abs(y - machine.y) + abs(tie_cost - machine.tie_cost) > NOISE:
            machine.new_x, machine.new_y, machine.new_tie_cost = x, y, tie_cost
            machine.mark = run.mark
            state.moved[run.moved] = seat.machine
            run.moved += 1
    run.effort += 1 + 2 * record.count


@inlined
def _frame_changed(frame: Records, before: Records) -> bool:
    return (
        frame.x != before.x
        or frame.y != before.y
        or frame.is_turned != before.is_turned
        or frame.along_sign != before.along_sign
        or frame.across_sign != before.across_sign
    )
