"""The rule `split_operations`: whether an operation may be divided between cells."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from cellgraph.model.graph import allocation
from cellgraph.model.rules import values
from cellgraph.model.rules.base import Rule
from cellgraph.model.rules.inventory import Inventory
from cellgraph.model.wording import amount_beside, counted

OPERATIONS_NAMED = 3


@dataclass(frozen=True)
class SplitOperations(Rule):
    on_allocation = True
    split_operations: bool = True
    # Not a key: in looking for a conflict, the rule is tried on some types at a time.
    _only_types: frozenset[int] | None = None

    @classmethod
    def parse(cls, key: str, value: Any) -> bool:
        if not isinstance(value, bool):
            raise values.refusal(key, value, "Give true or false.")
        return value

    def whole_types(self, plant: Inventory) -> NDArray[np.bool_]:
        """Tell for each type whether the operations that usually run on it stay in one cell."""
        whole = np.full(len(plant.types), not self.split_operations)
        if self._only_types is not None:
            whole &= np.isin(np.arange(len(whole)), list(self._only_types))
        return whole

    def layout_faults(self, layout: nx.DiGraph) -> Iterator[str]:
        if self.split_operations:
            return
        cell_of = dict(layout.nodes(data="cell"))
        for operation, shares in allocation(layout).items():
            if len({cell_of[machine] for machine, share in shares.items() if share}) > 1:
                yield f"Operation {operation} is divided between cells (rule split_operations)."

    def clauses(self, plant: Inventory) -> list[int]:
        return np.flatnonzero(self.whole_types(plant) & (plant.usual_work > 0)).tolist()

    def only(self, clauses: list[int]) -> Self:
        return replace(self, _only_types=frozenset(clauses)) if clauses else type(self)()

    def describe(self, plant: Inventory) -> Iterator[str]:
        for kind in self.clauses(plant):
            rows = sorted(np.flatnonzero(plant.type_of == kind), key=lambda row: -plant.usage[row])
            named = [
                f"{plant.operations[row]} takes {amount_beside(usage, round(usage))}"
                for row, usage in zip(rows[:OPERATIONS_NAMED], plant.usage[rows], strict=False)
            ] + ["..."] * (len(rows) > OPERATIONS_NAMED)
            yield (
                f"split_operations = false ('{plant.types[kind]}', which has "
                f"{counted(int(plant.units[kind]), 'unit')}: operation {', '.join(named)})"
            )
