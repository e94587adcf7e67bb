"""The annealing loop."""

from cellgraph.model.rules.inventory import Ints
from cellgraph.search.efficacy.kernels.moves import (
    move_pair,
    move_part,
    move_units,
    swap_parts,
    swap_units,
)
from cellgraph.search.efficacy.kernels.shifting import efficacy_after, shift_part, shift_unit
from cellgraph.search.efficacy.kernels.state import State
from cellgraph.search.efficacy.matrix import Grouping
from cellgraph.search.jit import entry_point
from cellgraph.search.kernels.chance import uniform

# Each move's share of the tries. The rest go to single parts and units, which cost least to judge.
PAIRS, UNIT_SWAPS, PART_SWAPS = 0.12, 0.08, 0.03
# A large matrix is never at rest while it cools, so the last sweeps take no move that loses.
QUENCHING_SWEEPS = 3


@entry_point
def anneal(state: State, best: Grouping, sweeps: int, hot: float, cold: float, stop: Ints) -> float:
    """Cool from the grouping in `best`, leave the best one seen there, and return its efficacy.

    A sweep is one try for each unit and part. The run ends early once `stop[0]` is set.
    """
    for unit in range(len(state.units)):
        shift_unit(state, unit, best.unit_cell[unit])
    for part in range(len(state.parts)):
        shift_part(state, part, best.part_cell[part])
    size, most = len(state.units) + len(state.parts), -1.0
    doubles = PAIRS + UNIT_SWAPS + PART_SWAPS
    part_moves = (1 - doubles) * len(state.parts) / size
    for sweep in range(sweeps + QUENCHING_SWEEPS):
        temperature = hot * (cold / hot) ** (sweep / sweeps) if sweep < sweeps else 0.0
        for _ in range(size):
            draw = uniform(state.run[0])
            if draw < PAIRS:
                move_pair(state, temperature)
            elif draw < PAIRS + UNIT_SWAPS:
                swap_units(state, temperature)
            elif draw < doubles:
                swap_parts(state, temperature)
            elif draw < doubles + part_moves:
                move_part(state, temperature)
            else:
                move_units(state, temperature)
        efficacy = efficacy_after(state, (0, 0, 0))
        if efficacy > most:
            most = efficacy
            for unit in range(len(state.units)):
                best.unit_cell[unit] = state.units[unit].cell
            for part in range(len(state.parts)):
                best.part_cell[part] = state.parts[part].cell
        if stop[0]:
            break
    return most
