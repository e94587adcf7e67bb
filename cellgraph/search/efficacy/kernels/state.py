"""The state that the kernels work on.

A *slot* is one machine type in one cell, and is a column of the matrix if it has a unit. Between
moves, a cell has both units and parts or neither, and the counts equal what those add up to.
"""

from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels import Records, record_type
from cellgraph.model.rules.inventory import Ints
from cellgraph.search.efficacy.matrix import Matrix

ONE = record_type("part type", "work")
PART = record_type("cell first_one end_one")
UNIT = record_type("cell type")
# `usual_work` is the size of a one that overflows a slot: the mean, weighted by work.
TYPE = record_type("first_one end_one first_unit end_unit", "ceiling usual_work")
# The `ones` and `work` of the parts that are at home in the cell, whether it has the type or not.
SLOT = record_type("units ones", "work")
CELL = record_type("parts units columns")
# `inside` counts the ones in the blocks, and `area` all places there. `overflows` estimates the
# ones added where a slot has too much work, and some is done by the type in another cell.
RUN = record_type("inside area overflows max_machines random")


class State(NamedTuple):
    """One grouping being annealed."""

    ones: Records  # by part
    ones_by_type: Ints
    parts: Records
    units: Records
    types: Records
    slots: Records  # [type, cell]
    cells: Records
    run: Records  # one record


def new_state(matrix: Matrix, cells: int, seed: int) -> State:
    """Return a state of so many cells, with everything in the first."""
    types, units = len(matrix.units), int(matrix.units.sum())
    state = State(
        np.zeros(len(matrix.work), ONE),
        np.argsort(matrix.type, kind="stable").astype(np.int64),
        np.zeros(matrix.parts, PART),
        np.zeros(units, UNIT),
        np.zeros(types, TYPE),
        np.zeros((types, cells), SLOT),
        np.zeros(cells, CELL),
        np.zeros(1, RUN),
    )
    ones, work = (np.bincount(matrix.type, each, types) for each in (None, matrix.work))
    for name in ("part", "type", "work"):
        state.ones[name] = getattr(matrix, name)
    _set_ranges(state.parts, "one", np.bincount(matrix.part))
    _set_ranges(state.types, "one", ones)
    _set_ranges(state.types, "unit", matrix.units)
    squares = np.bincount(matrix.type, matrix.work**2, types)
    state.types["usual_work"] = np.divide(squares, work, out=np.ones(types), where=squares > 0)
    state.types["ceiling"] = matrix.ceiling
    state.units["type"] = matrix.type_of_unit
    first = state.slots[:, 0]
    first["units"], first["ones"], first["work"] = matrix.units, ones, work
    state.cells[0] = matrix.parts, units, types
    state.run[0] = len(matrix.work), matrix.parts * types, 0, matrix.max_machines, seed
    return state


def _set_ranges(records: Records, of: str, counts: Ints) -> None:
    records[f"end_{of}"] = np.cumsum(counts)
    records[f"first_{of}"] = records[f"end_{of}"] - counts
