"""The annealing loop. Paths take long to measure, so a move must first look good without them."""

import math

from cellgraph.compiled.jit import entry_point, inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.compiled.kernels.random_numbers import happens, uniform
from cellgraph.search.paths.distances import distance, unreached
from cellgraph.search.paths.graph import Paths, apart, put
from cellgraph.search.problem import Ints
from cellgraph.search.relocation.kernels.faults import count_faults, is_misplaced
from cellgraph.search.relocation.kernels.moves import propose, settle, undo
from cellgraph.search.relocation.kernels.state import NOISE, State

# The effort of drawing and judging a move, whatever it changes.
MOVE_EFFORT = 30
# A move may pay only by getting out of the way of other trips. So this share of the moves is
# measured in full however it looks, and the greater one while something cannot be reached.
IN_FULL, IN_FULL_IF_CUT_OFF = 0.004, 0.1


@entry_point
def anneal(state: State, paths: Paths, temperature: float, effort: int, stop: Ints) -> None:
    """Measure the plan as it stands, and then spend this effort on moves."""
    state, paths = as_pointers(state), as_pointers(paths)
    run, hall = state.run[0], paths.hall[0]
    _measure(state, paths)
    end = run.effort + hall.effort + effort
    while run.effort + hall.effort < end and not stop[0]:
        run.mark += 1
        run.changed, moved = 0, run.moved
        run.effort += MOVE_EFFORT
        # The Metropolis rule, as the most that the move may cost.
        limit = -temperature * math.log(1 - uniform(run)) - NOISE
        if not propose(state):
            undo(state)
        elif not _judge(state, paths, limit - run.move_cost * (run.moved - moved)):
            undo(state)
            _put_changed(state, paths)


@kernel
def _measure(state: State, paths: Paths) -> None:
    run = state.run[0]
    run.moved, run.travel = 0, 0.0
    for number in range(run.machines):
        state.machines[number].is_moved = 0
        settle(state, number)
        _put(state, paths, number)
    for index in range(len(state.links)):
        link = state.links[index]
        link.mark, link.length = 0, _straight(state, link)
        if run.follows_paths:
            link.length = distance(paths, link.one, link.other, run.no_path)
        run.travel += link.flow * link.length
    run.faults = count_faults(state)
    run.unreached = unreached(paths) if run.checks_reach else 0


@kernel
def _judge(state: State, paths: Paths, limit: float) -> bool:
    """Keep a move, and say so, if it mends something or adds no more travel than the limit."""
    run = state.run[0]
    if not run.faults and _lands_badly(state):
        return False
    change = _straight_change(state)
    in_full = run.checks_reach and happens(run, IN_FULL_IF_CUT_OFF if run.unreached else IN_FULL)
    if change > limit and not in_full and not run.faults:
        return False
    faults = count_faults(state)
    mends = faults < run.faults
    if faults > run.faults or (change > limit and not in_full and not mends):
        return False
    _put_changed(state, paths)
    if run.follows_paths:
        change = _with_own_paths(state, paths, change, math.inf if in_full or mends else limit)
        if change > limit and not in_full and not mends:
            return False
    cut_off = unreached(paths) if run.checks_reach else 0
    if cut_off > run.unreached and not mends:
        return False
    if run.follows_paths:
        change += _change_of_other_paths(state, paths)
    if change > limit and not mends and cut_off == run.unreached:
        return False
    for index in range(len(state.links)):
        link = state.links[index]
        link.length = link.new_length if link.mark == run.mark else link.length
    run.effort += len(state.links) // 2
    run.travel, run.faults, run.unreached = run.travel + change, faults, cut_off
    return True


@kernel
def _lands_badly(state: State) -> bool:
    for index in range(state.run[0].changed):  # noqa: SIM110 (a kernel has no generators)
        if is_misplaced(state, state.changed[index]):
            return True
    return False


@kernel
def _straight_change(state: State) -> float:
    """Mark the changed machines' links, and return the change in travel if they run straight."""
    run, change = state.run[0], 0.0
    for index in range(run.changed):
        machine = state.machines[state.changed[index]]
        run.effort += machine.end_link - machine.first_link
        for entry in range(machine.first_link, machine.end_link):
            link = state.links[state.links_by_machine[entry]]
            if link.mark != run.mark:
                link.mark, link.new_length = run.mark, _straight(state, link)
                change += link.flow * (link.new_length - link.length)
    return change


@kernel
def _with_own_paths(state: State, paths: Paths, change: float, limit: float) -> float:
    """Add the detours of the changed machines' links, until the change passes the limit."""
    run = state.run[0]
    for index in range(len(state.links)):
        link = state.links[index]
        if link.mark == run.mark and change <= limit:
            length = distance(paths, link.one, link.other, run.no_path)
            change += link.flow * (length - link.new_length)
            link.new_length = length
    run.effort += len(state.links) // 2
    return change


@kernel
def _change_of_other_paths(state: State, paths: Paths) -> float:
    """Measure the links that a changed machine may have blocked, or may have been blocking."""
    run, change = state.run[0], 0.0
    for number in range(len(state.links)):
        link, is_affected = state.links[number], False
        if link.mark == run.mark:
            continue
        for index in range(run.changed):
            now = state.machines[state.changed[index]]
            is_affected |= _length_by_way_of(state, link, now) < link.length + NOISE
            is_affected |= _length_by_way_of(state, link, state.saved[index]) < link.length - NOISE
        if is_affected:
            link.mark, link.new_length = (
                run.mark,
                distance(paths, link.one, link.other, run.no_path),
            )
            change += link.flow * (link.new_length - link.length)
    run.effort += 2 * len(state.links) * run.changed
    return change


@inlined
def _length_by_way_of(state: State, link: Records, machine: Records) -> float:
    """Return the least length of a link whose path comes too near to a machine."""
    one, other = state.machines[link.one], state.machines[link.other]
    half = state.run[0].path_width / 2
    off_x = abs(machine.x - (one.x + other.x) / 2) - abs(one.x - other.x) / 2 - machine.half_x
    off_y = abs(machine.y - (one.y + other.y) / 2) - abs(one.y - other.y) / 2 - machine.half_y
    return apart(one, other) + 2 * max(off_x - half, 0.0) + 2 * max(off_y - half, 0.0)


@inlined
def _straight(state: State, link: Records) -> float:
    return apart(state.machines[link.one], state.machines[link.other])


@kernel
def _put_changed(state: State, paths: Paths) -> None:
    for index in range(state.run[0].changed):
        _put(state, paths, state.changed[index])


@inlined
def _put(state: State, paths: Paths, number: int) -> None:
    machine = state.machines[number]
    put(paths, number, machine.x, machine.y, 2 * machine.half_x, 2 * machine.half_y)
