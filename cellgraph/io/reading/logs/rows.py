"""Leaving out the rows of a log that book no order on a machine."""

from cellgraph.io.reading.findings import Findings, listed
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.bookings import event_of
from cellgraph.io.reading.recognition.resources import are_people, is_person, is_placeholder
from cellgraph.io.reading.recognition.table import Column, Table
from cellgraph.io.reading.shapes.blanks import fill_down
from cellgraph.model.wording import counted

# Leaving out more than this share of the rows raises a doubt.
FEW_ROWS = 0.1


def drop_other_rows(
    log: Table, stated_people: set[Cell], machines: set[str], findings: Findings
) -> None:
    """Keep only the rows of an order on a machine. `machines` are those listed, in lower case."""
    if _names_each_order_once(log["order"].cells):
        log.columns["order"] = fill_down(log["order"], findings)
    unlisted = {c for c in set(log["machine_type"].cells) if as_text(c).casefold() not in machines}
    people = _people(log["machine_type"], unlisted, stated_people, findings)
    unwanted = {
        "machine_type": people | _blanks(log["machine_type"], unlisted, "machine", findings),
        "order": _blanks(log["order"], set(log["order"].cells), "order", findings),
        "event": _other_events(log["event"], findings) if "event" in log else set(),
    }
    dropped: set[int] = set()
    for role, cells in unwanted.items():
        if cells:
            dropped.update(n for n, cell in enumerate(log[role].cells) if cell in cells)
    if dropped:
        log.keep([index for index in range(len(log["order"].cells)) if index not in dropped])


def _names_each_order_once(orders: list[Cell]) -> bool:
    """If so, a blank means "as above". Otherwise it marks a row for no order, such as a stop."""
    named = [order for order in orders if order != ""]
    return len(set(named)) == len(named) < len(orders)


def _people(
    column: Column, unlisted: set[Cell], stated: set[Cell], findings: Findings
) -> set[Cell]:
    people = stated.intersection(column.cells)
    # The user may name a column of people as the machines.
    if not column.is_chosen or not are_people(list(unlisted)):
        people |= set(filter(is_person, unlisted))
    if people:
        findings.doubt(
            f"Bookings of people are left out: {listed(sorted(map(as_text, people)))}. If one is a "
            "machine, list it in a table of machine and machine_type."
        )
    return people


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
