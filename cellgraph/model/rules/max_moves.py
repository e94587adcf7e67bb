"""The rule `max_moves`: the most machines that move from where they stand today.

The searches for cells count changes of cell. On a floor plan, a shift or a turn counts too.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from cellgraph.errors import InputError
from cellgraph.model.rules import values
from cellgraph.model.rules.base import Placement, Program, Rule
from cellgraph.model.rules.inventory import Ints, Inventory, Tally


@dataclass(frozen=True)
class MaxMoves(Rule):
    max_moves: int | None = None

    @classmethod
    def parse(cls, key: str, value: Any) -> int | None:
        return None if value is None else values.count(key, value)

    def allowed(self, plant: Inventory) -> int:
        """Return the most machines that may move."""
        standing = int(plant.current.sum())
        return standing if self.max_moves is None else min(self.max_moves, standing)

    def contradictions(self, plant: Inventory, rules: Sequence[Rule]) -> Iterator[str]:
        if self.max_moves is not None and not plant.cell_names:
            raise InputError(
                "The rule 'max_moves' counts moves from today's layout, and none is given. "
                "Give it with --current, or drop the rule."
            )
        return iter(())

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        if self.max_moves is not None and tally.moved > self.max_moves:
            yield f"{tally.moved} machines move, more than {self.max_moves} (rule max_moves)."

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        if self.max_moves is not None:
            model.require((), (1, placement.moved), upper=self.allowed(plant))

    def fixed_units(self, plant: Inventory) -> Ints | None:
        return plant.current if self.max_moves == 0 else None

    def cell_marks(self, plant: Inventory) -> Ints | None:
        return None if self.max_moves is None else plant.current

    def left_by(self, plant: Inventory, others: Tally) -> Self:
        if self.max_moves is None:
            return self
        return replace(self, max_moves=self.max_moves - others.moved)
