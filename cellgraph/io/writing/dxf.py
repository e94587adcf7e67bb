"""A floor plan as a DXF drawing, for CAD programs. Only this module touches ezdxf."""

import io
import unicodedata
from typing import Any

import networkx as nx

from cellgraph.errors import CellgraphError
from cellgraph.model.floor.geometry import Box, Point, around
from cellgraph.model.floor.hall import floor_areas
from cellgraph.model.floor.positions import cell_outlines, is_turned, machine_boxes
from cellgraph.model.graph import cell_names
from cellgraph.queries.route_map import route_map
from cellgraph.queries.titles import machine_label, retitled
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.folders.signatures import with_checksum
from cellgraph.results.palette import line_color, rgb

SUFFIX = ".dxf"
# Each layer with its colour, as AutoCAD numbers them.
LAYERS = {"HALL": 7, "CLEAR": 2, "CELLS": 5, "MACHINES": 7, "FLOW": 1}
# In metres: the height of a name at its largest, and the width of the heaviest traffic's line.
TEXT_HEIGHT, WIDEST_FLOW = 0.5, 0.6
# A letter is about this wide for its height.
LETTER_WIDTH = 0.9
# LibreCAD finds a font by the style's name, and "unicode" is its font with Cyrillic and CJK. Other
# programs go by the font's file.
TEXT_STYLE, FONT_FILE = "unicode", "arial.ttf"
# An A3 sheet in metres, and the share of each side that the plan may fill.
PAPER, PAPER_FILL = Box(0, 0, 0.42, 0.297), 0.9


def encode_dxf(layout: nx.DiGraph) -> bytes:
    """Return a layout's floor plan in metres, with a layer for each of `LAYERS`."""
    facts, boxes = TravelFacts(layout), machine_boxes(layout)
    drawing, floor = _Drawing(), facts.floor
    if floor.width or floor.depth:
        used = around(boxes.values())
        drawing.rectangle("HALL", Box(0, 0, floor.width or used.right, floor.depth or used.top))
    for name, box, is_solid, is_column in floor_areas(floor):
        layer = "HALL" if is_solid else "CLEAR"
        drawing.rectangle(layer, box)
        drawing.text(layer, "" if is_column else name, box.centre, box.width)
    doors = {name: (x, y) for name, (x, y) in floor.doors.items()}
    for name, (x, y) in doors.items():
        drawing.space.add_circle((x, y), TEXT_HEIGHT, dxfattribs={"layer": "HALL"})
        drawing.text("HALL", name, (x, y + 2 * TEXT_HEIGHT))

    names = cell_names(layout)
    names |= {cell: f'{title} ("{names[cell]}")' for cell, title in retitled(layout).items()}
    for cell, box in cell_outlines(layout, boxes).items():
        drawing.rectangle("CELLS", box).rgb = rgb(line_color(cell))
        drawing.text("CELLS", names[cell], (box.centre[0], box.top + TEXT_HEIGHT))
    for machine, box in boxes.items():
        drawing.rectangle("MACHINES", box)
        turned = is_turned(layout.nodes[machine])
        room = box.depth if turned else box.width
        label = machine_label(machine, layout.nodes[machine]["machine_type"])
        drawing.text("MACHINES", label, box.centre, room, 90 * turned)

    lines = route_map(facts).stretches
    heaviest = max((flow for _, _, flow in lines), default=1.0)
    for start, end, flow in lines:
        attributes = {"layer": "FLOW", "const_width": WIDEST_FLOW * flow / heaviest}
        drawing.space.add_lwpolyline([start, end], dxfattribs=attributes)
    return drawing.encode()


class _Drawing:
    def __init__(self) -> None:
        try:
            from ezdxf.filemanagement import new
            from ezdxf.units import M
        except ImportError:
            raise CellgraphError(
                "Writing DXF needs ezdxf. Run: pip install 'cellgraph[dxf]'"
            ) from None
        self.document: Any = new("R2010", units=M)
        self.space = self.document.modelspace()
        self.document.styles.add(TEXT_STYLE, font=FONT_FILE)
        for name, color in LAYERS.items():
            self.document.layers.add(name, color=color)

    def rectangle(self, layer: str, box: Box) -> Any:
        left, bottom, right, top = box
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        return self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    def text(self, layer: str, text: str, at: Point, room: float = 0, rotation: int = 0) -> None:
        """Add a name, centred on a point, and small enough for its `room` if it has any."""
        from ezdxf.enums import TextEntityAlignment

        if text:
            letters = sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text)
            height = min(TEXT_HEIGHT, room / (LETTER_WIDTH * (letters + 1)) or TEXT_HEIGHT)
            looks = {"layer": layer, "style": TEXT_STYLE, "height": height, "rotation": rotation}
            entity = self.space.add_text(_literal(text), dxfattribs=looks)
            entity.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)

    def encode(self) -> bytes:
        """Return the file, set to open and to print with the whole plan in view."""
        from ezdxf.bbox import extents

        low, high = extents(self.space, fast=True)
        plan, header = Box(low.x, low.y, high.x, high.y), self.document.header
        self.space.reset_extents(low, high)
        self.space.reset_limits(plan[:2], plan[2:])
        header["$EXTMIN"], header["$EXTMAX"] = low, high
        self.document.set_modelspace_vport(1.1 * max(plan.width, plan.depth), plan.centre)
        # LibreCAD reads these as the paper, the scale and the plan's place, in the drawing's unit.
        self.document.active_layout().reset_limits(PAPER[:2], PAPER[2:])
        scale = PAPER_FILL * min(PAPER.width / plan.width, PAPER.depth / plan.depth)
        header["$PSVPSCALE"] = scale
        header["$PINSBASE"] = (*(PAPER.centre[i] - scale * plan.centre[i] for i in (0, 1)), 0)
        file = io.StringIO()
        self.document.write(file)
        return with_checksum(file.getvalue().encode(errors="replace"), SUFFIX)


def _literal(text: str) -> str:
    r"""Keep CAD programs from reading codes in a name, such as %%d, ^J or \U+0041.

    >>> _literal("5%%d ^J \\U+41\n")
    '5%%%%%%d ^ J \\U+005CU+41 '
    """
    text = "".join(letter if letter.isprintable() else " " for letter in text).replace("^", "^ ")
    text = text.replace("%", "%%%") if "%%" in text or "%<" in text else text
    return text.replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
