"""Ways to choose a unit that is worth carrying: its type, its source and its target."""

import math

from cellgraph.search.annealer.kernels import sampling
from cellgraph.search.annealer.kernels.changes import (
    may_enter,
    may_leave,
    need_of_last_unit,
    overload,
)
from cellgraph.search.annealer.kernels.state import State
from cellgraph.search.jit import inlined

NO_TYPE = -1

# The chance that a unit is bought or given back, where the rules allow purchases.
TRADING = 0.3
# The most types to draw and compare.
MOST_CHOICES = 7


@inlined
def at_crossing(state: State) -> tuple[int, int, int]:
    """Find a flow that crosses. Return a type, source and target that would keep it inside."""
    run = state.run[0]
    for _ in range(8):
        row = sampling.below(run, len(state.rows))
        machine_type, source = state.rows[row].type, sampling.cell_of(state, row)
        target = sampling.cell_of(state, sampling.neighbour(state, row))
        run.work += 2
        if source != target:
            other, slots = sampling.cell_with(state, machine_type, target), state.slots
            spare = need_of_last_unit(slots[machine_type, other])
            if spare < need_of_last_unit(slots[machine_type, source]):
                source = other
            if run.extra_machines and sampling.happens(run, TRADING):
                source = run.cells
            return machine_type, source, target
    return NO_TYPE, source, target


@inlined
def back_home(state: State) -> tuple[int, int, int]:
    """Find a unit that has left its current cell. Return its type, and the way back."""
    run = state.run[0]
    machine_type, first = sampling.below(run, len(state.types) - 1), sampling.below(run, run.cells)
    for _ in range(len(state.types) - 1):
        source = target = run.cells
        for step in range(run.cells):
            cell = (first + step) % run.cells
            slot = state.slots[machine_type, cell]
            if slot.units < slot.current:
                target = cell
            elif slot.units > slot.current:
                source = cell
        run.work += 1 + run.cells // 4
        if source < run.cells and target < run.cells:
            return machine_type, source, target
        machine_type = (machine_type + 1) % (len(state.types) - 1)
    return NO_TYPE, first, first


@inlined
def at_broken_pair(state: State) -> tuple[int, int, int]:
    """Draw a pair of types, and if a cell breaks its rule, return a way to mend that."""
    run = state.run[0]
    pair, first = state.pairs[sampling.below(run, len(state.pairs))], sampling.below(run, run.cells)
    one, other = (pair.one, pair.other) if sampling.happens(run, 0.5) else (pair.other, pair.one)
    run.work += 1 + run.cells // 4
    for step in range(run.cells):
        cell = (first + step) % run.cells
        has_one, has_other = state.slots[one, cell].units > 0, state.slots[other, cell].units > 0
        if not pair.together and has_one and has_other:
            return one, cell, sampling.below(run, run.cells)
        if pair.together and has_one and not has_other:
            return one, cell, sampling.cell_with(state, other, cell)
        if pair.together and has_other and not has_one:
            return one, sampling.cell_with(state, one, cell), cell
    return NO_TYPE, first, first


@inlined
def least_missed(state: State, source: int, target: int) -> int:
    """Draw some types that can go to `target`, and return the one that `source` misses least."""
    run, types = state.run[0], len(state.types) - 1
    best, least, choices = NO_TYPE, math.inf, 1 + sampling.below(run, MOST_CHOICES)
    for attempt in range(2 * types):
        # After as many draws as there are types, a sweep finds what the draws missed.
        machine_type = sampling.below(run, types) if attempt < types else attempt - types
        run.work += attempt & 1
        if may_leave(state, machine_type, source) and may_enter(state, machine_type, target):
            missed = need_of_last_unit(state.slots[machine_type, source])
            missed -= min(overload(state.slots[machine_type, target]), 1.0)
            missed *= state.types[machine_type].usual_price
            if missed < least:
                best, least = machine_type, missed
            choices -= 1
            if choices == 0:
                break
    return best


@inlined
def anywhere(state: State) -> tuple[int, int, int]:
    """Draw a source and a target, and leave the type open."""
    run = state.run[0]
    source, target = sampling.below(run, run.cells), sampling.below(run, run.cells)
    if run.extra_machines and sampling.happens(run, TRADING):
        source, target = (run.cells, target) if sampling.happens(run, 0.5) else (source, run.cells)
    return NO_TYPE, source, target
