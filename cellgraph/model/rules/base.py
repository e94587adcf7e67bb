"""What every rule can be asked. The defaults are those of a rule that has nothing to say."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from cellgraph.model.rules.inventory import Floats, Ints, Inventory, Tally


class Room(NamedTuple):
    """The fewest cells, and the fewest machines in a cell, that a rule can do with."""

    cells: int = 1
    machines: int = 1


class LoadRange(NamedTuple):
    """The least and the most load of one machine, by type."""

    floor: Floats
    ceiling: Floats


class Program(Protocol):
    """A mixed-integer model that a rule adds to. Variables are arrays of indices."""

    def variables(
        self, shape: tuple[int, ...], upper: ArrayLike, lower: ArrayLike = 0, whole: bool = False
    ) -> Ints:
        """Add an array of variables."""

    def require(
        self,
        shape: tuple[int, ...],
        *terms: tuple[ArrayLike, Ints],
        lower: ArrayLike = ...,
        upper: ArrayLike = ...,
    ) -> None:
        """Add an array of rows, each `lower <= sum of coefficients * variables <= upper`."""


class Placement(NamedTuple):
    """The variables that say where machines stand."""

    units: Ints  # [type, cell]
    present: Ints  # [type, cell]; 1 if the cell has a unit of the type
    used: Ints  # [cell]; 1 if it has a machine
    bought: Ints  # [type]
    moved: Ints  # for each type and cell of today's layout, the units that leave


class TypeWork(NamedTuple):
    """The variables for one type's work, and what is known of them beforehand."""

    kind: int
    work: Ints  # [cell]
    total: float | None  # the work in all cells, unless alternatives can change it
    most_units: int  # in all cells, with every purchase
    most_in_cell: int


@dataclass(frozen=True)
class Rule:
    """A rule. Its fields are its keys in a rules file, and their defaults leave a layout free."""

    # Whether it limits how work is allocated, and not where machines stand.
    on_allocation: ClassVar[bool] = False
    # Whether it has a `load_range`.
    limits_loads: ClassVar[bool] = False
    # The first format of saved layouts that can hold it.
    format_version: ClassVar[int] = 1

    # As it is stated.

    @classmethod
    def file_keys(cls) -> list[str]:
        """Return its keys in a rules file."""
        return [each.name for each in fields(cls) if not each.name.startswith("_")]

    @classmethod
    def parse(cls, key: str, value: Any) -> Any:
        """Return a key's value in its one spelling, or raise `InputError`."""
        raise NotImplementedError

    def binding_keys(self) -> list[str]:
        """Return the keys that a method must heed to honour the rule."""
        free = type(self)()
        return [key for key in self.file_keys() if getattr(self, key) != getattr(free, key)]

    def named_types(self) -> Mapping[str, Collection[str]]:
        """Return the machine types that each key names."""
        return {}

    def placed_types(self) -> Collection[str]:
        """Return the types that it needs to stand in cells."""
        return ()

    def room(self) -> Room:
        """Return the least limits on cells under which it can hold."""
        return Room()

    def contradictions(self, plant: Inventory, rules: Sequence["Rule"]) -> Iterator[str]:
        """Say why it cannot hold in this plant beside these rules, whatever the cells' limits."""
        return iter(())

    def resolved(self, plant: Inventory) -> Self:
        """Return the rule with what it leaves to the plant filled in. The rest take this form."""
        return self

    def named_cells(self) -> Collection[int]:
        """Return the numbers of the cells that it names."""
        return ()

    # Its check.

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        """Say how the machines' places break it. The search and `violations` both ask this."""
        return iter(())

    def layout_faults(self, layout: nx.DiGraph) -> Iterator[str]:
        """Say how a layout breaks it in a way that no tally shows."""
        return iter(())

    def load_range(self, plant: Inventory, units: Ints, work: Floats) -> LoadRange | None:
        """Return the loads that it allows, where each type has so many units and so much work."""
        return None

    def load_fault(self, load: float, floor: float, ceiling: float) -> str:
        """Say how a machine's load misses its `load_range`, if so, in words after its name."""
        return ""

    # Its wording in a conflict.

    def clauses(self, plant: Inventory) -> list[Any]:
        """Return the smallest parts of it that a user could drop."""
        return [*self.binding_keys()]

    def only(self, clauses: list[Any]) -> Self:
        """Return the rule with just these of its clauses."""
        return self if clauses else type(self)()

    def describe(self, plant: Inventory) -> Iterator[str]:
        """Name its clauses, with the facts that help to see a conflict."""
        return (f"{key} = {getattr(self, key)}" for key in self.binding_keys())

    # Its exact model.

    def constrain(self, model: Program, plant: Inventory, placement: Placement) -> None:
        """Add the rows that hold the machines' places to it."""

    def constrain_work(
        self, model: Program, plant: Inventory, placement: Placement, on_type: TypeWork
    ) -> None:
        """Add the rows that hold one type's work to it."""

    # What a search must know.

    def fixed_units(self, plant: Inventory) -> Ints | None:
        """Return the fewest units of each type in each cell."""
        return None

    def cell_marks(self, plant: Inventory) -> Ints | None:
        """Return a column for each cell. Cells with equal columns are alike to this rule."""
        return None

    def left_by(self, plant: Inventory, others: Tally) -> Self:
        """Return the rule for some cells, given what the other cells use up of it."""
        return self


Kind = TypeVar("Kind", bound=Rule)


def rule_of(kind: type[Kind], rules: Iterable[Rule]) -> Kind:
    """Return the rule of this kind, or one that leaves a layout free if there is none."""
    return next((rule for rule in rules if isinstance(rule, kind)), None) or kind()


def load_range(rules: Iterable[Rule], plant: Inventory, units: Ints, work: Floats) -> LoadRange:
    """Return the loads that all the rules allow. `MaxLoad` is among them, if only as capacity."""
    ranges = [found for rule in rules if (found := rule.load_range(plant, units, work))]
    floors, ceilings = zip(*ranges, strict=True)
    return LoadRange(np.max(floors, axis=0), np.min(ceilings, axis=0))
