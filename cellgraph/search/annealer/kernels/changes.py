"""The three changes that all moves are made of, and undoing them.

A change shifts a share of a row, sets the share of a choice, or moves a unit. Each is noted in the
journal, and adds its cost to the run's `delta`. The cost is the problem's, plus penalties for
loads out of range and for broken rules, plus small costs that break ties.
"""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.search.annealer.kernels.queueing import add_traffic
from cellgraph.search.annealer.kernels.rows import (
    cheapest_choice,
    cut_change,
    draw_held_choice,
    is_flexible,
    share_in,
)
from cellgraph.search.annealer.kernels.rule_terms import (
    cell_violations,
    plant_violations,
    set_load_range,
    slot_cost,
)
from cellgraph.search.annealer.kernels.state import (
    CHOICE_NOISE,
    CHOICE_SET,
    NO_CHOICE,
    NOISE,
    SHIFTED,
    SPLIT,
    UNIT_MOVED,
    State,
)


@inlined
def _log(state: State, kind: int, subject: int, source: int, target: int) -> Records:
    """Add an entry to the journal, and return it."""
    run = state.run[0]
    change = state.journal[run.changes]
    change.kind, change.subject, change.source, change.target = kind, subject, source, target
    change.delta = run.delta
    run.changes += 1
    return change


@inlined
def has_journal_room(state: State) -> bool:
    """Tell whether a move may go on. One more patch then fits, however its rows are split."""
    return state.run[0].changes + state.run[0].changes_of_patch < len(state.journal)


@inlined
def undo(state: State, keep: int) -> None:
    """Take back all changes in the journal but the first `keep`."""
    run = state.run[0]
    while run.changes > keep:
        run.changes -= 1
        change = state.journal[run.changes]
        if change.kind == SHIFTED:
            _shift_load(state, change, -1)
            _set_shares(state, change, change.cell, change.source_share, change.target_share)
        elif change.kind == UNIT_MOVED:
            _relocate_unit(state, change.subject, change.target, change.source)
        else:
            _set_choice_share(state, change.subject, change.source, change.source_share)
        run.delta = change.delta


@inlined
def shift(
    state: State, row: int, source: int, target: int, amount: float, leaving: int, entering: int
) -> None:
    """Move `amount` of any row to another cell, or from one choice to another, or both."""
    if source != target:
        shift_row(state, row, source, target, amount)
    if is_flexible(state.rows[row]):
        # A row that has left a cell must leave no rounding error on its choices there.
        amount = amount if share_in(state, row, source) > 0 else math.inf
        move_choices(state, row, source, target, amount, leaving, entering)


@inlined
def shift_row(state: State, row: int, source: int, target: int, amount: float) -> None:
    """Move `amount` of the row, or all that `source` has of it if that is less, to `target`."""
    run, record = state.run[0], state.rows[row]
    here, there = share_in(state, row, source), share_in(state, row, target)
    if amount > here - NOISE:
        amount = here
    change = _log(state, SHIFTED, row, source, target)
    change.cell, change.amount = record.cell, amount
    change.source_share, change.target_share = here, there
    run.effort += 2 + record.end_edge - record.first_edge

    left, entered = state.slots[record.type, source], state.slots[record.type, target]
    cost = cut_change(state, row, source, target, amount)
    cost -= slot_cost(run, left) + slot_cost(run, entered)
    more_pieces = _shift_load(state, change, 1)
    run.delta += cost + slot_cost(run, left) + slot_cost(run, entered)
    run.delta += run.piece_cost * more_pieces
    cell = target if record.pieces == 1 else SPLIT
    _set_shares(state, change, cell, here - amount, there + amount)


@inlined
def _shift_load(state: State, change: Records, sign: int) -> int:
    """Add a shift to its slots' totals, or with `sign` -1 take it off. Return the pieces gained."""
    record = state.rows[change.subject]
    left, entered = state.slots[record.type, change.source], state.slots[record.type, change.target]
    emptied, opened = int(change.amount == change.source_share), int(change.target_share == 0)
    work = sign * change.amount * record.usage
    left.load -= work
    entered.load += work
    share = sign * change.amount
    _add_to_queue(state, change.subject, record.type, change.source, -share)
    _add_to_queue(state, change.subject, record.type, change.target, share)
    left.rows -= sign * emptied
    entered.rows += sign * opened
    record.pieces += sign * (opened - emptied)
    return opened - emptied


@inlined
def _add_to_queue(state: State, index: int, kind: int, cell: int, share: float) -> None:
    units = state.slots[kind, cell].units
    state.run[0].delta += add_traffic(state.queues, state.traffic, index, kind, cell, share, units)


@inlined
def _set_shares(state: State, change: Records, cell: int, here: float, there: float) -> None:
    """Put a shift's row whole in `cell`, or if that is `SPLIT` give it these shares at the ends."""
    row, record = change.subject, state.rows[change.subject]
    if cell == SPLIT or record.cell == SPLIT:
        state.split_shares[row, change.source] = here if cell == SPLIT else 0.0
        state.split_shares[row, change.target] = there if cell == SPLIT else 0.0
    record.cell = cell


@kernel
def move_choices(
    state: State, row: int, source: int, target: int, amount: float, leaving: int, entering: int
) -> None:
    """Move `amount` of a flexible row's load. `NO_CHOICE` leaves that end's choice open."""
    while amount > CHOICE_NOISE:
        if leaving == NO_CHOICE:
            leaving = draw_held_choice(state, row, source)
        if leaving == NO_CHOICE:
            return
        held = state.choice_shares[leaving, source]
        taken = held if held < amount + CHOICE_NOISE else amount
        add_choice_share(state, leaving, source, -taken)
        if entering == NO_CHOICE:
            entering = cheapest_choice(state, row, target, min(amount, 1.0), NO_CHOICE)[0]
        add_choice_share(state, entering, target, taken)
        amount, leaving = amount - taken, NO_CHOICE


@inlined
def add_choice_share(state: State, choice: int, cell: int, more: float) -> None:
    """Add to a choice's share in a cell. The caller must keep the sum of the row's choices."""
    before = state.choice_shares[choice, cell]
    _log(state, CHOICE_SET, choice, cell, cell).source_share = before
    _set_choice_share(state, choice, cell, before + more)


@kernel
def _set_choice_share(state: State, choice: int, cell: int, share: float) -> None:
    """Give a choice its share in a cell, and add what that costs."""
    run, option = state.run[0], state.choices[choice]
    slot, before = state.slots[option.type, cell], state.choice_shares[choice, cell]
    work, opened = (share - before) * option.usage, int(share > 0) - int(before > 0)
    state.choice_shares[choice, cell] = share
    run.delta -= slot_cost(run, slot)
    slot.load += work
    slot.rows += opened
    state.types[option.type].work += work
    _add_to_queue(state, len(state.rows) + choice, option.type, cell, share - before)
    run.delta += slot_cost(run, slot) + opened * run.piece_cost
    run.delta += (share - before) * option.cost_factor * run.alternative_cost
    run.effort += 2
    if run.balance < 1:
        set_load_range(state, option.type)
        run.effort += run.cells // 2


@inlined
def move_unit(state: State, machine_type: int, source: int, target: int) -> None:
    """Move one unit. If it was the last in `source`, the caller must move its rows away."""
    _log(state, UNIT_MOVED, machine_type, source, target)
    _relocate_unit(state, machine_type, source, target)


@kernel
def _relocate_unit(state: State, machine_type: int, source: int, target: int) -> None:
    """Move one unit and add what that costs, with no entry in the journal."""
    run = state.run[0]
    before = plant_violations(run)
    for count in range(-1, 2, 2):
        _add_units(state, machine_type, source if count < 0 else target, count)
    run.delta += run.penalty * (plant_violations(run) - before)
    run.effort += 4 + len(state.pairs)


@inlined
def _add_units(state: State, machine_type: int, cell: int, count: int) -> None:
    run, slot, place = state.run[0], state.slots[machine_type, cell], state.cells[cell]
    if cell == run.supplier:
        state.types[machine_type].units -= count
        run.bought -= count
        run.spent -= count * state.types[machine_type].price
        run.delta -= count * run.purchase_cost
        set_load_range(state, machine_type)
        return
    moved = max(slot.current - slot.units - count, 0) - max(slot.current - slot.units, 0)
    run.delta -= slot_cost(run, slot) + place.penalty * place.violations
    run.cells_used += (place.size == 0) - (place.size + count == 0)
    run.moved += moved
    slot.units += count
    _add_to_queue(state, 0, machine_type, cell, 0.0)  # the same traffic, on other units
    place.size += count
    place.violations = cell_violations(state, cell)
    run.delta += slot_cost(run, slot) + place.penalty * place.violations + moved * run.move_cost
