"""What a move does to travel, and to the costs that decide ties."""

from cellgraph.search.floor.kernels.frames import in_hall
from cellgraph.search.floor.kernels.state import NOISE, State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels.records import Records


@kernel
def find_moved(state: State) -> None:
    """List the machines that the move takes somewhere else, and set their `new_` fields."""
    run = state.run[0]
    for index in range(run.touched_cells):
        cell = state.touched_cells[index]
        frame = state.cells[cell]
        if _is_reframed(frame, state.saved_cells[cell]):
            for row in range(frame.first_row, frame.end_row):
                if state.rows[row].mark != run.mark:
                    _find_in_row(state, row)
    for index in range(run.touched_rows):
        _find_in_row(state, state.touched_rows[index])


@kernel
def change_in_cost(state: State) -> tuple[float, float, float]:
    """Return how much more travel, backtracking and straying there is after the move.

    Backtracking is flow against the x or y of its cell's rows. Where travel is equal it is, but
    for a constant, half of each machine's outflow times its place on that axis. Straying is the
    distance from its cell's middle of a machine that has no flow to hold it there. A machine's
    `tie_cost` is its part of the one or the other.
    """
    run, travel, backtracking, straying = state.run[0], 0.0, 0.0, 0.0
    for index in range(run.moved):
        one = state.machines[state.moved[index]]
        if one.first_link == one.end_link:
            straying += one.new_tie_cost - one.tie_cost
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
    return travel, backtracking, straying


@kernel
def total_travel(state: State) -> float:
    """Return the travel on all links, those to the doors too."""
    travel = 0.0
    for index in range(len(state.machines)):
        one = state.machines[index]
        for entry in range(one.first_link, one.end_link):
            other = state.machines[state.links[entry].other]
            travel += state.links[entry].flow * (abs(one.x - other.x) + abs(one.y - other.y))
    return travel / 2


@kernel
def find_middle(state: State, cell: int) -> None:
    """Set a cell's middle."""
    frame, along, across = state.cells[cell], 0.0, 0.0
    for row in range(frame.first_row, frame.end_row):
        for place in range(state.rows[row].count):
            along += state.seats[row, place].along
            across += state.rows[row].centre
    count = frame.end_machine - frame.first_machine
    frame.middle_along, frame.middle_across = along / count, across / count


@kernel
def _find_in_row(state: State, row: int) -> None:
    run, record = state.run[0], state.rows[row]
    for place in range(record.count):
        seat = state.seats[row, place]
        machine = state.machines[seat.machine]
        frame = state.cells[machine.cell]
        x, y = in_hall(frame, seat.along, record.centre + seat.offset)
        if machine.first_link == machine.end_link:
            along, across = seat.along - frame.middle_along, record.centre - frame.middle_across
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
def _is_reframed(frame: Records, before: Records) -> bool:
    return (
        frame.x != before.x
        or frame.y != before.y
        or frame.is_turned != before.is_turned
        or frame.along_sign != before.along_sign
        or frame.across_sign != before.across_sign
    )
