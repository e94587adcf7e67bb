"""Matrices that give routes: the machine at each step, or the step on each machine."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise, permutations

from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.recognition.axes import (
    AXIS,
    as_table,
    what_rows_are,
    with_labels,
)
from cellgraph.io.reading.recognition.headings import Meaning
from cellgraph.io.reading.recognition.marks import is_no
from cellgraph.io.reading.recognition.matrices import Matrix
from cellgraph.io.reading.recognition.measures import split_measure, words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.research_formats import unclear
from cellgraph.io.reading.recognition.table import Column, Table

# Matrices beyond these are not tried in pairs.
MOST_MATRICES = 10

TIMES = re.compile(
    r"time|duration|zeit|dauer|tiempo|temp[os]|时间|\b(?:min|minutes|hours|run|setups?)\b"
)
_ROUTE = re.compile(r"machine|maschine|maquina|macchin|机器|设备")


def routes_and_times(matrices: list[Matrix], shape: str | None) -> tuple[Matrix, Matrix] | None:
    """Find a matrix of machine or step numbers, and one with the time for each of its entries."""
    pairs = [
        (routes, times)
        for routes, times in permutations(matrices[:MOST_MATRICES], 2)
        if list(routes.rows.values()) == list(times.rows.values())
        and len(routes.columns) == len(times.columns)
        and not _is_named(routes, TIMES)
        and (
            _counts_off(routes)
            or (_is_named(times, TIMES) and (shape or _is_named(routes, _ROUTE)))
        )
        and (_is_named(times, TIMES) or not _counts_off(times))
    ]
    return pairs[0] if len(pairs) == 1 else None


def _is_named(matrix: Matrix, names: re.Pattern[str]) -> bool:
    return bool(names.search(words(matrix.hints)))


def _counts_off(matrix: Matrix) -> bool:
    """Tell whether each row has the numbers from 0 or 1 up to some number, each once."""
    rows = [[as_text(cell) for cell in matrix.entries(row) if cell != ""] for row in matrix.rows]
    return any(all(_is_count_from(first, row) for row in rows) for first in (0, 1))


def read_routes_matrix(
    matrix: Matrix, machine_types: Collection[str], shape: str | None, times: Matrix | None = None
) -> Table | None:
    """Read a matrix of the machine at each step, or of the step on each machine."""
    labels = matrix.columns.values()
    if shape is None and all(map(looks_numeric, labels)) and (times or _counts_off(matrix)):
        if _is_named(matrix, _ROUTE) or (times and matrix.is_unlabelled):
            shape = "machine-numbers"
        elif not AXIS.search(words(matrix.corner)) or len(set(matrix.cells)) == len(labels):
            return unclear(matrix.grid, matrix.header_row, ["machine-numbers", "step-numbers"])
    if shape in ("machine-numbers", "job-shop"):
        return _machine_numbers(matrix, times)
    if shape not in (None, "step-numbers"):
        return None
    return _step_numbers(matrix, machine_types, times, is_told=bool(shape))


def _machine_numbers(matrix: Matrix, times: Matrix | None) -> Table:
    steps = {column: str(number) for number, column in enumerate(matrix.columns, 1)}
    matrix = replace(with_labels(matrix, "J", ""), columns=steps)
    roles, entries = ["part", "step", "machine_type"], matrix.cells
    table = as_table(matrix, "steps", "matrix of machine numbers", roles, entries)
    # A 0 pads a short route, unless a machine is called 0: padding has no machine after it.
    rows = map(matrix.entries, matrix.rows)
    has_zero = any(a in ("0", 0.0) and not is_no(b) for row in rows for a, b in pairwise(row))
    visited = [
        n for n, cell in enumerate(entries) if not is_no(cell) or (has_zero and cell in ("0", 0.0))
    ]
    return _with_times(table, times, visited)


def _step_numbers(
    matrix: Matrix, machine_types: Collection[str], times: Matrix | None, is_told: bool
) -> Table | None:
    entries = matrix.cells
    visited = [index for index, cell in enumerate(entries) if not is_no(cell)]
    readings = {}
    for rows_are, axes in (
        ("part", ["part", "machine_type"]),
        ("machine", ["machine_type", "part"]),
    ):
        labelled = with_labels(matrix, *("PM" if rows_are == "part" else "MP"))
        table = as_table(labelled, "steps", "matrix of step numbers", [*axes, "step"], entries)
        readings[rows_are] = _with_times(table, times, visited)
    fitting = [rows_are for rows_are, table in readings.items() if numbers_each_parts_steps(table)]
    is_full = len(visited) == len(entries) and not is_told
    if (
        is_full
        and "part" in fitting
        and all(label[-1].isdigit() for label in matrix.columns.values())
    ):
        readings["part"].doubts.append(
            f"{readings['part'].place}: each figure is taken for a part's step on that column's "
            "machine. If a row lists its machines in order, give --shape machine-numbers."
        )
    if len(fitting) == 1:
        return readings[fitting[0]]
    if fitting or is_told:
        return readings.get(what_rows_are(matrix, machine_types) or ("part" if is_told else ""))
    return None


def numbers_each_parts_steps(table: Table, role: str = "step") -> bool:
    """Tell whether each part has the numbers 1, 2, 3 in a column, in any order."""
    steps = defaultdict(list)
    for part, step in zip(table["part"].cells, table[role].cells, strict=True):
        steps[part].append(as_text(step))
    return bool(steps) and all(_is_count_from(1, own) for own in steps.values())


def _is_count_from(first: int, numbers: list[str]) -> bool:
    return set(numbers) == {str(first + n) for n in range(len(numbers))}


def _with_times(table: Table, times: Matrix | None, visited: list[int]) -> Table:
    if times:
        rows = [row for row in times.rows for _ in times.columns]
        measure = split_measure(times.hints)[1]
        table.columns["run_time"] = Column("", times.grid, rows, times.cells, Meaning(1, measure))
        table.read_as[f"entries of {times.grid.name}"] = "run_time"
    table.keep(visited)
    return table
