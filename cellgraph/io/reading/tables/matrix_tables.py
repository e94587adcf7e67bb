"""Cutting out a matrix, as a table with a row for each of its entries."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from xlsxwriter.utility import xl_col_to_name

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.grid import Cell, Grid
from cellgraph.io.reading.mapping import MappedTable
from cellgraph.io.reading.notation.measures import split_measure
from cellgraph.io.reading.notation.numbers import is_no, looks_numeric
from cellgraph.io.reading.notation.vocabulary import pattern, words
from cellgraph.io.reading.tables.matrices import Matrix, find_matrices
from cellgraph.io.reading.tables.research_formats import number_lines, unlabelled_matrix
from cellgraph.io.reading.tables.table import Column, Table

AXIS = re.compile(
    rf"\b(?:(?P<machine>{pattern('machine', 'work centre', 'resource')})"
    rf"|(?P<part>{pattern('part')}))\b"
)
# For each shape: its kind, its name, the roles of its rows, columns and entries, and the letters
# that go before the numbers of rows and columns that have no labels.
_SHAPES = {
    "from-to": ("flows", "from-to chart", ("from", "to", "flow"), "MM"),
    "machine-part": ("incidence", "incidence matrix", ("machine_type", "part", "visit"), "MP"),
    "part-machine": ("incidence", "incidence matrix", ("part", "machine_type", "visit"), "PM"),
    "step-numbers": ("steps", "matrix of step numbers", ("part", "machine_type", "step"), "PM"),
    "machine-numbers": (
        "steps",
        "matrix of machine numbers",
        ("part", "step", "machine_type"),
        "J",
    ),
}


def locate_matrix(entry: MappedTable, grid: Grid) -> Matrix:
    """Return the grid's numbers, if it has nothing else, or the matrix under the entry's header."""
    if matrix := unlabelled_matrix(grid, number_lines(grid)):
        return matrix
    found = [
        matrix
        for matrix in find_matrices(grid, range(len(grid.rows))[entry.header_row - 1 :][:1])
        if entry.first_column.upper() in ("", xl_col_to_name(matrix.label_column))
    ]
    if len(found) != 1:
        raise InputError(
            f"{Place(grid.source, entry.header_row)} heads {len(found) or 'no'} matrices. Give the "
            "header_row of its labels, and the first_column if another stands beside it."
        )
    return found[0]


def cut_matrix(
    entry: MappedTable, matrix: Matrix, times: Matrix | None, findings: Findings
) -> Table:
    """`times` has the run time of each entry in a matrix of machine or step numbers."""
    shape = entry.shape
    if shape == "incidence":
        if not (rows_are := what_rows_are(matrix, ())):
            raise InputError(
                'its rows could be either. Give shape = "machine-part" or "part-machine".'
            )
        shape = "machine-part" if rows_are == "machine" else "part-machine"
    kind, name, roles, letters = _SHAPES[shape]
    if entry.transposed:
        roles, letters = (roles[1], roles[0], roles[2]), letters[::-1]
    table = _as_table(_labelled(matrix, letters, roles), roles, findings)
    table.kind, table.shape, entries = kind, name, table[roles[2]]
    if kind == "flows":
        pairs = zip(table["from"].cells, table["to"].cells, entries.cells, strict=True)
        # The diagonal is often crossed out.
        entries.cells = [
            0.0 if is_no(flow) or (source == target and not looks_numeric(flow)) else flow
            for source, target, flow in pairs
        ]
    elif kind == "incidence":
        visits = {c: 1.0 for c in set(entries.cells) if looks_numeric(c) and not is_no(c)}
        entries.cells = list(map(visits.get, entries.cells, entries.cells))
    else:
        _add_times(table, matrix, times)
        # A 0 pads a short route, unless a machine is called 0: padding has no machine after it.
        rows = map(matrix.entries, matrix.rows) if shape == "machine-numbers" else ()
        has_zero = any(a in ("0", 0.0) and not is_no(b) for row in rows for a, b in pairwise(row))
        cells = enumerate(entries.cells)
        table.keep([n for n, cell in cells if not is_no(cell) or (has_zero and cell in ("0", 0.0))])
    return table


def _labelled(matrix: Matrix, letters: str, roles: tuple[str, ...]) -> Matrix:
    rows, columns = matrix.rows, matrix.columns
    if matrix.is_unlabelled:
        rows = {row: letters[0] + label for row, label in rows.items()}
        columns = {column: letters[-1] + label for column, label in columns.items()}
    if roles[1] == "step":
        columns = {column: str(number) for number, column in enumerate(columns, 1)}
    return replace(matrix, rows=rows, columns=columns)


def _as_table(matrix: Matrix, roles: tuple[str, ...], findings: Findings) -> Table:
    grid, width = matrix.grid, len(matrix.columns)
    rows = [row for row in matrix.rows for _ in range(width)]
    row_labels: list[Cell] = [matrix.rows[row] for row in rows]
    column_labels: list[Cell] = [*matrix.columns.values()] * len(matrix.rows)
    columns = [
        Column("", grid, rows, row_labels),
        Column("", grid, [matrix.header_row] * len(rows), column_labels),
        Column("", grid, rows, matrix.cells),
    ]
    table = Table("", grid, matrix.header_row, dict(zip(roles, columns, strict=True)))
    table.size, table.headings = len(matrix.rows), matrix.unread
    table.read_as = dict(zip(("row labels", "column labels", "entries"), roles, strict=True))
    if matrix.is_unlabelled:
        table.read_as = dict(zip(("rows", "columns", "entries"), roles, strict=True))
        findings.assume(f"{grid.source} has no labels, so rows and columns are numbered from 1.")
    for place, why, matters in matrix.skipped:
        findings.ignore(place, why, matters=matters)
    top = [(matrix.header_row, label) for label in matrix.columns.values()]
    for labels in (top, matrix.rows.items()):
        seen = set()
        for row, label in labels:
            if label in seen:
                fault = f"the label {quoted(label)} is there twice. Join the two, or rename one."
                findings.fault(Place(grid.source, row + 1), fault)
            seen.add(label)
    return table


def _add_times(table: Table, matrix: Matrix, times: Matrix | None) -> None:
    if times is None:
        return
    if not have_one_form(matrix, times):
        raise InputError(
            f"the times in {times.grid.source} need the same rows, and as many columns."
        )
    rows = [row for row in times.rows for _ in times.columns]
    measure = split_measure(times.hints)[1]
    table.columns["run_time"] = Column("", times.grid, rows, times.cells, measure)
    table.read_as[f"entries of {times.grid.name}"] = "run_time"


def have_one_form(one: Matrix, other: Matrix) -> bool:
    same_rows = list(one.rows.values()) == list(other.rows.values())
    return same_rows and len(one.columns) == len(other.columns)


def what_rows_are(matrix: Matrix, machine_types: Collection[str]) -> str:
    """Return "machine" or "part" where the labels, the corner or the title say so, and else ""."""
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
