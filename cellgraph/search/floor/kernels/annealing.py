"""The annealing loop."""

import math

from cellgraph.search.floor.kernels import cell_moves, machine_moves
from cellgraph.search.floor.kernels.choices import any_side
from cellgraph.search.floor.kernels.costs import (
    change_in_cost,
    find_middle,
    find_moved,
    total_travel,
)
from cellgraph.search.floor.kernels.journal import begin, keep, touch_row, undo
from cellgraph.search.floor.kernels.room import make_room, misfit_of, total_misfit, total_outline
from cellgraph.search.floor.kernels.rows import settle
from cellgraph.search.floor.kernels.state import State
from cellgraph.search.jit import entry_point, kernel
from cellgraph.search.kernels.chance import accepts, below, happens
from cellgraph.search.kernels.pointers import as_pointers
from cellgraph.search.problem import Ints

SWAP, RESEAT, SLIDE, REVERSE, LEAN, SWAP_CELLS, DOCK_CELL, SLIDE_CELLS, TURN_CELL = range(9)
KINDS = 9
# The share of the effort that a kind of move gets even while it achieves nothing.
LEAST_SHARE = 0.025
# The effort of drawing and judging a move, whatever it changes. A unit is about one link's worth.
MOVE_EFFORT = 30
# The effort between two looks at the temperature, the shares and the signal to stop.
TICK = 20_000
# Moves of one kind are made so many at a time, which the processor's branch predictor likes.
BURST = 6
# What a metre of backtracking, and one of outline, count beside a metre of travel on a usual link:
# so little that they only decide ties.
BACKTRACKING, OUTLINE = 1e-5, 1e-6
# What a metre of straying counts beside one of outline.
STRAYING = 0.1
# Heat would blow rows and cells apart, so each pitch of outline or of straying also costs this much
# temperature.
PRESSURE = 0.7


@entry_point
def anneal(
    state: State, hot: float, cold: float, effort: float, first_kind: int, stop: Ints
) -> None:
    """Make random moves and undo those that the Metropolis rule rejects, cooling as it goes.

    A plan with a misfit is annealed for that alone, in metres, and the call ends once it fits.
    It also ends when another thread sets `stop[0]`. From `first_kind` `SWAP_CELLS` on, only whole
    cells move.
    """
    state = as_pointers(state)
    run = state.run[0]
    _survey(state)
    fitting, began = run.misfit > 0, run.effort
    while run.effort - began < effort and not stop[0]:
        temperature = hot * (cold / hot) ** ((run.effort - began) / effort)
        tick_end = min(run.effort + TICK, began + effort)
        while run.effort < tick_end:
            kind = _next_kind(state, first_kind)
            record, before = state.kinds[kind], run.effort
            for _ in range(BURST):
                _propose(state, kind)
                if run.misfit > 0:
                    _judge_fit(state, temperature)
                elif fitting:
                    undo(state)
                    return
                else:
                    record.stirred += _judge_travel(state, temperature)
            record.spent += run.effort - before
        _share_out(state)


@kernel
def _survey(state: State) -> None:
    """Work out all that follows from the frames, the seats and the links."""
    run = state.run[0]
    begin(state)
    for row in range(len(state.rows)):
        touch_row(state, row)
    for cell in range(len(state.cells)):
        settle(state, cell, any_side(run))
        find_middle(state, cell)
    find_moved(state)
    keep(state)
    run.travel, run.misfit = total_travel(state), total_misfit(state)
    run.outline = total_outline(state)


@kernel
def _propose(state: State, kind: int) -> None:
    run = state.run[0]
    begin(state)
    run.effort += MOVE_EFFORT
    run.moves += 1
    machine, cell = below(run, run.machines), below(run, len(state.cells))
    frame = state.cells[state.machines[machine].cell]
    if kind == SWAP_CELLS:
        cell_moves.swap_cells(state, cell)
    elif kind == DOCK_CELL:
        cell_moves.dock_cell(state, cell)
    elif kind == SLIDE_CELLS:
        cell_moves.slide_cells(state, cell)
    elif kind == TURN_CELL:
        cell_moves.turn_cell(state, cell)
    elif frame.end_machine - frame.first_machine == 1:
        return
    elif kind == SWAP:
        machine_moves.swap_machines(state, machine)
    elif kind == RESEAT:
        machine_moves.reseat_machine(state, machine)
    elif kind == SLIDE:
        machine_moves.slide_machines(state, machine)
    elif kind == REVERSE:
        machine_moves.reverse_machines(state, machine)
    else:
        machine_moves.lean_machine(state, machine)


@kernel
def _judge_travel(state: State, temperature: float) -> float:
    """Keep or undo the move. Return by how much it changed the travel, up or down."""
    run = state.run[0]
    outline = run.outline
    if run.is_reshaped:
        make_room(state)
        for index in range(run.touched_cells):
            if misfit_of(state, state.touched_cells[index]):
                undo(state)
                return 0.0
        outline = total_outline(state)
    find_moved(state)
    travel, backtracking, straying = change_in_cost(state)
    cost = travel + BACKTRACKING * backtracking
    cost += OUTLINE * (outline - run.outline + STRAYING * straying)
    cost += PRESSURE * temperature / run.pitch * (outline - run.outline + straying)
    if not accepts(run, cost, temperature):
        undo(state)
        return 0.0
    keep(state)
    run.travel += travel
    run.outline = outline
    return abs(travel)


@kernel
def _judge_fit(state: State, temperature: float) -> None:
    run = state.run[0]
    if run.is_reshaped and happens(run, 0.5):
        make_room(state)
    misfit, outline = total_misfit(state), total_outline(state)
    squeeze = PRESSURE * temperature / run.pitch * (outline - run.outline)
    if misfit and not accepts(run, misfit - run.misfit + squeeze, temperature):
        undo(state)
        return
    find_moved(state)
    run.travel += change_in_cost(state)[0]
    keep(state)
    run.misfit, run.outline = misfit, outline


@kernel
def _next_kind(state: State, first: int) -> int:
    """Return the kind of move that is furthest behind its share of the effort."""
    chosen, least = first, math.inf
    for kind in range(first, KINDS):
        record = state.kinds[kind]
        if record.spent / record.share < least:
            chosen, least = kind, record.spent / record.share
    return chosen


@kernel
def _share_out(state: State) -> None:
    """Give more effort to the kinds of move that have lately changed most travel for it."""
    total = 0.0
    for kind in range(KINDS):
        total += state.kinds[kind].stirred / (state.kinds[kind].spent + 1)
    for kind in range(KINDS):
        record = state.kinds[kind]
        if total > 0:
            earned = record.stirred / (record.spent + 1) / total
            record.share += 0.2 * (LEAST_SHARE + earned - record.share)
        record.spent *= 0.9
        record.stirred *= 0.9
