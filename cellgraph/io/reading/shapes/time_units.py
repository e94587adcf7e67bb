"""Bringing times and capacity to one unit, and demand and capacity to one period."""

from dataclasses import dataclass

from cellgraph.io.reading.findings import Findings, Place
from cellgraph.io.reading.notation.measures import times_a_year
from cellgraph.io.reading.notation.numbers import CLOCK

_SECONDS = {"ms": 0.001, "s": 1, CLOCK: 1, "min": 60, "h": 3600}


@dataclass
class Stated:
    """The units that one source of times or of capacity uses. "" is a number with no unit."""

    what: str
    place: Place
    units: set[str]


def settle_unit(source: Stated, others: list[Stated], findings: Findings) -> str:
    """Return the unit of the numbers in `source` that have none: that of the nearest that do."""
    if "" not in source.units:
        return ""
    for other in (source, *others):
        units = other.units - {""}
        if len(units) == 1 and CLOCK not in units:
            findings.assume(
                f"The {source.what} with no unit is in {min(units)}, like the {other.what}."
            )
            return min(units)
        if units:
            findings.fault(
                source.place,
                f"the {source.what} has no unit, and the {other.what} is in "
                f"{' and '.join(sorted(units))}. Add (h), (min) or (s) to the heading or value.",
            )
            return min(units)
    return ""


def in_unit(unit: str, to: str) -> float:
    """Return how many of `to` make one `unit`, or 1 if either has no fixed length."""
    return _SECONDS[unit] / _SECONDS[to] if unit in _SECONDS and to in _SECONDS else 1.0


def unit_factor(unit: str, to: str, place: Place, findings: Findings) -> float:
    """Return `in_unit`, and report units that cannot be compared."""
    if unit != to and unit and to and not (unit in _SECONDS and to in _SECONDS):
        findings.fault(place, "a working day has no fixed length. Give all times in h or min.")
    return in_unit(unit, to)


def period_factor(capacity: str, demand: str, place: Place, findings: Findings) -> float:
    """Return how many of the capacity's periods make the demand's."""
    if not capacity or capacity == demand:
        return 1.0
    if not demand:
        if times_a_year(capacity):
            findings.assume(f"Demand is per {capacity}, like the capacity.")
        else:
            findings.doubt(
                f"Capacity is for one {capacity}, and so the demand is taken to be for one "
                f"{capacity} too. If it is for longer, add columns of shifts and days."
            )
        return 1.0
    if (capacities := times_a_year(capacity)) and (demands := times_a_year(demand)):
        factor = capacities / demands
        findings.assume(f"Capacity per {demand} is {factor:.4g} times that per {capacity}.")
        return factor
    findings.fault(
        place,
        f"capacity is per {capacity} and demand is per {demand}, and the working calendar is "
        f"unknown. Give the capacity per {demand}.",
    )
    return 1.0
