"""The plans that the search keeps, and what to try on them next.

A *line* is a plan that trials keep improving. The pool starts with several and narrows to the
best, so that a fresh plan has time to mature before it must beat an old one.
"""

from collections import Counter

import numpy as np

from cellgraph.search.annealer.regions import Cell, divide, spending, units_of
from cellgraph.search.annealer.tasks import Candidate, Finding, Task
from cellgraph.search.annealer.trial_settings import FIRST_RECIPES, Cookbook, Recipe
from cellgraph.search.problem import Plan, Problem

MOST_LINES = 8
# A plant gets no more lines than can each have this much work for each row.
LINE_LENGTH = 30_000
# The share of the search after which one line is left.
NARROWED = 0.85
# A line other than the best is dropped after so many trials without a real gain.
PATIENCE = 25
# In the opening share of the search most trials found new lines; later only a few, or more while
# there are places free.
OPENING, FOUNDING_EARLY, FOUNDING_LATE, FOUNDING_IF_ROOM = 0.15, 0.8, 0.05, 0.3
# No trial takes more than these shares of the whole budget and of the work so far. The second
# makes trials grow, so that a good plan is at hand whenever the search is stopped.
OF_BUDGET, OF_SPENT = 0.08, 0.33
# The least work for a trial, and about what setting one up costs beside 5 for each row.
SHORTEST, SETTING_UP = 1e5, 5e4
# On a very large plant even the opening trials are cut down, to a fraction of a second.
LONGEST_OPENING = 1.5e7
# Gains count by their square root and up to this share of the cut, so one jump does not rule.
LARGE_GAIN, REAL_GAIN = 0.02, 1e-4


class Pool:
    """Hands out tasks and takes in their findings. The same calls give the same plans."""

    def __init__(self, problem: Problem, start: Plan, seed: int) -> None:
        self._problem, self._rng = problem, np.random.default_rng(seed)
        self._cookbook = Cookbook(self._rng)
        self._noise = 1e-10 * problem.flow.sum()
        self._start = self.best = self._candidate(problem.cut(start), divide(start))
        # A fresh plan moves most machines. Where few may move, new lines set out from the start.
        tied = problem.max_moves is not None and 2 * problem.max_moves < problem.current.sum()
        self._founding_origins = ["parent"] if tied else ["clusters", "slices"]
        self._lines = {0: self.best}
        self._failures: Counter[int] = Counter()
        self._opening = list(FIRST_RECIPES)
        self._founded = 0
        self.spent = 0.0  # the work of the findings taken in
        self.moves = 0

    def next_task(self, done: float, budget: float, most_work: float) -> Task:
        """Return a task, given the share of the search that is `done` and its whole `budget`."""
        has_room = self._narrow(done, budget)
        if self._opening:
            line, recipe = None, self._opening.pop(0)._replace(origin=self._founding_origins[0])
            most_work = min(most_work, LONGEST_OPENING)
        else:
            line = self._draw_line(done, has_room)
            longest = min(most_work, OF_BUDGET * budget, OF_SPENT * self.spent)
            recipe = self._draw_recipe(line, longest)
        parent, mate = self.best, None
        if line is not None:
            parent = self._lines[line]
        elif recipe.origin == "parent":
            parent = self._start
        if recipe.origin == "blend":
            mate = self._lines[self._rng.choice([other for other in self._lines if other != line])]
        work = max(min(recipe.length * self._rows_in(recipe.region), most_work), SHORTEST)
        return Task(line, parent, recipe, work, self._rng.spawn(1)[0], mate)

    def _draw_line(self, done: float, has_room: bool) -> int | None:
        """Return the line to work on, better ones more often, or `None` to found a new one."""
        founding = FOUNDING_IF_ROOM if has_room else FOUNDING_LATE
        if self._rng.random() < (FOUNDING_EARLY if done < OPENING else founding):
            return None
        return list(self._lines)[int(len(self._lines) * self._rng.random() ** 1.5)]

    def _draw_recipe(self, line: int | None, longest: float) -> Recipe:
        draw, region = self._cookbook.draw, 0
        if line is None:
            origin = draw("origin", lambda origin: origin in self._founding_origins)
        else:
            origin = draw("origin", lambda origin: origin != "blend" or len(self._lines) > 1)
            if origin != "blend":
                region = draw("region", lambda cells: cells < self._problem.cells)
        rows = self._rows_in(region)
        length = draw("length", lambda length: SHORTEST <= length * rows <= longest)
        return Recipe(origin, region, length, *map(draw, Recipe._fields[3:]))

    def _rows_in(self, region: int) -> float:
        return len(self._problem.usage) * (region / self._problem.cells if region else 1)

    def take(self, task: Task, finding: Finding) -> None:
        """Keep what a task found, if it is any good, and learn from it."""
        rival = self.best if task.line is None else self._lines.get(task.line, self.best)
        found = self._spliced(task.parent, rival, finding)
        gain = 0.0
        if found and task.line not in self._lines:
            if all(abs(found.cut - other.cut) > self._noise for other in self._lines.values()):
                self._founded += 1
                self._lines[self._founded] = found
        elif found and task.line is not None and not self._beats(rival, found):
            self._lines[task.line] = found
        if found and rival.cut - found.cut > self._noise:
            gain = (rival.cut - found.cut) / rival.cut
        if found and self._beats(found, self.best):
            self.best = found

        if task.line is not None:
            self._failures[task.line] = 0 if gain > REAL_GAIN else self._failures[task.line] + 1
        work = finding.work + SETTING_UP + 5 * len(self._problem.usage)
        self._cookbook.learn(task.recipe, min(gain, LARGE_GAIN) ** 0.5, work)
        self.spent += work
        self.moves += finding.moves

    def _narrow(self, done: float, budget: float) -> bool:
        """Rank the lines and drop the worst and the stale. Return whether a place is free."""
        affordable = budget / (LINE_LENGTH * len(self._problem.usage))
        places = max(1, min(round(MOST_LINES ** (1 - done / NARROWED)), int(affordable)))
        first, *others = sorted(self._lines, key=lambda line: self._lines[line].cut)[:places]
        kept = [first, *(line for line in others if self._failures[line] <= PATIENCE)]
        self._lines = {line: self._lines[line] for line in kept}
        return len(kept) < places

    def _spliced(self, parent: Candidate, latest: Candidate, finding: Finding) -> Candidate | None:
        """Put the new cells into the latest plan if it still has the old ones, else the parent."""
        if not finding.cells:
            return None
        if all(latest.cells[index] is parent.cells[index] for index in finding.cells):
            parent = latest
        cells = [finding.cells.get(index, cell) for index, cell in enumerate(parent.cells)]
        found = self._candidate(parent.cut - finding.gain, cells)
        return found if self._within_limits(found) else None

    def _within_limits(self, found: Candidate) -> bool:
        """Two regions that were solved at once may both have used what was left of a limit."""
        problem, units = self._problem, units_of(found.cells)
        bought = units.sum(axis=1) - problem.units
        return bool(
            (bought >= 0).all()
            and found.bought <= problem.extra_machines
            and spending(problem, bought) <= problem.budget + 1e-7
            and units.any(axis=0).sum() <= problem.max_cells
            and (problem.max_moves is None or found.moved <= problem.max_moves)
        )

    def _candidate(self, cut: float, cells: list[Cell]) -> Candidate:
        units = units_of(cells)
        bought = int(units.sum() - self._problem.units.sum())
        moved = int(np.maximum(self._problem.current - units, 0).sum())
        pieces = sum(len(cell.rows) for cell in cells)
        return Candidate(float(cut) if cut > self._noise else 0.0, bought, moved, pieces, cells)

    def _beats(self, one: Candidate, other: Candidate) -> bool:
        if abs(one.cut - other.cut) > self._noise:
            return one.cut < other.cut
        return (one.bought, one.moved, one.pieces) < (other.bought, other.moved, other.pieces)
