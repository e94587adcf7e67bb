"""Shifting a row's shares between cells, and the flow that then crosses."""

from cellgraph.search.annealer.kernels.slots import slot_cost
from cellgraph.search.annealer.kernels.state import NOISE, SHIFTED, SPLIT, State
from cellgraph.search.jit import inlined
from cellgraph.search.kernels.records import Records


@inlined
def share_in(state: State, row: int, cell: int) -> float:
    """Return the row's share in the cell."""
    whole_in = state.rows[row].cell
    if whole_in == SPLIT:
        return state.split_shares[row, cell]
    return 1.0 if whole_in == cell else 0.0


@inlined
def flow_lost(state: State, row: int, source: int, target: int, amount: float) -> float:
    """Return how much more flow would cross if `amount` of the row went to `target`."""
    here, there = share_in(state, row, source), share_in(state, row, target)
    record, lost = state.rows[row], 0.0
    for index in range(record.first_edge, record.end_edge):
        edge = state.edges[index]
        left, met = share_in(state, edge.other, source), share_in(state, edge.other, target)
        if state.run[0].routed:
            if edge.other != row:
                before = min(here, left) + min(there, met)
                lost += edge.flow * (before - min(here - amount, left) - min(there + amount, met))
        else:
            # A row's flow to itself is listed twice, and both its ends move.
            lost += edge.flow * amount * (left - met - (amount if edge.other == row else 0.0))
    return lost


@inlined
def shift_row(state: State, row: int, source: int, target: int, amount: float) -> None:
    """Move `amount` of the row, or all that `source` has of it if that is less, to `target`."""
    run, record = state.run[0], state.rows[row]
    here, there = share_in(state, row, source), share_in(state, row, target)
    if amount > here - NOISE:
        amount = here
    change = state.journal[run.changes]
    change.kind, change.subject, change.source, change.target = SHIFTED, row, source, target
    change.cell, change.source_share, change.target_share = record.cell, here, there
    change.amount, change.delta = amount, run.delta
    run.changes += 1
    run.effort += 2 + record.end_edge - record.first_edge

    left, entered = state.slots[record.type, source], state.slots[record.type, target]
    cost = flow_lost(state, row, source, target, amount)
    cost -= slot_cost(run, left) + slot_cost(run, entered)
    left.load -= amount * record.usage
    entered.load += amount * record.usage
    run.delta += cost + slot_cost(run, left) + slot_cost(run, entered)
    emptied, opened = int(amount == here), int(there == 0)
    left.rows -= emptied
    entered.rows += opened
    record.pieces += opened - emptied
    run.delta += run.piece_cost * (opened - emptied)

    if record.pieces == 1:
        if record.cell == SPLIT:
            state.split_shares[row, source] = state.split_shares[row, target] = 0.0
        record.cell = target
    else:
        record.cell = SPLIT
        state.split_shares[row, source] = here - amount
        state.split_shares[row, target] = there + amount


@inlined
def unshift_row(state: State, change: Records) -> None:
    """Take back the shift that a journal entry records."""
    row, record = change.subject, state.rows[change.subject]
    left, entered = state.slots[record.type, change.source], state.slots[record.type, change.target]
    left.load += change.amount * record.usage
    entered.load -= change.amount * record.usage
    emptied, opened = int(change.amount == change.source_share), int(change.target_share == 0)
    left.rows += emptied
    entered.rows -= opened
    record.pieces -= opened - emptied
    if change.cell == SPLIT:
        state.split_shares[row, change.source] = change.source_share
        state.split_shares[row, change.target] = change.target_share
    elif record.cell == SPLIT:
        state.split_shares[row, change.source] = state.split_shares[row, change.target] = 0.0
    record.cell = change.cell
