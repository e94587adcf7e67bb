"""The current solution: the graph, and the figures that the neighbourhood needs."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from functools import partial
from itertools import chain
from random import Random
from typing import NamedTuple

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.graph import allocation, machine_cells, shared_types
from cellgraph.queries.loads import machine_loads
from cellgraph.queries.moves import between_cells, bridged_flows

Shares = dict[str, dict[str, float]]  # by operation, then machine
Cells = dict[str, int]  # by machine

# An operation on one of its machines. As in the paper's Table 9, a split one counts twice.
Job = tuple[str, str]


class Change(NamedTuple):
    """New shares for some operations, and new cells for some machines."""

    shares: Shares
    cells: Cells
    label: str = ""


def cell_operations(G: nx.DiGraph) -> Shares:
    """Return the allocation of the operations that are not on shared machines."""
    shared, shares = shared_types(G), allocation(G)
    for operation, on_machine in shares.items():
        if not on_machine:
            raise InputError(f"Operation {operation} is on no machine. Call allocate first.")
    type_of = dict(G.nodes(data="machine_type"))
    return {step: found for step, found in shares.items() if type_of[step] not in shared}


def write_change(G: nx.DiGraph, change: Change) -> None:
    """Set `cell` and `share` in the graph."""
    nx.set_node_attributes(G, change.cells, "cell")
    for operation, shares in change.shares.items():
        before = {to: edge["share"] for to, edge in G.succ[operation].items() if "share" in edge}
        if before != shares:
            G.remove_edges_from((operation, machine) for machine in before)
            for machine, share in shares.items():
                G.add_edge(operation, machine, kind="allocation", share=share)


class Solution:
    """A layout that is changed in place, with its figures kept up to date."""

    def __init__(self, G: nx.DiGraph, routed: bool) -> None:
        self.G, self.routed = G, routed
        self.shares, self.cells = cell_operations(G), machine_cells(G)
        self.sizes = Counter(self.cells.values())
        self.available = {machine: 1 - load for machine, load in machine_loads(G).items()}
        self.flows = bridged_flows(G)
        self.flows_at: dict[str, list[int]] = defaultdict(list)
        # For each flow: `(amount, job, job)` for its jobs in different cells, and their total.
        self.crossing: list[list[tuple[float, Job, Job]]] = [[] for _ in self.flows]
        self.cuts = [0.0] * len(self.flows)
        for index, (source, target, _) in enumerate(self.flows):
            for operation in {source, target}:
                self.flows_at[operation].append(index)
            self._update_crossing(index)
        # Zobrist hashing: a random code for each job, and for each machine in each cell. A sum of
        # `hash` often stays the same when two machines swap cells, and differs between processes.
        self._codes: dict[Hashable, int] = defaultdict(partial(Random(0).getrandbits, 128))
        self.fingerprint = self._fingerprint(self.snapshot())

    @property
    def intercell_flow(self) -> float:
        """What `cellgraph.intercell_flow` would return."""
        return math.fsum(self.cuts)

    def snapshot(self) -> Change:
        """Return the change that leads back here from any solution."""
        return Change(dict(self.shares), dict(self.cells))

    def fingerprint_after(self, change: Change) -> int:
        """Return a number that tells the solution after `change` from every other."""
        return self.fingerprint + self._fingerprint(change) - self._fingerprint(self._undo(change))

    def apply(self, change: Change) -> Change:
        """Make the change, and return the one that undoes it."""
        undo, touched = self._undo(change), set()
        self.fingerprint = self.fingerprint_after(change)
        write_change(self.G, change)
        for operation, shares in change.shares.items():
            if shares != self.shares[operation]:
                touched.add(operation)
                self._add_load(operation, -1)
                self.shares[operation] = shares
                self._add_load(operation, +1)
        for machine, cell in change.cells.items():
            touched.update(self.G.pred[machine])
            self.sizes[self.cells[machine]] -= 1
            self.sizes[cell] += 1
            self.cells[machine] = cell
        for index in {index for operation in touched for index in self.flows_at[operation]}:
            self._update_crossing(index)
        return undo

    def _undo(self, change: Change) -> Change:
        shares = {operation: self.shares[operation] for operation in change.shares}
        return Change(shares, {machine: self.cells[machine] for machine in change.cells})

    def _add_load(self, operation: str, sign: int) -> None:
        for machine, share in self.shares[operation].items():
            self.available[machine] -= sign * share * self.G.nodes[operation]["usage"]

    def _update_crossing(self, index: int) -> None:
        source, target, flow = self.flows[index]
        self.crossing[index] = pairs = [
            (passing, (source, sender), (target, receiver))
            for sender, sent in self.shares[source].items()
            for receiver, received in self.shares[target].items()
            if self.cells[sender] != self.cells[receiver] and (passing := flow * sent * received)
        ]
        if self.routed and len(pairs) > 1:
            moves = between_cells(self.by_cell(source), self.by_cell(target), routed=True)
            self.cuts[index] = flow * sum(part for one, other, part in moves if one != other)
        else:
            self.cuts[index] = sum([pair[0] for pair in pairs])

    def by_cell(self, operation: str) -> dict[int, float]:
        """Return an operation's share in each cell."""
        shares: dict[int, float] = defaultdict(float)
        for machine, share in self.shares[operation].items():
            shares[self.cells[machine]] += share
        return dict(shares)

    def _fingerprint(self, change: Change) -> int:
        jobs = (
            (operation, machine, round(share * 1e9))
            for operation, on_machine in change.shares.items()
            for machine, share in on_machine.items()
        )
        return sum(self._codes[key] for key in chain(change.cells.items(), jobs))
