"""What the rules on groups of types have in common: they come down to pairs."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from cellgraph.model.rules import values
from cellgraph.model.rules.base import Rule
from cellgraph.model.rules.inventory import Inventory
from cellgraph.model.wording import listing

Pair = tuple[str, str]


@dataclass(frozen=True)
class GroupRule(Rule):
    """A rule with one key, whose value is a list of groups of types."""

    key: ClassVar[str]

    @classmethod
    def parse(cls, key: str, value: Any) -> tuple[tuple[str, ...], ...]:
        if not values.is_list(value) or not all(
            values.is_names(group) and len(values.names(group)) > 1 for group in value
        ):
            cure = "Give a list of groups of two or more different types, such as"
            raise values.refusal(key, value, f'{cure} [["Saw", "Deburr"]].')
        return tuple(map(values.names, value))

    def named_pairs(self) -> list[Pair]:
        """Return the pairs of types that it holds for."""
        raise NotImplementedError

    def pairs(self, plant: Inventory) -> list[tuple[int, int]]:
        """Return `named_pairs` by their places in the arrays."""
        return [(plant.index[one], plant.index[other]) for one, other in self.named_pairs()]

    def named_types(self) -> Mapping[str, Collection[str]]:
        return {self.key: self.placed_types()}

    def placed_types(self) -> Collection[str]:
        return [name for group in getattr(self, self.key) for name in group]

    def clauses(self, plant: Inventory) -> list[Pair]:
        return self.named_pairs()

    def only(self, clauses: list[Pair]) -> Self:
        return type(self)(**{self.key: tuple(clauses)})

    def named_group(self, plant: Inventory, group: Collection[int]) -> str:
        """Write "apart ('Saw' and 'Mill')"."""
        names = listing(f"'{plant.types[kind]}'" for kind in sorted(group))
        return f"{self.key} ({names})"
