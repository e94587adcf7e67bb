"""The search for the greatest grouping efficacy: annealing on the machine-part matrix."""

from cellgraph.compiled.compiling import load_kernels
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.shared import Shared
from cellgraph.progress import ProgressCallback

# The rules that this search honours. It refuses any other.
RULES = (MaxLoad, Shared)


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the kernels, and compile them if they are not in the cache."""
    load_kernels(["efficacy"], progress)
