"""The move that shifts a patch of work from one cell to another."""

import math

from cellgraph.search.annealer.kernels import sampling
from cellgraph.search.annealer.kernels.changes import (
    carry,
    has_journal_room,
    may_leave,
    need_of_last_unit,
    overload,
    share_in,
    shift,
    undo,
)
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import NOISE, State
from cellgraph.search.jit import inlined, kernel

# The most rows that one shift takes. Longer runs move piece by piece, or by rerouting.
SHIFT_SIZE = 10
# The most shifts in one move: each after the first pushes out what no longer fits.
CHAIN_LENGTH = 3
# The chance of a random target instead of a neighbour's cell, so that work can reach any cell.
JUMPING = 0.15
# The chance that pushed work heads for a neighbour's cell instead of the room just made.
SCATTERING = 0.3
# The smallest fraction of a row that is shifted for its own sake is 2 to the minus this.
HALVINGS = 8


@kernel
def _fetch_units(state: State, machine_type: int, target: int, likely: int) -> None:
    """Carry units to `target` from where they are needed less, trying `likely` first."""
    run, slot = state.run[0], state.slots[machine_type, target]
    while (slot.units == 0 or overload(slot) > NOISE) and has_journal_room(state):
        donor, least = target, math.inf if slot.units == 0 else min(overload(slot), 1.0) - NOISE
        for step in range(run.cells):
            cell = likely + step if likely + step < run.cells else likely + step - run.cells
            other = state.slots[machine_type, cell]
            spare = cell != target and (other.units > 1 or other.rows == 0)
            if spare and may_leave(state, machine_type, cell) and need_of_last_unit(other) < least:
                donor, least = cell, need_of_last_unit(other)
                if least == 0:
                    break
        run.work += 1 + run.cells // 4
        if donor == target:
            return
        carry(state, machine_type, donor, target)


@inlined
def _shift_patch(
    state: State, seed: int, source: int, target: int, amount: float, fetch: bool
) -> None:
    """Shift rows that hang together in `source`, outwards from `seed`.

    Half the patch goes in any case, and then as much as pays best. Rows whose type `target` lacks
    stay behind.
    """
    run, patch = state.run[0], state.patch
    size = sampling.size(run, SHIFT_SIZE)
    run.mark += 1
    patch[0].row, state.rows[seed].mark = seed, run.mark
    start = best = run.changes
    done, found, least = 0, 1, math.inf
    while done < found and has_journal_room(state):
        row, before = patch[done].row, run.changes
        record = state.rows[row]
        slot = state.slots[record.type, target]
        done += 1
        if slot.units > 0 or fetch:
            shift(state, row, source, target, amount)
            if fetch and (slot.units == 0 or overload(slot) > NOISE):
                _fetch_units(state, record.type, target, source)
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
def _amount(
    state: State, row: int, source: int, target: int, splitting: float, fractions: float
) -> float:
    """Draw the share to shift. At times it just ends an overload, or just fills the target."""
    run, record = state.run[0], state.rows[row]
    if run.may_split and sampling.happens(run, splitting):
        entered = state.slots[record.type, target]
        work, room = overload(state.slots[record.type, source]), entered.units - entered.load
        if work <= NOISE or NOISE < room < work:
            work = room
        return work / record.usage if work > NOISE * max(record.usage, 1.0) else 1.0
    if run.may_split and fractions and sampling.happens(run, fractions):
        return 1 / (1 << sampling.size(run, HALVINGS))
    if run.may_split and run.routed and sampling.happens(run, 0.5):
        return share_in(state, row, source)
    return 1.0


@inlined
def _rival(state: State, row: int, cell: int) -> int:
    """Draw another row of the same type in the cell. Return `row` if none turns up soon."""
    run = state.run[0]
    for _ in range(min(2 * run.cells, 16)):
        other = sampling.row_of_type(state, state.rows[row].type)
        run.work += 1
        if other != row and share_in(state, other, cell) > 0:
            return other
    return row


@inlined
def move_work(state: State, row: int, stage: Stage) -> None:
    """Shift a patch around the row to another cell, and at times push out what no longer fits."""
    run, machine_type = state.run[0], state.rows[row].type
    source = origin = sampling.cell_of(state, row)
    fetch, splitting = sampling.happens(run, stage.fetching), stage.splitting
    for link in range(CHAIN_LENGTH):
        target = origin
        if link == 0 or sampling.happens(run, SCATTERING):
            target = sampling.cell_of(state, sampling.neighbour(state, row))
        if target == source or sampling.happens(run, JUMPING):
            target = (
                sampling.below(run, run.cells)
                if fetch
                else sampling.cell_with(state, machine_type, source)
            )
        if target == source:
            return
        amount = _amount(state, row, source, target, splitting, stage.fractions)
        _shift_patch(state, row, source, target, amount, fetch)
        crowded = overload(state.slots[machine_type, target]) > NOISE
        if not (crowded and sampling.happens(run, stage.pushing)):
            return
        row, source = _rival(state, row, target), target
        if share_in(state, row, source) == 0:
            return
        # There is an overload to end now, so an exact amount is more often the right one.
        splitting = min(3 * stage.splitting, 0.9)
