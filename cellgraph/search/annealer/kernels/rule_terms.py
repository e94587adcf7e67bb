"""The terms of the rules: how far a plan is from keeping each, and what that costs."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.annealer.kernels.state import State

# Any overspending counts as this much of a violation, and more the larger it is.
LEAST_OVERSPENDING = 0.5


@inlined
def free_capacity(slot: Records) -> float:
    """Return the work that the slot can still take, in machines; below 0 if it has too much."""
    return slot.units * slot.ceiling - slot.load


@inlined
def surplus(slot: Records) -> float:
    """Return the work that the slot can give away; below 0 if it has too little."""
    return slot.load - slot.units * slot.floor


@inlined
def overload(slot: Records) -> float:
    """Return the work beyond what the slot may hold."""
    return max(-free_capacity(slot), 0.0)


@inlined
def underload(slot: Records) -> float:
    """Return the work that the slot lacks for its machines to be in balance."""
    return max(-surplus(slot), 0.0)


@inlined
def excess(slot: Records) -> float:
    """Return how far the slot's work is outside its range."""
    return overload(slot) + underload(slot)


@inlined
def need_of_last_unit(slot: Records) -> float:
    """Return the work that would not fit if the slot lost a unit."""
    return min(max(slot.ceiling - free_capacity(slot), 0.0), slot.ceiling)


@inlined
def slot_cost(run: Records, slot: Records) -> float:
    """Return the slot's penalty, and the tie-breaker that grows steeply with its machines' load."""
    cost = slot.penalty * overload(slot)
    if run.evens_loads:
        per_unit = slot.load / max(slot.units, 1)
        cost += slot.penalty * underload(slot) + run.peak_cost * slot.load * per_unit * per_unit
    return cost


@kernel
def set_load_range(state: State, machine_type: int) -> None:
    """The term of the rules `max_load` and `balance`, which follow a type's units and its work."""
    run, kind = state.run[0], state.types[machine_type]
    units = max(kind.units + kind.units_elsewhere, 1)
    usual, mean = kind.usual_work / units, (kind.work + kind.work_elsewhere) / units
    ceiling = min(max(kind.max_load, 1.0 if usual > 1 + TOLERANCE else usual), mean + run.balance)
    floor, ceiling = max(mean - run.balance - kind.margin, 0.0), ceiling + kind.margin
    for cell in range(run.cells):
        slot = state.slots[machine_type, cell]
        if slot.floor == floor and slot.ceiling == ceiling:
            return
        run.delta -= slot_cost(run, slot)
        slot.floor, slot.ceiling = floor, ceiling
        run.delta += slot_cost(run, slot)


@inlined
def cell_violations(state: State, cell: int) -> int:
    """Count the units by which the cell misses its limits on size, or breaks a pair."""
    run, size = state.run[0], state.cells[cell].size
    violations = max(size - run.max_machines, 0) + max(min(size, run.min_machines - size), 0)
    for index in range(len(state.pairs)):
        pair = state.pairs[index]
        one, other = state.slots[pair.one, cell].units, state.slots[pair.other, cell].units
        if not pair.together:
            violations += min(one, other)
        elif one == 0 or other == 0:
            violations += one + other
    return violations


@inlined
def plant_violations(run: Records) -> float:
    """Measure how far the plan is beyond its limits on cells, moves and purchases."""
    violations = max(run.cells_used - run.max_cells, 0) + max(run.moved - run.max_moves, 0)
    violations += max(run.bought - run.most_purchases, 0)
    overspent = run.spent - run.budget
    if overspent > TOLERANCE:
        return violations + (LEAST_OVERSPENDING + overspent / run.mean_price)
    return violations


@inlined
def may_leave(state: State, machine_type: int, cell: int) -> bool:
    """Tell whether a unit can be taken from the cell, or bought. No move breaks a pin."""
    if cell == state.run[0].supplier:
        return state.run[0].most_purchases > 0 and state.types[machine_type].price < math.inf
    return state.slots[machine_type, cell].units > state.slots[machine_type, cell].pinned
