"""What it changes to shift a part or some units to another cell, and doing so."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.efficacy.kernels.state import State

# What a shift adds to the run's `inside`, `area` and `overflows`.
Change = tuple[int, int, int]


@inlined
def efficacy_after(state: State, change: Change) -> float:
    """Return the ones inside the blocks, over all ones and voids."""
    run = state.run[0]
    inside = run.inside + change[0]
    return inside / (len(state.ones) + run.overflows + change[2] + run.area + change[1] - inside)


@inlined
def _overflows(state: State, kind: int, units: int, work: float) -> int:
    excess = work - units * state.types[kind].ceiling
    if excess <= ROUNDING or units == 0:
        return 0
    return math.ceil(excess / state.types[kind].usual_work)


@inlined
def _added_overflows(state: State, kind: int, cell: int, units: int, work: float) -> int:
    slot = state.slots[kind, cell]
    before = _overflows(state, kind, slot.units, slot.work)
    return _overflows(state, kind, slot.units + units, slot.work + work) - before


@inlined
def part_change(state: State, part: int, target: int) -> Change:
    """Return what it changes to give a part another home."""
    source, inside, overflows = state.parts[part].cell, 0, 0
    has_duplicates = len(state.units) > len(state.types)
    for index in range(state.parts[part].first_one, state.parts[part].end_one):
        one = state.ones[index]
        inside += min(state.slots[one.type, target].units, 1)
        inside -= min(state.slots[one.type, source].units, 1)
        if has_duplicates:
            overflows += _added_overflows(state, one.type, target, 0, one.work)
            overflows += _added_overflows(state, one.type, source, 0, -one.work)
    return inside, state.cells[target].columns - state.cells[source].columns, overflows


@kernel
def shift_part(state: State, part: int, target: int) -> None:
    """Give a part a home, which may be the one it has."""
    source = state.parts[part].cell
    if source == target:
        return
    _add(state, part_change(state, part, target))
    for index in range(state.parts[part].first_one, state.parts[part].end_one):
        one = state.ones[index]
        left, joined = state.slots[one.type, source], state.slots[one.type, target]
        left.ones -= 1
        left.work -= one.work
        joined.ones += 1
        joined.work += one.work
    state.cells[source].parts -= 1
    state.cells[target].parts += 1
    state.parts[part].cell = target


@inlined
def units_change(state: State, unit: int, count: int, target: int) -> Change:
    """Return what it changes to shift so many units of this one's slot to another cell."""
    kind, source = state.units[unit].type, state.units[unit].cell
    left, joined = state.slots[kind, source], state.slots[kind, target]
    closes, opens = int(left.units == count), int(joined.units == 0)
    return (
        opens * joined.ones - closes * left.ones,
        opens * state.cells[target].parts - closes * state.cells[source].parts,
        _added_overflows(state, kind, target, count, 0.0)
        + _added_overflows(state, kind, source, -count, 0.0),
    )


@kernel
def shift_unit(state: State, unit: int, target: int) -> None:
    """Put a unit in a cell, which may be the one it is in."""
    kind, source = state.units[unit].type, state.units[unit].cell
    if source == target:
        return
    _add(state, units_change(state, unit, 1, target))
    left, joined = state.slots[kind, source], state.slots[kind, target]
    state.cells[source].columns -= int(left.units == 1)
    state.cells[target].columns += int(joined.units == 0)
    left.units -= 1
    joined.units += 1
    state.cells[source].units -= 1
    state.cells[target].units += 1
    state.units[unit].cell = target


@inlined
def _add(state: State, change: Change) -> None:
    run = state.run[0]
    run.inside += change[0]
    run.area += change[1]
    run.overflows += change[2]
