"""Each order's route: its bookings in order, joined into visits."""

from collections import defaultdict
from dataclasses import dataclass

from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.logs.bookings import Bookings
from cellgraph.io.reading.recognition.headings import VAGUE
from cellgraph.io.reading.recognition.table import Table
from cellgraph.io.reading.shapes.amounts import read_demand
from cellgraph.io.reading.shapes.keys import choose_key
from cellgraph.io.reading.shapes.names import Directory, read_names

# A quantity that stays the same within this share of the orders is the order's, not the booking's.
MOSTLY_CONSTANT = 0.9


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
    is_per_booking = _counts_per_booking(bookings, rows_of, log)
    if is_per_booking:
        heading = quoted((log.columns.get("demand") or log["completed"]).heading)
        findings.assume(f"An order's quantity is the sum of {heading} on its first machine.")
    orders = []
    for name, rows in rows_of.items():
        for keys in reversed(bookings.sort_keys):
            rows.sort(key=keys.__getitem__)
        orders.append(_order(name, rows, bookings, is_per_booking))
    return orders


def _counts_per_booking(bookings: Bookings, rows_of: dict[str, list[int]], log: Table) -> bool:
    if "demand" not in log or log["demand"].meaning.rank < VAGUE:
        return "demand" not in log and "completed" in log
    stated = ({bookings.quantities[row] for row in rows} - {None} for rows in rows_of.values())
    return sum(len(quantities) <= 1 for quantities in stated) < MOSTLY_CONSTANT * len(rows_of)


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
    counted = [row for row in rows if quantities[row]]
    if is_per_booking:
        quantity = sum(quantities[r] or 0 for r in counted if machines[r] == machines[counted[0]])
    else:
        quantity = max((quantities[row] or 0 for row in counted), default=0)
    product = next(filter(None, (bookings.products[row] for row in rows)), "")
    return Order(name, product, tuple(route), times, quantity if counted else None)


def join_quantities(orders: list[Order], tables: list[Table], findings: Findings) -> None:
    """Give the orders their quantity from a list of orders. Other demand has no part in a log."""
    by_name = {order.name: order for order in orders}
    lists = [table for table in tables if table.kind == "demand"]
    known = Directory(by_name if lists else ())
    for table in lists:
        if not choose_key(table, "part", known, findings):
            continue
        names = read_names(table["part"], findings)
        if "demand" not in table or not any(map(known.find, names)):
            table.kind = "unrelated"
            findings.ignore(table.place, "the log's own orders are the demand", matters=True)
            continue
        for name, quantity in zip(names, read_demand(table["demand"], findings), strict=True):
            if (same := known.find(name)) and quantity is not None:
                by_name[same].quantity = quantity
        if unbooked := [name for name in names if not known.find(name)]:
            findings.assume(f"Orders with no bookings are left out: {listed(unbooked)}.")
