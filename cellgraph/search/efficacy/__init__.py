"""The search for the greatest grouping efficacy: annealing on the machine-part matrix."""

from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.shared import Shared
from cellgraph.results.result import ProgressCallback
from cellgraph.search.compiling import load_kernels
from cellgraph.search.efficacy.matrix import Grouping, Matrix
from cellgraph.search.options import SearchOptions

__all__ = ["RULES", "prepare", "search"]

# The rules that this search honours. It refuses any other.
RULES = (MaxLoad, Shared)


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the kernels, and compile them if they are not in the cache."""
    load_kernels(["efficacy"], progress)


def search(matrix: Matrix, start: Grouping, options: SearchOptions) -> tuple[Grouping, bool]:
    """Return a grouping that is no worse than `start`, and whether Ctrl-C ended the search.

    Without a time limit the effort depends on the matrix's size, and the result on the seed alone.
    """
    prepare(options.progress)
    from cellgraph.search.efficacy.driver import EfficacySearch  # loads Numba

    driver = EfficacySearch(matrix, start, options)
    driver.run()
    return driver.best, driver.interrupted
