"""A result table, cut to what a page can hold."""

from collections.abc import Mapping
from typing import NamedTuple

from cellgraph.results.tables.table import Column, Table, Value

# More rows make a page slow and large, and the CSV file is the place to search them.
MOST_ROWS = 2000


class Listing(NamedTuple):
    """The first `rows` of a table of `total` rows. `colors` has each cell's, by its name."""

    name: str
    title: str
    note: str
    columns: list[Column]
    rows: list[list[Value]]
    total: int
    colors: Mapping[str, str]


def listing(name: str, table: Table, colors: Mapping[str, str]) -> Listing:
    """Return a table's first rows, without empty columns, or loads where all are zero."""
    rows = table.rows[:MOST_ROWS]
    filled = [
        n
        for n, column in enumerate(table.columns)
        if any(row[n] if column.key == "load" else row[n] not in (None, "") for row in rows)
    ]
    return Listing(
        name,
        table.title,
        table.note,
        [table.columns[n] for n in filled],
        [[row[n] for n in filled] for row in rows],
        len(table.rows),
        colors,
    )
