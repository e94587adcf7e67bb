"""The move that takes machines to other cells, and lets the work follow them."""

import math

from cellgraph.search.annealer.kernels import unit_selection
from cellgraph.search.annealer.kernels.choices import share_on_type
from cellgraph.search.annealer.kernels.journal import has_journal_room, undo
from cellgraph.search.annealer.kernels.rerouting import reroute
from cellgraph.search.annealer.kernels.shares import share_in
from cellgraph.search.annealer.kernels.slots import overload, room, underload
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import NOISE, State
from cellgraph.search.annealer.kernels.unit_selection import NO_TYPE
from cellgraph.search.annealer.kernels.units import may_leave, move_unit, supplier
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels import chance

# The most units that one move takes.
MOST_UNITS = 4
# The probabilities that the first unit goes back to where it stands today, if any has moved; that
# it joins its busier twins, if loads are to be even; and that it is aimed at a flow that crosses.
RETURNING, EVENING, AT_CROSSING = 0.25, 0.25, 0.75
# The probability, for each unit, of first looking for a broken rule on a pair of types.
MENDING = 0.7
# The probability of moving one more unit, after the last did or did not exceed a limit.
BEYOND_LIMIT, OTHERWISE = 0.85, 0.15
# The probability that this unit goes on to a third cell.
PASSING_ON = 0.15
# A slot with this many machines to spare, the new one included, gains nothing from that one.
AMPLE_ROOM = 1.5


@inlined
def _first_unit(state: State, stage: Stage) -> tuple[int, int, int]:
    run = state.run[0]
    if run.moved and chance.happens(run, RETURNING):
        return unit_selection.back_to_current_cell(state)
    if run.evens_loads and chance.happens(run, EVENING):
        return unit_selection.to_busier_twins(state)
    if chance.happens(run, AT_CROSSING):
        machine_type, source, target = unit_selection.at_crossing(state, stage)
        if source != target:
            return machine_type, source, target
    return unit_selection.anywhere(state)


@inlined
def _next_way(state: State, source: int, target: int) -> tuple[int, int]:
    """Return where to move the next unit from and to: the same cell twice if there is none."""
    run = state.run[0]
    filled = state.cells[target].size > run.max_machines
    still_full = state.cells[source].size > run.max_machines
    overbought = run.bought > run.most_purchases or run.spent > run.budget
    if not chance.happens(run, BEYOND_LIMIT if filled or still_full or overbought else OTHERWISE):
        return source, source
    if overbought:
        return target if filled else chance.below(run, run.cells), supplier(run)
    if chance.happens(run, PASSING_ON):
        return target, chance.below(run, run.cells)
    if filled or (not still_full and chance.happens(run, 0.5)):
        return target, source
    return source, target


@inlined
def _move_units(state: State, stage: Stage) -> None:
    """Move a unit. Further ones may go the same way, or leave the cell that it has overfilled."""
    run = state.run[0]
    machine_type, source, target = _first_unit(state, stage)
    for _ in range(MOST_UNITS):
        if len(state.pairs) and chance.happens(run, MENDING):
            cure = unit_selection.at_broken_pair(state)
            if cure[0] != NO_TYPE:
                machine_type, source, target = cure
        if source == target:
            return
        if machine_type == NO_TYPE or not may_leave(state, machine_type, source):
            machine_type = unit_selection.least_missed(state, source, target)
        if machine_type == NO_TYPE:
            return
        move_unit(state, machine_type, source, target)
        machine_type = NO_TYPE
        source, target = _next_way(state, source, target)


@inlined
def _touches(state: State, row: int, cell: int) -> bool:
    record = state.rows[row]
    for index in range(record.first_edge, record.end_edge):
        if share_in(state, state.edges[index].other, cell) > 0:
            return True
    return False


@inlined
def _follow(state: State, machine_type: int, source: int, target: int, size: int) -> None:
    """Reroute the work that lost its machine in `source`, or can use the new one in `target`."""
    run, kind = state.run[0], state.types[machine_type]
    left, entered = state.slots[machine_type, source], state.slots[machine_type, target]
    wants_work = room(entered) < AMPLE_ROOM * entered.ceiling or underload(entered) > NOISE
    attracts = target != supplier(run) and wants_work
    if not attracts and overload(left) <= NOISE and (left.units > 0 or left.rows == 0):
        return
    count = kind.end_row - kind.first_row
    first = chance.below(run, count)
    run.effort += count
    for step in range(count):
        row = state.rows_by_type[kind.first_row + (first + step) % count]
        here = left.rows > 0 and share_on_type(state, row, machine_type, source) > 0
        stranded, squeezed = here and left.units == 0, here and overload(left) > NOISE
        drawn = attracts and state.rows[row].cell != target and _touches(state, row, target)
        if (stranded or squeezed or drawn) and has_journal_room(state):
            before, delta = run.changes, run.delta
            reroute(state, row, size)
            if run.delta > delta and not stranded:
                undo(state, before)


@kernel
def move_machines(state: State, stage: Stage) -> None:
    """Move some units, then reroute the work on their types."""
    run = state.run[0]
    _move_units(state, stage)
    moved, size = run.changes, chance.size(run, stage.following_size)
    for index in range(moved):
        change = state.journal[index]
        _follow(state, change.subject, change.source, change.target, size)
    for index in range(moved):
        left = state.slots[state.journal[index].subject, state.journal[index].source]
        if left.units == 0 and left.rows > 0:
            run.delta = math.inf  # work without a machine: the move must be rejected
