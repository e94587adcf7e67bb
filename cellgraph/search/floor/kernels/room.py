"""Keeping cells inside the hall, off the blocked areas, and an aisle apart."""

import math

from cellgraph.search.floor.kernels.frames import translate
from cellgraph.search.floor.kernels.journal import touch_cell
from cellgraph.search.floor.kernels.state import NOBODY, NOISE, State
from cellgraph.search.jit import inlined, kernel
from cellgraph.search.kernels.records import Records

# Cells that are too close by less than this, in metres, fit: rounding adds up along a row.
SLACK = 10 * NOISE


@kernel
def make_room(state: State) -> None:
    """Let the cells that a move touched push others out of their way, and those the next.

    Walls, blocked areas and fixed cells push back. It may end with cells still too close.
    """
    run, waiting = state.run[0], 0
    for index in range(min(run.touched_cells, len(state.pushed))):
        state.pushed[waiting] = state.touched_cells[index]
        waiting += 1
    done = 0
    while done < waiting:
        cell = state.pushed[done]
        done += 1
        frame = state.cells[cell]
        if frame.anchor == NOBODY:
            _give_way(state, frame)
        for index in range(len(state.cells)):
            other = state.cells[index]
            if _intrusion(frame, other, run.aisle) and index != cell and other.anchor == NOBODY:
                if waiting == len(state.pushed):
                    return
                touch_cell(state, index)
                _leave(other, frame, run.aisle)
                state.pushed[waiting] = index
                waiting += 1
        run.effort += 2 * len(state.cells) + len(state.blocked)


@kernel
def misfit_of(state: State, cell: int) -> float:
    """Return by how many metres a cell is too close to things, or off its fixed places."""
    run, frame = state.run[0], state.cells[cell]
    outside = max(run.left - frame.left, 0.0) + max(frame.right - run.right, 0.0)
    outside += max(run.bottom - frame.bottom, 0.0) + max(frame.top - run.top, 0.0)
    misfit = frame.strain + (outside if outside > SLACK else 0.0)
    for index in range(len(state.blocked)):
        misfit += _intrusion(frame, state.blocked[index], 0.0)
    for index in range(len(state.cells)):
        if index != cell:
            misfit += _intrusion(frame, state.cells[index], run.aisle) / 2
    run.effort += len(state.cells) + len(state.blocked)
    return misfit


@kernel
def total_misfit(state: State) -> float:
    """Return the misfit of all cells."""
    misfit = 0.0
    for cell in range(len(state.cells)):
        misfit += misfit_of(state, cell)
    return misfit


@kernel
def total_outline(state: State) -> float:
    """Return the width and depth of the whole plan and of each cell, added up."""
    left = bottom = math.inf
    right = top = -math.inf
    length = 0.0
    for cell in range(len(state.cells)):
        frame = state.cells[cell]
        left, right = min(left, frame.left), max(right, frame.right)
        bottom, top = min(bottom, frame.bottom), max(top, frame.top)
        length += frame.right - frame.left + frame.top - frame.bottom
    state.run[0].effort += len(state.cells)
    return length + right - left + top - bottom


@kernel
def _give_way(state: State, frame: Records) -> None:
    """Move a cell off what cannot move, and into the hall."""
    run = state.run[0]
    for index in range(len(state.blocked)):
        if _intrusion(frame, state.blocked[index], 0.0):
            _leave(frame, state.blocked[index], 0.0)
    for index in range(len(state.cells)):
        other = state.cells[index]
        if other.anchor != NOBODY and _intrusion(frame, other, run.aisle):
            _leave(frame, other, run.aisle)
    dx = max(run.left - frame.left, min(run.right - frame.right, 0.0))
    dy = max(run.bottom - frame.bottom, min(run.top - frame.top, 0.0))
    translate(frame, dx, dy)


@inlined
def _intrusion(one: Records, other: Records, room: float) -> float:
    """Return how far one box must move to have this room from the other."""
    in_x = max(one.left - other.right, other.left - one.right)
    lack = room - max(in_x, max(one.bottom - other.top, other.bottom - one.top))
    return lack if lack > SLACK else 0.0


@kernel
def _leave(frame: Records, other: Records, room: float) -> None:
    """Move a cell the shortest way that gives it this room from a box."""
    right, left = other.right + room - frame.left, frame.right + room - other.left
    up, down = other.top + room - frame.bottom, frame.top + room - other.bottom
    if min(right, left) < min(up, down):
        translate(frame, right if right < left else -left, 0.0)
    else:
        translate(frame, 0.0, up if up < down else -down)
