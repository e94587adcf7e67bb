"""What a layout must respect beyond the number and size of its cells."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.validation import is_amount, is_count

CellRef = int | str


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Rules for a layout. The fields are the keys of a rules file.

    Attributes:
        min_machines: The fewest machines in a cell that is in use.
        split_operations: Whether an operation may be divided between cells.
        shared: Types that stand outside the cells and take no place in them.
        apart: Groups of types, no two of which are in one cell.
        together: Groups of types, of which a cell has all or none.
        extra_machines: The most machines to buy.
        budget: The most to spend. With a budget, only types with a price can be bought.
        price: The price of one more unit, by type.
        max_moves: The most machines that leave their current cell.
        pin: By type, one cell for every unit it has now, or a list with a cell for each pinned
            unit. A cell is its number, or its name in the current layout.

    >>> Rules(shared=["Inspection"], pin={"Furnace": 1}).to_dict()
    {'shared': ['Inspection'], 'pin': {'Furnace': 1}}
    """

    min_machines: int = 1
    split_operations: bool = True
    shared: Sequence[str] = ()
    apart: Sequence[Sequence[str]] = ()
    together: Sequence[Sequence[str]] = ()
    extra_machines: int | None = None
    budget: float | None = None
    price: Mapping[str, float] = field(default_factory=dict)
    max_moves: int | None = None
    pin: Mapping[str, CellRef | Sequence[CellRef]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        faults = list(self._faults())
        if faults:
            raise InputError(*faults)
        # One spelling of each value, so that equal rules compare equal and go into JSON.
        normal = {
            "shared": _names(self.shared),
            "apart": tuple(_names(group) for group in self.apart),
            "together": tuple(_names(group) for group in self.together),
            "budget": None if self.budget is None else float(self.budget),
            "price": {str(name): float(price) for name, price in self.price.items()},
            "pin": {str(name): _pin(cells) for name, cells in self.pin.items()},
        }
        for key in ("min_machines", "extra_machines", "max_moves"):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, int(getattr(self, key)))
        for key, value in normal.items():
            object.__setattr__(self, key, value)

    def __hash__(self) -> int:
        return hash(json.dumps(self.to_dict(), sort_keys=True))

    def _faults(self) -> Iterator[str]:
        for key in ("min_machines", "extra_machines", "max_moves"):
            value = getattr(self, key)
            if not is_count(value) and (value is not None or key == "min_machines"):
                yield f"{key} is {value!r}. Give a whole number from 0."
        if not isinstance(self.split_operations, bool):
            yield f"split_operations is {self.split_operations!r}. Give true or false."
        if not _is_names(self.shared):
            yield f'shared is {self.shared!r}. Give a list of types, such as ["Inspection"].'
        for key in ("apart", "together"):
            groups = getattr(self, key)
            if not _is_list(groups) or not all(
                _is_names(group) and len(_names(group)) > 1 for group in groups
            ):
                yield (
                    f"{key} is {groups!r}. Give a list of groups of two or more different types, "
                    'such as [["Saw", "Deburr"]].'
                )
        if self.budget is not None and not is_amount(self.budget):
            yield f"budget is {self.budget!r}. Give a number from 0."
        if not isinstance(self.price, Mapping) or not all(map(is_amount, self.price.values())):
            yield f"price is {self.price!r}. Give each type a number from 0: Lathe = 60000."
        elif self.budget and not self.price:
            yield "budget has no prices to go by. Add a [price] table, such as Lathe = 60000."
        if not isinstance(self.pin, Mapping):
            yield f"pin is {self.pin!r}. Give each type a cell, such as Furnace = 1."
            return
        for name, cells in self.pin.items():
            if not all(map(_is_cell, _cell_list(cells, 1))):
                yield f"pin of '{name}' is {cells!r}. Give a cell (1, 2, ...) or a list of cells."

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Self:
        """Make rules from the keys and values of a rules file."""
        keys = [rule.name for rule in fields(cls)]
        faults = [
            f"Unknown rule '{key}'.{did_you_mean(str(key), keys)} The rules: {', '.join(keys)}."
            for key in values
            if key not in keys
        ]
        if faults:
            raise InputError(*faults)
        return cls(**values)

    def to_dict(self) -> dict[str, Any]:
        """Return the rules that differ from the defaults, as plain lists and dicts."""
        default = vars(Rules())
        changed = {key: value for key, value in vars(self).items() if value != default[key]}
        return json.loads(json.dumps(changed))


def stored_rules(layout: nx.DiGraph) -> Rules:
    """Return the rules that a layout was made under."""
    return Rules.from_dict(json.loads(layout.graph.get("rules", "{}")))


def check_type_names(rules: Rules, known: Collection[str]) -> None:
    """Raise `InputError` if a rule names a machine type that the plant lacks."""
    named = {
        "shared": rules.shared,
        "apart": [name for group in rules.apart for name in group],
        "together": [name for group in rules.together for name in group],
        "price": list(rules.price),
        "pin": list(rules.pin),
    }
    faults = [
        f"The rule '{key}' names '{name}', which is no machine type of this plant."
        + (did_you_mean(name, known) or " Use a type that `cellgraph inspect` lists.")
        for key, names in named.items()
        for name in dict.fromkeys(names)
        if name not in known
    ]
    if faults:
        raise InputError(*faults)


def pinned_cells(
    rules: Rules, units: Mapping[str, int], names: Mapping[int, str]
) -> dict[str, list[int]]:
    """Return a cell number for each pinned unit, by type, given the names of the cells."""
    number_of = {name: number for number, name in names.items()}

    def number(machine_type: str, cell: CellRef) -> int:
        if str(cell) in number_of:
            return number_of[str(cell)]
        if isinstance(cell, int):
            return cell
        known = (
            f"one of today's names ({', '.join(number_of)})" if names else "a name from --current"
        )
        raise InputError(
            f"The rule 'pin' puts '{machine_type}' in '{cell}', and no cell has that name."
            f"{did_you_mean(cell, number_of)} Give a cell's number, or {known}."
        )

    return {
        name: [number(name, cell) for cell in _cell_list(cells, units.get(name, 0))]
        for name, cells in rules.pin.items()
    }


def _cell_list(cells: Any, units: int) -> list[CellRef]:
    return list(cells) if _is_list(cells) else [cells] * units


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | set | frozenset)


def _is_names(value: Any) -> bool:
    return _is_list(value) and all(isinstance(name, str) or is_count(name) for name in value)


def _is_cell(value: Any) -> bool:
    return isinstance(value, str) or (is_count(value) and value >= 1)


def _pin(value: Any) -> Any:
    if _is_list(value):
        return tuple(map(_pin, value))
    return value if isinstance(value, str) else int(value)


def _names(names: Collection[Any]) -> tuple[str, ...]:
    ordered = sorted(map(str, names)) if isinstance(names, set | frozenset) else map(str, names)
    return tuple(dict.fromkeys(ordered))
