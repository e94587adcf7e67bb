"""Looking up a row's shares, costing them in other cells, and drawing cells for it at random.

A *flexible* row has a *choice* for each machine type that can do it. Its shares by cell decide the
flow, as for any row, and the shares of its choices decide the load. A row of one type has the
single choice `NO_CHOICE`.
"""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import below, between, uniform
from cellgraph.search.annealer.kernels.queueing import traffic_cost
from cellgraph.search.annealer.kernels.rule_terms import free_capacity, overload, surplus
from cellgraph.search.annealer.kernels.state import NO_CHOICE, NOISE, SPLIT, State


@inlined
def share_in(state: State, row: int, cell: int) -> float:
    """Return the row's share in the cell."""
    whole_in = state.rows[row].cell
    if whole_in == SPLIT:
        return state.split_shares[row, cell]
    return 1.0 if whole_in == cell else 0.0


@inlined
def cut_change(state: State, row: int, source: int, target: int, amount: float) -> float:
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
def is_flexible(record: Records) -> bool:
    """Tell whether a row has alternatives."""
    return record.first_choice != NO_CHOICE


@inlined
def choice_type(state: State, row: int, choice: int) -> int:
    """Return the machine type of one of the row's choices."""
    return state.rows[row].type if choice == NO_CHOICE else state.choices[choice].type


@inlined
def choice_usage(state: State, row: int, choice: int) -> float:
    """Return the row's usage on one of its choices."""
    return state.rows[row].usage if choice == NO_CHOICE else state.choices[choice].usage


@inlined
def choice_on_type(state: State, row: int, machine_type: int) -> int:
    """Return the row's choice on a type that can do it."""
    choice = state.rows[row].first_choice
    while choice != NO_CHOICE and state.choices[choice].type != machine_type:
        choice += 1
    return choice


@inlined
def share_on_type(state: State, row: int, machine_type: int, cell: int) -> float:
    """Return the row's share in one slot, whose type can do it."""
    share = share_in(state, row, cell)
    if share > 0 and is_flexible(state.rows[row]):
        return state.choice_shares[choice_on_type(state, row, machine_type), cell]
    return share


@inlined
def placing_cost(run: Records, slot: Records, work: float, own_work: float) -> float:
    """Return the penalty for `work` in a slot, were the row's `own_work` not there already."""
    cost = slot.penalty * min(max(work - own_work - free_capacity(slot), 0.0), work)
    if run.evens_loads:
        cost -= slot.penalty * min(max(own_work - surplus(slot), 0.0), work)
    return cost


@kernel
def cheapest_choice(
    state: State, row: int, cell: int, share: float, skip: int
) -> tuple[int, float]:
    """Return the choice that takes `share` of the row in a cell at least cost, and that cost.

    The choice `skip` is left out. If the cell has no machine for any other, the cost is infinite.
    """
    run, record = state.run[0], state.rows[row]
    count = record.end_choice - record.first_choice
    # Ties go to the first choice from a random one on.
    choice = best = between(run, record.first_choice, record.end_choice)
    least = math.inf
    for _ in range(count):
        option = state.choices[choice]
        slot = state.slots[option.type, cell]
        if slot.units > 0 and choice != skip:
            own = state.choice_shares[choice, cell] if share == 1 else 0.0
            cost = placing_cost(run, slot, share * option.usage, own * option.usage)
            index, kind = len(state.rows) + choice, option.type
            cost += traffic_cost(
                state.queues, state.traffic, index, kind, cell, share, own, slot.units
            )
            cost += share * option.cost_factor * run.alternative_cost
            if cost < least:
                best, least = choice, cost
        choice = choice + 1 if choice + 1 < record.end_choice else record.first_choice
    run.effort += 1 + count // 2
    return best, least


@kernel
def draw_held_choice(state: State, row: int, cell: int) -> int:
    """Draw a choice that has a share in the cell, an overloaded one if there is any."""
    record, drawn, highest = state.rows[row], NO_CHOICE, 0.0
    for choice in range(record.first_choice, record.end_choice):
        if state.choice_shares[choice, cell] > 0:
            is_over = overload(state.slots[state.choices[choice].type, cell]) > NOISE
            rank = is_over + uniform(state.run[0])
            if rank >= highest:
                drawn, highest = choice, rank
    return drawn


@inlined
def draw_cell(state: State, row: int) -> int:
    """Draw one of the cells that have a share of the row."""
    cell, run = state.rows[row].cell, state.run[0]
    if cell != SPLIT:
        return cell
    count = 0
    for other in range(run.cells):
        if state.split_shares[row, other] > 0:
            count += 1
            if count == 1 or uniform(run) * count < 1:
                cell = other
    return cell


@inlined
def draw_cell_with(state: State, machine_type: int, avoided: int) -> int:
    """Draw another cell that has the type, or return `avoided` if there is none."""
    run = state.run[0]
    cell = below(run, run.cells)
    for _ in range(run.cells):
        if cell != avoided and state.slots[machine_type, cell].units > 0:
            return cell
        cell = cell + 1 if cell + 1 < run.cells else 0
    return avoided


@inlined
def draw_neighbours_cell(state: State, row: int) -> int:
    """Draw a cell of a row that this one has flow with, or of its own if there is none."""
    record = state.rows[row]
    if record.first_edge < record.end_edge:
        row = state.edges[between(state.run[0], record.first_edge, record.end_edge)].other
    return draw_cell(state, row)
