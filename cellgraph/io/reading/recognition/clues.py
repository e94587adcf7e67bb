"""Headings that only the cells below them, or the headings beside them, explain."""

import re

from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.notation.headings import IMPLIED, VAGUE, Heading, Meaning
from cellgraph.io.reading.notation.stamps import event_of, is_clock, is_dated
from cellgraph.io.reading.notation.vocabulary import mentions, words

Header = dict[int, Heading]

# How many rows to look through for a column's first filled cell.
PROBE_ROWS = 20

_ROUTE = re.compile(r"[^<>]+(?:[>→][^<>]+)+|\w+(?:, ?\w+){2,}(?<=\d)")
_MACHINE_NUMBER = re.compile(r"m (\d+)")
_SIDES = {"start": ("start", "since"), "end": ("end", "until")}


def explain(grid: Grid, row: int, headings: Header, is_log: bool) -> Header:
    """Return the headings of a row, with those explained that its table's layout gives away."""
    headings = headings | _routes(grid, row, headings) | _machine_numbers(grid, row, headings)
    if is_log or any("order" in heading.meanings for heading in headings.values()):
        headings |= _starts_and_ends(grid, row, headings) | _events(grid, row, headings)
    return headings | _unnamed_parts(grid, row, headings)


def _below(grid: Grid, row: int, column: int, depth: int = 1) -> str:
    rows = range(row + 1, min(row + 1 + depth, len(grid.rows)))
    return next(filter(None, (as_text(grid.cell(below, column)) for below in rows)), "")


def _routes(grid: Grid, row: int, headings: Header) -> Header:
    """Find `Saw > Mill` or `1,4,8` under a heading that says nothing known."""
    return {
        column: Heading(heading.text, {"route": Meaning(VAGUE)})
        for column, heading in headings.items()
        if not heading.meanings
        and _ROUTE.fullmatch(below := _below(grid, row, column))
        and not re.fullmatch(r"\d+(?:,\d{3})+", below)
    }


def _machine_numbers(grid: Grid, row: int, headings: Header) -> Header:
    """Beside a part and its step, read `M1, M2` as `Machine 1, Machine 2`, not as a matrix."""
    roles = {role for h in headings.values() for role, m in h.meanings.items() if m.rank < VAGUE}
    if "machine_type" in roles or "part" not in roles or not roles & {"step", "operation"}:
        return {}
    rows = list(range(row + 1, min(row + 1 + PROBE_ROWS, len(grid.rows))))
    parts = grid.column(min(headings, key=lambda column: headings[column].rank("part")), rows)
    if len(set(parts) - {""}) == len(parts):
        return {}  # A row for each part has no steps to choose machines for.
    return {
        column: Heading(heading.text, {"machine_type": Meaning(1)}, int(found[1]))
        for column, heading in headings.items()
        if not heading.meanings and (found := _MACHINE_NUMBER.fullmatch(words(heading.text)))
    }


def _starts_and_ends(grid: Grid, row: int, headings: Header) -> Header:
    """Find dates or times of day under a heading with a word for start or end: `OP_END_UTC`."""
    dates: Header = {}
    clocks: Header = {}
    for column, heading in headings.items():
        name = heading.text
        sides = [side for side, terms in _SIDES.items() if mentions(name, *terms)]
        is_chosen = any(meaning.is_chosen for meaning in heading.meanings.values())
        if not sides or is_chosen or heading.meanings.keys() & _SIDES or mentions(name, "validity"):
            continue
        rank = 3 if mentions(name, "planned") else 0 if mentions(name, "actual") else 1
        explained = Heading(heading.text, {sides[0]: Meaning(rank)})
        if is_dated(below := _below(grid, row, column, PROBE_ROWS)):
            dates[column] = explained
        elif is_clock(below):
            clocks[column] = explained
    # One column of times alone, such as "Time to complete", is more likely a duration.
    return dates | clocks if len(clocks) > 1 else dates


def _events(grid: Grid, row: int, headings: Header) -> Header:
    """Find a column that only says whether work starts or ends."""
    rows = list(range(row + 1, min(row + 1 + PROBE_ROWS, len(grid.rows))))
    return {
        column: Heading(heading.text, {"event": Meaning(VAGUE)})
        for column, heading in headings.items()
        if not heading.meanings
        and {event_of(cell) for cell in set(grid.column(column, rows)) - {""}} == {*_SIDES}
    }


def _unnamed_parts(grid: Grid, row: int, headings: Header) -> Header:
    """The column before `O1, O2, ...` holds the parts, whatever its heading."""
    steps = [
        c for c, h in headings.items() if h.step is not None and h.rank("machine_type") == IMPLIED
    ]
    if len(steps) < 2 or not steps[0] or any("part" in h.meanings for h in headings.values()):
        return {}
    column = steps[0] - 1
    below = _below(grid, row, column)
    if not below or any(below == heading.text for heading in headings.values()):
        return {}  # A chart has its headings down the side too.
    text = headings[column].text if column in headings else ""
    return {column: Heading(text, {"part": Meaning(VAGUE)})}
