"""Telling the kinds of matrix apart, and listing their entries as tables."""

import re
from collections.abc import Collection

from cellgraph.io.reading.grids.grid import Cell, Grid
from cellgraph.io.reading.recognition.axes import (
    AXIS,
    as_table,
    what_labels_are,
    what_rows_are,
    with_labels,
)
from cellgraph.io.reading.recognition.marks import MARKED, is_mark, is_no, is_yes
from cellgraph.io.reading.recognition.matrices import Matrix, find_matrices
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.research_formats import read_research_format, unclear
from cellgraph.io.reading.recognition.route_matrices import read_routes_matrix, routes_and_times
from cellgraph.io.reading.recognition.table import Table

_FROM_TO = re.compile(
    r"\b(?:from|von|de|da|desde)\b.*\b(?:to|nach|a|para|vers)\b|^(?:from|von)$|从.*[到至]"
)
_SAYS_FLOW = r"flow|flu|trips|moves|\bper\b"
_TO_FROM = re.compile(r"^(?:to|nach)\b.*\b(?:from|von)\b")
INCIDENCE_SHAPES = {"incidence": "", "machine-part": "machine", "part-machine": "part"}


def find_charts(
    grids: list[Grid], machine_types: Collection[str], shape: str | None
) -> list[Table]:
    """Return the grids' matrices. `machine_types` are those known from other tables."""
    tables: list[Table] = []
    matrices: list[Matrix] = []
    for grid in grids:
        found = read_research_format(grid, shape)
        tables += [each for each in found if isinstance(each, Table)]
        matrices += [each for each in found if isinstance(each, Matrix)]
        if not found:
            matrices += find_matrices(grid)
    pair = routes_and_times(matrices, shape)
    if pair and (table := read_routes_matrix(pair[0], machine_types, shape, times=pair[1])):
        tables.append(table)
        matrices = [matrix for matrix in matrices if matrix not in pair]
    return tables + [own for matrix in matrices if (own := _chart(matrix, machine_types, shape))]


def _chart(matrix: Matrix, machine_types: Collection[str], shape: str | None) -> Table | None:
    entries = matrix.cells
    if shape in INCIDENCE_SHAPES:
        visits = [1.0 if looks_numeric(cell) and not is_no(cell) else cell for cell in entries]
        return _incidence(
            matrix, visits, INCIDENCE_SHAPES[shape] or what_rows_are(matrix, machine_types)
        )
    if shape not in (None, "from-to"):
        return read_routes_matrix(matrix, machine_types, shape)
    filled = [cell for cell in entries if cell != ""]
    are_marks = any(map(is_yes, filled)) and sum(map(is_mark, filled)) >= MARKED * len(filled)
    is_square = len(matrix.rows) == len(matrix.columns)
    if matrix.is_unlabelled:
        is_chart = is_square and (bool(shape) or all(map(is_no, entries[:: len(matrix.rows) + 1])))
        if is_chart and are_marks and not shape:
            return _unclear(matrix, "from-to", "incidence")
    else:
        is_chart = bool(shape) or _is_from_to(matrix, are_marks)
    if is_chart:
        return _from_to(matrix, entries, is_told=bool(shape))
    if shape:
        return None
    if are_marks:
        return _incidence(matrix, entries, what_rows_are(matrix, machine_types))
    if (routes := read_routes_matrix(matrix, machine_types, None)) or not matrix.is_unlabelled:
        return routes
    squares = ["from-to"] if is_square else []
    return _unclear(matrix, *squares, "machine-numbers", "incidence")


def _unclear(matrix: Matrix, *shapes: str) -> Table:
    return unclear(matrix.grid, matrix.header_row, shapes)


def _is_from_to(matrix: Matrix, are_marks: bool) -> bool:
    corner = words(matrix.corner)
    if _FROM_TO.search(corner) or _TO_FROM.search(corner):
        return True
    rows = {label.casefold() for label in matrix.rows.values()}
    columns = {label.casefold() for label in matrix.columns.values()}
    if all(map(looks_numeric, rows | columns)):
        # Parts and machines may both be numbered from 1.
        mentions_parts = any(axis["part"] for axis in AXIS.finditer(corner))
        return rows == columns and not are_marks and not mentions_parts
    return len(rows & columns) * 2 >= min(len(rows), len(columns))


def _from_to(matrix: Matrix, entries: list[Cell], is_told: bool) -> Table:
    matrix = with_labels(matrix, "M", "M")
    ends = ["to", "from"] if _TO_FROM.search(words(matrix.corner)) else ["from", "to"]
    table = as_table(matrix, "flows", "from-to chart", [*ends, "flow"], entries)
    pairs = zip(table["from"].cells, table["to"].cells, entries, strict=True)
    # The diagonal is often crossed out.
    table["flow"].cells = [
        0.0 if is_no(flow) or (source == target and not looks_numeric(flow)) else flow
        for source, target, flow in pairs
    ]
    if not is_told:
        _check_is_flow(table, matrix)
    return table


def _check_is_flow(table: Table, matrix: Matrix) -> None:
    """Changeover times and distances also stand in a square, but say nothing of flow."""
    cure = "If it is the flow between machines, give --shape from-to."
    if _names_parts(matrix):
        fault = f"its labels are parts, as in a matrix of changeover times. {cure}"
        table.faults.append((table.place, fault))
    rows = zip(table["from"].cells, table["to"].cells, table["flow"].cells, strict=True)
    flows = {(source, target): flow for source, target, flow in rows if source != target}
    is_full = len(matrix.rows) > 2 and not any(map(is_no, flows.values()))
    if is_full and not re.search(_SAYS_FLOW, words(table.hints)):
        is_mirrored = all(flows.get(pair[::-1]) == flow for pair, flow in flows.items())
        like = "distances" if is_mirrored else "changeover times or distances"
        table.doubts.append(
            f"{table.place}: every pair has a figure, as in a matrix of {like}. {cure}"
        )


def _names_parts(matrix: Matrix) -> bool:
    """Go by the corner, or by labels such as `Part 1`. `P1` may also be a press."""
    labels = set(matrix.rows.values())
    if {axis.lastgroup for axis in AXIS.finditer(words(matrix.corner))} == {"part"}:
        return not re.search(_SAYS_FLOW, words(matrix.corner))
    return what_labels_are(labels) == "part" and all(label[:2].isalpha() for label in labels)


def _incidence(matrix: Matrix, entries: list[Cell], rows_are: str) -> Table:
    are_fewer = len(matrix.rows) <= len(matrix.columns)
    has_machine_rows = rows_are == "machine" if rows_are else are_fewer
    axes = ["machine_type", "part"] if has_machine_rows else ["part", "machine_type"]
    matrix = with_labels(matrix, *("MP" if has_machine_rows else "PM"))
    table = as_table(matrix, "incidence", "incidence matrix", [*axes, "visit"], entries)
    if rows_are:
        return table
    side, other = ("rows", "part-machine") if has_machine_rows else ("columns", "machine-part")
    if len(matrix.rows) != len(matrix.columns):
        table.remarks.append(
            f"The matrix's {side} are the machines, being the fewer. If not, give --shape {other}."
        )
    elif matrix.is_unlabelled:
        table.doubts.append(
            f"{table.place}: the rows are taken for machines. If not, give --shape {other}."
        )
    else:
        fault = (
            "the machines could be rows or columns. Write Machine or Part in its top left cell, "
            "or give --shape machine-part if the rows are machines, or --shape part-machine."
        )
        table.faults.append((table.place, fault))
    return table
