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
from cellgraph.search.annealer.kernels.state import SPLIT, State
from cellgraph.search.annealer.kernels.totals import feasible_cut
from cellgraph.search.annealer.linear_shares import best_shares
from cellgraph.search.annealer.starts import blended_plan, fresh_plan
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.annealer.strategies import Stages
from cellgraph.search.annealer.trial_settings import TrialSettings
from cellgraph.search.kernels.chance import SEEDS
from cellgraph.search.problem import Plan, Problem, keeps_rules

# The effort for mending a fresh plan whose machines are then to stay.
QUICK_MEND = 0.05
# A fresh plan has nothing to lose, and starts this many times hotter than one that is reheated.
FRESH_HEAT = 2.5
# A trial that starts cool still cools by this factor while it takes shape.
LEAST_COOLING = 2
# A few very heavy flows heat a trial by no more than this factor.
MOST_SKEW = 3

# At the finish, these costs are too small to trade against flow.
TIE_BREAKERS = TieBreakers(purchase=1e-6, move=1e-8, alternative=1e-9, piece=1e-10)
# Some trials are steered to plans that change less, by a cost that the annealing can feel.
RELUCTANCE = 0.06
# Before the finish, a piece costs enough that slivers of operations do not clutter the moves.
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
    stages: Stages,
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
    elif settings.is_fresh:
        plan = fresh_plan(problem, parent, settings.origin == "clusters", effort, rng, stop)
    state = new_state(problem, plan)
    state.run["random"] = rng.integers(SEEDS)
    _anneal_in_stages(problem, state, stages, settings, effort, rng, stop)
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


def _skew(problem: Problem) -> float:
    """Return how many mean flows the edge of a random trip carries: 1 if all flows are equal.

    The heavy flows decide where the machines stand, so that is settled at their temperature.
    """
    if not len(problem.flow):
        return 1.0
    return min(float(np.mean((problem.flow / problem.mean_flow) ** 2)), MOST_SKEW)


def _anneal_in_stages(
    problem: Problem,
    state: State,
    stages: Stages,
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

    reluctance = rng.choice([0, RELUCTANCE])
    ties = TieBreakers(purchase=reluctance, move=reluctance, piece=PIECE_COST)
    set_costs(state, settings.overload_penalty, settings.rule_penalty, ties, flow)
    movable = problem.most_purchases or problem.pinned.sum() < problem.units.sum()
    if movable and settings.temperature:
        skew = _skew(problem)
        hot = skew * settings.temperature * (FRESH_HEAT if settings.is_fresh else 1)
        cold = min(skew * stages.shape.cold, hot / LEAST_COOLING)
        run(stages.shape, hot=hot, cold=cold, fall=settings.penalty_fall)
        if not run(stages.tighten, hot=cold, cold=min(stages.tighten.cold, cold)):
            run(stages.mend)
        run(stages.settle)
    else:
        if movable and settings.origin != "parent":
            run(stages.mend, effort=QUICK_MEND)
        run(
            stages.settle,
            effort=1 - stages.finish.effort,
            hot=max(stages.settle.hot, settings.temperature),
        )
    if not problem.may_split:
        run(stages.pack)
    repair_loads(state, stop)
    set_costs(state, HIGHEST, HIGHEST, TIE_BREAKERS, flow)
    run(stages.finish)
    if problem.may_split and not problem.routed:
        optimise_split_pairs(state)
    repair_loads(state, stop)
