"""Each machine type's capacity, in the unit of the times and the period of the demand."""

from collections.abc import Iterable
from dataclasses import dataclass

from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.notation.measures import times_a_year
from cellgraph.io.reading.shapes.amounts import Amount
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.io.reading.shapes.time_units import Stated, period_factor, settle_unit, unit_factor
from cellgraph.io.reading.tables.table import Table

OPTION = Place("--capacity")
HOURS_IN_A_DAY = 24


@dataclass
class Scale:
    """Factors by unit that bring run times and setup times to `unit`, that of `capacity`."""

    run: dict[str, float]
    setup: dict[str, float]
    capacity: dict[str, float]
    unit: str = ""
    # That of all capacities, if they state one. Demand that states none is taken to be for it.
    period: str = ""


@dataclass
class Work:
    """The types in use, the units that their times are in, and the period of the demand."""

    types: list[str]
    run_units: set[str]
    setup_units: set[str]
    period: str
    demand_is_summed: bool = False


def units_of(times: Iterable[Amount | None]) -> set[str]:
    return {time.measure.unit for time in times if time and time.number}


def scale_times(
    work: Work,
    types: dict[str, MachineType],
    default: Amount | None,
    tables: list[Table],
    findings: Findings,
) -> Scale:
    """Return the scale, with a capacity for each type in use that has one."""
    period = work.period
    capacities = _capacities(work.types, types, default, period, findings)
    _apply_calendars(capacities, types, period, findings)
    stated_periods = {amount.measure.period for amount, _ in capacities.values()}
    # A day or a shift has a doubt of its own.
    periods = set(filter(times_a_year, stated_periods - {"year"}))
    if periods and work.demand_is_summed and not period:
        findings.doubt(
            f"Capacity is for one {min(periods)}, and demand is the sum of several rows. If those "
            'are for several periods, give capacity for them all, or state period = "4 weeks" or '
            "the like in a mapping."
        )
    run = Stated("run time", _place(tables, "run_time", "duration", "start"), work.run_units)
    setup = Stated("setup time", _place(tables, "setup_time"), work.setup_units)
    given_units = units_of(amount for amount, _ in capacities.values())
    given = Stated("capacity", _place(tables, "capacity"), given_units)
    if default and default.measure.unit and run.units | setup.units == {""}:
        findings.fault(
            run.place,
            f"the times have no unit, so --capacity in {default.measure.unit} cannot be compared "
            "with them. Add (h), (min) or (s) to the heading, or give --capacity as a plain "
            "number in the unit of the times.",
        )
    sources = [run, setup, given]
    implied = [settle_unit(s, [o for o in sources if o is not s], findings) for s in sources]
    common = min(run.units - {""}, default=implied[0] or implied[1] or min(setup.units, default=""))
    run_factors, setup_factors, factors = (
        {unit: unit_factor(unit or own, common, source.place, findings) for unit in source.units}
        for source, own in zip(sources, implied, strict=True)
    )
    return Scale(
        run_factors,
        setup_factors,
        {
            name: amount.number
            * factors.get(amount.measure.unit, 1.0)
            * period_factor(amount.measure.period, period, Place(place.source), findings)
            for name, (amount, place) in capacities.items()
        },
        common,
        min(stated_periods) if len(stated_periods) == 1 else "",
    )


def _capacities(
    used: list[str],
    types: dict[str, MachineType],
    default: Amount | None,
    period: str,
    findings: Findings,
) -> dict[str, tuple[Amount, Place]]:
    capacities, by_default = {}, []
    for name in used:
        entry = types.get(name)
        if entry and entry.capacity and not entry.capacity.number:
            fault = f"{quoted(name)} has capacity 0. Give the time that one machine has."
            findings.fault(entry.place, fault)
        elif entry and entry.capacity:
            capacities[name] = entry.capacity, entry.place
        elif default:
            capacities[name] = default, OPTION
            by_default.append(name)
        elif entry and any(other.capacity for other in types.values()):
            fault = f"the capacity of {quoted(name)} is missing. Fill it in, or give --capacity."
            findings.fault(entry.place, fault)
    if default:
        amount = f"{default.number:.10g} {default.measure.unit}".strip()
        if per := default.measure.period or period:
            amount += f" per {per}"
        if len(by_default) == len(capacities):
            findings.assume(f"Each machine has a capacity of {amount}.")
        else:
            others = listed(by_default) or "no type"
            findings.assume(f"The files' own capacities hold. That of {amount} is for {others}.")
    return capacities


def _apply_calendars(
    capacities: dict[str, tuple[Amount, Place]],
    types: dict[str, MachineType],
    period: str,
    findings: Findings,
) -> None:
    for name in [name for name in capacities if name in types]:
        (stated, place), entry = capacities[name], types[name]
        capacity, counted = _over_the_period(stated, entry.calendar, period)
        if counted:
            counts = " and the ".join(f"{count}s" for count in counted)
            findings.assume(f"Capacity is the time in a {counted[0]}, times the {counts}.")
        if unused := [f"{count}s" for count in entry.calendar if count not in counted]:
            findings.assume(
                f"No figure takes in the {' or the '.join(unused)} in {entry.place.source}."
            )
        if not capacity.number:
            findings.fault(entry.place, f"{quoted(name)} has work and no time. Give it a shift.")
        capacities[name] = capacity._replace(number=capacity.number * (entry.losses or 1)), place


def _over_the_period(
    capacity: Amount, calendar: dict[str, Amount], period: str
) -> tuple[Amount, list[str]]:
    """Multiply out a capacity until it is for `period`. Also return which counts that took.

    >>> from cellgraph.io.reading.notation.measures import Measure
    >>> shifts, days = Amount(2, Measure(period="day")), Amount(20)
    >>> eight_hours = Amount(8, Measure("h", period="shift"))
    >>> capacity, counts = _over_the_period(eight_hours, {"shift": shifts, "day": days}, "")
    >>> capacity.number, counts
    (320, ['shift', 'day'])
    """
    if (
        not capacity.measure.period
        and capacity.measure.unit == "h"
        and capacity.number <= HOURS_IN_A_DAY
    ):
        # Plain hours beside shifts are those of a shift, and beside days those of a day.
        per = next((own for own in ("shift", "day") if own in calendar), "")
        capacity = capacity._replace(measure=capacity.measure._replace(period=per))
    counted: list[str] = []
    while (own := capacity.measure.period) in calendar and own not in (period, *counted):
        count = calendar[own]
        measure = capacity.measure._replace(period=count.measure.period)
        capacity = Amount(capacity.number * count.number, measure)
        counted.append(own)
    return capacity, counted


def _place(tables: list[Table], *roles: str) -> Place:
    return next((table[role].place for role in roles for table in tables if role in table), OPTION)


def demand_period(tables: list[Table], findings: Findings) -> str:
    columns = [t["demand"] for t in tables if "demand" in t]
    periods = {column.measure.period for column in columns} - {""}
    if len(periods) > 1:
        fault = f"demand is per {' and per '.join(sorted(periods))}. Give it all for one period."
        findings.fault(columns[-1].place, fault)
    return min(periods, default="")
