"""Telling the kinds of matrix apart."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import permutations
from pathlib import PurePath

from cellgraph.io.reading.findings import Cure, Place, quoted
from cellgraph.io.reading.grids.grid import Cell, Grid, as_text
from cellgraph.io.reading.mapping import MappedTable
from cellgraph.io.reading.notation.numbers import MARKED, is_mark, is_no, is_yes, looks_numeric
from cellgraph.io.reading.notation.vocabulary import mentions, pattern, words
from cellgraph.io.reading.recognition.candidates import Candidate
from cellgraph.io.reading.tables.matrices import Matrix, find_matrices
from cellgraph.io.reading.tables.matrix_tables import (
    AXIS,
    have_one_form,
    what_labels_are,
    what_rows_are,
)
from cellgraph.io.reading.tables.research_formats import (
    fitting_formats,
    number_lines,
    unlabelled_matrix,
)

# Matrices beyond these are not tried in pairs.
MOST_MATRICES = 10

_FROM, _TO = (rf"(?<![a-z]){pattern(term)}(?![a-z])" for term in ("from", "to"))
_FROM_TO, _TO_FROM = (
    re.compile(f"{_FROM}.*{_TO}|^(?:from|von)$"),
    re.compile(rf"^(?:to|nach)\b.*{_FROM}"),
)
_INCIDENCE_SHAPES = {"incidence": "", "machine-part": "machine", "part-machine": "part"}
_MEANINGS = {
    "from-to": "it is the flow from machine to machine",
    "incidence": "it marks which parts visit which machines",
    "machine-part": "the rows are machines",
    "part-machine": "the rows are parts",
    "machine-numbers": "each row lists a job's machines in order",
    "step-numbers": "each row gives a part's step on each machine",
    "adjacency": "each row lists a machine's parts",
    "job-shop": "each row has a job's machines and times",
    "flexible-job-shop": "each row has a job's choices of machine and time",
}


def find_charts(grids: list[Grid], types: Collection[str], shape: str | None) -> list[Candidate]:
    """Return the grids' matrices. `types` are the machine types known from other tables."""
    tables: list[Candidate] = []
    matrices: list[Matrix] = []
    for grid in grids:
        found = research_format(grid, shape)
        tables += [found] if isinstance(found, Candidate) else []
        matrices += [found] if isinstance(found, Matrix) else [] if found else find_matrices(grid)
    pair = _routes_and_times(matrices, shape)
    if pair and (table := _routes(pair, types, shape)):
        tables.append(table)
        matrices = [matrix for matrix in matrices if matrix not in pair]
    return tables + [own for matrix in matrices if (own := _chart(matrix, types, shape))]


def research_format(grid: Grid, shape: str | None) -> Candidate | Matrix | None:
    """Return what a grid of numbers alone holds."""
    if len(lines := number_lines(grid)) < 2:
        return None
    if shape is None and PurePath(grid.file).suffix.lower() == ".fjs":
        shape = "flexible-job-shop"
    shapes = [own for own in fitting_formats(lines) if shape in (None, own)]
    matrix = unlabelled_matrix(grid, lines)
    if len(shapes) > 1:
        return _unclear(grid, lines[0].row, *shapes)
    if not shapes or (matrix and set(matrix.cells) == {0.0, 1.0}):
        return matrix
    kind = "incidence" if shapes[0] == "adjacency" else "steps"
    return Candidate(kind, grid, lines[0].row, MappedTable(shape=shapes[0]))


def _cure(shape: str) -> Cure:
    return Cure({"shape": shape}, f"if {_MEANINGS[shape]}")


def _unclear(grid: Grid, row: int, *shapes: str) -> Candidate:
    table = Candidate("unclear", grid, row)
    fault = "these numbers can be read in more than one way."
    table.findings.fault(table.place, fault, *map(_cure, shapes))
    return table


def _candidate(kind: str, shape: str, *matrices: Matrix, transposed: bool = False) -> Candidate:
    first, entry = matrices[0], MappedTable(shape=shape, transposed=transposed)
    title = f"{first.title} {first.corner}"
    return Candidate(kind, first.grid, first.header_row, entry, title, matrices=matrices)


def _chart(matrix: Matrix, types: Collection[str], shape: str | None) -> Candidate | None:
    if shape in _INCIDENCE_SHAPES:
        return _incidence(matrix, _INCIDENCE_SHAPES[shape] or what_rows_are(matrix, types))
    if shape not in (None, "from-to"):
        return _routes((matrix,), types, shape)
    entries, where = matrix.cells, (matrix.grid, matrix.header_row)
    filled = Counter(entries)
    del filled[""]
    marks = sum(count for cell, count in filled.items() if is_mark(cell))
    are_marks = any(map(is_yes, filled)) and marks >= MARKED * filled.total()
    is_square = len(matrix.rows) == len(matrix.columns)
    if matrix.is_unlabelled:
        is_chart = is_square and (bool(shape) or all(map(is_no, entries[:: len(matrix.rows) + 1])))
        if is_chart and are_marks and not shape:
            return _unclear(*where, "from-to", "incidence")
    else:
        is_chart = bool(shape) or _is_from_to(matrix, are_marks)
    if is_chart:
        is_turned = bool(_TO_FROM.search(words(matrix.corner)))
        table = _candidate("flows", "from-to", matrix, transposed=is_turned)
        return table if shape else _checked_for_flow(table, matrix)
    if shape:
        return None
    if are_marks:
        table = _incidence(matrix, what_rows_are(matrix, types))
        return table if marks == filled.total() else _checked_for_marks(table, matrix)
    if (routes := _routes((matrix,), types, None)) or not matrix.is_unlabelled:
        return routes
    return _unclear(*where, *["from-to"] * is_square, "machine-numbers", "incidence")


def _is_from_to(matrix: Matrix, are_marks: bool) -> bool:
    corner = words(matrix.corner)
    if _FROM_TO.search(corner) or _TO_FROM.search(corner):
        return True
    rows = {label.casefold() for label in matrix.rows.values()}
    columns = {label.casefold() for label in matrix.columns.values()}
    if all(map(looks_numeric, rows | columns)):
        # Parts and machines may both be numbered from 1.
        return rows == columns and not are_marks and not mentions(corner, "part")
    return len(rows & columns) * 2 >= min(len(rows), len(columns))


def _checked_for_flow(table: Candidate, matrix: Matrix) -> Candidate:
    """Changeover times and distances also stand in a square, but say nothing of flow."""
    labels = set(matrix.rows.values())
    if {axis.lastgroup for axis in AXIS.finditer(words(matrix.corner))} == {"part"}:
        names_parts = not _says_flow(matrix.corner)
    else:  # `P1` may also be a press.
        names_parts = what_labels_are(labels) == "part" and all(n[:2].isalpha() for n in labels)
    if names_parts:
        fault = "its labels are parts, as in a matrix of changeover times."
        table.findings.fault(table.place, fault, _cure("from-to"))
    flows = {
        (source, target): flow
        for row, source in matrix.rows.items()
        for target, flow in zip(matrix.columns.values(), matrix.entries(row), strict=True)
        if source != target
    }
    if len(labels) > 2 and not any(map(is_no, flows.values())) and not _says_flow(table.hints):
        is_mirrored = all(flows.get(pair[::-1]) == flow for pair, flow in flows.items())
        like = "distances" if is_mirrored else "changeover times or distances"
        doubt = f"{table.place}: every pair has a figure, as in a matrix of {like}."
        table.findings.doubt(doubt, _cure("from-to"))
    return table


def _says_flow(text: str) -> bool:
    return mentions(text, "flow") or "per" in words(text).split()


def _checked_for_marks(table: Candidate, matrix: Matrix) -> Candidate:
    """Where the shape is stated, any number is a visit. Here it is more likely a slip."""
    for row, label in matrix.rows.items():
        for other, cell in zip(matrix.columns.values(), matrix.entries(row), strict=True):
            if looks_numeric(cell) and not is_mark(cell):
                table.findings.fault(
                    Place(matrix.grid.source, row + 1),
                    f"{quoted(label)} has {quoted(cell)} under {quoted(other)}. "
                    "Mark a visit with 1 or x, and no visit with 0 or a blank.",
                )
    return table


def _incidence(matrix: Matrix, rows_are: str) -> Candidate:
    has_machine_rows = (
        rows_are == "machine" if rows_are else len(matrix.rows) <= len(matrix.columns)
    )
    shape, other = ("machine-part", "part-machine")[:: 1 if has_machine_rows else -1]
    table = _candidate("incidence", shape, matrix)
    if rows_are:
        return table
    if len(matrix.rows) != len(matrix.columns):
        side = "rows" if has_machine_rows else "columns"
        table.findings.assume(
            f"The matrix's {side} are the machines, being the fewer. If not, give --shape {other}."
        )
    elif matrix.is_unlabelled:
        table.findings.doubt(f"{table.place}: the rows are taken for machines.", _cure(other))
    else:
        fault = "the machines could be rows or columns. Write Machine or Part in its top left cell."
        table.findings.fault(table.place, fault, _cure(shape), _cure(other))
    return table


def _routes_and_times(matrices: list[Matrix], shape: str | None) -> tuple[Matrix, Matrix] | None:
    """Find a matrix of machine or step numbers, and one with the time for each of its entries."""
    pairs = [
        (routes, times)
        for routes, times in permutations(matrices[:MOST_MATRICES], 2)
        if have_one_form(routes, times) and not _is_of_times(routes)
        if _has_counted_rows(routes)
        or (_is_of_times(times) and (shape or mentions(routes.hints, "machine")))
        if _is_of_times(times) or not _has_counted_rows(times)
    ]
    return pairs[0] if len(pairs) == 1 else None


def _is_of_times(matrix: Matrix) -> bool:
    return mentions(matrix.hints, "time", "setup")


def _has_counted_rows(matrix: Matrix) -> bool:
    return any(counts_off(map(matrix.entries, matrix.rows), first) for first in (0, 1))


def counts_off(rows: Iterable[Sequence[Cell]], first: int) -> bool:
    """Tell whether each row has the numbers from `first` on, each once. From 1, 0 is a blank."""
    numbers = ([as_text(c) for c in row if c != "" and not (first and is_no(c))] for row in rows)
    return all(set(own) == {str(first + n) for n in range(len(own))} for own in numbers)


def _routes(
    matrices: tuple[Matrix, ...], types: Collection[str], shape: str | None
) -> Candidate | None:
    """Read a matrix of the machine at each step, or of the step on each machine."""
    matrix, *times = matrices
    labels, rows = matrix.columns.values(), [matrix.entries(row) for row in matrix.rows]
    if shape is None and all(map(looks_numeric, labels)) and (times or _has_counted_rows(matrix)):
        if mentions(matrix.hints, "machine") or (times and matrix.is_unlabelled):
            shape = "machine-numbers"
        elif not AXIS.search(words(matrix.corner)) or len(set(matrix.cells)) == len(labels):
            return _unclear(matrix.grid, matrix.header_row, "machine-numbers", "step-numbers")
    if shape in ("machine-numbers", "job-shop"):
        return _candidate("steps", "machine-numbers", *matrices)
    parts = {"part": rows, "machine": list(map(list, zip(*rows, strict=True)))}
    fitting = [rows_are for rows_are, own in parts.items() if counts_off(own, 1)]
    if (
        shape not in (None, "step-numbers")
        or not (fitting or shape)
        or all(map(is_no, matrix.cells))
    ):
        return None
    rows_are = fitting[0] if len(fitting) == 1 else what_rows_are(matrix, types)
    if not (rows_are or shape):
        return None
    table = _candidate("steps", "step-numbers", *matrices, transposed=rows_are == "machine")
    is_full = not shape and not any(map(is_no, matrix.cells))
    if is_full and rows_are == "part" and all(label[-1].isdigit() for label in labels):
        doubt = f"{table.place}: each figure is taken for a part's step on that column's machine."
        table.findings.doubt(doubt, _cure("machine-numbers"))
    return table
