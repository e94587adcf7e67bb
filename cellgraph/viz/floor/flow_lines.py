"""Drawing flow as arrows whose width shows its volume. The report's script draws them alike."""

import math
from typing import NamedTuple

from cellgraph.model.floor.geometry import Point
from cellgraph.queries.travel import TravelFacts
from cellgraph.viz import style
from cellgraph.viz.floor.hall import DOOR_COLOR
from cellgraph.viz.floor.shapes import Curve, Line, Pen

# More lines hide the plan, and those with least travel tell least.
MOST_LINES = 600
# In points: the line of the heaviest flow, and the thinnest that prints.
WIDEST, THINNEST = 8.0, 0.6
OPACITIES = {"inside": 0.65, "crossing": 0.6, "door": 0.3}
# A line bows by this share of its length, up to so many points, which keeps the way there apart
# from the way back, and lines along one row apart from each other.
BOW, MOST_BOW = 0.16, 60.0
COLORS = {"inside": "#35485e", "crossing": style.CROSSING, "door": DOOR_COLOR}


class Flow(NamedTuple):
    """Flow from a machine or door to another. A door is its name in a tuple."""

    source: str | tuple[str]
    target: str | tuple[str]
    flow: float
    kind: str  # a key of `COLORS`


def plan_flows(facts: TravelFacts) -> list[Flow]:
    """Return all of a plan's flows, the heaviest first."""
    cell_of, flows = dict(facts.layout.nodes(data="cell")), []
    for (sender, receiver), flow in facts.flows.items():
        is_inside = cell_of[sender] is not None and cell_of[sender] == cell_of[receiver]
        flows.append(Flow(sender, receiver, flow, "inside" if is_inside else "crossing"))
    flows += [Flow(*pair, flow, "door") for pair, flow in facts.door_flows.items()]
    return sorted(flows, key=lambda each: -each.flow)


def arrow(start: Point, end: Point, width: float, kind: str) -> list[Curve | Line]:
    """Return a bowed line, with a head at its middle."""
    (x, y), (dx, dy) = start, (end[0] - start[0], end[1] - start[1])
    length, width = math.hypot(dx, dy), max(width, THINNEST)
    if not length:
        return []
    along_x, along_y, bow = dx / length, dy / length, min(BOW * length, MOST_BOW)

    def beside_middle(ahead: float, aside: float) -> Point:
        return (
            x + dx / 2 + ahead * along_x + aside * along_y,
            y + dy / 2 + ahead * along_y - aside * along_x,
        )

    color, opacity, head = COLORS[kind], OPACITIES[kind], 2.2 + 0.7 * width
    corners = [(head, 0.0), (-head, 0.85 * head), (-head, -0.85 * head)]
    tip = [beside_middle(ahead, bow / 2 + aside) for ahead, aside in corners]
    return [
        Curve(start, beside_middle(0, bow), end, Pen(color, width, opacity=opacity)),
        Line(tip, Pen(fill=color, opacity=opacity + 0.25)),
    ]
