"""The floor view: the baselines and the proposal side by side, at one scale, with their key."""

from collections.abc import Iterator
from statistics import median

from cellgraph.model.floor.geometry import Box, around
from cellgraph.model.floor.hall import floor_areas, path_width
from cellgraph.model.wording import amount, change, length
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.comparison import Comparison, travel_change
from cellgraph.results.palette import WHITE
from cellgraph.viz import style
from cellgraph.viz.floor.flow_lines import NO_PATH, TRAFFIC_COLOR, WIDEST
from cellgraph.viz.floor.hall import area_pen, outwards
from cellgraph.viz.floor.moves import MOVED, VACATED, as_of_today
from cellgraph.viz.floor.plan import Plan, fixed_mark
from cellgraph.viz.floor.shapes import (
    Frame,
    Group,
    Line,
    Pen,
    Rectangle,
    Shape,
    Sheet,
    Text,
    round_length,
)
from cellgraph.viz.text import flow_unit, shorten, text_width

# In points: a usual machine, which then has room for its name, and the limits on a plan's side.
MACHINE_SIZE, SHORTEST_SIDE, LONGEST_SIDE = 64, 520, 2600
# Lettering grows on a sheet whose plans together are wider than this.
USUAL_WIDTH = 1150
# The room around a plan for its figures and doors, above it for its heading, and for a key's line.
MARGIN, HEADING, KEY_LINE = 42, 52, 24
DOOR_MARGIN, HEADING_SIZE = 74, 17


class FloorView:
    """The plans of a layout, and where each is on the sheet.

    Without `titled`, the title and the notes are left to the page that shows the picture. `spare`
    metres of floor are shown where the hall has no walls.
    """

    def __init__(self, comparison: Comparison, titled: bool = True, spare: float = 1.5) -> None:
        # Without a floor plan, `TravelFacts` says which machine lacks a position.
        facts = comparison.plan or TravelFacts(comparison.layout)
        self.plans = [Plan(each.title, plan) for each, plan in comparison.baseline_plans]
        self.plans.append(Plan(comparison.title if self.plans else "Floor plan", facts))
        for plan in self.plans[:-1]:
            plan.moves = as_of_today(self.plans[-1].moves, plan.boxes)
        self._layout, self._titled = comparison.layout, titled
        floor, shown = facts.floor, around(plan.extent for plan in self.plans)
        more_x, more_y = (0.0 if side else spare for side in (floor.width, floor.depth))
        shown = Box(
            *(a + b for a, b in zip(shown, (-more_x, -more_y, more_x, more_y), strict=True))
        )

        longest = max(shown.width, shown.depth)
        usual = median(max(box.width, box.depth) for box in self.plans[-1].boxes.values())
        scale = max(SHORTEST_SIDE, min(longest * MACHINE_SIZE / usual, LONGEST_SIDE)) / longest
        self._size = size = max(1.0, len(self.plans) * longest * scale / USUAL_WIDTH)
        has_side_door = any(outwards((x, y), shown)[0] for x, y in floor.doors.values())
        self._margin = size * (DOOR_MARGIN if has_side_door else MARGIN)
        headings = (f"{plan.title} {self._figure(plan)}" for plan in self.plans)
        widest = max(text_width(heading, HEADING_SIZE * size) for heading in headings)
        pitch = max(shown.width * scale, 300 * size, widest - self._margin / 2) + 2 * self._margin
        top = size * (HEADING + 12 + 48 * titled)
        self.frames = [
            Frame(shown, self._margin + number * pitch, top, scale, size)
            for number in range(len(self.plans))
        ]
        self._width = max(pitch * len(self.plans), 620 * size)
        self._bottom = top + shown.depth * scale + size * MARGIN
        self._heaviest = max((s.flow for plan in self.plans for s in plan.map.stretches), default=0)
        self.width_per_flow = WIDEST * size**0.5 / self._heaviest if self._heaviest else 0.0

    def sheet(self) -> Sheet:
        """Return the picture."""
        size, parts = self._size, list[Shape | Group]()
        if self._titled:
            name = str(self._layout.graph.get("name") or "Cell layout")
            title = shorten(name, style.TITLE_SIZE * size, self._width - 2 * self._margin)
            parts.append(Text(self._margin, 34 * size, title, 22 * size, "start", bold=True))
        for plan, frame in zip(self.plans, self.frames, strict=True):
            parts += [plan.drawn(frame, self.width_per_flow), *self._heading(plan, frame)]
        x, y = self._margin, self._bottom + KEY_LINE * size / 2
        for width, entry in self._key():
            if x + width > self._width - self._margin / 2:
                x, y = self._margin, y + KEY_LINE * size
            parts += [_shifted(shape, x, y) for shape in entry]
            x += width + 22 * size
        notes = list(self._notes())
        if self._titled:
            for note in notes:
                y += 0.75 * KEY_LINE * size
                line = shorten(note, 10 * size, self._width - 1.5 * self._margin)
                parts.append(
                    Text(self._margin, y + 4 * size, line, 10 * size, "start", style.MUTED)
                )
        return Sheet(self._width, y + KEY_LINE * size, Group(parts), notes)

    def _figure(self, plan: Plan) -> str:
        total, today = plan.facts.total_path_travel, self.plans[0]
        figure = "travel not known" if total is None else f"{length(total)} of travel"
        if plan is not today and (found := travel_change(today.facts, plan.facts)):
            figure += f" ({change(found.fraction)}{found.caveat})"
        return figure

    def _heading(self, plan: Plan, frame: Frame) -> Iterator[Shape | Group]:
        size, y = HEADING_SIZE * self._size, frame.top - (HEADING - 12) * self._size
        yield Text(frame.left, y, plan.title, size, "start", bold=True)
        x = frame.left + text_width(plan.title, size) + size
        text = Text(x, y, self._figure(plan), size, "start", style.MUTED)
        yield Group([text], {"class": "total", "data-plan": plan.title})

    def _key(self) -> Iterator[tuple[float, list[Shape]]]:
        """Yield each entry of the key with its width, drawn from the origin."""
        size, scale = self._size, self.frames[0].scale

        def entry(sample_width: float, words: str, *sample: Shape) -> tuple[float, list[Shape]]:
            text = Text(sample_width + 7 * size, 0, words, 11 * size, "start")
            return text.x + text_width(words, text.size), [*sample, text]

        def stroke(pen: Pen) -> Line:
            return Line([(0, 0), (28 * size, 0)], pen)

        metres = round_length(170 * size / scale)
        part = metres * scale / 5
        bar = [
            Rectangle(n * part, -3 * size, part, 6 * size, Pen(style.INK, size, fill))
            for n, fill in enumerate([style.INK, WHITE] * 2 + [style.INK])
        ]
        yield entry(5 * part, f"{amount(metres)} m", *bar)
        if self._heaviest:
            flow = round_length(self._heaviest)
            words = f"{amount(flow)} {flow_unit(self._layout)}"
            yield entry(28 * size, words, stroke(Pen(TRAFFIC_COLOR, flow * self.width_per_flow)))
        if any(plan.facts.unreachable for plan in self.plans):
            yield entry(28 * size, "no path", stroke(NO_PATH))
        square = Rectangle(0, -7 * size, 14 * size, 14 * size, Pen(style.BORDER))
        areas = [area for plan in self.plans for area in floor_areas(plan.facts.floor)]
        if any(not area.is_solid for area in areas):
            yield entry(14 * size, "kept clear", square._replace(pen=area_pen(False, False, size)))
        if any(area.is_solid and area.is_column for area in areas):
            column = Rectangle(0, -4 * size, 8 * size, 8 * size, area_pen(True, True, size))
            yield entry(8 * size, "column", column)
        if self.plans[-1].facts.floor.fixed:
            yield entry(14 * size, "fixed", square, fixed_mark(0, 7 * size, 9 * size))
        if self.plans[-1].moves:
            yield entry(14 * size, "moves", square._replace(pen=MOVED))
            yield entry(14 * size, "its place today", square._replace(pen=VACATED))
        if any(plan.idle for plan in self.plans):
            yield entry(14 * size, "idle", square)
        if any(bought for _, bought in self._layout.nodes(data="bought")):
            yield entry(14 * size, "new", square._replace(pen=Pen(style.INK, 1.6, dashed=True)))

    def _notes(self) -> Iterator[str]:
        facts = self.plans[-1].facts
        room = path_width(facts.floor)
        way = f"that are {amount(room)} m wide" if room else "with nothing in their way"
        doors = ", with the doors" if facts.door_flows else ""
        yield f"Travel is along the shortest paths {way}{doors}. A line's width shows its traffic."
        if any(plan.map.is_sample for plan in self.plans):
            yield "The lines are estimated from a sample of the trips. The figure counts all."
        for plan in self.plans:
            if plan.facts.path_fault:
                yield f"{plan.title}: " * (len(self.plans) > 1) + plan.facts.path_fault


def _shifted(shape: Shape, dx: float, dy: float) -> Shape:
    if isinstance(shape, Line):
        return shape._replace(points=[(x + dx, y + dy) for x, y in shape.points])
    assert isinstance(shape, Rectangle | Text)
    return shape._replace(x=shape.x + dx, y=shape.y + dy)
