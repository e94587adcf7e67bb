"""Drawing one plan: cells, machines, flow and names, each on top of the last."""

from collections import Counter
from collections.abc import Iterator, Mapping

from cellgraph.model.floor.geometry import Box, around, box_at
from cellgraph.model.floor.hall import blocked_boxes
from cellgraph.model.floor.positions import cell_outlines, footprint, machine_boxes
from cellgraph.model.wording import amount
from cellgraph.queries.route_map import route_map
from cellgraph.queries.titles import cell_titles, machine_label, name_and_tag
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.palette import WHITE, cell_color, line_color, mix, text_color
from cellgraph.viz import style
from cellgraph.viz.floor.flow_lines import NO_PATH, lines_without_path, stop_marks, traffic_line
from cellgraph.viz.floor.hall import (
    area_shapes,
    backdrop_shapes,
    door_shapes,
    ground_shapes,
    wall_shapes,
)
from cellgraph.viz.floor.lettering import READABLE, Label
from cellgraph.viz.floor.moves import MOVED, badge, marked_moves, origins
from cellgraph.viz.floor.names import Names
from cellgraph.viz.floor.shapes import Frame, Group, Line, Pen, Rectangle, Shape, Text
from cellgraph.viz.text import natural_order, shorten, text_width

# In points: a cell's name.
TITLE_SIZE = 13.0
# Text takes about this share of its estimated width.
TRUE_WIDTH = 0.94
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

    def drawn(self, frame: Frame, width_per_flow: float, labels: Mapping[str, Label]) -> Group:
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
        return Group(
            [
                *ground_shapes(self.facts.floor, frame),
                *(self._outline(cell, frame) for cell in self.outlines),
                *backdrop_shapes(self.facts.floor, frame),
                *area_shapes(self.facts.floor, frame),
                *wall_shapes(self.facts.floor, frame),
                *(self._machine(number, machine, frame) for number, machine in numbered),
                Group(lines, {"class": "flows"}),
                *(self._name(n, machine, frame, labels[machine]) for n, machine in numbered),
                *(self._badge(n, m, frame) for n, m in numbered if m in self.moves),
                *door_shapes(self.facts.floor, frame),
                *self._tags(frame, traffic),
            ],
            {"class": "plan", "data-plan": self.title},
        )

    def labels(self, names: Names, scale: float) -> tuple[dict[str, Label], list[str]]:
        """Return each machine's label at a scale, and the key to the abbreviations among them."""
        labels, key = {}, set()
        for machine, box in self.boxes.items():
            kind = self.layout.nodes[machine]["machine_type"]
            name, tag = name_and_tag(machine, kind, self._units[kind] == 1)
            # A machine that is a mere line on the sheet has its name across that line.
            sides = (box.width * scale, box.depth * scale)
            width, height = (side - 4 if side > 4 else 4 * READABLE for side in sides)
            labels[machine], entry = names.label(name, tag, width / TRUE_WIDTH, height)
            key.add(entry)
        return labels, sorted(key - {""}, key=natural_order)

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
        label = machine_label(machine, data["machine_type"])
        tooltip = f"{label}{' (new)' * is_new}\n{place}\n{width} × {depth} m"
        return Group(parts, {"class": "machine", "data-machine": str(number)}, tooltip)

    def _fill(self, machine: str) -> str:
        color = cell_color(self.layout.nodes[machine].get("cell"))
        return WHITE if machine in self.idle else mix(color, WHITE, 0.72)

    def _name(self, number: int, machine: str, frame: Frame, label: Label) -> Group:
        box, sides = self.boxes[machine], (TRUE_WIDTH * label.width, label.height)
        width, height = sides[::-1] if label.turned else sides
        # At the top, a name leaves the centre free, where the lines meet.
        (x, top), (_, middle) = frame.point((box.centre[0], box.top)), frame.point(box.centre)
        y = min(top + 2.5 + height / 2, middle)
        pen = Pen(fill=self._fill(machine), opacity=0.92)  # keeps lines from running through it
        plate = [Rectangle(x - width / 2, y - height / 2, width, height, pen)] * bool(label.lines)
        return Group([*plate, *label.at(x, y)], {"class": "name", "data-machine": str(number)})

    def _badge(self, number: int, machine: str, frame: Frame) -> Group:
        mark = badge(self.moves[machine], self.boxes[machine], frame)
        return Group([*mark], {"class": "move-number", "data-machine": str(number)})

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
            title = shorten(self._titles[cell], size, max(edge.width, 20 * size))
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
