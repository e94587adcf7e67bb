"""The first feasible plan, within the time limit and with heed to flow where the rules are hard."""

import math

from cellgraph.errors import InfeasibleError
from cellgraph.model.wording import amount
from cellgraph.search import annealer
from cellgraph.search.feasible import deciding, is_small, quick_plan
from cellgraph.search.problem import Plan, Problem
from cellgraph.studies.run import Run

# A layout that comes a little late is worth more than none. A small problem is all but sure to be
# decided, so it gets the time for that whatever the limit.
GRACE_SECONDS, SECONDS_IF_SMALL = 1.2, 20.0


class OutOfTime(InfeasibleError):
    """No feasible layout was found in time, though there may be one."""


def first_plan(problem: Problem, run: Run, share: float = 1.0, at_hand: Plan | None = None) -> Plan:
    """Return a feasible plan, found within that share of the time that is left.

    Where none is found at once and none is `at_hand`, the annealer looks for one. A solver runs
    beside it, since only that can prove that there is none. Raises `InfeasibleError` if so, and
    `OutOfTime` if neither gets there.
    """
    if plan := quick_plan(problem) or at_hand:
        return plan
    decided: list[Plan] = []
    with deciding(problem) as messages:
        run.compile()
        patience = share * run.clock.left + GRACE_SECONDS * (share == 1)
        end = run.clock.seconds + max(patience, SECONDS_IF_SMALL * is_small(problem))

        def keeps_waiting() -> bool:
            if not decided and (message := next(messages)):
                decided.append(message)
            return not decided and run.clock.seconds < end

        def is_wanted() -> bool:
            # Without a time limit, which of the two is quicker must not change the layout.
            return keeps_waiting() or math.isinf(end)

        if plan := annealer.first_plan(problem, run.options, is_wanted):
            run.has_searched = True
            return plan
        while keeps_waiting():
            pass
    if decided:
        return decided[0]
    raise OutOfTime(
        f"No layout that keeps the rules was found in {amount(run.clock.allowed)} s, and none is "
        "proven impossible. Raise --time-limit, or loosen the rules or the limits on cells."
    )
