"""Drawing rows and cells of a plan at random."""

from cellgraph.search.annealer.kernels.state import SPLIT, State
from cellgraph.search.jit import inlined
from cellgraph.search.kernels.chance import below, between, uniform


@inlined
def cell_of(state: State, row: int) -> int:
    """Return one of the cells that have a share of the row."""
    cell, run = state.rows[row].cell, state.run[0]
    if cell != SPLIT:
        return cell
    count = 0
    for other in range(run.cells):
        if state.split_shares[row, other] > 0:
            count += 1
            if count == 1 or uniform(run) * count < 1:
                cell = other
    return cell


@inlined
def cell_with(state: State, machine_type: int, avoided: int) -> int:
    """Return another cell that has the type, or `avoided` if there is none."""
    run = state.run[0]
    cell = below(run, run.cells)
    for _ in range(run.cells):
        if cell != avoided and state.slots[machine_type, cell].units > 0:
            return cell
        cell = cell + 1 if cell + 1 < run.cells else 0
    return avoided


@inlined
def neighbour(state: State, row: int) -> int:
    """Return a row that this one has flow with, or itself if there is none."""
    record = state.rows[row]
    if record.first_edge == record.end_edge:
        return row
    return state.edges[between(state.run[0], record.first_edge, record.end_edge)].other


@inlined
def row_of_type(state: State, machine_type: int) -> int:
    """Return a row of a type that has rows."""
    record = state.types[machine_type]
    return state.rows_by_type[between(state.run[0], record.first_row, record.end_row)]
