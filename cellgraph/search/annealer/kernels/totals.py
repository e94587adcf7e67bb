"""Computing a state's totals from scratch."""

import math

from cellgraph.compiled.jit import entry_point, inlined
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.kernels.queueing import add_traffic, batches_in
from cellgraph.search.annealer.kernels.rows import share_in
from cellgraph.search.annealer.kernels.rule_terms import (
    cell_violations,
    excess,
    plant_violations,
    set_load_range,
)
from cellgraph.search.annealer.kernels.state import SPLIT, State

# A finished plan's slots may be this far out of range, in machines: many roundings add up.
LARGEST_EXCESS = 10 * ROUNDING


@inlined
def _add_load(state: State, index: int, source: Records, cell: int, share: float) -> None:
    """Add a share of a row or a choice, whose traffic has this index, to its type in a cell."""
    slot = state.slots[source.type, cell]
    slot.load += share * source.usage
    slot.rows += share > 0
    state.types[source.type].work += share * source.usage
    add_traffic(state.queues, state.traffic, index, source.type, cell, share, slot.units)


@entry_point
def recount(state: State) -> None:
    """Derive a new state's loads, sizes and totals from its shares and units."""
    state = as_pointers(state)
    run = state.run[0]
    for row in range(len(state.rows)):
        record = state.rows[row]
        if record.cell != SPLIT:
            _add_load(state, row, record, record.cell, 1.0)
            continue
        for cell in range(run.cells):
            _add_load(state, row, record, cell, state.split_shares[row, cell])
    for choice in range(len(state.choices)):
        option, index = state.choices[choice], len(state.rows) + choice
        for cell in range(run.cells):
            _add_load(state, index, option, cell, state.choice_shares[choice, cell])
    for machine_type in range(len(state.types) - 1):
        kind = state.types[machine_type]
        for cell in range(run.cells):
            slot = state.slots[machine_type, cell]
            kind.units += slot.units
            state.cells[cell].size += slot.units
            run.moved += max(slot.current - slot.units, 0)
        if kind.units > kind.owned:
            run.bought += kind.units - kind.owned
            run.spent += (kind.units - kind.owned) * kind.price
        set_load_range(state, machine_type)
    for cell in range(run.cells):
        state.cells[cell].violations = cell_violations(state, cell)
        run.cells_used += state.cells[cell].size > 0


@inlined
def _kept(state: State, row: int, other: int) -> float:
    """Return the share of the flow between two rows that stays inside a cell."""
    run, kept = state.run[0], 0.0
    if state.rows[row].cell != SPLIT:
        return share_in(state, other, state.rows[row].cell)
    for cell in range(run.cells):
        here, there = state.split_shares[row, cell], share_in(state, other, cell)
        kept += min(here, there) if run.routed else here * there
    return kept


@entry_point
def feasible_cost(state: State) -> float:
    """Return the problem's cost, or infinity if a load is out of range or a rule broken."""
    state = as_pointers(state)
    run = state.run[0]
    feasible, batches = plant_violations(run) == 0, 0.0
    for cell in range(run.cells):
        feasible &= state.cells[cell].violations == 0
        for machine_type in range(len(state.types)):
            feasible &= excess(state.slots[machine_type, cell]) <= LARGEST_EXCESS
            batches += batches_in(state.queues, machine_type, cell)
    cut = 0.0 if feasible else math.inf
    for row in range(len(state.rows)):
        record = state.rows[row]
        for index in range(record.first_edge, record.end_edge):
            edge = state.edges[index]
            cut += edge.flow * max(1 - _kept(state, row, edge.other), 0.0)
    return cut / 2 + batches
