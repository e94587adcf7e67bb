"""The room that machines take, and where they stand, in metres.

Cells can be designed without either, so what cannot be read is passed over aloud, never refused.
"""

import re
from dataclasses import replace
from statistics import median

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.recognition.lengths import split_length, split_length_unit
from cellgraph.io.reading.recognition.numbers import NotANumber, read_number
from cellgraph.io.reading.recognition.table import Column, Table

Attributes = dict[str, float]

# Sides with no unit are metres, unless most are longer than any machine.
LONGEST_SIDE = 100
# Enough for a thousandth of a millimetre. It keeps 300 cm from being 3.0000000000000004 m.
DECIMALS = 9

_TIMES_SIGN = re.compile(r"\s*[x×*]\s*", re.IGNORECASE)
_LAST_UNIT = re.compile(r"[^\d\s.,]*$")


def read_footprints(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `width` and `depth`, as far as it states them."""
    sides = {side: _sides(column, findings) for side, column in _side_columns(table).items()}
    return _by_row(sides, table.size)


def read_positions(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `x`, `y` and `rotation`, as far as it states them."""
    figures = {axis: _lengths(table[axis], findings) for axis in ("x", "y") if axis in table}
    if "rotation" in table:
        figures["rotation"] = _rotations(table["rotation"], findings)
    return _by_row(figures, table.size)


def _by_row(figures: dict[str, list[float | None]], size: int) -> list[Attributes]:
    return [
        {name: value for name, own in figures.items() if (value := own[index]) is not None}
        for index in range(size)
    ]


def _side_columns(table: Table) -> dict[str, Column]:
    """Return the columns of the two sides. Of a length and a width, the length is the front."""
    stated = [role for role in ("length", "width", "depth") if role in table]
    if len(stated) == 3:
        table.leave_unread(stated.pop(0))
    if len(stated) == 2:
        sides = dict(zip(("width", "depth"), stated, strict=True))
        table.read_as |= {table[role].heading: side for side, role in sides.items()}
        return {side: table[role] for side, role in sides.items()}
    if "footprint" in table:
        column = table["footprint"]
        pairs = [_two_sides(cell) for cell in column.cells]
        return {
            side: replace(column, cells=[pair[place] for pair in pairs])
            for place, side in enumerate(("width", "depth"))
        }
    return {"depth" if role == "depth" else "width": table[role] for role in stated}


def _two_sides(cell: Cell) -> list[Cell]:
    """Split `3 x 2 m` or `3 x 2 x 1.8 m`, whose last unit is for all."""
    sides = _TIMES_SIGN.split(as_text(cell))
    if len(sides) not in (2, 3):
        return [cell if cell in BLANKS else f"{as_text(cell)} x ?"] * 2
    unit = "".join(_LAST_UNIT.findall(sides[-1]))
    return [side + unit if side[-1:].isdigit() else side for side in sides[:2]]


def _sides(column: Column, findings: Findings) -> list[float | None]:
    sides = [side if side and side > 0 else None for side in _lengths(column, findings)]
    stated = [side for side in sides if side]
    if stated and median(stated) > LONGEST_SIDE:
        why = "these are too long for metres. Add (mm) or (cm) to the heading"
        findings.ignore(column.place, why, matters=True)
        return [None] * len(sides)
    return sides


def _lengths(column: Column, findings: Findings) -> list[float | None]:
    headings = (column.meaning.given, column.heading)
    unit = next(filter(None, (split_length_unit(text)[1] for text in headings)), 1.0)
    lengths = [_metres(cell, unit, column.decimal_mark) for cell in column.cells]
    _note_unread(column, lengths, "no clear length, such as 2.5 or 250 cm", findings)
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
    angles = (
        _metres(as_text(cell).rstrip("° "), 1.0, column.decimal_mark) for cell in column.cells
    )
    turns: list[float | None] = [None if a is None or a % 90 else int(a) % 360 for a in angles]
    _note_unread(column, turns, "not 0, 90, 180 or 270 degrees", findings)
    return turns


def _note_unread(column: Column, values: list[float | None], why: str, findings: Findings) -> None:
    cells = column.cells
    if unread := [n for n, value in enumerate(values) if value is None and cells[n] not in BLANKS]:
        more = f", and so in {len(unread) - 1:,} more" if len(unread) > 1 else ""
        first = unread[0]
        findings.ignore(column.at(first), f"{quoted(cells[first])} is {why}{more}", matters=True)
