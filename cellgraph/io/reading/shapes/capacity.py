"""Each machine type's capacity, in the unit of the times and the period of the demand."""

from collections.abc import Iterable
from dataclasses import dataclass

from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.recognition.table import Table
from cellgraph.io.reading.shapes.amounts import Amount
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.io.reading.shapes.steps import Step
from cellgraph.io.reading.shapes.time_units import Stated, period_factor, settle_unit, unit_factor

OPTION = Place("--capacity")


@dataclass
class Scale:
    """Factors by unit that bring run times and setup times to the unit of `capacity`."""

    run: dict[str, float]
    setup: dict[str, float]
    capacity: dict[str, float]


def scale_times(
    steps: list[Step],
    types: dict[str, MachineType],
    default: Amount | None,
    tables: list[Table],
    findings: Findings,
) -> Scale:
    """Return the scale, with a capacity for each type in use that has one."""
    period = _demand_period(tables, findings)
    capacities = _capacities(steps, types, default, period, findings)
    run = _stated("run time", (s.run_time for s in steps), _place(tables, "run_time"))
    setup = _stated("setup time", (s.setup_time for s in steps), _place(tables, "setup_time"))
    given = _stated("capacity", (a for a, _ in capacities.values()), _place(tables, "capacity"))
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
    )


def _capacities(
    steps: list[Step],
    types: dict[str, MachineType],
    default: Amount | None,
    period: str,
    findings: Findings,
) -> dict[str, tuple[Amount, Place]]:
    capacities, by_default = {}, []
    for name in dict.fromkeys(step.machine_type for step in steps):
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
        amount = f"{default.number:g} {default.measure.unit}".strip()
        if per := default.measure.period or period:
            amount += f" per {per}"
        if len(by_default) == len(capacities):
            findings.assume(f"Each machine has a capacity of {amount}.")
        else:
            others = listed(by_default) or "no type"
            findings.assume(f"The files' own capacities hold. That of {amount} is for {others}.")
    return capacities


def _stated(what: str, amounts: Iterable[Amount | None], place: Place) -> Stated:
    return Stated(what, place, {a.measure.unit for a in amounts if a and a.number})


def _place(tables: list[Table], role: str) -> Place:
    return next((table[role].place for table in tables if role in table), OPTION)


def _demand_period(tables: list[Table], findings: Findings) -> str:
    columns = [t["demand"] for t in tables if "demand" in t and t.kind != "unrelated"]
    periods = {column.meaning.measure.period for column in columns} - {""}
    if len(periods) > 1:
        fault = f"demand is per {' and per '.join(sorted(periods))}. Give it all for one period."
        findings.fault(columns[-1].place, fault)
    return min(periods, default="")
