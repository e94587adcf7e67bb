"""Bin packing: a type's work into its cells, and a cell's work onto its identical units."""

import heapq
import math
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from cellgraph.model.rules.inventory import Floats
from cellgraph.model.tolerance import ROUNDING

# The fullest subset of this many jobs is found in a few hundredths of a second.
MAX_SUBSET_JOBS = 36

# Identical units may be this far from their mean load. Closer is not worth dividing a job for.
EVEN_ENOUGH = 0.01

# The fraction of a job that is in a bin, by `(job, bin)`. Both are indices.
Packing = dict[tuple[int, int], float]


def pack_whole(work: Floats, room: Floats, evenly: bool) -> Packing | None:
    """Pack the jobs without dividing any. `None` does not prove that this is impossible.

    With `evenly`, the bins are filled alike if that fits.
    """
    jobs = _largest_first(work)
    free = {bin_: room[bin_].item() + ROUNDING for bin_ in np.flatnonzero(room).tolist()}
    packing = _worst_fit(jobs, free) if evenly else {}
    if len(packing) < len(jobs):
        packing = _best_fit(jobs, np.where(room > 0, room, -np.inf))
    if len(packing) < len(jobs):
        packing = _fill_each_bin(jobs, free)
    return packing if len(packing) == len(jobs) else None


def next_fit(work: Floats, room: Floats) -> Packing:
    """Fill the bins one after another, dividing the job that does not fit."""
    bins, packing = np.flatnonzero(room).tolist()[::-1], {}
    free = float(room[bins[-1]])
    for job, size in enumerate(work.tolist()):
        left = 1.0
        while left * size > free + ROUNDING and len(bins) > 1:
            full = bins.pop()
            if free > ROUNDING / len(room):
                packing[job, full] = free / size
                left -= free / size
            free = float(room[bins[-1]])
        free -= left * size
        packing[job, bins[-1]] = left
    return packing


def spread(work: Floats, units: int, floor: float, ceiling: float) -> Packing:
    """Load the units evenly and from `floor` to `ceiling`, dividing few jobs."""
    jobs = _largest_first(work)
    if units == 1:
        return {(job, 0): 1.0 for job in jobs}
    mean = sum(jobs.values()) / units
    least = min(max(floor, mean - EVEN_ENOUGH), mean)
    most = max(min(ceiling, mean + EVEN_ENOUGH), mean)

    def is_even(packing: Packing) -> bool:
        loads = [0.0] * units
        for (job, unit), fraction in packing.items():
            loads[unit] += fraction * jobs[job]
        return min(loads) >= least - ROUNDING * units

    # Only a capacity of the mean itself is sure to leave no unit short of work.
    best = _worst_fit_dividing(jobs, [mean] * units)
    for capacity in (mean, most):
        if len(best) > len(jobs):
            free = np.full(units, capacity)
            tight = _best_fit(jobs, free)
            placed = {job for job, _ in tight}
            left = {job: size for job, size in jobs.items() if job not in placed}
            tight |= _worst_fit_dividing(left, free.tolist())
            loose = _worst_fit_dividing(jobs, [capacity] * units)
            best = min([best, *filter(is_even, (loose, tight))], key=len)
    return best


def _largest_first(work: Floats) -> dict[int, float]:
    return dict(sorted(enumerate(work.tolist()), key=lambda job: -job[1]))


def _best_fit(jobs: dict[int, float], free: Floats) -> Packing:
    """Put each job into the fullest bin that takes it, if any does, and use up `free`."""
    packing = {}
    for job, size in jobs.items():
        chosen = int(np.argmin(np.where(free + ROUNDING >= size, free, np.inf)))
        if free[chosen] + ROUNDING >= size:
            free[chosen] -= size
            packing[job, chosen] = 1.0
    return packing


def _worst_fit(jobs: dict[int, float], room: dict[int, float]) -> Packing:
    """Put each job into the bin that is emptiest for its size. Return nothing if one overflows."""
    packing, used = {}, dict.fromkeys(room, 0.0)
    for job, size in jobs.items():
        emptiest = min(room, key=lambda bin_: (used[bin_] / room[bin_], -room[bin_]))
        used[emptiest] += size
        packing[job, emptiest] = 1.0
    return packing if all(used[bin_] <= room[bin_] for bin_ in room) else {}


def _worst_fit_dividing(jobs: dict[int, float], free: list[float]) -> Packing:
    """Give each job to the emptiest bin, and what does not fit to the next emptiest."""
    heap = [(-room, 0, bin_) for bin_, room in enumerate(free)]
    heapq.heapify(heap)
    packing: Packing = defaultdict(float)
    for job, size in jobs.items():
        left = 1.0
        while left > 0:
            negated_room, count, bin_ = heapq.heappop(heap)
            room = -negated_room
            taken = left if left * size <= room + ROUNDING or room <= ROUNDING else room / size
            packing[job, bin_] += taken
            left -= taken
            heapq.heappush(heap, (taken * size - room, count + 1, bin_))
    return dict(packing)


def _fill_each_bin(jobs: dict[int, float], free: dict[int, float]) -> Packing:
    """Fill one bin after another as fully as can be, which a type at full load needs."""
    *smaller, largest = sorted(free, key=free.__getitem__)
    sizes = np.array(list(jobs.values()))
    bins, left = np.full(len(sizes), largest), np.arange(len(sizes))
    for bin_ in smaller:
        # A sample of all sizes is held back, so that a subset of it can fill the last gap.
        sample = left[:: max(1, math.ceil(len(left) / MAX_SUBSET_JOBS))]
        room, reserve = free[bin_], min(sizes[sample].sum(), free[bin_]) / 2
        for job in np.setdiff1d(left, sample).tolist():
            if sizes[job] <= room - reserve:
                bins[job] = bin_
                room -= sizes[job]
        bins[sample[_fullest_subset(sizes[sample], room)]] = bin_
        left = left[bins[left] != bin_]
    fits = sizes[left].sum() <= free[largest]
    return dict.fromkeys(zip(jobs, bins.tolist(), strict=True), 1.0) if fits else {}


def _fullest_subset(sizes: Floats, room: float) -> NDArray[np.bool_]:
    """Return the subset with the most work that fits, by pairing the subsets of two halves."""
    half = len(sizes) // 2
    first, second = _subset_sums(sizes[:half]), _subset_sums(sizes[half:])
    order = np.argsort(second)
    partner = order[np.searchsorted(second[order], room - first, "right") - 1]
    best = np.argmax(np.where(first <= room, first + second[partner], -1))
    return (best | partner[best] << half) >> np.arange(len(sizes)) & 1 == 1


def _subset_sums(sizes: Floats) -> Floats:
    """Return the work of every subset, at the index whose bits are its members."""
    sums = np.zeros(1)
    for size in sizes:
        sums = np.concatenate([sums, sums + size])
    return sums
