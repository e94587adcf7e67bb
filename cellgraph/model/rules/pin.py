"""The rule `pin`: the cells that some units must stand in."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from cellgraph.errors import InfeasibleError, InputError, did_you_mean
from cellgraph.model.rules import values
from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.base import Room, Rule, rule_of
from cellgraph.model.rules.inventory import Ints, Inventory, Tally
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.validation import is_count
from cellgraph.model.wording import counted, shown

CellRef = int | str

# A cell's number may skip ahead of the cells in use, but one above both this and the count of
# machines is a slip, such as an asset number.
HIGHEST_SPARE_NUMBER = 1000


@dataclass(frozen=True)
class Pin(Rule):
    """Once `resolved`, each type has a cell's number for each pinned unit."""

    pin: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, key: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise values.refusal(key, value, "Give each type a cell, such as Furnace = 1.")
        faults = [
            f"pin of '{name}' is {shown(cells)}. Give a cell (1, 2, ...) or a list of cells."
            for name, cells in value.items()
            if not all(map(_is_cell, _listed(cells)))
        ]
        if faults:
            raise InputError(*faults)
        return {
            str(name): tuple(map(_cell, cells)) if values.is_list(cells) else _cell(cells)
            for name, cells in value.items()
        }

    def named_types(self) -> Mapping[str, Collection[str]]:
        return {"pin": self.pin}

    def placed_types(self) -> Collection[str]:
        return self.pin

    def room(self) -> Room:
        return Room(cells=max(self.named_cells(), default=1))

    def contradictions(self, plant: Inventory, rules: Sequence[Rule]) -> Iterator[str]:
        purchases, machine_count = rule_of(Purchases, rules), int(plant.units.sum())
        may_buy = purchases.extra_machines or purchases.budget is not None
        highest = max(HIGHEST_SPARE_NUMBER, machine_count, *plant.cell_names)
        for name, cells in self.resolved(plant).pin.items():
            owned = plant.units[plant.index[name]]
            if max(cells, default=0) > highest:
                yield (
                    f"The rule 'pin' puts '{name}' in cell {max(cells)}, and the plant has only "
                    f"{counted(machine_count, 'machine')}. Number the cells 1, 2, 3, ..."
                )
            if len(cells) > owned and not may_buy:
                yield (
                    f"The rule 'pin' places {len(cells)} units of '{name}', and the plant has "
                    f"{owned}. List at most one cell for each unit, or allow a purchase."
                )
        for one, other in rule_of(Apart, rules).named_pairs():
            cells_of = (set(map(str, _listed(self.pin.get(name, ())))) for name in (one, other))
            for cell in sorted(set.intersection(*cells_of)):
                yield (
                    f"The rule 'pin' puts '{one}' and '{other}' in cell {cell}, but the rule "
                    "'apart' separates them. Pin one of them elsewhere."
                )

    def resolved(self, plant: Inventory) -> Self:
        number_of = {name: number for number, name in plant.cell_names.items()}
        pins = {
            name: tuple(
                _number(name, cell, number_of)
                for cell in _listed(cells, plant.units[plant.index[name]])
            )
            for name, cells in self.pin.items()
        }
        return replace(self, pin=pins)

    def named_cells(self) -> Collection[int]:
        listed = (cell for cells in self.pin.values() for cell in _listed(cells))
        return [cell for cell in listed if isinstance(cell, int)]

    def check_cells(self, last_cell: int) -> None:
        """Raise `InfeasibleError` if a unit is pinned beyond the last cell."""
        faults = [
            f"The rule 'pin' puts '{name}' in cell {max(cells)}, but the last cell is {last_cell}. "
            "Pin it to another cell, or raise --cells."
            for name, cells in self.pin.items()
            if max(cells, default=0) > last_cell
        ]
        if faults:
            raise InfeasibleError(*faults)

    def fixed_units(self, plant: Inventory) -> Ints:
        return plant.count((name, cell) for name, cells in self.pin.items() for cell in cells)

    def cell_marks(self, plant: Inventory) -> Ints:
        return self.fixed_units(plant)

    def placement_faults(self, plant: Inventory, tally: Tally) -> Iterator[str]:
        pinned = self.fixed_units(plant)
        for kind, cell in np.argwhere(tally.units < pinned).tolist():
            yield (
                f"Cell {plant.cell_name(cell)} has {tally.units[kind, cell]} of "
                f"{pinned[kind, cell]} pinned '{plant.types[kind]}' (rule pin)."
            )

    def clauses(self, plant: Inventory) -> list[str]:
        return sorted(self.pin, key=plant.index.__getitem__)

    def only(self, clauses: list[str]) -> Self:
        return replace(self, pin={name: self.pin[name] for name in clauses})

    def describe(self, plant: Inventory) -> Iterator[str]:
        for name, cells in self.pin.items():
            places = ", ".join(f"{n} in cell {cell}" for cell, n in sorted(Counter(cells).items()))
            units = counted(int(plant.units[plant.index[name]]), "unit")
            yield f"pin ('{name}', which has {units}: {places})"


def _listed(cells: Any, units: int = 1) -> list[CellRef]:
    return list(cells) if values.is_list(cells) else [cells] * units


def _is_cell(value: Any) -> bool:
    return isinstance(value, str) or (is_count(value) and value >= 1)


def _cell(value: Any) -> CellRef:
    return value if isinstance(value, str) else int(value)


def _number(machine_type: str, cell: CellRef, number_of: Mapping[str, int]) -> int:
    """Return a cell's number. Its name goes first: today's cells may be called 10, 20 and 30."""
    if str(cell) in number_of:
        return number_of[str(cell)]
    if isinstance(cell, int):
        return cell
    known = (
        f"one of today's names ({', '.join(number_of)})" if number_of else "a name from --current"
    )
    raise InputError(
        f"The rule 'pin' puts '{machine_type}' in '{cell}', and no cell has that name."
        f"{did_you_mean(cell, number_of)} Give a cell's number, or {known}."
    )
