"""Writing a placed diagram as DOT, with each cell a cluster."""

import graphviz

from cellgraph.results.palette import WHITE, cell_color, line_color, mix
from cellgraph.viz import style
from cellgraph.viz.diagrams.captions import captions
from cellgraph.viz.diagrams.labels import card_label, font, heading_label, table
from cellgraph.viz.diagrams.model import Box, Card, Diagram, Link, Panel, Point
from cellgraph.viz.diagrams.placement import heading_box
from cellgraph.viz.diagrams.routing import node_size, stroke

# In inches: a file opens with its whole width on a laptop's screen, however tall it is.
SCREEN = "14,1000"


def dot_source(diagram: Diagram, titled: bool = True) -> str:
    """Return DOT with every position in it, which any Graphviz draws alike.

    Without `titled`, the title and the notes are left to the page that shows the picture.
    """
    graph = graphviz.Digraph(
        "layout",
        graph_attr={"layout": "nop2", "fontname": style.FONT, "pad": "0.3", "margin": "0"},
        node_attr={"fontname": style.FONT, "shape": "box", "fixedsize": "true", "margin": "0"},
        edge_attr={"fontname": style.FONT},
    )
    if titled:
        graph.attr(size=SCREEN)
    for panel in diagram.all_panels:
        with graph.subgraph(name=f"cluster_{panel.id}") as cluster:
            cluster.attr(**_panel_attributes(panel, diagram.scale))
            # A link to a whole cell needs a node to end at.
            cluster.node(panel.id, shape="point", style="invis", pos=_point(panel.box.centre))
            for card in panel.cards:
                cluster.node(card.id, **_at(card.box), **_card_attributes(card, panel))
    # Later lines cover earlier ones, and labels, as the last nodes, cover all lines.
    graph.attr(outputorder="edgesfirst")
    for number, link in enumerate(diagram.links):
        graph.edge(link.source, link.target, id=f"link{number}", **_link_attributes(link))
    for number, link in enumerate(diagram.links):
        if link.label_box:
            graph.node(
                f"figure{number}", **_at(link.label_box), **_figure_attributes(link, diagram.scale)
            )
    for name, (box, label) in captions(diagram, titled).items():
        graph.node(name, f"<{label}>", shape="none", **_at(box), **{"class": "caption"})
    return graph.source


def tooltips(diagram: Diagram) -> dict[str, str]:
    """Return the tooltip of each element that `dot_source` gives an id."""
    return (
        {panel.id: panel.title for panel in diagram.all_panels}
        | {card.id: card.tooltip for card in diagram.cards}
        | {f"link{number}": link.tooltip for number, link in enumerate(diagram.links)}
    )


def _panel_attributes(panel: Panel, scale: float) -> dict[str, str]:
    box, color = panel.box, cell_color(panel.cell)
    return {
        "id": panel.id,
        "bb": f"{_point((box.left, box.bottom))},{_point((box.right, box.top))}",
        "label": f"<{heading_label(panel, scale)}>",
        "lp": _point(heading_box(panel, scale).centre),
        "style": "rounded,filled" + (",dashed" if panel.cell is None else ""),
        "color": line_color(panel.cell),
        "fillcolor": mix(color, WHITE, 0.9),
        "penwidth": f"{2 * scale:.1f}",
    }


def _card_attributes(card: Card, panel: Panel) -> dict[str, str]:
    fill, border, width = WHITE, style.BORDER, 1.0
    if card.kind == "operation":
        fill, border = mix(cell_color(panel.cell), WHITE, 0.65), line_color(panel.cell)
    elif card.kind == "rest":
        fill = style.TRACK
    elif card.kind == "bought":
        border, width = style.INK, 1.6
    if card.overloaded:
        border, width = style.OVERLOAD, 2.0
    shape = {"operation": "rounded,filled", "bought": "dashed,filled"}.get(card.kind, "filled")
    return {
        "id": card.id,
        "label": f"<{card_label(card)}>",
        "labelloc": "c" if card.kind == "operation" else "t",
        "style": shape,
        "fillcolor": fill,
        "color": border,
        "penwidth": f"{width:g}",
    }


def _link_attributes(link: Link) -> dict[str, str]:
    tips = [f"{end},{_point(link.tips[end])}" for end in "se" if end in link.tips]
    return stroke(link) | {
        "pos": " ".join([*tips, *map(_point, link.curve)]),
        "color": style.LINK_COLORS[link.kind],
        "style": "dashed" if link.kind == "allocation" else "solid",
        "class": link.kind,
    }


def _figure_attributes(link: Link, scale: float) -> dict[str, str]:
    crossing = link.kind == "crossing"
    text = font(
        link.label, style.SMALL_SIZE * scale, style.CROSSING if crossing else style.INK, crossing
    )
    return {
        "label": f"<{table([f'<td>{text}</td>'])}>",
        "style": "rounded,filled",
        "fillcolor": WHITE,
        "color": style.CROSSING if crossing else style.BORDER,
        "penwidth": "0.6",
        "class": "figure",
    }


def _at(box: Box) -> dict[str, str]:
    return {"pos": _point(box.centre), **node_size(box)}


def _point(point: Point) -> str:
    """Write a point for Graphviz, whose y runs upwards."""
    return f"{point[0]:.1f},{-point[1]:.1f}"
