"""What a sheet is drawn with. Lengths are points, and y runs down the sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from cellgraph.model.floor.geometry import Point
from cellgraph.viz import style


class Pen(NamedTuple):
    """A shape's outline and fill. A colour is `#rrggbb`, or `None` for none."""

    color: str | None = None
    width: float = 1.0
    fill: str | None = None
    opacity: float = 1.0
    dashed: bool = False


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


class Curve(NamedTuple):
    """A quadratic Bézier curve."""

    start: Point
    control: Point
    end: Point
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


Shape = Rectangle | Line | Curve | Text


@dataclass
class Group:
    """Shapes that belong together. The report's script finds it by its `marks`."""

    parts: list["Shape | Group"]
    marks: Mapping[str, str] = field(default_factory=dict)
    tooltip: str = ""


class Sheet(NamedTuple):
    """A whole picture. Later parts cover earlier ones."""

    width: float
    height: float
    content: Group
    notes: list[str]
