"""The rule `shared`: types that stand outside the cells and take no place in them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import networkx as nx

from cellgraph.model.graph import machines
from cellgraph.model.rules import values
from cellgraph.model.rules.base import Rule
from cellgraph.model.rules.inventory import Inventory


@dataclass(frozen=True)
class Shared(Rule):
    """A search never meets these types: their steps are bridged when the plant is read for it."""

    shared: Sequence[str] = ()

    @classmethod
    def parse(cls, key: str, value: Any) -> tuple[str, ...]:
        if not values.is_names(value):
            raise values.refusal(key, value, 'Give a list of types, such as ["Inspection"].')
        return values.names(value)

    def named_types(self) -> Mapping[str, Collection[str]]:
        return {"shared": self.shared}

    def contradictions(self, plant: Inventory, rules: Sequence[Rule]) -> Iterator[str]:
        for name, rule in product(self.shared, rules):
            if name in rule.placed_types():
                yield (
                    f"The rules 'shared' and '{rule.binding_keys()[0]}' both name '{name}', but a "
                    "shared type stands in no cell. Take it out of one of them."
                )
        if set(plant.types) <= set(self.shared):
            yield "The rule 'shared' names every machine type. Leave some to put into cells."

    def layout_faults(self, layout: nx.DiGraph) -> Iterator[str]:
        if not self.shared:
            return
        for machine in machines(layout):
            data = layout.nodes[machine]
            if data["machine_type"] in self.shared and not data.get("shared"):
                yield f"Machine {machine} stands in a cell (rule shared)."
