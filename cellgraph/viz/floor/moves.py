"""Marking the few machines that move: a number on each, and an arrow from where it stands today."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import networkx as nx

from cellgraph.model.floor.geometry import Box, Point, box_at
from cellgraph.model.floor.positions import footprint, is_same_position, position
from cellgraph.model.rules import stored_rules
from cellgraph.queries.changes import moved_machines, previous_positions
from cellgraph.results.palette import WHITE
from cellgraph.viz.floor.shapes import Frame, Line, Pen, Rectangle, Shape, Text

COLOR = "#b0127a"
MOVED, VACATED = Pen(COLOR, 3.0), Pen(COLOR, 1.2, dashed=True)
# More arrows than this would hide the plan, so then the numbers alone tell what goes where.
MOST_ARROWS = 12
# In points: the side of a number's badge, and the length of an arrow's head.
BADGE, HEAD = 16.0, 11.0


class Move(NamedTuple):
    """A machine's row in the table of relocations, from 1, and where it stands today."""

    number: int
    origin: Box


def marked_moves(layout: nx.DiGraph) -> dict[str, Move]:
    """Return the moves of a plan under `max_moves`. In any other, nearly all machines move."""
    if stored_rules(layout).max_moves is None or not (today := previous_positions(layout)):
        return {}
    moves = {}
    for number, (machine, *_) in enumerate(moved_machines(layout), 1):
        x, y, rotation = today.get(machine, position(layout.nodes[machine]))
        sides = footprint(layout.nodes[machine])[:: -1 if rotation % 180 else 1]
        moves[machine] = Move(number, box_at((x, y), *sides))
    return moves


def as_of_today(moves: Mapping[str, Move], boxes: Mapping[str, Box]) -> dict[str, Move]:
    """Return the same moves by the names that today's plan has for their machines."""
    return {
        machine: move
        for move in moves.values()
        for machine, box in boxes.items()
        if is_same_position((*box.centre, 0), (*move.origin.centre, 0))
    }


def badge(move: Move, box: Box, frame: Frame) -> list[Shape]:
    """Return a move's number, on the bottom right corner of a box."""
    (x, y), side = frame.point((box.right, box.bottom)), BADGE * frame.lettering
    number = Text(x, y, str(move.number), 0.72 * side, color=WHITE, bold=True)
    return [Rectangle(x - side / 2, y - side / 2, side, side, Pen(fill=COLOR)), number]


def origins(moves: Mapping[str, Move], boxes: Mapping[str, Box], frame: Frame) -> Iterator[Shape]:
    """Yield the place that each machine leaves, and an arrow from there to its new one."""
    for machine, move in moves.items():
        if move.origin == boxes[machine]:
            continue
        yield frame.rectangle(move.origin, VACATED)
        if move.origin.clearance(boxes[machine]) < 0:
            continue
        if all(move.origin.clearance(box) >= 0 for box in boxes.values()):
            x, y = frame.point(move.origin.centre)
            yield Text(x, y, str(move.number), BADGE * frame.lettering, color=COLOR, bold=True)
        if len(moves) <= MOST_ARROWS:
            start, end = _exit(move.origin, boxes[machine]), _exit(boxes[machine], move.origin)
            yield from _arrow(frame.point(start), frame.point(end), HEAD * frame.lettering)


def _exit(box: Box, towards: Box) -> Point:
    """Return where the line from a box's centre to another's leaves it."""
    (x, y), (to_x, to_y) = box.centre, towards.centre
    share = 0.5 / max(abs(to_x - x) / box.width, abs(to_y - y) / box.depth)
    return x + share * (to_x - x), y + share * (to_y - y)


def _arrow(start: Point, end: Point, head: float) -> Iterator[Shape]:
    angle = math.atan2(start[1] - end[1], start[0] - end[0])
    barbs = [
        (end[0] + head * math.cos(a), end[1] + head * math.sin(a))
        for a in (angle - 0.4, angle + 0.4)
    ]
    yield Line([start, end], Pen(COLOR, head / 8, dashed=True))
    yield Line([end, *barbs], Pen(fill=COLOR))
