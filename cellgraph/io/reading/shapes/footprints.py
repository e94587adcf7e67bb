"""The room that machines take, and where they stand, in metres.

Cells can be designed without either, so what cannot be read is passed over aloud, never refused.
"""

import re
from dataclasses import replace
from statistics import median
from unicodedata import normalize

from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.recognition.lengths import (
    INCH,
    metres_in,
    split_length,
    split_length_unit,
)
from cellgraph.io.reading.recognition.numbers import NotANumber, decimal_evidence, read_number
from cellgraph.io.reading.recognition.table import Column, Table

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
_UNIT = "unit of length"
_UNIT_HEADING = re.compile(r"unit|uom|einheit|unidad|单位", re.IGNORECASE)
_LAST_UNIT = re.compile(r"[^\d\s.,]*$")


def read_footprints(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `width` and `depth`, as far as it states them."""
    columns = _side_columns(table, findings)
    unit = _unit_beside(table, findings) if columns else 1.0
    sides = {side: _sides(column, unit, findings) for side, column in columns.items()}
    return _by_row(sides, table.size)


def read_positions(table: Table, findings: Findings) -> list[Attributes]:
    """Return each row's `x`, `y` and `rotation`, as far as it states them."""
    axes = [axis for axis in ("x", "y") if axis in table]
    unit = _unit_beside(table, findings) if axes else 1.0
    figures = {axis: _lengths(table[axis], unit, findings) for axis in axes}
    for axis in axes:
        stated = [place for place in figures[axis] if place is not None]
        if stated and max(stated) - min(stated) > LONGEST_HALL:
            why = "these are too far apart for metres. Add (mm) or (cm) to the headings"
            findings.ignore(table[axis].place, why, matters=True)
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
        table.leave_unread(stated.pop(0))
    if len(stated) == 2:
        sides = dict(zip(("width", "depth"), stated, strict=True))
        table.read_as |= {table[role].heading: side for side, role in sides.items()}
        return {side: table[role] for side, role in sides.items()}
    if "footprint" in table:
        column = table["footprint"]
        pairs = [_two_sides(cell) for cell in column.cells]
        read = [1.0 if any(pair) else None for pair in pairs]
        _note_unread(column, read, "not two sides, such as 3 x 2 m", findings)
        return {
            side: replace(column, cells=[pair[place] for pair in pairs])
            for place, side in enumerate(("width", "depth"))
        }
    return {"depth" if role == "depth" else "width": table[role] for role in stated}


def _unit_beside(table: Table, findings: Findings) -> float:
    """Return the metres in the unit that a column of its own gives for every row, or else 1."""
    rows = next(iter(table.columns.values())).rows
    for number, heading in enumerate(map(as_text, table.grid.rows[table.header_row])):
        if _UNIT_HEADING.search(heading) and table.read_as.get(heading, _UNIT) == _UNIT:
            cells = (as_text(table.grid.cell(row, number)) for row in rows)
            names = {normalize("NFKC", cell).lower().rstrip(". ") for cell in cells} - {""}
            units = set(map(metres_in, names))
            if len(units) == 1 and (metres := next(iter(units))):
                table.read_as[heading] = _UNIT
                findings.assume(
                    f"Lengths in {table.grid.source} are in {min(names)}, as its column "
                    f"{quoted(heading)} says."
                )
                return metres
            if units - {None, 1.0}:
                why = "its units differ. Write each beside its length, as in 12 ft"
                findings.ignore(Place(table.grid.source, column=heading), why, matters=True)
    return 1.0


def _two_sides(cell: Cell) -> list[Cell]:
    """Split `3 x 2 m` or `3 x 2 x 1.8 m`, whose last unit is for all."""
    sides = _TIMES_SIGN.split(as_text(cell))
    if len(sides) not in (2, 3):
        return ["", ""]
    unit = "".join(_LAST_UNIT.findall(sides[-1]))
    return [side + unit if side[-1:].isdigit() else side for side in sides[:2]]


def _sides(column: Column, unit: float, findings: Findings) -> list[float | None]:
    sides = [side if side and side > 0 else None for side in _lengths(column, unit, findings)]
    stated = [side for side in sides if side]
    if stated and median(stated) > LONGEST_SIDE:
        why = "these are too long for metres. Add (mm) or (cm) to the heading"
    elif stated and median(stated) < SHORTEST_SIDE and _unit_of(column, unit) < INCH:
        why = f"these are too short for machines. If they have thousands, {_NAME_THE_MARK}"
    else:
        return sides
    findings.ignore(column.place, why, matters=True)
    return [None] * len(sides)


def _unit_of(column: Column, usual_unit: float) -> float:
    headings = (column.meaning.given, column.heading)
    return next(filter(None, (split_length_unit(text)[1] for text in headings)), usual_unit)


def _lengths(column: Column, usual_unit: float, findings: Findings) -> list[float | None]:
    unit, why = _unit_of(column, usual_unit), "no clear length, such as 2.5 or 250 cm"
    lengths = [_metres(cell, unit, column.decimal_mark) for cell in column.cells]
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
    angles = (
        _metres(as_text(cell).rstrip("° "), 1.0, column.decimal_mark) for cell in column.cells
    )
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
