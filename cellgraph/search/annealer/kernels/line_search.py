"""Dividing consecutive steps on one machine type, in the proportional model.

Between steps of different types the cut is linear in each share, so the best shares just fill or
empty something, and the annealing tries those. Between steps of one type it is a parabola.
"""

from cellgraph.search.annealer.kernels.changes import flow_lost, share_in, shift
from cellgraph.search.annealer.kernels.pointers import bare
from cellgraph.search.annealer.kernels.state import NOISE, SPLIT, Records, State
from cellgraph.search.jit import entry_point, inlined

# Runs of three or more such steps converge pair by pair, in about this many sweeps.
SWEEPS = 30


@inlined
def _level_pair(state: State, row: int, edge: Records, source: int, target: int) -> None:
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
        slope += flow_lost(state, leg[0], leg[1], leg[2], leg[3])
    part = min(-slope / (2 * curve), 1.0)
    if part * min(legs[0][3], legs[1][3]) > 1e-7:
        state.run[0].changes = 0
        for leg in legs:
            shift(state, leg[0], leg[1], leg[2], part * leg[3])


@entry_point
def level(state: State) -> None:
    """Level every pair of consecutive steps on one type, of which one is split."""
    state = bare(state)
    cells = state.run[0].cells
    for _ in range(SWEEPS):
        before = state.run[0].delta
        for row in range(len(state.rows)):
            record = state.rows[row]
            for index in range(record.first_edge, record.end_edge if record.home == SPLIT else 0):
                edge = state.edges[index]
                if edge.other != row and state.rows[edge.other].type == record.type:
                    for source in range(cells):
                        for target in range(cells if share_in(state, row, source) > 0 else 0):
                            if source != target:
                                _level_pair(state, row, edge, source, target)
        if state.run[0].delta >= before:
            return
