"""One trial: a start, a temperature, and the annealing from there."""

import math
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.model.rules.inventory import Ints
from cellgraph.search.efficacy.kernels.annealing import anneal
from cellgraph.search.efficacy.kernels.state import new_state
from cellgraph.search.efficacy.matrix import Grouping, Matrix, even_grouping

# A temperature of 1 is the cost of one more exceptional element. Below COLD, little changes.
COLD = 0.11
# A trial starts between USUAL_START and START_PER_ROOT * sqrt(parts per type), since a machine that
# many parts use is harder to move.
USUAL_START, START_PER_ROOT = 0.3, 0.25
# The share of the trials that start from random cells, and not from the incumbent.
FRESH = 0.2
# And the share of those that keep each type's units together, which single moves seldom achieve.
TYPES_TOGETHER = 0.5
# Empty cells that a trial from the incumbent may open.
SPARE_CELLS = 2


class Trial(NamedTuple):
    """A grouping, and its efficacy as the kernels estimate it.

    The estimate is exact unless a type's units stand in several cells and are nearly full.
    """

    estimate: float
    grouping: Grouping


def run_trial(
    matrix: Matrix, incumbent: Grouping | None, sweeps: int, seed: int, stop: Ints
) -> Trial:
    """Anneal from random cells, or from the incumbent with cells merged or divided."""
    random = np.random.default_rng(seed)
    if incumbent is None or random.random() < FRESH:
        start = _fresh(matrix, incumbent, random)
    else:
        start = _perturbed(matrix, incumbent, random)
    hottest = START_PER_ROOT * math.sqrt(max(len(matrix.work) / len(matrix.units), 1))
    hot = _log_uniform(random, USUAL_START, hottest)
    cells = min(start.cells + int(random.integers(SPARE_CELLS + 1)), matrix.max_cells)
    state = new_state(matrix, cells, int(random.integers(SEEDS)))
    return Trial(anneal(state, start, sweeps, hot, COLD, stop), start.numbered())


def _fresh(matrix: Matrix, incumbent: Grouping | None, random: np.random.Generator) -> Grouping:
    """Return random cells: any number, or from half to twice as many as the incumbent has."""
    fewest, most = matrix.min_cells, matrix.max_cells
    if incumbent is not None:
        fewest, most = max(fewest, incumbent.cells // 2), min(most, 2 * incumbent.cells)
    cells = min(max(int(_log_uniform(random, fewest, most + 1)), fewest), most)
    units, parts = even_grouping(matrix, cells)
    if random.random() < TYPES_TOGETHER:
        order = np.argsort(random.random(len(matrix.units))[matrix.type_of_unit], kind="stable")
    else:
        order = random.permutation(len(units))
    return Grouping(units[np.argsort(order)], random.permutation(parts))


def _perturbed(matrix: Matrix, incumbent: Grouping, random: np.random.Generator) -> Grouping:
    """Return a copy with perhaps two cells merged, and perhaps one divided, as the limits allow."""
    units, parts = (cells.copy() for cells in incumbent)
    merges, divides = random.integers(2, size=2)
    # Merge the two cells of a random exceptional element: they are likely to belong together.
    some_unit = np.cumsum(matrix.units) - 1 - random.integers(matrix.units)
    home, away = parts[matrix.part], units[some_unit[matrix.type]]
    if merges and (home != away).any():
        one = random.choice(np.flatnonzero(home != away))
        kept, closed = home[one], away[one]
        if np.isin(units, (kept, closed)).sum() <= matrix.max_machines:
            units[units == closed], parts[parts == closed] = kept, kept
            units, parts = Grouping(units, parts).numbered()
    cell, new = random.choice(units), units.max() + 1
    members = [random.permutation(np.flatnonzero(cells == cell)) for cells in (units, parts)]
    if divides and new < matrix.max_cells and min(map(len, members)) > 1:
        for cells, own in zip((units, parts), members, strict=True):
            cells[own[: len(own) // 2]] = new
    return Grouping(units, parts)


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** random.random())


def warm_up() -> None:
    """Anneal a matrix of a single one, so that Numba loads or compiles the kernels."""
    first = np.zeros(1, np.int64)
    run_trial(Matrix(first, first, np.zeros(1), first + 1, np.ones(1), 1, 1), None, 1, 0, first)
