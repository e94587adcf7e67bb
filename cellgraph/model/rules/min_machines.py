"""The rule `min_machines`: the fewest machines in a cell that is in use."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cellgraph.model.rules import values
from cellgraph.model.rules.base import Placement, Program, Room, Rule
from cellgraph.model.rules.inventory import Inventory, Tally
from cellgraph.model.wording import counted

# A larger number is as impossible as this one, and may not fit in an array.
BEYOND_ANY_CELL = 10**6


@dataclass(frozen=True)
class MinMachines(Rule):
    min_machines: int = 1

    @classmethod
    def parse(cls, key: str, value: Any) -> int:
        return values.count(key, value)

    def binding_keys(self) -> list[str]:
        return ["min_machines"] if self.min_machines > 1 else []

    def room(self) -> Room:
        return Room(machines=min(max(1, self.min_machines), BEYOND_ANY_CELL))

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        for cell, size in enumerate(tally.units.sum(axis=0).tolist()):
            if 0 < size < self.min_machines:
                yield (
                    f"Cell {plant.cell_name(cell)} has {size} of at least {self.min_machines} "
                    "(rule min_machines)."
                )

    def describe(self, plant: Inventory) -> Iterator[str]:
        if self.binding_keys():
            in_all = counted(int(plant.units.sum()), "machine")
            yield f"min_machines = {self.min_machines} (for {in_all} in all)"

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        least = self.room().machines
        model.require((plant.cells,), (1, placement.units.T), (-least, placement.used), lower=0)
