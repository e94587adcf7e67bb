"""Among plans of equal flow: few changes, work on its usual types, and low and even loads."""

import math

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.search.annealer.kernels.adjusting import repair_loads
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.state import NOISE, Stage
from cellgraph.search.annealer.kernels.totals import feasible_cost
from cellgraph.search.annealer.linear_shares import usual_types_first
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.problem import Plan, Problem

# Loads and shares that agree to so many decimals are equal.
DECIMALS = 6

# As shares of the smallest flow, so that no flow is traded for them. Splitting an operation pays if
# it takes about two percentage points of load off a half-loaded machine.
COSTS = TieBreakers(move=1e-3, alternative=1e-4, peak=1e-6, piece=1e-9)
# A tiny share of an operation can still cut less flow than that. Then they are scaled down.
SCALES = 1.0, 1e-3
# The penalties, as multiples of the usual ones. Higher ones would turn rounding errors into costs.
PENALTY = 1e3
# Temperatures are in units of the cost `peak`.
STAGE = Stage(
    effort=1, hot=0.02, cold=1e-6, ticks=20, machines=0.3, fetching=0.2, splitting=0.4, ejecting=0.7
)
# The effort for each row and each slot in use, and its limit: a fraction of a second.
EFFORT_PER_ITEM, MOST_EFFORT = 4000, 8e6


def tie_rank(problem: Problem, plan: Plan) -> tuple[float, ...]:
    """Return what ranks plans of equal flow, most important first. Less is better."""
    tally = problem.tally(plan.units)
    loads = problem.slot_work(plan) / np.maximum(plan.units, 1)
    off_usual = plan.shares.data[plan.shares.indptr[len(problem.usage)] :].sum()
    figures = off_usual, loads.max(initial=0), (plan.units * loads**3).sum()
    return tally.bought.sum(), tally.moved, *np.round(figures, DECIMALS), plan.shares.nnz


def improve_ties(problem: Problem, plan: Plan, seed: int) -> Plan:
    """Anneal the tie-breakers alone, at temperatures at which no flow is given up."""
    cost, noise = problem.cost(plan), NOISE * problem.mean_flow
    seed, stop = int(np.random.default_rng(seed).integers(SEEDS)), np.zeros(1, np.int64)
    effort = min(EFFORT_PER_ITEM * (len(problem.usage) + int((plan.units > 0).sum())), MOST_EFFORT)
    for scale in SCALES:
        state = new_state(problem, plan, seed)
        flow = scale * problem.flow.min(initial=problem.mean_flow)
        set_costs(state, PENALTY, PENALTY, COSTS, flow)
        anneal(state, STAGE.scaled(effort, COSTS.peak * flow), stop)
        repair_loads(state, stop)
        found = saved_plan(problem, state)
        if math.isfinite(feasible_cost(state)) and problem.cost(found) <= cost + noise:
            found = usual_types_first(problem, found)
            ranks_higher = tie_rank(problem, found) < tie_rank(problem, plan)
            return found if ranks_higher or problem.cost(found) < cost - noise else plan
    return plan
