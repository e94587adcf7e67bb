"""Drawing traffic along its paths, as lines whose width shows its volume."""

import math
from collections.abc import Iterator
from heapq import nlargest

from cellgraph.queries.route_map import Stretch
from cellgraph.queries.travel import TravelFacts
from cellgraph.viz import style
from cellgraph.viz.floor.shapes import Frame, Line, Pen

# In points: the line of the heaviest traffic, and the thinnest that prints.
WIDEST, THINNEST = 11.0, 0.6
STOP_SIZE = 6.0
TRAFFIC_COLOR = "#3b4656"
NO_PATH = Pen(style.OVERLOAD, 1.2, dashed=True)
# More lines of trips that have no path would hide the plan.
MOST_WITHOUT_PATH = 100


def traffic_line(stretch: Stretch, frame: Frame, width_per_flow: float) -> Line:
    """Return a stretch's line."""
    pen = Pen(TRAFFIC_COLOR, max(stretch.flow * width_per_flow, THINNEST), rounded=True)
    return Line([frame.point(stretch.start), frame.point(stretch.end)], pen)


def stop_marks(facts: TravelFacts, frame: Frame) -> Iterator[Line]:
    """Yield a dot on each machine that trips go to, or they would seem to run through it."""
    visited = {end for pair in facts.all_flows for end in pair}
    for machine, centre in facts.centres.items():
        if machine in visited:
            pen = Pen(TRAFFIC_COLOR, STOP_SIZE, rounded=True)
            yield Line([frame.point(centre)] * 2, pen)


def lines_without_path(facts: TravelFacts, frame: Frame) -> Iterator[Line]:
    """Yield a straight line for each of the heaviest flows that cannot get through."""
    lost = [pair for pair, metres in facts.path_metres.items() if metres == math.inf]
    for pair in nlargest(MOST_WITHOUT_PATH, lost, key=facts.all_flows.__getitem__):
        yield Line([frame.point(facts.places[end]) for end in pair], NO_PATH)
