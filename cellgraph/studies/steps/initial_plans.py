"""The plans that a search starts from: any feasible one, or a layout that the caller gave."""

import math
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import cell_members, machines, machines_by_type, unplaced_machines
from cellgraph.model.rules import Rules
from cellgraph.model.wording import amount
from cellgraph.queries.feasibility import find_violations
from cellgraph.search import annealer
from cellgraph.search.feasible import is_small, quick_plan, solving_in_child
from cellgraph.search.plans import numbered, read_plan
from cellgraph.search.problem import Plan, Problem, keeps_rules
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import ALLOCATION_SHARE, allocate_best, is_allocated
from cellgraph.studies.steps.origins import ORIGIN

# The search for a first plan may overrun the time limit by the grace, since a late layout is better
# than none. A small problem, which the solver nearly always settles, gets its seconds in any case.
GRACE_SECONDS, SECONDS_IF_SMALL = 1.2, 20.0


class OutOfTime(InfeasibleError):
    """No feasible layout was found in time, though there may be one."""


def first_plan(problem: Problem, run: Run, share: float = 1.0, given: Plan | None = None) -> Plan:
    """Return a feasible plan, found within that share of the time that is left.

    Where none is found at once and none is `given`, the annealer looks for one. A solver runs
    beside it, since only that can prove that there is none. Raises `InfeasibleError` if so, and
    `OutOfTime` if neither gets there.
    """
    if plan := quick_plan(problem) or given:
        return plan
    solved: list[Plan] = []
    with solving_in_child(problem) as messages:
        run.compile(problem)
        seconds = share * run.clock.left + GRACE_SECONDS * (share == 1)
        end = run.clock.seconds + max(seconds, SECONDS_IF_SMALL * is_small(problem))

        def keeps_waiting() -> bool:
            if not solved and (message := next(messages)):
                solved.append(message)
            return not solved and run.clock.seconds < end

        def should_continue() -> bool:
            # Without a time limit, which of the two is quicker must not change the layout.
            return keeps_waiting() or math.isinf(end)

        if plan := annealer.first_plan(problem, run.options, should_continue):
            run.has_searched = True
            return plan
        while keeps_waiting():
            pass
    if solved:
        return solved[0]
    raise OutOfTime(
        f"No layout that keeps the rules was found in {amount(run.clock.allowed)} s, and none is "
        "proven impossible. Raise --time-limit, or loosen the rules or the limits on cells."
    )


def plan_of_start(problem: Problem, start: nx.DiGraph, rules: Rules, run: Run) -> Plan:
    """Return a start layout as a plan, or raise `InfeasibleError` with what it breaks."""
    faults = list(_mismatches(problem, start, rules))
    if not faults:
        if not is_allocated(start, rules):
            allocate_best(start, rules, run, share=ALLOCATION_SHARE, stage="allocating")
        if plan := plan_if_feasible(problem, start, rules):
            return plan
        for machine in machines(start):
            for key in ORIGIN:
                start.nodes[machine].pop(key, None)  # its moves are from another layout
        faults = find_violations(start, problem.max_cells, problem.max_machines, rules) or [
            "it has more machines, or moves more of them, than the rules allow."
        ]
    raise InfeasibleError(
        *(
            f"The start layout cannot be used: {fault} Mend it, or solve without it."
            for fault in faults
        )
    )


def plan_of_start_as_given(problem: Problem, start: nx.DiGraph | None, rules: Rules) -> Plan | None:
    """Return a start layout as a plan, if it is feasible with its own allocation."""
    if start is None or any(_mismatches(problem, start, rules)):
        return None
    return plan_if_feasible(problem, start, rules)


def _mismatches(problem: Problem, start: nx.DiGraph, rules: Rules) -> Iterator[str]:
    for machine in unplaced_machines(start):
        yield f"it has no place for {machine}."
    for name in sorted(machines_by_type(start).keys() - {*problem.types, *rules.shared}):
        yield f"it has a '{name}', and the plant has none."


def plan_if_feasible(problem: Problem, layout: nx.DiGraph, rules: Rules) -> Plan | None:
    """Return a layout of the problem's plant as a plan, if it is feasible as it stands."""
    used = np.array(list(cell_members(layout))) - 1
    if len(used) > problem.max_cells or not is_allocated(layout, rules):
        return None
    units, shares = read_plan(problem, layout, cells=int(used.max()) + 1)
    shares = sparse.csr_array(shares[:, used])
    shares.resize((shares.shape[0], problem.cells))
    units = np.pad(units[:, used], ((0, 0), (0, problem.cells - len(used))))
    plan = numbered(problem, Plan(units, shares))
    return plan if keeps_rules(problem, plan.units) else None
