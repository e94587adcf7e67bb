"""What a plan breaks: where its moved machines stand, and the rules on cells."""

from cellgraph.compiled.jit import kernel
from cellgraph.search.relocation.kernels.state import NO_CELL, NOBODY, NOISE, State, clearance


@kernel
def overlapped_machine(state: State, number: int) -> int:
    """Return a machine that this one overlaps, or `NOBODY`."""
    run, machine = state.run[0], state.machines[number]
    run.effort += run.machines // 2
    for other in range(run.machines):
        if clearance(machine, state.machines[other]) < -NOISE and other != number:
            return other
    return NOBODY


@kernel
def is_misplaced(state: State, number: int) -> bool:
    """Tell whether a machine has been put on another, on an area or through a wall."""
    run, machine = state.run[0], state.machines[number]
    if not machine.is_displaced:
        return False
    if overlapped_machine(state, number) != NOBODY:
        return True
    if machine.is_fixed:
        return False
    run.effort += len(state.areas) // 2
    for index in range(len(state.areas)):
        if clearance(machine, state.areas[index]) < -NOISE:
            return True
    room_x = min(machine.x - run.left, run.right - machine.x) - machine.half_x
    room_y = min(machine.y - run.bottom, run.top - machine.y) - machine.half_y
    return min(room_x, room_y) < -NOISE


@kernel
def count_faults(state: State) -> int:
    """Return how many things are wrong with the plan. It is feasible at 0."""
    run = state.run[0]
    faults = max(run.moved - run.max_moves, 0) + _rule_faults(state) + _strays(state)
    for number in range(run.machines):
        faults += is_misplaced(state, number)
    run.effort += 4 * run.machines
    return faults


@kernel
def _rule_faults(state: State) -> int:
    run, units, faults, used = state.run[0], state.units, 0, 0
    for number in range(run.machines):
        machine = state.machines[number]
        if machine.cell != NO_CELL:
            units[machine.type, machine.cell] += 1
            state.sizes[machine.cell] += 1
    for index in range(len(state.pins)):
        pin = state.pins[index]
        faults += units[pin.type, pin.cell] < pin.units
    for cell in range(len(state.sizes)):
        size, state.sizes[cell] = state.sizes[cell], 0
        used += size > 0
        faults += size > run.max_machines or 0 < size < run.min_machines
        for index in range(len(state.pairs)):
            pair = state.pairs[index]
            present = (units[pair.one, cell] > 0) + (units[pair.other, cell] > 0)
            faults += present == (1 if pair.together else 2)
    for number in range(run.machines):
        machine = state.machines[number]
        if machine.cell != NO_CELL:
            units[machine.type, machine.cell] = 0
    return faults + (used > run.max_cells)


@kernel
def _strays(state: State) -> int:
    """Count the moved machines that no chain of neighbours joins to the rest of their cell."""
    run, machines, strays = state.run[0], state.machines, 0
    for number in range(run.machines):
        machine = machines[number]
        machine.is_attached = not machine.is_moved or machine.cell == NO_CELL
        if machine.is_attached and machine.cell != NO_CELL:
            state.sizes[machine.cell] = 1
    for number in range(run.machines):
        machine = machines[number]
        # A cell in which nothing stays is where its first machine is.
        if not machine.is_attached and not state.sizes[machine.cell]:
            machine.is_attached = state.sizes[machine.cell] = 1
        strays += not machine.is_attached
    for cell in range(len(state.sizes)):
        state.sizes[cell] = 0
    before = 0
    while strays and strays != before:
        before = strays
        for number in range(run.machines):
            machine = machines[number]
            if machine.is_attached:
                continue
            run.effort += run.machines // 2
            for index in range(run.machines):
                other = machines[index]
                is_mate = other.is_attached and other.cell == machine.cell
                if is_mate and clearance(machine, other) < run.beside + NOISE:
                    machine.is_attached = 1
                    strays -= 1
                    break
    return strays
