"""The move that takes machines to other cells, and lets the work follow them."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels.random_numbers import below, between, happens, skewed_size
from cellgraph.search.annealer.kernels.changes import has_journal_room, move_unit, undo
from cellgraph.search.annealer.kernels.rerouting import reroute
from cellgraph.search.annealer.kernels.rows import (
    draw_cell,
    draw_cell_with,
    draw_neighbours_cell,
    is_flexible,
    share_in,
    share_on_type,
)
from cellgraph.search.annealer.kernels.rule_terms import (
    free_capacity,
    may_leave,
    need_of_last_unit,
    overload,
    underload,
)
from cellgraph.search.annealer.kernels.state import NO_TYPE, NOISE, Stage, State

# The most units that one move takes.
MOST_UNITS = 4
# The most that go together where each takes its whole slot along. The journal has room for that.
LARGEST_POOL = 32
# The probabilities that the first unit goes back to where it stands today, if any has moved; that
# it joins busier units of its type, if loads are to be even; and that it is aimed at a crossing.
P_RETURN, P_BALANCE, P_CROSSING = 0.25, 0.25, 0.75
# The probability that it is bought or given back, where the rules allow purchases.
P_PURCHASE = 0.3
# The probability, for each unit, of first looking for a broken rule on a pair of types.
P_PAIR = 0.7
# The probability of moving one more unit, after the last did or did not exceed a limit.
P_MORE_IF_OVER, P_MORE = 0.85, 0.15
# The probability that this further unit goes to a third cell.
P_THIRD_CELL = 0.15
# The most types to draw and compare, in looking for the least needed.
MOST_CANDIDATES = 7
# A slot with this many machines to spare, the new one included, gains nothing from that one.
AMPLE_ROOM = 1.5


@kernel
def move_machines(state: State, stage: Stage) -> None:
    """Move some units, then reroute the work on their types."""
    run = state.run[0]
    _move_units(state, stage)
    moved, size = run.changes, skewed_size(run, stage.following_size)
    for index in range(moved):
        change = state.journal[index]
        _reroute_after(state, change.subject, change.source, change.target, size)
    for index in range(moved):
        left = state.slots[state.journal[index].subject, state.journal[index].source]
        if left.units == 0 and left.rows > 0:
            run.delta = math.inf  # work without a machine: the move must be rejected


@inlined
def _move_units(state: State, stage: Stage) -> None:
    """Move a unit. Further ones may go the same way, or leave the cell that it has overfilled."""
    run = state.run[0]
    machine_type, source, target = _first_unit(state, stage)
    whole_pools = stage.pooling > 0 and happens(run, stage.pooling)
    for _ in range(MOST_UNITS):
        if len(state.pairs) and happens(run, P_PAIR):
            repair = _at_broken_pair(state)
            if repair[0] != NO_TYPE:
                machine_type, source, target = repair
        if source == target:
            return
        if machine_type == NO_TYPE or not may_leave(state, machine_type, source):
            machine_type = _least_needed_type(state, source, target)
        if machine_type == NO_TYPE:
            return
        count, slot = 1, state.slots[machine_type, source]
        if whole_pools and target != run.supplier:
            count = min(max(slot.units - slot.pinned, 1), LARGEST_POOL)
        for _ in range(count):
            move_unit(state, machine_type, source, target)
        machine_type = NO_TYPE
        source, target = _next_cells(state, source, target)


@inlined
def _first_unit(state: State, stage: Stage) -> tuple[int, int, int]:
    """Draw a type, a source and a target. `NO_TYPE` leaves the type to be chosen later."""
    run = state.run[0]
    if run.moved and happens(run, P_RETURN):
        return _back_to_current_cell(state)
    if run.evens_loads and happens(run, P_BALANCE):
        return _to_busier_cell(state)
    if happens(run, P_CROSSING):
        machine_type, source, target = _at_crossing(state, stage)
        if source != target:
            return machine_type, source, target
    source, target = below(run, run.cells), below(run, run.cells)
    if run.most_purchases and happens(run, P_PURCHASE):
        if happens(run, 0.5):
            return NO_TYPE, run.supplier, target
        return NO_TYPE, source, run.supplier
    return NO_TYPE, source, target


@inlined
def _next_cells(state: State, source: int, target: int) -> tuple[int, int]:
    """Return where to move the next unit from and to: the same cell twice if there is none."""
    run = state.run[0]
    filled = state.cells[target].size > run.max_machines
    still_full = state.cells[source].size > run.max_machines
    overbought = run.bought > run.most_purchases or run.spent > run.budget
    if not happens(run, P_MORE_IF_OVER if filled or still_full or overbought else P_MORE):
        return source, source
    if overbought:
        return target if filled else below(run, run.cells), run.supplier
    if happens(run, P_THIRD_CELL):
        return target, below(run, run.cells)
    if filled or (not still_full and happens(run, 0.5)):
        return target, source
    return source, target


@inlined
def _at_crossing(state: State, stage: Stage) -> tuple[int, int, int]:
    """Find a flow that crosses. Return a type, source and target that would keep it in a cell."""
    run = state.run[0]
    for _ in range(int(stage.edges_drawn)):
        row = below(run, len(state.rows))
        record, source = state.rows[row], draw_cell(state, row)
        target = draw_neighbours_cell(state, row)
        run.effort += 2
        if source != target and (not stage.by_flow or happens(run, record.weight)):
            machine_type = record.type
            if is_flexible(record):
                choice = between(run, record.first_choice, record.end_choice)
                machine_type = state.choices[choice].type
            other = draw_cell_with(state, machine_type, target)
            slot, other_slot = state.slots[machine_type, source], state.slots[machine_type, other]
            if slot.units == 0 or need_of_last_unit(other_slot) < need_of_last_unit(slot):
                source = other
            if run.most_purchases and happens(run, P_PURCHASE):
                source = run.supplier
            return machine_type, source, target
    return NO_TYPE, source, target


@inlined
def _back_to_current_cell(state: State) -> tuple[int, int, int]:
    """Find a unit that has left today's cell. Return its type, and the way back."""
    run = state.run[0]
    machine_type, first = below(run, len(state.types) - 1), below(run, run.cells)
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
def _to_busier_cell(state: State) -> tuple[int, int, int]:
    """Draw a type and two cells that have it. Return the way from the less loaded to the other."""
    run = state.run[0]
    machine_type = below(run, len(state.types) - 1)
    source = draw_cell_with(state, machine_type, run.cells)
    if source == run.cells:
        return NO_TYPE, source, source
    target = draw_cell_with(state, machine_type, source)
    one, other = state.slots[machine_type, source], state.slots[machine_type, target]
    if one.load * other.units > other.load * one.units:
        return machine_type, target, source
    return machine_type, source, target


@inlined
def _at_broken_pair(state: State) -> tuple[int, int, int]:
    """Draw a pair of types, and if a cell breaks its rule, return a move that repairs that."""
    run = state.run[0]
    pair, first = state.pairs[below(run, len(state.pairs))], below(run, run.cells)
    one, other = (pair.one, pair.other) if happens(run, 0.5) else (pair.other, pair.one)
    run.effort += 1 + run.cells // 4
    for step in range(run.cells):
        cell = (first + step) % run.cells
        has_one, has_other = state.slots[one, cell].units > 0, state.slots[other, cell].units > 0
        if not pair.together and has_one and has_other:
            return one, cell, below(run, run.cells)
        if pair.together and has_one and not has_other:
            return one, cell, draw_cell_with(state, other, cell)
        if pair.together and has_other and not has_one:
            return one, draw_cell_with(state, one, cell), cell
    return NO_TYPE, first, first


@inlined
def _least_needed_type(state: State, source: int, target: int) -> int:
    """Draw some types that can go to `target`, and return the one that `source` needs least."""
    run, types = state.run[0], len(state.types) - 1
    best, least, candidates = NO_TYPE, math.inf, 1 + below(run, MOST_CANDIDATES)
    for attempt in range(2 * types):
        # After as many draws as there are types, a sweep finds what the draws missed.
        machine_type = below(run, types) if attempt < types else attempt - types
        run.effort += attempt & 1
        kind = state.types[machine_type]
        may_enter = target != run.supplier or kind.units > kind.fewest
        if may_enter and may_leave(state, machine_type, source):
            need = need_of_last_unit(state.slots[machine_type, source])
            need -= min(overload(state.slots[machine_type, target]), 1.0)
            need *= kind.usual_penalty
            if need < least:
                best, least = machine_type, need
            candidates -= 1
            if candidates == 0:
                break
    return best


@inlined
def _reroute_after(state: State, machine_type: int, source: int, target: int, size: int) -> None:
    """Reroute the work that lost its machine in `source`, or can use the new one in `target`."""
    run, kind = state.run[0], state.types[machine_type]
    left, entered = state.slots[machine_type, source], state.slots[machine_type, target]
    wants_work = free_capacity(entered) < AMPLE_ROOM * entered.ceiling or underload(entered) > NOISE
    attracts = target != run.supplier and wants_work
    if not attracts and overload(left) <= NOISE and (left.units > 0 or left.rows == 0):
        return
    count = kind.end_row - kind.first_row
    first = below(run, count)
    run.effort += count
    for step in range(count):
        row = state.rows_by_type[kind.first_row + (first + step) % count]
        here = left.rows > 0 and share_on_type(state, row, machine_type, source) > 0
        stranded, overloads = here and left.units == 0, here and overload(left) > NOISE
        attracted = (
            attracts and state.rows[row].cell != target and _has_neighbour_in(state, row, target)
        )
        if (stranded or overloads or attracted) and has_journal_room(state):
            before, delta = run.changes, run.delta
            reroute(state, row, size)
            if run.delta > delta and not stranded:
                undo(state, before)


@inlined
def _has_neighbour_in(state: State, row: int, cell: int) -> bool:
    record = state.rows[row]
    for index in range(record.first_edge, record.end_edge):
        if share_in(state, state.edges[index].other, cell) > 0:
            return True
    return False
