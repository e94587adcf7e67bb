"""Drawing the hall: its walls, a grid of metres, its areas and its doors."""

import math
from collections.abc import Iterator

from cellgraph.model.floor.geometry import Box, Point
from cellgraph.model.floor.hall import Floor, floor_areas, hall_box
from cellgraph.model.wording import amount
from cellgraph.viz import style
from cellgraph.viz.floor.lettering import READABLE, fitted
from cellgraph.viz.floor.shapes import (
    Frame,
    Group,
    Line,
    Pen,
    Picture,
    Rectangle,
    Shape,
    Text,
    round_length,
)
from cellgraph.viz.text import text_width

DOOR_COLOR = "#1b7a5a"
CLEAR_COLOR, CLEAR_FILL = "#c9a227", "#fffbea"
COLUMN_COLOR = "#39424e"
GRID_COLOR = "#edf0f4"
# Grid lines are at most this far apart, in points.
GRID_SPACING = 110
# A door's name takes the place of the grid's figures within so many of their heights.
DOOR_NAME_REACH = 4


def wall_shapes(floor: Floor, frame: Frame) -> Iterator[Shape]:
    """Yield the walls that the hall has."""
    shown, wall = frame.shown, Pen(style.INK, 3 * frame.lettering)
    right, top = floor.width or shown.right, floor.depth or shown.top
    if floor.width and floor.depth:
        yield frame.rectangle(Box(0, 0, right, top), wall, wall.width / 2)
    elif floor.width:
        yield from (Line([frame.point((x, 0)), frame.point((x, top))], wall) for x in (0, right))
    elif floor.depth:
        yield from (Line([frame.point((0, y)), frame.point((right, y))], wall) for y in (0, top))


def backdrop_shapes(floor: Floor, frame: Frame) -> Iterator[Picture]:
    """Yield the user's drawing of the hall, if there is one."""
    if floor.backdrop:
        yield Picture(frame.rectangle(hall_box(floor), Pen()), str(floor.backdrop))


def area_pen(is_solid: bool, is_column: bool, width: float) -> Pen:
    """Return how an area of some kind is drawn, with a line of this width."""
    if not is_solid:
        return Pen(CLEAR_COLOR, width, CLEAR_FILL, dashed=True)
    return Pen(fill=COLUMN_COLOR) if is_column else Pen(style.BORDER, width, style.TRACK)


def area_shapes(floor: Floor, frame: Frame) -> Iterator[Group]:
    """Yield each area, the solid ones on top."""
    for name, box, is_solid, is_column in sorted(floor_areas(floor), key=lambda a: a.is_solid):
        area = frame.rectangle(box, area_pen(is_solid, is_column, frame.lettering))
        parts: list[Shape | Group] = [area]
        if not is_column:
            label = fitted(name, area.width - 6, area.height - 4, 13 * frame.lettering)
            parts += label.at(*frame.point(box.centre), style.MUTED)
        yield Group(parts, tooltip=name or ("Blocked" if is_solid else "Kept clear"))


def door_shapes(floor: Floor, frame: Frame) -> Iterator[Group]:
    """Yield each door, with its name outside the nearest edge of the drawing."""
    size = READABLE * frame.lettering
    doors = {name: frame.point((x, y)) for name, (x, y) in floor.doors.items()}
    for name, (x, y) in floor.doors.items():
        (at_x, at_y), (dx, dy) = doors[name], outwards((x, y), frame.shown)
        half_x, half_y = (0.4 * size, 1.3 * size) if dx else (1.3 * size, 0.4 * size)
        mark = Rectangle(at_x - half_x, at_y - half_y, 2 * half_x, 2 * half_y, Pen(fill=DOOR_COLOR))
        width = text_width(name, size) + 0.5 * size
        at_x, at_y = at_x + dx * (width / 2 + 0.6 * size), at_y + dy * 1.2 * size
        at_x += _dodge(name, doors, width + size, size) if dy else 0
        label = Text(at_x, at_y, name.capitalize(), size, color=DOOR_COLOR, bold=True)
        yield Group([mark, label], tooltip=name.capitalize())


def _dodge(name: str, doors: dict[str, Point], width: float, height: float) -> float:
    """Return how far a door's name moves along its wall, to be clear of the other door's."""
    x, y = doors[name]
    for other, (other_x, other_y) in doors.items():
        if other != name and abs(y - other_y) < height and abs(x - other_x) < width:
            return (width - abs(x - other_x)) / 2 * (1 if (x, name) > (other_x, other) else -1)
    return 0.0


def outwards(door: Point, shown: Box) -> Point:
    """Return the direction, on the sheet, from a door to the nearest edge of the drawing."""
    x, y = door
    sides: dict[Point, float] = {(-1, 0): x - shown.left, (1, 0): shown.right - x}
    sides |= {(0, 1): y - shown.bottom, (0, -1): shown.top - y}
    return min(sides, key=sides.__getitem__)


def ground_shapes(floor: Floor, frame: Frame) -> Iterator[Shape]:
    """Yield what lies under the cells: a grid, with its metres."""
    yield frame.rectangle(frame.shown, Pen(style.TRACK, frame.lettering))
    shown, size = frame.shown, READABLE * frame.lettering
    step, pen = (
        round_length(GRID_SPACING * frame.lettering / frame.scale),
        Pen(GRID_COLOR, frame.lettering),
    )
    doors = [frame.point((x, y)) for x, y in floor.doors.values()]

    def is_clear(point: Point) -> bool:
        return all(math.dist(point, door) > DOOR_NAME_REACH * size for door in doors)

    for x in _multiples(step, shown.left, shown.right):
        start = frame.point((x, shown.bottom))
        yield Line([start, frame.point((x, shown.top))], pen)
        if is_clear(start):
            yield Text(start[0], start[1] + 1.5 * size, amount(x), size, color=style.MUTED)
    for y in _multiples(step, shown.bottom, shown.top):
        start = frame.point((shown.left, y))
        yield Line([start, frame.point((shown.right, y))], pen)
        if is_clear(start):
            yield Text(start[0] - 0.7 * size, start[1], amount(y), size, "end", style.MUTED)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [step * n for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]
