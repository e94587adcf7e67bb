"""The terms of the rules on where machines stand: how far a plan is from keeping them.

Pins have none, since no move breaks them. The load rules have theirs in `slots`.
"""

from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.annealer.kernels.state import State
from cellgraph.search.jit import inlined
from cellgraph.search.kernels.records import Records

# Any overspending counts as this much of a breach, and more the larger it is.
LEAST_OVERSPENDING = 0.5


@inlined
def cell_breaches(state: State, cell: int) -> int:
    """Count the units by which the cell misses its limits on size, or breaks a pair."""
    run, size = state.run[0], state.cells[cell].size
    breaches = max(size - run.max_machines, 0) + max(min(size, run.min_machines - size), 0)
    for index in range(len(state.pairs)):
        pair = state.pairs[index]
        one, other = state.slots[pair.one, cell].units, state.slots[pair.other, cell].units
        if not pair.together:
            breaches += min(one, other)
        elif one == 0 or other == 0:
            breaches += one + other
    return breaches


@inlined
def plant_breaches(run: Records) -> float:
    """Measure how far the plan is beyond its limits on cells, moves and purchases."""
    breaches = max(run.cells_used - run.max_cells, 0) + max(run.moved - run.max_moves, 0)
    breaches += max(run.bought - run.most_purchases, 0)
    overspent = run.spent - run.budget
    if overspent > TOLERANCE:
        return breaches + (LEAST_OVERSPENDING + overspent / run.mean_price)
    return breaches
