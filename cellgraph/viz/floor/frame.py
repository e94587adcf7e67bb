"""From metres on the floor to points on the sheet."""

import math
from typing import NamedTuple

from cellgraph.model.floor.geometry import Box, Point
from cellgraph.viz.floor.shapes import Pen, Rectangle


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
