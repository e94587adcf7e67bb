"""The move that finds the cheapest cells for a whole stretch of a route at once."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels.random_numbers import below
from cellgraph.search.annealer.kernels.changes import add_choice_share, shift
from cellgraph.search.annealer.kernels.queueing import traffic_cost
from cellgraph.search.annealer.kernels.rows import (
    cheapest_choice,
    draw_cell,
    is_flexible,
    placing_cost,
    share_in,
)
from cellgraph.search.annealer.kernels.state import NO_CHOICE, SPLIT, State


@inlined
def _grow_tree(state: State, seed: int, size: int) -> int:
    """Fill the patch with a tree of rows around `seed`, parents first, and return its size."""
    run, patch = state.run[0], state.patch
    run.mark += 1
    patch[0].row, state.rows[seed].mark = seed, run.mark
    done, found = 0, 1
    while done < found < size:
        record = state.rows[patch[done].row]
        for index in range(record.first_edge, record.end_edge):
            edge = state.edges[index]
            if found < size and state.rows[edge.other].mark != run.mark:
                node = patch[found]
                node.row, node.parent, node.flow = edge.other, done, edge.flow
                state.rows[edge.other].mark = run.mark
                found += 1
        done += 1
    return found


@inlined
def _cost_each_cell(state: State, member: int) -> None:
    """Set the cost of having the member whole in each cell, given the rows outside the patch."""
    run, row = state.run[0], state.patch[member].row
    record = state.rows[row]
    if is_flexible(record):
        for cell in range(run.cells):
            state.costs[member, cell] = cheapest_choice(state, row, cell, 1.0, NO_CHOICE)[1]
    else:
        for cell in range(run.cells):
            slot, own = state.slots[record.type, cell], share_in(state, row, cell)
            cost = placing_cost(run, slot, record.usage, record.usage * own)
            cost += traffic_cost(
                state.queues, state.traffic, row, record.type, cell, 1.0, own, slot.units
            )
            state.costs[member, cell] = cost if slot.units > 0 else math.inf
    for index in range(record.first_edge, record.end_edge):
        edge = state.edges[index]
        other = state.rows[edge.other]
        if other.mark == run.mark:
            continue
        if other.cell != SPLIT:
            state.costs[member, other.cell] -= edge.flow
        else:
            for cell in range(run.cells):
                state.costs[member, cell] -= edge.flow * state.split_shares[edge.other, cell]


@inlined
def _put_whole(state: State, row: int, cell: int) -> None:
    """Put all of a row in one cell, and on its cheapest choice there."""
    record, entering = state.rows[row], NO_CHOICE
    if is_flexible(record):
        entering = cheapest_choice(state, row, cell, 1.0, NO_CHOICE)[0]
        for choice in range(record.first_choice, record.end_choice):
            held = state.choice_shares[choice, cell]
            if held > 0 and choice != entering:
                add_choice_share(state, choice, cell, -held)
                add_choice_share(state, entering, cell, held)
    while record.cell != cell:
        source = draw_cell(state, row)
        if source != cell:
            shift(state, row, source, cell, 1.0, NO_CHOICE, entering)


@kernel
def reroute(state: State, seed: int, size: int) -> None:
    """Put each row of a tree around `seed` whole in the cell that is cheapest for all together.

    This is dynamic programming from the leaves: a row either stays with its parent, or goes to
    its own best cell and cuts the flow between them.
    """
    run, patch, costs = state.run[0], state.patch, state.costs
    size = _grow_tree(state, seed, size)
    run.effort += size * (3 + run.cells // 2)
    for member in range(size):
        _cost_each_cell(state, member)
    # Ties go to the first cell from a random one on, so that no cell is favoured.
    first = below(run, run.cells)
    for member in range(size - 1, -1, -1):
        node = patch[member]
        node.cell, node.least = first, costs[member, first]
        for cell in range(run.cells):
            cost = costs[member, cell]
            if cost < node.least or (cost == node.least and node.cell < first <= cell):
                node.cell, node.least = cell, cost
        if member > 0:
            for cell in range(run.cells):
                costs[node.parent, cell] += min(costs[member, cell], node.least + node.flow)
    for member in range(size):
        node = patch[member]
        if member > 0 and costs[member, patch[node.parent].cell] <= node.least + node.flow:
            node.cell = patch[node.parent].cell
        _put_whole(state, node.row, node.cell)
