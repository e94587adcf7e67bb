"""The rule `max_load`: the most load on a machine, which keeps a reserve of capacity."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cellgraph.model.rules import values
from cellgraph.model.rules.base import LoadRange, Placement, Program, Rule, TypeWork
from cellgraph.model.rules.inventory import Floats, Ints, Inventory
from cellgraph.model.tolerance import TOLERANCE, exceeds

DEFAULT = "default"


@dataclass(frozen=True)
class MaxLoad(Rule):
    """A type that has more usual work per unit than its limit is held to that mean instead.

    At its default this is the machines' capacity itself.
    """

    on_allocation = limits_loads = True
    format_version = 2
    max_load: float | Mapping[str, float] | None = None

    @classmethod
    def parse(cls, key: str, value: Any) -> float | dict[str, float] | None:
        if isinstance(value, Mapping):
            return {str(name): parse_limit(f"{key} of '{name}'", v) for name, v in value.items()}
        return None if value is None else parse_limit(key, value)

    @cached_property
    def by_type(self) -> dict[str, float]:
        """The limit of each type that is named, and of the others under `DEFAULT`."""
        if isinstance(self.max_load, Mapping):
            return {DEFAULT: 1.0, **self.max_load}
        return {DEFAULT: self.max_load or 1.0}

    def with_default(self, limit: float) -> float | dict[str, float] | None:
        """Return the key's value with this limit for the types that it does not name."""
        if len(self.by_type) > 1:
            return self.by_type | {DEFAULT: limit}
        return None if limit == 1 else limit

    def limit_of(self, machine_type: str) -> float:
        """Return a type's limit as it is stated."""
        return self.by_type.get(machine_type, self.by_type[DEFAULT])

    def limits(self, plant: Inventory) -> Floats:
        """Return each type's limit as it is stated."""
        return np.array([self.limit_of(name) for name in plant.types], float)

    def binding_keys(self) -> list[str]:
        return ["max_load"] if min(self.by_type.values()) < 1 else []

    def named_types(self) -> Mapping[str, Collection[str]]:
        return {"max_load": self.by_type.keys() - {DEFAULT}}

    def load_range(self, plant: Inventory, units: Ints, work: Floats) -> LoadRange:
        mean = plant.usual_work / np.maximum(units + plant.units_elsewhere, 1)
        # A mean of 1.0000001 is a rounding slip in a file, and no overload.
        held_to = np.where(mean > 1 + TOLERANCE, 1.0, mean)
        return LoadRange(np.zeros(len(units)), np.maximum(self.limits(plant), held_to))

    def load_fault(self, load: float, floor: float, ceiling: float) -> str:
        if exceeds(load, 1):
            return f"is overloaded: {load:.2%} of its capacity."
        if exceeds(load, ceiling):
            return f"is loaded to {load:.2%}, more than {ceiling:.2%} (rule max_load)."
        return ""

    def describe(self, plant: Inventory) -> Iterator[str]:
        if self.binding_keys():
            stated = " by type" if isinstance(self.max_load, Mapping) else f" = {self.max_load}"
            yield f"max_load{stated}"

    def constrain_work(
        self, model: Program, plant: Inventory, placement: Placement, on_type: TypeWork
    ) -> None:
        """The model has the ceiling for the units owned. Each purchase may lower it."""
        kind, owned = on_type.kind, int(plant.units[on_type.kind])
        units, may_buy = placement.units[kind], on_type.most_units - owned
        highest = before = self._ceiling(plant, kind, owned)
        for bought in range(1, may_buy + 1):
            ceiling = self._ceiling(plant, kind, owned + bought)
            if ceiling < before - TOLERANCE:
                applies = model.variables((1,), 1, whole=True)
                model.require(
                    (), (1, placement.bought[[kind]]), (-may_buy, applies), upper=bought - 1
                )
                relief = (highest - ceiling + TOLERANCE) * on_type.most_in_cell
                terms = (1, on_type.work), (-ceiling, units), (relief, applies)
                model.require((plant.cells,), *terms, upper=relief)
            before = ceiling

    def _ceiling(self, plant: Inventory, kind: int, units: int) -> float:
        alike = np.full(len(plant.types), units)
        return float(self.load_range(plant, alike, plant.usual_work).ceiling[kind])


def parse_limit(key: str, value: Any) -> float:
    """Parse the most load on one machine."""
    if not (limit := values.fraction(value)):
        raise values.refusal(key, value, 'Give a load above 0 and up to 1, such as 0.85 or "85%".')
    return limit
