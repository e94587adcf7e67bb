"""Suggestions that a layout gives rise to."""

import json

import networkx as nx
import numpy as np

from cellgraph.model.graph import machines_by_type
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import rule_of
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.tolerance import exceeds
from cellgraph.model.units import type_loads
from cellgraph.model.wording import percent
from cellgraph.queries.changes import bought_machines
from cellgraph.results.result import meets_bound
from cellgraph.search.exact.proof import has_solver, is_too_large, is_within_reach
from cellgraph.search.problem import Plan, Problem
from cellgraph.studies.steps.purchases import Savings

# A hub has a hand in this much of the cut,
HUB_SHARE_OF_CUT = 1 / 3
# and so many operations that it is not just one product's detour.
HUB_OPERATIONS = 10

NEVER_SEARCHED = (
    "The search ended before it had a layout of its own. This one keeps the rules, but takes no "
    "heed of flow. Solve again with more time."
)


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
    if problem.most_purchases:
        return []
    is_full = problem.units.sum() >= problem.max_cells * problem.max_machines
    return rule_of(Purchases, each_rule(rules)).why_nothing(bool(is_full))


def suggest_shared(layout: nx.DiGraph, problem: Problem, plan: Plan, rules: Rules) -> list[str]:
    """Suggest sharing a type that carries much of the cut and that most parts visit."""
    crossing = problem.crossing(plan)
    one, other = problem.required_type[problem.tail], problem.required_type[problem.head]
    carried = np.zeros(len(problem.types) + 1)  # The last entry takes NO_MACHINE.
    np.add.at(carried, one, crossing)
    np.add.at(carried, other, crossing * (one != other))
    # Units that stand in several cells serve them better than one shared place would.
    carried[:-1] *= np.count_nonzero(plan.units, axis=1) == 1
    kind, cut = int(carried[:-1].argmax()), crossing.sum()
    name, steps = problem.types[kind], np.flatnonzero(problem.required_type == kind)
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


def types_held_to_their_mean(layout: nx.DiGraph, rules: Rules) -> list[str]:
    """Name the types that have too much work to keep the reserve of `max_load`."""
    max_load, units = rule_of(MaxLoad, each_rule(rules)), machines_by_type(layout)
    means = {
        name: work / len(units[name]) for name, work in type_loads(layout).items() if name in units
    }
    held = [
        f"'{name}' ({percent(min(mean, 1), 1)})"
        for name, mean in sorted(means.items(), key=lambda item: -item[1])
        if exceeds(min(mean, 1), max_load.limit_of(name))
    ]
    if not held:
        return []
    return [
        "These types have too much work to keep the reserve of max_load, so their machines are "
        f"held to their mean load: {', '.join(held)}."
    ]


def proof_advice(problem: Problem, method: str) -> list[str]:
    """Say why the exact method gave no proof, or suggest it where it is likely to give one."""
    install = "Install cellgraph's `exact` extra (pip install pyscipopt)"
    if method != "exact":
        if not is_within_reach(problem):
            return []
        first = "" if has_solver(problem) else f" {install} first."
        return [f"On a plant like this, --method exact is likely to prove the optimum.{first}"]
    if is_too_large(problem):
        return ["This plant is too large for a proof, so only the default search ran."]
    if not has_solver(problem):
        return [f"The bound is that of the routed flow model. {install} to close the gap."]
    return []
