"""Running rounds of trials on threads, until the effort is spent or the efficacy is 1."""

from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from cellgraph.results.result import EfficacyProgress
from cellgraph.search.efficacy.allocation import efficacy_of
from cellgraph.search.efficacy.matrix import Grouping, Matrix
from cellgraph.search.efficacy.trials import Trial, run_trial
from cellgraph.search.kernels.chance import SEEDS
from cellgraph.search.options import Clock, SearchOptions, usable_cores

POLL_SECONDS = 0.1
# The trials of a round all start from one leader, so the number of threads changes nothing.
TRIALS_IN_ROUND = 8
# The sweeps of a trial, round by round. Many short trials from the leader gain most, and a few
# long ones get out of deep basins. Then the cycle starts again.
CYCLE = (16,) * 4 + (32,) * 10 + (64,) * 4 + (128, 256)
# A matrix with fewer units and parts gets more sweeps, or setting a trial up would take longest.
SMALLEST_SWEEP = 300
# The default effort, in sweeps for each unit and part, and in all at most so many moves.
SWEEPS_PER_MEMBER, MOST_MOVES = 2000, 60_000_000


class Driver:
    """One search. The *leader* is the best trial so far, or in every other cycle that cycle's."""

    def __init__(self, matrix: Matrix, start: Grouping, options: SearchOptions) -> None:
        self.matrix, self.options, self.clock = matrix, options, Clock(options)
        self.best, self.efficacy = start, efficacy_of(matrix, start)
        self.leader: Trial | None = None
        self.random = np.random.default_rng(options.seed)
        self.running: list[Future[Trial]] = []
        self.stop = np.zeros(1, np.int64)  # the kernels poll it
        size = len(start.unit_cell) + len(start.part_cell)
        self.sweeps, self.most_sweeps = 0, min(SWEEPS_PER_MEMBER * size, MOST_MOVES // size + 1)
        self.stretch = max(SMALLEST_SWEEP / size, 1)
        self.reported = -POLL_SECONDS

    @property
    def done(self) -> float:
        """The share of the time, or else of the default effort, that is spent."""
        by_clock = self.clock.done
        return min(self.sweeps / self.most_sweeps, 1.0) if by_clock is None else by_clock

    def run(self) -> tuple[Grouping, bool]:
        """Return the best grouping, and whether Ctrl-C ended the search."""
        with ThreadPoolExecutor(self.options.jobs or usable_cores(), "cellgraph") as threads:
            try:
                self._search(threads)
            except KeyboardInterrupt:
                self._end_round()
                return self.best, True
            finally:
                self.stop[0] = 1
        return self.best, False

    def _search(self, threads: ThreadPoolExecutor) -> None:
        rounds, champion = 0, None
        self._report()
        while self.done < 1 and self.efficacy < 1:
            cycle, step = divmod(rounds, len(CYCLE))
            if step == 0:
                # A new leader gets away from the old one's basin, and the old one is refined too.
                known = filter(None, (self.leader, champion))
                champion = max(known, key=_estimate, default=None)
                self.leader = None if cycle % 2 else champion
            before = self.efficacy
            self._run_round(threads, round(self.stretch * CYCLE[step]))
            if self.efficacy > before or self.clock.seconds >= self.reported + POLL_SECONDS:
                self._report()
            rounds += 1

    def _run_round(self, threads: ThreadPoolExecutor, sweeps: int) -> None:
        leader = self.leader.grouping if self.leader else None
        self.running = []
        for seed in self.random.integers(SEEDS, size=TRIALS_IN_ROUND).tolist():
            trial = threads.submit(run_trial, self.matrix, leader, sweeps, seed, self.stop)
            self.running.append(trial)
        while wait(self.running, min(POLL_SECONDS, self.clock.left)).not_done:
            if self.clock.left == 0:
                break
            self._report()
        self._end_round()
        self.sweeps += sweeps * TRIALS_IN_ROUND

    def _end_round(self) -> None:
        """Cut short the trials that still run, and take in the best of the round."""
        self.stop[0] = 1
        trials = [future.result() for future in [f for f in self.running if not f.cancel()]]
        self.stop[0] = 0
        trial = max(trials, key=_estimate, default=None)
        # On a tie the leader changes, so that the search drifts among equal groupings.
        if trial is None or (self.leader and trial.estimate < self.leader.estimate):
            return
        self.leader = trial
        if trial.estimate > self.efficacy:
            efficacy = efficacy_of(self.matrix, trial.grouping)
            if efficacy > self.efficacy:
                self.best, self.efficacy = trial.grouping, efficacy

    def _report(self) -> None:
        self.reported = self.clock.seconds
        if self.options.progress:
            self.options.progress(EfficacyProgress.of(self.reported, self.done, self.efficacy))


def _estimate(trial: Trial) -> float:
    return trial.estimate
