"""How far parts travel on a floor plan."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from cellgraph.errors import InputError, TooIntricate
from cellgraph.model.floor.geometry import Box, Point, around, distance
from cellgraph.model.floor.hall import RECEIVING, stored_floor
from cellgraph.model.floor.positions import centres, machine_boxes
from cellgraph.model.validation import query
from cellgraph.model.wording import listing
from cellgraph.queries.flow import FlowModel
from cellgraph.queries.paths import Lengths, path_lengths
from cellgraph.queries.trips import Traffic

# So many of the machines that cannot be reached are named in a sentence.
MOST_NAMED = 6


class Door(NamedTuple):
    """A door as the end of a trip, which a machine of the same name cannot be taken for."""

    name: str

    def __str__(self) -> str:
        return f"the {self.name} door"


End = str | Door


class DoorTrip(NamedTuple):
    """Flow between a door and an operation on a machine."""

    operation: str
    sender: End
    receiver: End
    flow: float


class MoveTravel(NamedTuple):
    """A move's trips, and their metres: rectilinear, and along paths, which may be infinite."""

    flow: float = 0.0
    travel: float = 0.0
    path_travel: float = 0.0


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


@query
def path_travel(layout: nx.DiGraph, flow_model: FlowModel | None = None) -> float:
    """Return the metres that parts travel from machine to machine, round what is in their way.

    It is `travel`, with each move's shortest path in place of its rectilinear distance. A path runs
    along x and y, and keeps half of the floor's `path_width` from walls, solid areas and machines.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout with a floor plan.
    flow_model : {"proportional", "routed"}, optional
        As for `intercell_flow`.

    Returns
    -------
    float

    Raises
    ------
    InputError
        A machine has no position, an operation no machine, or a move no path.

    Examples
    --------
    >>> for place, machine in enumerate(["Lathe#1", "Saw#1", "Drill#1", "Mill#1"]):
    ...     layout.nodes[machine].update(x=5 * place, y=0)
    >>> cg.travel(layout), round(path_travel(layout))
    (450.0, 492)
    """
    facts = TravelFacts(layout, flow_model)
    return facts.known(facts.path_travel)


@query
def door_path_travel(layout: nx.DiGraph) -> float:
    """Return `door_travel` along the shortest paths, as `path_travel` finds them.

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
        A machine has no position, an operation no machine, or a trip no path.

    Examples
    --------
    >>> for place, machine in enumerate(["Lathe#1", "Saw#1", "Drill#1", "Mill#1"]):
    ...     layout.nodes[machine].update(x=5 * place + 2, y=2, rotation=0)
    >>> placed = cg.evaluate(layout, layout, floor=cg.Floor(doors={"receiving": (0, 2)}))
    >>> placed.door_travel, round(door_path_travel(placed))
    (860.0, 1212)
    """
    facts = TravelFacts(layout)
    return facts.known(facts.door_path_travel)


class TravelFacts:
    """What tables and pictures ask of a floor plan, each worked out once."""

    def __init__(self, layout: nx.DiGraph, flow_model: str | None = None) -> None:
        self.layout, self.centres = layout, centres(layout)
        self.floor = stored_floor(layout)
        doors = [(Door(name), (x, y)) for name, (x, y) in self.floor.doors.items()]
        self.places: dict[End, Point] = dict([*self.centres.items(), *doors])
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
    def flows(self) -> dict[tuple[End, End], float]:
        """The flow from each machine to each other."""
        flows: dict[tuple[End, End], float] = defaultdict(float)
        for trip in self.trips:
            flows[trip.sender, trip.receiver] += trip.flow
        return dict(flows)

    @cached_property
    def door_trips(self) -> list[DoorTrip]:
        """The flow from receiving, and to shipping."""
        trips = []
        for door, job, flow in self._traffic.at_doors():
            for machine, fraction in self._traffic.spread(job) if door in self.floor.doors else ():
                ends: list[End] = [Door(door), machine]
                sender, receiver = ends if door == RECEIVING else reversed(ends)
                trips.append(DoorTrip(job.operation, sender, receiver, flow * fraction))
        return trips

    @cached_property
    def door_flows(self) -> dict[tuple[End, End], float]:
        """The flow from a door to each machine, or from each machine to a door."""
        flows: dict[tuple[End, End], float] = defaultdict(float)
        for trip in self.door_trips:
            flows[trip.sender, trip.receiver] += trip.flow
        return dict(flows)

    @cached_property
    def all_flows(self) -> dict[tuple[End, End], float]:
        """The flow between machines, and to and from the doors."""
        return dict([*self.flows.items(), *self.door_flows.items()])

    @cached_property
    def ends(self) -> dict[End, Box]:
        """The box of each machine, and then of each door, which has no size."""
        doors = [(Door(name), Box(x, y, x, y)) for name, (x, y) in self.floor.doors.items()]
        return dict([*machine_boxes(self.layout).items(), *doors])

    @cached_property
    def floor_area(self) -> float:
        """The square metres of the rectangle around all machines, with the aisles between them."""
        taken = around(self.ends[machine] for machine in self.centres)
        return taken.width * taken.depth

    def metres(self, sender: End, receiver: End) -> float:
        """Return the rectilinear length of one trip."""
        return distance(self.places[sender], self.places[receiver])

    @cached_property
    def travel(self) -> float:
        """The rectilinear metres between machines."""
        return math.fsum(flow * self.metres(*pair) for pair, flow in self.flows.items())

    @cached_property
    def door_travel(self) -> float:
        """The rectilinear metres to and from the doors."""
        return math.fsum(flow * self.metres(*pair) for pair, flow in self.door_flows.items())

    @cached_property
    def _paths(self) -> tuple[Lengths[End], str]:
        """The paths, and why none were sought if that is so."""
        try:
            return path_lengths(self.floor, self.ends, self.all_flows), ""
        except TooIntricate as error:
            return Lengths(dict.fromkeys(self.all_flows, math.inf), []), str(error)

    @property
    def path_metres(self) -> dict[tuple[End, End], float]:
        """The length of the path of each of `all_flows`. It is infinite if there is none."""
        return self._paths[0].metres

    @property
    def unreachable(self) -> list[End]:
        """The machines and doors that no aisle leads to. Each trip without a path has one."""
        return self._paths[0].unreachable

    @property
    def path_fault(self) -> str:
        """What cannot be reached, or why else a path figure is missing. It is empty if nothing."""
        names = [
            str(end) for end in sorted(self.unreachable, key=lambda e: not isinstance(e, Door))
        ]
        if len(names) > MOST_NAMED + 1:
            names[MOST_NAMED:] = [f"{len(names) - MOST_NAMED:,} more machines"]
        return f"No path leads to {listing(names)}." if names else self._paths[1]

    @cached_property
    def path_travel(self) -> float | None:
        """The metres along paths between machines, unless a trip has no path."""
        return self._along_paths(self.flows)

    @cached_property
    def door_path_travel(self) -> float | None:
        """The metres along paths to and from the doors, unless a trip has no path."""
        return self._along_paths(self.door_flows)

    @cached_property
    def total_path_travel(self) -> float | None:
        """Both together: the figure by which plans are compared."""
        return self._along_paths(self.all_flows)

    @property
    def measure(self) -> str:
        """The words that say what `total_path_travel` counts."""
        return "along paths, with the doors" if self.door_flows else "along paths"

    def _along_paths(self, flows: Mapping[tuple[End, End], float]) -> float | None:
        metres = self.path_metres
        return finite(math.fsum(flow * metres[pair] for pair, flow in flows.items() if flow))

    def known(self, figure: float | None) -> float:
        """Return a path figure, or raise the reason why there is none."""
        if figure is None:
            raise InputError(f"The plan has no path travel. {self.path_fault}")
        return figure

    @cached_property
    def by_move(self) -> dict[tuple[str, str], MoveTravel]:
        """The travel of each move from one operation to the next."""
        sums: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
        path_metres = self.path_metres
        for source, target, sender, receiver, flow in self.trips:
            move = sums[source, target]
            move[0] += flow
            move[1] += flow * self.metres(sender, receiver)
            move[2] += flow * path_metres[sender, receiver]
        return {move: MoveTravel(*figures) for move, figures in sums.items()}

    @cached_property
    def by_part(self) -> dict[str, float]:
        """The rectilinear metres of each part between machines."""
        return self._of_parts((source, move.travel) for (source, _), move in self.by_move.items())

    @cached_property
    def paths_by_part(self) -> dict[str, float]:
        """The metres of each part along paths, with the doors; infinite if a trip has no path."""
        metres = [(source, move.path_travel) for (source, _), move in self.by_move.items()]
        for operation, sender, receiver, flow in self.door_trips:
            metres.append((operation, flow * self.path_metres[sender, receiver]))
        return self._of_parts(metres)

    def _of_parts(self, by_operation: Iterable[tuple[str, float]]) -> dict[str, float]:
        part_of = nx.get_node_attributes(self.layout, "part")
        sums = dict.fromkeys(part_of.values(), 0.0)
        for operation, metres in by_operation:
            if operation in part_of:
                sums[part_of[operation]] += metres
        return sums


def finite(metres: float) -> float | None:
    """Return metres as a figure: `None` if a trip among them has no path."""
    return metres if math.isfinite(metres) else None
