"""Guessing a column's role from its cells alone, for a command that the user can check and run."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean

from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.axes import what_labels_are
from cellgraph.io.reading.recognition.bookings import has_time_of_day
from cellgraph.io.reading.recognition.headings import read_heading
from cellgraph.io.reading.recognition.marks import is_mark
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.resources import are_people
from cellgraph.io.reading.recognition.stamps import is_dated

Cells = list[Cell]

# What a known word in a heading adds to a score, as `machine` in `actual_machine_id`.
HINT = 3


def guess_roles(
    columns: dict[str, Cells], known: dict[str, str], needs: list[str]
) -> dict[str, str]:
    """Return a heading for each role that is needed and not `known`, and for others that show."""
    free = {heading: cells for heading, cells in columns.items() if heading not in known.values()}
    guessed: dict[str, str] = {}
    if _is_matrix(free):
        return guessed

    def take(role: str, score: Callable[[Cells], float]) -> None:
        scores = {
            heading: score(cells) + HINT * _hints(heading, role) for heading, cells in free.items()
        }
        best = max(scores, key=scores.__getitem__, default=None)
        if role not in known and best is not None and (scores[best] > 0 or role in needs):
            guessed[role] = best
            del free[best]

    if "machine_type" not in needs or "operation" in needs:
        for role in needs:
            take(role, _numbers if role == "flow" else lambda cells: 1 - _numbers(cells))
        return guessed
    for role in ("start", "end"):
        take(role, lambda cells: fmean(is_dated(c) and has_time_of_day(c) for c in cells) > 0.5)
    for heading in [heading for heading, cells in free.items() if any(map(is_dated, cells))]:
        del free[heading]
    is_log = "start" in known | guessed
    owner = "order" if is_log or "order" in known else "part"
    take(owner, _has_few_rows_each if is_log else _comes_in_runs)
    if owner not in known | guessed:
        return guessed
    owners = columns[(known | guessed)[owner]]
    if not is_log:
        take("step", lambda cells: _counts_up(owners, cells) if len(free) > 1 else 0)
    take("machine_type", lambda cells: _names_machines(owners, cells))
    if not is_log:
        take("run_time", lambda cells: _numbers(cells) == 1 and _changes(owners, cells))
        take(
            "demand",
            lambda cells: (
                _numbers(cells) == 1 and len(set(cells)) > 1 and not _changes(owners, cells)
            ),
        )
    return guessed


def _is_matrix(columns: dict[str, Cells]) -> bool:
    """Tell figures under `M1, M2, M3`. No one of those columns has a role of its own."""
    are_figures = all(looks_numeric(c) or is_mark(c) for cells in columns.values() for c in cells)
    return len(columns) > 1 and are_figures and bool(what_labels_are(set(columns)))


def _hints(heading: str, role: str) -> bool:
    named = role in ("part", "order", "machine_type", "from", "to")
    return named and any(read_heading(word).rank(role) <= 2 for word in words(heading).split())


def _numbers(cells: Cells) -> float:
    return fmean(map(looks_numeric, cells))


def _comes_in_runs(cells: Cells) -> float:
    """Score a column whose names each fill a few rows in a row, as the parts of routings do."""
    changes = sum(above != below != "" for above, below in pairwise(cells))
    names = len(set(cells) - {""})
    if not 0 < names < len(cells):
        return 0
    return names / (changes + 1) + 0.3 * (names > 1) + 0.2 * (1 - _numbers(cells))


def _has_few_rows_each(cells: Cells) -> float:
    names = len(set(cells))
    return (names / len(cells) + _comes_in_runs(cells)) * (1 < names <= 0.7 * len(cells))


def _changes(owners: Cells, cells: Cells) -> float:
    """Return how often a cell differs from the one before it of the same part or order."""
    pairs = _pairs(owners, cells)
    return fmean(above != below for above, below in pairs) if pairs else 0


def _counts_up(owners: Cells, cells: Cells) -> float:
    texts = [(as_text(above), as_text(below)) for above, below in _pairs(owners, cells)]
    are_steps = all(a.isdecimal() and b.isdecimal() and int(a) < int(b) for a, b in texts)
    return bool(texts) and are_steps and 1 / len(set(cells))


def _pairs(owners: Cells, cells: Cells) -> list[tuple[Cell, Cell]]:
    by_owner = defaultdict(list)
    for owner, cell in zip(owners, cells, strict=True):
        by_owner[owner].append(cell)
    return [pair for own in by_owner.values() for pair in pairwise(own)]


def _names_machines(owners: Cells, cells: Cells) -> float:
    """Machines change along a route, recur from one to the next, and are seldom numbers."""
    recurs = 1 - len(set(cells)) / len(cells)
    return (
        2 * _changes(owners, cells) + recurs + 1.5 * (1 - _numbers(cells)) - 2 * are_people(cells)
    )
