"""What a matrix's rows and columns stand for, and its entries as a table."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from cellgraph.io.reading.findings import Place, quoted
from cellgraph.io.reading.grids.grid import Cell
from cellgraph.io.reading.recognition.matrices import Matrix
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.table import Column, Table

_MACHINE = (
    r"machines?|maschinen?|m|mc|m per c|wc|work cent\w+|stations?|resources?|arbeitspl\w+"
    r"|maquinas?|macchin[ae]|设备|机器|机床"
)
_PART = (
    r"parts?|p|j|items?|products?|components?|jobs?|teile?|artikel|produkte?|sku|piezas?|pecas?"
    r"|pieces?|pezz[oi]|produ[ci]?tos?|produits?|prodott[oi]|零件|产品|工件"
)
AXIS = re.compile(rf"\b(?:(?P<machine>{_MACHINE})|(?P<part>{_PART}))\b")


def as_table(matrix: Matrix, kind: str, shape: str, roles: list[str], entries: list[Cell]) -> Table:
    """Return a table with a row for each entry: its row label, column label and value."""
    grid, width = matrix.grid, len(matrix.columns)
    rows = [row for row in matrix.rows for _ in range(width)]
    row_labels: list[Cell] = [matrix.rows[row] for row in rows]
    column_labels: list[Cell] = [*matrix.columns.values()] * len(matrix.rows)
    columns = [
        Column("", grid, rows, row_labels),
        Column("", grid, [matrix.header_row] * len(rows), column_labels),
        Column("", grid, rows, entries),
    ]
    table = Table(kind, grid, matrix.header_row, dict(zip(roles, columns, strict=True)))
    table.shape, table.size = shape, len(matrix.rows)
    table.title = f"{matrix.title} {matrix.corner}"
    table.read_as = dict(zip(("row labels", "column labels", "entries"), roles, strict=True))
    if matrix.is_unlabelled:
        table.read_as = dict(zip(("rows", "columns", "entries"), roles, strict=True))
        table.remarks.append(
            f"{grid.source} has no labels, so rows and columns are numbered from 1."
        )
    table.headings, table.skipped = matrix.unread, matrix.skipped
    table.faults += _repeated_labels(matrix)
    return table


def _repeated_labels(matrix: Matrix) -> Iterator[tuple[Place, str]]:
    top = [(matrix.header_row, label) for label in matrix.columns.values()]
    for labels in (top, matrix.rows.items()):
        seen = set()
        for row, label in labels:
            if label in seen:
                fault = f"the label {quoted(label)} is there twice. Join the two, or rename one."
                yield Place(matrix.grid.source, row + 1), fault
            seen.add(label)


def with_labels(matrix: Matrix, of_rows: str, of_columns: str) -> Matrix:
    """Put a letter before the numbers that stand for an unlabelled matrix's labels."""
    if not matrix.is_unlabelled:
        return matrix
    rows = {row: of_rows + label for row, label in matrix.rows.items()}
    columns = {column: of_columns + label for column, label in matrix.columns.items()}
    return replace(matrix, rows=rows, columns=columns)


def what_rows_are(matrix: Matrix, machine_types: Collection[str]) -> str:
    """Return "machine" or "part" from the best evidence, or "" if there is none."""
    rows, columns = set(matrix.rows.values()), set(matrix.columns.values())
    other = {"machine": "part", "part": "machine", "": ""}
    if (rows <= set(machine_types)) != (columns <= set(machine_types)):
        return "machine" if rows <= set(machine_types) else "part"
    if by_labels := what_labels_are(rows) or other[what_labels_are(columns)]:
        return by_labels
    # A single word above the header names the columns.
    above = AXIS.fullmatch(words(matrix.title))
    corner = AXIS.search(words(matrix.corner))
    return str(corner.lastgroup) if corner else other[str(above.lastgroup) if above else ""]


def what_labels_are(labels: set[str]) -> str:
    """Read labels such as `M1, M2` or `Part 1, Part 2`."""
    stems = {words(label).rstrip("0123456789 ") for label in labels}
    axis = AXIS.fullmatch(min(stems)) if len(stems) == 1 else None
    return str(axis.lastgroup) if axis else ""
