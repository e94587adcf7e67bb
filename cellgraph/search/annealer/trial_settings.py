"""The ways in which a trial can be run, and learning which of them pay on this plant."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

FRESH_ORIGINS = "clusters", "slices"


class TrialSettings(NamedTuple):
    """How to run one trial."""

    origin: str  # "clusters" or "slices" of the routes, the "parent", or its "blend" with a mate
    region: int  # how many cells take part; 0 for all
    length: int  # the effort for each row
    temperature: float  # the first, in flows; at 0 the machines stay where they are
    rule_penalty: float  # the first penalties, as multiples of the usual ones
    overload_penalty: float
    penalty_fall: float  # how fast the penalty on an overload falls while there is none

    @property
    def is_fresh(self) -> bool:
        """Whether the trial starts from a new plan."""
        return self.origin in FRESH_ORIGINS


# Every search opens with two short and cautious trials, so that a good plan is there early.
FIRST_SETTINGS = [
    TrialSettings(
        "clusters", 0, 400, temperature, rule_penalty=8, overload_penalty=0.25, penalty_fall=0.999
    )
    for temperature in (0, 0.03)
]

# What is left of a trial's weight after each later one: what pays changes as the plans improve.
MEMORY = 0.98
# The odds that a value keeps however badly it has done, against 1 for doing as well as the rest.
EXPLORATION = 0.2
# Each value starts as if it had done as well as the rest with this share of their mean effort.
PRIOR_EFFORT = 0.3


class AdaptiveWeights:
    """Draws each setting by roulette wheel, favouring the values that gain most for the effort."""

    def __init__(self, values: dict[str, dict[Any, float]], rng: np.random.Generator) -> None:
        self._values, self._rng = values, rng
        self._records = {name: np.zeros((len(each), 2)) for name, each in values.items()}

    def draw(self, setting: str, allowed: Callable[[Any], bool] = lambda _: True) -> Any:
        """Return one of the setting's allowed values, or its first if none is allowed."""
        values = list(self._values[setting])
        odds = np.array([self._values[setting][value] * allowed(value) for value in values], float)
        reward, effort = self._records[setting].T
        if reward.any():
            prior = PRIOR_EFFORT * effort.mean()
            odds *= EXPLORATION + (reward * effort.sum() / reward.sum() + prior) / (effort + prior)
        return values[np.searchsorted(np.cumsum(odds), self._rng.random() * odds.sum())]

    def learn(self, settings: TrialSettings, reward: float, effort: float) -> None:
        """Credit each of the settings' values with what the trial gained and cost."""
        for setting, value in settings._asdict().items():
            self._records[setting] *= MEMORY
            self._records[setting][list(self._values[setting]).index(value)] += reward, effort
