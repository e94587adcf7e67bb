"""What a worker thread does: one trial, from a fresh plan or from a reheated one."""

import math
import time
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.search.floor.kernels.state import NOBODY
from cellgraph.search.floor.packing import packed_plan
from cellgraph.search.floor.plan import FloorPlan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.spacing import best_spaced
from cellgraph.search.problem import Ints

# Temperatures are in travel. A fresh plan starts at HOT times the cost of moving a busy machine by
# one mean width, and every trial ends at COLD times the cost of stretching a light link as far.
HOT, COLD = 1.2, 0.3
# A reheated plan starts between these shares of the way from cold to hot, on a logarithmic scale.
REHEAT = 0.2, 0.85
# Rectilinear moves are far quicker, and settle a hot plan as well. So a fresh plan follows paths
# only once it has cooled by a share between these, on the same scale.
ONTO_PATHS = 0.2, 0.7
# A light link has this quantile of the flows.
LIGHT = 0.3
# A trial cools in stages, and machines trade work after each. A stage has this much effort at
# least, and so much for each entry of `fractions`, so that trading takes the lesser part.
STAGE_EFFORT, STAGE_EFFORT_PER_FRACTION, FEWEST_STAGES = 3e6, 450, 10
# Greedy trades would settle who does what long before the machines have their places. So they see
# positions with random noise: so many mean widths at the start, and less as the plan cools.
POSITION_NOISE = 1.6
# Large cells stop moving long before their machines do. So a fresh plan spends this share of its
# effort on the cells alone, from a higher temperature.
CELLS_FIRST = 0.12
# Two last stages decide ties. The first cools by this factor more, and counts the doors for a
# little less: parts that cross the hall travel as far whether their machines are spread out on the
# way or close together, and close is better. The second takes only moves that gain.
LAST_COOLING, DOOR_WEIGHT, FROZEN = 30, 0.97, 1e-9
# A trial that ends within this factor of the best plan's travel gets its best gaps, if it has had
# this much effort for each link: the linear program would otherwise take most of the time.
PROMISING, EFFORT_PER_SPACED_LINK = 1.02, 30_000


class Task(NamedTuple):
    """A trial to run. Without `seconds`, its result depends on nothing else."""

    parent: FloorPlan | None
    pool_index: int | None  # the parent's
    effort: float
    seconds: float | None  # if given, the trial takes this long, whatever effort that is
    to_beat: float  # the least travel so far
    rng: np.random.Generator


def run_trial(problem: FloorProblem, task: Task, stop: Ints, deadline: float) -> FloorPlan:
    """Run the task's trial. A fresh plan that could not be made to fit is returned as it is."""
    began, rng = time.monotonic(), task.rng
    if task.parent is None:
        plan = packed_plan(problem, rng, lambda: bool(stop[0]))
        plan.repair(task.effort / 2, stop)
        if not plan.fits:
            return plan
    else:
        plan = task.parent.copy(int(rng.integers(SEEDS)))
    hottest, cold = _temperatures(plan)
    hot = hottest
    if task.parent is not None:
        hot = cold * (hottest / cold) ** rng.uniform(*REHEAT)
    elif (for_cells := _cell_temperature(plan)) > 2 * hot:
        plan.anneal(for_cells, hot, CELLS_FIRST * task.effort, stop, rigid=True)

    stage_effort = max(STAGE_EFFORT, STAGE_EFFORT_PER_FRACTION * len(plan.fractions))
    stages = max(FEWEST_STAGES, round(task.effort / stage_effort))
    schedule = [(start, end, 1.0) for start, end in pairwise(np.geomspace(hot, cold, stages - 1))]
    schedule += [(cold, cold / LAST_COOLING, DOOR_WEIGHT), (FROZEN, FROZEN, 1.0)]
    on_paths_from = 0.0
    if problem.follows_paths:
        on_paths_from = hottest * (cold / hottest) ** rng.uniform(*ONTO_PATHS)
    for stage, (start, end, door_weight) in enumerate(schedule):
        if start <= on_paths_from:
            plan.follow_paths()
        effort = task.effort / stages
        if task.seconds is not None and stage:
            spent = time.monotonic() - began
            effort = plan.effort / spent * max(task.seconds - spent, 0) / (stages - stage)
        plan.weigh_doors(door_weight)
        plan.anneal(start, end, effort, stop)
        if stop[0]:
            break
        noise = POSITION_NOISE * problem.mean_width * math.sqrt(end / hottest)
        plan.trade(rng, noise if stage < stages - 3 else 0.0)
    plan.weigh_doors(1.0)
    plan.follow_paths()
    is_affordable = plan.effort > EFFORT_PER_SPACED_LINK * len(plan.state.links)
    if plan.travel < PROMISING * task.to_beat and is_affordable and not stop[0]:
        return best_spaced(plan, deadline)
    return plan


def _cell_temperature(plan: FloorPlan) -> float:
    """Return the temperature at which whole cells change places freely."""
    machines, links, cells = plan.state.machines, plan.state.links, plan.state.cells
    cell_of = machines["cell"][plan.link_source]
    leaves = (cell_of != machines["cell"][links["other"]]) & (cell_of != NOBODY)
    busy = np.bincount(cell_of[leaves], links["flow"][leaves], len(cells))
    side = (cells["right"] - cells["left"] + cells["top"] - cells["bottom"]) / 2
    return HOT * (side * busy) @ busy / busy.sum() if leaves.any() else 0.0


def _temperatures(plan: FloorPlan) -> tuple[float, float]:
    """Return the temperatures at which machines move freely, and at which they hardly move."""
    flows = plan.state.links["flow"]
    if not len(flows):
        return 1e-3, 1e-6
    busy = np.bincount(plan.link_source, flows)
    hot = HOT * plan.problem.mean_width * (busy @ busy) / busy.sum()
    return hot, COLD * plan.problem.mean_width * max(np.quantile(flows, LIGHT), math.sqrt(FROZEN))
