"""When each booking of a log starts and ends."""

import datetime as dt
import operator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import repeat
from statistics import median_low

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.numbers import decimal_evidence
from cellgraph.io.reading.notation.stamps import (
    DAY,
    is_clock,
    is_dated,
    is_truncated,
    read_clock,
    read_date,
    split_stamp,
)
from cellgraph.io.reading.notation.vocabulary import is_placeholder
from cellgraph.io.reading.shapes.amounts import read_amounts
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.wording import counted

SAMPLE_SIZE = 200
# Seconds. No log of a plant reaches so far from its middle.
FAR = 20 * 365 * DAY
# The years 1982 to 2064, as programs count them, each with its unit in seconds.
_COUNTS = (
    (30_000, 60_000, DAY),
    (4e8, 3e9, 1),
    (4e11, 3e12, 1e-3),
    (4e14, 3e15, 1e-6),
    (4e17, 3e18, 1e-9),
)
_YEAR_ONE = dt.datetime(1, 1, 1)
_YEAR_ONE_UTC = _YEAR_ONE.replace(tzinfo=dt.UTC)

Series = list[float | None]


@dataclass
class Moments:
    """Each row's start and end, in `unit`. A column that is not there, or of no use, is empty.

    Times of day alone give durations, but are not `in_order`. Dates alone are not `exact`.
    """

    starts: Series = field(default_factory=list)
    ends: Series = field(default_factory=list)
    unit: str = "s"
    in_order: bool = True
    exact: bool = True


def read_moments(table: Table, dates: str | None, findings: Findings) -> Moments:
    """Read a log's starts and ends. `dates` is the user's word on the order of day and month."""
    columns = {side: own for side in ("start", "end") if (own := _column(table, side))}
    samples = [cell for column in columns.values() for cell in _sample(column)]
    if not samples:
        return Moments(in_order=False)
    if 2 * sum(map(is_truncated, samples)) > len(samples):
        findings.assume(
            f"{table.grid.source}: times such as {quoted(samples[0])} have lost their date and "
            "hour, as a spreadsheet may leave them. They are not used."
        )
        return Moments(in_order=False)
    if any(map(is_dated, samples)):
        series = _without_far_dates(_dated(columns, dates, findings), columns, findings)
        has_clocks = any(moment % DAY for own in series.values() for moment in filter(None, own))
        moments = Moments(series.get("start", []), series.get("end", []), exact=has_clocks)
    elif any(map(is_clock, samples)):
        series = {side: _clocks(column, findings) for side, column in columns.items()}
        moments = Moments(series.get("start", []), series.get("end", []), in_order=False)
    else:
        return _counted(columns, findings)
    if "end" in columns and ("end" not in table or not moments.in_order) and moments.starts:
        pairs = zip(moments.starts, moments.ends, strict=True)
        # An end with no date of its own may be after midnight.
        moments.ends = [
            b + DAY if a is not None and b is not None and b < a else b for a, b in pairs
        ]
    return moments


def _sample(column: Column) -> list[Cell]:
    return [cell for cell in column.cells[:SAMPLE_SIZE] if cell != ""]


def _column(table: Table, side: str) -> Column | None:
    """Return the starts or the ends, joined from a date and a time of day if they stand apart."""
    clocks, days = table.columns.get(f"{side}_clock"), table.columns.get(side)
    if days and not clocks and side == "end" and any(map(is_clock, _sample(days))):
        clocks = table.columns.pop(side)
    if not clocks:
        return days
    if not (days := table.columns.get(side) or table.columns.get("start")):
        return clocks
    stamps = {cell: split_stamp(cell) for cell in set(days.cells)}
    dates = {cell: stamp[0] if stamp else "" for cell, stamp in stamps.items()}
    pairs = zip(days.cells, map(as_text, clocks.cells), strict=True)
    return replace(
        clocks, cells=[clock and f"{dates[day]} {clock}".strip() for day, clock in pairs]
    )


def _dated(columns: dict[str, Column], dates: str | None, findings: Findings) -> dict[str, Series]:
    series = {side: _iso_moments(column.cells) for side, column in columns.items()}
    open_rows = {
        side: [index for index, moment in enumerate(own) if moment is None]
        for side, own in series.items()
    }
    stamps = {side: _stamps(columns[side].cells, rows) for side, rows in open_rows.items()}
    days = _days(
        {day for own, _ in stamps.values() for day in own} - {""}, columns, dates, findings
    )
    midnights = {text: (day - 1) * DAY for text, day in days.items() if day}
    clocks = {text: read_clock(text) for text in set[str]().union(*(c for _, c in stamps.values()))}
    for side, column in columns.items():
        moments = series[side]
        for index, day, clock in zip(open_rows[side], *stamps[side], strict=True):
            if day in midnights and (time := clocks[clock]) is not None:
                moments[index] = midnights[day] + time
            elif (cell := column.cells[index]) != "" and not _is_no_date(cell):
                fault = f"{quoted(cell)} is no date and time. Write it as 2025-03-14 08:30."
                findings.fault(column.at(index), fault)
    return series


def _is_no_date(cell: Cell) -> bool:
    return is_placeholder(cell) or not as_text(cell).strip("0-./: ")


def _without_far_dates(
    series: dict[str, Series], columns: dict[str, Column], findings: Findings
) -> dict[str, Series]:
    """Blank the dates that a database writes for none, such as 1900-01-01 or 9999-12-31."""
    known = [moment for own in series.values() for moment in own if moment is not None]
    if not known or max(known) - min(known) <= FAR:
        return series
    usual = median_low(known)
    for side, own in series.items():
        far = [
            n for n, moment in enumerate(own) if moment is not None and abs(moment - usual) > FAR
        ]
        for index in far:
            own[index] = None
        if far:
            findings.doubt(
                f"{columns[side].at(far[0])}: {quoted(columns[side].cells[far[0]])} is decades "
                f"from the others, so it is taken for a blank ({counted(len(far), 'such date')})."
            )
    return series


def _iso_moments(cells: list[Cell]) -> Series:
    """Read the usual form quickly, and give None for the others. No zone counts as UTC."""
    if as_text(next(filter(None, cells), ""))[4:5] != "-":
        return [None] * len(cells)
    with suppress(ValueError, TypeError):  # Most columns have no blank, and all zones or none.
        parsed = list(map(dt.datetime.fromisoformat, cells))  # type: ignore[arg-type]
        origin = repeat(_YEAR_ONE_UTC if parsed[0].tzinfo else _YEAR_ONE)
        return list(map(dt.timedelta.total_seconds, map(operator.sub, parsed, origin)))
    return list(map(_iso_moment, cells))


def _iso_moment(cell: Cell) -> float | None:
    try:
        moment = dt.datetime.fromisoformat(str(cell))
    except ValueError:
        return None
    return (moment - (_YEAR_ONE_UTC if moment.tzinfo else _YEAR_ONE)).total_seconds()


def _stamps(cells: list[Cell], rows: list[int]) -> tuple[list[str], list[str]]:
    """Return the date and the time of day in these rows. A cell with no date has neither."""
    days, clocks, known, seen = [], [], dict[str, str](), dict[str, str]()
    for row in rows:
        # Dates repeat, so most cells can be split without a closer look.
        day, _, clock = str(cells[row]).partition(" ")
        if day not in known:
            day, clock = split_stamp(cells[row]) or ("", "")
        days.append(known.setdefault(day, day))
        clocks.append(seen.setdefault(clock, clock))
    return days, clocks


def _days(
    texts: set[str], columns: dict[str, Column], dates: str | None, findings: Findings
) -> dict[str, int | None]:
    """Settle from all the dates whether the day or the month comes first."""
    readings = {text: read_date(text) for text in sorted(texts)}
    day_first = [text for text, own in readings.items() if own.day_first and not own.month_first]
    month_first = [text for text, own in readings.items() if own.month_first and not own.day_first]
    open_dates = [text for text, own in readings.items() if all(own) and len(set(own)) > 1]
    place = next(iter(columns.values())).place
    if not dates and open_dates and not (day_first or month_first) and len(readings) > 1:
        findings.fault(
            place,
            f"in {quoted(open_dates[0])} the day or the month could come first, and no other "
            "date settles it. Give --dates day-first or --dates month-first.",
        )
    is_day_first = dates == "day-first" if dates else len(day_first) >= len(month_first)
    if not dates and (proof := day_first if is_day_first else month_first):
        first = "day" if is_day_first else "month"
        findings.settled["dates"] = f"{first}-first"
    if not dates and open_dates and proof:
        findings.assume(f"Dates have the {first} first, as {quoted(proof[0])} shows.")
    return {
        text: own.day_first if is_day_first else own.month_first for text, own in readings.items()
    }


def _clocks(column: Column, findings: Findings) -> Series:
    clocks = {cell: read_clock(as_text(cell)) for cell in set(column.cells) if cell != ""}
    bad = [cell for cell, clock in clocks.items() if clock is None]
    findings.faults += column.locate(
        {c: f"{quoted(c)} is no time of day, such as 08:30." for c in bad}
    )
    return [clocks.get(cell) for cell in column.cells]


def _counted(columns: dict[str, Column], findings: Findings) -> Moments:
    """Read moments that are plain numbers, as a spreadsheet, a program or a simulation counts."""
    series: dict[str, Series] = {}
    for side, column in columns.items():
        column.decimal_mark = min(decimal_evidence(column.cells)[0], default=".")
        amounts = read_amounts(column, findings, of_time=True)
        series[side] = [amount.number if amount else None for amount in amounts]
    numbers = [number for own in series.values() for number in own if number is not None]
    unit = max(column.measure.unit for column in columns.values())
    first, last, exact = min(numbers, default=0), max(numbers, default=0), True
    for least, most, seconds in _COUNTS:
        if not unit and least <= first <= last <= most:
            findings.assume(f"Times are counted in units of {seconds:,g} s, as their size shows.")
            series = {side: [n and n * seconds for n in own] for side, own in series.items()}
            unit, exact = "s", seconds != DAY or not all(map(float.is_integer, numbers))
    return Moments(series.get("start", []), series.get("end", []), unit, exact=exact)
