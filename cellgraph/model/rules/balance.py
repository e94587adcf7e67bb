"""The rule `balance`: how far a machine's load may be from the mean load of its type."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cellgraph.model.rules import values
from cellgraph.model.rules.base import LoadRange, Placement, Program, Rule, TypeWork
from cellgraph.model.rules.inventory import Floats, Ints, Inventory
from cellgraph.model.tolerance import TOLERANCE, exceeds


@dataclass(frozen=True)
class Balance(Rule):
    on_allocation = limits_loads = True
    format_version = 2
    balance: float | None = None

    @classmethod
    def parse(cls, key: str, value: Any) -> float | None:
        if value is not None and values.fraction(value) is None:
            raise values.refusal(key, value, 'Give a load from 0 to 1, such as 0.1 or "10%".')
        return values.fraction(value)

    def binding_keys(self) -> list[str]:
        return [] if self.balance in (None, 1) else ["balance"]

    def load_range(self, plant: Inventory, units: Ints, work: Floats) -> LoadRange | None:
        if self.balance is None:
            return None
        mean = (work + plant.work_elsewhere) / np.maximum(units + plant.units_elsewhere, 1)
        return LoadRange(mean - self.balance, mean + self.balance)

    def load_fault(self, load: float, floor: float, ceiling: float) -> str:
        if not exceeds(load, ceiling) and not exceeds(floor, load):
            return ""
        return (
            f"is loaded to {load:.2%} and its type to {(floor + ceiling) / 2:.2%} on average, "
            f"which is more than {self.balance} apart (rule balance)."
        )

    def constrain_work(
        self, model: Program, plant: Inventory, placement: Placement, on_type: TypeWork
    ) -> None:
        """A cell's units share its work evenly, so the rule holds the work to their number."""
        if self.balance is None or on_type.most_units == 1:
            return
        units, work = placement.units[on_type.kind], on_type.work
        if on_type.total is not None and on_type.most_units == plant.units[on_type.kind]:
            even: tuple[float, Ints] = -on_type.total / on_type.most_units, units
        else:
            even = -1, _even_work(model, units, on_type)
        model.require(work.shape, (1, work), even, (-self.balance, units), upper=0)
        model.require(work.shape, (1, work), even, (self.balance, units), lower=0)


def _even_work(model: Program, units: Ints, on_type: TypeWork) -> Ints:
    """Add the type's mean load as a variable, and return its product with each place for a unit.

    A place is taken or not, so McCormick's inequalities make the product exact.
    """
    shape = len(units), on_type.most_in_cell
    top = 1 + TOLERANCE
    mean = np.broadcast_to(model.variables((1,), top), shape)
    taken, product = model.variables(shape, 1, whole=True), model.variables(shape, top)
    model.require(units.shape, (1, taken), (-1, units), lower=0, upper=0)
    model.require(taken[:, 1:].shape, (1, taken[:, :-1]), (-1, taken[:, 1:]), lower=0)
    model.require(shape, (1, product), (-top, taken), upper=0)
    model.require(shape, (1, product), (-1, mean), upper=0)
    model.require(shape, (1, product), (-1, mean), (-top, taken), lower=-top)
    model.require((), (1, product), (-1, on_type.work), lower=0, upper=0)
    return product
