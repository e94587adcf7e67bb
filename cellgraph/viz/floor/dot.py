"""Writing a sheet as DOT, from which Graphviz makes PNG and PDF.

Lines and areas are drawing commands in the graph's background, in the xdot language. Each text is
a node, since that is where Graphviz has fonts and quoting. Graphviz draws no image there.
"""

from collections.abc import Sequence

import graphviz

from cellgraph.model.floor.geometry import Point
from cellgraph.viz import style
from cellgraph.viz.diagrams.dot import SCREEN
from cellgraph.viz.diagrams.labels import font
from cellgraph.viz.floor.shapes import Line, Pen, Rectangle, Sheet, Text, flattened
from cellgraph.viz.text import text_width

_ALIGNMENTS = {"start": ("LEFT", 0.5), "middle": ("CENTER", 0.0), "end": ("RIGHT", -0.5)}


def sheet_dot(sheet: Sheet) -> str:
    """Return DOT with every position in it."""
    sheet = sheet.level()  # Graphviz cannot turn a node's text
    shapes = list(flattened(sheet.content))
    commands = [_command(s, sheet.height) for s in shapes if isinstance(s, Rectangle | Line)]
    graph = graphviz.Digraph(
        "layout",
        graph_attr={"layout": "nop2", "pad": "0", "margin": "0", "size": SCREEN},
        node_attr={"fontname": style.FONT, "shape": "none", "fixedsize": "true", "margin": "0"},
    )
    # Graphviz limits the length of a quoted string, but not of one broken over lines.
    graph.body.append('\t_background="' + " \\\n".join(commands) + '"\n')
    graph.attr(bb=f"0,0,{sheet.width:.1f},{sheet.height:.1f}", notranslate="true")
    for name, corner in (("first", "1,1"), ("last", f"{sheet.width - 1},{sheet.height - 1}")):
        graph.node(name, "", pos=corner, width="0.02", height="0.02")
    for number, text in enumerate(s for s in shapes if isinstance(s, Text) and s.text.strip()):
        # A text is aligned within a box that is surely wide enough, and that ends at its anchor.
        width = int(1.15 * text_width(text.text, text.size)) + 6
        alignment, shift = _ALIGNMENTS[text.anchor]
        cell = f'<td width="{width}" align="{alignment}">'
        cell += f"{font(text.text, text.size, text.color, text.bold)}</td>"
        graph.node(
            f"text{number}",
            f'<<table border="0" cellspacing="0" cellpadding="0"><tr>{cell}</tr></table>>',
            pos=f"{text.x + shift * width:.1f},{sheet.height - text.y:.1f}",
            width="0.02",
            height="0.02",
            fixedsize="shape",
        )
    return graph.source


def _command(shape: Rectangle | Line, height: float) -> str:
    pen = shape.pen
    points: Sequence[Point]
    if isinstance(shape, Rectangle):
        letter, points = "P" if pen.fill else "p", shape.corners
    else:
        letter, points = "P" if pen.fill else "L", shape.points
    places = " ".join(f"{x:.1f} {height - y:.1f}" for x, y in points)
    command = f"{_paint(pen)} {letter} {len(points)} {places}"
    if pen.rounded:  # Graphviz has no round ends, so each gets a disc
        radii = f"{pen.width / 2:.2f} " * 2
        discs = (f"E {x:.1f} {height - y:.1f} {radii}" for x, y in points)
        command += f" {_paint(Pen(fill=pen.color))} {''.join(discs)}"
    return command


def _paint(pen: Pen) -> str:
    alpha = f"{round(255 * pen.opacity):02x}"
    settings = [
        ("S", f"setlinewidth({pen.width:.2f})"),
        ("S", "dashed" if pen.dashed else "solid"),
        ("c", pen.color + alpha if pen.color else "#ffffff00"),
        ("C", pen.fill + alpha if pen.fill else "#ffffff00"),
    ]
    return " ".join(f"{letter} {len(value)} -{value}" for letter, value in settings)
