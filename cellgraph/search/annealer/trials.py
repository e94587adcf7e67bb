"""One trial: take a plan or make a fresh one, anneal it in stages, and make it feasible."""

import math
from typing import NamedTuple

import numpy as np

from cellgraph.model.rules.inventory import Ints
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.line_search import optimise_split_pairs
from cellgraph.search.annealer.kernels.penalties import HIGHEST
from cellgraph.search.annealer.kernels.repair import repair_loads
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import SEEDS, SPLIT, State
from cellgraph.search.annealer.kernels.totals import feasible_cut
from cellgraph.search.annealer.linear_shares import best_shares
from cellgraph.search.annealer.starts import blended_plan, fresh_plan
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.annealer.trial_settings import TrialSettings
from cellgraph.search.problem import Plan, Problem
from cellgraph.search.units import keeps_rules

# Below, `effort` is a share of the trial's, and temperatures are in mean flows. The figures come
# from randomised trials on job shops, fabs and plants with hidden cells; none is a sharp optimum.

# Machines and work move together. Penalties swing, so limits are overstepped and met in turn.
SHAPE = Stage(
    effort=0.55, hot=0.25, cold=0.06, machines=0.45, fetching=0.55,
    rise=1.06, allowance=0.01, rule_rise=1.06, rule_fall=0.995,
)  # fmt: skip
# Penalties only rise, until the machines stand where the rules allow.
TIGHTEN = Stage(
    effort=0.18, hot=0.06, cold=0.06, machines=0.3, fetching=0.55, rise=1.035, rule_rise=1.17
)
# If that was not enough.
MEND = TIGHTEN._replace(effort=0.3, machines=0.5, rise=1.1, rule_rise=1.25, until_repairable=True)
# Machines stay. Each slot's penalty nears what its capacity is worth, as in a dual method.
SETTLE = Stage(
    effort=0.12, hot=0.08, cold=0.01, rerouting=0.1, splitting=0.15,
    rise=1.06, fall=0.96, by_type=False,
)  # fmt: skip
# Where operations may not be split, overloads can only be annealed away.
PACK = Stage(
    effort=0.3, hot=0.1, cold=0.03, pushing=0.7, rise=1.25, by_type=False, until_repairable=True
)
# Feasible moves only, with many exact amounts, down to a temperature that ties are felt at.
FINISH = Stage(
    effort=0.15, hot=0.01, cold=1e-12, ticks=10, machines=0.1, fetching=0.05,
    splitting=0.5, pushing=0.9,
)  # fmt: skip

# The effort for mending a fresh plan whose machines are then to stay.
QUICK_MEND = 0.05

# At the finish, these costs are too small to trade against flow.
TIE_BREAKERS = TieBreakers(purchase=1e-6, move=1e-8, alternative=1e-9, piece=1e-10)
# Before that, a piece costs enough that slivers of operations do not clutter the moves.
PIECE_COST = 0.02
# A plan may go to the linear program if its cut is at most this multiple of its parent's.
PROMISING, PROMISING_ROUTED = 1.005, 1.15
# In the proportional model it seldom gains: only with so many split rows, and is tried so often.
SEVERAL_SPLIT, PROGRAM_TRIED = 3, 0.3
# The routed model gains from dividing consecutive steps alike, in any proportion.
ROUTED_FRACTIONS = 0.2


class Trial(NamedTuple):
    """How a trial ended. `plan` is `None` if it is infeasible."""

    plan: Plan | None
    cut: float
    effort: float
    moves: int


def run_trial(
    problem: Problem,
    parent: Plan,
    settings: TrialSettings,
    effort: float,
    rng: np.random.Generator,
    stop: Ints,
    mate: Plan | None = None,
) -> Trial:
    """Run a trial of about `effort`. Once `stop[0]` is set, it ends as soon as it is feasible."""
    plan = parent
    if mate is not None:
        plan = blended_plan(problem, parent, mate, rng)
    elif settings.origin != "parent":
        plan = fresh_plan(problem, parent, settings.origin == "clusters", effort, rng, stop)
    state = new_state(problem, plan)
    state.run["random"] = rng.integers(SEEDS)
    _anneal_in_stages(problem, state, settings, effort, rng, stop)
    cut, effort, moves = feasible_cut(state), state.run["effort"].item(), state.run["moves"].item()

    if not stop[0] and _worth_a_program(problem, state, cut, parent, rng):
        annealed = saved_plan(problem, state)
        improved, more_effort = best_shares(problem, annealed, rng, math.isinf(cut))
        effort += more_effort
        if improved:
            other = new_state(problem, improved)
            repair_loads(other, stop)
            cut, state = min((cut, state), (feasible_cut(other), other), key=lambda pair: pair[0])
    return Trial(saved_plan(problem, state) if math.isfinite(cut) else None, cut, effort, moves)


def _worth_a_program(
    problem: Problem, state: State, cut: float, parent: Plan, rng: np.random.Generator
) -> bool:
    """Tell whether a linear program might lift the plan above its parent, or make it feasible."""
    if not problem.may_split or cut == 0:
        return False
    if math.isinf(cut):
        # An overload may have to pass through several types, which the repair does not try.
        plan = saved_plan(problem, state) if problem.has_alternatives else None
        if plan is None or not keeps_rules(problem, plan.units):
            return False
        return problem.cut(plan) <= problem.cut(parent)
    if problem.routed or problem.has_alternatives:
        return cut <= PROMISING_ROUTED * problem.cut(parent)
    several_split = int(np.count_nonzero(state.rows["cell"] == SPLIT)) >= SEVERAL_SPLIT
    return several_split and rng.random() < PROGRAM_TRIED and cut <= PROMISING * problem.cut(parent)


def _anneal_in_stages(
    problem: Problem,
    state: State,
    settings: TrialSettings,
    effort: float,
    rng: np.random.Generator,
    stop: Ints,
) -> None:
    flow = problem.mean_flow

    def run(stage: Stage, **changes: float) -> bool:
        stage = stage._replace(**changes)
        if problem.routed:
            stage = stage._replace(fractions=ROUTED_FRACTIONS)
        scaled = stage._replace(
            effort=stage.effort * effort, hot=stage.hot * flow, cold=stage.cold * flow
        )
        return anneal(state, scaled.as_floats(), stop)

    # A cost that the annealing can feel steers some trials to plans that change less.
    reluctance = rng.choice([0, SHAPE.cold])
    ties = TieBreakers(purchase=reluctance, move=reluctance, piece=PIECE_COST)
    set_costs(state, settings.overload_penalty, settings.rule_penalty, ties, flow)
    movable = problem.most_purchases or problem.pinned.sum() < problem.units.sum()
    if movable and settings.temperature:
        run(SHAPE, hot=settings.temperature, fall=settings.penalty_fall)
        if not run(TIGHTEN):
            run(MEND)
        run(SETTLE)
    else:
        if movable and settings.origin != "parent":
            run(MEND, effort=QUICK_MEND)
        run(SETTLE, effort=1 - FINISH.effort, hot=max(SETTLE.hot, settings.temperature))
    if not problem.may_split:
        run(PACK)
    repair_loads(state, stop)
    set_costs(state, HIGHEST, HIGHEST, TIE_BREAKERS, flow)
    run(FINISH)
    if problem.may_split and not problem.routed:
        optimise_split_pairs(state)
    repair_loads(state, stop)
