"""Allocating operations to machines that stay where they stand."""

from dataclasses import replace

import networkx as nx
import numpy as np

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import is_for_lead_time
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.split_operations import SplitOperations
from cellgraph.model.tolerance import units_for
from cellgraph.model.wording import amount_beside
from cellgraph.queries.feasibility import allocation_faults
from cellgraph.queries.flow import is_routed
from cellgraph.search.conflicts import least_work
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_allocation_problem, read_shared_problem, with_queues
from cellgraph.search.plans import read_plan, write_allocation
from cellgraph.search.problem import Problem
from cellgraph.search.shares import capacity
from cellgraph.studies.run import Run
from cellgraph.studies.steps.shortening import LeadTimeSearch

# Allocating is far easier than placing machines, and gets this much of a time limit.
ALLOCATION_SHARE = 0.2


def is_allocated(layout: nx.DiGraph, rules: Rules) -> bool:
    """Tell whether the layout has a whole allocation that overloads nothing and keeps the rules."""
    return not any(allocation_faults(layout, rules))


def allocate_best(
    layout: nx.DiGraph, rules: Rules, run: Run, *, share: float = 1.0, stage: str | None = None
) -> None:
    """Give a layout the best allocation that the search finds for its machines, in place."""
    problem = _without_overloads(read_allocation_problem(layout, rules, is_routed(layout)))
    try:
        plan = read_plan(problem, layout) if is_allocated(layout, rules) else feasible_plan(problem)
    except InfeasibleError:
        # No allocation keeps operations whole. The feasibility check will name those divided.
        problem = problem.under(SplitOperations())
        plan = feasible_plan(problem)
    if problem.has_alternatives or ((plan.units > 0).sum(axis=1) > 1).any():
        if is_for_lead_time(layout):
            search, problem = LeadTimeSearch(layout, run), with_queues(problem, layout)
            plan = search.optimise(problem, plan, share=share, stage=stage).plan
        else:
            found = run.search(problem, plan, bound=lower_bound(problem), share=share, stage=stage)
            plan = run.polish(problem, found.plan)
    write_allocation(layout, problem, plan)


def _without_overloads(problem: Problem) -> Problem:
    """Scale the usage on each type that has too much work, which spreads its overload evenly."""
    room = np.where(problem.units > 0, capacity(problem, problem.units), 1)
    overload = np.append(np.maximum(least_work(problem, problem.units) / room, 1), 1)
    others = problem.alternatives
    return replace(
        problem,
        usage=problem.usage / overload[problem.type_of],
        alternatives=others._replace(usage=others.usage / overload[others.type]),
    )


def shortages(layout: nx.DiGraph) -> list[str]:
    """Return a sentence for each type that is overloaded however its work is allocated."""
    in_cells = read_allocation_problem(layout, Rules(), routed=False)
    return [
        f"'{name}' is overloaded in any allocation: it has work for {amount_beside(work, units)} "
        f"machines, and the layout has {units}. It needs {units_for(work)}."
        for problem in (in_cells, read_shared_problem(layout, each_rule(Rules())))
        for name, units, work in zip(
            problem.types, problem.units, least_work(problem, problem.units), strict=True
        )
        if work and units_for(work) > units
    ]
