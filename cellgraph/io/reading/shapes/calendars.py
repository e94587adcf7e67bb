"""What makes a capacity of the hours in a shift: shifts, days and weeks, and what is lost."""

import math

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.notation.measures import Measure
from cellgraph.io.reading.roles import CALENDAR, LOSSES
from cellgraph.io.reading.shapes.amounts import Amount, read_amounts
from cellgraph.io.reading.tables.table import Column, Table

# A share up to this is a fraction, and a larger one a percentage.
LARGEST_SHARE = 2
HOURS_IN_A_DAY = 24


def read_losses(table: Table, findings: Findings) -> list[float | None]:
    """Return the share of each row's time that is left for work, or None if it states none."""
    columns = [_shares(table[role], findings) for role in LOSSES if role in table]
    return [math.prod(row) for row in zip(*columns, strict=True)] or [None] * table.size


def _shares(column: Column, findings: Findings) -> list[float]:
    findings.assume(f"Capacity is multiplied by {quoted(column.heading)}.")
    shares = []
    for index, amount in enumerate(read_amounts(column, findings)):
        number, measure = amount or Amount(1.0)
        if not number:
            fault = "0 leaves no time at all. Give a share such as 85%, or leave it blank."
            findings.fault(column.at(index), fault)
        shares.append(number / 100 if number > LARGEST_SHARE and not measure.percent else number)
    return shares


def read_calendars(table: Table, findings: Findings) -> list[dict[str, Amount]]:
    """Return each row's count of shifts, days and weeks, each with the period that it is for."""
    calendars: list[dict[str, Amount]] = [{} for _ in range(table.size)]
    for role in sorted(table.columns.keys() & CALENDAR):
        per = table[role].measure.period or ("day" if role == "shifts" else "")
        for calendar, count in zip(calendars, read_amounts(table[role], findings), strict=True):
            if count:
                calendar[role.removesuffix("s")] = Amount(count.number, Measure(period=per))
    return calendars


def over_the_period(
    capacity: Amount, calendar: dict[str, Amount], period: str
) -> tuple[Amount, list[str]]:
    """Multiply out a capacity until it is for `period`. Also return which counts that took.

    >>> shifts, days = Amount(2, Measure(period="day")), Amount(20)
    >>> eight_hours = Amount(8, Measure("h", period="shift"))
    >>> capacity, counts = over_the_period(eight_hours, {"shift": shifts, "day": days}, "")
    >>> capacity.number, counts
    (320, ['shift', 'day'])
    """
    if (
        not capacity.measure.period
        and capacity.measure.unit == "h"
        and capacity.number <= HOURS_IN_A_DAY
    ):
        # Plain hours beside shifts are those of a shift, and beside days those of a day.
        per = next((own for own in ("shift", "day") if own in calendar), "")
        capacity = capacity._replace(measure=capacity.measure._replace(period=per))
    counted: list[str] = []
    while (own := capacity.measure.period) in calendar and own not in (period, *counted):
        count = calendar[own]
        measure = capacity.measure._replace(period=count.measure.period)
        capacity = Amount(capacity.number * count.number, measure)
        counted.append(own)
    return capacity, counted
