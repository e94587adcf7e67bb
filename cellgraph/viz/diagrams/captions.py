"""The title above a diagram, and the legend and notes below it."""

from collections.abc import Iterator

from cellgraph.model.wording import rounded
from cellgraph.results.palette import WHITE
from cellgraph.viz import style
from cellgraph.viz.diagrams.labels import font, line, load_bar, swatch, table
from cellgraph.viz.diagrams.model import Box, Diagram
from cellgraph.viz.diagrams.routing import points_along
from cellgraph.viz.text import is_overload, text_width, wrap

NARROWEST, SAMPLE, MARGIN = 640.0, 30, 20
# Captions grow with a picture wider than this, to be read when all of it is on a page.
PAGE_WIDTH = 1200.0
Caption = tuple[Box, str]


def captions(diagram: Diagram, titled: bool) -> dict[str, Caption]:
    """Return the box and label of each caption of a diagram that is placed and routed."""
    corners = [p for panel in diagram.all_panels for p in panel.box.corners]
    drawn = Box.enclosing(
        [*corners, *(p for link in diagram.links for p in points_along(link.curve))] or [(0, 0)]
    )
    width, scale = max(drawn.width, NARROWEST), max(1.0, drawn.width / PAGE_WIDTH)
    size, found = style.SMALL_SIZE * scale, {}
    if titled:
        heading = [
            (diagram.title, style.TITLE_SIZE * scale, style.INK, True),
            (diagram.subtitle, style.NAME_SIZE * scale, style.MUTED, False),
        ]
        height, label = _paragraphs(heading, width)
        found["title"] = Box(drawn.left, drawn.top - height - MARGIN * scale, width, height), label

    x, y = drawn.left, drawn.bottom + MARGIN * scale
    for number, (sample, meaning) in enumerate(_legend(diagram, scale), 1):
        room = text_width(meaning, size)
        box = Box(x, y, (SAMPLE + 8) * scale + room, 1.7 * size)
        if box.right > drawn.left + width:
            box = box._replace(left=drawn.left, top=box.bottom)
        cells = line(sample, (SAMPLE + 8) * scale, size) + line(font(meaning, size), room, size)
        found[f"legend{number}"] = box, table([cells])
        x, y = box.right + 14 * scale, box.top
    if titled and diagram.notes:
        height, label = _paragraphs([(" ".join(diagram.notes), size, style.MUTED, False)], width)
        found["notes"] = Box(drawn.left, y + 2.2 * size, width, height), label
    return found


def _paragraphs(texts: list[tuple[str, float, str, bool]], width: float) -> tuple[float, str]:
    lines = [
        (font(part, size, color, bold), round(1.4 * size))
        for text, size, color, bold in texts
        for part in wrap(text, size, width)
    ]
    return sum(height for _, height in lines), table(line(run, width, h) for run, h in lines)


def _legend(diagram: Diagram, scale: float) -> Iterator[tuple[str, str]]:
    """Yield a sample and its meaning for each thing that the diagram has."""
    kinds = {link.kind for link in diagram.links} | {card.kind for card in diagram.cards}
    loads = [card.load for card in diagram.cards if card.load is not None]
    length = SAMPLE * scale

    def stroke(color: str, width: float) -> str:
        return table([swatch(color, length, width)])

    if "inside" in kinds:
        yield stroke(style.INSIDE, 2), "flow inside a cell"
    if "crossing" in kinds:
        yield stroke(style.CROSSING, 2), "flow between cells"
    if kinds & {"inside", "crossing"}:
        widest = max(diagram.links, key=lambda link: link.flow)
        meaning = f"this width is {rounded(widest.flow)} {diagram.flow_unit}"
        yield stroke(style.LINK_COLORS[widest.kind], widest.width), meaning
    if "allocation" in kinds:
        dashes = [swatch(color, length / 8, 1) for color in (style.MUTED, WHITE) * 4]
        yield table(["".join(dashes[:-1])]), "operation on machine, all of it or the share shown"
    if loads:
        yield load_bar(0.7, length, 6 * scale), "mean load" if "contents" in kinds else "load"
    if any(map(is_overload, loads)):
        yield font("110%", style.SMALL_SIZE * scale, style.OVERLOAD, bold=True), "overload"
