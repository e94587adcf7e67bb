"""The annealing loop."""

import math

from cellgraph.compiled.jit import entry_point, kernel
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.compiled.kernels.random_numbers import accepts, below, happens, uniform
from cellgraph.search.floor.kernels import cell_moves, machine_moves
from cellgraph.search.floor.kernels.choices import any_side
from cellgraph.search.floor.kernels.costs import change_in_cost, find_centroid, find_moved
from cellgraph.search.floor.kernels.detours import keep_detours, measure_detours
from cellgraph.search.floor.kernels.journal import begin, keep, touch_row, undo
from cellgraph.search.floor.kernels.room import (
    make_room,
    total_outline,
    total_violation,
    violation_of,
)
from cellgraph.search.floor.kernels.rows import restack
from cellgraph.search.floor.kernels.state import State
from cellgraph.search.paths.graph import Paths
from cellgraph.search.problem import Ints

SWAP, RESEAT, SLIDE, REVERSE, ALIGN, SWAP_CELLS, DOCK_CELL, SLIDE_CELLS, TURN_CELL = range(9)
KINDS = 9
# The share of the effort that a kind of move gets even while it achieves nothing.
LEAST_SHARE = 0.025
# The effort of drawing and judging a move, whatever it changes. Reading one link takes about 1.
MOVE_EFFORT = 30
# The effort between two looks at the temperature, the shares and the signal to stop.
EFFORT_PER_TICK = 20_000
# Moves of one kind are made so many at a time, which the processor's branch predictor likes.
BURST = 6
# The cost of a metre of backtracking and of outline, where a metre of travel on an average link
# costs 1: so little that they only decide ties.
BACKTRACKING, OUTLINE = 1e-5, 1e-6
# The cost of a metre of scatter, relative to one of outline.
SCATTER = 0.1
# Random moves would spread a hot plan out. So each mean machine width of outline or of scatter
# costs this times the temperature.
COMPACTION = 0.7


@entry_point
def anneal(
    state: State, paths: Paths, hot: float, cold: float, effort: float, first_kind: int, stop: Ints
) -> None:
    """Make random moves and undo those that the Metropolis rule rejects, cooling as it goes.

    A plan with a violation is annealed for that alone, and the call ends once it fits. It also
    ends when another thread sets `stop[0]`. If `first_kind` is `SWAP_CELLS`, only whole cells move.
    """
    state, paths = as_pointers(state), as_pointers(paths)
    run = state.run[0]
    _recompute(state)
    if run.follows_paths:
        _detour_cost(state, paths, math.inf)
        keep_detours(state)
    repairing, began = run.violation > 0, run.effort
    while run.effort - began < effort and not stop[0]:
        temperature = hot * (cold / hot) ** ((run.effort - began) / effort)
        tick_end = min(run.effort + EFFORT_PER_TICK, began + effort)
        while run.effort < tick_end:
            kind = _next_kind(state, first_kind)
            record, before = state.kinds[kind], run.effort
            for _ in range(BURST):
                _propose(state, kind)
                if run.violation > 0:
                    _judge_violation(state, temperature)
                elif repairing:
                    undo(state)
                    return
                else:
                    record.travel_change += _judge_travel(state, paths, temperature)
            record.spent += run.effort - before
        _adapt_shares(state)


@kernel
def _recompute(state: State) -> None:
    """Derive the positions, the outlines and the violation from the frames and the seats."""
    run = state.run[0]
    begin(state)
    for row in range(len(state.rows)):
        touch_row(state, row)
    for cell in range(len(state.cells)):
        restack(state, cell, any_side(run))
        find_centroid(state, cell)
    find_moved(state)
    keep(state)
    run.violation, run.outline = total_violation(state), total_outline(state)


@kernel
def _propose(state: State, kind: int) -> None:
    run = state.run[0]
    begin(state)
    run.effort += MOVE_EFFORT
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
        machine_moves.align_machine(state, machine)


@kernel
def _judge_travel(state: State, paths: Paths, temperature: float) -> float:
    """Keep or undo the move. Return by how much it changed the travel, up or down."""
    run = state.run[0]
    outline = run.outline
    if run.is_reshaped or (len(state.columns) and run.touched_cells):
        make_room(state)
        for index in range(run.touched_cells):
            if violation_of(state, state.touched_cells[index]):
                undo(state)
                return 0.0
        outline = total_outline(state)
    find_moved(state)
    travel, backtracking, scatter = change_in_cost(state)
    cost = travel + BACKTRACKING * backtracking
    cost += OUTLINE * (outline - run.outline + SCATTER * scatter)
    cost += COMPACTION * temperature / run.mean_width * (outline - run.outline + scatter)
    detours = run.detours
    if run.follows_paths and (run.moved or run.touched_cells):
        # The Metropolis rule with its number drawn first, so that measuring can end early.
        allowed = -temperature * math.log(1 - uniform(run)) - cost
        is_accepted = _detour_cost(state, paths, allowed) <= allowed
        if is_accepted:
            keep_detours(state)
    else:
        is_accepted = accepts(run, cost, temperature)
    if not is_accepted:
        undo(state)
        return 0.0
    keep(state)
    run.travel += travel
    run.outline = outline
    return abs(travel + run.detours - detours)


@kernel
def _detour_cost(state: State, paths: Paths, allowed: float) -> float:
    paths.hall[0].effort = 0
    cost = measure_detours(state, paths, allowed)
    state.run[0].effort += paths.hall[0].effort
    return cost


@kernel
def _judge_violation(state: State, temperature: float) -> None:
    """Keep or undo the move, by its effect on the violation."""
    run = state.run[0]
    if (run.is_reshaped or len(state.columns)) and happens(run, 0.5):
        make_room(state)
    violation, outline = total_violation(state), total_outline(state)
    compaction = COMPACTION * temperature / run.mean_width * (outline - run.outline)
    if violation and not accepts(run, violation - run.violation + compaction, temperature):
        undo(state)
        return
    find_moved(state)
    run.travel += change_in_cost(state)[0]
    keep(state)
    run.violation, run.outline = violation, outline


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
def _adapt_shares(state: State) -> None:
    """Give more effort to the kinds of move that have lately changed most travel per effort."""
    total = 0.0
    for kind in range(KINDS):
        total += state.kinds[kind].travel_change / (state.kinds[kind].spent + 1)
    for kind in range(KINDS):
        record = state.kinds[kind]
        if total > 0:
            earned = record.travel_change / (record.spent + 1) / total
            record.share += 0.2 * (LEAST_SHARE + earned - record.share)
        record.spent *= 0.9
        record.travel_change *= 0.9
