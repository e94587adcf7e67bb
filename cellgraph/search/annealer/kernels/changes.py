"""The two changes that all moves are made of: shifting work, and carrying a machine.

Each adds its cost to the run's `delta` and is noted in the journal, so that it can be undone.
The cost is intercell flow, plus the price of overloads, plus the price of broken rules,
plus small costs that break ties: for purchases, moved machines and pieces of split rows.
"""

import math

from cellgraph.search.annealer.kernels.state import NOISE, PATCH_SIZE, SPLIT, Records, State
from cellgraph.search.jit import inlined, kernel


@inlined
def share_in(state: State, row: int, cell: int) -> float:
    """Return the row's share in the cell."""
    home = state.rows[row].home
    if home == SPLIT:
        return state.split_shares[row, cell]
    return 1.0 if home == cell else 0.0


@inlined
def overload(slot: Records) -> float:
    """Return the work beyond the slot's capacity, in machines."""
    return max(slot.load - slot.units, 0.0)


@inlined
def need_of_last_unit(slot: Records) -> float:
    """Return the work that would not fit if the slot lost a unit."""
    return min(max(slot.load - slot.units + 1, 0.0), 1.0)


@inlined
def flow_lost(state: State, row: int, source: int, target: int, amount: float) -> float:
    """Return how much more flow would cross if `amount` of the row went to `target`."""
    here, there = share_in(state, row, source), share_in(state, row, target)
    record, lost = state.rows[row], 0.0
    for index in range(record.first_edge, record.end_edge):
        edge = state.edges[index]
        left, met = share_in(state, edge.other, source), share_in(state, edge.other, target)
        if state.run[0].routed:
            if edge.other != row:
                before = min(here, left) + min(there, met)
                lost += edge.flow * (before - min(here - amount, left) - min(there + amount, met))
        else:
            # A row's flow to itself is listed twice, and both its ends move.
            lost += edge.flow * amount * (left - met - (amount if edge.other == row else 0.0))
    return lost


@inlined
def shift(state: State, row: int, source: int, target: int, amount: float) -> None:
    """Move `amount` of the row, or all that `source` has of it if that is less, to `target`."""
    run, record = state.run[0], state.rows[row]
    here, there = share_in(state, row, source), share_in(state, row, target)
    if amount > here - NOISE:
        amount = here
    change = state.journal[run.changes]
    change.row, change.source, change.target, change.home = row, source, target, record.home
    change.source_share, change.target_share = here, there
    change.amount, change.delta = amount, run.delta
    run.changes += 1
    run.work += 2 + record.end_edge - record.first_edge

    left, entered = state.slots[record.type, source], state.slots[record.type, target]
    cost = flow_lost(state, row, source, target, amount)
    cost -= left.price * overload(left) + entered.price * overload(entered)
    left.load -= amount * record.usage
    entered.load += amount * record.usage
    run.delta += cost + left.price * overload(left) + entered.price * overload(entered)
    emptied, opened = int(amount == here), int(there == 0)
    left.rows -= emptied
    entered.rows += opened
    record.pieces += opened - emptied
    run.delta += run.piece_cost * (opened - emptied)

    if record.pieces == 1:
        if record.home == SPLIT:
            state.split_shares[row, source] = state.split_shares[row, target] = 0.0
        record.home = target
    else:
        record.home = SPLIT
        state.split_shares[row, source] = here - amount
        state.split_shares[row, target] = there + amount


@inlined
def _unshift(state: State, change: Records) -> None:
    row, record = change.row, state.rows[change.row]
    left, entered = state.slots[record.type, change.source], state.slots[record.type, change.target]
    left.load += change.amount * record.usage
    entered.load -= change.amount * record.usage
    emptied, opened = int(change.amount == change.source_share), int(change.target_share == 0)
    left.rows += emptied
    entered.rows -= opened
    record.pieces -= opened - emptied
    if change.home == SPLIT:
        state.split_shares[row, change.source] = change.source_share
        state.split_shares[row, change.target] = change.target_share
    elif record.home == SPLIT:
        state.split_shares[row, change.source] = state.split_shares[row, change.target] = 0.0
    record.home = change.home


@inlined
def may_leave(state: State, machine_type: int, cell: int) -> bool:
    """Tell whether a unit can be taken from the cell, or bought if the cell is the dealer's."""
    if cell == state.run[0].cells:
        return state.run[0].extra_machines > 0 and state.types[machine_type].cost < math.inf
    return state.slots[machine_type, cell].units > state.slots[machine_type, cell].pinned


@inlined
def may_enter(state: State, machine_type: int, cell: int) -> bool:
    """Tell whether a unit can go to the cell, or be given back if the cell is the dealer's."""
    record = state.types[machine_type]
    return cell < state.run[0].cells or record.units > record.fewest


@inlined
def cell_breaches(state: State, cell: int) -> int:
    """Count the units by which the cell misses its limits on size, or breaks a pair."""
    run, size = state.run[0], state.cells[cell].size
    breaches = max(size - run.max_machines, 0) + max(min(size, run.min_machines - size), 0)
    for index in range(len(state.pairs)):
        pair = state.pairs[index]
        one, other = state.slots[pair.one, cell].units, state.slots[pair.other, cell].units
        if not pair.together:
            breaches += min(one, other)
        elif one == 0 or other == 0:
            breaches += one + other
    return breaches


@inlined
def plant_breaches(run: Records) -> float:
    """Measure how far the plan is beyond its limits on cells, moves and purchases."""
    breaches = max(run.cells_used - run.max_cells, 0) + max(run.moved - run.max_moves, 0)
    breaches += max(run.bought - run.extra_machines, 0)
    overspent = run.spent - run.budget
    return breaches + (0.5 + overspent / run.price_step if overspent > 1e-7 else 0.0)


@inlined
def _add_units(state: State, machine_type: int, cell: int, count: int) -> None:
    run, slot, place = state.run[0], state.slots[machine_type, cell], state.cells[cell]
    if cell == run.cells:
        state.types[machine_type].units -= count
        run.bought -= count
        run.spent -= count * state.types[machine_type].cost
        run.delta -= count * run.purchase_cost
        return
    moved = max(slot.current - slot.units - count, 0) - max(slot.current - slot.units, 0)
    run.delta -= slot.price * overload(slot) + place.price * place.breaches
    run.cells_used += (place.size == 0) - (place.size + count == 0)
    run.moved += moved
    slot.units += count
    place.size += count
    place.breaches = cell_breaches(state, cell)
    run.delta += slot.price * overload(slot) + place.price * place.breaches + moved * run.move_cost


@kernel
def _move_unit(state: State, machine_type: int, source: int, target: int) -> None:
    run = state.run[0]
    before = plant_breaches(run)
    for count in range(-1, 2, 2):
        _add_units(state, machine_type, source if count < 0 else target, count)
    run.delta += run.price * (plant_breaches(run) - before)
    run.work += 4 + len(state.pairs)


@inlined
def carry(state: State, machine_type: int, source: int, target: int) -> None:
    """Move one unit. If it was the last in `source`, the caller must move its rows away."""
    run = state.run[0]
    change = state.journal[run.changes]
    change.row, change.source, change.target, change.delta = (
        ~machine_type,
        source,
        target,
        run.delta,
    )
    run.changes += 1
    _move_unit(state, machine_type, source, target)


@inlined
def has_journal_room(state: State) -> bool:
    """Tell whether a move may go on. One more patch then fits, however its rows are split."""
    return state.run[0].changes + 2 * PATCH_SIZE * (state.run[0].cells + 1) < len(state.journal)


@inlined
def undo(state: State, keep: int) -> None:
    """Take back all changes in the journal but the first `keep`."""
    run = state.run[0]
    while run.changes > keep:
        run.changes -= 1
        change = state.journal[run.changes]
        if change.row < 0:
            _move_unit(state, ~change.row, change.target, change.source)
        else:
            _unshift(state, change)
        run.delta = change.delta
