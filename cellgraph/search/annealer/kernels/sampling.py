"""Random choices, from a generator kept in the state so that a seed fixes the run."""

import math

import numpy as np

from cellgraph.search.annealer.kernels.state import SPLIT, Records, State
from cellgraph.search.jit import inlined

# A move that costs this many temperatures is taken twice in a billion, so no number is drawn.
HOPELESS = 20


@inlined
def uniform(run: Records) -> float:
    """Return a number in [0, 1), by SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = np.uint64(run.random) + np.uint64(0x9E3779B97F4A7C15)
    run.random = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def between(run: Records, first: int, end: int) -> int:
    """Return a whole number from `first` up to, but not including, `end`."""
    return first + int(uniform(run) * (end - first))


@inlined
def below(run: Records, end: int) -> int:
    """Return a whole number from 0 up to, but not including, `end`."""
    return int(uniform(run) * end)


@inlined
def happens(run: Records, probability: float) -> bool:
    """Return true with this probability."""
    return uniform(run) < probability


@inlined
def size(run: Records, largest: float) -> int:
    """Return a size up to `largest`, small ones most often."""
    draw = uniform(run)
    return 1 + int(largest * draw * draw * draw)


@inlined
def accepts(run: Records, temperature: float) -> bool:
    """The Metropolis rule: take a move that costs `delta` with probability exp(-delta / T)."""
    if run.delta <= 0:
        return True
    return run.delta < HOPELESS * temperature and uniform(run) < math.exp(-run.delta / temperature)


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
