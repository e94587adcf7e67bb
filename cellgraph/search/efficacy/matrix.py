"""A plant as its machine-part matrix, and a grouping of that matrix into cells.

A *one* is a nonzero entry: all of a part's work on a machine type. Units of a type may stand in
several cells, and then the type has a column in each.
"""

import math
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from cellgraph.errors import InfeasibleError, InputError
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.wording import counted
from cellgraph.search.problem import NO_MACHINE, Problem
from cellgraph.search.shares import capacity, divide_among_types

# The most machine types times cells. A trial keeps 24 bytes for each pair, on each thread.
MOST_SLOTS = 25_000_000


class Matrix(NamedTuple):
    """The ones, sorted by part, with the machines and the limits."""

    part: Ints  # [one]
    type: Ints  # [one]
    work: Floats  # [one], in machines
    units: Ints  # [type]
    ceiling: Floats  # [type]; the most work for one unit
    max_cells: int
    max_machines: int

    @property
    def parts(self) -> int:
        """The number of parts. Each has work on some type."""
        return int(self.part[-1]) + 1

    @property
    def type_of_unit(self) -> Ints:
        """The type of each unit."""
        return np.repeat(np.arange(len(self.units)), self.units)

    @property
    def min_cells(self) -> int:
        """The fewest cells that hold the machines."""
        return math.ceil(self.units.sum() / self.max_machines)


class Grouping(NamedTuple):
    """Cells are numbered from 0 with no gap. Each has a unit and a part, and keeps the limits."""

    unit_cell: Ints
    part_cell: Ints

    @property
    def cells(self) -> int:
        """The number of cells."""
        return int(self.unit_cell.max()) + 1

    def numbered(self) -> "Grouping":
        """Return the grouping with its cells numbered in the order of their first units."""
        cells, first = np.unique(self.unit_cell, return_index=True)
        number = np.zeros(cells[-1] + 1, np.int64)
        number[cells[np.argsort(first)]] = np.arange(len(cells))
        return Grouping(number[self.unit_cell], number[self.part_cell])


class IndexedMatrix(NamedTuple):
    """A problem's matrix, with what is needed to turn a grouping back into a plan."""

    matrix: Matrix
    parts: list[Collection[str]]  # the operations of each of the matrix's parts
    choice: Ints  # the problem's choices that have work
    fraction: Floats  # the share of its operation that each of those has
    one: Ints  # the index of the matrix's one that each belongs to


def read_matrix(problem: Problem, parts: Iterable[Collection[str]]) -> IndexedMatrix:
    """Read a feasible problem, given each part's operations.

    Work is on its usual type unless that is too full. Parts with no work in the cells are left out.
    """
    in_cells = set(problem.operations)
    kept = [steps for steps in parts if not in_cells.isdisjoint(steps)]
    number = {step: part for part, steps in enumerate(kept) for step in steps}
    part_of_row = np.array([number[step] for step in problem.operations], np.int64)

    (row, type_of, usage), types = problem.choices, len(problem.types)
    fractions = divide_among_types(problem, problem.units)
    choice = np.flatnonzero((fractions > 0) & (type_of != NO_MACHINE))
    ones, one = np.unique(part_of_row[row[choice]] * types + type_of[choice], return_inverse=True)
    work = np.bincount(one, (usage * fractions)[choice]).astype(float)
    # A type may be over its capacity by the tolerance.
    room = np.maximum(capacity(problem, problem.units), np.bincount(ones % types, work, types))
    matrix = Matrix(
        ones // types,
        ones % types,
        work,
        problem.units,
        room / problem.units,
        min(problem.max_cells, len(kept)),
        problem.max_machines,
    )
    if types * matrix.max_cells > MOST_SLOTS:
        raise InputError(
            f"For grouping efficacy, machine types times cells can be at most {MOST_SLOTS:,}. "
            f"This plant has {types:,} types, so give --cells {MOST_SLOTS // types} or fewer."
        )
    if matrix.min_cells > matrix.parts:
        machines = int(matrix.units.sum())
        raise InfeasibleError(
            f"For grouping efficacy each cell needs a part, but {machines} machines take "
            f"{matrix.min_cells} cells of {matrix.max_machines}, and the plant has "
            f"{counted(matrix.parts, 'part')}. "
            f"Raise --max-machines to {math.ceil(machines / matrix.parts)}."
        )
    return IndexedMatrix(matrix, kept, choice, fractions[choice], one)


def even_grouping(matrix: Matrix, cells: int) -> Grouping:
    """Return so many cells of like size, with the units and the parts in their given order."""
    units, parts = int(matrix.units.sum()), matrix.parts
    return Grouping(np.arange(units) * cells // units, np.arange(parts) * cells // parts)
