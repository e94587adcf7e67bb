"""Writing a sheet as SVG."""

from collections.abc import Iterable
from html import escape
from zlib import crc32

from cellgraph.model.floor.geometry import Point
from cellgraph.viz import style
from cellgraph.viz.floor.shapes import Group, Line, Pen, Picture, Rectangle, Shape, Sheet, flattened
from cellgraph.viz.text import printable

# In points: a file opens with its whole width on a laptop's screen.
SCREEN = 940
# How far below the middle of a line of text its baseline is, for each point of its size.
BASELINE = 0.35
# A drawing under the plan is this faint, so that the plan stands out.
PICTURE_OPACITY = 0.3


def sheet_svg(sheet: Sheet) -> str:
    """Return the `<svg>` element."""
    shrink = min(1.0, SCREEN / sheet.width)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{sheet.width * shrink:.0f}pt" '
        f'height="{sheet.height * shrink:.0f}pt" '
        f'viewBox="0 0 {sheet.width:.1f} {sheet.height:.1f}" '
        f'font-family="{style.FONT}" text-rendering="geometricPrecision">\n'
        f'<rect width="100%" height="100%" fill="white"/>\n'
        f"{_images(sheet)}{_element(sheet.content)}\n</svg>\n"
    )


def _images(sheet: Sheet) -> str:
    """Return each image once, as a unit square. It is large, and every plan shows it."""
    return "".join(
        f'<defs><image id="{_image_id(url)}" width="1" height="1" preserveAspectRatio="none" '
        f'href="{escape(url)}"/></defs>\n'
        for url in {shape.url for shape in flattened(sheet.content) if isinstance(shape, Picture)}
    )


def _image_id(url: str) -> str:
    return f"image-{crc32(url.encode()):08x}"  # a notebook shows many sheets on one page


def _element(part: Shape | Group) -> str:
    if isinstance(part, Group):
        marks = "".join(f' {name}="{escape(value)}"' for name, value in part.marks.items())
        tip = "\n".join(map(printable, part.tooltip.split("\n")))
        title = f"<title>{escape(tip)}</title>" if tip else ""
        return f"<g{marks}>{title}{''.join(map(_element, part.parts))}</g>\n"
    if isinstance(part, Rectangle):
        place = f'x="{part.x:.1f}" y="{part.y:.1f}" width="{part.width:.1f}"'
        return f'<rect {place} height="{part.height:.1f}"{_paint(part.pen)}/>'
    if isinstance(part, Picture):
        x, y, width, height, _ = part.place
        return (
            f'<use href="#{_image_id(part.url)}" opacity="{PICTURE_OPACITY}" '
            f'transform="matrix({width:.1f} 0 0 {height:.1f} {x:.1f} {y:.1f})" '
            'style="mix-blend-mode:multiply" pointer-events="none"/>'
        )
    if isinstance(part, Line):
        closing = "Z" if part.pen.fill else ""
        return f'<path d="M{_points(part.points)}{closing}"{_paint(part.pen)}/>'
    weight = ' font-weight="bold"' if part.bold else ""
    turn = f' transform="rotate(-90 {part.x:.1f} {part.y:.1f})"' if part.turned else ""
    return (
        f'<text{turn} x="{part.x:.1f}" y="{part.y + BASELINE * part.size:.1f}" '
        f'font-size="{part.size:.1f}" text-anchor="{part.anchor}" fill="{part.color}"{weight}>'
        f"{escape(printable(part.text))}</text>"
    )


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _paint(pen: Pen) -> str:
    paint = f' fill="{pen.fill or "none"}"'
    if pen.color:
        paint += f' stroke="{pen.color}" stroke-width="{pen.width:.2f}"'
    if pen.dashed:
        paint += ' stroke-dasharray="6 4"'
    if pen.rounded:
        paint += ' stroke-linecap="round"'
    return paint + (f' opacity="{pen.opacity:g}"' if pen.opacity < 1 else "")
