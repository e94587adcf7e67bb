"""The ways in which a trial can be run, and learning which of them pay on this plant."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Recipe(NamedTuple):
    """How to run one trial."""

    origin: str  # "clusters" or "slices" of the routes, the "parent", or its "blend" with a mate
    region: int  # how many cells take part; 0 for all
    length: int  # the work for each row
    heat: float  # the first temperature, in mean flows; at 0 the machines stay where they are
    rule_price: float  # the first prices, as multiples of the usual ones
    overload_price: float
    price_fall: float  # how fast the price of an overload falls while there is none


# Each setting's values, and how often each is drawn before anything is known of the plant.
CHOICES: dict[str, dict[Any, float]] = {
    "origin": {"clusters": 0.5, "slices": 0.25, "parent": 2, "blend": 2},
    "region": {0: 4, 2: 0.5, 3: 1, 4: 1, 6: 1},
    "length": {400: 0.1, 1_600: 0.3, 6_400: 1, 25_600: 3, 102_400: 3},
    "heat": {0: 0.3, 0.06: 1, 0.12: 1.3, 0.25: 0.9, 0.5: 0.4},
    "rule_price": {0.3: 1, 1.5: 1, 8: 1, 30: 0.3},
    "overload_price": {0.1: 1, 0.25: 1, 0.6: 0.5},
    "price_fall": {0.95: 1, 0.985: 1, 0.999: 1},
}

# Every search opens with two short and cautious trials, so that a good plan is there early.
FIRST_RECIPES = [
    Recipe("clusters", 0, 400, heat, rule_price=8, overload_price=0.25, price_fall=0.999)
    for heat in (0, 0.12)
]

# What is left of a trial's weight after each later one: what pays changes as the plans improve.
MEMORY = 0.98
# The odds that a value keeps however badly it has done, against 1 for doing as well as the rest.
CURIOSITY = 0.2


class Cookbook:
    """Draws each setting on its own, favouring the values that have gained most for their work."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._records = {name: np.zeros((len(values), 2)) for name, values in CHOICES.items()}

    def draw(self, setting: str, allowed: Callable[[Any], bool] = lambda _: True) -> Any:
        """Return one of the setting's allowed values, or its first if none is allowed."""
        values = list(CHOICES[setting])
        odds = np.array([CHOICES[setting][value] * allowed(value) for value in values], float)
        reward, work = self._records[setting].T
        if reward.any():
            # A value with little work behind it is taken to be about average.
            doubt = 0.3 * work.mean()
            odds *= CURIOSITY + (reward * work.sum() / reward.sum() + doubt) / (work + doubt)
        return values[np.searchsorted(np.cumsum(odds), self._rng.random() * odds.sum())]

    def learn(self, recipe: Recipe, reward: float, work: float) -> None:
        """Credit each of the recipe's values with what the trial gained and cost."""
        for setting, value in recipe._asdict().items():
            self._records[setting] *= MEMORY
            self._records[setting][list(CHOICES[setting]).index(value)] += reward, work
