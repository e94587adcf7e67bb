"""Fitting a name into a box."""

import re
from typing import NamedTuple

from cellgraph.viz import style
from cellgraph.viz.floor.shapes import Text
from cellgraph.viz.text import shorten, text_width, wrap

# In points. Smaller text cannot be read even on a large print.
SMALLEST = 4.5
LINE_HEIGHT = 1.12


class Label(NamedTuple):
    """Lines of text of one size."""

    lines: list[str]
    size: float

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
        first = y - (self.height - LINE_HEIGHT * self.size) / 2
        return [
            Text(x, first + number * LINE_HEIGHT * self.size, line, self.size, color=color)
            for number, line in enumerate(self.lines)
        ]


def fitted(text: str, width: float, height: float, largest: float) -> Label:
    """Return the largest label that fits with its words whole, or else a small one, cut short."""
    words, size = re.findall(r"[^ _]*_|[^ _]+ ?", text), largest
    while size >= SMALLEST:
        lines = [""]
        for word in words:
            if lines[-1] and text_width((lines[-1] + word).rstrip(), size) > width:
                lines.append("")
            lines[-1] += word
        label = Label([line.rstrip() for line in lines if line], size)
        if label.width <= width and label.height <= height:
            return label
        size *= 0.94
    room = int(height / (LINE_HEIGHT * SMALLEST)) if width > 2 * SMALLEST else 0
    lines = wrap(text, SMALLEST, width)
    if len(lines) > room > 0:
        lines[room - 1] = shorten(" ".join(lines[room - 1 :]), SMALLEST, width)
    return Label(lines[: max(room, 0)], SMALLEST)
