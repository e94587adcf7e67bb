"""Rows that several machine types can do. Such a *flexible* row has a *choice* for each type.

Its shares by cell decide the flow, as for any row. Its load goes by the shares of its choices.
A row of one type has the single choice `NO_CHOICE`.
"""

import math

from cellgraph.search.annealer.kernels.shares import share_in, shift_row
from cellgraph.search.annealer.kernels.slots import overload, room, set_load_range, slot_cost, spare
from cellgraph.search.annealer.kernels.state import CHOICE_SET, DUST, NO_CHOICE, NOISE, State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels import chance
from cellgraph.search.kernels.records import Records


@inlined
def is_flexible(record: Records) -> bool:
    """Tell whether a row has alternatives."""
    return record.first_choice != NO_CHOICE


@inlined
def choice_type(state: State, row: int, choice: int) -> int:
    """Return the machine type of one of the row's choices."""
    return state.rows[row].type if choice == NO_CHOICE else state.choices[choice].type


@inlined
def choice_usage(state: State, row: int, choice: int) -> float:
    """Return the row's usage on one of its choices."""
    return state.rows[row].usage if choice == NO_CHOICE else state.choices[choice].usage


@inlined
def choice_on_type(state: State, row: int, machine_type: int) -> int:
    """Return the row's choice on a type that can do it."""
    choice = state.rows[row].first_choice
    while choice != NO_CHOICE and state.choices[choice].type != machine_type:
        choice += 1
    return choice


@inlined
def share_on_type(state: State, row: int, machine_type: int, cell: int) -> float:
    """Return the row's share in one slot, whose type can do it."""
    share = share_in(state, row, cell)
    if share > 0 and is_flexible(state.rows[row]):
        return state.choice_shares[choice_on_type(state, row, machine_type), cell]
    return share


@inlined
def placing_cost(run: Records, slot: Records, work: float, own_work: float) -> float:
    """Return the penalty for `work` in a slot, were the row's `own_work` not there already."""
    cost = slot.penalty * min(max(work - own_work - room(slot), 0.0), work)
    if run.evens_loads:
        cost -= slot.penalty * min(max(own_work - spare(slot), 0.0), work)
    return cost


@kernel
def cheapest_choice(state: State, row: int, cell: int, share: float, but: int) -> tuple[int, float]:
    """Return the choice that takes `share` of the row in a cell at least cost, and that cost.

    A share of 1 is the whole row. If the cell has no machine for it, the cost is infinite.
    """
    run, record = state.run[0], state.rows[row]
    count = record.end_choice - record.first_choice
    # Ties go to the first choice from a random one on.
    choice = best = chance.between(run, record.first_choice, record.end_choice)
    least = math.inf
    for _ in range(count):
        option = state.choices[choice]
        slot = state.slots[option.type, cell]
        if slot.units > 0 and choice != but:
            own = state.choice_shares[choice, cell] if share == 1 else 0.0
            cost = placing_cost(run, slot, share * option.usage, own * option.usage)
            cost += share * option.off_usual * run.alternative_cost
            if cost < least:
                best, least = choice, cost
        choice = choice + 1 if choice + 1 < record.end_choice else record.first_choice
    run.effort += 1 + count // 2
    return best, least


@kernel
def draw_held_choice(state: State, row: int, cell: int) -> int:
    """Draw a choice that has a share in the cell, an overloaded one if there is any."""
    record, drawn, highest = state.rows[row], NO_CHOICE, 0.0
    for choice in range(record.first_choice, record.end_choice):
        if state.choice_shares[choice, cell] > 0:
            is_over = overload(state.slots[state.choices[choice].type, cell]) > NOISE
            rank = is_over + chance.uniform(state.run[0])
            if rank >= highest:
                drawn, highest = choice, rank
    return drawn


@kernel
def set_choice_share(state: State, choice: int, cell: int, share: float) -> None:
    """Give a choice its share in a cell, and add what that costs."""
    run, option = state.run[0], state.choices[choice]
    slot, before = state.slots[option.type, cell], state.choice_shares[choice, cell]
    work, opened = (share - before) * option.usage, int(share > 0) - int(before > 0)
    state.choice_shares[choice, cell] = share
    run.delta -= slot_cost(run, slot)
    slot.load += work
    slot.rows += opened
    state.types[option.type].work += work
    run.delta += slot_cost(run, slot) + opened * run.piece_cost
    run.delta += (share - before) * option.off_usual * run.alternative_cost
    run.effort += 2
    if run.balance < 1:
        set_load_range(state, option.type)
        run.effort += run.cells // 2


@inlined
def _change_choice_share(state: State, choice: int, cell: int, more: float) -> None:
    run, before = state.run[0], state.choice_shares[choice, cell]
    change = state.journal[run.changes]
    change.kind, change.subject, change.cell = CHOICE_SET, choice, cell
    change.source_share, change.delta = before, run.delta
    run.changes += 1
    set_choice_share(state, choice, cell, before + more)


@kernel
def move_choices(
    state: State, row: int, source: int, target: int, amount: float, leaving: int, entering: int
) -> None:
    """Move `amount` of a flexible row's load. `NO_CHOICE` leaves that end's choice open."""
    while amount > DUST:
        if leaving == NO_CHOICE:
            leaving = draw_held_choice(state, row, source)
        if leaving == NO_CHOICE:
            return
        held = state.choice_shares[leaving, source]
        taken = held if held < amount + DUST else amount
        _change_choice_share(state, leaving, source, -taken)
        if entering == NO_CHOICE:
            entering = cheapest_choice(state, row, target, min(amount, 1.0), NO_CHOICE)[0]
        _change_choice_share(state, entering, target, taken)
        amount, leaving = amount - taken, NO_CHOICE


@inlined
def shift(
    state: State, row: int, source: int, target: int, amount: float, leaving: int, entering: int
) -> None:
    """Move `amount` of any row, or all that `source` has of it, to another cell."""
    shift_row(state, row, source, target, amount)
    if is_flexible(state.rows[row]):
        # A row that has left a cell must leave no rounding dust on its choices there.
        amount = amount if share_in(state, row, source) > 0 else math.inf
        move_choices(state, row, source, target, amount, leaving, entering)


@kernel
def gather_on(state: State, row: int, cell: int, entering: int) -> None:
    """Put all that a cell has of a flexible row on one choice."""
    record = state.rows[row]
    for choice in range(record.first_choice, record.end_choice):
        held = state.choice_shares[choice, cell]
        if held > 0 and choice != entering:
            _change_choice_share(state, choice, cell, -held)
            _change_choice_share(state, entering, cell, held)
