"""The moves: a machine goes somewhere, and others make way or go back to where they stand today."""

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import below, happens, uniform
from cellgraph.search.relocation.kernels.faults import is_misplaced, overlapped_machine
from cellgraph.search.relocation.kernels.state import (
    MOST_CHANGED,
    NO_BASE,
    NO_CELL,
    NOBODY,
    NOISE,
    State,
    clearance,
)

# A place that lines up with nothing is a multiple of this, in metres, which a rigger can mark out.
STEP = 0.25
# How often a move starts from a machine that has moved already, and not from any.
MOVED_FIRST = 0.6
# How often a move is of each kind. All others put a machine beside another.
RETURN, SLIDE, CHANGE_CELL, REPLACE = 0.06, 0.25, 0.02, 0.25
# How many places beside other machines are drawn in looking for a free one.
TRIES = 3


@kernel
def propose(state: State) -> bool:
    """Make a random move. Return whether it keeps the number of moves."""
    run = state.run[0]
    number = _any_moved(state) if happens(run, MOVED_FIRST) else NOBODY
    if number == NOBODY:
        number = below(run, run.machines)
    machine, draw = state.machines[number], uniform(run)
    if draw < RETURN:
        _return_to_a_base(state, number)
    elif draw < RETURN + CHANGE_CELL or machine.is_fixed:
        _put(state, number, machine.x, machine.y, machine.is_turned)
    elif draw < RETURN + CHANGE_CELL + SLIDE and machine.is_moved:
        _slide(state, number)
    elif draw > 1 - REPLACE:
        other = state.machines[_near_partner(state, number)]
        if other.twin_group == machine.twin_group:
            return False
        _put_over(state, number, other)
    else:
        _put_beside(state, number)
    if machine.mark != run.mark:
        return False
    _make_way(state, number)
    while run.moved > run.max_moves and run.changed < MOST_CHANGED:
        other_number = _any_moved(state)
        if other_number == NOBODY or not _return(state, other_number):
            break
    return run.moved <= run.max_moves or run.faults > 0


@kernel
def undo(state: State) -> None:
    """Put the changed machines back as they were."""
    run = state.run[0]
    for index in range(run.changed):
        number = state.changed[index]
        run.moved += _counts(state.saved[index]) - _counts(state.machines[number])
        state.machines[number] = state.saved[index]


@kernel
def settle(state: State, number: int) -> None:
    """Work out whether a machine has moved, from its place and its cell."""
    machine = state.machines[number]
    state.run[0].moved -= _counts(machine)
    machine.is_displaced = machine.is_moved = 1
    if machine.base != NO_BASE:
        base = state.bases[machine.base]
        is_shifted = abs(machine.x - base.x) + abs(machine.y - base.y) > NOISE
        machine.is_displaced = is_shifted or machine.is_turned != base.is_turned
        machine.is_moved = machine.is_displaced or machine.cell != base.cell
    state.run[0].moved += _counts(machine)


@inlined
def _counts(machine: Records) -> int:
    return machine.is_moved * (machine.base != NO_BASE)


@kernel
def _save(state: State, number: int) -> None:
    run, machine = state.run[0], state.machines[number]
    if machine.mark != run.mark:
        state.changed[run.changed] = number
        state.saved[run.changed] = machine
        run.changed += 1
        machine.mark = run.mark


@kernel
def _turn(state: State, number: int, is_turned: int) -> None:
    """Turn a machine, but for a square one: that would change nothing."""
    _save(state, number)
    machine = state.machines[number]
    if machine.is_turned != is_turned and machine.half_x != machine.half_y:
        machine.is_turned = is_turned
        machine.half_x, machine.half_y = machine.half_y, machine.half_x


@kernel
def _put(state: State, number: int, x: float, y: float, is_turned: int) -> None:
    """Put a machine at a place, or as near as the walls allow, and in a cell there."""
    run, machine = state.run[0], state.machines[number]
    _turn(state, number, is_turned)
    if x != machine.x or y != machine.y:
        machine.x = max(run.left + machine.half_x, min(x, run.right - machine.half_x))
        machine.y = max(run.bottom + machine.half_y, min(y, run.top - machine.half_y))
    if not machine.keeps_cell:
        # With no neighbour, it keeps its cell or tries any, which may be a new one.
        cell = machine.cell if happens(run, 0.5) else below(run, len(state.sizes))
        neighbours = 0
        for index in range(run.machines):
            other = state.machines[index]
            is_beside = clearance(machine, other) < run.beside + NOISE
            if is_beside and index != number and other.cell != NO_CELL:
                neighbours += 1
                cell = other.cell if happens(run, 1 / (neighbours + 0.2)) else cell
        machine.cell = cell
        run.effort += run.machines // 2
    settle(state, number)


@kernel
def _return(state: State, number: int) -> bool:
    """Put a machine on its base, if it may go there."""
    machine = state.machines[number]
    if machine.base == NO_BASE or machine.is_fixed:
        return False
    base = state.bases[machine.base]
    _turn(state, number, base.is_turned)
    machine.x, machine.y, machine.is_turned = base.x, base.y, base.is_turned
    if not machine.keeps_cell:
        machine.cell = base.cell
    settle(state, number)
    return True


@kernel
def _return_to_a_base(state: State, number: int) -> None:
    """Put a machine on its own base, or on one that an identical machine has left."""
    machine, twin_number = state.machines[number], _any_moved(state)
    if twin_number != NOBODY and state.machines[twin_number].twin_group == machine.twin_group:
        twin = state.machines[twin_number]
        _save(state, number)
        _save(state, twin_number)
        machine.base, twin.base = twin.base, machine.base
        settle(state, twin_number)
    if machine.is_moved or machine.mark == state.run[0].mark:
        _return(state, number)


@kernel
def _make_way(state: State, number: int) -> None:
    """Take away a machine that this one has landed on: to this one's old place, or elsewhere."""
    run, other_number = state.run[0], overlapped_machine(state, number)
    if other_number == NOBODY:
        return
    other = state.machines[other_number]
    if other.is_fixed or other.mark == run.mark:
        return
    if other.is_moved and happens(run, 0.3):
        _return(state, other_number)
    elif happens(run, 0.6):
        _put_over(state, other_number, state.saved[0])
    else:
        _put_beside(state, other_number)


@kernel
def _put_over(state: State, number: int, place: Records) -> None:
    run, machine = state.run[0], state.machines[number]
    _turn(state, number, below(run, 2))
    x = _aligned(run, place.x, place.half_x, machine.half_x)
    _put(state, number, x, _aligned(run, place.y, place.half_y, machine.half_y), machine.is_turned)


@kernel
def _put_beside(state: State, number: int) -> None:
    run, machine = state.run[0], state.machines[number]
    for _ in range(TRIES):
        index = _near_partner(state, number)
        other, room = state.machines[index], run.door_room * (index >= run.machines)
        _turn(state, number, below(run, 2))
        if happens(run, 0.5):
            x = _outside(run, other.x, other.half_x + room, machine.half_x)
            y = _aligned(run, other.y, other.half_y, machine.half_y)
        else:
            x = _aligned(run, other.x, other.half_x, machine.half_x)
            y = _outside(run, other.y, other.half_y + room, machine.half_y)
        _put(state, number, x, y, machine.is_turned)
        if not is_misplaced(state, number):
            return


@kernel
def _slide(state: State, number: int) -> None:
    """Shift a machine along x or y: some steps, or until it lines up with something near."""
    run, machine = state.run[0], state.machines[number]
    x, y, along_x = machine.x, machine.y, happens(run, 0.5)
    at, half = (x, machine.half_x) if along_x else (y, machine.half_y)
    if happens(run, 0.3):
        at = STEP * round((at + run.mean_side * (2 * uniform(run) - 1) ** 3) / STEP)
    else:
        centre, other_half = _span_near(state, machine, along_x)
        if happens(run, 0.5):
            at = _aligned(run, centre, other_half, half)
        else:
            at = _outside(run, centre, other_half, half)
    _put(state, number, at if along_x else x, y if along_x else at, machine.is_turned)


@kernel
def _span_near(state: State, machine: Records, along_x: bool) -> tuple[float, float]:
    """Return the centre and half the extent of a machine, door or area near this machine."""
    run = state.run[0]
    other = state.machines[_near(state, machine)]
    for _ in range(min(TRIES, len(state.areas))):
        area = state.areas[below(run, len(state.areas))]
        if clearance(machine, area) < run.mean_side and happens(run, 0.5):
            return (area.x, area.half_x) if along_x else (area.y, area.half_y)
    return (other.x, other.half_x) if along_x else (other.y, other.half_y)


@kernel
def _aligned(run: Records, centre: float, other_half: float, half: float) -> float:
    """Return a coordinate in line with another's centre or edge, or anywhere along it."""
    way = below(run, 4) - 1
    if way < 2:
        return centre + way * (other_half - half)
    return STEP * round((centre + (2 * uniform(run) - 1) * (other_half + half)) / STEP)


@kernel
def _outside(run: Records, centre: float, other_half: float, half: float) -> float:
    """Return a coordinate next to another's span: touching it, or with room for a path."""
    reach = other_half + half + run.path_width * below(run, 2)
    return centre + reach * (2 * below(run, 2) - 1)


@kernel
def _near_partner(state: State, number: int) -> int:
    """Return a machine or door that this machine has much flow with, one near that, or any."""
    run, machine = state.run[0], state.machines[number]
    if not machine.flow or happens(run, 0.15):
        return below(run, run.machines)
    left, partner = machine.flow * uniform(run), number
    for entry in range(machine.first_link, machine.end_link):
        link = state.links[state.links_by_machine[entry]]
        left, partner = left - link.flow, link.one + link.other - number
        if left < 0:
            break
    return partner if happens(run, 0.5) else _near(state, state.machines[partner])


@kernel
def _near(state: State, machine: Records) -> int:
    """Return the machine or door that is nearest to a random point around this one."""
    run, nearest, least = state.run[0], 0, 1e300
    x = machine.x + 2 * run.mean_side * (2 * uniform(run) - 1)
    y = machine.y + 2 * run.mean_side * (2 * uniform(run) - 1)
    for index in range(len(state.machines)):
        other = state.machines[index]
        apart = abs(other.x - x) + abs(other.y - y)
        if apart < least and (other.x != machine.x or other.y != machine.y):
            nearest, least = index, apart
    run.effort += run.machines // 2
    return nearest


@kernel
def _any_moved(state: State) -> int:
    """Return one of the moved machines that this move has not changed yet, or `NOBODY`."""
    run, chosen, seen = state.run[0], NOBODY, 0
    for number in range(run.machines):
        machine = state.machines[number]
        if machine.is_moved and machine.mark != run.mark:
            seen += 1
            chosen = number if below(run, seen) == 0 else chosen
    run.effort += run.machines // 4
    return chosen
