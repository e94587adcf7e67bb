"""Telling the kinds of matrix apart, and listing their entries as tables."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from cellgraph.io.reading.findings import Place, quoted
from cellgraph.io.reading.grids.grid import Cell, Grid, as_text
from cellgraph.io.reading.recognition.marks import is_mark, is_no, is_yes
from cellgraph.io.reading.recognition.matrices import Matrix, find_matrices
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.table import Column, Table

# The share of an incidence matrix's entries that must be marks. The rest are faults in it.
MARKED = 0.8

_MACHINE = r"machines?|maschinen?|m|mc|m per c|wc|work cent\w+|stations?|resources?|arbeitspl\w+"
_PART = r"parts?|p|items?|products?|components?|jobs?|teile?|artikel|produkte?"
_AXIS = re.compile(rf"\b(?:(?P<machine>{_MACHINE})|(?P<part>{_PART}))\b")
_FROM_TO = re.compile(r"\b(?:from|von)\b.*\b(?:to|nach)\b|^(?:from|von)$")
_TO_FROM = re.compile(r"^(?:to|nach)\b.*\b(?:from|von)\b")


def find_charts(grid: Grid, machine_types: Collection[str]) -> Iterator[Table]:
    """Yield the grid's matrices. `machine_types` are those known from other tables."""
    for matrix in find_matrices(grid):
        entries = [cell for row in matrix.rows for cell in matrix.entries(row)]
        filled = [cell for cell in entries if cell != ""]
        are_marks = any(map(is_yes, filled)) and sum(map(is_mark, filled)) >= MARKED * len(filled)
        if _is_from_to(matrix, are_marks):
            yield _from_to(matrix, entries)
        elif are_marks:
            yield _incidence(matrix, entries, machine_types)
        elif sequences := _sequences(matrix, entries, machine_types):
            yield sequences


def _is_from_to(matrix: Matrix, are_marks: bool) -> bool:
    corner = words(matrix.corner)
    if _FROM_TO.search(corner) or _TO_FROM.search(corner):
        return True
    rows = {label.casefold() for label in matrix.rows.values()}
    columns = {label.casefold() for label in matrix.columns.values()}
    if all(map(looks_numeric, rows | columns)):
        # Parts and machines may both be numbered from 1.
        mentions_parts = any(axis["part"] for axis in _AXIS.finditer(corner))
        return rows == columns and not are_marks and not mentions_parts
    return len(rows & columns) * 2 >= min(len(rows), len(columns))


def _listed(matrix: Matrix, kind: str, shape: str, roles: list[str], entries: list[Cell]) -> Table:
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
    table.shape, table.size, table.title = (
        shape,
        len(matrix.rows),
        f"{matrix.title} {matrix.corner}",
    )
    table.read_as = dict(zip(("row labels", "column labels", "entries"), roles, strict=True))
    table.unread, table.skipped = matrix.unread, matrix.skipped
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


def _from_to(matrix: Matrix, entries: list[Cell]) -> Table:
    ends = ["to", "from"] if _TO_FROM.search(words(matrix.corner)) else ["from", "to"]
    table = _listed(matrix, "flows", "from-to chart", [*ends, "flow"], entries)
    pairs = zip(table["from"].cells, table["to"].cells, entries, strict=True)
    # The diagonal is often crossed out.
    table["flow"].cells = [
        0.0 if is_no(flow) or (source == target and not looks_numeric(flow)) else flow
        for source, target, flow in pairs
    ]
    return table


def _incidence(matrix: Matrix, entries: list[Cell], machine_types: Collection[str]) -> Table:
    rows_are = _rows_are(matrix, machine_types)
    are_fewer = len(matrix.rows) <= len(matrix.columns)
    has_machine_rows = rows_are == "machine" if rows_are else are_fewer
    axes = ["machine_type", "part"] if has_machine_rows else ["part", "machine_type"]
    table = _listed(matrix, "incidence", "incidence matrix", [*axes, "visit"], entries)
    cure = "Write Machine or Part in its top left cell to say what the rows are."
    if not rows_are and len(matrix.rows) == len(matrix.columns):
        table.faults.append((table.place, f"the machines could be rows or columns. {cure}"))
    elif not rows_are:
        side = "rows" if has_machine_rows else "columns"
        table.remarks.append(f"The matrix's {side} are the machines, being the fewer. {cure}")
    return table


def _sequences(matrix: Matrix, entries: list[Cell], machine_types: Collection[str]) -> Table | None:
    """Read a matrix whose entries number each part's steps from 1, if this is one."""
    visited = [index for index, cell in enumerate(entries) if not is_no(cell)]
    readings = []
    for axes in (["part", "machine_type"], ["machine_type", "part"]):
        table = _listed(matrix, "steps", "matrix of step numbers", [*axes, "step"], entries)
        table.columns = {role: column.take(visited) for role, column in table.columns.items()}
        steps = defaultdict(list)
        for part, step in zip(table["part"].cells, table["step"].cells, strict=True):
            steps[part].append(as_text(step))
        if steps and all(
            set(own) == {str(n + 1) for n in range(len(own))} for own in steps.values()
        ):
            readings.append(table)
    if len(readings) == 2:
        return dict(zip(("part", "machine"), readings, strict=True)).get(
            _rows_are(matrix, machine_types)
        )
    return readings[0] if readings else None


def _rows_are(matrix: Matrix, machine_types: Collection[str]) -> str:
    """Return "machine" or "part" from the best evidence, or "" if there is none."""
    rows, columns = set(matrix.rows.values()), set(matrix.columns.values())
    other = {"machine": "part", "part": "machine", "": ""}
    if (rows <= set(machine_types)) != (columns <= set(machine_types)):
        return "machine" if rows <= set(machine_types) else "part"
    if by_labels := _labels_are(rows) or other[_labels_are(columns)]:
        return by_labels
    # A single word above the header names the columns.
    above = _AXIS.fullmatch(words(matrix.title))
    corner = _AXIS.search(words(matrix.corner))
    return str(corner.lastgroup) if corner else other[str(above.lastgroup) if above else ""]


def _labels_are(labels: set[str]) -> str:
    """Read labels such as `M1, M2` or `Part 1, Part 2`."""
    stems = {words(label).rstrip("0123456789 ") for label in labels}
    axis = _AXIS.fullmatch(min(stems)) if len(stems) == 1 else None
    return str(axis.lastgroup) if axis else ""
