"""The layouts that a caller gives to `solve`: today's, and one to start from."""

from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import cell_members, machines, machines_by_type
from cellgraph.model.rules import Rules
from cellgraph.queries.feasibility import find_violations
from cellgraph.queries.flow import intercell_flow
from cellgraph.results.result import meets_bound
from cellgraph.search.numbering import numbered
from cellgraph.search.plans import read_plan
from cellgraph.search.problem import Plan, Problem
from cellgraph.search.units import keeps_rules
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import allocate_best, is_allocated, shortages
from cellgraph.studies.steps.placing import unplaced_machines

# Allocating is far easier than placing machines, and gets this much of a time limit.
ALLOCATION_SHARE = 0.2


def plan_of_current(problem: Problem, today: nx.DiGraph, rules: Rules, run: Run) -> Plan | None:
    """Give today's layout its best allocation, and return it as a plan if it is feasible."""
    allocate_best(today, rules, run, share=ALLOCATION_SHARE, stage="allocating")
    return _plan_within(problem, today, rules)


def plan_of_start(problem: Problem, start: nx.DiGraph, rules: Rules, run: Run) -> Plan:
    """Return a start layout as a plan, or raise `InfeasibleError` with what it breaks."""
    faults = list(_misfits(problem, start, rules))
    if not faults:
        if not is_allocated(start, rules):
            allocate_best(start, rules, run, share=ALLOCATION_SHARE, stage="allocating")
        if plan := _plan_within(problem, start, rules):
            return plan
        for machine in machines(start):
            start.nodes[machine].pop("previous_cell", None)  # its moves are from another layout
        faults = find_violations(start, problem.max_cells, problem.max_machines, rules) or [
            "it has more machines, or moves more of them, than the rules allow."
        ]
    raise InfeasibleError(
        *(
            f"The start layout cannot be used: {fault} Mend it, or solve without it."
            for fault in faults
        )
    )


def plan_at_hand(problem: Problem, start: nx.DiGraph | None, rules: Rules) -> Plan | None:
    """Return a start layout as a plan, if it is feasible as it stands."""
    if start is None or any(_misfits(problem, start, rules)):
        return None
    return _plan_within(problem, start, rules)


def _misfits(problem: Problem, start: nx.DiGraph, rules: Rules) -> Iterator[str]:
    for machine in unplaced_machines(start):
        yield f"it has no place for {machine}."
    for name in sorted(machines_by_type(start).keys() - {*problem.types, *rules.shared}):
        yield f"it has a '{name}', and the plant has none."


def _plan_within(problem: Problem, layout: nx.DiGraph, rules: Rules) -> Plan | None:
    """Return an allocated layout of the problem's plant as a plan, if it is feasible."""
    used = np.array(list(cell_members(layout))) - 1
    if len(used) > problem.max_cells or not is_allocated(layout, rules):
        return None
    units, shares = read_plan(problem, layout, cells=int(used.max()) + 1)
    shares = sparse.csr_array(shares[:, used])
    shares.resize((shares.shape[0], problem.cells))
    units = np.pad(units[:, used], ((0, 0), (0, problem.cells - len(used))))
    plan = numbered(problem, Plan(units, shares))
    return plan if keeps_rules(problem, plan.units) else None


def name_cells(layout: nx.DiGraph) -> None:
    """Give cells the names they have today, if they have any. Others are "New 1", "New 2", ..."""
    names = {
        data["previous_cell"]: data["previous_cell_name"]
        for _, data in layout.nodes(data=True)
        if "previous_cell_name" in data
    }
    if all(name == str(cell) for cell, name in names.items()):
        return
    members = cell_members(layout)
    fresh = (f"New {n}" for n in range(1, len(names) + len(members) + 1))
    unused = (name for name in fresh if name not in names.values())
    for cell, units in members.items():
        nx.set_node_attributes(
            layout, dict.fromkeys(units, names.get(cell) or next(unused)), "cell_name"
        )


def compare_with_current(layout: nx.DiGraph, today: nx.DiGraph, rules: Rules) -> list[str]:
    """Name today's overloads, and say why if the proposal has more intercell flow than today."""
    if overloads := shortages(today):
        return [f"Today, {sentence}" for sentence in overloads]
    if meets_bound(intercell_flow(layout), intercell_flow(today)):
        return []
    cells, size = layout.graph["cells"], layout.graph["max_machines"]
    return [
        f"Today's layout has less intercell flow, but breaks what the proposal keeps: {fault}"
        for fault in find_violations(today, cells, size, rules)[:1]
    ]
