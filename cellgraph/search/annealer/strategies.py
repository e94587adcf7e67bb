"""The stages of a trial and the settings to draw for it, chosen by the plant's structure.

A stage's `effort` is a share of the trial's. Temperatures are multiples of an edge's mean flow. The
figures come from randomised trials on job shops, fabs and plants with hidden cells; none is a sharp
optimum.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cellgraph.search.annealer.kernels.state import Stage
from cellgraph.search.problem import Problem

# Routes are long if they run for this many steps on average, from an end or a branch to the next.
LONG_ROUTE = 30
# The origins of trials that start from a new plan.
FRESH_ORIGINS = "clusters", "slices"
# What is left of a trial's record after each later trial: what pays changes as the plans improve.
MEMORY = 0.98
# The weight that a value keeps however badly it has done, against 1 for doing as well as the rest.
EXPLORATION = 0.2
# Each value starts as if it had done as well as the rest with this share of their mean effort.
PRIOR_EFFORT = 0.3


class Stages(NamedTuple):
    """The stages of a trial, in their order."""

    # Machines and work move together. Penalties oscillate, so limits are broken and met in turn.
    explore: Stage = Stage(
        effort=0.68, hot=0.25, cold=0.045, machines=0.8, rerouting=0.03, fetching=0.35,
        machine_temperature=2.5, by_flow=True, focusing=0.15, swapping=0.5, following_size=24,
        rise=1.06, allowance=0.03, rule_rise=1.045, rule_fall=0.995,
    )  # fmt: skip
    # Penalties only rise, until the machines stand where the rules allow.
    tighten: Stage = Stage(
        effort=0.11, hot=0.045, cold=0.035, machines=0.3, fetching=0.55,
        machine_temperature=2.5, by_flow=True, focusing=0.15, swapping=0.5, following_size=24,
        rise=1.05, rule_rise=1.17,
    )  # fmt: skip
    # Penalties rise faster, if a rule is still broken.
    enforce: Stage = Stage(
        effort=0.3, hot=0.06, cold=0.06, machines=0.5, fetching=0.55,
        rise=1.1, rule_rise=1.25, until_repairable=True,
    )  # fmt: skip
    # Machines stay. Each slot's penalty nears what its capacity is worth, as in a dual method.
    allocate: Stage = Stage(
        effort=0.09, hot=0.07, cold=0.01, rerouting=0.1, splitting=0.15,
        rise=1.06, fall=0.96, by_type=False,
    )  # fmt: skip
    # Where operations may not be split, overloads can only be annealed away.
    pack: Stage = Stage(
        effort=0.3,
        hot=0.1,
        cold=0.03,
        ejecting=0.7,
        rise=1.25,
        by_type=False,
        until_repairable=True,
    )
    # Feasible moves only, with many exact amounts, down to where only tie-breakers count.
    quench: Stage = Stage(
        effort=0.12, hot=0.01, cold=1e-12, ticks=10, machines=0.1, fetching=0.05,
        splitting=0.5, ejecting=0.9,
    )  # fmt: skip

    def all_with(self, **changes: float) -> "Stages":
        """Return the stages, each with these changes."""
        return Stages(*(stage._replace(**changes) for stage in self))


class TrialSettings(NamedTuple):
    """How to run one trial."""

    origin: str  # "clusters" or "slices" of the routes, the "parent", or a "crossover" with a mate
    region: int  # how many cells take part; 0 for all
    length: int  # the effort for each row
    temperature: float  # the first, in mean flows; at 0 the machines stay where they are
    rule_penalty: float  # the first penalties, as multiples of the usual ones
    overload_penalty: float
    penalty_fall: float  # how fast the penalty on an overload falls while there is none


# Every search opens with two short and cautious trials, so that a good plan is there early.
FIRST_SETTINGS = [
    TrialSettings(
        "clusters", 0, 400, temperature, rule_penalty=8, overload_penalty=0.25, penalty_fall=0.999
    )
    for temperature in (0, 0.03)
]


class Strategy(NamedTuple):
    """How to search one plant."""

    stages: Stages
    # Each setting's values, and how often each is drawn before anything is known of the plant.
    values: dict[str, dict[Any, float]]
    # The probability that a trial starts a new lineage, once the population is full.
    restart_rate: float
    # The effort without a time limit, as a multiple of the usual.
    effort_factor: float


USUAL = Strategy(
    Stages(),
    values={
        "origin": {"clusters": 0.5, "slices": 0.25, "parent": 2, "crossover": 2},
        "region": {0: 4, 2: 0.5, 3: 1, 4: 1, 6: 1},
        "length": {400: 0.1, 1_600: 0.3, 6_400: 1, 25_600: 3, 102_400: 3},
        "temperature": {0: 0.3, 0.03: 0.5, 0.07: 1.3, 0.13: 2},
        "rule_penalty": {0.3: 1, 1.5: 1, 8: 1, 30: 0.3},
        "overload_penalty": {0.1: 1, 0.25: 1, 0.6: 0.5},
        "penalty_fall": {0.95: 1, 0.985: 1, 0.999: 1},
    },
    restart_rate=0.05,
    effort_factor=1,
)

# On long routes, as in a fab, few moves cross, and which ones is settled early in a trial. So moves
# seek out the crossings, take longer runs, and trade idle machines for needed ones; and the effort
# goes to more fresh starts and to no short trials, which never come near the best there.
_FOCUSED = Stages().all_with(
    focusing=0.6, swapping=1, shift_size=30, following_size=24, edges_drawn=48
)
_LONG_EXPLORE = _FOCUSED.explore._replace(
    cold=0.08, machines=0.7, rerouting=0.015, fetching=0.6, ejecting=0.1, machine_temperature=1.6,
    rise=1.045, allowance=0, rule_rise=1.07,
)  # fmt: skip
_LONG_TIGHTEN = _FOCUSED.tighten._replace(machine_temperature=1.6, rise=1.04)
ON_LONG_ROUTES = Strategy(
    _FOCUSED._replace(explore=_LONG_EXPLORE, tighten=_LONG_TIGHTEN),
    values={
        "origin": {"clusters": 0.5, "slices": 0.5, "parent": 2, "crossover": 2.5},
        "region": {0: 7, 3: 0.5, 4: 1, 6: 0.5},
        "length": {400: 0.001, 1_600: 0.01, 6_400: 0.7, 12_800: 2, 25_600: 2.5},
        "temperature": {0: 0.01, 0.03: 0.05, 0.12: 1.3, 0.2: 1.7},
        "rule_penalty": {0.3: 0.3, 1.5: 1, 8: 1},
        "overload_penalty": {0.06: 0.6, 0.12: 1, 0.25: 1},
        "penalty_fall": {0.985: 0.6, 0.999: 1},
    },
    restart_rate=0.3,
    effort_factor=2.2,
)


def strategy_for(problem: Problem) -> Strategy:
    """Return the strategy for a whole plant. Its regions are searched by the same."""
    degree = np.bincount(np.append(problem.tail, problem.head), minlength=len(problem.usage))
    runs = max(int(np.count_nonzero(degree != 2)) / 2, 1)
    strategy = ON_LONG_ROUTES if len(degree) >= LONG_ROUTE * runs else USUAL
    if not problem.may_split:
        strategy = strategy._replace(stages=_for_whole_operations(strategy.stages))
    return _for_queues(strategy) if problem.queues else strategy


def _for_queues(strategy: Strategy) -> Strategy:
    """Move machines with those that share their queue, and hotter: a queue outweighs many edges.

    For the same reason, an overfull cell needs a higher penalty.
    """
    stages = (
        stage._replace(pooling=0.5, machine_temperature=3 * stage.machine_temperature)
        for stage in strategy.stages
    )
    values = strategy.values | {"rule_penalty": {1.5: 0.5, 8: 1, 30: 1, 120: 0.5}}
    return strategy._replace(stages=Stages(*stages), values=values)


def _for_whole_operations(stages: Stages) -> Stages:
    """Repair overloads before overfull cells, since no split can repair them later.

    A cell gets rid of a machine by moving any small operation, so that is the easier of the two.
    """
    stages = stages.all_with(focusing=0.75, swapping=1, machine_temperature=3, following_size=10)
    explore = stages.explore._replace(
        effort=0.56, cold=0.15, machines=0.55, rise=1.2, rule_rise=1.03, allowance=0
    )
    return stages._replace(
        explore=explore,
        tighten=stages.tighten._replace(machines=0.2, rise=1.15, rule_rise=1.04),
        enforce=stages.enforce._replace(effort=0.7, machines=0.15, rise=1.11, rule_rise=1.1),
        allocate=stages.allocate._replace(fall=1),
    )


class AdaptiveWeights:
    """Draws each setting by roulette wheel, favouring the values that gain most for the effort."""

    def __init__(self, values: dict[str, dict[Any, float]], rng: np.random.Generator) -> None:
        self._values, self._rng = values, rng
        self._records = {name: np.zeros((len(each), 2)) for name, each in values.items()}

    def draw(self, setting: str, allowed: Callable[[Any], bool] = lambda _: True) -> Any:
        """Return one of the setting's allowed values, or its first if none is allowed."""
        values = list(self._values[setting])
        weights = np.array(
            [self._values[setting][value] * allowed(value) for value in values], float
        )
        reward, effort = self._records[setting].T
        if reward.any():
            prior = PRIOR_EFFORT * effort.mean()
            weights *= EXPLORATION + (reward * effort.sum() / reward.sum() + prior) / (
                effort + prior
            )
        return values[np.searchsorted(np.cumsum(weights), self._rng.random() * weights.sum())]

    def learn(self, settings: TrialSettings, reward: float, effort: float) -> None:
        """Credit each of the settings' values with what the trial gained and cost."""
        for setting, value in settings._asdict().items():
            self._records[setting] *= MEMORY
            self._records[setting][list(self._values[setting]).index(value)] += reward, effort
