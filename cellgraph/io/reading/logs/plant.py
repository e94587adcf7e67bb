"""A plant from a production log: one operation for each visit, and one trip for each move."""

import math
from collections import defaultdict
from dataclasses import replace

from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.logs.bookings import Bookings, read_bookings
from cellgraph.io.reading.logs.durations import add_times
from cellgraph.io.reading.logs.lookalikes import likely_types
from cellgraph.io.reading.logs.moments import read_moments
from cellgraph.io.reading.logs.orders import Order, join_quantities, read_orders
from cellgraph.io.reading.logs.rows import drop_other_rows
from cellgraph.io.reading.notation.measures import Measure
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.shapes.amounts import Amount
from cellgraph.io.reading.shapes.bills import Bill
from cellgraph.io.reading.shapes.capacity import Work, scale_times
from cellgraph.io.reading.shapes.draft import Draft, Part
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.io.reading.shapes.matching import Types, read_types_in_use
from cellgraph.io.reading.shapes.names import Directory, listed_types
from cellgraph.io.reading.shapes.operations import NO_TIMES
from cellgraph.io.reading.shapes.step_rows import people_and_tools
from cellgraph.io.reading.shapes.time_units import unit_factor
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.graph import LOGGED_MACHINE
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount, counted, rounded

HOURS_IN_A_WEEK = 168


def draft_log(tables: list[Table], options: ReadingOptions, findings: Findings) -> Draft:
    """Read the logs together with their machines."""
    log = _joined([table for table in tables if table.kind == "log"], findings)
    if "machine" in log:
        log.columns |= {"group": log["machine_type"], "machine_type": log.columns.pop("machine")}
    drop_other_rows(log, people_and_tools(tables), listed_types(tables), findings)
    if not log["order"].cells:
        findings.fault(log.place, "no row books an order on a machine. Check the columns.")
    findings.raise_faults()
    bookings = _timed_bookings(log, options.dates, findings)
    orders = read_orders(bookings, log, findings)
    join_quantities(orders, tables, findings)
    type_of, types = _read_types(log, bookings, tables, findings)
    findings.raise_faults()
    findings.assume(
        f"{log.grid.source} is read as a production log of {counted(len(orders), 'order')}. "
        "An order makes one trip for each move. Its bookings in a row on one machine are one visit."
    )
    _release_cells(log)
    draft = Draft(types, period="" if any(order.quantity for order in orders) else None)
    shares = _shares(draft, bookings, type_of, tables, options, findings)
    if bookings.lead_time:
        draft.plant.graph["measured_lead_time"] = bookings.lead_time
    if options.flow == "pieces" and (lacking := [o.name for o in orders if o.quantity is None]):
        findings.doubt(f"Orders with no quantity count as one piece: {listed(lacking)}.")
    ids = _ids_among_twins(type_of, types)
    for part, same in _parts(orders, findings).items():
        _add_part(draft, part, same, type_of, ids, shares, options.flow or "trips")
    demand = defaultdict[str, float](float)
    for own in draft.parts.values():
        demand[own.product] += own.demand
    bill = Bill(tables, demand, findings)
    bill.add_flows(draft, bill.explode(demand, 0.0), findings)
    if "group" not in log and not any("machine" in table for table in tables):
        draft.suggest_types = lambda: likely_types(bookings, orders)
    return draft


def _timed_bookings(log: Table, dates: str | None, findings: Findings) -> Bookings:
    moments = read_moments(log, dates, findings)
    bookings = read_bookings(log, moments, findings)
    add_times(bookings, log, moments, findings)
    return bookings


def _release_cells(log: Table) -> None:
    """Let the graph of a large log reuse the memory of its cells."""
    log.grid.rows = []
    log.keep([])


def _joined(logs: list[Table], findings: Findings) -> Table:
    """Return one table for several, such as one for each month. An order may go on in the next."""
    first, *others = logs
    for role in ("operation", "completed", "resource_kind"):
        if not all(role in log for log in logs):
            for log in logs:
                log.columns.pop(role, None)
    measures = [{role: c.measure for role, c in log.columns.items()} for log in logs]
    for other, own in zip(others, measures[1:], strict=True):
        if own != measures[0]:
            fault = f"its columns differ from those of the log in {first.place}. Give only one."
            findings.fault(other.place, fault)
    findings.raise_faults()
    if others:
        first.columns = {role: Column.joined([log[role] for log in logs]) for role in first.columns}
    return first


def _read_types(
    log: Table, bookings: Bookings, tables: list[Table], findings: Findings
) -> tuple[dict[str, str], Types]:
    """Return each machine's type, and what is stated of the types."""
    firsts: dict[str, int] = {}
    for index, machine in enumerate(bookings.machines):
        firsts.setdefault(machine, index)
    machines = list(firsts)
    column = log["machine_type"].take([firsts[machine] for machine in machines])
    own_types = _own_types(log, bookings, findings)
    listed_machines = Directory(
        as_text(cell) for t in tables if "machine" in t for cell in t["machine"].cells
    )
    column.cells = [m if listed_machines.find(m) else own_types.get(m, m) for m in machines]
    (names,), types = read_types_in_use([column], tables, findings)
    members = defaultdict(list)
    for machine, name in zip(machines, names, strict=True):
        members[name].append(machine)
    for name, ids in members.items():
        if ids[0] in own_types and types.get(name, MachineType(log.place)).units is None:
            types[name] = replace(types.get(name, MachineType(log.place)), units=len(ids), ids=ids)
    return dict(zip(machines, names, strict=True)), types


def _ids_among_twins(type_of: dict[str, str], types: Types) -> dict[str, str]:
    """Return the plant's id for each machine of the log whose type has several."""
    known = {name: Directory(entry.ids) for name, entry in types.items() if len(entry.ids) > 1}
    found = {
        machine: known[name].find(machine) for machine, name in type_of.items() if name in known
    }
    return {machine: own for machine, own in found.items() if own}


def _own_types(log: Table, bookings: Bookings, findings: Findings) -> dict[str, str]:
    """Return the types that the log itself gives its machines."""
    types: dict[str, str] = {}
    if "group" in log:
        for machine, cell in dict.fromkeys(zip(bookings.machines, log["group"].cells, strict=True)):
            if cell != "" and types.setdefault(machine, as_text(cell)) != as_text(cell):
                both = listed([types[machine], cell])
                findings.fault(
                    log["group"].place, f"{quoted(machine)} is {both}. Give it one type."
                )
    return types


def _shares(
    draft: Draft,
    bookings: Bookings,
    type_of: dict[str, str],
    tables: list[Table],
    options: ReadingOptions,
    findings: Findings,
) -> dict[str, float]:
    """Return the share of one machine that a unit of booked time takes, for each type."""
    used, types = list(dict.fromkeys(type_of.values())), draft.types
    if not any(bookings.times):
        findings.assume(NO_TIMES)
        return dict.fromkeys(used, 0.0)
    unit = "h" if bookings.unit else ""
    factor = unit_factor(bookings.unit, unit, tables[0].place, findings)
    booked: dict[str, float] = defaultdict(float)
    for machine, time in zip(bookings.machines, bookings.times, strict=True):
        booked[machine] += time * factor
    span, default = bookings.span * factor, options.default_capacity
    lacking = [name for name in used if not (name in types and types[name].capacity)]
    if lacking and not default:
        own = _own_capacity(span, booked, unit, findings)
        for name in lacking:
            types[name] = replace(types.get(name, MachineType(tables[0].place)), capacity=own)
    period = f"{span / HOURS_IN_A_WEEK:.6g} weeks" if span and unit else ""
    if period:
        days = span / 24
        draft.plant.graph["demand_period"] = (
            f"{rounded(days)} days" if days >= 2 else f"{rounded(span)} h"
        )
    stated = [default, *(entry.capacity for entry in types.values())]
    has_periods = any(capacity and capacity.measure.period for capacity in stated)
    work = Work(used, {unit}, set(), period if has_periods else "")
    capacities = scale_times(work, types, default, tables, findings).capacity
    findings.raise_faults()
    draft.set_period(capacities.values(), unit, bookings.stated_unit)
    if overbooked := [m for m, time in booked.items() if exceeds(time / capacities[type_of[m]], 1)]:
        findings.doubt(
            f"More is booked than one machine has time for, on {listed(overbooked)}. Its bookings "
            "may overlap or take in breaks, or the capacity may be for less than the whole log."
        )
    return {name: factor / capacity for name, capacity in capacities.items()}


def _own_capacity(span: float, booked: dict[str, float], unit: str, findings: Findings) -> Amount:
    example = "1800h" if unit else "108000"
    cure = f"Give the time that one machine really had, as in --capacity {example}."
    if span:
        length = f"{amount(span)} h around the clock" if unit else amount(span)
        findings.assume(f"Capacity is the span of the log, {length}. {cure}")
        return Amount(span, Measure(unit))
    busiest = max(booked, key=booked.__getitem__)
    findings.doubt(
        f"The log has no dates, so its span is unknown. Capacity is taken as the time booked on "
        f"the busiest machine, {quoted(busiest)}, and loads are relative to that. {cure}"
    )
    return Amount(booked[busiest], Measure(unit))


def _parts(orders: list[Order], findings: Findings) -> dict[str, list[Order]]:
    """Make one part of the orders that have one product and one route."""
    alike: dict[tuple[object, ...], list[Order]] = defaultdict(list)
    routes: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for order in orders:
        alike[(order.product, order.route) if order.product else (order.name,)].append(order)
        routes[order.product].add(order.route)
    if len(alike) < len(orders):
        findings.assume("Orders of one product that took one route are one part.")
    parts: dict[str, list[Order]] = {}
    for first, *others in alike.values():
        name = first.product or first.name
        if first.product and len(routes[first.product]) > 1:
            name += f" ({first.name}{f' and {len(others):,} more' if others else ''})"
        while name in parts:
            name += "'"
        parts[name] = [first, *others]
    return parts


def _add_part(
    draft: Draft,
    part: str,
    orders: list[Order],
    type_of: dict[str, str],
    ids: dict[str, str],
    shares: dict[str, float],
    flow: str,
) -> None:
    pieces = math.fsum(order.quantity or 1.0 for order in orders)
    moved = float(len(orders)) if flow == "trips" else pieces
    times = orders[0].times
    if len(orders) > 1:
        times = list(map(math.fsum, zip(*(order.times for order in orders), strict=True)))
    names: list[str] = []
    figures: dict[str, object] = {"part": part, "batches": float(len(orders))}
    if any(order.quantity for order in orders):
        figures["batch_size"] = pieces / len(orders)
    for step, (machine, time) in enumerate(zip(orders[0].route, times, strict=True), 1):
        name, machine_type = f"{part}:{step}", type_of[machine]
        if machine in ids:
            figures[LOGGED_MACHINE] = ids[machine]
        elif ids:
            figures.pop(LOGGED_MACHINE, None)
        draft.add_step(name, machine_type, time * shares[machine_type], step, figures)
        if names:
            draft.add_flow(names[-1], name, moved)
        names.append(name)
    # A bill's step numbers are those of routings, so in a log all components go to the first.
    draft.parts[part] = Part(
        orders[0].product or part, names, (), pieces, moved, pieces / len(orders)
    )
