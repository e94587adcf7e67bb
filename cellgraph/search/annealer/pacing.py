"""How long the search goes on: for a fixed amount of work, or against the clock."""

from cellgraph.search.options import Clock

# Without a time limit, the work grows with the square root of the rows, and for the very smallest
# plants with the rows. That is about a second for 100 operations on two cores.
WORK_PER_ROOT_ROW, WORK_PER_ROW = 1.2e7, 1.5e6
# Tasks under way at once without a time limit. It is fixed, so that the cores change nothing.
WINDOW = 8
# One core's work in a second, assumed until some has been measured.
USUAL_RATE = 4e7


class FixedWork:
    """A pace that depends on the work done alone. Findings are taken in the order of the tasks."""

    in_order = True
    window = WINDOW

    def __init__(self, clock: Clock, rows: int, effort: float) -> None:
        self.clock = clock
        self._budget = effort * min(WORK_PER_ROOT_ROW * rows**0.5, WORK_PER_ROW * rows)

    def done(self, work: float) -> float:
        """Return the share of the search that is over once this much work is done."""
        return work / self._budget

    def budget(self, work: float) -> float:
        """Return the work that the whole search will do."""
        return self._budget

    def most_work(self, work: float) -> float:
        """Return the most work that a task may get now."""
        return self.budget(work) * (1 - self.done(work)) / 3


class Deadline(FixedWork):
    """A pace set by a time limit. Findings are taken as they come, so that no core waits."""

    in_order = False

    def __init__(self, clock: Clock, jobs: int) -> None:
        self.clock = clock
        self.window = jobs + 1  # one task is ready for the next core that comes free

    def done(self, work: float) -> float:
        """Return the share of the time that is over."""
        return self.clock.done or 0.0

    def budget(self, work: float) -> float:
        """Return the work that the time limit allows at the rate so far."""
        # Half a second at the usual rate steadies the first estimates.
        rate = (work + 0.5 * USUAL_RATE * self.window) / (self.clock.seconds + 0.5)
        return rate * self.clock.allowed

    def most_work(self, work: float) -> float:
        """Return what one core can safely do in the time that is left."""
        return self.budget(work) * (1 - self.done(work)) / (1.5 * self.window)
