"""Where a grouping's work is done, and the efficacy that follows."""

import numpy as np
from scipy import sparse

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.tolerance import ROUNDING, TOLERANCE
from cellgraph.search.efficacy.matrix import Grouping, IndexedMatrix, Matrix
from cellgraph.search.problem import Plan, Problem

# Work that overflows its home cell keeps at least this share there, if the cell has room for it.
LEAST_KEPT = 0.1


def plan_of(problem: Problem, indexed: IndexedMatrix, grouping: Grouping) -> Plan:
    """Return the plan of a grouping, in as many cells as it has."""
    matrix = indexed.matrix
    ones_of_choices = sparse.csr_array(
        (indexed.fraction, (indexed.choice, indexed.one)),
        shape=(len(problem.choices.row), len(matrix.work)),
    )
    return Plan(_units(matrix, grouping), ones_of_choices @ _shares(matrix, grouping))


def efficacy_of(matrix: Matrix, grouping: Grouping) -> float:
    """Return the grouping efficacy that the layout of a grouping has."""
    shares = _shares(matrix, grouping).tocoo()
    counts = shares.data > TOLERANCE
    one, cell = shares.row[counts], shares.col[counts]
    inside = np.count_nonzero(grouping.part_cell[matrix.part[one]] == cell)
    columns = np.count_nonzero(_units(matrix, grouping), axis=0)
    return float(inside / (len(one) + columns[grouping.part_cell].sum() - inside))


def _units(matrix: Matrix, grouping: Grouping) -> Ints:
    units = np.zeros((len(matrix.units), grouping.cells), np.int64)
    np.add.at(units, (matrix.type_of_unit, grouping.unit_cell), 1)
    return units


def _shares(matrix: Matrix, grouping: Grouping) -> sparse.csr_array:
    """Return, for each nonzero entry of the matrix, the share of its work in each cell."""
    units = _units(matrix, grouping)
    is_divided = np.count_nonzero(units, axis=1) > 1
    whole = np.flatnonzero(~is_divided[matrix.type])
    entries = [(whole, units.argmax(axis=1)[matrix.type[whole]], np.ones(len(whole)))]
    for kind in np.flatnonzero(is_divided):
        ones, cells = np.flatnonzero(matrix.type == kind), np.flatnonzero(units[kind])
        at_home = grouping.part_cell[matrix.part[ones], None] == cells
        table = _divide(matrix.work[ones], at_home, units[kind, cells] * matrix.ceiling[kind])
        row, column = np.nonzero(table)
        entries.append((ones[row], cells[column], table[row, column]))
    one, cell, share = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((share, (one, cell)), shape=(len(matrix.work), grouping.cells))


def _divide(work: Floats, at_home: np.ndarray, room: Floats) -> Floats:
    """Divide a type's work among its cells: at home while there is room, splitting few parts."""
    shares, largest_first = at_home.astype(float), np.argsort(-work, kind="stable")
    for cell, excess in enumerate(work @ shares - room):
        if excess > ROUNDING:
            own = largest_first[at_home[largest_first, cell]]
            may_leave = np.cumsum(work[own]) * (1 - LEAST_KEPT)
            divided = own[: np.searchsorted(may_leave, excess) + 1]
            shares[divided, cell] = max(1 - excess / work[divided].sum(), 0)
    free, left = room - work @ shares, 1 - shares.sum(axis=1)
    away = np.flatnonzero(left > 0)
    for one in away[np.argsort(-(left * work)[away], kind="stable")].tolist():
        while left[one] > 0:
            cell = int(free.argmax())
            fits = left[one] * work[one] <= max(free[cell], 0) + ROUNDING or free[cell] <= ROUNDING
            taken = left[one] if fits else free[cell] / work[one]
            shares[one, cell] += taken
            free[cell] -= taken * work[one]
            left[one] -= taken
    return shares
