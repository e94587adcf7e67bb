"""The move that shifts a patch of work from one cell to another.

It is an ejection chain: a shift that overloads a slot may be followed by one that ejects work.
"""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import below, between, happens, skewed_size
from cellgraph.search.annealer.kernels.changes import (
    has_journal_room,
    move_choices,
    move_unit,
    shift,
    undo,
)
from cellgraph.search.annealer.kernels.rows import (
    cheapest_choice,
    choice_on_type,
    choice_type,
    choice_usage,
    draw_cell,
    draw_cell_with,
    draw_held_choice,
    draw_neighbours_cell,
    is_flexible,
    share_in,
    share_on_type,
)
from cellgraph.search.annealer.kernels.rule_terms import (
    free_capacity,
    need_of_last_unit,
    overload,
    surplus,
    underload,
)
from cellgraph.search.annealer.kernels.state import (
    CHOICE_NOISE,
    NO_CHOICE,
    NO_TYPE,
    NOISE,
    Stage,
    State,
)

# The most shifts in one move.
CHAIN_LENGTH = 3
# The probability of a random target instead of a neighbour's cell, so that work can reach any cell.
P_RANDOM_CELL = 0.15
# The same for a flexible row, whose random target is any machine of any of its types.
P_RANDOM_CHOICE = 0.3
# The probability that ejected work goes to a neighbour's cell instead of the chain's first cell.
P_EJECT_TO_NEIGHBOUR = 0.3
# Ejected work has an overload to end, so it is split this many times more often, up to a limit.
EJECTED_SPLITTING, MOST_SPLITTING = 3, 0.9
# The most rows to draw in looking for one to eject.
MOST_ROWS_DRAWN = 16
# The smallest arbitrary fraction of a row that is shifted is 2 to the minus this.
HALVINGS = 8
# The probability that an exact amount aims at even loads, where those count, and not at a ceiling.
P_EVEN_LOADS = 0.5
# In the routed model, the probability that neighbours go with just the share that the row has.
P_SAME_SHARE = 0.5


@inlined
def move_work(state: State, row: int, stage: Stage) -> None:
    """Shift a patch around the row to another cell, and at times eject what no longer fits."""
    run, machine_type = state.run[0], state.rows[row].type
    source = origin = draw_cell(state, row)
    fetch, splitting = happens(run, stage.fetching), stage.splitting
    for link in range(CHAIN_LENGTH):
        target, leaving, entering = origin, NO_CHOICE, NO_CHOICE
        if link == 0 or happens(run, P_EJECT_TO_NEIGHBOUR):
            target = draw_neighbours_cell(state, row)
        if is_flexible(state.rows[row]):
            if link == 0:
                leaving = draw_held_choice(state, row, source)
            else:
                leaving = choice_on_type(state, row, machine_type)
            if leaving == NO_CHOICE:
                return
            entering, target = _draw_destination(state, row, source, leaving, target)
        elif target == source or happens(run, P_RANDOM_CELL):
            target = below(run, run.cells) if fetch else draw_cell_with(state, machine_type, source)
        if target == source and entering == leaving:
            return
        left = state.slots[choice_type(state, row, leaving), source]
        machine_type = choice_type(state, row, entering)
        entered = state.slots[machine_type, target]
        amount = 1.0
        if run.may_split or source == target:
            if happens(run, splitting):
                amount = _exact_share(state, row, leaving, entering, left, entered)
            elif stage.fractions and happens(run, stage.fractions):
                amount = 1 / (1 << skewed_size(run, HALVINGS))
            elif run.routed and happens(run, P_SAME_SHARE):
                amount = share_in(state, row, source)
        if target != source:
            _shift_patch(state, row, source, target, amount, leaving, entering, fetch, stage)
        elif has_journal_room(state):
            amount = min(amount, state.choice_shares[leaving, source])
            move_choices(state, row, source, source, amount, leaving, entering)
        out_of_range = overload(entered) + underload(left) > NOISE
        if not (out_of_range and happens(run, stage.ejecting)):
            return
        row, source = _row_to_eject(state, row, machine_type, target), target
        if share_on_type(state, row, machine_type, source) == 0:
            return
        splitting = min(EJECTED_SPLITTING * stage.splitting, MOST_SPLITTING)


@kernel
def _draw_destination(
    state: State, row: int, source: int, leaving: int, preferred: int
) -> tuple[int, int]:
    """Return a choice and a cell for a flexible row: mostly the best in the `preferred` cell."""
    run, record = state.run[0], state.rows[row]
    if not happens(run, P_RANDOM_CHOICE):
        held = state.choice_shares[leaving, source]
        excluded = leaving if preferred == source else NO_CHOICE
        entering, cost = cheapest_choice(state, row, preferred, held, excluded)
        if cost < math.inf:
            return entering, preferred
    entering = between(run, record.first_choice, record.end_choice)
    avoided = source if entering == leaving else run.cells
    target = draw_cell_with(state, state.choices[entering].type, avoided)
    return (leaving, source) if target == avoided else (entering, target)


@inlined
def _row_to_eject(state: State, row: int, machine_type: int, cell: int) -> int:
    """Draw another row in the same slot. Return `row` if none turns up soon."""
    run, kind = state.run[0], state.types[machine_type]
    for _ in range(min(2 * run.cells, MOST_ROWS_DRAWN)):
        other = state.rows_by_type[between(run, kind.first_row, kind.end_row)]
        run.effort += 1
        if other != row and share_on_type(state, other, machine_type, cell) > 0:
            return other
    return row


@inlined
def _exact_share(
    state: State, row: int, leaving: int, entering: int, left: Records, entered: Records
) -> float:
    """Return the share that just brings one of the two slots to an end of its range, or else 1."""
    run, usage = state.run[0], choice_usage(state, row, leaving)
    # One machine's work in `entered` stands for `speed` machines' work in `left`.
    speed = (
        1.0
        if leaving == entering
        else usage / max(choice_usage(state, row, entering), CHOICE_NOISE)
    )
    work, free = overload(left), free_capacity(entered) * speed
    if work <= NOISE or NOISE < free < work:
        work = free
    if run.evens_loads:
        if happens(run, P_EVEN_LOADS):
            if underload(entered) > NOISE:
                work = underload(entered) * speed
            elif run.prefers_even:
                imbalance = left.load * entered.units - entered.load * left.units
                work = imbalance * speed / max(left.units + entered.units * speed, CHOICE_NOISE)
        if left.floor > 0 and NOISE < surplus(left) < work:
            work = surplus(left)
    return work / usage if work > NOISE * max(usage, 1.0) else 1.0


@inlined
def _shift_patch(
    state: State,
    seed: int,
    source: int,
    target: int,
    amount: float,
    leaving: int,
    entering: int,
    fetch: bool,
    stage: Stage,
) -> None:
    """Shift connected rows in `source`, outwards from `seed`, whose choices are given.

    Half the patch goes in any case, and of the rest as much as costs least. A row stays behind if
    `target` lacks its type.
    """
    run, patch = state.run[0], state.patch
    size = skewed_size(run, stage.shift_size)
    run.mark += 1
    patch[0].row, state.rows[seed].mark = seed, run.mark
    start = best = run.changes
    done, found, least = 0, 1, math.inf
    while done < found and has_journal_room(state):
        row, before = patch[done].row, run.changes
        record = state.rows[row]
        if done > 0:
            leaving = entering = NO_CHOICE
            if is_flexible(record):
                entering = cheapest_choice(state, row, target, min(amount, 1.0), NO_CHOICE)[0]
        machine_type = choice_type(state, row, entering)
        slot = state.slots[machine_type, target]
        done += 1
        if slot.units > 0 or fetch:
            shift(state, row, source, target, amount, leaving, entering)
            if fetch and (slot.units == 0 or overload(slot) > NOISE):
                _fetch_units(state, machine_type, target, source, stage.swapping)
                if slot.units == 0:
                    undo(state, before)
        if run.delta < least or 2 * done <= size + 1 or best == start:
            best, least = run.changes, run.delta
        for index in range(record.first_edge, record.end_edge):
            other = state.edges[index].other
            unseen = found < size and state.rows[other].mark != run.mark
            if unseen and share_in(state, other, source) > 0:
                patch[found].row, state.rows[other].mark = other, run.mark
                found += 1
    undo(state, best)


@kernel
def _fetch_units(
    state: State, machine_type: int, target: int, preferred: int, swapping: float
) -> None:
    """Move units to `target` from where they are needed less, trying `preferred` first."""
    run, slot = state.run[0], state.slots[machine_type, target]
    while (slot.units == 0 or overload(slot) > NOISE) and has_journal_room(state):
        donor = target
        least = math.inf if slot.units == 0 else min(overload(slot), slot.ceiling) - NOISE
        for step in range(run.cells):
            cell = (
                preferred + step if preferred + step < run.cells else preferred + step - run.cells
            )
            other = state.slots[machine_type, cell]
            if cell != target and _can_give_unit(other) and need_of_last_unit(other) < least:
                donor, least = cell, need_of_last_unit(other)
                if least == 0:
                    break
        run.effort += 1 + run.cells // 4
        if donor == target:
            return
        move_unit(state, machine_type, donor, target)
        is_over = swapping > 0 and state.cells[target].size > run.max_machines
        if is_over and happens(run, swapping):
            idle = _idle_type(state, target)
            if idle != NO_TYPE:
                move_unit(state, idle, target, donor)


@inlined
def _idle_type(state: State, cell: int) -> int:
    """Return a type that has a unit too many for its work in the cell, if there is one."""
    run, types = state.run[0], len(state.types) - 1
    machine_type = below(run, types)
    for step in range(types):
        slot = state.slots[machine_type, cell]
        if _can_give_unit(slot) and need_of_last_unit(slot) <= NOISE:
            run.effort += 1 + step // 8
            return machine_type
        machine_type = machine_type + 1 if machine_type + 1 < types else 0
    run.effort += 1 + types // 8
    return NO_TYPE


@inlined
def _can_give_unit(slot: Records) -> bool:
    return slot.units > slot.pinned and (slot.units > 1 or slot.rows == 0)
