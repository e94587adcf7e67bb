"""Drawing a layout."""

import html
import re
import warnings
from functools import cached_property
from pathlib import Path
from typing import Literal, get_args

import networkx as nx

from cellgraph.errors import InputError, OutputWarning
from cellgraph.files import StrPath, write_bytes
from cellgraph.model.graph import cell_names
from cellgraph.model.validation import check_choice, query, validate
from cellgraph.queries.titles import retitled
from cellgraph.results.comparison import Comparison
from cellgraph.results.folders.signatures import with_checksum
from cellgraph.viz.diagrams import bipartite, detail, placement, routing, views
from cellgraph.viz.diagrams.dot import dot_source, tooltips
from cellgraph.viz.diagrams.engine import run_graphviz
from cellgraph.viz.diagrams.model import Diagram
from cellgraph.viz.floor.dot import sheet_dot
from cellgraph.viz.floor.shapes import Picture, Sheet, flattened
from cellgraph.viz.floor.svg import sheet_svg
from cellgraph.viz.floor.view import FloorView
from cellgraph.viz.scene import Scene
from cellgraph.viz.text import printable

View = Literal["machines", "operations", "cells", "cell", "floor"]
VIEWS: tuple[View, ...] = get_args(View)
SUFFIXES = (".svg", ".png", ".pdf", ".dot", ".gv")
# Sharp on a slide, within a size that every viewer opens.
PNG_DPI, PNG_MOST_INCHES = 144, 36
# Graphviz gives each element its generated id as a title, which browsers show as a tooltip.
TITLED_GROUP = re.compile(r'(<g id="([^"]*)"[^>]*>)\s*<title>[^<]*</title>')


class Drawing:
    """A picture of a layout, as `draw` returns it. Jupyter shows it inline.

    Attributes
    ----------
    view : str
        The view that was drawn.
    notes : tuple of str
        What the picture folds together or leaves out. It prints them too.
    dot : str
        The Graphviz source.

    Examples
    --------
    >>> draw(layout).save("cells.pdf")
    """

    def __init__(self, diagram: Diagram | Sheet) -> None:
        self._picture = diagram
        self.view = "floor" if isinstance(diagram, Sheet) else diagram.view
        self.notes = tuple(diagram.notes)

    @cached_property
    def dot(self) -> str:
        """The Graphviz source."""
        picture = self._picture
        return sheet_dot(picture) if isinstance(picture, Sheet) else dot_source(picture)

    @cached_property
    def svg(self) -> str:
        """The picture as SVG."""
        picture = self._picture
        return sheet_svg(picture) if isinstance(picture, Sheet) else render_svg(picture, self.dot)

    def save(self, path: StrPath) -> None:
        """Write the picture as SVG, PNG, PDF or DOT, by the path's suffix.

        Parameters
        ----------
        path : str or path
            It ends in .svg, .png, .pdf or .dot.

        Raises
        ------
        InputError
            The format is unknown, or the file cannot be written.
        CellgraphError
            Graphviz failed.

        Examples
        --------
        >>> draw(layout).save("cells.dot")
        """
        suffix = _suffix(path)
        shapes = flattened(self._picture.content) if isinstance(self._picture, Sheet) else ()
        if suffix != ".svg" and any(isinstance(shape, Picture) for shape in shapes):
            warning = f"{path} lacks the backdrop. For that, write .svg, or print the report."
            warnings.warn(warning, OutputWarning, stacklevel=2)
        if suffix == ".png":
            limits = f'\tdpi={PNG_DPI} size="{PNG_MOST_INCHES}"\n}}\n'
            (content,) = run_graphviz([self.dot.removesuffix("}\n") + limits], "nop2", "png")
            content = with_checksum(content, suffix)
        elif suffix == ".pdf":
            (content,) = run_graphviz([self.dot], "nop2", "pdf")
        else:
            content = (self.svg if suffix == ".svg" else self.dot).encode()
        write_bytes(path, content)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Drawing of the {self.view} view>"


@query
def draw(
    layout: nx.DiGraph,
    path: StrPath | None = None,
    *,
    view: View | None = None,
    cell: int | str | None = None,
) -> Drawing:
    """Draw a layout, and write it to `path` if one is given. No system Graphviz is needed.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout, or a `Result`.
    path : str or path, optional
        A file ending in .svg, .png, .pdf or .dot.
    view : {"machines", "operations", "cells", "cell", "floor"}, optional
        Machines in their cells; operations joined to machines, with shares; cells alone; one cell
        in detail; or the floor plan to scale, with today's if that is known. The default is
        "cell" if `cell` is given, "cells" for a very large plant, and otherwise "machines".
    cell : int or str, optional
        The number or name of the cell for the "cell" view. It narrows the "operations" view.

    Returns
    -------
    Drawing
        The picture, which Jupyter shows inline.

    Raises
    ------
    InputError
        The graph is no layout, the view or cell is unknown, or the file cannot be written.
    CellgraphError
        Graphviz failed.

    Examples
    --------
    >>> draw(layout, "cells.svg")
    <Drawing of the machines view>
    >>> "subgraph cluster_cell2" in draw(layout, cell=2).dot
    True
    """
    if path is not None:
        _suffix(path)
    validate(layout)
    if view == "floor" and cell is None:
        drawing = Drawing(FloorView(Comparison(layout)).sheet())
    else:
        drawing = Drawing(make_diagram(Scene(layout), view, cell))
    if path is not None:
        drawing.save(path)
    return drawing


def make_diagram(scene: Scene, view: str | None = None, cell: int | str | None = None) -> Diagram:
    """Return a view of a layout, placed and routed."""
    view = view or ("cell" if cell is not None else views.default_view(scene))
    check_choice("view", view, VIEWS)
    if view == "operations":
        number = None if cell is None else _cell_number(scene.layout, cell)
        diagram = bipartite.operations_view(scene, number)
        routing.place_in_layers(diagram)
    elif view == "cell":
        diagram = detail.cell_view(scene, _cell_number(scene.layout, cell))
        placement.place_one_cell(diagram)
        routing.route_links(diagram)
    elif cell is None:
        diagram = views.machines_view(scene) if view == "machines" else views.cells_view(scene)
        placement.place_cells(diagram)
        routing.route_links(diagram)
    else:
        raise InputError(f"The view '{view}' shows every cell. For one, choose the view 'cell'.")
    routing.place_labels(diagram)
    return diagram


def render_svg(diagram: Diagram, source: str) -> str:
    """Return the `<svg>` element for a diagram's DOT source, with its tooltips."""
    (output,) = run_graphviz([source], "nop2", "svg")
    svg, tips = re.sub(r"<!--.*?-->\s*", "", output.decode(), flags=re.DOTALL), tooltips(diagram)

    def with_tooltip(group: re.Match[str]) -> str:
        tip = "\n".join(map(printable, tips.get(group[2], "").split("\n")))
        return group[1] + (f"<title>{html.escape(tip)}</title>" if tip else "")

    return TITLED_GROUP.sub(with_tooltip, svg[svg.index("<svg") :])


def _suffix(path: StrPath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: not a picture's name. End it in .svg, .png, .pdf or .dot.")
    return suffix


def _cell_number(layout: nx.DiGraph, cell: int | str | None) -> int:
    names = cell_names(layout)
    if isinstance(cell, int) and cell in names:
        return cell
    number_of = {title: n for n, title in retitled(layout).items()}
    number_of |= {str(n): n for n in names} | {name: n for n, name in names.items()}
    if cell is not None and str(cell) in number_of:
        return number_of[str(cell)]
    fault = "Say which cell to draw." if cell is None else f"The layout has no cell {cell!r}."
    raise InputError(f"{fault} Its cells: {', '.join(names.values()) or 'none'}.")
