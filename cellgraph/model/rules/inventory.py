"""A plant's machines and work as arrays, which is how rules see it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Tally(NamedTuple):
    """Where a layout has its machines, and what that changes."""

    units: Ints  # [type, cell]
    bought: Ints  # [type]
    moved: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Inventory:
    """The machine types, operations and cells of a plant, or of some of its cells."""

    types: list[str]
    units: Ints  # [type], owned now
    operations: list[str]
    type_of: Ints  # [operation], its usual type
    usage: Floats  # [operation], on that type
    cell_numbers: Sequence[int]  # [cell]
    cell_names: Mapping[int, str]  # by number
    current: Ints  # [type, cell]; all 0 if there is no current layout
    # Load rules go by the whole plant, also where only some of its cells are looked at.
    usual_work: Floats  # [type], in machines
    units_elsewhere: Ints  # [type]
    work_elsewhere: Floats  # [type]

    @property
    def cells(self) -> int:
        """The number of cells, in use or not."""
        return len(self.cell_numbers)

    @cached_property
    def index(self) -> dict[str, int]:
        """The place of each type in the arrays."""
        return {name: index for index, name in enumerate(self.types)}

    def cell_name(self, cell: int) -> str:
        """Return what people call the cell at this place in the arrays."""
        number = self.cell_numbers[cell]
        return self.cell_names.get(number, str(number))

    def count(self, placed: Iterable[tuple[str, int]]) -> Ints:
        """Count `(type, cell number)` pairs by type and cell. Others are passed over."""
        column = {number: cell for cell, number in enumerate(self.cell_numbers)}
        table = np.zeros((len(self.types), self.cells), np.int64)
        for name, number in placed:
            if name in self.index and number in column:
                table[self.index[name], column[number]] += 1
        return table

    def with_cells(self, G: nx.DiGraph, numbers: Sequence[int]) -> "Inventory":
        """Return the inventory for these cells of the graph that it was taken from."""
        plant = replace(self, cell_numbers=numbers)
        machines = (data for _, data in G.nodes(data=True) if "previous_cell" in data)
        today = plant.count((data["machine_type"], data["previous_cell"]) for data in machines)
        return replace(plant, current=today)

    def tally(self, units: Ints) -> Tally:
        """Return the tally of `units`, with as many machines left in today's cells as can be."""
        moved = int(np.maximum(self.current - units, 0).sum())
        return Tally(units, units.sum(axis=1) - self.units, moved)


def take_inventory(
    G: nx.DiGraph,
    cell_names: Mapping[int, str],
    but: Collection[str] = (),
    also: Iterable[str] = (),
) -> Inventory:
    """Return a graph's inventory, with no cells yet.

    It leaves out the types in `but` and their operations, and has those in `also` in any case.
    """
    nodes = [(node, data) for node, data in G.nodes(data=True) if data["machine_type"] not in but]
    machines = [data for _, data in nodes if data["kind"] == "machine"]
    steps = {node: data for node, data in nodes if data["kind"] == "operation"}
    present = (data["machine_type"] for data in [*machines, *steps.values()])
    types = list(dict.fromkeys([*present, *also]))
    index = {name: index for index, name in enumerate(types)}
    owned = Counter(data["machine_type"] for data in machines if not data.get("bought"))
    type_of = np.array([index[data["machine_type"]] for data in steps.values()], np.int64)
    usage = np.array([data["usage"] for data in steps.values()], float)
    return Inventory(
        types=types,
        units=np.array([owned[name] for name in types], np.int64),
        operations=list(steps),
        type_of=type_of,
        usage=usage,
        cell_numbers=(),
        cell_names=cell_names,
        current=np.zeros((len(types), 0), np.int64),
        usual_work=np.bincount(type_of, usage, len(types)).astype(float),
        units_elsewhere=np.zeros(len(types), np.int64),
        work_elsewhere=np.zeros(len(types)),
    )
