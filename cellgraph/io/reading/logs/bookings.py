"""A log's rows as bookings: an order, a machine, a moment and the time that it took."""

from dataclasses import dataclass, field
from typing import cast

from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.logs.moments import Moments, Series
from cellgraph.io.reading.notation.numbers import STEP_NUMBER
from cellgraph.io.reading.shapes.amounts import read_numbers
from cellgraph.io.reading.shapes.names import read_names, unify
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.wording import counted


@dataclass
class Bookings:
    """A log, column by column. `times` and `span` are in `unit`, and a missing one is 0.

    `sort_keys` put an order's bookings in order, to the minute if it `is_timed`.
    `activities` and `products` may be blank.
    `closing_rows` only end a booking, and give the row that started it.
    `lead_time` is the mean of the calendar hours from an order's first start to its last end.
    """

    orders: list[str]
    machines: list[str]
    products: list[str]
    activities: list[str]
    quantities: Series
    sort_keys: list[list[float]]
    times: list[float]
    is_timed: bool
    unit: str = ""
    stated_unit: str = ""  # that of the column of durations, if it is h, min or s
    span: float = 0.0
    lead_time: float = 0.0
    closing_rows: dict[int, int] = field(default_factory=dict)


def read_bookings(log: Table, moments: Moments, findings: Findings) -> Bookings:
    """Read all but the bookings' times."""
    size = len(log["order"].cells)

    def names(role: str) -> list[str]:
        return unify(read_names(log[role], findings), findings) if role in log else [""] * size

    quantity = log.columns.get("demand") or log.columns.get("completed")
    return Bookings(
        orders=names("order"),
        machines=names("machine_type"),
        products=names("part"),
        activities=names("operation"),
        quantities=read_numbers(quantity, findings) if quantity else [None] * size,
        sort_keys=_sort_keys(log, moments, findings),
        times=[0.0] * size,
        is_timed=moments.in_order and moments.exact,
    )


def _sort_keys(table: Table, moments: Moments, findings: Findings) -> list[list[float]]:
    """Return what orders the rows: their time, then their step. Ties keep the order of the file."""
    source = table.grid.source
    steps = _steps(table["step"]) if "step" in table else None
    fallback = f"{'step' if steps else 'row'} order is the order"
    if not moments.in_order:
        say = findings.doubt if moments.starts and not steps else findings.assume
        say(f"{source} has no dates to sort by, so {fallback}.")
        return [steps] if steps else []
    keys = moments.starts or moments.ends
    keys = _with_gaps_filled(table, moments, findings) if None in keys else keys
    if not moments.exact:
        findings.assume(f"{source} has no times of day, so within a day {fallback}.")
    later_keys = [[end or 0.0 for end in moments.ends] if moments.starts else [], steps]
    return [cast(list[float], keys), *filter(None, later_keys)]


def _with_gaps_filled(table: Table, moments: Moments, findings: Findings) -> Series:
    keys: Series = []
    latest, undated = dict[Cell, float](), 0
    ends = moments.ends or [None] * len(moments.starts)
    for order, start, end in zip(table["order"].cells, moments.starts or ends, ends, strict=True):
        if start is None and end is None:
            undated += 1
        else:
            latest[order] = (end or 0.0) if start is None else start
        keys.append(latest.get(order, 0.0))
    if undated:
        findings.doubt(
            f"{table.grid.source}: there is no time in {counted(undated, 'row')}. Each is taken to "
            "follow its order's row above."
        )
    return keys


def _steps(column: Column) -> list[float] | None:
    found = {cell: STEP_NUMBER.fullmatch(as_text(cell)) for cell in set(column.cells)}
    numbers = {cell: float(step[1].replace(",", ".")) for cell, step in found.items() if step}
    return [numbers[cell] for cell in column.cells] if len(numbers) == len(found) else None
