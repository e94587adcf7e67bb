"""Calls that use every kernel once, on a toy plant, so that Numba loads or compiles them."""

import numpy as np

from cellgraph.model.builder import PlantBuilder
from cellgraph.model.rules import Rules
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.line_search import optimise_split_pairs
from cellgraph.search.annealer.kernels.repair import repair_loads
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.totals import feasible_cut
from cellgraph.search.annealer.starts import fresh_plan, plan_around
from cellgraph.search.annealer.states import new_state, uncounted_state
from cellgraph.search.from_graph import read_problem
from cellgraph.search.problem import Plan, Problem


def _toy() -> tuple[Problem, Plan]:
    builder = PlantBuilder()
    for part in "AB":
        builder.route(part, [("Saw", 0.1), ("Drill", 0.1)])
    problem = read_problem(builder.build(), 1, 2, Rules(), routed=False)
    cell = np.zeros(len(problem.usage), np.int64)
    return problem, plan_around(problem, cell, problem.units, np.random.default_rng(0))


def _annealing() -> None:
    # Counting is left to the other warm-up, which compiles beside this one.
    stage = Stage(effort=0, hot=1, cold=1, ticks=0).as_floats()
    anneal(uncounted_state(*_toy()), stage, np.zeros(1, np.int64))


def _the_rest() -> None:
    (problem, plan), stop = _toy(), np.zeros(1, np.int64)
    state = new_state(problem, fresh_plan(problem, plan, True, 0, np.random.default_rng(0), stop))
    optimise_split_pairs(state)
    repair_loads(state, stop)
    feasible_cut(state)


WARM_UPS = _annealing, _the_rest
