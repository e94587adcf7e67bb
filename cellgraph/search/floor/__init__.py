"""The floor search: the order of machines in their cells and the places of the cells, together.

The modules that load Numba are imported late, so that only a floor plan pays for them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from cellgraph.compiled.compiling import load_kernels
from cellgraph.model.floor.hall import Floor, path_width
from cellgraph.progress import ProgressCallback
from cellgraph.search.options import Clock, SearchOptions

# The least and the most load of each type's machines.
LoadRanges = Mapping[str, tuple[float, float]]
# `(operation, machine, share)`
Shares = list[tuple[str, str, float]]
# Up to so many machines, the search measures paths. Beyond, it could try too few moves.
MOST_ON_PATHS = 150


class Arrangement(NamedTuple):
    """What the search found."""

    positions: dict[str, tuple[float, float, int]]  # x, y and rotation
    shares: Shares | None  # `None` if no work is traded
    interrupted: bool


def follows_paths(floor: Floor, machines: int) -> bool:
    """Tell whether the search goes round things, or counts rectilinear distances."""
    return path_width(floor) > 0 and machines <= MOST_ON_PATHS


def prepare(progress: ProgressCallback | None = None) -> None:
    """Load the search's kernels, and if they are not in the cache, say so and compile them."""
    load_kernels(["floor", "trading", "paths"], progress)


def search(
    layout: nx.DiGraph,
    floor: Floor,
    options: SearchOptions,
    load_ranges: LoadRanges,
    substitutes: Mapping[str, Sequence[str]],
) -> Arrangement:
    """Return the best plan found for a layout's machines, or raise `InfeasibleError`.

    `substitutes` lists, for a fixed machine, others that may be put at its place instead. Without a
    time limit, the plan depends on the seed but not on the cores.
    """
    prepare(options.progress)
    from cellgraph.search.floor.driver import FloorSearch
    from cellgraph.search.floor.problem import FloorProblem

    clock = Clock(options)
    problem = FloorProblem(layout, floor, load_ranges, substitutes)
    driver = FloorSearch(problem, options, clock)
    plan = driver.best_plan()
    untraded = plan.copy()
    untraded.allocate(problem.work.given)
    is_traded = plan.score().travel < untraded.score().travel
    return Arrangement(
        {name: (x, y, rotation) for name, x, y, rotation in plan.positions()},
        list(problem.work.shares(plan.fractions)) if is_traded else None,
        driver.interrupted,
    )


def fits_at_once(
    layout: nx.DiGraph,
    floor: Floor,
    options: SearchOptions,
    load_ranges: LoadRanges,
    substitutes: Mapping[str, Sequence[str]],
) -> bool:
    """Tell whether a first plan is found for this floor. The kernels must be ready."""
    from cellgraph.search.floor.packing import first_plan
    from cellgraph.search.floor.problem import FloorProblem

    problem = FloorProblem(layout, floor, load_ranges, substitutes)
    return first_plan(problem, Clock(options).deadline).fits


def best_trades(
    layout: nx.DiGraph,
    floor: Floor,
    load_ranges: LoadRanges,
    progress: ProgressCallback | None = None,
) -> Shares | None:
    """Return the shares that shorten travel between machines that stay put, if any do."""
    from cellgraph.search.floor.work import traded_in_place

    load_kernels(["trading", "paths"], progress)
    return traded_in_place(layout, floor, load_ranges)
