"""The trips that parts really make: from machine to machine, shared ones too, and to the doors."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.hall import DOOR_TRIPS, RECEIVING, SHIPPING
from cellgraph.model.graph import allocation, flow_edges, machine_cells
from cellgraph.model.tolerance import ROUNDING
from cellgraph.queries.flow import is_routed
from cellgraph.queries.moves import Move, between_cells, cell_shares, part_visits, visit_bases

# The cell of the shared machines, where one is needed.
OUTSIDE = -1


class Job(NamedTuple):
    """What one operation has on the machines of one type in one cell."""

    operation: str
    cell: int
    machine_type: str


class Traffic:
    """A layout's work as jobs, and the flow between them.

    That flow stays as it is when identical machines in a cell trade work.
    """

    def __init__(self, layout: nx.DiGraph, flow_model: str | None = None) -> None:
        self.layout, self._routed = layout, is_routed(layout, flow_model)
        # Each job's shares of its operation, by machine.
        self.shares: dict[Job, dict[str, float]] = {}
        self._jobs: dict[str, dict[int, list[Job]]] = {}
        cell_of = machine_cells(layout)
        for operation, on_machine in allocation(layout).items():
            by_cell = self._jobs[operation] = {}
            for machine, share in on_machine.items():
                kind = layout.nodes[machine]["machine_type"]
                job = Job(operation, cell_of.get(machine, OUTSIDE), kind)
                if share and job not in self.shares:
                    by_cell.setdefault(job.cell, []).append(job)
                if share:
                    self.shares.setdefault(job, {})[machine] = share
            if not by_cell:
                raise InputError(
                    f"Operation {operation} is on no machine, so this graph is not a whole layout. "
                    "Use evaluate to allocate the operations."
                )
        self.sizes = {job: sum(shares.values()) for job, shares in self.shares.items()}

    def between_jobs(self) -> Iterator[tuple[Job, Job, float]]:
        """Yield `(from, to, flow)`, as the flow model divides each move among the cells."""
        sizes, jobs = self.sizes, self._jobs
        in_cell = {
            operation: {cell: sum(map(sizes.__getitem__, here)) for cell, here in cells.items()}
            for operation, cells in jobs.items()
        }
        for source, target, flow in (*flow_edges(self.layout), *_unordered_moves(self.layout)):
            for a, b, fraction in between_cells(in_cell[source], in_cell[target], self._routed):
                rate = flow * fraction / in_cell[source][a] / in_cell[target][b]
                for one in jobs[source][a]:
                    for other in jobs[target][b]:
                        yield one, other, rate * sizes[one] * sizes[other]

    def at_doors(self) -> Iterator[tuple[str, Job, float]]:
        """Yield `(door, job, flow)` for the first and last steps of each part."""
        for door, operation, flow in _route_ends(self.layout):
            for jobs in self._jobs[operation].values():
                yield from ((door, job, flow * self.sizes[job]) for job in jobs)

    def spread(self, job: Job) -> Iterator[tuple[str, float]]:
        """Yield each machine of a job, with the fraction of the job that it does."""
        return ((machine, share / self.sizes[job]) for machine, share in self.shares[job].items())


def _unordered_moves(layout: nx.DiGraph) -> Iterator[Move]:
    """Yield the moves of the parts that have visits, and no order of steps."""
    bases = visit_bases(layout, cell_shares(layout)) if part_visits(layout) else {}
    for operation, data in layout.nodes(data=True):
        if "visits" in data and data["part"] in bases and bases[data["part"]][1] != operation:
            yield bases[data["part"]][1], operation, data["visits"]


def _route_ends(layout: nx.DiGraph) -> Iterator[tuple[str, str, float]]:
    """Yield `(door, operation, flow)`: as stated, or else what a step sends on and never got.

    For shipping, that is what it gets and never sends on.
    """
    sent: dict[str, float] = defaultdict(float)
    got: dict[str, float] = defaultdict(float)
    along_route: dict[str, float] = defaultdict(float)
    nodes = layout.nodes
    for source, target, flow in flow_edges(layout):
        sent[source] += flow
        got[target] += flow
        if "step" in nodes[target] and nodes[source].get("part") == nodes[target].get("part"):
            along_route[target] += flow
    # Components that join a part at its last step leave with it, and make no trips of their own.
    got |= along_route
    stated = {door: nx.get_node_attributes(layout, key) for door, key in DOOR_TRIPS.items()}
    for door, flows in stated.items():
        for operation, flow in flows.items():
            (got if door == RECEIVING else sent)[operation] += flow
            if flow:
                yield door, operation, flow
    for operation in sent | got:
        surplus = sent.get(operation, 0.0) - got.get(operation, 0.0)
        # Within a part's route, the number of trips changes with the batch, and not at a door.
        is_within = "step" in nodes[operation] and operation in sent and operation in got
        door = RECEIVING if surplus > 0 else SHIPPING
        if abs(surplus) > ROUNDING and not is_within and not stated[door]:
            yield door, operation, abs(surplus)
