"""The annealing loop."""

from cellgraph.model.rules.inventory import Ints
from cellgraph.search.annealer.kernels.journal import undo
from cellgraph.search.annealer.kernels.machine_moves import move_machines
from cellgraph.search.annealer.kernels.penalties import adjust_penalties
from cellgraph.search.annealer.kernels.rerouting import reroute
from cellgraph.search.annealer.kernels.shifting import move_work
from cellgraph.search.annealer.kernels.slots import overload
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import NOISE, SPLIT, State
from cellgraph.search.jit import entry_point, inlined
from cellgraph.search.kernels import chance
from cellgraph.search.kernels.pointers import as_pointers

# The most rows in a rerouted tree: enough for a typical route.
TREE_SIZE = 12
# The effort of drawing and judging a move, whatever it changes.
MOVE_EFFORT = 4
# The most rows that focusing skips, and the probability that it stops at one in an overloaded slot.
# Such slots have many rows each, and would otherwise draw all moves away from the crossings.
MOST_SKIPPED, AT_OVERLOAD = 64, 0.3


@inlined
def _next_row(state: State, row: int, by_flow: float) -> int:
    """Rows take turns, so that neighbouring moves find their data in the processor's cache."""
    while True:
        row = row + 1 if row + 1 < len(state.rows) else 0
        if not by_flow or chance.happens(state.run[0], state.rows[row].odds):
            return row


@inlined
def _next_row_in_trouble(state: State, row: int, by_flow: float) -> int:
    run = state.run[0]
    for step in range(MOST_SKIPPED):
        record = state.rows[row]
        run.effort += step % 4 == 3
        if record.cell == SPLIT:
            return row
        is_over = overload(state.slots[record.type, record.cell]) > NOISE
        if is_over and chance.happens(run, AT_OVERLOAD):
            return row
        for index in range(record.first_edge, record.end_edge):
            if state.rows[state.edges[index].other].cell != record.cell:
                return row
        row = _next_row(state, row, by_flow)
    return row


@entry_point
def anneal(state: State, stage: Stage, stop: Ints) -> bool:
    """Make random moves and undo those that the Metropolis rule rejects, cooling as `stage` says.

    Ends early when another thread sets `stop[0]`. Returns whether the plan is repairable.
    """
    state = as_pointers(state)
    run = state.run[0]
    row, repairable = chance.below(run, len(state.rows)), False
    total = on_machines = on_rerouting = 0
    for tick in range(int(stage.ticks)):
        done = (tick + 1) / stage.ticks
        temperature = stage.hot * (stage.cold / stage.hot) ** done
        while total < done * stage.effort:
            if stop[0]:
                return repairable
            row, before, heat = _next_row(state, row, stage.by_flow), run.effort, 1.0
            if stage.focusing > 0 and chance.happens(run, stage.focusing):
                row = _next_row_in_trouble(state, row, stage.by_flow)
            run.changes, run.delta = 0, 0.0
            run.effort += MOVE_EFFORT
            run.moves += 1
            if on_machines < stage.machines * (total + 1):
                move_machines(state, stage)
                on_machines += run.effort - before
                heat = stage.machine_heat
            elif on_rerouting < stage.rerouting * (total + 1):
                reroute(state, row, 1 + chance.size(run, TREE_SIZE))
                on_rerouting += run.effort - before
            else:
                move_work(state, row, stage)
            total += run.effort - before
            if not chance.accepts(run, run.delta, heat * temperature):
                undo(state, 0)
        repairable = adjust_penalties(state, stage)
        if repairable and stage.until_repairable:
            break
    return repairable
