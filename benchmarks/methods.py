"""One run of one method on one plant. Every cut is a query on a layout that passed the check."""

import math
import resource
import sys
import time
from collections import Counter
from dataclasses import dataclass, field

import networkx as nx
import numpy as np

import cellgraph as cg
from benchmarks.plants import Entry
from cellgraph.queries.flow import FlowModel
from cellgraph.search import annealer
from cellgraph.search.exact.cut import CutModel
from cellgraph.search.exact.proof import is_too_large
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_problem
from cellgraph.search.options import SearchOptions
from cellgraph.search.plans import write_plan
from cellgraph.search.problem import Problem

# Moves are counted over this part of a plant's time limit, and at least this many seconds.
SPEED_SHARE, SPEED_SECONDS = 0.1, 2.0

KAHIP_STRONG = 2
# KaHIP takes 32-bit whole weights; flows are scaled to this total.
KAHIP_TOTAL_WEIGHT = 1e8


@dataclass
class Run:
    """The settings of a run and, once `measure` has filled them in, its figures."""

    plant: str
    method: str
    flow_model: FlowModel
    seed: int
    time_limit: float
    cut: float | None = None  # None if the method found no layout
    lower_bound: float = 0.0
    seconds: float = 0.0
    trace: list[tuple[float, float]] = field(default_factory=list)
    moves_per_second: list[float] = field(default_factory=list)  # on one core, and on two
    peak_megabytes: float = 0.0

    @property
    def settings(self) -> tuple[str, str, str, int, float]:
        """What tells this run from the others."""
        return self.plant, self.method, self.flow_model, self.seed, self.time_limit


def measure(entry: Entry, run: Run) -> Run:
    """Fill in a run's figures. Call it in a fresh process, or the peak memory is not the run's."""
    plant = entry.plant()
    if run.method in ("fast", "speed"):
        annealer.prepare()
    method = {"kahip": _kahip, "scip": _scip, "speed": _speed}.get(run.method, _solve)
    layout = method(plant, entry, run)
    if layout is not None:
        cg.check_layout(layout, cells=entry.cells, max_machines=entry.max_machines)
        run.cut = cg.intercell_flow(layout, run.flow_model)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    run.peak_megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6
    return run


def _problem(plant: nx.DiGraph, entry: Entry, run: Run) -> Problem:
    routed = run.flow_model == "routed"
    return read_problem(plant, entry.cells, entry.max_machines, cg.Rules(), routed)


def _solve(plant: nx.DiGraph, entry: Entry, run: Run) -> nx.DiGraph:
    result = cg.solve(
        plant,
        cells=entry.cells,
        max_machines=entry.max_machines,
        method="paper" if run.method == "paper" else "fast",
        flow_model=run.flow_model,
        seed=run.seed,
        time_limit=run.time_limit,
        jobs=2,
    )
    run.seconds, run.trace, run.lower_bound = result.seconds, list(result.trace), result.lower_bound
    return result.layout


def _speed(plant: nx.DiGraph, entry: Entry, run: Run) -> None:
    problem = _problem(plant, entry, run)
    start = feasible_plan(problem)
    time_limit = max(SPEED_SHARE * run.time_limit, SPEED_SECONDS)
    annealer.search(problem, start, SearchOptions(time_limit=0.5))  # loads the late imports
    for jobs in (1, 2):
        began = time.monotonic()
        outcome = annealer.search(problem, start, SearchOptions(time_limit=time_limit, jobs=jobs))
        seconds = time.monotonic() - began
        run.moves_per_second.append(outcome.moves / seconds)
        run.seconds += seconds
        if problem.cut(outcome.plan) == 0:  # it ended too soon to give a rate
            run.moves_per_second.clear()
            return


def _scip(plant: nx.DiGraph, entry: Entry, run: Run) -> nx.DiGraph | None:
    """The exact method's model, with no start and no cutoff."""
    from cellgraph.search.exact import scip

    began, problem = time.monotonic(), _problem(plant, entry, run)
    if is_too_large(problem):
        return None
    model = CutModel(problem)
    answer = scip.solve(model, began + run.time_limit, math.inf, lambda _: None)
    run.seconds, run.lower_bound = time.monotonic() - began, max(answer.bound, 0)
    plan = None if answer.values is None else model.plan(answer.values)
    if plan is None:
        return None
    write_plan(plant, problem, plan)
    return plant


def _kahip(plant: nx.DiGraph, entry: Entry, run: Run) -> nx.DiGraph:
    """The paper's allocation, then KaHIP on the machine graph: the fewest cells or the most."""
    began = time.monotonic()
    cg.allocate(plant)
    machines = cg.machine_graph(plant)
    flow = nx.to_numpy_array(machines, weight="flow")
    flow = flow + flow.T
    np.fill_diagonal(flow, 0)
    counts = {math.ceil(len(flow) / entry.max_machines), min(entry.cells, len(flow))}
    partitions = [_partition(flow, count, entry.max_machines, run.seed) for count in sorted(counts)]
    best = min(partitions, key=lambda cells: flow[cells[:, None] != cells].sum())
    nx.set_node_attributes(plant, dict(zip(machines, (best + 1).tolist(), strict=True)), "cell")
    run.seconds = time.monotonic() - began
    return plant


def _partition(flow: np.ndarray, count: int, size: int, seed: int) -> np.ndarray:
    import kahip

    rows, columns = np.nonzero(flow)
    weights = np.ceil(flow[rows, columns] * KAHIP_TOTAL_WEIGHT / flow.sum()).astype(int)
    starts = np.searchsorted(rows, np.arange(len(flow) + 1))
    graph = [1] * len(flow), starts.tolist(), weights.tolist(), columns.tolist()
    imbalance = (size + 0.01) / math.ceil(len(flow) / count) - 1
    cells = np.array(kahip.kaffpa(*graph, count, imbalance, True, seed, KAHIP_STRONG)[1])

    # KaHIP may leave a cell too full. Move out the machines that lose least.
    while max(Counter(cells).values()) > size:
        sizes, with_cell = np.bincount(cells, minlength=count), flow @ np.eye(count)[cells]
        gain = with_cell - with_cell[np.arange(len(cells)), cells, None]
        gain[sizes[cells] <= size] = gain[:, sizes >= size] = -np.inf
        machine, cell = np.unravel_index(gain.argmax(), gain.shape)
        cells[machine] = cell
    return cells
