"""Line charts, as the positions that the chart template draws."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cellgraph.viz.diagrams.model import Box

SIZE, PLOT = Box(0, 0, 600, 330), Box(62, 42, 526, 238)
# The fraction of the plot left free on each side, and the pixels between series.
SIDE, APART = 0.05, 12
MOST_TICKS = 6


class Axis(NamedTuple):
    """An axis, from its first tick to its last."""

    title: str
    ticks: Sequence[float]

    def fraction(self, value: float) -> float:
        """Return how far along the axis a value lies."""
        low, high = self.ticks[0], self.ticks[-1]
        return (value - low) / (high - low) if high > low else 0.5


class Mark(NamedTuple):
    """A point of a series. One with a `label` is singled out."""

    x: float
    y: float
    tooltip: str = ""
    label: str = ""


class Series(NamedTuple):
    """Marks joined by a line."""

    name: str
    color: str
    marks: list[Mark]


@dataclass
class Chart:
    """Series on two axes.

    `levels` are named horizontal lines to compare them with, and `key` says what their names are.
    """

    title: str
    x_axis: Axis
    y_axis: Axis
    series: list[Series]
    levels: dict[str, float] = field(default_factory=dict)
    key: str = ""
    size: Box = SIZE
    plot: Box = PLOT

    def x(self, value: float, series: int | None = None) -> float:
        """Return the pixel of a value on the x axis, which keeps clear of the plot's sides.

        Series stand a little apart, since they often have the very same values.
        """
        along = PLOT.width * (SIDE + (1 - 2 * SIDE) * self.x_axis.fraction(value))
        place = 0.0 if series is None else series - (len(self.series) - 1) / 2
        spread = PLOT.width * min(2 * SIDE, 0.6 / len(self.x_axis.ticks))
        return round(PLOT.left + along + place * min(APART, spread / len(self.series)), 1)

    def y(self, value: float) -> float:
        """Return the pixel of a value on the y axis."""
        return round(PLOT.bottom - PLOT.height * self.y_axis.fraction(value), 1)


def axis_from_zero(title: str, values: Iterable[float]) -> Axis:
    """Return an axis with round ticks that reaches from 0 to the largest value.

    >>> axis_from_zero("Flow", [236, 878]).ticks
    [0, 200, 400, 600, 800, 1000]
    """
    high = max(values, default=0.0) or 1.0
    power = 10 ** math.floor(math.log10(high / MOST_TICKS))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * MOST_TICKS >= high)
    return Axis(title, [step * n for n in range(math.ceil(high / step) + 1)])


def progress_chart(
    trace: Sequence[tuple[float, float]], seconds: float, title: str, levels: dict[str, float]
) -> Chart:
    """Return the best figure, which `title` names, over the time of a search, as a staircase."""
    end = max(seconds, trace[-1][0])
    untils = [*(time for time, _ in trace[1:]), end]
    marks = [
        Mark(time, best)
        for (since, best), until in zip(trace, untils, strict=True)
        for time in (since, until)
    ]
    return Chart(
        "The best layout so far",
        axis_from_zero("Seconds", [end]),
        axis_from_zero(title, [trace[0][1], trace[-1][1], *levels.values()]),
        [Series("", "currentColor", marks)],
        levels,
    )
