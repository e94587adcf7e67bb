"""One trial: take a plan or make a fresh one, anneal it in stages, and make it feasible."""

import math
from typing import NamedTuple

import numpy as np

from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.line_search import level
from cellgraph.search.annealer.kernels.penalties import HIGHEST
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import SPLIT, State, new_state, saved_plan
from cellgraph.search.annealer.kernels.totals import feasible_cut, recount, remove_overloads
from cellgraph.search.annealer.linear_shares import best_shares
from cellgraph.search.annealer.starts import blended_plan, fresh_plan
from cellgraph.search.annealer.trial_settings import Recipe
from cellgraph.search.problem import Ints, Plan, Problem

# Below, `work` is a share of the trial's, and temperatures are in mean flows. The figures come from
# randomised trials on job shops, fabs and plants with hidden cells; none is a sharp optimum.

# Machines and work move together. Prices swing, so limits are overstepped and met in turn.
SHAPE = Stage(
    work=0.55, hot=0.25, cold=0.06, machines=0.45, fetching=0.55,
    rise=1.06, tolerance=0.01, rule_rise=1.06, rule_fall=0.995,
)  # fmt: skip
# Prices only rise, until the machines stand where the rules allow.
TIGHTEN = Stage(
    work=0.18, hot=0.06, cold=0.06, machines=0.3, fetching=0.55, rise=1.035, rule_rise=1.17
)
# If that was not enough.
MEND = TIGHTEN._replace(work=0.3, machines=0.5, rise=1.1, rule_rise=1.25, until_sound=True)
# Machines stay. Each slot's price homes in on what its capacity is worth, as in a dual method.
SETTLE = Stage(
    work=0.12, hot=0.08, cold=0.01, rerouting=0.1, splitting=0.15,
    rise=1.06, fall=0.96, by_type=False,
)  # fmt: skip
# Where operations may not be split, overloads can only be annealed away.
PACK = Stage(work=0.3, hot=0.1, cold=0.03, pushing=0.7, rise=1.25, by_type=False, until_sound=True)
# Feasible moves only, with many exact amounts, down to a temperature that ties are felt at.
FINISH = Stage(
    work=0.15, hot=0.01, cold=1e-12, ticks=10, machines=0.1, fetching=0.05,
    splitting=0.5, pushing=0.9,
)  # fmt: skip

# At the finish, the costs of a purchase, a moved machine and one more piece of a split operation,
# in mean flows. They only break ties.
TIE_BREAKERS = 1e-6, 1e-8, 1e-10
# Before that, a piece costs enough that slivers of operations do not clutter the moves.
PIECE_COST = 0.02
# A plan may go to the linear program if its cut is at most this multiple of its parent's.
PROMISING, PROMISING_ROUTED = 1.005, 1.15
# The routed model gains from dividing consecutive steps alike, in any proportion.
ROUTED_FRACTIONS = 0.2


class Trial(NamedTuple):
    """How a trial ended. `plan` is `None` if it is infeasible."""

    plan: Plan | None
    cut: float
    work: float
    moves: int


def run_trial(
    problem: Problem,
    parent: Plan,
    recipe: Recipe,
    work: float,
    rng: np.random.Generator,
    stop: Ints,
    mate: Plan | None = None,
) -> Trial:
    """Run a trial of about `work`. Once `stop[0]` is set, it ends as soon as it is feasible."""
    plan = parent
    if mate is not None:
        plan = blended_plan(problem, parent, mate, rng)
    elif recipe.origin != "parent":
        plan = fresh_plan(problem, parent, recipe.origin == "clusters", work, rng, stop)
    state = _counted_state(problem, plan)
    state.run["random"] = rng.integers(2**62)
    _anneal_in_stages(problem, state, recipe, work, rng, stop)
    cut, work, moves = feasible_cut(state), state.run["work"].item(), state.run["moves"].item()

    if not stop[0] and _worth_a_program(problem, state, cut, parent, rng):
        dispatched, more_work = best_shares(problem, saved_plan(state), rng)
        work += more_work
        if dispatched:
            other = _counted_state(problem, dispatched)
            remove_overloads(other, stop)
            cut, state = min((cut, state), (feasible_cut(other), other), key=lambda pair: pair[0])
    return Trial(saved_plan(state) if math.isfinite(cut) else None, cut, work, moves)


def _worth_a_program(
    problem: Problem, state: State, cut: float, parent: Plan, rng: np.random.Generator
) -> bool:
    """Tell whether a linear program might lift the plan above its parent."""
    if not (problem.split_operations and 0 < cut < math.inf):
        return False
    if problem.routed:
        return cut <= PROMISING_ROUTED * problem.cut(parent)
    several_split = int(np.count_nonzero(state.rows["home"] == SPLIT)) > 2
    return several_split and rng.random() < 0.3 and cut <= PROMISING * problem.cut(parent)


def _counted_state(problem: Problem, plan: Plan) -> State:
    state = new_state(problem, plan)
    recount(state)
    return state


def _anneal_in_stages(
    problem: Problem,
    state: State,
    recipe: Recipe,
    work: float,
    rng: np.random.Generator,
    stop: Ints,
) -> None:
    flow = problem.flow.mean() if len(problem.flow) else 1.0

    def run(stage: Stage, **changes: float) -> bool:
        stage = stage._replace(**changes)
        if problem.routed:
            stage = stage._replace(fractions=ROUTED_FRACTIONS)
        scaled = stage._replace(
            work=stage.work * work, hot=stage.hot * flow, cold=stage.cold * flow
        )
        return anneal(state, Stage(*map(float, scaled)), stop)

    def set_prices(overload: float, rule: float, tie_breakers: tuple[float, float, float]) -> None:
        state.slots["price"] = overload * state.types["usual_price"][:, None]
        state.cells["price"] = state.run["price"] = rule * state.run["usual_price"]
        for name, cost in zip(("purchase", "move", "piece"), tie_breakers, strict=True):
            state.run[f"{name}_cost"] = cost * flow

    # A cost that the annealing can feel steers some trials to plans that change less.
    reluctance = rng.choice([0, SHAPE.cold])
    set_prices(recipe.overload_price, recipe.rule_price, (reluctance, reluctance, PIECE_COST))
    movable = problem.extra_machines or problem.pinned.sum() < problem.units.sum()
    if movable and recipe.heat:
        run(SHAPE, hot=recipe.heat, fall=recipe.price_fall)
        if not run(TIGHTEN):
            run(MEND)
        run(SETTLE)
    else:
        if movable and recipe.origin != "parent":
            run(MEND, work=0.05)
        run(SETTLE, work=1 - FINISH.work, hot=max(SETTLE.hot, recipe.heat))
    if not problem.split_operations:
        run(PACK)
    remove_overloads(state, stop)
    set_prices(HIGHEST, HIGHEST, TIE_BREAKERS)
    run(FINISH)
    if problem.split_operations and not problem.routed:
        level(state)
    remove_overloads(state, stop)
