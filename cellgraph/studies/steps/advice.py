"""Suggestions that a layout gives rise to."""

import json

import networkx as nx
import numpy as np

from cellgraph.model.rules import Rules
from cellgraph.queries.changes import bought_machines
from cellgraph.results.result import meets_bound
from cellgraph.search.problem import Plan, Problem
from cellgraph.studies.steps.purchases import Savings

# A hub has a hand in this much of the cut,
HUB_SHARE_OF_CUT = 1 / 3
# and so many operations that it is not just one product's detour.
HUB_OPERATIONS = 10


def unmeasured_purchases(layout: nx.DiGraph, savings: Savings) -> list[str]:
    """Say why a bought machine has no `saves`."""
    return [
        f"{machine} must be bought: the load or the rules leave no other way."
        if name in savings
        else f"The run ended before it measured what {machine} saves."
        for machine, name, *_ in bought_machines(layout)
        if savings.get(name) is None
    ]


def unusable_purchases(problem: Problem, rules: Rules) -> list[str]:
    """Say why nothing could be bought, where the rules seem to mean that something should."""
    if problem.extra_machines:
        return []
    if rules.price and rules.extra_machines is None and rules.budget is None:
        return ["The rules have prices but allow no purchase. Add extra_machines or a budget."]
    if rules.extra_machines == 0 or not (rules.extra_machines or rules.budget):
        return []
    if problem.units.sum() >= problem.max_cells * problem.max_machines:
        return ["No cell has a place for a new machine. Raise --cells or --max-machines."]
    return ["The budget is below the price of every machine that could be bought."]


def suggest_shared(layout: nx.DiGraph, problem: Problem, plan: Plan, rules: Rules) -> list[str]:
    """Suggest sharing a type that carries much of the cut and that most parts visit."""
    crossing = problem.crossing(plan)
    one, other = problem.type_of[problem.tail], problem.type_of[problem.head]
    carried = np.zeros(len(problem.types) + 1)  # The last entry takes NO_MACHINE.
    np.add.at(carried, one, crossing)
    np.add.at(carried, other, crossing * (one != other))
    kind, cut = int(carried[:-1].argmax()), crossing.sum()
    name, steps = problem.types[kind], np.flatnonzero(problem.type_of == kind)
    if meets_bound(cut, 0) or carried[kind] < HUB_SHARE_OF_CUT * cut or name in rules.pin:
        return []
    part_of = dict(layout.nodes(data="part"))
    visitors = {part_of[problem.operations[row]] for row in steps}
    parts = {part_of[operation] for operation in problem.operations}
    if len(steps) < HUB_OPERATIONS or 2 * len(visitors) < len(parts):
        return []
    rule = json.dumps([*rules.shared, name], ensure_ascii=False)
    return [
        f"{carried[kind] / cut:.0%} of the intercell flow goes to or from '{name}'. If it can "
        f"stand outside the cells and serve them all, add the rule shared = {rule}."
    ]
