"""The move that shifts a patch of work from one cell to another."""

import math

from cellgraph.search.annealer.kernels import sampling, unit_selection
from cellgraph.search.annealer.kernels.amounts import draw_amount
from cellgraph.search.annealer.kernels.choices import (
    cheapest_choice,
    choice_on_type,
    choice_type,
    draw_held_choice,
    is_flexible,
    move_choices,
    share_on_type,
    shift,
)
from cellgraph.search.annealer.kernels.journal import has_journal_room, undo
from cellgraph.search.annealer.kernels.shares import share_in
from cellgraph.search.annealer.kernels.slots import need_of_last_unit, overload, underload
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import NO_CHOICE, NOISE, State
from cellgraph.search.annealer.kernels.unit_selection import NO_TYPE
from cellgraph.search.annealer.kernels.units import may_leave, move_unit
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels import chance

# The most shifts in one move: each after the first pushes out what no longer fits.
CHAIN_LENGTH = 3
# The probability of a random target instead of a neighbour's cell, so that work can reach any cell.
JUMPING = 0.15
# The same for a flexible row, whose random target is any machine of any of its types.
SWITCHING = 0.3
# The probability that pushed work heads for a neighbour's cell instead of the room just made.
SCATTERING = 0.3
# Pushed work has an overload to end, so it takes an exact amount so much more often, up to a limit.
PUSHED_SPLITTING, MOST_SPLITTING = 3, 0.9
# The most rows to draw in looking for one to push out.
MOST_ROWS_DRAWN = 16


@kernel
def _fetch_units(
    state: State, machine_type: int, target: int, likely: int, swapping: float
) -> None:
    """Move units to `target` from where they are needed less, trying `likely` first."""
    run, slot = state.run[0], state.slots[machine_type, target]
    while (slot.units == 0 or overload(slot) > NOISE) and has_journal_room(state):
        donor = target
        least = math.inf if slot.units == 0 else min(overload(slot), slot.ceiling) - NOISE
        for step in range(run.cells):
            cell = likely + step if likely + step < run.cells else likely + step - run.cells
            other = state.slots[machine_type, cell]
            can_give = cell != target and (other.units > 1 or other.rows == 0)
            if (
                can_give
                and may_leave(state, machine_type, cell)
                and need_of_last_unit(other) < least
            ):
                donor, least = cell, need_of_last_unit(other)
                if least == 0:
                    break
        run.effort += 1 + run.cells // 4
        if donor == target:
            return
        move_unit(state, machine_type, donor, target)
        is_over = swapping > 0 and state.cells[target].size > run.max_machines
        if is_over and chance.happens(run, swapping):
            idle = unit_selection.idle_in(state, target)
            if idle != NO_TYPE:
                move_unit(state, idle, target, donor)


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
    """Shift rows that hang together in `source`, outwards from `seed`, whose choices are given.

    Half the patch goes in any case, and then as much as pays best. Rows whose type `target` lacks
    stay behind.
    """
    run, patch = state.run[0], state.patch
    size = chance.size(run, stage.shift_size)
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


@inlined
def _rival(state: State, row: int, machine_type: int, cell: int) -> int:
    """Draw another row in the same slot. Return `row` if none turns up soon."""
    run = state.run[0]
    for _ in range(min(2 * run.cells, MOST_ROWS_DRAWN)):
        other = sampling.row_of_type(state, machine_type)
        run.effort += 1
        if other != row and share_on_type(state, other, machine_type, cell) > 0:
            return other
    return row


@kernel
def _draw_destination(
    state: State, row: int, source: int, leaving: int, likely: int
) -> tuple[int, int]:
    """Return a choice and a cell for a flexible row: mostly the best in the `likely` cell."""
    run, record = state.run[0], state.rows[row]
    if not chance.happens(run, SWITCHING):
        held, but = state.choice_shares[leaving, source], leaving if likely == source else NO_CHOICE
        entering, cost = cheapest_choice(state, row, likely, held, but)
        if cost < math.inf:
            return entering, likely
    entering = chance.between(run, record.first_choice, record.end_choice)
    avoided = source if entering == leaving else run.cells
    target = sampling.cell_with(state, state.choices[entering].type, avoided)
    return (leaving, source) if target == avoided else (entering, target)


@inlined
def move_work(state: State, row: int, stage: Stage) -> None:
    """Shift a patch around the row to another cell, and at times push out what no longer fits."""
    run, machine_type = state.run[0], state.rows[row].type
    source = origin = sampling.cell_of(state, row)
    fetch, splitting = chance.happens(run, stage.fetching), stage.splitting
    for link in range(CHAIN_LENGTH):
        target, leaving, entering = origin, NO_CHOICE, NO_CHOICE
        if link == 0 or chance.happens(run, SCATTERING):
            target = sampling.cell_of(state, sampling.neighbour(state, row))
        if is_flexible(state.rows[row]):
            if link == 0:
                leaving = draw_held_choice(state, row, source)
            else:
                leaving = choice_on_type(state, row, machine_type)
            if leaving == NO_CHOICE:
                return
            entering, target = _draw_destination(state, row, source, leaving, target)
        elif target == source or chance.happens(run, JUMPING):
            if fetch:
                target = chance.below(run, run.cells)
            else:
                target = sampling.cell_with(state, machine_type, source)
        if target == source and entering == leaving:
            return
        amount = draw_amount(
            state, row, source, target, leaving, entering, splitting, stage.fractions
        )
        if target != source:
            _shift_patch(state, row, source, target, amount, leaving, entering, fetch, stage)
        elif has_journal_room(state):
            amount = min(amount, state.choice_shares[leaving, source])
            move_choices(state, row, source, source, amount, leaving, entering)
        left = state.slots[choice_type(state, row, leaving), source]
        machine_type = choice_type(state, row, entering)
        out_of_range = overload(state.slots[machine_type, target]) + underload(left) > NOISE
        if not (out_of_range and chance.happens(run, stage.pushing)):
            return
        row, source = _rival(state, row, machine_type, target), target
        if share_on_type(state, row, machine_type, source) == 0:
            return
        splitting = min(PUSHED_SPLITTING * stage.splitting, MOST_SPLITTING)
