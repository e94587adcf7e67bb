"""The annealing loop and its moves, each of which is taken by the Metropolis rule."""

from cellgraph.compiled.jit import entry_point, inlined, kernel
from cellgraph.compiled.kernels.random_numbers import accepts, below, between, happens, uniform
from cellgraph.model.rules.inventory import Ints
from cellgraph.search.efficacy.kernels.shifting import (
    Change,
    efficacy_after,
    part_change,
    shift_part,
    shift_unit,
    units_change,
)
from cellgraph.search.efficacy.kernels.state import State
from cellgraph.search.efficacy.matrix import Grouping

# Each move's share of the tries. The rest go to single parts and units, which cost least to judge.
PAIRS, UNIT_SWAPS, PART_SWAPS = 0.12, 0.08, 0.03
# A large matrix is never at rest while it cools, so the last sweeps take no move that loses.
QUENCHING_SWEEPS = 3
# Most moves take a part to one of its machines, or a machine to one of its parts. This share goes
# to any cell: so a cell is opened, and what fits nowhere finds the smallest one.
ANYWHERE = 0.25
# How often a machine is paired with a part that does not use it. An idle machine and a part that
# fits nowhere make a cheap cell.
ANY_PART = 0.1
# How often a unit takes along the others of its type in the cell.
WHOLE_SLOT = 0.5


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
    compound = PAIRS + UNIT_SWAPS + PART_SWAPS
    part_moves = (1 - compound) * len(state.parts) / size
    for sweep in range(sweeps + QUENCHING_SWEEPS):
        temperature = hot * (cold / hot) ** (sweep / sweeps) if sweep < sweeps else 0.0
        for _ in range(size):
            draw = uniform(state.run[0])
            if draw < PAIRS:
                move_pair(state, temperature)
            elif draw < PAIRS + UNIT_SWAPS:
                swap_units(state, temperature)
            elif draw < compound:
                swap_parts(state, temperature)
            elif draw < compound + part_moves:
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


@inlined
def move_part(state: State, temperature: float) -> None:
    """Give a part another home."""
    part = below(state.run[0], len(state.parts))
    source, target = state.parts[part].cell, _cell_for_part(state, part)
    if source == target or state.cells[source].parts == 1 or state.cells[target].units == 0:
        return
    if _accepts(state, _totals(state), part_change(state, part, target), temperature):
        shift_part(state, part, target)


@inlined
def move_units(state: State, temperature: float) -> None:
    """Put a unit in another cell, alone or with the others of its type."""
    run = state.run[0]
    unit = below(run, len(state.units))
    kind, source = state.units[unit].type, state.units[unit].cell
    target, count = _cell_for_type(state, kind), state.slots[kind, source].units
    if count > 1 and not happens(run, WHOLE_SLOT):
        count = 1
    if source == target or state.cells[source].units == count or state.cells[target].parts == 0:
        return
    if state.cells[target].units + count > run.max_machines:
        return
    if _accepts(state, _totals(state), units_change(state, unit, count, target), temperature):
        record = state.types[kind]
        first, end = (unit, unit + 1) if count == 1 else (record.first_unit, record.end_unit)
        for other in range(first, end):
            if state.units[other].cell == source:
                shift_unit(state, other, target)


@kernel
def swap_parts(state: State, temperature: float) -> None:
    """Let two parts change homes, which even a cell's only part can do."""
    run = state.run[0]
    one, other = below(run, len(state.parts)), below(run, len(state.parts))
    source, target = state.parts[one].cell, state.parts[other].cell
    if source == target:
        return
    before = _totals(state)
    shift_part(state, one, target)
    if _accepts(state, before, part_change(state, other, source), temperature):
        shift_part(state, other, source)
    else:
        shift_part(state, one, source)


@kernel
def swap_units(state: State, temperature: float) -> None:
    """Let two units change cells, which even those in full cells can do."""
    run = state.run[0]
    one, other = below(run, len(state.units)), below(run, len(state.units))
    source, target = state.units[one].cell, state.units[other].cell
    if source == target:
        return
    before = _totals(state)
    shift_unit(state, one, target)
    if _accepts(state, before, units_change(state, other, 1, source), temperature):
        shift_unit(state, other, source)
    else:
        shift_unit(state, one, source)


@kernel
def move_pair(state: State, temperature: float) -> None:
    """Move a unit and one of its parts. Only this move opens and closes cells."""
    run = state.run[0]
    unit = below(run, len(state.units))
    kind, source = state.units[unit].type, state.units[unit].cell
    part = _part_of_type(state, kind)
    home = state.parts[part].cell
    last_unit, last_part = state.cells[source].units == 1, state.cells[home].parts == 1
    closes = last_unit and last_part and source == home
    if (last_unit or last_part) and not closes:
        return
    target = new_home = _cell_for_part(state, part)
    if closes:
        target = _cell_for_type(state, kind)
        if state.cells[target].parts == 0 or state.cells[new_home].units == 0:
            return
    elif target == home:
        target = new_home = below(run, len(state.cells))
    if target == source or new_home == home or state.cells[target].units == run.max_machines:
        return
    before = _totals(state)
    shift_unit(state, unit, target)
    if _accepts(state, before, part_change(state, part, new_home), temperature):
        shift_part(state, part, new_home)
    else:
        shift_unit(state, unit, source)


@inlined
def _cell_for_part(state: State, part: int) -> int:
    run = state.run[0]
    if happens(run, ANYWHERE):
        return below(run, len(state.cells))
    one = between(run, state.parts[part].first_one, state.parts[part].end_one)
    record = state.types[state.ones[one].type]
    return state.units[between(run, record.first_unit, record.end_unit)].cell


@inlined
def _cell_for_type(state: State, kind: int) -> int:
    if happens(state.run[0], ANYWHERE):
        return below(state.run[0], len(state.cells))
    return state.parts[_part_of_type(state, kind)].cell


@inlined
def _part_of_type(state: State, kind: int) -> int:
    """Return a part that has work on the type; now and then, or if there is none, any part."""
    run, record = state.run[0], state.types[kind]
    if record.first_one == record.end_one or happens(run, ANY_PART):
        return below(run, len(state.parts))
    return state.ones[state.ones_by_type[between(run, record.first_one, record.end_one)]].part


@inlined
def _totals(state: State) -> Change:
    return state.run[0].inside, state.run[0].area, state.run[0].overflows


@inlined
def _accepts(state: State, before: Change, change: Change, temperature: float) -> bool:
    """Judge what has changed since `before`, and `change` on top of it.

    The cost is the efficacy lost, times the ones and voids. So it is counted in ones, and a
    temperature means the same for a matrix of any size.
    """
    run = state.run[0]
    earlier = before[0] - run.inside, before[1] - run.area, before[2] - run.overflows
    gained = change[0] - earlier[0]
    added = change[1] - earlier[1] + change[2] - earlier[2] - gained
    return accepts(run, efficacy_after(state, earlier) * added - gained, temperature)
