"""Undoing a move.

Every change adds its cost to the run's `delta` and is noted in the journal. The cost is intercell
flow, plus penalties for loads out of range and for broken rules, plus small costs that break ties.
"""

from cellgraph.search.annealer.kernels.choices import set_choice_share
from cellgraph.search.annealer.kernels.shares import unshift_row
from cellgraph.search.annealer.kernels.state import SHIFTED, UNIT_MOVED, State
from cellgraph.search.annealer.kernels.units import relocate_unit
from cellgraph.search.jit import inlined


@inlined
def has_journal_room(state: State) -> bool:
    """Tell whether a move may go on. One more patch then fits, however its rows are split."""
    return state.run[0].changes + state.run[0].changes_of_patch < len(state.journal)


@inlined
def undo(state: State, keep: int) -> None:
    """Take back all changes in the journal but the first `keep`."""
    run = state.run[0]
    while run.changes > keep:
        run.changes -= 1
        change = state.journal[run.changes]
        if change.kind == SHIFTED:
            unshift_row(state, change)
        elif change.kind == UNIT_MOVED:
            relocate_unit(state, change.subject, change.target, change.source)
        else:
            set_choice_share(state, change.subject, change.cell, change.source_share)
        run.delta = change.delta
