"""Drawing one plan: cells, machines, flow and names, each on top of the last."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from cellgraph.model.floor.geometry import Box, around, box_at
from cellgraph.model.floor.hall import blocked_boxes
from cellgraph.model.floor.positions import cell_outlines, footprint, machine_boxes
from cellgraph.model.wording import amount
from cellgraph.queries.route_map import route_map
from cellgraph.queries.titles import cell_titles, name_and_tag
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.palette import WHITE, cell_color, line_color, mix, text_color
from cellgraph.viz import style
from cellgraph.viz.floor.flow_lines import NO_PATH, lines_without_path, stop_marks, traffic_line
from cellgraph.viz.floor.hall import area_shapes, door_shapes, ground_shapes, wall_shapes
from cellgraph.viz.floor.lettering import Label, fitted
from cellgraph.viz.floor.moves import MOVED, badge, marked_moves, origins
from cellgraph.viz.floor.shapes import Frame, Group, Line, Pen, Rectangle, Shape, Text
from cellgraph.viz.text import shorten, text_width

# In points: a machine's name at its largest, and a cell's name.
NAME_SIZE, TITLE_SIZE = 13.0, 12.0
# A cell's outline is drawn this far outside its machines, so that it shows.
OUTLINE_MARGIN = 3.0
# How bad it is for a cell's name to lie on another cell or a line, beside hiding a machine.
ON_ANOTHER_CELL = 0.3


class Plan:
    """A floor plan with what it takes to draw it."""

    def __init__(self, title: str, facts: TravelFacts) -> None:
        self.title, self.facts, self.layout = title, facts, facts.layout
        self.boxes = machine_boxes(self.layout)
        self.outlines = cell_outlines(self.layout, self.boxes)
        self.moves = marked_moves(self.layout)
        self.map = route_map(facts)
        self.idle = {machine for machine in self.boxes if not self.layout.pred[machine]}
        self._units = Counter(self.layout.nodes[m]["machine_type"] for m in self.boxes)
        self._titles = cell_titles(self.layout)

    @property
    def extent(self) -> Box:
        """The box around the hall and all that is on the plan."""
        floor = self.facts.floor
        boxes = [*self.boxes.values(), *(box for _, box in blocked_boxes(floor))]
        boxes += [Box(x, y, x, y) for x, y in floor.doors.values()]
        if floor.width or floor.depth:
            boxes.append(Box(0, 0, floor.width or 0, floor.depth or 0))
        return around(boxes)

    def drawn(self, frame: Frame, width_per_flow: float) -> Group:
        """Return the plan's shapes. Machines are numbered in the order of `boxes`."""
        traffic = [traffic_line(stretch, frame, width_per_flow) for stretch in self.map.stretches]
        lines: list[Shape | Group] = [
            *traffic,
            *stop_marks(self.facts, frame),
            *origins(self.moves, self.boxes, frame),
            *(lines_without_path(self.facts, frame) if self.facts.unreachable else ()),
            *(_unreachable_mark(self.facts.ends[end], frame) for end in self.facts.unreachable),
        ]
        numbered = list(enumerate(self.boxes))
        # Names of one size look calm, so none is much larger than most can be.
        sizes = (self._label(machine, frame, NAME_SIZE).size for machine in self.boxes)
        size = min(1.1 * median(sizes), NAME_SIZE)
        return Group(
            [
                *ground_shapes(self.facts.floor, frame),
                *(self._outline(cell, frame) for cell in self.outlines),
                *area_shapes(self.facts.floor, frame),
                *wall_shapes(self.facts.floor, frame),
                *(self._machine(number, machine, frame) for number, machine in numbered),
                Group(lines, {"class": "flows"}),
                *(self._name(number, machine, frame, size) for number, machine in numbered),
                *door_shapes(self.facts.floor, frame),
                *self._tags(frame, traffic),
            ],
            {"class": "plan", "data-plan": self.title},
        )

    def name_of(self, machine: str) -> str:
        """Write "Saw" for the only saw, "Lathe #2" for one of several, and a user's own id too."""
        kind = self.layout.nodes[machine]["machine_type"]
        return " ".join(name_and_tag(machine, kind, self._units[kind] == 1)).strip()

    def _outline(self, cell: int, frame: Frame) -> Group:
        pen = Pen(line_color(cell), 1.5 * frame.lettering, mix(cell_color(cell), WHITE, 0.92))
        margin = min(OUTLINE_MARGIN, self.facts.floor.aisle * frame.scale / 3)
        outline = frame.rectangle(self.outlines[cell], pen, margin)
        return Group([outline], {"class": "outline", "data-cell": str(cell)}, self._titles[cell])

    def _machine(self, number: int, machine: str, frame: Frame) -> Group:
        data = self.layout.nodes[machine]
        cell, is_new = data.get("cell"), bool(data.get("bought"))
        pen = Pen(line_color(cell), 0.8, self._fill(machine))
        if is_new:
            pen = Pen(style.INK, 1.6, self._fill(machine), dashed=True)
        body = frame.rectangle(self.boxes[machine], pen, -1.0 if frame.scale > 4 else 0.0)
        parts: list[Shape | Group] = [body]
        if machine in self.moves:
            parts.append(body._replace(pen=MOVED))
        if str(machine) in self.facts.floor.fixed:
            parts.append(fixed_mark(body.x, body.y + body.height, min(12, body.width / 2)))
        width, depth = map(amount, footprint(data))
        place = "Shared" if cell is None else self._titles[cell]
        tooltip = f"{machine}{' (new)' * is_new}\n{place}\n{width} × {depth} m"
        return Group(parts, {"class": "machine", "data-machine": str(number)}, tooltip)

    def _fill(self, machine: str) -> str:
        color = cell_color(self.layout.nodes[machine].get("cell"))
        return WHITE if machine in self.idle else mix(color, WHITE, 0.72)

    def _label(self, machine: str, frame: Frame, largest: float) -> Label:
        """Return a machine's name, to fit above its centre, where the lines meet, if it can."""
        body, name = frame.rectangle(self.boxes[machine], Pen()), self.name_of(machine)
        # A machine that is a mere line on the sheet has its name across that line.
        width, height = (side - 4 if side > 4 else 3 * NAME_SIZE for side in body[2:4])
        whole, above = (fitted(name, width, room, largest) for room in (height, height / 2))
        is_whole = "".join(above.lines).replace(" ", "") == name.replace(" ", "")
        return above if is_whole and above.size > 0.7 * whole.size else whole

    def _name(self, number: int, machine: str, frame: Frame, size: float) -> Group:
        label, box = self._label(machine, frame, size), self.boxes[machine]
        x, top = frame.point((box.centre[0], box.top))
        y = top + 2.5 + label.height / 2
        plate = _plate(label, x, y, Pen(fill=self._fill(machine)))
        mark = badge(self.moves[machine], box, frame) if machine in self.moves else []
        return Group(
            [*plate, *label.at(x, y), *mark], {"class": "name", "data-machine": str(number)}
        )

    def _tags(self, frame: Frame, traffic: list[Line]) -> Iterator[Group]:
        """Yield each cell's name, on the side of its outline where it hides least."""
        size = TITLE_SIZE * frame.lettering
        taken = [_on_sheet(frame.rectangle(box, Pen())) for box in self.boxes.values()]
        # Each door, with room for its name.
        doors = self.facts.floor.doors.values()
        taken += [box_at(frame.point((x, y)), 5 * size, 3 * size) for x, y in doors]
        cells = {n: _on_sheet(frame.rectangle(box, Pen())) for n, box in self.outlines.items()}
        lines = [_line_box(line) for line in traffic]
        for cell, outline in self.outlines.items():
            edge = frame.rectangle(outline, Pen(), OUTLINE_MARGIN)
            title = shorten(self._titles[cell], size, max(edge.width, 8 * size))
            width, height = text_width(title, size) + size, 1.4 * size
            pen = Pen(fill=cell_color(cell))
            tags = [
                Rectangle(x, y, width, height, pen)
                for y in (edge.y - height, edge.y + edge.height, edge.y)
                for x in (edge.x, edge.x + edge.width - width)
            ]
            others = [box for other, box in cells.items() if other != cell]
            costs = [
                _hidden(box, taken) + ON_ANOTHER_CELL * _hidden(box, others + lines)
                for box in map(_on_sheet, tags)
            ]
            tag = tags[costs.index(min(costs))]
            if _hidden(_on_sheet(tag), taken) < width * height / 2:
                taken.append(_on_sheet(tag))
                x, y = _on_sheet(tag).centre
                text = Text(x, y, title, size, color=text_color(cell_color(cell)), bold=True)
                yield Group([tag, text], {"class": "tag", "data-cell": str(cell)})


def fixed_mark(x: float, y: float, size: float) -> Line:
    """Return the black corner that marks a fixed machine, given its bottom left."""
    return Line([(x, y), (x + size, y), (x, y - size)], Pen(fill=style.INK))


def _unreachable_mark(end: Box, frame: Frame) -> Rectangle:
    pen = NO_PATH._replace(width=2.5 * frame.lettering)
    return frame.rectangle(end, pen, 0 if end.width else 18 * frame.lettering)


def _plate(label: Label, x: float, y: float, pen: Pen) -> list[Rectangle]:
    """Return what keeps lines from running through a label."""
    width, height = 0.94 * label.width, label.height
    plate = Rectangle(x - width / 2, y - height / 2, width, height, pen._replace(opacity=0.85))
    return [plate] if label.lines else []


def _on_sheet(shape: Rectangle) -> Box:
    return Box(shape.x, shape.y, shape.x + shape.width, shape.y + shape.height)


def _line_box(line: Line) -> Box:
    return around(box_at(point, line.pen.width, line.pen.width) for point in line.points)


def _hidden(box: Box, others: list[Box]) -> float:
    """Return about how much of the others a box covers."""
    return sum(
        min(-box.gap(other, 0), box.width) * min(-box.gap(other, 1), box.depth)
        for other in others
        if box.clearance(other) < 0
    )
