"""Running rounds of trials, until the effort is spent or the efficacy is 1."""

from operator import attrgetter

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.progress import EfficacyProgress, Progress
from cellgraph.search.driver import Driver
from cellgraph.search.efficacy.allocation import efficacy_of
from cellgraph.search.efficacy.matrix import Grouping, Matrix
from cellgraph.search.efficacy.trials import Trial, run_trial
from cellgraph.search.options import Clock, SearchOptions

# The trials of a round all start from one grouping, so the number of threads changes nothing.
TRIALS_IN_ROUND = 8
# The sweeps of a trial, round by round. Many short trials gain most, and a few long ones escape
# deep local optima. Then the cycle starts again.
CYCLE = (16,) * 4 + (32,) * 10 + (64,) * 4 + (128, 256)
# A matrix with fewer units and parts gets more sweeps, or setting a trial up would take longest.
SMALLEST_SWEEP = 300
# The default effort, in sweeps for each unit and part, and in all at most so many moves.
SWEEPS_PER_MEMBER, MOST_MOVES = 2000, 60_000_000

_estimate = attrgetter("estimate")


class EfficacySearch(Driver[int, Trial]):
    """The search for the greatest efficacy. A task is a trial's seed.

    Trials start from the *incumbent*: the best trial so far, or in every other cycle that cycle's.
    """

    def __init__(self, matrix: Matrix, start: Grouping, options: SearchOptions) -> None:
        super().__init__(options, Clock(options), timed=False, window=TRIALS_IN_ROUND)
        self.matrix, self.best, self.efficacy = matrix, start, efficacy_of(matrix, start)
        self.incumbent: Trial | None = None
        self.best_trial: Trial | None = None  # of the cycles that are over
        self.random = np.random.default_rng(options.seed)
        self.seeds: list[int] = []  # of this round's trials that have not started
        self.finished: list[Trial] = []
        size = len(start.unit_cell) + len(start.part_cell)
        self.most_sweeps = min(SWEEPS_PER_MEMBER * size, MOST_MOVES // size + 1)
        self.stretch = max(SMALLEST_SWEEP / size, 1)
        self.rounds = self.sweeps = self.spent = 0

    def is_finished(self) -> bool:
        return self.efficacy >= 1 or self._done >= 1

    def next_task(self) -> int | None:
        if not self.seeds and not self.running:
            cycle, step = divmod(self.rounds, len(CYCLE))
            if step == 0:
                # Cycles take turns to restart from nothing and to refine the best so far.
                known = filter(None, (self.incumbent, self.best_trial))
                self.best_trial = max(known, key=_estimate, default=None)
                self.incumbent = None if cycle % 2 else self.best_trial
            self.sweeps = round(self.stretch * CYCLE[step])
            self.seeds = self.random.integers(SEEDS, size=TRIALS_IN_ROUND).tolist()
        return self.seeds.pop(0) if self.seeds else None

    def work(self, task: int) -> Trial:
        start = self.incumbent.grouping if self.incumbent else None
        return run_trial(self.matrix, start, self.sweeps, task, self.stop)

    def take(self, task: int, found: Trial) -> None:
        self.finished.append(found)
        if self.running:
            return
        trial, self.finished = max(self.finished, key=_estimate), []
        self.rounds += 1
        self.spent += self.sweeps * TRIALS_IN_ROUND
        # On a tie the incumbent changes, so that the search drifts among equal groupings.
        if self.incumbent is None or trial.estimate >= self.incumbent.estimate:
            self.incumbent = trial
            if trial.estimate > self.efficacy:
                efficacy = efficacy_of(self.matrix, trial.grouping)
                if efficacy > self.efficacy:
                    self.best, self.efficacy = trial.grouping, efficacy

    def progress(self) -> Progress:
        return EfficacyProgress.of(self.clock.seconds, self._done, self.efficacy)

    @property
    def _done(self) -> float:
        by_clock = self.clock.done
        return min(self.spent / self.most_sweeps, 1.0) if by_clock is None else by_clock
