"""Random choices that favour the places where a machine's flow would have it."""

import math

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import below, between, happens, uniform
from cellgraph.search.floor.kernels.state import State, in_cell


@inlined
def any_side(run: Records) -> int:
    """Return -1 or 1."""
    return 2 * below(run, 2) - 1


@kernel
def linked(state: State, machine: int) -> int:
    """Return a machine or door that this one has flow with, or itself if there is none."""
    run, record = state.run[0], state.machines[machine]
    if record.first_link == record.end_link:
        return machine
    one = state.links[between(run, record.first_link, record.end_link)]
    other = state.links[between(run, record.first_link, record.end_link)]
    return one.other if uniform(run) * (one.flow + other.flow) < one.flow else other.other


@kernel
def destination(state: State, machine: int) -> tuple[float, float]:
    """Return a point in the frame of a machine's cell: near it, near a linked one, or anywhere."""
    run, draw = state.run[0], uniform(state.run[0])
    frame = state.cells[state.machines[machine].cell]
    if draw < 0.2:
        near = between(run, frame.first_machine, frame.end_machine)
    else:
        near = machine if draw < 0.6 else linked(state, machine)
    along, across = in_cell(frame, state.machines[near].x, state.machines[near].y)
    if near == machine or happens(run, 0.7):
        along += (uniform(run) + uniform(run) - 1) * 3 * run.mean_width
    return along, across + (2 * uniform(run) - 1) * 1.5 * (run.mean_width + run.walkway)


@kernel
def nearest_row(state: State, cell: int, across: float) -> int:
    """Return the row, of those with machines, that is nearest to a point."""
    frame, least = state.cells[cell], math.inf
    nearest = frame.first_row
    for row in range(frame.first_row, frame.end_row):
        if state.rows[row].count and abs(state.rows[row].centre - across) < least:
            nearest, least = row, abs(state.rows[row].centre - across)
    state.run[0].effort += frame.end_row - frame.first_row
    return nearest


@kernel
def seats_before(state: State, row: int, along: float) -> int:
    """Return how many of a row's seats come before a point."""
    low, high = 0, state.rows[row].count
    while low < high:
        middle = (low + high) // 2
        if state.seats[row, middle].along < along:
            low = middle + 1
        else:
            high = middle
    return low
