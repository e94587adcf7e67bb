"""A first plan that fits the hall, and what to say when the search finds none."""

import copy
import math
from dataclasses import replace

import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.wording import amount
from cellgraph.search.floor.packing import packed_plan
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.room import SMALLER_PLAN, hall_words
from cellgraph.search.floor.trials import fit

# Random starts that are tried after the plain order, whatever the time limit.
TRIES = 3
# A hall in which nothing was found is enlarged by this factor, so many times, until something is.
GROWTH, MOST_GROWTHS = 1.06, 24


def first_plan(problem: FloorProblem) -> FloorPlan:
    """Return the plan in plain order if that fits, or else one made to fit. It may fail to."""
    plan, rng = packed_plan(problem, None), np.random.default_rng(0)
    for _ in range(TRIES):
        if not plan.fits:
            plan = packed_plan(problem, rng)
            fit(plan, 0, np.zeros(1, np.int64))
    return plan


def not_found(problem: FloorProblem) -> InfeasibleError:
    """Return the error for a floor on which no plan was found, with a hall that would do."""
    floor, larger = problem.floor, copy.copy(problem)
    hall = hall_words(floor)
    verdict = f"No floor plan was found for {hall}, though it is not proven that none exists."
    growths = MOST_GROWTHS if floor.width or floor.depth else 0
    for step in range(1, growths + 1):
        width, depth = (s and math.ceil(s * GROWTH**step) for s in (floor.width, floor.depth))
        larger.floor = replace(floor, width=width, depth=depth)
        if (plan := first_plan(larger)).fits:
            (left, bottom), cells = plan.origin, plan.state.cells
            width = max(cells["right"].max() - left, floor.width or 0)
            depth = max(cells["top"].max() - bottom, floor.depth or 0)
            width, depth = (math.ceil(round(side, 6)) for side in (width, depth))
            return InfeasibleError(
                f"{verdict} A plan does fit in {width:,} × {depth:,} m, an area of "
                f"{amount(width * depth)} m². Search for longer, enlarge the hall, {SMALLER_PLAN}"
            )
    return InfeasibleError(
        f"{verdict} A larger hall did not help, so look at the fixed machines: those of one cell "
        "must be able to stand in its rows, and their cells clear of each other, the walls and the "
        "blocked areas. Free one of them, or allow more rows."
    )
