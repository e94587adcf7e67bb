"""The room that machines take, and where they stand, in metres.

Cells can be designed without either, so what cannot be read is passed over aloud, never refused.
"""

import re
from dataclasses import replace
from statistics import median
from unicodedata import normalize

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.notation.headings import split_bracket
from cellgraph.io.reading.notation.lengths import (
    INCH,
    metres_in,
    split_length,
    split_length_unit,
    without_degrees,
)
from cellgraph.io.reading.notation.numbers import NotANumber, decimal_evidence, read_number
from cellgraph.io.reading.tables.table import Column, Table

Attributes = dict[str, float]

# Lengths with no unit are metres, unless most sides are longer than any machine, or the machines
# stand further apart than in any hall.
LONGEST_SIDE, LONGEST_HALL = 100, 2000
# Sides in cm or mm that come to less than this, in metres, have had a thousand read as a fraction.
SHORTEST_SIDE = 0.05
# Enough for a thousandth of a millimetre. It keeps 300 cm from being 3.0000000000000004 m.
DECIMALS = 9

_TIMES_SIGN = re.compile(r"\s*[x×*]\s*", re.IGNORECASE)
_NAME_THE_MARK = "name the decimal mark with --decimal point or --decimal comma"
_LAST_UNIT = re.compile(r"[^\d\s.,]*$")


def read_footprints(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `width` and `depth`, as far as it states them."""
    columns = _side_columns(table, findings)
    units = _units(table, findings) if columns else []
    sides = {side: _sides(column, units, findings) for side, column in columns.items()}
    return _by_row(sides, table.size)


def read_positions(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `x`, `y` and `rotation`, as far as it states them."""
    axes = {axis: table[axis] for axis in "xy" if axis in table}
    if not axes and (column := table.columns.get("position")):
        pairs = list(map(_two_coordinates, column.cells))
        halves = _halves(column, pairs, "no position, such as (4.5, 12)", findings)
        axes = dict(zip("xy", halves, strict=True))
    units = _units(table, findings) if axes else []
    figures = {axis: _lengths(column, units, findings) for axis, column in axes.items()}
    for axis, column in axes.items():
        stated = [place for place in figures[axis] if place is not None]
        if stated and max(stated) - min(stated) > LONGEST_HALL:
            why = "these are too far apart for metres. Add (mm) or (cm) to the headings"
            findings.ignore(column.place, why, matters=True)
            return _by_row({}, table.size)
    if "rotation" in table:
        figures["rotation"] = _rotations(table["rotation"], findings)
    return _by_row(figures, table.size)


def _by_row(figures: dict[str, list[float | None]], size: int) -> list[Attributes]:
    return [
        {name: value for name, own in figures.items() if (value := own[index]) is not None}
        for index in range(size)
    ]


def _side_columns(table: Table, findings: Findings) -> dict[str, Column]:
    """Return the columns of the two sides. Of a length and a width, the length is the front."""
    stated = [role for role in ("length", "width", "depth") if role in table]
    if len(stated) == 3:
        findings.assume(f"Beside a length and a width, {table['depth'].place} is no side.")
        del table.read_as[table[stated.pop()].heading]
    if len(stated) == 2:
        sides = dict(zip(("width", "depth"), stated, strict=True))
        table.read_as |= {table[role].heading: side for side, role in sides.items()}
        return {side: table[role] for side, role in sides.items()}
    if column := table.columns.get("footprint"):
        pairs = list(map(_two_sides, column.cells))
        halves = _halves(column, pairs, "not two sides, such as 3 x 2 m", findings)
        return dict(zip(("width", "depth"), halves, strict=True))
    return {"depth" if role == "depth" else "width": table[role] for role in stated}


def _units(table: Table, findings: Findings) -> list[float]:
    """Return the metres in each row's unit of length, where a column gives it, or else 1."""
    if not (column := table.columns.get("length_unit")):
        return [1.0] * table.size
    units = [metres_in(normalize("NFKC", as_text(cell)).rstrip(". ")) for cell in column.cells]
    _note_unread(column, units, "no unit of length, so the row is in metres", findings)
    findings.assume(f"Lengths have the unit that {column.place} gives them.")
    stated = set(units) - {None}
    blank = stated.pop() if len(stated) == 1 else None
    pairs = zip(units, column.cells, strict=True)
    return [(blank if cell in BLANKS else unit) or 1.0 for unit, cell in pairs]


def _halves(column: Column, pairs: list[list[Cell]], what: str, findings: Findings) -> list[Column]:
    _note_unread(column, [1.0 if any(pair) else None for pair in pairs], what, findings)
    return [replace(column, cells=[pair[half] for pair in pairs]) for half in (0, 1)]


def _two_coordinates(cell: Cell) -> list[Cell]:
    """Split `(4.5, 12)`, `4,5; 12` or `4.5 12`."""
    text = as_text(cell).strip("()[]{} ")
    splits = (re.split(mark, text) for mark in (r"\s*[;|/]\s*", r",\s+", ",", r"\s+"))
    return next(([*pair] for pair in splits if len(pair) == 2), ["", ""])


def _two_sides(cell: Cell) -> list[Cell]:
    """Split `3 x 2 m` or `3 x 2 x 1.8 m`, whose last unit is for all."""
    sides = _TIMES_SIGN.split(as_text(cell))
    if len(sides) not in (2, 3):
        return ["", ""]
    unit = "".join(_LAST_UNIT.findall(sides[-1]))
    return [side + unit if side[-1:].isdigit() else side for side in sides[:2]]


def _sides(column: Column, units: list[float], findings: Findings) -> list[float | None]:
    sides = [side if side and side > 0 else None for side in _lengths(column, units, findings)]
    stated = [side for side in sides if side]
    if stated and median(stated) > LONGEST_SIDE:
        why = "these are too long for metres. Add (mm) or (cm) to the heading"
    elif stated and median(stated) < SHORTEST_SIDE and (_unit_of(column) or min(units)) < INCH:
        why = f"these are too short for machines. If they have thousands, {_NAME_THE_MARK}"
    else:
        return sides
    findings.ignore(column.place, why, matters=True)
    return [None] * len(sides)


def _unit_of(column: Column) -> float | None:
    return split_length_unit(column.reference)[1] or split_length_unit(column.heading)[1]


def _lengths(column: Column, units: list[float], findings: Findings) -> list[float | None]:
    own, why = _unit_of(column), "no clear length, such as 2.5 or 250 cm"
    if not own and (bracket := split_bracket(column.reference)[1]):
        findings.doubt(f"{column.place}: {quoted(bracket)} is no known unit, so these are metres.")
    rows = zip(column.cells, units, strict=True)
    lengths = [_metres(cell, own or unit, column.decimal_mark) for cell, unit in rows]
    is_open = column.decimal_mark not in (".", ",") and decimal_evidence(column.cells)[1]
    _note_unread(
        column, lengths, why, findings, f". To read 1,234 or 1.234, {_NAME_THE_MARK}" * is_open
    )
    return lengths


def _metres(cell: Cell, usual_unit: float, decimal_mark: str) -> float | None:
    if not (length := split_length(cell)):
        return None
    sign, digits, unit, inches = length
    try:
        metres = read_number(digits, decimal_mark)[0] * (unit or usual_unit) + inches
    except NotANumber:
        return None
    return sign * (metres if (unit or usual_unit) == 1 else round(metres, DECIMALS))


def _rotations(column: Column, findings: Findings) -> list[float | None]:
    angles = (_metres(without_degrees(cell), 1.0, column.decimal_mark) for cell in column.cells)
    turns: list[float | None] = [None if a is None or a % 90 else int(a) % 360 for a in angles]
    _note_unread(column, turns, "not 0, 90, 180 or 270 degrees", findings)
    return turns


def _note_unread(
    column: Column, values: list[float | None], why: str, findings: Findings, cure: str = ""
) -> None:
    cells = column.cells
    if unread := [n for n, value in enumerate(values) if value is None and cells[n] not in BLANKS]:
        more = f", and so in {len(unread) - 1:,} more" if len(unread) > 1 else ""
        first = unread[0]
        findings.ignore(
            column.at(first), f"{quoted(cells[first])} is {why}{more}{cure}", matters=True
        )
