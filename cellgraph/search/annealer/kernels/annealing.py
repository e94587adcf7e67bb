"""The annealing loop."""

from cellgraph.compiled.jit import entry_point, inlined
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.compiled.kernels.random_numbers import accepts, below, happens, skewed_size
from cellgraph.model.rules.inventory import Ints
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.kernels.changes import undo
from cellgraph.search.annealer.kernels.machine_moves import move_machines
from cellgraph.search.annealer.kernels.rerouting import reroute
from cellgraph.search.annealer.kernels.rule_terms import excess, overload, plant_violations
from cellgraph.search.annealer.kernels.shifting import move_work
from cellgraph.search.annealer.kernels.state import NOISE, SPLIT, Stage, State

# The most rows in a rerouted tree: enough for a typical route.
TREE_SIZE = 12
# The effort of drawing and judging a move, whatever it changes.
MOVE_EFFORT = 4
# The most rows that focusing skips, and the probability that it stops at one in an overloaded slot.
# Such slots have many rows each, and would otherwise draw all moves away from the crossings.
MOST_SKIPPED, P_OVERLOAD = 64, 0.3
# Limits on a penalty, as multiples of its usual value. No gain in flow outweighs the highest.
MIN_PENALTY, MAX_PENALTY = 0.01, 1e5


@inlined
def _next_row(state: State, row: int, by_flow: float) -> int:
    """Rows take turns, so that neighbouring moves find their data in the processor's cache."""
    while True:
        row = row + 1 if row + 1 < len(state.rows) else 0
        if not by_flow or happens(state.run[0], state.rows[row].weight):
            return row


@inlined
def _next_critical_row(state: State, row: int, by_flow: float) -> int:
    """Skip ahead to a row that is split, in an overloaded slot, or at a flow that crosses."""
    run = state.run[0]
    for step in range(MOST_SKIPPED):
        record = state.rows[row]
        run.effort += step % 4 == 3
        if record.cell == SPLIT:
            return row
        is_over = overload(state.slots[record.type, record.cell]) > NOISE
        if is_over and happens(run, P_OVERLOAD):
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
    row, repairable = below(run, len(state.rows)), False
    total = on_machines = on_rerouting = 0
    for tick in range(int(stage.ticks)):
        done = (tick + 1) / stage.ticks
        temperature = stage.hot * (stage.cold / stage.hot) ** done
        while total < done * stage.effort:
            if stop[0]:
                return repairable
            row, before, heat = _next_row(state, row, stage.by_flow), run.effort, 1.0
            if stage.focusing > 0 and happens(run, stage.focusing):
                row = _next_critical_row(state, row, stage.by_flow)
            run.changes, run.delta = 0, 0.0
            run.effort += MOVE_EFFORT
            run.moves += 1
            if on_machines < stage.machines * (total + 1):
                move_machines(state, stage)
                on_machines += run.effort - before
                heat = stage.machine_temperature
            elif on_rerouting < stage.rerouting * (total + 1):
                reroute(state, row, 1 + skewed_size(run, TREE_SIZE))
                on_rerouting += run.effort - before
            else:
                move_work(state, row, stage)
            total += run.effort - before
            if not accepts(run, run.delta, heat * temperature):
                undo(state, 0)
        repairable = _adjust_penalties(state, stage)
        if repairable and stage.until_repairable:
            break
    return repairable


@inlined
def _adjust_penalties(state: State, stage: Stage) -> bool:
    """Raise the penalty on what is out of range or broken, and lower the rest.

    Return whether the plan is repairable: nothing is broken that splitting an operation cannot fix.
    """
    run = state.run[0]
    repairable = plant_violations(run) == 0
    _adjust(run, run.usual_penalty, stage.rule_fall if repairable else stage.rule_rise)
    for cell in range(run.cells):
        place = state.cells[cell]
        repairable &= place.violations == 0
        _adjust(place, run.usual_penalty, stage.rule_rise if place.violations else stage.rule_fall)
    for machine_type in range(len(state.types) - 1):
        kind, in_all = state.types[machine_type], 0.0
        for cell in range(run.cells):
            in_all += excess(state.slots[machine_type, cell])
        repairable &= run.may_split or in_all <= ROUNDING
        for cell in range(run.cells):
            slot = state.slots[machine_type, cell]
            beyond = in_all - stage.allowance * kind.units if stage.by_type else excess(slot)
            _adjust(slot, kind.usual_penalty, stage.rise if beyond > ROUNDING else stage.fall)
    run.effort += len(state.types) * run.cells // 2
    return repairable


@inlined
def _adjust(record: Records, usual: float, factor: float) -> None:
    record.penalty = min(max(record.penalty * factor, MIN_PENALTY * usual), MAX_PENALTY * usual)
