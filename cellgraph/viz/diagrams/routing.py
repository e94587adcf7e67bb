"""Asking Graphviz for the links' paths, or a whole layered view, and finding spots for labels."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import graphviz

from cellgraph.errors import CellgraphError
from cellgraph.viz import style
from cellgraph.viz.diagrams.engine import CURE, run_graphviz
from cellgraph.viz.diagrams.labels import card_height, card_width, heading_width
from cellgraph.viz.diagrams.model import Box, Diagram, Link, Point
from cellgraph.viz.diagrams.placement import AISLE, heading_box
from cellgraph.viz.text import text_width

POINTS_PER_INCH = 72
# Where along its line a label may stand, the best first.
LABEL_SPOTS = sorted((step / 20 for step in range(2, 19)), key=lambda spot: abs(spot - 0.5))


def route_links(diagram: Diagram) -> None:
    """Give each link a path round the cards and panels in its way.

    The router's time grows with the cube of the obstacles, so each pair of panels is a graph of
    its own, in which the other panels are solid.
    """
    panel_of = diagram.panel_of()
    groups: dict[frozenset[str], list[Link]] = defaultdict(list)
    for link in diagram.links:
        ends = (link.source, link.target)
        groups[frozenset(panel_of[end].id for end in ends if end != panel_of[end].id)].append(link)
    sources = [_routing_source(diagram, opened, links) for opened, links in groups.items()]
    for links, output in zip(groups.values(), _routed(*sources), strict=True):
        read_paths(links, json.loads(output))


@lru_cache(1)  # a result's diagram is drawn in its own file, and again in its report
def _routed(*sources: str) -> list[bytes]:
    return run_graphviz(sources, "nop2", "json0")


def _routing_source(diagram: Diagram, opened: frozenset[str], links: list[Link]) -> str:
    obstacles: dict[str, Box] = {}
    for panel in diagram.all_panels:
        if panel.id in opened:
            obstacles |= {card.id: card.box for card in panel.cards}
            obstacles[f"{panel.id}_heading"] = heading_box(panel, diagram.scale)
        elif any(link.kind == "crossing" for link in links):
            obstacles[panel.id] = panel.box
    # Graphviz draws straight through everything once two obstacles, with their clearance, touch.
    clearance = 6 if opened else AISLE / 4
    graph = blank_graph(splines="true", notranslate="true", esep=f"+{clearance:.0f}")
    for name, box in obstacles.items():
        graph.node(name, pos="{:.1f},{:.1f}".format(*box.centre), **node_size(box))
    add_links(graph, links)
    return graph.source


def blank_graph(**attributes: str) -> graphviz.Digraph:
    """Return a graph whose nodes are empty boxes, for asking Graphviz about geometry alone."""
    boxes = {"shape": "box", "fixedsize": "true", "label": ""}
    return graphviz.Digraph(graph_attr=attributes, node_attr=boxes)


def add_links(graph: graphviz.Digraph, links: Sequence[Link]) -> None:
    """Add an edge for each link, which `read_paths` can find again."""
    for number, link in enumerate(links):
        graph.edge(link.source, link.target, id=str(number), **stroke(link))


def node_size(box: Box) -> dict[str, str]:
    """Return the attributes of a node of this size."""
    sides = {"width": box.width, "height": box.height}
    return {side: f"{length / POINTS_PER_INCH:.3f}" for side, length in sides.items()}


def stroke(link: Link) -> dict[str, str]:
    """Return the attributes that decide how much room a link's arrowheads take."""
    direction = "none" if link.kind == "allocation" else "both" if link.both_ways else "forward"
    return {"penwidth": f"{link.width:.2f}", "arrowsize": "0.55", "dir": direction}


def read_paths(links: Sequence[Link], laid_out: Mapping[str, Any], y_sign: int = 1) -> None:
    """Copy the paths from Graphviz's JSON output. Raise if it lost one."""
    paths = {edge["id"]: edge.get("pos") for edge in laid_out.get("edges", ())}
    for number, link in enumerate(links):
        if not paths.get(str(number)):
            raise CellgraphError(f"Graphviz found no path for one of the lines. {CURE}")
        for word in paths[str(number)].split():
            *tip, x, y = word.split(",")
            point = float(x), y_sign * float(y)
            if tip:
                link.tips[tip[0]] = point
            else:
                link.curve.append(point)


def place_labels(diagram: Diagram) -> None:
    """Put each label on its line, where it hides least and no other line runs."""
    taken = [card.box for card in diagram.cards]
    taken += [heading_box(panel, diagram.scale) for panel in diagram.all_panels]
    taken += [Box.around(tip, 14, 14) for link in diagram.links for tip in link.tips.values()]
    trails = [
        [Box.around(spot, 5, 5) for spot in points_along(link.curve)] for link in diagram.links
    ]
    for link, trail in zip(diagram.links, trails, strict=True):
        if not link.label:
            continue
        width = (text_width(link.label, style.SMALL_SIZE) + 8) * diagram.scale
        height = (style.SMALL_LINE + 2) * diagram.scale
        spots = [Box.around(point.centre, width, height) for point in trail]
        reach = Box.enclosing(corner for box in spots for corner in box.corners)
        lines = (box for other in trails if other is not trail for box in other)
        near = [box for box in (*taken, *lines) if box.overlap(reach)]
        link.label_box = min(spots, key=lambda box: sum(map(box.overlap, near)))
        taken.append(link.label_box)


def points_along(curve: Sequence[Point]) -> Iterator[Point]:
    """Yield points on a spline, from its middle outwards."""
    pieces = (len(curve) - 1) // 3
    for spot in LABEL_SPOTS:
        piece, t = divmod(spot * pieces, 1)
        weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
        controls = list(zip(weights, curve[3 * int(piece) :], strict=False))
        yield sum(w * x for w, (x, _) in controls), sum(w * y for w, (_, y) in controls)


def place_in_layers(diagram: Diagram) -> None:
    """Let `dot` place everything: operations in the order of flow, and machines on their right."""
    graph = blank_graph(rankdir="LR", newrank="true", nodesep="0.3", ranksep="0.9")
    machine_cards = [card for card in diagram.cards if card.kind != "operation"]
    machine_width = max(map(card_width, machine_cards), default=0.0)
    for panel in diagram.panels:
        with graph.subgraph(name=f"cluster_{panel.id}") as cluster:
            cluster.attr(margin=str(style.PANEL_PADDING))
            for card in panel.cards:
                width = card_width(card) if card.kind == "operation" else machine_width
                card.box = Box(0, 0, width, card_height(card, width))
                cluster.node(card.id, **node_size(card.box))
    with graph.subgraph(graph_attr={"rank": "sink"}) as last_layer:
        for card in machine_cards:
            last_layer.node(card.id)
    add_links(graph, diagram.links)

    laid_out = json.loads(run_graphviz([graph.source], "dot", "json0")[0])
    objects = {item["name"]: item for item in laid_out.get("objects", ())}
    # All headings stand left of the whole graph, where no line runs.
    left = -max(map(heading_width, diagram.panels), default=0.0) - style.PANEL_PADDING
    for panel in diagram.panels:
        _, low, right, high = map(float, objects[f"cluster_{panel.id}"]["bb"].split(","))
        panel.box = Box(left, -high, right - left, high - low)
        for card in panel.cards:
            x, y = map(float, objects[card.id]["pos"].split(","))
            card.box = Box.around((x, -y), card.box.width, card.box.height)
    read_paths(diagram.links, laid_out, y_sign=-1)
