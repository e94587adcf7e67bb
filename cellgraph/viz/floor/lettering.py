"""Fitting a name into a box."""

import re
from typing import NamedTuple

from cellgraph.viz import style
from cellgraph.viz.floor.shapes import Text
from cellgraph.viz.text import shorten, text_width, wrap

# In points: what can be read with a whole plan in view, and what can on a large print.
READABLE, SMALLEST = 11.0, 4.5
LINE_HEIGHT = 1.12


class Label(NamedTuple):
    """Lines of text of one size. If `turned`, they read upwards."""

    lines: list[str]
    size: float
    turned: bool = False

    @property
    def width(self) -> float:
        """The room that the longest line needs."""
        return max((text_width(line, self.size) for line in self.lines), default=0.0)

    @property
    def height(self) -> float:
        """The room that the lines need."""
        return len(self.lines) * LINE_HEIGHT * self.size

    def at(self, x: float, y: float, color: str = style.INK) -> list[Text]:
        """Return the lines, centred on a point."""
        texts = []
        for number, line in enumerate(self.lines):
            offset = (number - (len(self.lines) - 1) / 2) * LINE_HEIGHT * self.size
            at = (x + offset, y) if self.turned else (x, y + offset)
            texts.append(Text(*at, line, self.size, color=color, turned=self.turned))
        return texts


def whole(text: str, width: float, height: float, size: float) -> Label | None:
    """Return a label of this size with its words whole, if that fits."""
    lines = [""]
    for word in re.findall(r"[^ _/]*[_/]|[^ _/]+ ?| ", text):
        if lines[-1] and text_width((lines[-1] + word).rstrip(), size) > width:
            lines.append("")
        lines[-1] += word
    label = Label([line.strip() for line in lines if line.strip()], size)
    return label if label.width <= width and label.height <= height else None


def fitted(text: str, width: float, height: float, largest: float) -> Label:
    """Return the largest label that fits with its words whole, or else a small one, cut short."""
    size = largest
    while size >= SMALLEST:
        if label := whole(text, width, height, size):
            return label
        size *= 0.94
    room = int(height / (LINE_HEIGHT * SMALLEST)) if width > 2 * SMALLEST else 0
    lines = wrap(text, SMALLEST, width)
    if len(lines) > room > 0:
        lines[room - 1] = shorten(" ".join(lines[room - 1 :]), SMALLEST, width)
    return Label(lines[: max(room, 0)], SMALLEST)
