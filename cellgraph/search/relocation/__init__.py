"""The relocation search: which few machines to move, where to, and who then does what.

The modules that load Numba are imported late, so that only a limit on moves pays for them.
"""

from collections.abc import Collection
from typing import NamedTuple

import networkx as nx

from cellgraph.compiled.compiling import load_kernels
from cellgraph.model.floor.hall import Floor
from cellgraph.model.floor.positions import Position
from cellgraph.progress import ProgressCallback
from cellgraph.search.floor import LoadRanges, Shares
from cellgraph.search.options import Clock, SearchOptions
from cellgraph.search.problem import Problem


class Request(NamedTuple):
    """What to search for. The layout is the start, and its machines have today's positions too."""

    layout: nx.DiGraph
    floor: Floor
    max_moves: int
    load_ranges: LoadRanges
    limits: Problem | None  # on cells; without them no machine or work changes its cell
    keep_cell: Collection[str]  # machines that stay in their cell all the same


class Proposal(NamedTuple):
    """A plan that the search found."""

    positions: dict[str, Position]
    cells: dict[str, int]
    shares: Shares


class Outcome(NamedTuple):
    """What the search found."""

    best: Proposal | None  # `None` if no plan keeps the rules
    saved_by_trading: float  # the share of the start's travel that is saved with no move
    interrupted: bool


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the search's kernels, and if they are not in the cache, say so and compile them."""
    load_kernels(["trading", "paths", "relocation"], progress)


def search(request: Request, options: SearchOptions) -> Outcome:
    """Search. Without a time limit, the plan depends on the seed but not on the cores."""
    prepare(options.progress)
    from cellgraph.search.relocation.driver import RelocationSearch
    from cellgraph.search.relocation.problem import RelocationProblem

    clock = Clock(options)
    driver = RelocationSearch(RelocationProblem(request), options, clock)
    best = driver.best_plan()
    return Outcome(
        None if best.score.faults else best.proposal(), driver.saved_by_trading, driver.interrupted
    )
