"""Putting whole operations into cells that have so much room each."""

import math

import numpy as np
from numpy.typing import NDArray

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.tolerance import ROUNDING

# Every subset of this many operations can be weighed in a few hundredths of a second.
SUBSET_OPERATIONS = 36


def pack(work: Floats, room: Floats, evenly: bool) -> Ints | None:
    """Return a cell for each operation. `None` does not prove that they cannot be packed.

    With `evenly`, the cells are filled alike if that fits.
    """
    order = np.argsort(-work, kind="stable")
    free = {cell: room[cell].item() + ROUNDING for cell in np.flatnonzero(room).tolist()}
    found = _worst_fit(work[order], free) if evenly else None
    found = found or _best_fit(work[order], dict(free)) or _fill_to_the_brim(work[order], free)
    return None if found is None else np.array(found, np.int64)[np.argsort(order)]


def _worst_fit(usage: Floats, room: dict[int, float]) -> list[int] | None:
    cells, used = [], dict.fromkeys(room, 0.0)
    for work in usage.tolist():
        cells.append(min((used[cell] / room[cell], -room[cell], cell) for cell in room)[2])
        used[cells[-1]] += work
    return cells if all(used[cell] <= room[cell] for cell in room) else None


def _best_fit(usage: Floats, free: dict[int, float]) -> list[int] | None:
    cells = []
    for work in usage.tolist():
        roomy = [cell for cell, room in free.items() if room >= work]
        if not roomy:
            return None
        cells.append(min(roomy, key=free.__getitem__))
        free[cells[-1]] -= work
    return cells


def _fill_to_the_brim(usage: Floats, free: dict[int, float]) -> list[int] | None:
    """Fill one cell after another as nearly as can be, which a type at full load needs."""
    *smaller, largest = sorted(free, key=free.__getitem__)
    cells, left = np.full(len(usage), largest), np.arange(len(usage))
    for cell in smaller:
        # An even sample of the sizes is kept for the last of the room; the rest go in first.
        sample = left[:: max(1, math.ceil(len(left) / SUBSET_OPERATIONS))]
        room, reserve = free[cell], min(usage[sample].sum(), free[cell]) / 2
        for operation in np.setdiff1d(left, sample).tolist():
            if usage[operation] <= room - reserve:
                cells[operation] = cell
                room -= usage[operation]
        cells[sample[_fullest_subset(usage[sample], room)]] = cell
        left = left[cells[left] != cell]
    return cells.tolist() if usage[left].sum() <= free[largest] else None


def _fullest_subset(usage: Floats, room: float) -> NDArray[np.bool_]:
    """Return the subset with the most work that fits, by pairing the subsets of two halves."""
    half = len(usage) // 2
    first, second = _subset_sums(usage[:half]), _subset_sums(usage[half:])
    order = np.argsort(second)
    partner = order[np.searchsorted(second[order], room - first, "right") - 1]
    best = np.argmax(np.where(first <= room, first + second[partner], -1))
    return (best | partner[best] << half) >> np.arange(len(usage)) & 1 == 1


def _subset_sums(usage: Floats) -> Floats:
    """Return the work of every subset, at the index whose bits are its members."""
    sums = np.zeros(1)
    for work in usage:
        sums = np.concatenate([sums, sums + work])
    return sums
