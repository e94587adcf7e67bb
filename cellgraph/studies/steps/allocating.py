"""Allocating operations to machines that stay where they stand."""

from dataclasses import replace

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import machine_cells, machines_by_type
from cellgraph.model.rules import Rules
from cellgraph.model.tolerance import TOLERANCE, units_for
from cellgraph.model.units import type_loads
from cellgraph.queries.feasibility import allocation_faults, load_faults
from cellgraph.queries.flow import is_routed
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.plans import read_plan, read_units, write_allocation
from cellgraph.search.problem import read_problem
from cellgraph.studies.run import Run


def is_allocated(layout: nx.DiGraph, rules: Rules) -> bool:
    """Tell whether the layout has a whole allocation that overloads nothing and keeps the rules."""
    return not any(allocation_faults(layout, rules)) and not any(load_faults(layout))


def allocate_best(
    layout: nx.DiGraph, rules: Rules, run: Run, *, share: float = 1.0, stage: str | None = None
) -> None:
    """Give a layout the best allocation that the search finds for its machines, in place."""
    cells = max(machine_cells(layout).values(), default=1)
    whole = Rules(split_operations=rules.split_operations)
    problem = read_problem(layout, cells, len(layout), whole, is_routed(layout))
    problem = problem.with_fixed_machines(read_units(replace(problem, cells=cells), layout))
    try:
        plan = read_plan(problem, layout) if is_allocated(layout, rules) else feasible_plan(problem)
    except InfeasibleError:
        # No allocation keeps operations whole. The feasibility check will name those divided.
        problem = replace(problem, split_operations=True)
        plan = feasible_plan(problem)
    has_choice = ((plan.units > 0).sum(axis=1) > 1).any()
    if has_choice:
        plan = run.search(problem, plan, bound=lower_bound(problem), share=share, stage=stage).plan
    write_allocation(layout, problem, plan)


def shortages(layout: nx.DiGraph) -> list[str]:
    """Return a sentence for each type that is overloaded however its work is allocated."""
    units = machines_by_type(layout)
    return [
        f"'{name}' is overloaded in any allocation: it has work for {load:.6g} machines, and the "
        f"layout has {len(units[name])}. It needs {units_for(load)}."
        for name, load in type_loads(layout).items()
        if load > len(units.get(name, ())) * (1 + TOLERANCE)
    ]
