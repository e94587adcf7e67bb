"""The rule `apart`: groups of types, no two of which are in one cell."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import numpy as np

from cellgraph.model.rules.base import Placement, Program, Room, Rule, rule_of
from cellgraph.model.rules.groups import GroupRule, Pair
from cellgraph.model.rules.inventory import Inventory, Tally
from cellgraph.model.rules.together import Together


@dataclass(frozen=True)
class Apart(GroupRule):
    key = "apart"
    apart: Sequence[Sequence[str]] = ()

    def named_pairs(self) -> list[Pair]:
        return [pair for group in self.apart for pair in combinations(group, 2)]

    def room(self) -> Room:
        return Room(cells=max(map(len, self.apart), default=1))

    def contradictions(self, plant: Inventory, rules: Sequence[Rule]) -> Iterator[str]:
        bonds = nx.Graph(rule_of(Together, rules).named_pairs())
        for one, other in self.named_pairs():
            if one in bonds and other in bonds and nx.has_path(bonds, one, other):
                chain = " with ".join(map(repr, nx.shortest_path(bonds, one, other)))
                yield (
                    f"The rule 'apart' separates '{one}' from '{other}', but the rule 'together' "
                    f"keeps {chain}. Drop one of them."
                )

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        pairs, present = np.array(self.pairs(plant), np.int64).reshape(-1, 2), tally.units > 0
        for cell, pair in np.argwhere(present[pairs].all(axis=1).T).tolist():
            both = " and ".join(f"'{plant.types[kind]}'" for kind in pairs[pair])
            yield f"Cell {plant.cell_name(cell)} has both {both} (rule apart)."

    def describe(self, plant: Inventory) -> Iterator[str]:
        for group in nx.find_cliques(nx.Graph(self.pairs(plant))):
            yield self.named_group(plant, group)

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        # One row for a whole group lets the relaxation see that it needs a cell for each type.
        for group in nx.find_cliques(nx.Graph(self.pairs(plant))):
            model.require((plant.cells,), (1, placement.present[group].T), upper=1)
