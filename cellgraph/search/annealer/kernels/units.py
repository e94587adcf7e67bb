"""Moving a machine from one cell to another, buying one, and giving one back."""

import math

from cellgraph.search.annealer.kernels.rule_terms import cell_breaches, plant_breaches
from cellgraph.search.annealer.kernels.slots import set_load_range, slot_cost
from cellgraph.search.annealer.kernels.state import UNIT_MOVED, State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels.records import Records


@inlined
def supplier(run: Records) -> int:
    """Return the index after the last cell. A unit that comes from there is bought."""
    return run.cells


@inlined
def may_leave(state: State, machine_type: int, cell: int) -> bool:
    """Tell whether a unit can be taken from the cell, or bought from the supplier."""
    if cell == supplier(state.run[0]):
        return state.run[0].most_purchases > 0 and state.types[machine_type].price < math.inf
    return state.slots[machine_type, cell].units > state.slots[machine_type, cell].pinned


@inlined
def may_enter(state: State, machine_type: int, cell: int) -> bool:
    """Tell whether a unit can go to the cell, or be given back to the supplier."""
    record = state.types[machine_type]
    return cell != supplier(state.run[0]) or record.units > record.fewest


@inlined
def _add_units(state: State, machine_type: int, cell: int, count: int) -> None:
    run, slot, place = state.run[0], state.slots[machine_type, cell], state.cells[cell]
    if cell == supplier(run):
        state.types[machine_type].units -= count
        run.bought -= count
        run.spent -= count * state.types[machine_type].price
        run.delta -= count * run.purchase_cost
        set_load_range(state, machine_type)
        return
    moved = max(slot.current - slot.units - count, 0) - max(slot.current - slot.units, 0)
    run.delta -= slot_cost(run, slot) + place.penalty * place.breaches
    run.cells_used += (place.size == 0) - (place.size + count == 0)
    run.moved += moved
    slot.units += count
    place.size += count
    place.breaches = cell_breaches(state, cell)
    run.delta += slot_cost(run, slot) + place.penalty * place.breaches + moved * run.move_cost


@kernel
def relocate_unit(state: State, machine_type: int, source: int, target: int) -> None:
    """Move one unit and add what that costs, with no entry in the journal."""
    run = state.run[0]
    before = plant_breaches(run)
    for count in range(-1, 2, 2):
        _add_units(state, machine_type, source if count < 0 else target, count)
    run.delta += run.penalty * (plant_breaches(run) - before)
    run.effort += 4 + len(state.pairs)


@inlined
def move_unit(state: State, machine_type: int, source: int, target: int) -> None:
    """Move one unit. If it was the last in `source`, the caller must move its rows away."""
    run = state.run[0]
    change = state.journal[run.changes]
    change.kind, change.subject, change.delta = UNIT_MOVED, machine_type, run.delta
    change.source, change.target = source, target
    run.changes += 1
    relocate_unit(state, machine_type, source, target)
