"""The state that the kernels work on, and its conversion from and to plans.

Invariants, which every move keeps:

- A row's shares sum to 1. If one cell has it all, that is its `home`; otherwise `home` is `SPLIT`
  and `split_shares` has the shares.
- A slot (one type in one cell) that has rows has a unit, and never fewer units than are pinned.
- Loads, sizes and counts equal what the shares and units add up to.

Overloads and broken rules are allowed on the way, at a price.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.problem import NO_MACHINE, Floats, Ints, Plan, Problem

# A NumPy record array. Kernels read its fields as attributes, Python by name.
Records = Any

SPLIT = -1
# The most rows that one patch holds.
PATCH_SIZE = 16
# Shares and overloads below this are rounding noise.
NOISE = 1e-10
# The overload that a finished plan may have, in machines.
SLACK = 1e-9


def _record(ints: str = "", floats: str = "") -> np.dtype[Any]:
    fields = [(name, "i8") for name in ints.split()] + [(name, "f8") for name in floats.split()]
    return np.dtype(fields, align=True)


# `pieces` counts the cells that have a share. `mark` equals the run's `mark` while the row
# is in the patch being grown.
ROW = _record("type home pieces first_edge end_edge mark", "usage")
# Each edge is listed at both its ends.
EDGE = _record("other", "flow")
# `price` is the penalty for one machine's worth of overload.
SLOT = _record("units rows pinned current", "load price")
# `first_row:end_row` is the type's part of `rows_by_type`. `cost` is that of buying a unit.
TYPE = _record("first_row end_row units owned fewest", "cost usual_price")
# `price` is the penalty for each breach of a rule on this cell.
CELL = _record("size breaches", "price")
PAIR = _record("one other together")
# One entry of the journal: a shift of `row`, or with `row` < 0 a unit of type `~row` carried.
CHANGE = _record("row source target home", "source_share target_share amount delta")
# One row of a patch: the member it was reached from, by what flow, and the cell chosen for it.
MEMBER = _record("row parent cell", "flow least")
# `price` is the penalty for breaking a limit on the whole plant, and `price_step` the overspending
# that counts as one breach. `changes` is the length of the journal, and `delta` their cost.
RUN = _record(
    "routed may_split cells max_cells max_machines min_machines extra_machines max_moves "
    "cells_used bought moved random mark changes work moves",
    "budget spent price_step delta price usual_price move_cost purchase_cost piece_cost",
)


class State(NamedTuple):
    """One plan being annealed. The last type is that of homes; the last cell is the dealer's."""

    rows: Records
    edges: Records
    split_shares: Floats  # [row, cell]; 0 for rows that are not split
    slots: Records  # [type, cell]
    types: Records
    rows_by_type: Ints
    cells: Records
    pairs: Records  # rules `apart` and `together`
    journal: Records
    patch: Records
    costs: Floats  # [member, cell], for rerouting a patch
    run: Records  # one record: settings, totals and counters


def new_state(problem: Problem, plan: Plan) -> State:
    """Return a state with the plan's units and shares. `recount` then derives the rest."""
    count, cells, homes_type = len(problem.usage), problem.cells, len(problem.types)
    type_of = np.where(problem.type_of == NO_MACHINE, homes_type, problem.type_of)
    ends = np.concatenate([problem.tail, problem.head])
    order = np.argsort(ends, kind="stable")
    edges = np.zeros(len(ends), EDGE)
    edges["other"] = np.concatenate([problem.head, problem.tail])[order]
    edges["flow"] = np.tile(problem.flow, 2)[order]

    rows = np.zeros(count, ROW)
    rows["type"], rows["usage"] = type_of, _usage_that_fits(problem)
    rows["first_edge"], rows["end_edge"] = _ranges(ends, count)

    slots = np.zeros((homes_type + 1, cells + 1), SLOT)
    slots["pinned"][:-1, :-1], slots["current"][:-1, :-1] = problem.pinned, problem.current
    slots["units"][-1, :-1] = slots["pinned"][-1, :-1] = 1

    pairs = [(*pair, 0) for pair in problem.apart] + [(*pair, 1) for pair in problem.together]
    state = State(
        rows=rows,
        edges=edges,
        split_shares=np.zeros((count, cells)),
        slots=slots,
        types=_types(problem, type_of),
        rows_by_type=np.argsort(type_of, kind="stable"),
        cells=np.zeros(cells + 1, CELL),
        pairs=np.array(pairs, PAIR),
        journal=np.zeros(4 * count + 8 * PATCH_SIZE * (cells + 2), CHANGE),
        patch=np.zeros(PATCH_SIZE, MEMBER),
        costs=np.zeros((PATCH_SIZE, cells)),
        run=_run(problem),
    )
    _load_plan(state, plan)
    return state


def _usage_that_fits(problem: Problem) -> Floats:
    """Return the usage, less the rounding slip where a type has 2.0000001 machines' work."""
    loads = np.append(problem.type_loads, 0)
    whole = np.maximum(np.ceil(loads - TOLERANCE), 1)
    return problem.usage / np.maximum(loads / whole, 1)[problem.type_of]


def _ranges(groups: NDArray[Any], count: int) -> tuple[Ints, Ints]:
    sizes = np.bincount(groups, minlength=count)
    return np.cumsum(sizes) - sizes, np.cumsum(sizes)


def _types(problem: Problem, type_of: Ints) -> Records:
    types = np.zeros(len(problem.types) + 1, TYPE)
    types["first_row"], types["end_row"] = _ranges(type_of, len(types))
    types["owned"][:-1], types["cost"] = problem.units, np.append(problem.price, np.inf)
    needed = np.maximum(np.ceil(problem.type_loads - TOLERANCE), 1)
    types["fewest"][:-1] = np.maximum(problem.units, needed)
    # What it would cost to send one machine's worth of the type's work to another cell.
    touching = sum(
        np.bincount(type_of[end], problem.flow, len(types)) for end in (problem.tail, problem.head)
    )
    least = problem.flow.min(initial=1.0)
    types["usual_price"] = np.maximum(touching, least) / np.append(
        np.maximum(problem.type_loads, 0.1), 1
    )
    return types


def _run(problem: Problem) -> Records:
    run = np.zeros(1, RUN)
    for name in ("routed", "cells", "max_cells", "max_machines", "min_machines", "extra_machines"):
        run[name] = getattr(problem, name)
    run["may_split"], run["budget"] = problem.split_operations, problem.budget
    run["max_moves"] = problem.current.sum() if problem.max_moves is None else problem.max_moves
    prices = problem.price[np.isfinite(problem.price) & (problem.price > 0)]
    run["price_step"] = prices.mean() if len(prices) else 1.0
    run["usual_price"] = max(
        problem.flow.sum() / max(problem.units.sum(), 1), problem.flow.min(initial=1.0)
    )
    return run


def _load_plan(state: State, plan: Plan) -> None:
    home, shares = state.rows["home"], plan.shares
    pieces = np.diff(shares.indptr)
    home[:] = np.where(pieces == 1, shares.indices[shares.indptr[:-1]], SPLIT)
    state.rows["pieces"] = pieces
    split = np.repeat(pieces > 1, pieces)
    row_of = np.repeat(np.arange(len(home)), pieces)[split]
    # A layout made elsewhere may have shares that only nearly sum to 1.
    totals = np.bincount(row_of, shares.data[split])
    state.split_shares[row_of, shares.indices[split]] = shares.data[split] / totals[row_of]
    state.slots["units"][:-1, :-1] = plan.units


def saved_plan(state: State) -> Plan:
    """Return a copy of the state's plan."""
    home = state.rows["home"]
    is_split = home == SPLIT
    block = state.split_shares[is_split]
    pieces = np.ones(len(home), np.int64)
    pieces[is_split] = np.count_nonzero(block, axis=1)
    cells, shares = np.repeat(home, pieces), np.ones(pieces.sum())
    shares[cells == SPLIT] = block[block != 0]
    cells[cells == SPLIT] = np.nonzero(block)[1]
    starts = np.concatenate([[0], np.cumsum(pieces)])
    table = sparse.csr_array((shares, cells, starts), shape=state.split_shares.shape)
    return Plan(state.slots["units"][:-1, :-1].copy(), table)
