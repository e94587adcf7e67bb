"""Adding to the routes what other tables say: each part's demand, and each step's times."""

import math
from collections import defaultdict
from itertools import permutations

from cellgraph.errors import FAULTS_SHOWN, did_you_mean
from cellgraph.io.reading.findings import Cure, Findings, listed, quoted
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.roles import TIMES
from cellgraph.io.reading.shapes.amounts import read_amounts, read_demand, read_numbers
from cellgraph.io.reading.shapes.bills import Bill
from cellgraph.io.reading.shapes.names import Directory, fill_down, read_names
from cellgraph.io.reading.shapes.steps import Routes, Step, every_row, read_step_numbers
from cellgraph.io.reading.tables.table import Column, Table

Stated = dict[str, list[tuple[Table, int, float]]]
StepKey = tuple[str, float]


def join_demand(
    routes: Routes, tables: list[Table], bill: Bill, findings: Findings
) -> dict[str, float]:
    """Give the steps their demand and batch size from tables of parts or lists of orders.

    Return the demand for the parts of the `bill` that have no routing.
    """
    parts = Directory([*routes, *bill.unrouted])
    listing = [table for table in tables if table.kind == "demand"]
    for table, items in permutations(listing, 2):
        if "item" in items:
            _follow_item_list(table["part"], items, parts)
    demands = _stated(listing, "demand", parts, bill, findings)
    unrouted = {p: math.fsum(r[2] for r in demands.pop(p)) for p in bill.unrouted if p in demands}
    if demands or unrouted:
        _join_demands(routes, demands, bill, findings)
    for part, rows in _stated(listing, "batch_size", parts, bill, findings).items():
        sizes = {size for _, _, size in rows} | {step.batch_size for step in routes.get(part, ())}
        if len(sizes - {None}) > 1:
            table, index, _ = rows[-1]
            findings.fault(
                table["batch_size"].at(index),
                f"part {quoted(part)} has another batch size elsewhere. Give it only one.",
                Cure.column("batch_size", "", "to leave batches out"),
            )
        for step in every_row(routes.get(part, [])):
            step.batch_size = step.order_size = rows[0][2]
    return unrouted


def _follow_item_list(key: Column, items: Table, parts: Directory) -> None:
    """Let orders name items, where a list of items gives the number of each one's routing."""
    pairs = zip(items["item"].cells, items["part"].cells, strict=True)
    routing_of = {as_text(item): parts.find(as_text(routing)) for item, routing in pairs}
    unknown = {cell for cell in set(key.cells) - {""} if not parts.find(as_text(cell))}
    key.cells = [(cell in unknown and routing_of.get(as_text(cell))) or cell for cell in key.cells]


def _stated(
    tables: list[Table], role: str, parts: Directory, bill: Bill, findings: Findings
) -> Stated:
    """Return the rows that give each routed part a value for `role`."""
    stated: Stated = defaultdict(list)
    for table in tables:
        if role not in table:
            continue
        key = fill_down(table["part"], findings)
        names = read_names(key, findings, "part")
        values = (read_demand if role == "demand" else read_numbers)(table[role], findings)
        found = {name: parts.find(name) for name in set(names)}
        reported = set()
        for index, (name, value) in enumerate(zip(names, values, strict=True)):
            if index and name == names[index - 1] and table[role].is_merged(index):
                continue
            if (part := found[name]) and value is not None:
                stated[part].append((table, index, value))
            elif role == "demand" and part and part not in bill.components:
                findings.fault(
                    table[role].at(index), "the demand is missing. Give a number from 0."
                )
            elif role == "demand" and name and value and name not in reported:
                reported.add(name)
                near = did_you_mean(name, parts.names) if len(reported) <= FAULTS_SHOWN else ""
                findings.unrouted.append((key.at(index), name, near))
    return stated


def _join_demands(routes: Routes, demands: Stated, bill: Bill, findings: Findings) -> None:
    if summed := [part for part, rows in demands.items() if len(rows) > 1]:
        findings.assume(f"Demand is the sum of a part's rows, for {listed(summed)}.")
    tables = dict.fromkeys(table for rows in demands.values() for table, _, _ in rows)
    if any(rows[0][0] is not rows[-1][0] for rows in demands.values()):
        places = " and ".join(str(table.place) for table in tables)
        findings.assume(f"Demand adds up over {places}. If they are alternatives, give only one.")
    lacking = (p for p, steps in routes.items() if p not in demands and steps[0].demand is None)
    if idle := [part for part in lacking if part not in bill.components]:
        findings.assume(f"Parts with a routing and no demand add no load or flow: {listed(idle)}.")
    for part in idle:
        for step in every_row(routes[part]):
            step.demand = 0.0
    for part, rows in demands.items():
        total, own = math.fsum(value for _, _, value in rows), routes[part][0]
        if own.demand is not None and not math.isclose(own.demand, total):
            table, index, _ = rows[0]
            findings.fault(
                table["demand"].at(index),
                f"part {quoted(part)} has demand {total:g} here and {own.demand:g} in "
                f"{own.at()}. Give it in one place.",
            )
        for step in every_row(routes[part]):
            step.demand = total if step.demand is None else step.demand
            step.orders = sum(value > 0 for _, _, value in rows)


def join_times(routes: Routes, tables: list[Table], findings: Findings) -> None:
    """Give the steps their times from matching tables."""
    listing = [table for table in tables if table.kind == "times"]
    if not listing:
        return
    steps = {(part, step.number): step for part, route in routes.items() for step in route}
    parts = Directory(routes)
    for table in listing:
        names = read_names(fill_down(table["part"], findings), findings, "part")
        numbers = read_step_numbers(table["step"], findings)
        keys = [(parts.find(name) or name, n) for name, n in zip(names, numbers, strict=True)]
        for role in table.columns.keys() & TIMES:
            _join_column(table[role], role, keys, steps, findings)
    if timed := next((table for table in listing if "run_time" in table), None):
        for (part, number), step in steps.items():
            if step.run_time is None:
                fault = (
                    f"step {number:g} of part {quoted(part)} has no time in {timed.grid.source}."
                )
                findings.fault(step.at(), f"{fault} Give a number from 0.")


def _join_column(
    column: Column, role: str, keys: list[StepKey], steps: dict[StepKey, Step], findings: Findings
) -> None:
    for index, time in enumerate(read_amounts(column, findings, of_time=True)):
        step, (part, number) = steps.get(keys[index]), keys[index]
        which = f"step {number:g} of part {quoted(part)}"
        if time is None:
            continue
        if step is None:
            if time.number:
                fault = f"{which} has a time and no machine. Add the step, or delete its time."
                findings.fault(column.at(index), fault)
        elif getattr(step, role) in (None, time):
            for row in every_row([step]):
                setattr(row, role, time)
        else:
            findings.fault(column.at(index), f"{which} has another time elsewhere. Give only one.")
