"""Adjusting shares after annealing: repairing loads, and dividing consecutive steps."""

import math

from cellgraph.compiled.jit import entry_point, inlined
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.model.rules.inventory import Ints
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.annealer.kernels.changes import shift, shift_row
from cellgraph.search.annealer.kernels.rows import (
    choice_on_type,
    choice_type,
    choice_usage,
    cut_change,
    share_in,
    share_on_type,
)
from cellgraph.search.annealer.kernels.rule_terms import excess, free_capacity, overload, surplus
from cellgraph.search.annealer.kernels.state import CHOICE_NOISE, NO_CHOICE, NOISE, SPLIT, State
from cellgraph.search.driver import ABANDON

# Under `balance`, work that goes to another type changes both types' ranges, so it takes several.
PASSES = 3
# A slot is given up after one shift for each row of its type, and this many more.
SPARE_SHIFTS = 200
# Three or more consecutive steps on one type converge pair by pair, in about this many sweeps.
SWEEPS = 30
# A smaller share is not worth shifting.
SMALLEST_STEP = 1e-7


@inlined
def _repair_slot(state: State, machine_type: int, cell: int) -> bool:
    """Shift out of a slot, or into it, the work that loses least flow. Tell whether any went."""
    run, kind, slot = state.run[0], state.types[machine_type], state.slots[machine_type, cell]
    outwards, needed = overload(slot) > 0, excess(slot)
    best, least = (0, cell, cell, 0.0, NO_CHOICE, NO_CHOICE), math.inf
    for index in range(kind.first_row, kind.end_row):
        row = state.rows_by_type[index]
        leaving = choice_on_type(state, row, machine_type)
        usage, record = choice_usage(state, row, leaving), state.rows[row]
        if usage == 0 or (outwards and share_on_type(state, row, machine_type, cell) == 0):
            continue
        for other in range(run.cells):
            source, target = (cell, other) if outwards else (other, cell)
            share = share_on_type(state, row, machine_type, source)
            for entering in range(record.first_choice, record.end_choice):
                partner = state.slots[choice_type(state, row, entering), other]
                if share == 0 or partner.units == 0 or not (outwards or entering == leaving):
                    continue
                work = min(surplus(partner), free_capacity(slot))
                if outwards:
                    work = free_capacity(partner) * (
                        usage / max(choice_usage(state, row, entering), CHOICE_NOISE)
                    )
                if run.may_split or source == target:
                    work = min(work, needed)
                if source == target:
                    helps, amount = work >= ROUNDING, min(work / usage, share)
                elif run.may_split:
                    helps = work >= ROUNDING / run.cells
                    amount = min(max(work / usage, NOISE), share)
                else:
                    helps, amount = share >= 1 - NOISE and work >= max(usage - NOISE, ROUNDING), 1.0
                if not helps:
                    continue
                lost = 0.0 if source == target else cut_change(state, row, source, target, amount)
                rate = lost / min(amount * usage, needed)
                if rate < least:
                    best, least = (row, source, target, amount, leaving, entering), rate
    run.effort += kind.end_row - kind.first_row
    run.changes = 0
    row, source, target, amount, leaving, entering = best
    if amount > 0:
        shift(state, row, source, target, amount, leaving, entering)
    return amount > 0


@entry_point
def repair_loads(state: State, stop: Ints) -> None:
    """Bring each slot into its range. That always works if rows may be split and have one type."""
    state = as_pointers(state)
    for _ in range(PASSES):
        for machine_type in range(len(state.types) - 1):
            kind = state.types[machine_type]
            for cell in range(state.run[0].cells):
                for _ in range(kind.end_row - kind.first_row + SPARE_SHIFTS):
                    if stop[0] == ABANDON:
                        return
                    if excess(state.slots[machine_type, cell]) <= ROUNDING:
                        break
                    if not _repair_slot(state, machine_type, cell):
                        break
        if len(state.choices) == 0:
            return


@entry_point
def optimise_split_pairs(state: State) -> None:
    """Find the best shares for every two consecutive steps on one type, of which one is split.

    In the proportional model, the cut between steps of different types is linear in each share, so
    the best shares just fill or empty a slot, and annealing tries those. Between steps of one type
    it is a parabola, whose lowest point an exact line search finds.
    """
    state = as_pointers(state)
    for _ in range(SWEEPS):
        before = state.run[0].delta
        for row in range(len(state.rows)):
            record = state.rows[row]
            if record.cell != SPLIT:
                continue
            for index in range(record.first_edge, record.end_edge):
                edge = state.edges[index]
                if edge.other == row or state.rows[edge.other].type != record.type:
                    continue
                for source in range(state.run[0].cells):
                    if share_in(state, row, source) > 0:
                        for target in range(state.run[0].cells):
                            _exchange(state, row, edge, source, target)
        if state.run[0].delta >= before:
            return


@inlined
def _exchange(state: State, row: int, edge: Records, source: int, target: int) -> None:
    """Exchange equal work of two neighbours between two cells, to the parabola's lowest point."""
    usage, other_usage = state.rows[row].usage, state.rows[edge.other].usage
    work = share_in(state, row, source) * usage
    work = min(work, share_in(state, edge.other, target) * other_usage)
    if source == target or work <= NOISE:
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
