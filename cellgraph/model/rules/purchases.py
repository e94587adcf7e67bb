"""The rules on what may be bought: `extra_machines`, and a `budget` with a `price` by type."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from cellgraph.errors import InputError
from cellgraph.model.rules import values
from cellgraph.model.rules.base import Placement, Program, Rule
from cellgraph.model.rules.inventory import Floats, Ints, Inventory, Tally
from cellgraph.model.tolerance import TOLERANCE, exceeds
from cellgraph.model.validation import is_amount
from cellgraph.model.wording import amount_beside


@dataclass(frozen=True)
class Purchases(Rule):
    extra_machines: int | None = None
    budget: float | None = None
    price: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.budget and not self.price:
            raise InputError(
                "budget has no prices to go by. Add a [price] table, such as Lathe = 60000."
            )

    @classmethod
    def parse(cls, key: str, value: Any) -> Any:
        if key == "price":
            if not isinstance(value, Mapping) or not all(map(is_amount, value.values())):
                raise values.refusal(key, value, "Give each type a number from 0: Lathe = 60000.")
            return {str(name): float(price) for name, price in value.items()}
        if value is None:
            return None
        if key == "extra_machines":
            return values.count(key, value)
        if not is_amount(value):
            raise values.refusal(key, value, "Give a number from 0.")
        return float(value)

    def binding_keys(self) -> list[str]:
        spends = self.budget is not None and self.price and self.extra_machines != 0
        return ["extra_machines"] * bool(self.extra_machines) + ["budget"] * bool(spends)

    def named_types(self) -> Mapping[str, Collection[str]]:
        return {"price": self.price}

    @property
    def expected(self) -> int:
        """How many new machines to leave room for, where the cells' limits are chosen."""
        return int(bool(self.budget)) if self.extra_machines is None else self.extra_machines

    @property
    def most_spent(self) -> float:
        """The budget; infinite if there is none."""
        return math.inf if self.budget is None else self.budget

    def prices(self, plant: Inventory) -> Floats:
        """Return what a unit takes from the budget, by type: infinite if it cannot be bought."""
        if self.budget is None:
            return np.zeros(len(plant.types))
        return np.array([self.price.get(name, math.inf) for name in plant.types], float)

    def cost(self, plant: Inventory, bought: Ints) -> float:
        """Return what so many units of each type take from the budget."""
        return float((self.prices(plant)[bought > 0] * bought[bought > 0]).sum())

    def affordable(self, plant: Inventory) -> Floats:
        """Return the units that the budget would buy, by type, were it all spent on that type."""
        prices = self.prices(plant)
        units = np.where(np.isfinite(prices), np.inf, 0)
        priced = np.isfinite(prices) & (prices > 0)
        units[priced] = np.floor((self.most_spent + TOLERANCE) / prices[priced])
        return units

    def within_places(self, plant: Inventory, free_places: int) -> Self:
        """Return the rule with `extra_machines` at the most that can be paid for and placed."""
        limits: list[float] = [free_places, float(self.affordable(plant).max(initial=0))]
        if self.extra_machines is not None or self.budget is None:
            limits.append(self.extra_machines or 0)
        return replace(self, extra_machines=max(0, int(min(limits))))

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        bought, allowed = int(tally.bought.sum()), self.extra_machines or 0
        if bought > allowed and (self.extra_machines is not None or self.budget is None):
            yield f"{bought} machines are bought, more than {allowed} (rule extra_machines)."
        if self.budget is None:
            return
        unpriced = np.isinf(self.prices(plant))
        for kind in np.flatnonzero(unpriced & (tally.bought > 0)):
            yield f"'{plant.types[kind]}' is bought but has no price (rule budget)."
        spent = self.cost(plant, tally.bought * ~unpriced)
        if exceeds(spent, self.budget):
            yield (
                f"Purchases cost {amount_beside(spent, self.budget)}, more than "
                f"{amount_beside(self.budget, spent)} (rule budget)."
            )

    def cure(self, plant: Inventory, lacking: Ints) -> str:
        """Return the keys that would allow so many units of each type to be bought."""
        cure, cost = f"extra_machines = {lacking.sum()}", self.cost(plant, lacking)
        if self.budget is None:
            return cure
        if math.isinf(cost):
            return f"{cure} and a price for each type"
        return f"{cure} and budget = {cost:.15g}"

    def why_nothing(self, is_full: bool) -> list[str]:
        """Say why nothing could be bought, where the rule seems to mean that something should."""
        if self.price and self.extra_machines is None and self.budget is None:
            return ["The rules have prices but allow no purchase. Add extra_machines or a budget."]
        if self.extra_machines == 0 or not (self.extra_machines or self.budget):
            return []
        if is_full:
            return ["No cell has a place for a new machine. Raise --cells or --max-machines."]
        return ["The budget is below the price of every machine that could be bought."]

    # It only widens what a layout may do, so it is never part of a conflict.

    def clauses(self, plant: Inventory) -> list[Any]:
        return []

    def only(self, clauses: list[Any]) -> Self:
        return self

    def describe(self, plant: Inventory) -> Iterator[str]:
        return iter(())

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        model.require((), (1, placement.bought), upper=self.extra_machines or 0)
        prices = np.nan_to_num(self.prices(plant), posinf=0)
        model.require((), (prices, placement.bought), upper=self.most_spent + TOLERANCE / 2)

    def left_by(self, plant: Inventory, others: Tally) -> Self:
        left = (self.extra_machines or 0) - int(others.bought.sum())
        budget = None if self.budget is None else self.budget - self.cost(plant, others.bought)
        return replace(self, extra_machines=left, budget=budget)
