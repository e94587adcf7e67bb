"""A layout's work as the search sees it: jobs on pools of identical machines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cellgraph.compiled.kernels import Records
from cellgraph.model.floor.hall import Floor
from cellgraph.model.floor.positions import machine_boxes
from cellgraph.model.graph import is_for_lead_time, usage_by_type
from cellgraph.queries.trips import OUTSIDE, Job, Traffic
from cellgraph.search.floor import LoadRanges, Shares, follows_paths
from cellgraph.search.floor.kernels.state import LINK
from cellgraph.search.floor.kernels.trading import ITEM, JOB, POOL, TradeState, trade
from cellgraph.search.floor.obstacles import Solids
from cellgraph.search.paths.distances import all_detours
from cellgraph.search.problem import Floats

# Trading ends by itself after a few rounds. This only bounds it.
MOST_ROUNDS = 50
# Under the objective of lead time, a machine's load stays this near to its pool's mean.
EVEN_LOADS = 0.03


class Work:
    """The jobs and the flow between them. Who does what is an array of `fractions`, kept apart.

    Machines are numbered as in `names`, and the doors after them. Flow is counted in `unit`s.
    """

    def __init__(
        self, layout: nx.DiGraph, names: Sequence[str], doors: Sequence[str], ranges: LoadRanges
    ) -> None:
        traffic = Traffic(layout)
        self.names, self._sizes = names, traffic.sizes
        self._nodes = len(names) + len(doors)
        members: dict[tuple[int, str], list[int]] = defaultdict(list)
        for number, data in enumerate(map(layout.nodes.__getitem__, names)):
            cell = OUTSIDE if data.get("shared") else data["cell"]
            members[cell, data["machine_type"]].append(number)
        pool_of = {key: pool for pool, key in enumerate(members)}
        self._jobs = sorted(traffic.shares, key=lambda job: pool_of[job.cell, job.machine_type])
        pooled = [*members.values(), *([door] for door in range(len(names), self._nodes))]
        pools = [pool_of[job.cell, job.machine_type] for job in self._jobs]
        pools += range(len(members), len(pooled))

        self._pools = np.zeros(len(pooled), POOL)
        ends = np.searchsorted(pools, np.arange(len(pooled) + 1))
        self._pools["first_job"], self._pools["end_job"] = ends[:-1], ends[1:]
        ends = np.cumsum([0, *map(len, pooled)])
        self._pools["first_member"], self._pools["end_member"] = ends[:-1], ends[1:]
        for pool, (_, name) in zip(self._pools, members, strict=False):
            pool["least"], pool["most"] = ranges[name]
        self._members = np.concatenate(pooled)

        # The machine of each entry of `fractions`, and where each job's entries start.
        self._entry_machine = np.concatenate([pooled[pool] for pool in pools])
        self._starts = np.cumsum([0, *(len(pooled[pool]) for pool in pools)])
        self.given = np.ones(len(self._entry_machine))
        for entry, job, machine in self._entries():
            self.given[entry] = traffic.shares[job].get(machine, 0.0) / traffic.sizes[job]

        self._flows = _job_flows(traffic, self._jobs, doors)
        between = sparse.triu(both_ways(self.machine_flows(self.given))).data
        self.unit = float(between.mean()) if len(between) else 1.0
        self._flows /= self.unit
        self._records, self._links = self._job_records(layout, np.array(pools))
        if is_for_lead_time(layout):
            self._keep_loads_even()
        self.can_trade = any(len(pooled[pool]) > 1 for pool in pools) and self._flows.nnz > 0

    def machine_flows(self, fractions: Floats) -> sparse.csr_array:
        """Return the flow from each machine or door to each other."""
        shape = len(self._starts) - 1, self._nodes
        spread = sparse.csr_array((fractions, self._entry_machine, self._starts), shape, copy=True)
        spread.eliminate_zeros()
        return sparse.csr_array(spread.T @ (self._flows @ spread))

    def trade(self, fractions: Floats, x: Floats, y: Floats, detours: Floats | None = None) -> int:
        """Trade work between machines that stand at `x`, `y`, in place. Return the effort.

        `detours` has what the path between each two adds to their rectilinear distance.
        """
        return trade(
            TradeState(
                pools=self._pools,
                members=self._members,
                jobs=self._records,
                links=self._links,
                fractions=fractions,
                saved=np.empty_like(fractions),
                costs=np.empty_like(fractions),
                items=np.empty(len(self._records), ITEM),
                x=np.array(x),
                y=np.array(y),
                detours=np.zeros(0) if detours is None else detours.ravel(),
            )
        )

    def shares(self, fractions: Floats) -> Iterator[tuple[str, str, float]]:
        """Yield `(operation, machine, share)`."""
        for entry, job, machine in self._entries():
            if fractions[entry] > 0:
                yield job.operation, machine, min(float(fractions[entry] * self._sizes[job]), 1.0)

    def _keep_loads_even(self) -> None:
        """Lead time is that of one queue for a pool's machines, so none of them may stand idle."""
        pools = self._pools
        work = np.bincount(self._records["pool"], self._records["load"], len(pools))
        mean = work / (pools["end_member"] - pools["first_member"])
        pools["least"] = np.maximum(pools["least"], mean - EVEN_LOADS)
        pools["most"] = np.minimum(pools["most"], mean + EVEN_LOADS)

    def _entries(self) -> Iterator[tuple[int, Job, str]]:
        starts, machines = self._starts.tolist(), self._entry_machine.tolist()
        for number, job in enumerate(self._jobs):
            for entry in range(starts[number], starts[number + 1]):
                yield entry, job, self.names[machines[entry]]

    def _job_records(self, layout: nx.DiGraph, pools: np.ndarray) -> tuple[Records, Records]:
        linked = sparse.csr_array(self._flows + self._flows.T)
        records = np.zeros(len(pools), JOB)
        records["pool"], records["start"] = pools, self._starts[:-1]
        records["first_link"], records["end_link"] = linked.indptr[:-1], linked.indptr[1:]
        records["load"][: len(self._jobs)] = [
            self._sizes[job] * usage_by_type(layout.nodes[job.operation])[job.machine_type]
            for job in self._jobs
        ]
        pairs = linked.tocoo()
        inner = pools[pairs.row] == pools[pairs.col]
        within = sparse.csr_array(
            (pairs.data[inner], (pairs.row[inner], pairs.col[inner])), linked.shape
        )
        chains = connected_components(within)[1]
        records["chain"] = np.unique(chains, return_index=True)[1][chains]
        return records, link_records(linked)


def traded_in_place(layout: nx.DiGraph, floor: Floor, ranges: LoadRanges) -> Shares | None:
    """Trade work between the machines of a floor plan until none gains. `None` if none did."""
    boxes, detours = machine_boxes(layout), None
    work = Work(layout, list(boxes), list(floor.doors), ranges)
    places = np.array([(*box.centre, box.width, box.depth) for box in boxes.values()])
    fractions, (x, y) = work.given.copy(), np.vstack([places[:, :2], *floor.doors.values()]).T
    if follows_paths(floor, len(boxes)):
        paths = Solids(floor).paths_near(floor, len(boxes), list(boxes.values()))
        detours = all_detours(paths, places)
    for _ in range(MOST_ROUNDS):
        before = fractions.copy()
        work.trade(fractions, x, y, detours)
        if np.array_equal(fractions, before):
            break
    return None if np.array_equal(fractions, work.given) else list(work.shares(fractions))


def both_ways(flows: sparse.csr_array) -> sparse.csr_array:
    """Return the flow between different machines, both ways together."""
    pairs = sparse.csr_array(flows + flows.T)
    pairs.data[pairs.indices == np.repeat(np.arange(pairs.shape[0]), np.diff(pairs.indptr))] = 0
    pairs.eliminate_zeros()
    return pairs


def link_records(flows: sparse.csr_array) -> Records:
    """Return a matrix's entries as the kernels read them."""
    links = np.empty(flows.nnz, LINK)
    links["other"], links["flow"] = flows.indices, flows.data
    return links


def _job_flows(traffic: Traffic, jobs: Sequence[Job], doors: Sequence[str]) -> sparse.csr_array:
    number: dict[Job | str, int] = {job: index for index, job in enumerate(jobs)}
    number |= {door: index for index, door in enumerate(doors, len(jobs))}
    moves: list[tuple[Job | str, Job, float]] = list(traffic.between_jobs())
    moves += [move for move in traffic.at_doors() if move[0] in doors]
    entries = [(number[source], number[target], flow) for source, target, flow in moves if flow]
    sources, targets, flows = np.array(entries).reshape(-1, 3).T
    places = sources.astype(np.int64), targets.astype(np.int64)
    return sparse.csr_array((flows, places), (len(number), len(number)))
