"""The result tables as the report shows them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import networkx as nx

from cellgraph.model.graph import cell_names
from cellgraph.queries.titles import retitled
from cellgraph.results.palette import cell_color
from cellgraph.results.tables.common import FROM_CELL
from cellgraph.results.tables.floor import RECTILINEAR
from cellgraph.results.tables.table import Column, Table

# More rows make a page slow and large, and the CSV file is the place to search them.
MOST_ROWS = 2000


class Listing(NamedTuple):
    """The `shown` part of a table of `total` rows. `colors` has each cell's, by its name."""

    name: str
    shown: Table
    total: int
    colors: Mapping[str, str]
    is_whole: bool  # with every row, also on paper


def listings(tables: Mapping[str, Table], layout: nx.DiGraph) -> dict[str, Listing]:
    """Return the tables by their names. Those that a rigger works from are whole."""
    names, titles = cell_names(layout), retitled(layout)
    colors = {name: cell_color(cell) for cell, name in (*names.items(), *titles.items())}
    title_of = {names[cell]: title for cell, title in titles.items()}
    moves = _numbered(tables["relocations"])
    purchases = _with_places(tables["purchases"], tables["floor"])
    whole = {"relocations", "purchases"}
    if "to_x" not in (column.key for column in moves.columns):
        whole.add("floor")  # Without today's places, only this says where each machine goes.
    found = {}
    for name, table in {**tables, "relocations": moves, "purchases": purchases}.items():
        shown = _filled(table if name in whole else replace(table, rows=table.rows[:MOST_ROWS]))
        # A machine moves from one of today's departments, which keep their names.
        shown = _with_titles(shown, title_of, but=FROM_CELL if table is moves else None)
        found[name] = Listing(name, shown, len(table.rows), colors, name in whole)
    return found


def _numbered(moves: Table) -> Table:
    """Give the moves the numbers that the floor plan marks them with."""
    return replace(
        moves,
        columns=(Column("number", "No.", "count"), *moves.columns),
        rows=[(number, *row) for number, row in enumerate(moves.rows, 1)],
    )


def _with_places(purchases: Table, floor: Table) -> Table:
    """Add the position and the footprint of each machine that is bought."""
    if not floor.rows:
        return purchases
    first = [column.key for column in floor.columns].index("x")
    places = {row[0]: row[first:] for row in floor.rows}
    return replace(
        purchases,
        columns=(*purchases.columns, *floor.columns[first:]),
        rows=[(*row, *places[row[0]]) for row in purchases.rows],
    )


def _filled(table: Table) -> Table:
    """Return a table without empty columns, or loads where all are zero."""
    rows = table.rows
    filled = [
        n
        for n, column in enumerate(table.columns)
        if column not in RECTILINEAR
        and any(row[n] if column.key == "load" else row[n] not in (None, "") for row in rows)
    ]
    columns = tuple(table.columns[n] for n in filled)
    return replace(table, columns=columns, rows=[tuple(row[n] for n in filled) for row in rows])


def _with_titles(table: Table, title_of: Mapping[str, str], but: Column | None) -> Table:
    titled = {n for n, each in enumerate(table.columns) if each.kind == "cell" and each != but}
    if not (titled and title_of):
        return table
    rows = [
        tuple(title_of.get(str(v), v) if n in titled else v for n, v in enumerate(row))
        for row in table.rows
    ]
    return replace(table, rows=rows)
