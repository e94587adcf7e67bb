"""Reading a column of numbers, each with its measure."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.notation.measures import Measure, measure_of
from cellgraph.io.reading.notation.numbers import NO_MEASURE, PLAIN, NotANumber, read_number
from cellgraph.io.reading.tables.table import Column

# Percentages that are all below this are fractions: few operations fill five machines.
LARGEST_FRACTION = 5

_NOT_PLAIN = re.compile(r"[^0-9.]")


class Amount(NamedTuple):
    number: float
    measure: Measure = NO_MEASURE


def read_amounts(
    column: Column, findings: Findings, what: str = "", *, of_time: bool = False
) -> list[Amount | None]:
    """Return a column's amounts, with None for a blank.

    A blank is a fault if `what` says what should be there. A cell at fault counts as 1, so that
    reading goes on to the other faults.
    """
    measure = column.measure
    if numbers := _plain_numbers(column):
        amount_of = {cell: Amount(number, measure) for cell, number in numbers.items()}
        return list(map(amount_of.__getitem__, column.cells))
    if measure.percent and _holds_fractions(column):
        findings.assume(f"{column.place} holds fractions shown as percentages: 0.5 is 50%.")
        column = replace(column, measure=NO_MEASURE)
    units = column.units.cells if column.units else [""] * len(column.cells)
    amounts: dict[tuple[Cell, Cell], Amount | None] = {}
    faults = {}
    for entry in set(zip(column.cells, units, strict=True)):
        try:
            amounts[entry] = _amount(*entry, column, what, of_time)
        except NotANumber as fault:
            amounts[entry], faults[entry] = Amount(1.0, measure), str(fault)
    if faults:
        for index, entry in enumerate(zip(column.cells, units, strict=True)):
            if entry in faults:
                findings.fault(column.at(index), faults[entry])
    return list(map(amounts.__getitem__, zip(column.cells, units, strict=True)))


def read_numbers(column: Column, findings: Findings, what: str = "") -> list[float | None]:
    """Return a column's numbers, as `read_amounts` does, where no measure matters."""
    if numbers := _plain_numbers(column):
        return list(map(numbers.__getitem__, column.cells))
    return [amount.number if amount else None for amount in read_amounts(column, findings, what)]


def read_demand(column: Column, findings: Findings, what: str = "") -> list[float | None]:
    """Return a column of demand in pieces, added up over its periods. A blank period has none."""
    if column.series:
        periods = (read_numbers(period, findings) for period in column.series.values())
        numbers: list[float | None] = [
            math.fsum(filter(None, row)) for row in zip(*periods, strict=True)
        ]
    else:
        numbers = read_numbers(column, findings, what)
    if not (pieces := column.measure.pieces):
        return numbers
    findings.assume(f"A 1 in {quoted(column.heading)} is {pieces:,} pieces.")
    # 1.1 * 1000 is a little over 1100, which would start another batch.
    return [number and round(number * pieces, 6) for number in numbers]


def _plain_numbers(column: Column) -> dict[Cell, float]:
    """Return each cell's number at once, if all are as programs write them. Most are."""
    if column.units or column.measure.percent or column.decimal_mark not in (".", PLAIN):
        return {}
    cells = set(column.cells)
    with suppress(ValueError):
        if not _NOT_PLAIN.search("".join(map(str, cells))):
            numbers = {cell: float(cell) for cell in cells}
            return numbers if math.inf not in numbers.values() else {}
    return {}


def _holds_fractions(column: Column) -> bool:
    """A workbook stores 22% as 0.22, whatever the heading says."""
    numbers = [cell for cell in column.cells if isinstance(cell, float)]
    return bool(column.grid.sheet and numbers) and max(numbers) < LARGEST_FRACTION


def _amount(cell: Cell, unit: Cell, column: Column, what: str, of_time: bool) -> Amount | None:
    if cell in BLANKS and not what:
        return None
    if cell == "":
        raise NotANumber(f"the {what} is missing. Give a number from 0.")
    measure = column.measure
    if unit != "":
        stated = measure_of(as_text(unit))
        if stated is None:
            raise NotANumber(f"{quoted(unit)} is not a known unit of time. Give s, min or h.")
        measure = stated.over(measure)
    number, beside = read_number(cell, column.decimal_mark, measure.unit)
    if measure.percent and not beside.percent:
        number /= 100
    if beside is not NO_MEASURE:
        measure = beside.over(measure)
    if of_time and measure.percent:
        raise NotANumber(f"{quoted(cell)} is a percentage. Give a time.")
    if beside.unit and not of_time:
        raise NotANumber(f"{quoted(cell)} is a time. Give a plain number.")
    return Amount(number, measure)
