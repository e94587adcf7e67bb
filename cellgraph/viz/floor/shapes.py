"""What a sheet is drawn with, and where a plan is on it. Lengths are points, and y runs down."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cellgraph.model.floor.geometry import Box, Point
from cellgraph.viz import style


class Pen(NamedTuple):
    """A shape's outline and fill. A colour is `#rrggbb`, or `None` for none."""

    color: str | None = None
    width: float = 1.0
    fill: str | None = None
    opacity: float = 1.0
    dashed: bool = False
    rounded: bool = False  # at the ends of a line


class Rectangle(NamedTuple):
    """A rectangle from its top left corner."""

    x: float
    y: float
    width: float
    height: float
    pen: Pen

    @property
    def corners(self) -> list[Point]:
        """The corners, clockwise."""
        right, bottom = self.x + self.width, self.y + self.height
        return [(self.x, self.y), (right, self.y), (right, bottom), (self.x, bottom)]


class Line(NamedTuple):
    """Straight lines through points. It is closed if its pen has a fill."""

    points: Sequence[Point]
    pen: Pen


class Text(NamedTuple):
    """One line of text, with the middle of its height at `y`."""

    x: float
    y: float
    text: str
    size: float
    anchor: Literal["start", "middle", "end"] = "middle"
    color: str = style.INK
    bold: bool = False
    turned: bool = False  # to read upwards


class Picture(NamedTuple):
    """An image as a `data:` URL, stretched over a rectangle. What is below shows through it."""

    place: Rectangle
    url: str


Shape = Rectangle | Line | Text | Picture


@dataclass
class Group:
    """Shapes that belong together. The report's script finds it by its `marks`."""

    parts: list["Shape | Group"]
    marks: Mapping[str, str] = field(default_factory=dict)
    tooltip: str = ""


def flattened(group: Group) -> Iterator[Shape]:
    """Yield the shapes of a group and of the groups in it."""
    for part in group.parts:
        yield from flattened(part) if isinstance(part, Group) else [part]


class Sheet(NamedTuple):
    """A whole picture. Later parts cover earlier ones."""

    width: float
    height: float
    content: Group
    notes: list[str]
    level: Callable[[], "Sheet"]  # makes the same picture without turned text


class Frame(NamedTuple):
    """Where one plan is on the sheet. Its y runs up, as on a site plan."""

    shown: Box  # the part of the floor that is drawn
    left: float  # of that part, on the sheet
    top: float
    scale: float  # points to the metre
    lettering: float  # what headings and lines are enlarged by, on a large sheet

    def point(self, point: Point) -> Point:
        """Return a point of the floor on the sheet."""
        x, y = point[0] - self.shown.left, self.shown.top - point[1]
        return self.left + x * self.scale, self.top + y * self.scale

    def rectangle(self, box: Box, pen: Pen, margin: float = 0.0) -> Rectangle:
        """Return a box of the floor on the sheet, with so many points around it."""
        x, y = self.point((box.left, box.top))
        width, height = (
            max(side * self.scale + 2 * margin, 0.1) for side in (box.width, box.depth)
        )
        return Rectangle(x - margin, y - margin, width, height, pen)


def round_length(most: float) -> float:
    """Return the greatest of 1, 2 and 5 times a power of ten that is at most this.

    >>> round_length(37), round_length(0.7)
    (20.0, 0.5)
    """
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
