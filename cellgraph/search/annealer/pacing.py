"""How long the search goes on: for a fixed effort, or against the clock."""

from cellgraph.search.options import Clock

# Without a time limit, the effort grows with the square root of the rows, and for the very smallest
# plants with the rows. That is about a second for 100 operations on two cores.
EFFORT_PER_ROOT_ROW, EFFORT_PER_ROW = 1.2e7, 1.5e6
# Tasks under way at once without a time limit. It is fixed, so that the cores change nothing.
WINDOW = 8
# One core's effort in a second, assumed until some has been measured.
USUAL_RATE = 4e7
# So long at the usual rate is added to what was measured, which steadies the first estimates.
STEADYING_SECONDS = 0.5
# No task takes more than a third of the effort that is left, so that its gain can be built on.
TASKS_IN_THE_REST = 3
# A task may run this many times more slowly than expected and still end before the deadline.
SAFETY = 1.5


class FixedEffort:
    """A pace set by the effort spent alone. Results are taken in the order of the tasks."""

    in_order = True
    window = WINDOW

    def __init__(self, clock: Clock, rows: int, factor: float) -> None:
        self.clock = clock
        self._budget = factor * min(EFFORT_PER_ROOT_ROW * rows**0.5, EFFORT_PER_ROW * rows)

    def done(self, effort: float) -> float:
        """Return the share of the search that is over once this much effort is spent."""
        return effort / self._budget

    def budget(self, effort: float) -> float:
        """Return the effort that the whole search will spend."""
        return self._budget

    def most_effort(self, effort: float) -> float:
        """Return the most effort that a task may get now."""
        return self.budget(effort) * (1 - self.done(effort)) / TASKS_IN_THE_REST


class Deadline(FixedEffort):
    """A pace set by a time limit. Results are taken as they come, so that no core waits."""

    in_order = False

    def __init__(self, clock: Clock, jobs: int) -> None:
        self.clock = clock
        self.window = jobs + 1  # one task is ready for the next core that comes free

    def done(self, effort: float) -> float:
        """Return the share of the time that is over."""
        return self.clock.done or 0.0

    def budget(self, effort: float) -> float:
        """Return the effort that the time limit allows at the rate so far."""
        rate = (effort + STEADYING_SECONDS * USUAL_RATE * self.window) / (
            self.clock.seconds + STEADYING_SECONDS
        )
        return rate * self.clock.allowed

    def most_effort(self, effort: float) -> float:
        """Return what one core can safely do in the time that is left."""
        return self.budget(effort) * (1 - self.done(effort)) / (SAFETY * self.window)
