"""A mixed-integer model as arrays, in no solver's terms."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cellgraph.model.rules.inventory import Floats, Ints

# Solvers stop when the bound is within this fraction of the best solution.
GAP = 1e-7

# How far a solution may break a row. The default, 1e-6, would show in the loads and the cut.
FEASIBILITY = 1e-9

# Coefficients, and the variables that they multiply.
Term = tuple[ArrayLike, Ints]


class Start(NamedTuple):
    """What some of the variables are in a good solution."""

    variables: Ints
    values: Floats


class Answer(NamedTuple):
    """What a solver knows so far."""

    values: Floats | None  # the best solution
    bound: float = -math.inf  # no solution costs less
    finished: bool = False  # the solution is optimal, or there is none


class Model:
    """Minimise `cost @ x` under linear rows, and `x[a] >= x[b] * (1 - x[c])` for `products`."""

    def __init__(self) -> None:
        self.lower: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self.cost: Floats = np.zeros(0)
        self.whole: NDArray[np.bool_] = np.zeros(0, bool)
        self.products: Ints = np.zeros((0, 3), np.int64)
        self._entries: list[tuple[Floats, Ints, Ints]] = []
        self._limits: list[Floats] = []
        self._row_count = 0

    def variables(
        self, shape: tuple[int, ...], upper: ArrayLike, lower: ArrayLike = 0, whole: bool = False
    ) -> Ints:
        """Add an array of variables, and return their indices in that shape."""
        first, count = len(self.lower), math.prod(shape)
        self.lower = np.append(self.lower, np.broadcast_to(lower, shape))
        self.upper = np.append(self.upper, np.broadcast_to(upper, shape))
        self.cost = np.append(self.cost, np.zeros(count))
        self.whole = np.append(self.whole, np.full(count, whole))
        return np.arange(first, first + count).reshape(shape)

    def require(
        self,
        shape: tuple[int, ...],
        *terms: Term,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """Add an array of rows, each `lower <= sum of the terms <= upper`.

        A term's variables start with the axes of `shape`; any further axes are summed.
        """
        rows = self._row_count + np.arange(math.prod(shape)).reshape(shape)
        for coefficients, variables in terms:
            row = rows.reshape(shape + (1,) * (np.ndim(variables) - len(shape)))
            spread = np.broadcast_arrays(np.asarray(coefficients, float), row, variables)
            self._entries.append((spread[0].ravel(), spread[1].ravel(), spread[2].ravel()))
        self._limits.append(np.array([np.broadcast_to(x, shape).ravel() for x in (lower, upper)]))
        self._row_count += rows.size

    def rounded(self, values: Floats) -> Floats:
        """Return a solution with its integer variables exactly whole."""
        return np.where(self.whole, np.rint(values), values)

    def rows(self) -> tuple[sparse.csr_array, Floats, Floats]:
        """Return the matrix of the linear rows, and their lower and upper limits."""
        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csr_array((values, places), shape=(self._row_count, len(self.lower)))
        matrix.eliminate_zeros()
        lower, upper = np.concatenate(self._limits, axis=1)
        return matrix, lower, upper
