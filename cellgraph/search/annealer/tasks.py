"""What a worker thread does: one trial, on the whole plant or on a region of it."""

from typing import NamedTuple

import numpy as np

from cellgraph.model.rules.inventory import Ints
from cellgraph.search.annealer.regions import Cell, Region, divide, join, pick_cells
from cellgraph.search.annealer.strategies import Stages
from cellgraph.search.annealer.trial_settings import TrialSettings
from cellgraph.search.annealer.trials import run_trial
from cellgraph.search.problem import Problem


class Candidate(NamedTuple):
    """A feasible plan, with the figures that rank it."""

    cut: float
    bought: int
    moved: int
    pieces: int  # of rows: the more, the more are split
    cells: list[Cell]


class Task(NamedTuple):
    """A trial to run. Its result depends on nothing else, so any thread may run it."""

    lineage: (
        int | None
    )  # the lineage of the population that it may improve; `None` to found a new one
    parent: Candidate
    stages: Stages
    settings: TrialSettings
    effort: float
    rng: np.random.Generator
    mate: Candidate | None  # the plan to blend the parent with


class TaskResult(NamedTuple):
    """New cells, by their index in the parent, and how much less flow crosses with them."""

    cells: dict[int, Cell]  # empty if the trial failed
    gain: float
    effort: float
    moves: int


def run_task(problem: Problem, task: Task, stop: Ints) -> TaskResult:
    """Run the task's trial."""
    parent, arguments = task.parent, (task.stages, task.settings, task.effort, task.rng, stop)
    if not task.settings.region:
        plan = join(parent.cells, len(problem.choices.row))
        mate = task.mate and join(task.mate.cells, len(problem.choices.row))
        trial = run_trial(problem, plan, *arguments, mate=mate)
        cells = dict(enumerate(divide(trial.plan))) if trial.plan else {}
        return TaskResult(cells, parent.cut - trial.cut, trial.effort, trial.moves)

    picked = pick_cells(problem, parent.cells, task.settings.region, task.rng)
    if not any(
        len(parent.cells[index].choices) and parent.cells[index].units.any() for index in picked
    ):
        return TaskResult({}, 0.0, 0, 0)
    region = Region(problem, parent.cells, picked)
    trial = run_trial(region.problem, region.plan, *arguments)
    if trial.plan is None:
        return TaskResult({}, 0.0, trial.effort, trial.moves)
    cells = dict(zip(picked, region.cells(trial.plan), strict=True))
    gain = region.kept_flow(trial.plan) - region.kept_flow(region.plan)
    return TaskResult(cells, gain, trial.effort, trial.moves)
