"""Ways to choose a unit that is worth moving: its type, its source and its target."""

import math

from cellgraph.search.annealer.kernels import sampling
from cellgraph.search.annealer.kernels.choices import is_flexible
from cellgraph.search.annealer.kernels.slots import need_of_last_unit, overload
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import NOISE, State
from cellgraph.search.annealer.kernels.units import may_enter, may_leave, supplier
from cellgraph.search.jit import inlined
from cellgraph.search.kernels import chance

NO_TYPE = -1

# The probability that a unit is bought or given back, where the rules allow purchases.
TRADING = 0.3
# The most types to draw and compare.
MOST_CANDIDATES = 7


@inlined
def at_crossing(state: State, stage: Stage) -> tuple[int, int, int]:
    """Find a flow that crosses. Return a type, source and target that would keep it inside."""
    run = state.run[0]
    for _ in range(int(stage.edges_drawn)):
        row = chance.below(run, len(state.rows))
        record, source = state.rows[row], sampling.cell_of(state, row)
        target = sampling.cell_of(state, sampling.neighbour(state, row))
        run.effort += 2
        if source != target and (not stage.by_flow or chance.happens(run, record.odds)):
            machine_type, slots = record.type, state.slots
            if is_flexible(record):
                choice = chance.between(run, record.first_choice, record.end_choice)
                machine_type = state.choices[choice].type
            other = sampling.cell_with(state, machine_type, target)
            need = need_of_last_unit(slots[machine_type, source])
            if need_of_last_unit(slots[machine_type, other]) < need:
                source = other
            if slots[machine_type, source].units == 0:
                source = other
            if run.most_purchases and chance.happens(run, TRADING):
                source = supplier(run)
            return machine_type, source, target
    return NO_TYPE, source, target


@inlined
def back_to_current_cell(state: State) -> tuple[int, int, int]:
    """Find a unit that has left today's cell. Return its type, and the way back."""
    run = state.run[0]
    machine_type, first = chance.below(run, len(state.types) - 1), chance.below(run, run.cells)
    for _ in range(len(state.types) - 1):
        source = target = run.cells
        for step in range(run.cells):
            cell = (first + step) % run.cells
            slot = state.slots[machine_type, cell]
            if slot.units < slot.current:
                target = cell
            elif slot.units > slot.current:
                source = cell
        run.effort += 1 + run.cells // 4
        if source < run.cells and target < run.cells:
            return machine_type, source, target
        machine_type = (machine_type + 1) % (len(state.types) - 1)
    return NO_TYPE, first, first


@inlined
def to_busier_twins(state: State) -> tuple[int, int, int]:
    """Draw a type and two cells that have it. Return the way from the less loaded to the other."""
    run = state.run[0]
    machine_type = chance.below(run, len(state.types) - 1)
    source = sampling.cell_with(state, machine_type, run.cells)
    if source == run.cells:
        return NO_TYPE, source, source
    target = sampling.cell_with(state, machine_type, source)
    one, other = state.slots[machine_type, source], state.slots[machine_type, target]
    if one.load * other.units > other.load * one.units:
        return machine_type, target, source
    return machine_type, source, target


@inlined
def at_broken_pair(state: State) -> tuple[int, int, int]:
    """Draw a pair of types, and if a cell breaks its rule, return a way to mend that."""
    run = state.run[0]
    pair, first = state.pairs[chance.below(run, len(state.pairs))], chance.below(run, run.cells)
    one, other = (pair.one, pair.other) if chance.happens(run, 0.5) else (pair.other, pair.one)
    run.effort += 1 + run.cells // 4
    for step in range(run.cells):
        cell = (first + step) % run.cells
        has_one, has_other = state.slots[one, cell].units > 0, state.slots[other, cell].units > 0
        if not pair.together and has_one and has_other:
            return one, cell, chance.below(run, run.cells)
        if pair.together and has_one and not has_other:
            return one, cell, sampling.cell_with(state, other, cell)
        if pair.together and has_other and not has_one:
            return one, sampling.cell_with(state, one, cell), cell
    return NO_TYPE, first, first


@inlined
def least_missed(state: State, source: int, target: int) -> int:
    """Draw some types that can go to `target`, and return the one that `source` misses least."""
    run, types = state.run[0], len(state.types) - 1
    best, least, candidates = NO_TYPE, math.inf, 1 + chance.below(run, MOST_CANDIDATES)
    for attempt in range(2 * types):
        # After as many draws as there are types, a sweep finds what the draws missed.
        machine_type = chance.below(run, types) if attempt < types else attempt - types
        run.effort += attempt & 1
        if may_leave(state, machine_type, source) and may_enter(state, machine_type, target):
            missed = need_of_last_unit(state.slots[machine_type, source])
            missed -= min(overload(state.slots[machine_type, target]), 1.0)
            missed *= state.types[machine_type].usual_penalty
            if missed < least:
                best, least = machine_type, missed
            candidates -= 1
            if candidates == 0:
                break
    return best


@inlined
def idle_in(state: State, cell: int) -> int:
    """Return a type that has a unit too many for its work in the cell, if there is one."""
    run, types = state.run[0], len(state.types) - 1
    machine_type = chance.below(run, types)
    for step in range(types):
        slot = state.slots[machine_type, cell]
        is_free = slot.units > slot.pinned and (slot.units > 1 or slot.rows == 0)
        if is_free and need_of_last_unit(slot) <= NOISE:
            run.effort += 1 + step // 8
            return machine_type
        machine_type = machine_type + 1 if machine_type + 1 < types else 0
    run.effort += 1 + types // 8
    return NO_TYPE


@inlined
def anywhere(state: State) -> tuple[int, int, int]:
    """Draw a source and a target, and leave the type open."""
    run = state.run[0]
    source, target = chance.below(run, run.cells), chance.below(run, run.cells)
    if run.most_purchases and chance.happens(run, TRADING):
        if chance.happens(run, 0.5):
            return NO_TYPE, supplier(run), target
        return NO_TYPE, source, supplier(run)
    return NO_TYPE, source, target
