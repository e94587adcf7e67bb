"""What the columns of an ERP system's export mean, where their names alone do not settle it."""

from contextlib import suppress

from cellgraph.io.reading.findings import Cure, quoted
from cellgraph.io.reading.notation.headings import key
from cellgraph.io.reading.notation.measures import Measure
from cellgraph.io.reading.notation.numbers import NotANumber, is_yes, read_number
from cellgraph.io.reading.recognition.candidates import Candidate, Guess
from cellgraph.io.reading.roles import SYSTEMS, TIMES
from cellgraph.io.reading.shapes.erp import TRACKED

# A centre's "Capacity" with no unit, up to this, is a count. As a time it would be of no use.
LARGEST_COUNT = 50


def settle_erp_tables(tables: list[Candidate]) -> None:
    """Name each table's system. A list of centres may show no sign of it."""
    for table in tables:
        signs = (own for own in SYSTEMS if any(sign.startswith(own) for sign in table.systems))
        table.entry.system = next(signs, "")
    routings = [table for table in tables if table.kind == "steps" and table.systems]
    for table in routings:
        # A step names either a group of machines or one machine, each in its own column.
        first, *others = table.options_for("machine_type")
        others = [own for own in others if own.rank <= 1 and not first.is_chosen]
        if others and "" in first.cells:
            table.series["machine_type"], table.rivals["machine_type"] = [first, *others], []
        _settle_times(table)
    for table in tables:
        if table.kind == "machines" and "capacity" in table and _is_count(table["capacity"]):
            _settle_capacity(table, {own.entry.system for own in routings})


def _settle_times(table: Candidate) -> None:
    findings, times = table.findings, table.columns.get("run_time")
    if values := [
        r for r in TIMES if r in table and table[r].meaning.unit_column and table[r].rank > 0
    ]:
        used = (f"{table[role].heading} as the {role.replace('_', ' ')}" for role in values[::-1])
        findings.assume(
            f"Read {' and '.join(used)}. A work centre's standard value key may order them "
            "otherwise: then name them with --column."
        )
    if not times or key(times.heading) not in ("prodstandard", "prodstd"):
        table.columns.pop("standard_format", None)
    elif "standard_format" not in table and not times.meaning.measure.unit:
        fault = f"{quoted(times.heading)} may be a time or a rate. Export StdFormat with it."
        findings.fault(table.place, fault)
    modes = table["time_mode"].names if "time_mode" in table else ()
    if not times or times.rank != 1:
        table.columns.pop("tracked_time", None)
    elif "tracked_time" not in table and any(map(TRACKED.search, modes)):
        findings.doubt(
            f"{table.grid.source}: some operations take their duration from tracked time, and the "
            f"file has only {quoted(times.heading)}, which is used. Export Duration with it."
        )
    bills = table.columns.pop("bill_quantity", None)
    if times and bills and not all(map(is_yes, bills.names)):
        findings.doubt(
            f"{table.grid.source}: some bills in {quoted(bills.heading)} are not for 1 piece. "
            "Durations are taken as for one piece, as up to Odoo 18.",
            Cure.column("base_quantity", bills.heading, "for Odoo 19 or later"),
        )


def _settle_capacity(table: Candidate, systems: set[str]) -> None:
    heading = quoted(table["capacity"].heading)
    if "Business Central" in systems and "units" not in table:
        table.columns["units"] = table.columns.pop("capacity")
        table.entry.system, table.rivals["units"] = "Business Central", []
        table.findings.assume(f"{heading} is a centre's number of machines.")
    elif "Odoo" in systems:
        del table.columns["capacity"]
        table.findings.assume(
            f"{table.grid.source}: {heading} is pieces made at once, and is not applied."
        )


def _is_count(capacity: Guess) -> bool:
    with suppress(NotANumber):
        amounts = [read_number(cell, ".") for cell in set(capacity.cells) - {""}]
        is_plain = capacity.rank == 1 and capacity.meaning.measure == Measure()
        return is_plain and any(n <= LARGEST_COUNT and not measure.unit for n, measure in amounts)
    return False
