"""Spreading a cell's work on one type over its units, which changes no flow between cells."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cellgraph.model.tolerance import ROUNDING

# Twins may be this far from their mean load. Closer is not worth dividing an operation for.
EVEN_ENOUGH = 0.01

# The share of an operation on a unit, by `(operation, unit)`.
Packing = dict[tuple[str, int], float]


class Job(NamedTuple):
    """An operation's share in one cell on one type, and its whole usage on that type."""

    operation: str
    share: float
    usage: float


def spread(jobs: list[Job], units: int, floor: float, ceiling: float) -> Packing:
    """Load the units evenly and from `floor` to `ceiling`, dividing few operations."""
    jobs = sorted(jobs, key=lambda job: -job.share * job.usage)
    if units == 1:
        return {(job.operation, 0): job.share for job in jobs}
    usage = {job.operation: job.usage for job in jobs}
    mean = sum(job.share * job.usage for job in jobs) / units
    least, most = (
        min(max(floor, mean - EVEN_ENOUGH), mean),
        max(min(ceiling, mean + EVEN_ENOUGH), mean),
    )

    def is_even(packing: Packing) -> bool:
        loads = [0.0] * units
        for (operation, unit), share in packing.items():
            loads[unit] += share * usage[operation]
        return min(loads) >= least - ROUNDING * units

    # Only a capacity of the mean itself is sure to leave no unit short of work.
    best = _pour(jobs, [mean] * units)
    for capacity in (mean, most):
        if len(best) > len(jobs):
            others = _pour(jobs, [capacity] * units), _pack_tightly(jobs, units, capacity)
            best = min([best, *filter(is_even, others)], key=len)
    return best


def _pack_tightly(jobs: list[Job], units: int, capacity: float) -> Packing:
    """Put each job whole on the fullest unit that takes it, and pour the rest into the gaps."""
    free, packing, left = np.full(units, capacity), {}, []
    for job in jobs:
        work = job.share * job.usage
        unit = int(np.argmin(np.where(free + ROUNDING >= work, free, np.inf)))
        if free[unit] + ROUNDING >= work:
            free[unit] -= work
            packing[job.operation, unit] = job.share
        else:
            left.append(job)
    return packing | _pour(left, free.tolist())


def _pour(jobs: list[Job], free: list[float]) -> Packing:
    """Give each job to the emptiest unit, and what does not fit to the next emptiest."""
    heap = [(-float(room), 0, unit) for unit, room in enumerate(free)]
    heapq.heapify(heap)
    packing: Packing = defaultdict(float)
    for operation, share, usage in jobs:
        while share > 0:
            lack, count, unit = heapq.heappop(heap)
            fits = share * usage <= ROUNDING - lack or -lack <= ROUNDING
            taken = share if fits else -lack / usage
            packing[operation, unit] += taken
            share -= taken
            heapq.heappush(heap, (lack + taken * usage, count + 1, unit))
    return dict(packing)
