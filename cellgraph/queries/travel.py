"""How far parts travel on a floor plan."""

import math
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from cellgraph.model.floor.geometry import distance
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.floor.positions import centres
from cellgraph.model.validation import query
from cellgraph.queries.flow import FlowModel
from cellgraph.queries.trips import Traffic


class Trip(NamedTuple):
    """Flow from an operation on one machine to the next operation on another."""

    source: str
    target: str
    sender: str
    receiver: str
    flow: float


@query
def travel(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> float:
    """Return the metres that parts travel from machine to machine.

    Each move counts its flow times the rectilinear distance between the machines' centres. Trips
    to and from shared machines count. Those to and from the doors are `door_travel`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout whose machines have an `x` and a `y`, as `arrange` gives them.
    flow_model : {"proportional", "routed"}, optional
        As for `intercell_flow`.

    Returns
    -------
    float

    Raises
    ------
    InputError
        A machine has no position, or an operation no machine.

    Examples
    --------
    >>> for place, machine in enumerate(["Lathe#1", "Saw#1", "Mill#1", "Drill#1"]):
    ...     layout.nodes[machine].update(x=5 * place, y=0)
    >>> travel(layout)
    400.0
    """
    return TravelFacts(layout, flow_model).travel


@query
def door_travel(layout: nx.DiGraph) -> float:
    """Return the metres from receiving to parts' first steps, and from their last to shipping.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout with a floor plan. The doors are those of the floor that it was placed on.

    Returns
    -------
    float

    Raises
    ------
    InputError
        A machine has no position, or an operation no machine.

    Examples
    --------
    >>> floor = cg.Floor(fixed={"Saw#1": (4, 2), "Mill#1": (4, 9)}, doors={"receiving": (0, 2)})
    >>> door_travel(cg.arrange(layout, floor=floor).layout)
    530.0
    """
    return TravelFacts(layout).door_travel


class TravelFacts:
    """What tables and pictures ask of a floor plan, each worked out once."""

    def __init__(self, layout: nx.DiGraph, flow_model: str | None = None) -> None:
        self.layout, self.centres = layout, centres(layout)
        self.floor = stored_floor(layout)
        self._traffic = Traffic(layout, flow_model)

    @cached_property
    def trips(self) -> list[Trip]:
        """The flow that leaves a machine for another."""
        return [
            Trip(one.operation, other.operation, sender, receiver, flow * x * y)
            for one, other, flow in self._traffic.between_jobs()
            for sender, x in self._traffic.spread(one)
            for receiver, y in self._traffic.spread(other)
            if flow and sender != receiver
        ]

    @cached_property
    def flows(self) -> dict[tuple[str, str], float]:
        """The flow from each machine to each other."""
        flows: dict[tuple[str, str], float] = defaultdict(float)
        for trip in self.trips:
            flows[trip.sender, trip.receiver] += trip.flow
        return dict(flows)

    @cached_property
    def door_flows(self) -> dict[tuple[str, str], float]:
        """The flow between each door and each machine."""
        flows: dict[tuple[str, str], float] = defaultdict(float)
        for door, job, flow in self._traffic.at_doors():
            if door in self.floor.doors:
                for machine, fraction in self._traffic.spread(job):
                    flows[door, machine] += flow * fraction
        return dict(flows)

    def metres(self, sender: str, receiver: str) -> float:
        """Return the length of one trip between two machines."""
        return distance(self.centres[sender], self.centres[receiver])

    @cached_property
    def travel(self) -> float:
        """The metres between machines."""
        return math.fsum(flow * self.metres(*pair) for pair, flow in self.flows.items())

    @cached_property
    def door_travel(self) -> float:
        """The metres to and from the doors."""
        doors = {name: (x, y) for name, (x, y) in self.floor.doors.items()}
        return math.fsum(
            flow * distance(doors[door], self.centres[machine])
            for (door, machine), flow in self.door_flows.items()
        )

    @cached_property
    def by_move(self) -> dict[tuple[str, str], tuple[float, float]]:
        """The trips and the metres of each move from one operation to the next."""
        moves: dict[tuple[str, str], tuple[float, float]] = {}
        for source, target, sender, receiver, flow in self.trips:
            trips, metres = moves.get((source, target), (0.0, 0.0))
            moves[source, target] = trips + flow, metres + flow * self.metres(sender, receiver)
        return moves

    @cached_property
    def by_part(self) -> dict[str, float]:
        """The metres of each part."""
        part_of = nx.get_node_attributes(self.layout, "part")
        metres = dict.fromkeys(part_of.values(), 0.0)
        for (source, _), (_, travelled) in self.by_move.items():
            if source in part_of:
                metres[part_of[source]] += travelled
        return metres
