"""The decision's table: a row for each figure, and a column for each plan."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from cellgraph.model.floor.hall import path_width
from cellgraph.model.graph import flow_unit, machines, shared_types
from cellgraph.model.wording import amount, change, duration, estimate, percent, rounded
from cellgraph.queries.changes import (
    bought_machines,
    knows_origins,
    moved_machines,
    previous_positions,
    shifted_count,
)
from cellgraph.results.comparison import RECTILINEAR, Comparison, Figures, comparable_travel
from cellgraph.results.lead_time import RANDOM, STEADY, LeadTime, LeadTimeChange

if TYPE_CHECKING:
    from cellgraph.results.result import Result

# A smaller change would be shown as 0%, and counts as none.
LEAST_CHANGE = 0.005
NOT_KNOWN = "not known"


class Entry(NamedTuple):
    """A plan's figure with its unit, and its change as a fraction of today's. Less is better."""

    figure: str
    fraction: float | None = None

    @property
    def change(self) -> str:
        """Such as "−12%", or "" where there is nothing to compare with."""
        if self.fraction is None:
            return ""
        return change(self.fraction) if abs(self.fraction) >= LEAST_CHANGE else "same"

    def __str__(self) -> str:
        return f"{self.figure} ({self.change})" if self.change else self.figure


class Row(NamedTuple):
    """A figure of each plan. `meaning` has its period, and what it counts."""

    label: str
    meaning: str
    entries: list[Entry]

    @property
    def heading(self) -> str:
        """The label and the meaning in one line."""
        return f"{self.label}, {self.meaning}" if self.meaning else self.label


def decision_rows(result: "Result") -> list[Row]:
    """Return the rows that a result has figures for."""
    comparison = result._comparison
    kinds = _travel, _lead_time, _crossing, _moved, _bought, _floor_area
    rows = [row for kind in kinds for row in kind(comparison)]
    if result.objective == "efficacy":
        own = Entry(percent(result.grouping.grouping_efficacy, 2))
        meaning = "100% if each part uses all machines of its cell and no other"
        rows.insert(0, Row("Grouping efficacy", meaning, _of_proposal(comparison, own)))
    return rows


def period_in_words(layout: nx.DiGraph) -> str:
    """Say what time the flow is for: "a year", or "in 4 weeks"."""
    period = layout.graph.get("demand_period")
    if not period:
        return "in the period of the demand"
    return f"in {period}" if period[0].isdigit() else f"a {period}"


def distance_in_words(metres: float, beside: float) -> str:
    """Write a distance with three digits, in the unit that suits the one `beside` it."""
    return f"{estimate(metres)} m" if beside < 10_000 else f"{estimate(metres / 1000)} km"


def price_of_purchases(layout: nx.DiGraph) -> str:
    """Return " for 60,000", or "" if no machine that is bought has a price."""
    prices = [purchase.price for purchase in bought_machines(layout)]
    if not (known := [price for price in prices if price is not None]):
        return ""
    return f" for {'at least ' * (len(known) < len(prices))}{amount(sum(known))}"


def _entries(
    values: Sequence[float | None], show: Callable[[float], str], missing: str = NOT_KNOWN
) -> list[Entry]:
    """Return figures, each but the first with its change from that one."""
    first = values[0]
    return [
        Entry(missing)
        if value is None
        else Entry(show(value), value / first - 1 if first and column else None)
        for column, value in enumerate(values)
    ]


def _of_proposal(comparison: Comparison, entry: Entry) -> list[Entry]:
    return [Entry("") for _ in comparison.baselines] + [entry]


def _travel(comparison: Comparison) -> Iterator[Row]:
    if (own := comparison.plan) is None or not own.all_flows:
        return
    plans = [each.plan for each in comparison.side_by_side]
    values, caveat = comparable_travel(plans)
    longest, period = max(filter(None, values), default=0), period_in_words(comparison.layout)

    def show(metres: float) -> str:
        return distance_in_words(metres, longest)

    way = "along paths" if path_width(own.floor) else "along x and y"
    doors = ", with the doors" if own.door_flows else ""
    ends = " between machines" if caveat.removesuffix(RECTILINEAR) else doors
    if RECTILINEAR not in caveat:
        yield Row("Travel", f"{period}, {way}{ends}", _entries(values, show))
        return
    along_paths = [
        Entry(show(total) if (total := plan.total_path_travel) is not None else "no path")
        if plan
        else Entry(NOT_KNOWN)
        for plan in plans
    ]
    yield Row("Travel", f"{period}, {way}{doors}", along_paths)
    yield Row("Direct travel", f"through whatever is in the way{ends}", _entries(values, show))


def _lead_time(comparison: Comparison) -> Iterator[Row]:
    simulated = [each.lead_time for each in comparison.side_by_side]
    if not any(each.times or each.is_endless for each in simulated):
        return

    def entry(column: int, own: LeadTime) -> Entry:
        if own.times is None:
            return Entry("no end" if own.is_endless else NOT_KNOWN)
        figure, today = duration(own.times.mean, own.times.unit), simulated[0]
        if not column or today.times is None:
            return Entry(figure)
        return Entry(figure, LeadTimeChange(today, own).sure_fraction)

    unit = "" if "time_unit" in comparison.layout.graph else ", in the unit of the plant's times"
    entries = [entry(*each) for each in enumerate(simulated)]
    yield Row("Lead time", f"working time for a batch{unit}", entries)
    if effect := comparison.lead_time_change:
        fractions = (effect.with_releases(cv) for cv in (STEADY, RANDOM))
        steady, random = (change(each if abs(each) >= LEAST_CHANGE else 0) for each in fractions)
        span = Entry(f"{steady} for both" if steady == random else f"{steady} to {random}")
        yield Row("Its change", "from steady to random releases", _of_proposal(comparison, span))


def _crossing(comparison: Comparison) -> Iterator[Row]:
    if not comparison.total_flow:
        return
    layout, unit = comparison.layout, flow_unit(comparison.layout)
    meaning = f"of {rounded(comparison.total_flow)}"
    # A machine-part matrix has no demand.
    meaning += "" if unit == "visits" else f" {period_in_words(layout)}"
    meaning += "; those of shared machines are left out" if shared_types(layout) else ""
    flows = [each.intercell_flow for each in comparison.side_by_side]
    yield Row(f"{unit.capitalize()} between cells", meaning, _entries(flows, rounded))


def _moved(comparison: Comparison) -> Iterator[Row]:
    layout, today = comparison.layout, comparison.today
    if not knows_origins(layout):
        return

    def entry(each: Figures) -> Entry:
        if each is comparison:
            return Entry(f"{len(moved_machines(layout)):,}")
        return Entry(f"{shifted_count(today.layout, each.layout):,}" if today else NOT_KNOWN)

    owned = len(machines(layout)) - len(bought_machines(layout))
    meaning = f"of {owned:,}" + ("" if previous_positions(layout) else ", to another cell")
    entries = [Entry("0") if each is today else entry(each) for each in comparison.side_by_side]
    yield Row("Machines moved", meaning, entries)


def _bought(comparison: Comparison) -> Iterator[Row]:
    layout = comparison.layout
    if (bought := bought_machines(layout)) or comparison.today:
        own = Entry(f"{len(bought):,}{price_of_purchases(layout)}")
        yield Row("Machines bought", "", [Entry("0") for _ in comparison.baselines] + [own])


def _floor_area(comparison: Comparison) -> Iterator[Row]:
    if comparison.plan:
        areas = [each.plan.floor_area if each.plan else None for each in comparison.side_by_side]
        entries = _entries(areas, lambda area: f"{estimate(area)} m²")
        yield Row("Floor area", "the rectangle around all machines", entries)
