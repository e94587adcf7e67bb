"""Each order's route: its bookings in order, joined into visits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.logs.bookings import Bookings
from cellgraph.io.reading.shapes.amounts import read_demand
from cellgraph.io.reading.shapes.names import Directory, read_names
from cellgraph.io.reading.tables.table import Table
from cellgraph.model.wording import counted


@dataclass(slots=True)
class Order:
    """`route` has the machine of each visit, and `times` what was booked during it."""

    name: str
    product: str
    route: tuple[str, ...]
    times: list[float]
    quantity: float | None


def read_orders(bookings: Bookings, log: Table, findings: Findings) -> list[Order]:
    """Return the orders, as they first appear."""
    rows_of: dict[str, list[int]] = defaultdict(list)
    for index, order in enumerate(bookings.orders):
        if index not in bookings.closing_rows:
            rows_of[order].append(index)
    is_per_booking = "completed" in log and "demand" not in log
    if is_per_booking:
        heading = quoted(log["completed"].heading)
        findings.assume(f"An order's quantity is the sum of {heading} on its first machine.")
    orders, repeats = [], list[int]()
    for name, rows in rows_of.items():
        for keys in reversed(bookings.sort_keys):
            rows.sort(key=keys.__getitem__)
        orders.append(_order(name, rows, bookings, is_per_booking))
        if len(orders[-1].route) < len(rows) and bookings.is_timed:
            repeats += (row for before, row in pairwise(rows) if _repeats(before, row, bookings))
    if repeats:
        findings.doubt(
            f"{replace(log['order'].at(min(repeats)), column='')}: this booking is there twice, "
            f"with the same times ({counted(len(repeats), 'such row')}). Each counts. If the "
            "log was exported twice, delete the copies."
        )
    return orders


def _repeats(before: int, row: int, bookings: Bookings) -> bool:
    columns: list[Sequence[object]] = [bookings.machines, bookings.times, *bookings.sort_keys]
    return bookings.times[row] > 0 and all(own[before] == own[row] for own in columns)


def _order(name: str, rows: list[int], bookings: Bookings, is_per_booking: bool) -> Order:
    machines, booked, quantities = bookings.machines, bookings.times, bookings.quantities
    route: list[str] = []
    times: list[float] = []
    for row in rows:
        if route and route[-1] == machines[row]:
            times[-1] += booked[row]
        else:
            route.append(machines[row])
            times.append(booked[row])
    quantity = max(filter(None, map(quantities.__getitem__, rows)), default=None)
    if is_per_booking and quantity:
        first = next(machines[row] for row in rows if quantities[row])
        quantity = sum(quantities[row] or 0 for row in rows if machines[row] == first)
    product = next(filter(None, map(bookings.products.__getitem__, rows)), "")
    return Order(name, product, tuple(route), times, quantity)


def join_quantities(orders: list[Order], tables: list[Table], findings: Findings) -> None:
    """Give the orders their quantity from a list of orders."""
    by_name = {order.name: order for order in orders}
    lists = [table for table in tables if table.kind == "demand" and "demand" in table]
    known = Directory(by_name if lists else ())
    for table in lists:
        names = read_names(table["part"], findings)
        for name, quantity in zip(names, read_demand(table["demand"], findings), strict=True):
            if (same := known.find(name)) and quantity is not None:
                by_name[same].quantity = quantity
        if unbooked := [name for name in names if not known.find(name)]:
            findings.assume(f"Orders with no bookings are left out: {listed(unbooked)}.")
