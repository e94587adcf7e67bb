"""The time that each booking took, and the spans of the orders and the whole log."""

import re
from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from cellgraph.io.reading.findings import Cure, Findings, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.logs.bookings import Bookings
from cellgraph.io.reading.logs.moments import Moments, Series
from cellgraph.io.reading.notation.stamps import DAY, event_of
from cellgraph.io.reading.shapes.amounts import read_amounts
from cellgraph.io.reading.shapes.time_units import unit_factor
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.conditions import HOURS_IN
from cellgraph.model.wording import counted

_AS_DATE = re.compile(
    r"(?:1899[-/]12[-/]3[01]|1900[-/]01[-/](?P<day>\d\d))[ T](?P<hour>\d\d)(?P<rest>:\d\d:\d\d)"
)
_HOURS_AND_MINUTES = re.compile(r"\d+:\d\d")


def add_times(bookings: Bookings, log: Table, moments: Moments, findings: Findings) -> None:
    """Give the bookings their times, and the log its span."""
    role = next((role for role in ("duration", "run_time") if role in log), "")
    is_timed = moments.exact and bool(moments.starts and (moments.ends or "event" in log))
    paired = _paired_events(log, bookings, moments) if "event" in log and is_timed else None
    if role:
        _take_stated_times(bookings, log, role, findings)
        if moments.unit and moments.in_order and any(bookings.times) and not bookings.unit:
            cure = Cure.column(role, f"{log[role].heading} (min)", "if it is in minutes")
            findings.fault(log[role].place, "it has no unit. Add one to its heading.", cure)
    elif is_timed:
        times = _elapsed(log, moments, findings) if moments.ends or not paired else paired
        if unfinished := times.count(None):
            count = counted(unfinished, "booking")
            findings.assume(f"No time is counted for {count} with no start or no end.")
        bookings.times, bookings.unit = [time or 0.0 for time in times], moments.unit
        findings.assume("A booking's time runs from its start to its end, breaks included.")
    for row, start in bookings.closing_rows.items():
        # The row that ends a booking may repeat its time, or be the only one to state it.
        bookings.times[start] = bookings.times[start] or bookings.times[row]
        bookings.times[row] = 0.0
    if moments.in_order and any(bookings.times):
        scale = unit_factor(moments.unit, bookings.unit, log.place, findings)
        _measure(bookings, moments, scale)


def _measure(bookings: Bookings, moments: Moments, scale: float) -> None:
    """Give the log its span, and its orders' lead time. `scale` converts the moments."""
    starts, ends = (np.array(each, float) * scale for each in (moments.starts, moments.ends))
    times = np.array(bookings.times) * moments.exact
    starts, ends = starts if len(starts) else ends - times, ends if len(ends) else starts + times
    number = {order: index for index, order in enumerate(dict.fromkeys(bookings.orders))}
    orders = np.fromiter(map(number.__getitem__, bookings.orders), np.int64)
    first, last = np.full((2, len(number)), np.nan)
    np.fmin.at(first, orders, np.fmin(starts, ends))
    np.fmax.at(last, orders, np.fmax(starts, ends))
    if not (known := np.isfinite(first)).any():
        return
    # Where there are only dates, the last day counts whole.
    last += 0 if moments.exact else DAY * scale
    bookings.span = float(last[known].max() - first[known].min())
    if bookings.unit:
        bookings.lead_time = float((last - first)[known].mean()) * HOURS_IN[bookings.unit]


def _take_stated_times(bookings: Bookings, log: Table, role: str, findings: Findings) -> None:
    column = log[role]
    bookings.times, bookings.unit = _stated_times(column, bookings, findings)
    bookings.stated_unit = column.measure.unit if column.measure.unit in HOURS_IN else ""
    findings.assume(f"A booking's time is {quoted(column.heading)}.")
    if blanks := column.cells.count(""):
        findings.assume(f"No time is counted for {counted(blanks, 'booking')} where it is blank.")
    if "setup_time" in log:
        setups, unit = _stated_times(log["setup_time"], bookings, findings)
        if any(setups) and unit != bookings.unit:
            fault = "give it and the booking's time each a unit, such as (min), in the heading."
            findings.fault(log["setup_time"].place, fault)
        bookings.times = [time + setup for time, setup in zip(bookings.times, setups, strict=True)]


def _stated_times(
    column: Column, bookings: Bookings, findings: Findings
) -> tuple[list[float], str]:
    """Return the times and their unit, which is seconds unless they state none."""
    first = as_text(next(filter(None, column.cells), ""))
    if not column.measure.unit and _HOURS_AND_MINUTES.fullmatch(first):
        findings.assume(f"{quoted(column.heading)} is in hours and minutes.")
        column = replace(column, measure=column.measure._replace(unit="h"))
    amounts = read_amounts(_undated(column), findings, of_time=True)
    units = {amount.measure.unit for amount in amounts if amount and amount.number}
    if len(units) > 1 and "" in units:
        findings.fault(column.place, "some times have a unit, and some have none. Give each one.")
    unit = "s" if units - {""} else ""
    factors = {own: unit_factor(own, unit, column.place, findings) for own in units}
    times = [0.0] * len(amounts)
    for index, amount in enumerate(amounts):
        if amount and amount.number and not column.is_merged(index):
            number, own = amount
            if own.basis in ("piece", "rate") or own.pieces:
                each = 1 / number if own.basis == "rate" else number / (own.pieces or 1)
                number = each * (bookings.quantities[index] or 1)
            times[index] = number * factors[own.unit]
    return times, unit


def _undated(column: Column) -> Column:
    """Write as `25:30:00` a duration that a spreadsheet shows as a date. Day 1 is 1900-01-01."""
    clocks: dict[Cell, Cell] = {
        cell: f"{24 * int(found['day'] or 0) + int(found['hour'])}{found['rest']}"
        for cell in set(column.cells)
        if (found := _AS_DATE.fullmatch(as_text(cell)))
    }
    return replace(column, cells=[clocks.get(c, c) for c in column.cells]) if clocks else column


def _elapsed(table: Table, moments: Moments, findings: Findings) -> Series:
    pairs = zip(moments.starts, moments.ends, strict=True)
    times = [None if start is None or end is None else end - start for start, end in pairs]
    for index, time in enumerate(times):
        if time and time < 0:
            place = replace(table["order"].at(index), column="")
            findings.fault(place, "the booking ends before it starts. Mend it, or delete its end.")
    return times


def _paired_events(table: Table, bookings: Bookings, moments: Moments) -> Series:
    """Give each start the time to the next end of the same work."""
    kinds = {cell: event_of(cell) for cell in set(table["event"].cells)}
    starts = [kinds[cell] == "start" for cell in table["event"].cells]
    times: Series = [None] * len(starts)
    waiting: dict[tuple[Cell, ...], deque[int]] = defaultdict(deque)
    keys = [stamp or 0.0 for stamp in moments.starts]
    for index in sorted(range(len(starts)), key=lambda n: (keys[n], not starts[n])):
        work = waiting[bookings.orders[index], bookings.machines[index], bookings.activities[index]]
        if starts[index]:
            work.append(index)
        elif work:
            start = work.popleft()
            times[start], times[index] = keys[index] - keys[start], 0.0
            bookings.quantities[start] = bookings.quantities[index] or bookings.quantities[start]
            bookings.closing_rows[index] = start
    return times
