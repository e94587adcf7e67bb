"""One trial: take a plan or make a fresh one, anneal it in stages, and make it feasible."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cellgraph.compiled.kernels.random_numbers import SEEDS
from cellgraph.model.builder import PlantBuilder
from cellgraph.model.rules import Rules
from cellgraph.model.rules.inventory import Ints
from cellgraph.search.annealer.kernels.adjusting import optimise_split_pairs, repair_loads
from cellgraph.search.annealer.kernels.annealing import MAX_PENALTY, anneal
from cellgraph.search.annealer.kernels.state import SPLIT, Stage, State
from cellgraph.search.annealer.kernels.totals import feasible_cost
from cellgraph.search.annealer.linear_shares import best_shares
from cellgraph.search.annealer.starts import crossover, fresh_plan, one_cell_plan
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.annealer.strategies import (
    FIRST_SETTINGS,
    FRESH_ORIGINS,
    Stages,
    TrialSettings,
)
from cellgraph.search.from_graph import read_problem
from cellgraph.search.problem import Plan, Problem, keeps_rules
from cellgraph.search.queues import Queues

# The share of the effort for making a fresh plan keep the rules, if its machines are then to stay.
QUICK_ENFORCE = 0.05
# A fresh plan has nothing to lose, and starts this many times hotter than one that is reheated.
FRESH_HEAT = 2.5
# Even a trial that starts cool cools by this factor in its first stage.
LEAST_COOLING = 2
# A few very heavy flows raise a trial's temperature by no more than this factor.
MOST_SKEW = 3

# The costs of the last stage, in mean flows. They are too small to trade against flow.
TIE_BREAKERS = TieBreakers(purchase=1e-6, move=1e-8, alternative=1e-9, piece=1e-10)
# Before that stage, half the trials pay this for a purchase or a move, to find plans with fewer.
CHANGE_COST = 0.06
# And each further piece of a split operation costs this, so that tiny shares do not pile up.
PIECE_COST = 0.02
# A plan may go to the linear program if its cost is at most this multiple of its parent's.
PROMISING, PROMISING_ROUTED = 1.005, 1.15
# In the proportional model the program seldom gains. It is tried only on plans with at least this
# many split rows, and with this probability.
SEVERAL_SPLIT, P_PROGRAM = 3, 0.3
# The routed model gains from dividing consecutive steps alike, in any proportion. Queues too are
# shortest at shares that fill no machine exactly.
FRACTIONS = 0.2


class Trial(NamedTuple):
    """A trial to run. Its result depends on nothing but this and the plans it starts from."""

    stages: Stages
    settings: TrialSettings
    effort: float
    rng: np.random.Generator


class TrialResult(NamedTuple):
    """How a trial ended. `plan` is `None` if it is infeasible."""

    plan: Plan | None
    cost: float
    effort: float
    moves: int


def run_trial(
    problem: Problem, trial: Trial, parent: Plan, stop: Ints, mate: Plan | None = None
) -> TrialResult:
    """Run a trial. Once `stop[0]` is set, it ends as soon as it is feasible."""
    plan, origin, rng = parent, trial.settings.origin, trial.rng
    if mate is not None:
        plan = crossover(problem, parent, mate, rng)
    elif origin in FRESH_ORIGINS:
        plan = fresh_plan(problem, parent, origin == "clusters", trial.effort, rng, stop)
    state = new_state(problem, plan, int(rng.integers(SEEDS)))
    _anneal_in_stages(problem, trial, state, stop)
    cost, effort, moves = (
        feasible_cost(state),
        state.run["effort"].item(),
        state.run["moves"].item(),
    )

    if not stop[0] and _is_promising(problem, state, cost, parent, rng):
        annealed = saved_plan(problem, state)
        improved, more_effort = best_shares(problem, annealed, rng, math.isinf(cost))
        effort += more_effort
        if improved:
            other = new_state(problem, improved)
            repair_loads(other, stop)
            cost, state = min(
                (cost, state), (feasible_cost(other), other), key=lambda pair: pair[0]
            )
    found = saved_plan(problem, state) if math.isfinite(cost) else None
    return TrialResult(found, cost, effort, moves)


def _is_promising(
    problem: Problem, state: State, cost: float, parent: Plan, rng: np.random.Generator
) -> bool:
    """Tell whether a linear program might make the plan better than its parent, or feasible."""
    if not problem.may_split or cost == 0:
        return False
    if math.isinf(cost):
        # An overload may have to pass through several types, which the repair does not try.
        plan = saved_plan(problem, state) if problem.has_alternatives else None
        if plan is None or not keeps_rules(problem, plan.units):
            return False
        return problem.cost(plan) <= problem.cost(parent)
    if problem.queues:
        return False  # they are not linear
    if problem.routed or problem.has_alternatives:
        return cost <= PROMISING_ROUTED * problem.cost(parent)
    several_split = int(np.count_nonzero(state.rows["cell"] == SPLIT)) >= SEVERAL_SPLIT
    return several_split and rng.random() < P_PROGRAM and cost <= PROMISING * problem.cost(parent)


def _anneal_in_stages(problem: Problem, trial: Trial, state: State, stop: Ints) -> None:
    stages, settings, flow = trial.stages, trial.settings, problem.mean_flow
    fractions = FRACTIONS if problem.routed or problem.queues else 0

    def run(stage: Stage, **changes: float) -> bool:
        stage = stage._replace(fractions=fractions, **changes)
        return anneal(state, stage.scaled(trial.effort, flow), stop)

    change_cost = trial.rng.choice([0, CHANGE_COST])
    ties = TieBreakers(purchase=change_cost, move=change_cost, piece=PIECE_COST)
    set_costs(state, settings.overload_penalty, settings.rule_penalty, ties, flow)
    movable = problem.most_purchases or problem.pinned.sum() < problem.units.sum()
    if movable and settings.temperature:
        # Heavy flows decide where machines stand, so the temperature is scaled up to theirs.
        relative = problem.flow / flow
        skew = min(float(np.mean(relative**2)), MOST_SKEW) if len(relative) else 1.0
        hot = skew * settings.temperature * (FRESH_HEAT if settings.origin in FRESH_ORIGINS else 1)
        cold = min(skew * stages.explore.cold, hot / LEAST_COOLING)
        run(stages.explore, hot=hot, cold=cold, fall=settings.penalty_fall)
        if not run(stages.tighten, hot=cold, cold=min(stages.tighten.cold, cold)):
            run(stages.enforce)
        run(stages.allocate)
    else:
        if movable and settings.origin != "parent":
            run(stages.enforce, effort=QUICK_ENFORCE)
        hot = max(stages.allocate.hot, settings.temperature)
        run(stages.allocate, effort=1 - stages.quench.effort, hot=hot)
    if not problem.may_split:
        run(stages.pack)
    repair_loads(state, stop)
    # With queues, a sliver of an operation in another cell nearly always gains a little.
    last_ties = TIE_BREAKERS._replace(piece=PIECE_COST) if problem.queues else TIE_BREAKERS
    set_costs(state, MAX_PENALTY, MAX_PENALTY, last_ties, flow)
    run(stages.quench)
    if problem.may_split and not (problem.routed or problem.queues):
        optimise_split_pairs(state)
    repair_loads(state, stop)


def _toy_problem(queues: Queues | None) -> Problem:
    builder = PlantBuilder()
    for part in "AB":
        builder.route(part, [("Saw", 0.1), ("Drill", 0.1)])
    return replace(read_problem(builder.build(), 1, 2, Rules(), routed=False), queues=queues)


def warm_up(queues: Queues | None = None) -> None:
    """Call every kernel once, on a toy plant, so that Numba loads or compiles them."""
    problem = _toy_problem(queues)
    trial = Trial(Stages(), FIRST_SETTINGS[0], 0, np.random.default_rng(0))
    run_trial(problem, trial, one_cell_plan(problem), np.zeros(1, np.int64))


def warm_up_with_queues() -> None:
    """Do the same for the kernels that have the term for lead time."""
    warm_up(Queues(np.full((4, 3), 0.1), 1.0, np.ones(2), np.full(2, 0.9)))


def warm_up_after_annealing() -> None:
    """Do the same for those kernels alone that a trial calls once it has annealed."""
    problem = _toy_problem(None)
    state = new_state(problem, one_cell_plan(problem))
    repair_loads(state, np.zeros(1, np.int64))
    optimise_split_pairs(state)
    feasible_cost(state)
