"""What a worker thread does: one trial, on the whole plant or on a region of it."""

from typing import NamedTuple

import numpy as np

from cellgraph.search.annealer.regions import Cell, Region, divide, join, pick_cells
from cellgraph.search.annealer.trial_settings import Recipe
from cellgraph.search.annealer.trials import run_trial
from cellgraph.search.problem import Ints, Problem


class Candidate(NamedTuple):
    """A feasible plan, with the figures that rank it."""

    cut: float
    bought: int
    moved: int
    pieces: int  # of rows: the more, the more are split
    cells: list[Cell]


class Task(NamedTuple):
    """A trial to run. Its finding depends on nothing else, so any thread may run it."""

    line: int | None  # the line of the pool that it may improve; `None` to found a new one
    parent: Candidate
    recipe: Recipe
    work: float
    rng: np.random.Generator
    mate: Candidate | None  # the plan to blend the parent with


class Finding(NamedTuple):
    """New cells, by their index in the parent, and how much less flow crosses with them."""

    cells: dict[int, Cell]  # empty if the trial failed
    gain: float
    work: float
    moves: int


def carry_out(problem: Problem, task: Task, stop: Ints) -> Finding:
    """Run the task's trial."""
    parent, settings = task.parent, (task.recipe, task.work, task.rng, stop)
    if not task.recipe.region:
        plan = join(parent.cells, len(problem.usage))
        mate = task.mate and join(task.mate.cells, len(problem.usage))
        trial = run_trial(problem, plan, *settings, mate=mate)
        cells = dict(enumerate(divide(trial.plan))) if trial.plan else {}
        return Finding(cells, parent.cut - trial.cut, trial.work, trial.moves)

    picked = pick_cells(problem, parent.cells, task.recipe.region, task.rng)
    if not any(
        len(parent.cells[index].rows) and parent.cells[index].units.any() for index in picked
    ):
        return Finding({}, 0.0, 0, 0)
    region = Region(problem, parent.cells, picked)
    trial = run_trial(region.problem, region.plan, *settings)
    if trial.plan is None:
        return Finding({}, 0.0, trial.work, trial.moves)
    cells = dict(zip(picked, region.cells(trial.plan), strict=True))
    gain = region.kept_flow(trial.plan) - region.kept_flow(region.plan)
    return Finding(cells, gain, trial.work, trial.moves)
