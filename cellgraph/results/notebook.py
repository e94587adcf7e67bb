"""A result as a notebook shows it: its main figures beside today's, and its picture."""

from html import escape

import cellgraph
from cellgraph.errors import CellgraphError
from cellgraph.results.comparison import Comparison
from cellgraph.results.tables.table import Column

_FIGURES = (
    Column("grouping_efficacy", "Grouping efficacy", "percent"),
    Column("intercell_flow", "Intercell flow", "number"),
    Column("flow_inefficiency", "Share of all flow", "percent"),
    Column("lead_time", "Lead time", "estimate"),
    Column("total_path_travel", "Travel along paths (m)", "number"),
    Column("path_travel", "of which between machines", "number"),
    Column("door_path_travel", "of which to and from the doors", "number"),
    Column("travel", "Rectilinear travel between machines (m)", "number"),
)


def notebook_html(comparison: Comparison, more: dict[str, float], remarks: list[str]) -> str:
    """Return the HTML. `more` has figures that only the proposal has."""
    columns = {each.title: comparison.figures_of(each) for each in comparison.baselines.values()}
    columns[comparison.title if columns else ""] = comparison.figures_of(comparison) | more
    rows = ["<th></th>" + "".join(f"<th>{title}</th>" for title in columns)]
    for figure in _FIGURES:
        values = [figures.get(figure.key) for figures in columns.values()]
        if any(value is not None for value in values):
            cells = "".join(f"<td>{escape(figure.show(value))}</td>" for value in values)
            rows.append(f"<th>{figure.heading}</th>{cells}")
    try:
        picture = cellgraph.draw(comparison.layout, view="floor" if comparison.plan else None).svg
    except CellgraphError as error:
        picture = f"<p>The picture could not be drawn. {escape(str(error))}</p>"
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    items = "".join(f"<li>{escape(remark)}</li>" for remark in remarks)
    return f'<table>{table}</table><ul>{items}</ul><div style="overflow-x:auto">{picture}</div>'
