"""Plants from routings: each step's usage, and the flow from step to step."""

import math

from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.roles import TIMES
from cellgraph.io.reading.shapes.amounts import Amount
from cellgraph.io.reading.shapes.bills import Bill
from cellgraph.io.reading.shapes.capacity import Scale, Work, demand_period, scale_times, units_of
from cellgraph.io.reading.shapes.draft import Draft, Part
from cellgraph.io.reading.shapes.joins import join_demand, join_times
from cellgraph.io.reading.shapes.matching import read_types_in_use
from cellgraph.io.reading.shapes.operations import NO_TIMES
from cellgraph.io.reading.shapes.steps import Routes, Step, every_row, read_routes
from cellgraph.io.reading.tables.table import Table
from cellgraph.model.builder import MOST_UNITS

_BASES = {
    "batch": "the time for one batch",
    "pro rata": "the time for the row's own lot or batch size, where it states one above 1",
    "total": "the time for the part's whole demand",
    "rate": "pieces in a unit of time",
}


def draft_routings(tables: list[Table], options: ReadingOptions, findings: Findings) -> Draft:
    """Read the tables of steps together with their demand, times and machines."""
    capacity, flow = options.default_capacity, options.flow or "trips"
    listing = [table for table in tables if table.kind == "steps"]
    timed = [table[role] for table in tables for role in TIMES if role in table]
    columns = [table["machine_type"] for table in listing]
    needs_capacity = bool(timed) and capacity is None
    names, types = read_types_in_use(columns, tables, findings, needs_capacity=needs_capacity)
    routes = read_routes(tables, names, options.same_step, findings)
    join_times(routes, tables, findings)
    product_of = {part: r[0].table.product_of.get(part, part) for part, r in routes.items()}
    bill = Bill(tables, product_of.values(), findings)
    demand = join_demand(routes, tables, bill, findings)
    is_demand_stated = bool(demand) or any(r[0].demand is not None for r in routes.values())
    unasked = [part for part, route in routes.items() if route[0].demand is None]
    unasked = [part for part in unasked if product_of[part] not in bill.components]
    if unasked and bill.components and is_demand_stated:
        findings.doubt(
            f"These parts have no demand and go into no other, so they add no load or flow: "
            f"{listed(unasked)}. Check how the bill of materials spells them."
        )
    demand = _explode(bill, routes, product_of, demand, 0.0 if is_demand_stated else 1.0)
    steps = [step for route in routes.values() for step in every_row(route)]
    findings.settle_unrouted(options.skip_unrouted)
    _check_steps(steps, findings)
    _record_assumptions(routes, steps, tables, findings)
    if not is_demand_stated:
        each = "product counts once" if bill.components else "part counts once"
        findings.assume(f"There is no demand, so each {each}.")
    period = demand_period(tables, findings)
    draft = Draft(types, period=period if is_demand_stated else None)
    scale = Scale({}, {}, {})
    if timed:
        scale = scale_times(_work(steps, period), types, capacity, tables, findings)
        draft.set_period(scale.capacity.values(), scale.unit)
    if is_demand_stated and (period := period or scale.period):
        draft.plant.graph["demand_period"] = period
    if needs_capacity and not any(entry.capacity for entry in types.values()):
        example = "1800h" if min(scale.run, default="") else "108000 if the times are minutes"
        draft.lacks_capacity = (
            timed[0].place,
            "there are times and no capacity. Give the time that one machine has in the period of "
            f"the demand, as in --capacity {example}, or add a table of machine_type and capacity.",
        )
    if not findings.faults:
        # Graph writers need one type for each attribute.
        step_type = int if all(step.number.is_integer() for step in steps) else float
        for part, route in routes.items():
            _add_route(draft, part, route, scale, flow, step_type, findings)
        bill.add_flows(draft, demand, findings)
    return draft


def _explode(
    bill: Bill,
    routes: Routes,
    product_of: dict[str, str],
    unrouted: dict[str, float],
    default: float,
) -> dict[str, float]:
    """Give components that have no demand what their parents need, and return all demand."""
    if not bill.components:
        return {}
    stated = dict(unrouted)
    for part, route in routes.items():
        if route[0].demand is not None:
            stated[product_of[part]] = stated.get(product_of[part], 0.0) + route[0].demand
    demand = bill.explode(stated, default)
    for part, route in routes.items():
        for step in every_row(route) if route[0].demand is None else ():
            step.demand = demand.get(product_of[part], default)
    return demand


def _work(steps: list[Step], period: str) -> Work:
    return Work(
        list(dict.fromkeys(step.machine_type for step in steps)),
        units_of(step.run_time for step in steps),
        units_of(step.setup_time for step in steps),
        period,
        any(step.orders > 1 for step in steps),
    )


def _check_steps(steps: list[Step], findings: Findings) -> None:
    for step in steps:
        if step.batch_size == 0:
            fault = "the batch size is 0. Give the pieces in a batch, or leave it blank for 1."
            findings.fault(step.at("batch_size"), fault)
    for role in ("run_time", "demand"):
        lacking = {step.table: None for step in steps if getattr(step, role) is None}
        if lacking and any(getattr(step, role) is not None for step in steps):
            for table in lacking:
                if role not in table and table.shape == "steps":
                    fault = f"other routings have a {role} column, and these do not. Add it here."
                    findings.fault(table.place, fault)


def _record_assumptions(
    routes: Routes, steps: list[Step], tables: list[Table], findings: Findings
) -> None:
    if uneven := [
        part for part, route in routes.items() if any(s.demand != route[0].demand for s in route)
    ]:
        findings.assume(f"Demand changes along the route of {listed(uneven)}; each row's holds.")
    if all(step.run_time is None and step.usage is None for step in steps):
        has_setups = any(step.setup_time for step in steps)
        findings.assume("There are no run times, so only setups count." if has_setups else NO_TIMES)
    if any(not step.batch_size and _is_for(step.setup_time, "", "batch") for step in steps):
        findings.assume("Where there is no batch size, each piece has its own setup.")
    from_erp = [step for step in steps if step.table.system and not step.order_size]
    if any(_is_for(s.setup_time, "order") or _is_for(s.run_time, "order") for s in from_erp):
        findings.assume(
            "Setups and fixed times count once for an order. With no lot size beside the demand, "
            "each row of demand is one order."
        )
    unbatched = [part for part, route in routes.items() if route[0].batch_size is None]
    if 0 < len(unbatched) < len(routes):
        findings.assume(f"With no batch size, each piece travels alone for {listed(unbatched)}.")
    for table in tables:
        if "run_time" in table and (meaning := _BASES.get(table["run_time"].measure.basis)):
            findings.assume(f"{quoted(table['run_time'].heading or 'The run time')} is {meaning}.")
        if "base_quantity" in table:
            heading = quoted(table["base_quantity"].heading)
            findings.assume(f"Run times are for the pieces in {heading}.")


def _is_for(time: Amount | None, *bases: str) -> bool:
    return time is not None and time.number > 0 and time.measure.basis in bases


def _add_route(
    draft: Draft,
    part: str,
    route: list[Step],
    scale: Scale,
    flow: str,
    step_type: type[float],
    findings: Findings,
) -> None:
    names, leaving = list[str](), 0.0
    for step in route:
        demand = 1.0 if step.demand is None else step.demand
        try:
            batches = math.ceil(demand / (step.batch_size or 1))
            usage, setups = _usage(step, demand, batches, scale)
            usages = {o.machine_type: _usage(o, demand, batches, scale) for o in step.alternatives}
            others = {name: own[0] for name, own in usages.items()}
        except OverflowError:
            usage, others = math.inf, {}
        if not usage <= MOST_UNITS or (others and not max(others.values()) <= MOST_UNITS):
            findings.fault(
                step.at(),
                f"this step alone needs over {MOST_UNITS:,} machines, which is too large. "
                "Check that times and capacity share one unit and one period.",
            )
            return
        number = step_type(step.number)
        name = f"{part}:{number}".removesuffix(".0")
        figures: dict[str, object] = {"part": part}
        if scale.capacity:
            figures |= {"batches": float(batches), "setup_usage": setups}
            figures |= {"batch_size": demand / batches} if step.batch_size and batches else {}
        draft.add_step(name, step.machine_type, usage, number, figures)
        if others:
            draft.add_alternatives(name, others)
            if own_setups := {other: own[1] for other, own in usages.items() if own[1]}:
                draft.add_alternatives(name, own_setups, "alternative_setups")
        if names:
            draft.add_flow(names[-1], name, leaving)
        names.append(name)
        leaving = demand if flow == "pieces" else float(batches)
    product, numbers = step.table.product_of.get(part, part), [own.number for own in route]
    draft.parts[part] = Part(product, names, numbers, demand, leaving, step.batch_size)


def _usage(step: Step, demand: float, batches: int, scale: Scale) -> tuple[float, float]:
    """Return a step's usage, and how much of that is setups."""
    capacity = scale.capacity.get(step.machine_type)
    if not capacity:
        return step.usage or 0.0, 0.0
    runs = setups = 0.0
    if (run := step.run_time) and run.number:
        runs = _time(run, "piece", step, demand, batches) * scale.run[run.measure.unit]
    if (setup := step.setup_time) and setup.number:
        setups = _time(setup, "batch", step, demand, batches) * scale.setup[setup.measure.unit]
    return (runs + setups) / capacity, setups / capacity


def _time(amount: Amount, usual_basis: str, step: Step, demand: float, batches: int) -> float:
    """Return the time that a step takes for its whole demand."""
    measure = amount.measure
    implied = "piece" if measure.pieces else "total" if measure.period else usual_basis
    match measure.basis or implied:
        case "total":
            return amount.number
        case "batch":
            return batches * amount.number
        case "order":
            orders = math.ceil(demand / step.order_size) if step.order_size else step.orders
            return orders * amount.number if demand else 0.0
        case "rate":
            return demand / amount.number
        case _:
            return demand * amount.number / (measure.pieces or step.base_quantity or 1)
