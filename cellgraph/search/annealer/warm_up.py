"""Calls that use every kernel once, on a toy plant, so that Numba loads or compiles them."""

import numpy as np

from cellgraph.model.builder import PlantBuilder
from cellgraph.model.rules import Rules
from cellgraph.search.annealer.starts import one_cell_plan
from cellgraph.search.annealer.strategies import FIRST_SETTINGS, Stages
from cellgraph.search.annealer.trials import Trial, run_trial
from cellgraph.search.from_graph import read_problem


def warm_up() -> None:
    """Run a trial that has no effort to spend."""
    builder = PlantBuilder()
    for part in "AB":
        builder.route(part, [("Saw", 0.1), ("Drill", 0.1)])
    problem = read_problem(builder.build(), 1, 2, Rules(), routed=False)
    trial = Trial(Stages(), FIRST_SETTINGS[0], 0, np.random.default_rng(0))
    run_trial(problem, trial, one_cell_plan(problem), np.zeros(1, np.int64))
