"""The loop that every annealer runs: tasks on threads, stopping, and progress."""

from abc import ABC, abstractmethod
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Generic, TypeVar

import numpy as np

from cellgraph.progress import Progress
from cellgraph.search.options import Clock, SearchOptions

Task = TypeVar("Task")
Found = TypeVar("Found")

# The values of `stop[0]`: the first asks a task to finish what it has, the second to give up.
END_ANNEALING, ABANDON = 1, 2
# The time between those two.
GRACE_SECONDS = 0.3
POLL_SECONDS = 0.1


class Driver(ABC, Generic[Task, Found]):
    """One search. `work` runs on the worker threads, and all else on the calling thread.

    If it is not `timed`, a fixed number of tasks is under way and their results are taken in order,
    so that the seed alone fixes the outcome. If it is, they are taken as they come.
    """

    def __init__(self, options: SearchOptions, clock: Clock, timed: bool, window: int) -> None:
        self.options, self.clock, self.timed = options, clock, timed
        self.window = window  # the most tasks under way
        self.running: dict[Future[Found], Task] = {}
        self.stop = np.zeros(1, np.int64)  # the kernels poll it
        self.interrupted = False

    @abstractmethod
    def next_task(self) -> Task | None:
        """Return a task, or `None` for now. With none under way, that ends the search."""

    @abstractmethod
    def work(self, task: Task) -> Found:
        """Run a task."""

    @abstractmethod
    def take(self, task: Task, found: Found) -> None:
        """Keep what a task found."""

    @abstractmethod
    def progress(self) -> Progress:
        """Return the state of the search."""

    def is_finished(self) -> bool:
        """Tell whether the search is over, so that even the tasks under way are not needed."""
        return False

    def run(self) -> None:
        """Search until it is finished, the time is up or Ctrl-C is pressed."""
        with ThreadPoolExecutor(self.options.threads, "cellgraph") as threads:
            try:
                self._search(threads)
                if self.clock.left == 0:
                    self._cut_short()
                if self.options.progress:
                    self.options.progress(self.progress())
            except KeyboardInterrupt:
                self.interrupted = True
                self._cut_short()
            finally:
                self.stop[0] = ABANDON
                threads.shutdown(cancel_futures=True)

    def _search(self, threads: ThreadPoolExecutor) -> None:
        due, reported = 0.0, None
        while self.clock.left and not self.is_finished():
            event = self.progress()
            best = event.intercell_flow, event.travel, event.efficacy
            if self.options.progress and (best != reported or event.seconds >= due):
                due, reported = event.seconds + POLL_SECONDS, best
                self.options.progress(event)
            while len(self.running) < self.window and (task := self.next_task()) is not None:
                self.running[threads.submit(self.work, task)] = task
            if not self.running:
                return
            awaited = list(self.running)[: None if self.timed else 1]
            for future in wait(awaited, min(POLL_SECONDS, self.clock.left), FIRST_COMPLETED).done:
                self.take(self.running.pop(future), future.result())

    def _cut_short(self) -> None:
        """Stop the tasks under way, and take what they have found so far."""
        self.running = {each: task for each, task in self.running.items() if not each.cancel()}
        self.stop[0] = END_ANNEALING
        wait(self.running, GRACE_SECONDS)
        self.stop[0] = ABANDON
        for future in list(self.running):
            self.take(self.running.pop(future), future.result())
