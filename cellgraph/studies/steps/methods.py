"""Running each method, from a feasible plan to the best that it finds."""

from functools import partial
from typing import Literal, NamedTuple, get_args

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.rules import Rules
from cellgraph.model.rules.rule_set import KINDS, check_honoured
from cellgraph.model.validation import check_choice
from cellgraph.queries.batches import overlap_share, timed_routes
from cellgraph.search import annealer
from cellgraph.search.exact import proof
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.paper.annealing import RULES, improve, run_paper
from cellgraph.search.paper.initial import check_ordered
from cellgraph.search.plans import numbered, read_plan, write_plan
from cellgraph.search.problem import Outcome, Plan, Problem
from cellgraph.studies.run import Options, Run
from cellgraph.studies.steps.purchases import Savings, measure_savings
from cellgraph.studies.steps.shortening import LeadTimeSearch

Method = Literal["fast", "paper", "exact"]
# Every rule has an exact model, since a first feasible plan may need it.
RULES_BY_METHOD = {"fast": annealer.RULES, "paper": RULES, "exact": KINDS}

# The lower bound can be slow, so under a time limit a search with this share of it runs first.
SHARE_BEFORE_BOUND = 0.005
# Where machines may be bought, the rest of a time limit goes to measuring what each saves.
SHARE_BEFORE_SAVINGS = 0.7
# Two simulations of nearly the same layout differ by about this share of the lead time.
LEAD_TIME_NOISE = 0.003


class Solution(NamedTuple):
    """A method's best plan, a bound on every plan, and what the plan's purchases save."""

    plan: Plan
    lower_bound: float
    savings: Savings


def check_method(options: Options, plant: nx.DiGraph, rules: Rules) -> None:
    """Raise `InputError` if a method does not exist, or cannot take the rules."""
    method = options.method
    check_choice("method", method, get_args(Method))
    if options.objective == "lead-time":
        _check_lead_time(options, plant)
    if method == "paper":
        check_ordered(plant)
    check_honoured(rules, method, RULES_BY_METHOD[method])


def _check_lead_time(options: Options, plant: nx.DiGraph) -> None:
    conditions = options.conditions
    if options.method != "fast":
        raise InputError(
            f"The method '{options.method}' makes flow least. For lead time, use --method fast."
        )
    try:
        routes = timed_routes(plant)
    except InputError as error:
        raise InputError(f"{error} Or use --objective flow.") from None
    overlaps = any(overlap_share(route, conditions.transfer_batch) for route in routes)
    if not (conditions.move_time or overlaps):
        raise InputError(
            "A cell saves no time if moves take none and batches move whole, so departments have "
            "the least lead time. Give --move-time, such as 4h, for a move between cells with the "
            "wait for transport; or a --transfer-batch below the batch size, such as 1."
        )


def solve_by_search(problem: Problem, start: Plan, run: Run, *, prove: bool) -> Solution:
    """Run the compiled search, then the proof if asked, and measure what each purchase saves."""
    run.record(problem.cut(start))
    if run.clock.is_limited:
        start = run.search(problem, start, share=SHARE_BEFORE_BOUND).plan
    bound = _cheap_bound(problem, start, run)
    optimise = partial(run.search, prove=prove and not proof.is_too_large(problem))
    share = SHARE_BEFORE_SAVINGS if problem.most_purchases else 1.0
    found = optimise(problem, start, bound=bound, share=share)
    bound = max(bound, found.lower_bound)
    plan, savings = measure_savings(problem, found.plan, run, optimise)
    if share < 1 and run.clock.is_limited and not savings:
        # Nothing is worth buying, which leaves time to improve the layout.
        plan = optimise(problem.owning(plan.units.sum(axis=1)), plan, bound=bound).plan
    return Solution(run.polish(problem, numbered(problem, plan)), bound, savings)


def solve_for_lead_time(plant: nx.DiGraph, problem: Problem, start: Plan, run: Run) -> Solution:
    """Search for the least lead time, and measure what each purchase saves of it."""
    search = LeadTimeSearch(plant, run)
    share = SHARE_BEFORE_SAVINGS if problem.most_purchases else 1.0
    plan = search.optimise(problem, start, share=share).plan
    plan, savings = measure_savings(
        problem, plan, run, search.optimise, search.lead_time, LEAD_TIME_NOISE
    )
    return Solution(plan, 0.0, savings)


def solve_by_paper(
    plant: nx.DiGraph, problem: Problem, start: Plan | None, fallback: Plan, run: Run
) -> Solution:
    """Run the paper's procedure, with `start` in place of its initial solution if there is one.

    `fallback` is returned only if Ctrl-C or the time limit ends the run before it begins.
    """

    def annealed() -> Outcome:
        layout = plant.copy()
        if start is None:
            ran = run_paper(layout, problem.max_cells, problem.max_machines, run.options_for())
        else:
            write_plan(layout, problem, start)
            layout.graph["cells"] = problem.max_cells
            ran = improve(layout, run.options_for())
        return Outcome(read_plan(problem, layout), interrupted=ran.interrupted)

    bound = _cheap_bound(problem, fallback, run)
    return Solution(run.attempt(annealed, Outcome(start or fallback)).plan, bound, {})


def _cheap_bound(problem: Problem, plan: Plan, run: Run) -> float:
    return run.attempt(lambda: Outcome(plan, lower_bound(problem)), Outcome(plan)).lower_bound
