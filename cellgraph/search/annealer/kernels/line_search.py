"""Dividing consecutive steps on one machine type, in the proportional model.

Between steps of different types the cut is linear in each share, so the best shares just fill or
empty something, and the annealing tries those. Between steps of one type it is a parabola, whose
lowest point an exact line search finds.
"""

from cellgraph.search.annealer.kernels.changes import shift_row
from cellgraph.search.annealer.kernels.rows import cut_change, share_in
from cellgraph.search.annealer.kernels.state import NOISE, SPLIT, State
from cellgraph.search.jit import entry_point, inlined
from cellgraph.search.kernels.pointers import as_pointers
from cellgraph.search.kernels.records import Records

# Runs of three or more such steps converge pair by pair, in about this many sweeps.
SWEEPS = 30
# A smaller share is not worth shifting.
SMALLEST_STEP = 1e-7


@inlined
def _exchange(state: State, row: int, edge: Records, source: int, target: int) -> None:
    """Exchange equal work of two neighbours between two cells, to the parabola's lowest point."""
    usage, other_usage = state.rows[row].usage, state.rows[edge.other].usage
    work = min(
        share_in(state, row, source) * usage, share_in(state, edge.other, target) * other_usage
    )
    if work <= NOISE:
        return
    legs = (row, source, target, work / usage), (edge.other, target, source, work / other_usage)
    slope, curve = 0.0, 2 * edge.flow * legs[0][3] * legs[1][3]
    for leg in legs:
        slope += cut_change(state, leg[0], leg[1], leg[2], leg[3])
    part = min(-slope / (2 * curve), 1.0)
    if part * min(legs[0][3], legs[1][3]) > SMALLEST_STEP:
        state.run[0].changes = 0
        for leg in legs:
            shift_row(state, leg[0], leg[1], leg[2], part * leg[3])


@inlined
def _exchange_everywhere(state: State, row: int, edge: Records) -> None:
    for source in range(state.run[0].cells):
        if share_in(state, row, source) == 0:
            continue
        for target in range(state.run[0].cells):
            if source != target:
                _exchange(state, row, edge, source, target)


@entry_point
def optimise_split_pairs(state: State) -> None:
    """Find the best shares for every two consecutive steps on one type, of which one is split."""
    state = as_pointers(state)
    for _ in range(SWEEPS):
        before = state.run[0].delta
        for row in range(len(state.rows)):
            record = state.rows[row]
            if record.cell != SPLIT:
                continue
            for index in range(record.first_edge, record.end_edge):
                edge = state.edges[index]
                if edge.other != row and state.rows[edge.other].type == record.type:
                    _exchange_everywhere(state, row, edge)
        if state.run[0].delta >= before:
            return
