"""What a slot can hold, and what it costs to hold more or less."""

from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.annealer.kernels.state import State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels.records import Records


@inlined
def room(slot: Records) -> float:
    """Return the work that the slot can still take, in machines; below 0 if it has too much."""
    return slot.units * slot.ceiling - slot.load


@inlined
def spare(slot: Records) -> float:
    """Return the work that the slot can give away; below 0 if it has too little."""
    return slot.load - slot.units * slot.floor


@inlined
def overload(slot: Records) -> float:
    """Return the work beyond what the slot may hold."""
    return max(-room(slot), 0.0)


@inlined
def underload(slot: Records) -> float:
    """Return the work that the slot lacks for its machines to be in balance."""
    return max(-spare(slot), 0.0)


@inlined
def excess(slot: Records) -> float:
    """Return how far the slot's work is outside its range."""
    return overload(slot) + underload(slot)


@inlined
def need_of_last_unit(slot: Records) -> float:
    """Return the work that would not fit if the slot lost a unit."""
    return min(max(slot.ceiling - room(slot), 0.0), slot.ceiling)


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
