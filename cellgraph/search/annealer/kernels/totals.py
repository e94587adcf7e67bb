"""Working out a state's totals afresh, and making it feasible."""

import math

from cellgraph.search.annealer.kernels.changes import (
    cell_breaches,
    flow_lost,
    overload,
    plant_breaches,
    share_in,
    shift,
)
from cellgraph.search.annealer.kernels.pointers import bare
from cellgraph.search.annealer.kernels.state import NOISE, SLACK, SPLIT, State
from cellgraph.search.jit import entry_point, inlined
from cellgraph.search.problem import Ints

# The value of `stop[0]` that ends even the removal of overloads. Any but 0 ends the annealing.
ABANDON = 2


@entry_point
def recount(state: State) -> None:
    """Derive a new state's loads, sizes and totals from its shares and units."""
    state = bare(state)
    run = state.run[0]
    for machine_type in range(len(state.types) - 1):
        kind = state.types[machine_type]
        for cell in range(run.cells):
            slot = state.slots[machine_type, cell]
            kind.units += slot.units
            state.cells[cell].size += slot.units
            run.moved += max(slot.current - slot.units, 0)
        if kind.units > kind.owned:
            run.bought += kind.units - kind.owned
            run.spent += (kind.units - kind.owned) * kind.cost
    for cell in range(run.cells):
        state.cells[cell].breaches = cell_breaches(state, cell)
        run.cells_used += state.cells[cell].size > 0
    for row in range(len(state.rows)):
        record = state.rows[row]
        split = record.home == SPLIT
        for cell in range(0 if split else record.home, run.cells if split else record.home + 1):
            share = share_in(state, row, cell)
            state.slots[record.type, cell].load += share * record.usage
            state.slots[record.type, cell].rows += share > 0


@inlined
def _relieve(state: State, machine_type: int, source: int) -> bool:
    """Shift out of an overloaded slot the work that loses least flow; tell whether any could go."""
    run, kind = state.run[0], state.types[machine_type]
    excess = overload(state.slots[machine_type, source])
    best_row, best_cell, best_amount, least = source, source, 0.0, math.inf
    for index in range(kind.first_row, kind.end_row):
        row = state.rows_by_type[index]
        usage, share = state.rows[row].usage, share_in(state, row, source)
        for cell in range(run.cells if share * usage > 0 else 0):
            room = state.slots[machine_type, cell].units - state.slots[machine_type, cell].load
            if room < (SLACK / run.cells if run.may_split else max(usage - NOISE, SLACK)):
                continue
            amount = min(max(min(excess, room) / usage, NOISE), share) if run.may_split else 1.0
            rate = flow_lost(state, row, source, cell, amount) / min(amount * usage, excess)
            if rate < least:
                best_row, best_cell, best_amount, least = row, cell, amount, rate
    run.work += kind.end_row - kind.first_row
    run.changes = 0
    if best_cell != source:
        shift(state, best_row, source, best_cell, best_amount)
    return best_cell != source


@entry_point
def remove_overloads(state: State, stop: Ints) -> None:
    """Shift work until no slot is overloaded. Where operations may be split, that always works."""
    state = bare(state)
    for machine_type in range(len(state.types) - 1):
        for cell in range(state.run[0].cells):
            while overload(state.slots[machine_type, cell]) > SLACK:
                if stop[0] == ABANDON or not _relieve(state, machine_type, cell):
                    return


@entry_point
def feasible_cut(state: State) -> float:
    """Return the intercell flow, or infinity if a machine is overloaded or a rule broken."""
    state = bare(state)
    run = state.run[0]
    feasible = plant_breaches(run) == 0
    for cell in range(run.cells):
        feasible &= state.cells[cell].breaches == 0
        for machine_type in range(len(state.types)):
            feasible &= overload(state.slots[machine_type, cell]) <= 10 * SLACK
    cut = 0.0 if feasible else math.inf
    for row in range(len(state.rows)):
        record = state.rows[row]
        for index in range(record.first_edge, record.end_edge):
            other, kept = state.edges[index].other, 0.0
            if record.home != SPLIT:
                kept = share_in(state, other, record.home)
            for cell in range(run.cells if record.home == SPLIT else 0):
                here, there = state.split_shares[row, cell], share_in(state, other, cell)
                kept += min(here, there) if run.routed else here * there
            cut += state.edges[index].flow * max(1 - kept, 0.0)
    return cut / 2
