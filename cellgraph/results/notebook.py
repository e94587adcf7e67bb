"""A result as a notebook shows it: the decision, the remarks in full, and its picture."""

from collections.abc import Iterable
from html import escape

import cellgraph
from cellgraph.errors import CellgraphError
from cellgraph.results.comparison import Comparison
from cellgraph.results.decision import Decision


def notebook_html(comparison: Comparison, decision: Decision, remarks: Iterable[str]) -> str:
    """Return the HTML."""
    cautions = [caution.heading for caution in decision.cautions]
    words = _each("p", [*cautions, " ".join(decision.sentences)])
    rows = [_each("th", ["", *decision.titles])]
    rows += [_each("th", [row.heading]) + _each("td", row.entries) for row in decision.rows]
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    try:
        picture = cellgraph.draw(comparison.layout, view="floor" if comparison.plan else None).svg
    except CellgraphError as error:
        picture = _each("p", [f"The picture could not be drawn. {error}"])
    return (
        f"{words}<table>{table}</table><ul>{_each('li', [*decision.notes, *remarks])}</ul>"
        f'<div style="overflow-x:auto">{picture}</div>'
    )


def _each(tag: str, texts: Iterable[object]) -> str:
    return "".join(f"<{tag}>{escape(str(text))}</{tag}>" for text in texts)
