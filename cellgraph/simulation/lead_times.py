"""Lead time and work in process, from one long run that is cut into sections."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np
from scipy import special

from cellgraph.compiled.compiling import load_kernels
from cellgraph.errors import InfeasibleError
from cellgraph.model.conditions import (
    HOURS_IN,
    Conditions,
    ConditionsSource,
    as_conditions,
    move_time_of,
)
from cellgraph.model.graph import cell_names, is_for_lead_time
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.validation import check_count, query
from cellgraph.model.wording import counted, listing, percent, some_of
from cellgraph.queries.batches import timed_routes
from cellgraph.queries.titles import retitled
from cellgraph.simulation.sampling import releases, time_factors

if TYPE_CHECKING:
    from cellgraph.compiled.kernels import Records
    from cellgraph.simulation.network import Pool

# A run has so many sections. The first fill the shop, and the last keeps it full until the batches
# that count have left. The means of those in between give the confidence interval.
WARM_UP, COUNTED, COOL_DOWN = 2, 10, 1
SECTIONS = WARM_UP + COUNTED + COOL_DOWN
# By default a run has about this many operations. Long routes get up to `MOST_OPERATIONS`, to make
# up `USUAL_BATCHES`, and short ones no more than `MOST_BATCHES`.
USUAL_OPERATIONS, MOST_OPERATIONS = 2_000_000, 20_000_000
USUAL_BATCHES, MOST_BATCHES = 50_000, 400_000
# What a caller may ask for: enough for every section, and what fits into 2 GB.
BATCH_LIMITS = 1000, 10_000_000
# A queue with this load or more grows without end.
FULL_LOAD = 0.9999
MOST_NAMED = 3


class PartLeadTime(NamedTuple):
    """A part's mean lead time, its three parts, and its batches in process.

    The figures are `None` for a part so rare that the run has no batch of it.

    >>> PartLeadTime("Shaft", 12.0, 4.0, 7.0, 1.0, work_in_process=0.6).queueing
    7.0
    """

    part: str
    lead_time: float | None
    processing: float | None
    queueing: float | None
    moving: float | None
    work_in_process: float | None


class Queue(NamedTuple):
    """The machines of one type in one cell: their load, and a batch's mean wait for them.

    `arrivals` are the batches in a unit of time. Shared machines have no `cell`.

    >>> Queue("Lathe", 2, machines=3, load=0.8, wait=5.5, arrivals=0.5).length
    2.75
    """

    machine_type: str
    cell: int | None
    machines: int
    load: float
    wait: float
    arrivals: float

    @property
    def length(self) -> float:
        """The mean number of batches that wait."""
        return self.wait * self.arrivals


@dataclass(frozen=True)
class LeadTimes:
    """What `lead_times` measured. Times are working time, in `unit`.

    Attributes
    ----------
    mean, half_width : float
        A batch's lead time, and half the width of its 95% confidence interval.
    processing, queueing, moving : float
        What the mean is made of. Where two steps overlap, processing counts once.
    moves : float
        A batch's mean number of moves between cells, or to or from a shared machine.
    work_in_process : float
        The mean number of batches in the plant.
    unit : str or None
        "h" if the plant's tables state hours, minutes or seconds. Otherwise times are in the
        tables' own unit.
    parts : list of PartLeadTime
    queues : list of Queue
        The longest first.
    warnings : list of str
        What makes the figures less sure.

    Examples
    --------
    >>> rows = [{"part": "Pin", "machine_type": "Saw", "run_time": 2, "demand": 100}]
    >>> saw = cg.evaluate(cg.read_plant(rows, capacity=400), [{"Saw#1"}])
    >>> lead_times(saw, cg.Conditions(release_cv=0, process_cv=0)).queues[0].load
    0.5
    """

    mean: float
    half_width: float
    processing: float
    queueing: float
    moving: float
    moves: float
    work_in_process: float
    unit: str | None
    parts: list[PartLeadTime] = field(repr=False)
    queues: list[Queue] = field(repr=False)
    warnings: list[str]
    _sections: tuple[float, ...] = field(repr=False)


@query
def lead_times(
    layout: nx.DiGraph,
    conditions: ConditionsSource = None,
    *,
    seed: int = 0,
    batches: int | None = None,
) -> LeadTimes:
    """Simulate a layout, and return the working time from a batch's release to its last step's end.

    The machines of one type in one cell share a queue, first come first served. Layouts of one
    plant get the same random numbers, so their difference is surer than either figure.

    Parameters
    ----------
    layout : networkx.DiGraph or Result
        A layout of a plant that was read from routings with times and a capacity, or from a log.
    conditions : Conditions or dict, optional
        How the plant is run. By default those that were saved with the layout.
    seed : int, default 0
        The same seed gives the same figures. A result's own are those of seed 0.
    batches : int, optional
        About how many to release. By default enough for two million operations or more.

    Returns
    -------
    LeadTimes

    Raises
    ------
    InputError
        The plant has no routings, times or batches.
    InfeasibleError
        A queue has no end, since its machines are loaded to 100% or more.

    Examples
    --------
    >>> rows = [{"part": "Pin", "machine_type": "Saw", "run_time": 2, "demand": 100}]
    >>> saw = cg.evaluate(cg.read_plant(rows, capacity=400), [{"Saw#1"}])
    >>> round(lead_times(saw, cg.Conditions(process_cv=1)).mean)
    4
    """
    chosen = as_conditions(conditions, layout)
    check_count("seed", seed, least=0)
    if batches is not None:
        check_count("batches", batches, least=BATCH_LIMITS[0], most=BATCH_LIMITS[1])
    return Simulation(layout, chosen.transfer_batch).run(chosen, seed, batches)


def report_unit(G: nx.DiGraph) -> tuple[str | None, float]:
    """Return the unit in which lead times are given, and how many of it the tables' unit has."""
    unit = G.graph.get("time_unit")
    return ("h", HOURS_IN[unit]) if unit in HOURS_IN else (unit, 1.0)


def half_width(means: Floats) -> float:
    """Return half the width of the 95% interval for the mean of the sections' means."""
    return float(special.stdtrit(len(means) - 1, 0.975) * means.std(ddof=1) / len(means) ** 0.5)


class Simulation:
    """A layout that is ready to be run under several conditions, all with one transfer batch."""

    def __init__(self, layout: nx.DiGraph, transfer_batch: float | None) -> None:
        routes = timed_routes(layout)  # raises before Numba is loaded
        from cellgraph.simulation.network import read_network

        self.layout, self.network = layout, read_network(layout, routes, transfer_batch)
        self.rates = np.array([route.rate for route in self.network.routes])
        self.machines = np.array(list(self.network.pools.values()))

    def run(self, conditions: Conditions, seed: int = 0, batches: int | None = None) -> LeadTimes:
        """Return the figures of one run."""
        from cellgraph.simulation.kernels.events import BATCH, EVENT, POOL, Shop, run_shop

        network, move_time = self.network, move_time_of(conditions, self.layout)
        visits = network.visits.copy()
        visits["setup"] *= conditions.setup_factor
        loads = self._by_pool(visits["setup"] + visits["run"]) / self.machines
        self._check_loads(loads)

        rng = np.random.default_rng(seed)
        section_time = (batches or self.usual_batches) / SECTIONS / self.rates.sum()
        # Each section starts its releases anew, or steady parts would keep one rhythm for ever.
        drawn = [
            releases(self.rates * section_time, conditions.release_cv, rng) for _ in range(SECTIONS)
        ]
        times, part = map(np.concatenate, zip(*drawn, strict=True))
        section = np.repeat(np.arange(SECTIONS), [len(own) for own, _ in drawn])
        released = np.zeros(len(part), BATCH)
        released["release"] = (section + times) * section_time
        released["visit"] = network.entries[part]
        released["random"] = rng.integers(2**63, size=len(part))
        released["counts"] = counts = (section >= WARM_UP) & (section < WARM_UP + COUNTED)
        pools = np.zeros(len(self.machines), POOL)
        pools["machines"] = self.machines
        pools["first_machine"] = np.cumsum(self.machines) - self.machines
        heaps = np.zeros(len(part), EVENT), np.zeros(self.machines.sum(), EVENT)
        factors = time_factors(conditions.process_cv)
        load_kernels(["simulation"])
        run_shop(Shop(pools, visits, network.links, released, *heaps, factors), move_time)

        unit, scale = report_unit(self.layout)
        moves = released["moves"][counts]
        spent = [released["processing"][counts], released["queueing"][counts], moves * move_time]
        processing, queueing, moving = (float(each.mean()) for each in spent)
        mean = processing + queueing + moving
        sections = _means(section[counts] - WARM_UP, np.sum(spent, axis=0), COUNTED) * scale
        second_moments = self._by_pool((visits["setup"] + visits["run"]) ** 2)
        second_moments *= 1 + conditions.process_cv**2
        return LeadTimes(
            mean=mean * scale,
            half_width=half_width(sections),
            processing=processing * scale,
            queueing=queueing * scale,
            moving=moving * scale,
            moves=float(moves.mean()),
            work_in_process=mean * float(self.rates.sum()),
            unit=unit,
            parts=list(self._parts(part[counts], spent, scale)),
            queues=self._queues(pools, loads, scale),
            warnings=[
                *self._too_short(section_time, mean, loads, second_moments),
                *self._assumed_batch_sizes(),
            ],
            _sections=tuple(sections.tolist()),
        )

    @property
    def usual_batches(self) -> int:
        """The batches in a run, by default."""
        steps = self.network.rates.sum() / self.rates.sum()
        batches = min(max(USUAL_OPERATIONS / steps, USUAL_BATCHES), MOST_BATCHES)
        return max(round(min(batches, MOST_OPERATIONS / steps)), BATCH_LIMITS[0])

    def _by_pool(self, per_batch: "Floats | float") -> Floats:
        """Return the sum over each pool's visits of their rate times a figure."""
        network = self.network
        sums = np.bincount(network.visits["pool"], network.rates * per_batch, len(network.pools))
        return sums.astype(float)

    def _named(self, pool: "Pool", load: float) -> str:
        names = cell_names(self.layout) | retitled(self.layout)
        place = "" if pool.cell is None else f" in cell {names[pool.cell]}"
        return f"'{pool.machine_type}'{place} ({percent(min(load, 1e9), 1)} load)"

    def _check_loads(self, loads: Floats) -> None:
        pools = list(self.network.pools)
        full = [index for index in np.argsort(-loads, kind="stable") if loads[index] >= FULL_LOAD]
        if not full:
            return
        named = [self._named(pools[index], round(loads[index], 3)) for index in full[:MOST_NAMED]]
        named += [f"{len(full) - MOST_NAMED:,} more"] * (len(full) > MOST_NAMED)
        worst = np.array([pool.machine_type == pools[full[0]].machine_type for pool in pools])
        cure = f"'{pools[full[0]].machine_type}' needs another machine, or more capacity."
        if np.average(loads[worst], weights=self.machines[worst]) < FULL_LOAD:
            aim = "" if is_for_lead_time(self.layout) else ", or solve with --objective lead-time"
            cure = f"Leave a reserve with --max-load 0.85{aim}."
        queues = f"queues for {listing(named)} have" if full[1:] else f"queue for {named[0]} has"
        raise InfeasibleError(f"There is no lead time, since the {queues} no end. {cure}")

    def _parts(self, part: Ints, spent: list[Floats], scale: float) -> Iterator[PartLeadTime]:
        means = np.array([_means(part, each, len(self.rates)) for each in spent]).T.tolist()
        for route, own in zip(self.network.routes, means, strict=True):
            if math.isnan(total := sum(own)):
                yield PartLeadTime(route.part, None, None, None, None, None)
            else:
                processing, queueing, moving = (each * scale for each in own)
                in_process = total * route.rate
                yield PartLeadTime(
                    route.part, total * scale, processing, queueing, moving, in_process
                )

    def _queues(self, pools: "Records", loads: Floats, scale: float) -> list[Queue]:
        waits = pools["waiting"] / np.maximum(pools["arrivals"], 1)
        figures = np.array([loads, waits * scale, self._by_pool(1.0) / scale]).T.tolist()
        listed = zip(self.network.pools.items(), figures, strict=True)
        queues = [Queue(*pool, machines, *own) for (pool, machines), own in listed]
        return sorted(queues, key=lambda queue: -queue.length)

    def _too_short(
        self, section_time: float, lead_time: float, loads: Floats, second_moments: Floats
    ) -> Iterator[str]:
        """The sections' means are only independent if the shop forgets its state within one."""
        # A queue's relaxation time in heavy traffic (Whitt, Planning queueing simulations, 1989).
        work = np.maximum(loads * self.machines, np.finfo(float).tiny)
        memory = second_moments / work * loads / self.machines / (1 - loads) ** 2
        slowest = int(memory.argmax())
        if max(memory[slowest], lead_time) > section_time:
            cause = "these long routes"
            if memory[slowest] > lead_time:
                cause = self._named(list(self.network.pools)[slowest], loads[slowest])
            yield (
                f"The simulation is too short for {cause}, so lead time may be longer and less "
                "sure than it says."
            )

    def _assumed_batch_sizes(self) -> Iterator[str]:
        routes = self.network.routes
        if lacking := [route.part for route in routes if route.pieces is None]:
            parts = counted(len(lacking), "part") + f" ({some_of(lacking, MOST_NAMED)})"
            which = "any part" if len(lacking) == len(routes) else parts
            yield (
                f"No batch size is stated for {which}, so a batch is taken as one piece. Lead time "
                "grows with the real batches."
            )


def _means(groups: Ints, values: Floats, count: int) -> Floats:
    """Return the mean of each group's values, and NaN for a group with none."""
    with np.errstate(invalid="ignore"):
        return np.bincount(groups, values, count) / np.bincount(groups, minlength=count)
