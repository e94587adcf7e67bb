"""Leaving out the rows of a log that book no order on a machine."""

import re

from cellgraph.io.reading.findings import Findings, listed
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.stamps import event_of
from cellgraph.io.reading.notation.vocabulary import is_placeholder
from cellgraph.io.reading.shapes.names import fill_down
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.wording import counted

# Leaving out more than this share of the rows raises a doubt.
FEW_ROWS = 0.1

_NEGATIVE = re.compile(r"[-−] ?[\d., ]*[1-9][\d., ]*|[\d.,]*[1-9][\d.,]*-")


def drop_other_rows(log: Table, people: set[Cell], machines: set[str], findings: Findings) -> None:
    """Keep only the rows of an order on a machine. `machines` are those listed, in lower case."""
    if _names_each_order_once(log["order"].cells):
        log.columns["order"] = fill_down(log["order"], findings)
    unlisted = {c for c in set(log["machine_type"].cells) if as_text(c).casefold() not in machines}
    if people := people.intersection(log["machine_type"].cells):
        findings.assume(f"Bookings of people are left out: {listed(sorted(map(as_text, people)))}.")
    unwanted = {
        "machine_type": people | _blanks(log["machine_type"], unlisted, "machine", findings),
        "order": _blanks(log["order"], set(log["order"].cells), "order", findings),
        "event": _other_events(log["event"], findings) if "event" in log else set(),
    }
    dropped = _reversals(log, findings)
    for role, cells in unwanted.items():
        if cells:
            dropped.update(n for n, cell in enumerate(log[role].cells) if cell in cells)
    if dropped:
        log.keep([index for index in range(len(log["order"].cells)) if index not in dropped])


def _names_each_order_once(orders: list[Cell]) -> bool:
    """If so, a blank means "as above". Otherwise it marks a row for no order, such as a stop."""
    named = [order for order in orders if order != ""]
    return len(set(named)) == len(named) < len(orders)


def _reversals(log: Table, findings: Findings) -> set[int]:
    """Return the rows whose quantity is negative, which take back an earlier booking."""
    rows: set[int] = set()
    for column in (log[role] for role in ("demand", "completed") if role in log):
        if negative := {cell for cell in set(column.cells) if _NEGATIVE.fullmatch(as_text(cell))}:
            rows |= (own := {n for n, cell in enumerate(column.cells) if cell in negative})
            findings.doubt(
                f"{column.at(min(own))}: a negative quantity reverses a booking. "
                f"Such rows are left out ({len(own):,}), and the bookings that they reverse stand."
            )
    return rows


def _blanks(column: Column, names: set[Cell], what: str, findings: Findings) -> set[Cell]:
    blanks = {name for name in names if name == "" or is_placeholder(name)}
    if count := sum(map(column.cells.count, blanks)):
        say = findings.doubt if count > FEW_ROWS * len(column.cells) else findings.assume
        say(f"{column.grid.source}: no {what} is named in {counted(count, 'row')}, left out.")
    return blanks


def _other_events(column: Column, findings: Findings) -> set[Cell]:
    if others := {event for event in set(column.cells) if not event_of(event)}:
        names = listed(sorted(map(as_text, others)))
        findings.assume(f"Events that neither start nor end work are left out: {names}.")
    return others
