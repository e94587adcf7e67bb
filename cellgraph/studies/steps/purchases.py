"""What each purchase saves, found by solving again without it."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import add_search_advice
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.base import rule_of
from cellgraph.model.rules.inventory import Ints
from cellgraph.model.rules.purchases import Purchases
from cellgraph.queries.changes import bought_machines
from cellgraph.results.result import meets_bound
from cellgraph.search.feasible import packed_plan, quick_plan
from cellgraph.search.problem import Outcome, Plan, Problem, keeps_rules, misallocated_types
from cellgraph.studies.run import Run
from cellgraph.studies.steps.initial_plans import OutOfTime, first_plan

# A search that starts one machine away from a good layout needs less effort than the first.
EFFORT_FACTOR = 0.5
# How many cells are tried for removing a machine. If the work fits in none of these cases, the
# search for a new feasible plan gets this share of the time that is left.
MOST_CELLS_TRIED, SHARE_FOR_A_START = 5, 0.9

# By type: what its last unit saves, or `None` if no layout can do without it.
Savings = dict[str, float | None]


def measure_savings(
    problem: Problem,
    plan: Plan,
    run: Run,
    optimise: Callable[..., Outcome],
    measure: Callable[[Problem, Plan], float] = Problem.cut,
    noise: float = 0.0,
) -> tuple[Plan, Savings]:
    """Give back each machine that saves nothing, and measure what the others save.

    A saving of under `noise` times the `measure` is none. Types that there was no time to measure
    are missing from the savings.
    """
    savings: Savings = {}
    while not run.is_over:
        totals = plan.units.sum(axis=1)
        unmeasured = [
            k for k in np.flatnonzero(totals > problem.units) if problem.types[k] not in savings
        ]
        if not unmeasured:
            break
        kind, with_it = int(unmeasured[0]), measure(problem, plan)
        as_good = with_it * (1 + noise)
        totals[kind] -= 1
        without = problem.owning(totals)
        share = 1 / (plan.units.sum() - problem.units.sum() - len(savings))
        try:
            start = _start_without(without, plan, kind, run)
        except OutOfTime:
            break
        if start is None:
            savings[problem.types[kind]] = None
            continue
        search = partial(optimise, without, bound=as_good, stage="pricing")
        found = search(start, share=share / 2, effort_factor=EFFORT_FACTOR)
        # The best layout without the machine may be unlike this one, which then traps the search.
        if not meets_bound(measure(without, found.plan), as_good) and (
            fresh := quick_plan(without)
        ):
            again = search(fresh, share=share / (2 - share))
            found = min(found, again, key=lambda outcome: measure(without, outcome.plan))
        if math.isinf(without_it := measure(without, found.plan)):
            savings[problem.types[kind]] = None
        elif meets_bound(without_it, as_good):
            # With one machine fewer, what each of the others saves has changed.
            plan, savings = found.plan, {}
        elif not run.ctrl_c.pressed:
            savings[problem.types[kind]] = without_it - with_it
    return plan, savings


def record_purchases(layout: nx.DiGraph, problem: Problem, rules: Rules, savings: Savings) -> None:
    """Put `price` and `saves` on the bought machines, and say why if there is no such figure."""
    advice = []
    for machine, name, *_ in bought_machines(layout):
        known = {"price": rules.price.get(name), "saves": savings.get(name)}
        layout.nodes[machine].update({key: v for key, v in known.items() if v is not None})
        if name not in savings:
            advice.append(f"The run ended before it measured what {machine} saves.")
        elif savings[name] is None:
            advice.append(f"{machine} must be bought: the load or the rules leave no other way.")
    if not problem.most_purchases:
        is_full = problem.units.sum() >= problem.max_cells * problem.max_machines
        advice += rule_of(Purchases, each_rule(rules)).why_nothing(bool(is_full))
    add_search_advice(layout, advice)


def _start_without(without: Problem, plan: Plan, kind: int, run: Run) -> Plan | None:
    """Return a feasible plan with one unit fewer, as near to `plan` as is quickly found."""
    if (without.fewest_units > without.units).any():
        return None
    group = np.flatnonzero(without.type_groups == without.type_groups[kind])
    redone = np.isin(without.choices.type, group)[:, None]
    for units in islice(_one_unit_fewer(without, plan, kind), MOST_CELLS_TRIED):
        fresh = packed_plan(without, units).shares
        shares = sparse.csr_array(plan.shares.multiply(~redone) + fresh.multiply(redone))
        shares.eliminate_zeros()
        shares.sort_indices()
        if not misallocated_types(without, Plan(units, shares)).any():
            return Plan(units, shares)
    try:
        return first_plan(without, run, SHARE_FOR_A_START)
    except OutOfTime:
        raise
    except InfeasibleError:
        return None


def _one_unit_fewer(without: Problem, plan: Plan, kind: int) -> Iterator[Ints]:
    """Yield the placements that keep the rules, starting with the cell that has most to spare."""
    spare = plan.units[kind] - without.slot_work(plan)[kind]
    for cell in np.argsort(-spare, kind="stable"):
        units = plan.units.copy()
        units[kind, cell] -= 1
        if units[kind, cell] >= 0 and keeps_rules(without, units):
            yield units
