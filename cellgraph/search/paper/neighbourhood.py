"""The neighbourhood: move an operation (steps 1 to 5), a machine (6 to 9), or start anew (10)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from operator import itemgetter

import numpy as np

from cellgraph.model.graph import machines_by_type
from cellgraph.model.tolerance import ROUNDING
from cellgraph.search.paper.initial import MachineFlows, initial_shares
from cellgraph.search.paper.solution import Change, Job, Shares, Solution


class Neighbourhood:
    """Generates the neighbours of a solution as it changes.

    Steps 1 to 9 have nothing random in them, and would cycle. So a solution that was generated
    before is skipped.
    """

    def __init__(
        self, solution: Solution, cells: int, max_machines: int, rng: np.random.Generator
    ) -> None:
        self.solution, self.cells, self.max_machines, self.rng = solution, cells, max_machines, rng
        self.units = machines_by_type(solution.G)
        self.visited = {solution.fingerprint}

    def generate(self) -> Change:
        """Return the change that leads to the next neighbour."""
        for change in chain(self._operation_moves(), self._machine_moves()):
            fingerprint = self.solution.fingerprint_after(change)
            if fingerprint not in self.visited:
                self.visited.add(fingerprint)
                return change
        change = self._new_start()
        self.visited.add(self.solution.fingerprint_after(change))
        return change

    def _operation_moves(self) -> Iterator[Change]:
        """Steps 1, 2, 4 and 5: pairs by intercell flow, the busier machine's job first."""
        solution = self.solution
        tried: set[Job] = set()
        pairs = sorted(chain.from_iterable(solution.crossing), key=itemgetter(0), reverse=True)
        for _, *pair in pairs:
            if tried.issuperset(pair):
                continue
            for job in sorted(pair, key=lambda job: solution.available[job[1]]):
                if job not in tried and (change := self._operation_move(job)):
                    yield change
                tried.add(job)

    def _operation_move(self, job: Job) -> Change | None:
        """Step 3: to the job's closest cell, if a machine there has the capacity."""
        solution, (operation, machine) = self.solution, job
        data, shares = solution.G.nodes[operation], dict(solution.shares[operation])
        cell, share = self._closest_cell([job]), shares.pop(machine)
        candidates = [
            target
            for target in self.units[data["machine_type"]]
            if solution.cells[target] == cell
            and solution.available[target] + ROUNDING >= share * data["usage"]
        ]
        if not candidates:
            return None
        target = max(candidates, key=solution.available.__getitem__)
        shares[target] = shares.get(target, 0.0) + share
        return Change({operation: shares}, {}, f"operation {operation} to {target}")

    def _machine_moves(self) -> Iterator[Change]:
        """Steps 6 to 9: machines by intercell flow, each to its closest cell if it has room."""
        solution = self.solution
        machine_flow: dict[str, float] = defaultdict(float)
        for flow, (_, sender), (_, receiver) in chain.from_iterable(solution.crossing):
            machine_flow[sender] += flow
            machine_flow[receiver] += flow
        for machine in sorted(machine_flow, key=machine_flow.__getitem__, reverse=True):
            cell = self._closest_cell([(step, machine) for step in solution.G.pred[machine]])
            if solution.sizes[cell] < self.max_machines:
                yield Change({}, {machine: cell}, f"machine {machine} to cell {cell}")

    def _closest_cell(self, jobs: list[Job]) -> int:
        """Return the other cell that these jobs have the most flow with; the first on a tie."""
        solution = self.solution
        with_cell: dict[int, float] = defaultdict(float)
        for job in jobs:
            for index in solution.flows_at[job[0]]:
                for flow, one, other in solution.crossing[index]:
                    if job in (one, other):
                        with_cell[solution.cells[(other if job == one else one)[1]]] += flow
        return max(sorted(with_cell), key=with_cell.__getitem__)

    def _new_start(self) -> Change:
        """Step 10: the initial solution again, from a first core machine chosen at random."""
        shares, flows = self._initial
        first = int(self.rng.integers(len(flows.machines)))
        cells = flows.group(flows.cores(self.cells, first), self.max_machines, self.rng)
        return Change(shares, cells, f"new start from {flows.machines[first]}")

    @cached_property
    def _initial(self) -> tuple[Shares, MachineFlows]:
        everywhere = initial_shares(self.solution.G)
        shares = {operation: everywhere[operation] for operation in self.solution.shares}
        return shares, MachineFlows(self.solution.G, shares)
