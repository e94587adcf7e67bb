"""The floor view: the baselines and the proposal below each other, at one scale, with keys."""

from collections.abc import Iterable, Iterator
from statistics import median
from typing import NamedTuple

from cellgraph.model.floor.geometry import Box, around
from cellgraph.model.floor.hall import floor_areas, path_width
from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.graph import flow_unit
from cellgraph.model.wording import amount, change, length
from cellgraph.queries.titles import titles_key
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.comparison import Comparison, travel_change
from cellgraph.results.palette import WHITE
from cellgraph.viz import style
from cellgraph.viz.floor.flow_lines import NO_PATH, TRAFFIC_COLOR, WIDEST
from cellgraph.viz.floor.hall import area_pen, outwards
from cellgraph.viz.floor.lettering import READABLE
from cellgraph.viz.floor.moves import MOVED, VACATED, as_of_today
from cellgraph.viz.floor.names import Names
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
from cellgraph.viz.text import shorten, text_width, wrap

# In points, which a window 1,300 px wide shows as pixels: the most that a plan takes along x and
# y, on a landscape page and on a portrait one.
LANDSCAPE, PORTRAIT = (1020, 780), (780, 1150)
# A hall gets a portrait page if it is so many times as deep as wide.
DEEP = 1.4
# In points: a usual machine at its largest; too small for a name; and on a sheet that is enlarged
# for that, to be zoomed into or printed large.
LARGEST_MACHINE, TINY_MACHINE, ENLARGED_MACHINE = 110, 26, 48
MOST_ENLARGED = 2.6
# The room around a plan for its figures and doors, above it for its heading, and for a key's line.
MARGIN, DOOR_MARGIN, HEADING, KEY_LINE = 36, 70, 62, 21
HEADING_SIZE, TITLE_ROOM, NARROWEST = 19, 44, 620

# An entry of a key: its width, and its shapes, drawn from the origin.
Entry = tuple[float, list[Shape]]


class Page(NamedTuple):
    """The part of the sheet that has one plan, with its heading and key. `id` is its group's."""

    id: str
    top: float
    height: float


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

        self.is_portrait = shown.depth > DEEP * shown.width
        most_x, most_y = PORTRAIT if self.is_portrait else LANDSCAPE
        usual = median(max(box.width, box.depth) for box in self.plans[-1].boxes.values())
        scale = min(most_x / shown.width, most_y / shown.depth, LARGEST_MACHINE / usual)
        is_tiny = usual * scale < TINY_MACHINE
        size = min(ENLARGED_MACHINE / (usual * scale), MOST_ENLARGED) if is_tiny else 1.0
        self._size, self._scale = size, scale * size
        has_side_door = any(outwards((x, y), shown)[0] for x, y in floor.doors.values())
        self._margin = size * (DOOR_MARGIN if has_side_door else MARGIN)
        headings = (f"{plan.title} {self._figure(plan)}" for plan in self.plans)
        widest = max(text_width(heading, HEADING_SIZE * size) for heading in headings)
        self._width = max(shown.width * self._scale, widest, NARROWEST * size) + 2 * self._margin
        self._shown = shown
        self._heaviest = max((s.flow for plan in self.plans for s in plan.map.stretches), default=0)
        self.width_per_flow = WIDEST * size**0.5 / self._heaviest if self._heaviest else 0.0
        self.frames: list[Frame] = []
        self.pages: list[Page] = []

    def sheet(self, turns: bool = True) -> Sheet:
        """Return the picture, and note its `frames` and `pages`. With `turns`, names may turn."""
        size, names, parts = self._size, Names(turns), list[Shape | Group]()
        self.frames, self.pages, top = [], [], 0.0
        if self._titled:
            name = str(self._layout.graph.get("name") or "Cell layout")
            title = shorten(name, style.TITLE_SIZE * size, self._width - 2 * self._margin)
            parts.append(Text(self._margin, 28 * size, title, 22 * size, "start", bold=True))
            top = TITLE_ROOM * size
        for number, plan in enumerate(self.plans):
            frame = Frame(self._shown, self._margin, top + HEADING * size, self._scale, size)
            labels, abbreviations = plan.labels(names, self._scale)
            shapes = [plan.drawn(frame, self.width_per_flow, labels), *self._heading(plan, frame)]
            y = frame.point(self._shown[:2])[1] + (MARGIN + 6) * size
            shapes.append(key := Group([], {"class": "legend"}))
            y = self._add_row(key.parts, self._key(plan), y, size)
            y = self._add_row(shapes, (_words(each, READABLE) for each in abbreviations), y, 1)
            y = self._add_note(shapes, titles_key(plan.layout), y + (size - 1) * READABLE / 2)
            self.frames.append(frame)
            self.pages.append(Page(f"floor-page-{number}", top, y - top))
            parts.append(Group(shapes, {"id": self.pages[-1].id}))
            top = y
        notes = list(self._notes())
        for note in notes if self._titled else ():
            top = self._add_note(parts, note, top)
        return Sheet(self._width, top + 4 * size, Group(parts), notes, lambda: self.sheet(False))

    def _add_row(
        self, shapes: list[Shape | Group], entries: Iterable[Entry], y: float, size: float
    ) -> float:
        """Add entries side by side, on as many lines as they need. Return the next line's y."""
        x = self._margin
        for width, entry in entries:
            if x + width > self._width - self._margin / 2:
                x, y = self._margin, y + KEY_LINE * size
            shapes += [_shifted(shape, x, y) for shape in entry]
            x += width + 16 * size
        return y + KEY_LINE * size * (x > self._margin)

    def _add_note(self, shapes: list[Shape | Group], note: str, y: float) -> float:
        size = READABLE * self._size
        for line in wrap(note, size, self._width - 1.5 * self._margin) if note else ():
            shapes.append(Text(self._margin, y, line, size, "start", style.MUTED))
            y += 1.6 * size
        return y

    def _figure(self, plan: Plan) -> str:
        total, today = plan.facts.total_path_travel, self.plans[0]
        figure = "travel not known" if total is None else f"{length(total)} of travel"
        if plan is not today and (found := travel_change(today.facts, plan.facts)):
            figure += f" ({change(found.fraction)}{found.caveat})"
        return figure + ", from made-up places" * bool(parked_machines(plan.layout))

    def _heading(self, plan: Plan, frame: Frame) -> Iterator[Shape | Group]:
        size, y = HEADING_SIZE * self._size, frame.top - (HEADING - 24) * self._size
        yield Text(frame.left, y, plan.title, size, "start", bold=True)
        x = frame.left + text_width(plan.title, size) + size
        text = Text(x, y, self._figure(plan), size, "start", style.MUTED)
        yield Group([text], {"class": "total", "data-plan": plan.title})

    def _key(self, plan: Plan) -> Iterator[Entry]:
        """Yield the scale bar, and an entry for each kind of thing that a plan has."""
        size, scale = self._size, self._scale

        def entry(sample_width: float, words: str, *sample: Shape) -> Entry:
            text = Text(sample_width + 7 * size, 0, words, READABLE * size, "start")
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
        if plan.facts.unreachable:
            yield entry(28 * size, "no path", stroke(NO_PATH))
        square = Rectangle(0, -7 * size, 14 * size, 14 * size, Pen(style.BORDER))
        areas = floor_areas(plan.facts.floor)
        if any(not area.is_solid for area in areas):
            yield entry(14 * size, "kept clear", square._replace(pen=area_pen(False, False, size)))
        if any(area.is_solid and area.is_column for area in areas):
            column = Rectangle(0, -4 * size, 8 * size, 8 * size, area_pen(True, True, size))
            yield entry(8 * size, "column", column)
        if plan.facts.floor.fixed:
            yield entry(14 * size, "fixed", square, fixed_mark(0, 7 * size, 9 * size))
        if plan.moves:
            yield entry(14 * size, "moves", square._replace(pen=MOVED))
        if plan.moves and plan is self.plans[-1]:
            yield entry(14 * size, "its place today", square._replace(pen=VACATED))
        if plan.idle:
            yield entry(14 * size, "idle", square)
        if any(bought for _, bought in plan.layout.nodes(data="bought")):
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


def _words(text: str, size: float) -> Entry:
    return text_width(text, size), [Text(0, 0, text, size, "start")]


def _shifted(shape: Shape, dx: float, dy: float) -> Shape:
    if isinstance(shape, Line):
        return shape._replace(points=[(x + dx, y + dy) for x, y in shape.points])
    assert isinstance(shape, Rectangle | Text)
    return shape._replace(x=shape.x + dx, y=shape.y + dy)
