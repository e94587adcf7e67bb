"""A proposal and the layouts that it is compared with, each figure computed once."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import networkx as nx

from cellgraph.model.conditions import record_conditions, stored_conditions
from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.floor.positions import (
    PARKED,
    POSITION,
    SIDES,
    WORK,
    is_placed,
    work_by_machine,
)
from cellgraph.model.graph import BASELINES, allocation, baseline_keys, flow_edges, operations
from cellgraph.queries import flow
from cellgraph.queries.travel import Door, TravelFacts
from cellgraph.results.lead_time import LeadTime, LeadTimeChange

# A baseline's figures compare with the proposal's only if both have these graph attributes alike.
COMMON_SETTINGS = ("name", "flow_unit", "flow_model", "objective", "rules", "period", "time_unit")

# What follows a figure of travel where some trip has no path.
RECTILINEAR = " by rectilinear distance"

_MACHINE_ATTRIBUTES = (
    "machine_type",
    "unit",
    "cell",
    "cell_name",
    "shared",
    *POSITION,
    *SIDES,
    PARKED,
)


def take_settings(baseline: nx.DiGraph, proposal: nx.DiGraph) -> None:
    """Give a baseline the proposal's settings and conditions, but for its shorter setups."""
    baseline.graph |= {key: proposal.graph[key] for key in COMMON_SETTINGS if key in proposal.graph}
    record_conditions(baseline, replace(stored_conditions(proposal), setup_factor=1))


class TravelChange(NamedTuple):
    """A baseline's travel and another plan's.

    `caveat` has the words that follow a figure which is not the path travel with the doors.
    """

    before: float
    after: float
    caveat: str

    @property
    def fraction(self) -> float:
        """The change as a fraction of the baseline's travel."""
        return self.after / self.before - 1


def comparable_travel(plans: Sequence[TravelFacts | None]) -> tuple[list[float | None], str]:
    """Return each plan's travel by the best measure that all have, and that measure's caveat."""
    with_doors = len({frozenset(plan.floor.doors) for plan in plans if plan}) == 1
    caveat = "" if with_doors else " between machines"
    metres = [
        (plan.total_path_travel if with_doors else plan.path_travel) if plan else None
        for plan in plans
    ]
    if metres.count(None) == plans.count(None):
        return metres, caveat
    direct = [plan.travel + with_doors * plan.door_travel if plan else None for plan in plans]
    return direct, caveat + RECTILINEAR


def travel_change(before: TravelFacts | None, after: TravelFacts | None) -> TravelChange | None:
    """Return two plans' travel by the best measure that both have."""
    if before is None or after is None:
        return None
    (old, new), caveat = comparable_travel([before, after])
    return TravelChange(old, new or 0.0, caveat) if old else None


class Figures:
    """A layout's figures, computed on first use. The layout must not change after that."""

    title = "Proposal"

    def __init__(self, layout: nx.DiGraph) -> None:
        self.layout = layout

    @cached_property
    def intercell_flow(self) -> float:
        return flow.intercell_flow(self.layout)

    @cached_property
    def total_flow(self) -> float:
        return flow.total_flow(self.layout)

    @property
    def flow_inefficiency(self) -> float:
        return self.intercell_flow / self.total_flow if self.total_flow else 0.0

    @cached_property
    def plan(self) -> TravelFacts | None:
        """The travel on the floor plan, if there is one."""
        return TravelFacts(self.layout) if is_placed(self.layout) else None

    @cached_property
    def lead_time(self) -> LeadTime:
        return LeadTime(self.layout, stored_conditions(self.layout))

    def travels(self) -> dict[str, Any]:
        """Return the figures of the floor plan, by their keys in `summary.json`."""
        if (plan := self.plan) is None:
            return {}
        return {
            "travel": plan.travel,
            "door_travel": plan.door_travel,
            "path_travel": plan.path_travel,
            "door_path_travel": plan.door_path_travel,
            "total_path_travel": plan.total_path_travel,
            "floor_area": plan.floor_area,
            "unreachable": [
                end.name if isinstance(end, Door) else str(end) for end in plan.unreachable
            ],
            "path_fault": plan.path_fault or None,
        }


class Baseline(Figures):
    """A layout to compare a proposal with, such as today's. `name` is one of `BASELINES`.

    A proposal carries its baselines among its graph attributes, so that they survive every export.
    """

    def __init__(self, layout: nx.DiGraph, name: str = "current") -> None:
        super().__init__(layout)
        self.name, self.title = name, BASELINES[name]

    def store_in(self, proposal: nx.DiGraph) -> None:
        """Save the machines and their work in a proposal, and the floor if that is another."""
        layout, keys = self.layout, baseline_keys(self.name)
        for key in keys:
            proposal.graph.pop(key, None)
        units = {
            str(machine): {
                k: v for k, v in layout.nodes[machine].items() if k in _MACHINE_ATTRIBUTES
            }
            | {WORK: work}
            for machine, work in work_by_machine(layout).items()
        }
        proposal.graph[keys.plan if is_placed(layout) else keys.cells] = json.dumps(
            units, ensure_ascii=False, separators=(",", ":"), default=lambda number: number.item()
        )
        if layout.graph.get("floor") != proposal.graph.get("floor"):
            proposal.graph[keys.floor] = layout.graph.get("floor", "{}")

    @classmethod
    def stored_in(cls, proposal: nx.DiGraph, name: str = "current") -> Self | None:
        """Return the baseline of that name, if the proposal carries it."""
        graph, keys = proposal.graph, baseline_keys(name)
        if not (units := graph.get(keys.plan) or graph.get(keys.cells)):
            return None
        layout = nx.DiGraph()
        take_settings(layout, proposal)
        if floor := graph.get(keys.floor) or graph.get("floor"):
            layout.graph["floor"] = floor
        if BACKDROP in graph and keys.floor not in graph:
            layout.graph[BACKDROP] = graph[BACKDROP]
        steps = {str(operation): operation for operation in operations(proposal)}
        layout.add_nodes_from((step, proposal.nodes[step]) for step in steps.values())
        layout.add_edges_from(
            (source, target, {"kind": "flow", "flow": amount})
            for source, target, amount in flow_edges(proposal)
        )
        for machine, data in json.loads(units).items():
            work = data.pop(WORK)
            layout.add_node(machine, kind="machine", bipartite=1, **data)
            layout.add_edges_from(
                (steps[step], machine, {"kind": "allocation", "share": share})
                for step, share in work.items()
                if step in steps
            )
        # A graph that has gained operations since has no place for them in its baseline.
        return cls(layout, name) if all(allocation(layout).values()) else None


def _work_by_queue(baseline: Baseline) -> dict[tuple[str, str, int | None], float]:
    """Return the share of each operation that each type does in each cell."""
    nodes = baseline.layout.nodes
    shares = defaultdict[tuple[str, str, int | None], float](float)
    for operation, on_machines in allocation(baseline.layout).items():
        for machine, share in on_machines.items():
            shares[operation, nodes[machine]["machine_type"], nodes[machine].get("cell")] += share
    return {queue: round(share, 6) for queue, share in shares.items()}


class Comparison(Figures):
    """A proposal's figures, and its baselines': those that it carries, or `current` if given."""

    def __init__(self, layout: nx.DiGraph, current: nx.DiGraph | None = None) -> None:
        super().__init__(layout)
        self._given = {} if current is None else {"current": Baseline(current)}

    @cached_property
    def baselines(self) -> dict[str, Baseline]:
        found = (self._given.get(n) or Baseline.stored_in(self.layout, n) for n in BASELINES)
        baselines = {baseline.name: baseline for baseline in found if baseline}
        today, rearranged = baselines.get("current"), baselines.get("rearranged")
        # Lead time does not depend on where a cell stands, so one simulation serves both.
        if today and rearranged and _work_by_queue(today) == _work_by_queue(rearranged):
            rearranged.lead_time = today.lead_time
        return baselines

    @property
    def side_by_side(self) -> list[Figures]:
        """The baselines, and then the proposal."""
        return [*self.baselines.values(), self]

    @property
    def today(self) -> Baseline | None:
        return self.baselines.get("current")

    @property
    def todays_plan(self) -> TravelFacts | None:
        """Today's travel, if the proposal has a floor plan to set beside it."""
        return self.today.plan if self.plan and self.today else None

    @property
    def baseline_plans(self) -> list[tuple[Baseline, TravelFacts]]:
        """Each baseline that has a floor plan to set beside the proposal's, with that plan."""
        return [(each, each.plan) for each in self.baselines.values() if self.plan and each.plan]

    @cached_property
    def lead_time_change(self) -> LeadTimeChange | None:
        """What the proposal does to today's lead time, if both have one."""
        if self.today and self.lead_time.times and self.today.lead_time.times:
            return LeadTimeChange(self.today.lead_time, self.lead_time)
        return None

    def figures_of(self, each: Figures) -> dict[str, Any]:
        """Return those figures of the proposal or a baseline that both can have."""
        flows = {"intercell_flow": each.intercell_flow, "flow_inefficiency": each.flow_inefficiency}
        return flows | each.lead_time.figures() | (each.travels() if self.plan else {})
