"""Keeping cells inside the hall, off the blocked areas, and an aisle apart."""

import math

from cellgraph.compiled.jit import entry_point, inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.search.floor.kernels.columns import dodge_columns, machines_on_columns
from cellgraph.search.floor.kernels.journal import touch_cell
from cellgraph.search.floor.kernels.state import NOBODY, SLACK, State, translate
from cellgraph.search.problem import Floats


@kernel
def make_room(state: State) -> None:
    """Push cells apart after a move, and machines off the columns. Some may stay too close."""
    _push_cells(state)
    if len(state.columns):
        for index in range(state.run[0].touched_cells):
            dodge_columns(state, state.touched_cells[index])
        _push_cells(state)


@kernel
def _push_cells(state: State) -> None:
    """Let the cells that a move touched push others out of their way, and those the next.

    Walls, blocked areas and fixed cells push back.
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
            _clear_obstacles(state, frame)
        for index in range(len(state.cells)):
            other = state.cells[index]
            if _overlap(frame, other, run.aisle) and index != cell and other.anchor == NOBODY:
                if waiting == len(state.pushed):
                    return
                touch_cell(state, index)
                _separate(other, frame, run.aisle)
                state.pushed[waiting] = index
                waiting += 1
        run.effort += 2 * len(state.cells)


@kernel
def violation_of(state: State, cell: int) -> float:
    """Return by how many metres a cell is too close to things, or off its fixed places."""
    run, frame = state.run[0], state.cells[cell]
    outside = max(run.left - frame.left, 0.0) + max(frame.right - run.right, 0.0)
    outside += max(run.bottom - frame.bottom, 0.0) + max(frame.top - run.top, 0.0)
    violation, visited = _overlap_with(state.blocked, frame, math.inf)
    violation += frame.fixed_error + (outside if outside > SLACK else 0.0)
    if len(state.columns):
        violation += machines_on_columns(state, cell)
    for index in range(len(state.cells)):
        if index != cell:
            violation += _overlap(frame, state.cells[index], run.aisle) / 2
    run.effort += len(state.cells) + visited
    return violation


@kernel
def total_violation(state: State) -> float:
    """Return the violation of all cells."""
    violation = 0.0
    for cell in range(len(state.cells)):
        violation += violation_of(state, cell)
    return violation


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


@entry_point
def best_corner(taken: Records, corners: Floats, boxes: Records) -> tuple[float, int]:
    """Return the least overlap of `boxes[0]` with a tree of areas, and the corner that gives it.

    Of equal corners it takes the one that keeps the plan most square.
    """
    box, best, least = boxes[0], 0, (math.inf, math.inf, math.inf)
    width, depth = box.right - box.left, box.top - box.bottom
    for index in range(len(corners)):
        box.left, box.bottom = corners[index, 0], corners[index, 1]
        box.right, box.top = box.left + width, box.bottom + depth
        longest, both = max(box.right, box.top), box.right + box.top
        if (0.0, longest, both) < least:
            rank = round(_overlap_with(taken, box, least[0])[0], 9), longest, both
            if rank < least:
                best, least = index, rank
    return least[0], best


@inlined
def _overlap_with(areas: Records, box: Records, limit: float) -> tuple[float, int]:
    """Add up a box's overlaps with a tree of areas, until above `limit`. Count the nodes seen."""
    total, node, visited = 0.0, 0, 0
    while node < len(areas) and total <= limit + SLACK:
        area = areas[node]
        overlap = _overlap(box, area, 0.0)
        total += 0.0 if area.descendants else overlap
        node += 1 if overlap else 1 + area.descendants
        visited += 1
    return total, visited


@kernel
def _clear_obstacles(state: State, frame: Records) -> None:
    """Move a cell off what cannot move, and into the hall."""
    run, node = state.run[0], 0
    while node < len(state.blocked):
        area = state.blocked[node]
        if not _overlap(frame, area, 0.0):
            node += area.descendants
        elif not area.descendants:
            _separate(frame, area, 0.0)
        node += 1
        run.effort += 1
    for index in range(len(state.cells)):
        other = state.cells[index]
        if other.anchor != NOBODY and _overlap(frame, other, run.aisle):
            _separate(frame, other, run.aisle)
    dx = max(run.left - frame.left, min(run.right - frame.right, 0.0))
    dy = max(run.bottom - frame.bottom, min(run.top - frame.top, 0.0))
    translate(frame, dx, dy)


@inlined
def _overlap(one: Records, other: Records, room: float) -> float:
    """Return how far one box must move to have this room from the other."""
    in_x = max(one.left - other.right, other.left - one.right)
    lack = room - max(in_x, max(one.bottom - other.top, other.bottom - one.top))
    return lack if lack > SLACK else 0.0


@kernel
def _separate(frame: Records, other: Records, room: float) -> None:
    """Move a cell the shortest way that gives it this room from a box."""
    right, left = other.right + room - frame.left, frame.right + room - other.left
    up, down = other.top + room - frame.bottom, frame.top + room - other.bottom
    if min(right, left) < min(up, down):
        translate(frame, right if right < left else -left, 0.0)
    else:
        translate(frame, 0.0, up if up < down else -down)
