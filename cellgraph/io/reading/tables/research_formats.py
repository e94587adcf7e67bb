"""The formats of research, which have numbers and no headings.

Each starts with its sizes, though a matrix need not. A format fits only if it takes every number.
"""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.grid import BLANKS, MOST_ROWS, Cell, Grid, as_text
from cellgraph.io.reading.tables.matrices import Matrix
from cellgraph.io.reading.tables.table import Column, Table

# More lines of text than this, and the file is no list of numbers with a few remarks.
MOST_REMARKS = 200

_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_SEPARATORS = re.compile(r"[\s\[\]]+|:(?= |$)")


class Line(NamedTuple):
    row: int
    numbers: list[float]


# A line's row on the grid, and a value for each role.
Entry = tuple[int, tuple[Cell, ...]]


def fitting_formats(lines: list[Line]) -> list[str]:
    """Return the shapes that take all these numbers."""
    return [shape for shape, parse in _FORMATS.items() if _entries(parse, lines)]


def number_lines(grid: Grid) -> list[Line]:
    """Return the rows that have only numbers. With a header or labels, there are none.

    A blank or a dash among them is NaN.
    """
    lines: list[Line] = []
    remarks = 0
    for row, cells in enumerate(grid.rows):
        texts = list(map(as_text, cells))
        parts = [part for text in texts for part in _parts(text)]
        words = [part for part in parts if part and not _NUMBER.fullmatch(part)]
        if not any(parts):
            continue
        if not words:
            filled = len(texts) - texts.count("")
            if not lines and filled > 1 and _is_header(grid, row, filled):
                return []
            lines.append(Line(row, [float(part.replace(",", ".") or "nan") for part in parts]))
        elif (remarks := remarks + 1) > MOST_REMARKS or _is_labelled(texts):
            return []
        elif lines and 2 * len(words) < len(parts) - parts.count(""):
            if math.isnan(lines[0].numbers[0]):
                return []  # The first line had labels, after a blank corner.
            place = Place(grid.source, row + 1)
            raise InputError(f"{place}: {quoted(words[0])} is not a number. Give one from 0.")
    return _without_margins(lines)


def _parts(text: str) -> list[str]:
    return [""] if text in BLANKS else list(filter(None, _SEPARATORS.split(text)))


def _without_margins(lines: list[Line]) -> list[Line]:
    """Drop the columns at either side that are blank in every line."""
    filled = [[n for n, number in enumerate(own) if not math.isnan(number)] for _, own in lines]
    left = min((places[0] for places in filled), default=0)
    right = max((places[-1] for places in filled), default=0)
    return [Line(row, numbers[left : right + 1]) for row, numbers in lines]


def _without_blanks(line: Line) -> list[float]:
    return [number for number in line.numbers if not math.isnan(number)]


def _is_header(grid: Grid, first: int, width: int) -> bool:
    """Tell whether the row above the first numbers has a heading for each."""
    above = [as_text(cell) for cell in grid.rows[first - 1] if cell != ""] if first else []
    return len(above) > 1 and len(above) >= width - 1 and not above[0].startswith("#")


def _is_labelled(texts: list[str]) -> bool:
    """Tell a row of numbers that starts with a name."""
    first, *others = (text for text in texts if text not in BLANKS)
    is_named = not _NUMBER.fullmatch(first) and not first.startswith("#")
    return is_named and bool(others) and all(map(_NUMBER.fullmatch, others))


def _entries(
    parse: Callable[[int, int, list[Line]], Iterator[Entry]], lines: list[Line]
) -> list[Entry]:
    try:
        sizes, *body = (Line(line.row, _without_blanks(line)) for line in lines)
        height, width = (_whole(size, 1, MOST_ROWS) for size in sizes.numbers[:2])
        return list(parse(height, width, body))
    except ValueError:
        return []


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError


def _whole(number: float, least: int, most: int) -> int:
    _require(number.is_integer() and least <= number <= most)
    return int(number)


def _job_shop(jobs: int, machines: int, lines: list[Line]) -> Iterator[Entry]:
    """The OR-Library has pairs of machine and time. Taillard has all times, then all machines."""
    if len(lines) == 2 * jobs:
        _require(all(len(line.numbers) == machines for line in lines))
        halves = zip(lines[:jobs], lines[jobs:], strict=True)
        routes = [(route.row, route.numbers, times.numbers) for times, route in halves]
    else:
        _require(len(lines) == jobs)
        routes = [(row, numbers[::2], numbers[1::2]) for row, numbers in lines]
    for job, (row, route, times) in enumerate(routes, 1):
        for step, (machine, time) in enumerate(zip(route, times, strict=True), 1):
            if (machine, time) != (-1, -1):  # Some files end each job so.
                yield row, (f"J{job}", float(step), f"M{_whole(machine, 0, machines)}", time)


def _flexible_job_shop(jobs: int, machines: int, lines: list[Line]) -> Iterator[Entry]:
    """Each job has its number of steps, and each step its number of pairs of machine and time."""
    numbers = ((row, number) for row, own in lines for number in own)

    def take(count: int) -> list[tuple[int, float]]:
        taken = list(islice(numbers, count))
        _require(len(taken) == count)
        return taken

    for job in range(1, jobs + 1):
        for step in range(1, _whole(take(1)[0][1], 1, MOST_ROWS) + 1):
            row, choices = take(1)[0]
            pairs = [number for _, number in take(2 * _whole(choices, 1, machines))]
            fastest_first = sorted(
                zip(pairs[::2], pairs[1::2], strict=True), key=lambda pair: pair[1]
            )
            for rank, (machine, time) in enumerate(fastest_first, 1):
                name = f"M{_whole(machine, 0, machines)}"
                yield row, (f"J{job}", float(step), name, time, float(rank))
    _require(next(numbers, None) is None)


def _adjacency(machines: int, parts: int, lines: list[Line]) -> Iterator[Entry]:
    """Each line has a machine's number, then those of its parts."""
    firsts = sorted(line.numbers[0] for line in lines)
    _require(len(lines) == machines and firsts in ([*range(machines)], [*range(1, machines + 1)]))
    for row, (machine, *visitors) in lines:
        _require(len(set(visitors)) == len(visitors))
        for part in visitors:
            yield row, (f"M{machine:.0f}", f"P{_whole(part, 0, parts)}", 1.0)
        if not visitors:
            yield row, (f"M{machine:.0f}", "", 0.0)


_FORMATS = {"job-shop": _job_shop, "flexible-job-shop": _flexible_job_shop, "adjacency": _adjacency}
_STEP_ROLES = ("part", "step", "machine_type", "run_time", "alternative")


def cut_research_format(grid: Grid, name: str, findings: Findings) -> Table:
    """Return the steps or the visits that a grid lists in a format."""
    lines = number_lines(grid)
    if not (entries := _entries(_FORMATS[name], lines)):
        raise InputError(f"the numbers in {grid.source} do not have the shape {quoted(name)}.")
    is_incidence = name == "adjacency"
    roles = ("machine_type", "part", "visit") if is_incidence else _STEP_ROLES
    rows, values = [row for row, _ in entries], zip(*(own for _, own in entries), strict=True)
    columns = {
        role: Column("", grid, rows, list(own)) for role, own in zip(roles, values, strict=False)
    }
    table = Table("incidence" if is_incidence else "steps", grid, lines[0].row, columns)
    table.shape = "adjacency list" if is_incidence else name.replace("-", " ")
    table.size = len(set(rows))
    if is_incidence:
        table.read_as = {"first number": "machine_type", "other numbers": "part"}
    else:
        table.read_as = {"lines": "part", "machine numbers": "machine_type", "times": "run_time"}
    if "alternative" in table:
        findings.assume("A step's fastest machine is its usual one.")
    return table


def unlabelled_matrix(grid: Grid, lines: list[Line]) -> Matrix | None:
    """Return the lines as a matrix, after any sizes, unless its first row and column are labels."""
    if len(lines) < 2:
        return None
    width = len(lines[-1].numbers)
    for skipped in (2, 1, 0):
        body = lines[skipped:]
        sizes = [number for line in lines[:skipped] for number in _without_blanks(line)]
        is_sized = not skipped or (len(sizes) <= 2 and set(sizes) == {len(body), width})
        if is_sized and min(len(body), width) > 1 and all(len(n) == width for _, n in body):
            break
    else:
        return None
    if _has_labels([numbers for _, numbers in body]):
        return None
    numbers = Grid(grid.file, [[]] * (body[-1].row + 1), grid.sheet, grid.separator)
    for row, own in body:
        numbers.rows[row] = ["" if math.isnan(number) else number for number in own]
    rows = {line.row: str(number) for number, line in enumerate(body, 1)}
    return Matrix(numbers, body[0].row, -1, {n: str(n + 1) for n in range(width)}, rows)


def _has_labels(rows: list[list[float]]) -> bool:
    """Tell whether the first row and column number the others, around a corner."""
    corner, *top = rows[0]
    if math.isnan(corner):
        side = [numbers[0] for numbers in rows[1:]]
        is_crossed_out = len(side) == len(top) and all(
            math.isnan(own[n]) for n, own in enumerate(rows)
        )
        if (
            is_crossed_out
            and set(top) != set(side)
            and any(n > 1 for own in rows[1:] for n in own[1:])
        ):
            return False  # A from-to chart with a blank diagonal, whose labels would be the same.
        return all(
            len(set(own)) == len(own) and not any(map(math.isnan, own)) for own in (top, side)
        )
    return _counts_up(top) and _counts_up([numbers[0] for numbers in rows[1:]])


def _counts_up(numbers: list[float]) -> bool:
    gaps = {later - earlier for earlier, later in pairwise(numbers)}
    return len(numbers) > 2 and len(gaps) == 1 and min(gaps) > 0
