"""Dividing each type's operations among the cells that have its units, with no regard to flow."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.model.tolerance import TOLERANCE
from cellgraph.search.problem import Floats, Ints, Problem

# Work that exceeds a cell's capacity by less than this still fits.
SLIVER = TOLERANCE / 10

# Every subset of this many operations can be weighed in a few hundredths of a second.
SUBSET_OPERATIONS = 36

# A row, a cell, and the row's share there.
Entry = tuple[int, int, float]


def pour(rows: Ints, usage: Floats, units: Ints) -> Iterator[Entry]:
    """Fill the cells one after another, dividing the operation that does not fit."""
    cells = np.flatnonzero(units).tolist()[::-1]
    free = float(units[cells[-1]])
    for row, work in zip(rows.tolist(), usage.tolist(), strict=True):
        left = 1.0
        while left * work > free + SLIVER and len(cells) > 1:
            cell = cells.pop()
            if free > SLIVER / len(units):
                yield row, cell, free / work
                left -= free / work
            free = float(units[cells[-1]])
        free -= left * work
        yield row, cells[-1], left


def pack(rows: Ints, usage: Floats, units: Ints) -> list[Entry] | None:
    """Put each operation whole in a cell. `None` does not prove that this is impossible."""
    order = np.argsort(-usage, kind="stable")
    free = {cell: units[cell].item() + SLIVER for cell in np.flatnonzero(units).tolist()}
    cells = _best_fit(usage[order], dict(free)) or _fill_to_the_brim(usage[order], free)
    if cells is None:
        return None
    return [(row, cell, 1.0) for row, cell in zip(rows[order].tolist(), cells, strict=True)]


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


def share_table(problem: Problem, entries: list[Entry]) -> sparse.csr_array:
    """Return a plan's shares from those of the operations, with each part in its best home."""
    rows, cells, shares = np.array(entries, float).reshape(-1, 3).T
    size, first_home = len(problem.type_of), len(problem.operations)
    places = rows.astype(np.int64), cells.astype(np.int64)
    table = sparse.csr_array((shares, places), shape=(size, problem.cells))
    if size > first_home:
        visits = sparse.csr_array((problem.flow, (problem.head, problem.tail)), shape=(size, size))
        homes = np.arange(first_home, size), (visits[first_home:] @ table).toarray().argmax(axis=1)
        table += sparse.csr_array((np.ones(size - first_home), homes), shape=table.shape)
    table.sort_indices()
    return table
