"""The rule `together`: groups of types, of which a cell has all or none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np

from cellgraph.model.rules.base import Placement, Program
from cellgraph.model.rules.groups import GroupRule, Pair
from cellgraph.model.rules.inventory import Inventory, Tally


@dataclass(frozen=True)
class Together(GroupRule):
    key = "together"
    together: Sequence[Sequence[str]] = ()

    def named_pairs(self) -> list[Pair]:
        return [pair for group in self.together for pair in pairwise(group)]

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        for group in self.together:
            present = tally.units[[plant.index[name] for name in group]] > 0
            for cell, lacking in np.argwhere((present.any(axis=0) & ~present).T).tolist():
                yield (
                    f"Cell {plant.cell_name(cell)} has '{group[int(present[:, cell].argmax())]}' "
                    f"without '{group[lacking]}' (rule together)."
                )

    def describe(self, plant: Inventory) -> Iterator[str]:
        for group in nx.connected_components(nx.Graph(self.pairs(plant))):
            yield self.named_group(plant, group)

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        present = placement.present
        for one, other in self.pairs(plant):
            model.require((plant.cells,), (1, present[one]), (-1, present[other]), lower=0, upper=0)
