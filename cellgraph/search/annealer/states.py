"""From a plan to the kernels' state, and back."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cellgraph.compiled.kernels import Records
from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.balance import Balance
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.max_moves import MaxMoves
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.rules.together import Together
from cellgraph.search.annealer.kernels.state import (
    CELL,
    CHANGE,
    CHOICE,
    EDGE,
    MEMBER,
    NO_CHOICE,
    PAIR,
    PATCH_SIZE,
    QUEUE,
    ROW,
    RUN,
    SLOT,
    SPLIT,
    TRAFFIC,
    TYPE,
    State,
)
from cellgraph.search.annealer.kernels.totals import recount
from cellgraph.search.problem import MARGIN_IF_WHOLE, MAX_LOAD_ERROR, NO_MACHINE, Plan, Problem
from cellgraph.search.shares import capacity

# A type with less work than this, in machines, is given the penalty of one with this much.
LEAST_WORK = 0.1
# A row's weight is 1 if its heaviest edge carries this many times the mean flow. Below that, the
# weight falls as this power of the flow, down to a minimum.
HEAVY_FLOW, WEIGHT_POWER, MIN_WEIGHT = 2, 0.85, 0.03


class TieBreakers(NamedTuple):
    """Small costs beside the flow, most important first."""

    purchase: float = 0.0  # for each machine bought
    move: float = 0.0  # for each machine that leaves today's cell
    alternative: float = 0.0  # for an operation that is not on its usual type
    peak: float = 0.0  # for each machine, times its load cubed
    piece: float = 0.0  # for each further piece of a split operation


def set_costs(
    state: State, on_loads: float, on_rules: float, ties: TieBreakers, flow: float
) -> None:
    """Set the penalties as multiples of their usual values, and the tie-breakers of `flow`."""
    state.slots["penalty"] = on_loads * state.types["usual_penalty"][:, None]
    state.cells["penalty"] = state.run["penalty"] = on_rules * state.run["usual_penalty"]
    for name, cost in ties._asdict().items():
        state.run[f"{name}_cost"] = cost * flow
    state.run["prefers_even"] = ties.peak > 0 or state.queues is not None
    state.run["evens_loads"] |= state.run["prefers_even"]


def new_state(problem: Problem, plan: Plan, seed: int = 0) -> State:
    """Return a state with the plan's units and shares, and no penalties yet."""
    count, cells, no_type = len(problem.usage), problem.cells, len(problem.types)
    ends = np.concatenate([problem.tail, problem.head])
    order = np.argsort(ends, kind="stable")
    edges = np.zeros(len(ends), EDGE)
    edges["other"] = np.concatenate([problem.head, problem.tail])[order]
    edges["flow"] = np.tile(problem.flow, 2)[order]

    rows, flexible = np.zeros(count, ROW), _flexible_choices(problem)
    rows["type"] = np.where(problem.required_type == NO_MACHINE, no_type, problem.type_of)
    rows["usage"] = problem.usage * ~problem.is_flexible
    rows["weight"] = _weights(problem)
    rows["first_edge"], rows["end_edge"] = _ranges(ends, count)
    chosen = problem.choices.take(flexible)
    first, end = _ranges(chosen.row, count)
    rows["first_choice"] = np.where(problem.is_flexible, first, NO_CHOICE)
    rows["end_choice"] = np.where(problem.is_flexible, end, NO_CHOICE + 1)

    choices = np.zeros(len(flexible), CHOICE)
    choices["type"], choices["usage"] = chosen.type, chosen.usage
    choices["cost_factor"] = (flexible >= count) * np.maximum(problem.usage, 1)[chosen.row]

    slots = np.zeros((no_type + 1, cells + 1), SLOT)
    slots["pinned"][:-1, :-1], slots["current"][:-1, :-1] = problem.pinned, problem.current
    slots["units"][:-1, :-1], slots["ceiling"] = plan.units, 1
    slots["units"][-1, :-1] = slots["pinned"][-1, :-1] = 1

    pairs = [(*pair, 0) for pair in problem.rule(Apart).pairs(problem)]
    pairs += [(*pair, 1) for pair in problem.rule(Together).pairs(problem)]
    type_of = np.where(problem.choices.type == NO_MACHINE, no_type, problem.choices.type)
    # Shifting a flexible row also takes from each of its choices, and adds to one each time.
    changes_of_shift = 1 + 2 * int((end - first).max(initial=0))
    state = State(
        rows=rows,
        edges=edges,
        split_shares=np.zeros((count, cells)),
        choices=choices,
        choice_shares=np.zeros((len(choices), cells)),
        slots=slots,
        types=_types(problem, type_of),
        rows_by_type=problem.choices.row[np.argsort(type_of, kind="stable")],
        cells=np.zeros(cells + 1, CELL),
        pairs=np.array(pairs, PAIR),
        journal=np.zeros(changes_of_shift * (4 * count + 8 * PATCH_SIZE * (cells + 2)), CHANGE),
        patch=np.zeros(PATCH_SIZE, MEMBER),
        costs=np.zeros((PATCH_SIZE, cells)),
        queues=_queues(problem, slots.shape),
        traffic=_traffic(problem, flexible),
        run=_run(problem),
    )
    state.run["random"] = seed
    state.run["changes_of_patch"] = changes_of_shift * 2 * PATCH_SIZE * (cells + 1)
    _load_shares(state, problem, plan, flexible)
    recount(state)
    return state


def _queues(problem: Problem, shape: tuple[int, ...]) -> Records:
    if problem.queues is None:
        return None
    queues = np.zeros(shape, QUEUE)
    queues["arrival_scv"] = problem.queues.arrival_scv
    queues["factor"][:-1] = problem.queues.factor[:, None]
    queues["knee"][:-1] = problem.queues.knee[:, None]
    return queues


def _traffic(problem: Problem, flexible: Ints) -> Records:
    if problem.queues is None:
        return None
    by_choice = problem.queues.traffic
    by_row = by_choice[: len(problem.usage)] * ~problem.is_flexible[:, None]
    return np.vstack([by_row, by_choice[flexible]]).view(TRAFFIC).ravel()


def _weights(problem: Problem) -> Floats:
    heaviest = np.zeros(len(problem.usage))
    for end in (problem.tail, problem.head):
        np.maximum.at(heaviest, end, problem.flow)
    return np.clip((heaviest / (HEAVY_FLOW * problem.mean_flow)) ** WEIGHT_POWER, MIN_WEIGHT, 1)


def _flexible_choices(problem: Problem) -> Ints:
    """Return the choices of the rows that have several, row by row."""
    chosen = np.flatnonzero(problem.is_flexible[problem.choices.row])
    return chosen[np.argsort(problem.choices.row[chosen], kind="stable")]


def _ranges(groups: Ints, count: int) -> tuple[Ints, Ints]:
    sizes = np.bincount(groups, minlength=count)
    return np.cumsum(sizes) - sizes, np.cumsum(sizes)


def _types(problem: Problem, type_of: Ints) -> Records:
    types = np.zeros(len(problem.types) + 1, TYPE)
    types["first_row"], types["end_row"] = _ranges(type_of, len(types))
    types["price"], types["usual_penalty"] = np.inf, _usual_penalties(problem, type_of)
    real = types[:-1]
    real["owned"], real["fewest"] = problem.units, np.maximum(problem.fewest_units, 1)
    real["price"] = problem.rule(Purchases).prices(problem)
    real["max_load"] = problem.rule(MaxLoad).limits(problem)
    for name in ("usual_work", "units_elsewhere", "work_elsewhere"):
        real[name] = getattr(problem, name)
    # A few cells of a plan may hold a rounding error more than their units can do.
    excess = problem.required_work - capacity(problem, problem.units)
    excess = excess / np.maximum(problem.units, 1)
    real["margin"] = np.where((excess > 0) & (excess < MAX_LOAD_ERROR / 2), excess, 0)
    real["margin"] += MARGIN_IF_WHOLE * problem.whole_types
    return types


def _usual_penalties(problem: Problem, type_of: Ints) -> Floats:
    """Return the flow that would cross if one machine's work on each type went to another cell."""
    row, size = problem.choices.row, len(problem.types) + 1
    weight = 1 / np.bincount(row)[row]
    touching = sum(
        np.bincount(type_of, weight * np.bincount(end, problem.flow, len(problem.usage))[row], size)
        for end in (problem.tail, problem.head)
    )
    work = np.maximum(np.bincount(type_of, weight * problem.choices.usage, size), LEAST_WORK)
    return np.maximum(touching, problem.flow.min(initial=1.0)) / np.append(work[:-1], 1)


def _run(problem: Problem) -> Records:
    run = np.zeros(1, RUN)
    for name in ("routed", "may_split", "cells", "max_cells", "max_machines", "most_purchases"):
        run[name] = getattr(problem, name)
    run["min_machines"], run["supplier"] = problem.smallest_cell, problem.cells
    run["max_moves"] = problem.rule(MaxMoves).allowed(problem)
    balance, purchases = problem.rule(Balance).balance, problem.rule(Purchases)
    run["balance"], run["evens_loads"] = (np.inf, False) if balance is None else (balance, True)
    prices = purchases.prices(problem)
    prices = prices[np.isfinite(prices) & (prices > 0)]
    run["budget"], run["mean_price"] = purchases.most_spent, prices.mean() if len(prices) else 1.0
    run["usual_penalty"] = max(
        problem.flow.sum() / max(problem.units.sum(), 1), problem.flow.min(initial=1.0)
    )
    return run


def _load_shares(state: State, problem: Problem, plan: Plan, flexible: Ints) -> None:
    shares = problem.row_shares(plan)
    pieces = np.diff(shares.indptr)
    state.rows["cell"] = np.where(pieces == 1, shares.indices[shares.indptr[:-1]], SPLIT)
    state.rows["pieces"] = pieces
    split, row_of = np.repeat(pieces > 1, pieces), np.repeat(np.arange(len(pieces)), pieces)
    # A layout made elsewhere may have shares that only nearly sum to 1.
    totals, row_of = np.bincount(row_of, shares.data), row_of[split]
    state.split_shares[row_of, shares.indices[split]] = shares.data[split] / totals[row_of]
    if len(flexible):
        of_row = totals[problem.choices.row[flexible], None]
        state.choice_shares[:] = plan.shares[flexible].toarray() / of_row


def saved_plan(problem: Problem, state: State) -> Plan:
    """Return a copy of the state's plan."""
    cell_of, fixed = state.rows["cell"], ~problem.is_flexible
    whole, split = (np.flatnonzero(fixed & rows) for rows in (cell_of != SPLIT, cell_of == SPLIT))
    # The shares of split rows, and then those of the flexible rows' choices.
    choices = np.append(split, _flexible_choices(problem))
    table = np.vstack([state.split_shares[split], state.choice_shares])
    index, cell = np.nonzero(table)
    row, shares = problem.choices.row[choices[index]], table[index, cell]
    shares /= np.where(fixed[row], 1, np.bincount(row, shares)[row])
    places = np.append(whole, choices[index]), np.append(cell_of[whole], cell)
    shape = len(problem.choices.row), problem.cells
    by_choice = sparse.csr_array((np.append(np.ones(len(whole)), shares), places), shape=shape)
    return Plan(state.slots["units"][:-1, :-1].copy(), by_choice)
