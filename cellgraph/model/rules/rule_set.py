"""`Rules`: the values of all the rules, as users give them."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.model.rules.apart import Apart
from cellgraph.model.rules.balance import Balance
from cellgraph.model.rules.base import Rule
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.rules.max_moves import MaxMoves
from cellgraph.model.rules.min_machines import MinMachines
from cellgraph.model.rules.pin import CellRef, Pin
from cellgraph.model.rules.purchases import Purchases
from cellgraph.model.rules.shared import Shared
from cellgraph.model.rules.split_operations import SplitOperations
from cellgraph.model.rules.together import Together
from cellgraph.model.rules.values import fraction
from cellgraph.model.settings import Settings, as_settings, read_settings

# In the order in which messages name them.
KINDS: tuple[type[Rule], ...] = (
    MinMachines,
    SplitOperations,
    MaxLoad,
    Balance,
    Shared,
    Pin,
    Apart,
    Together,
    Purchases,
    MaxMoves,
)


@dataclass(frozen=True, kw_only=True)
class Rules(Settings):
    """Rules for a layout. The parameters are the keys of a rules file.

    Parameters
    ----------
    min_machines : int, default 1
        The fewest machines in a cell that is in use.
    split_operations : bool, default True
        Whether an operation may be divided between cells.
    shared : list of str
        Types that stand outside the cells and take no place in them.
    apart : list of lists of str
        Groups of types, no two of which are in one cell.
    together : list of lists of str
        Groups of types, of which a cell has all or none.
    extra_machines : int, optional
        The most machines to buy.
    budget : float, optional
        The most to spend. With a budget, only types with a price can be bought.
    price : dict
        The price of one more unit, by type.
    max_moves : int, optional
        The most machines that move, as `moved_machines` counts them.
    pin : dict
        By type, one cell for every unit it has now, or a list with a cell for each pinned unit.
        A cell is its number, or its name in the current layout.
    max_load : float or dict, optional
        The most load on a machine, such as 0.85; or that by type, with "default" for the rest.
        A type that has more usual work than this per unit is held to its mean.
    balance : float, optional
        How far a machine's load may be above or below the mean load of its type.

    Raises
    ------
    InputError
        A key has a value that it cannot have.

    Examples
    --------
    >>> Rules(shared=["Inspection"], pin={"Furnace": 1}, max_load=0.85).to_dict()
    {'shared': ['Inspection'], 'pin': {'Furnace': 1}, 'max_load': 0.85}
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
    max_load: float | Mapping[str, float] | None = None
    balance: float | None = None

    def __post_init__(self) -> None:
        faults = []
        for kind in KINDS:
            for key in kind.file_keys():
                try:
                    # One spelling of each value, so that equal rules compare equal.
                    object.__setattr__(self, key, kind.parse(key, getattr(self, key)))
                except InputError as error:
                    faults += error.faults
        if faults:
            raise InputError(*faults)
        each_rule(self)  # raises if a rule's keys do not go together

    _WORDS = "rules", "rule", "The rules"
    __hash__ = Settings.__hash__  # or `dataclass` would hash the fields, some of which are dicts

    @classmethod
    def _misread_as(cls, table: str, key: str, value: Any) -> str:
        # A balance is also a kind of machine, whose entry is then a cell or a price.
        is_type = key == "balance" and (isinstance(value, int) or fraction(value) is None)
        return "a machine type" if key in KEYS and not is_type else ""

    @classmethod
    def _check_alone(cls, key: str, values: dict[str, Any]) -> None:
        # A budget is faulty without prices, whose own faults are found in their turn.
        needs = {"price": {"any": 0}} if key == "budget" and values.get("price") else {}
        cls.from_dict({key: values[key]} | needs)


RulesSource = Rules | Mapping[str, Any] | str | os.PathLike[str] | None
KEYS = [key.name for key in fields(Rules)]

# The value of each option under which every rule is honoured.
_HONOURS_ALL = {"method": "fast", "objective": "flow"}


def as_rules(source: RulesSource) -> Rules:
    """Return the rules that an argument stands for."""
    return as_settings(Rules, source)


def read_rules(path: str | os.PathLike[str]) -> Rules:
    """Read a rules file.

    Parameters
    ----------
    path : str or path
        A TOML file, whose keys are the parameters of `Rules`.

    Returns
    -------
    Rules

    Raises
    ------
    InputError
        The file cannot be read, or a key or value is wrong. The message names the line.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("rules.toml").write_text('apart = [["Saw", "Mill"]]')
    >>> read_rules("rules.toml").apart
    (('Saw', 'Mill'),)
    """
    return read_settings(Rules, Path(path))


def each_rule(rules: Rules) -> tuple[Rule, ...]:
    """Return one rule of each kind, with its values."""
    return tuple(kind(**{key: getattr(rules, key) for key in kind.file_keys()}) for kind in KINDS)


def with_max_load(rules: Rules, limit: float) -> Rules:
    """Return the rules with this `max_load` for the types that have none of their own."""
    return replace(rules, max_load=MaxLoad(rules.max_load).with_default(limit))


def check_honoured(
    rules: Rules, name: str, honoured: Collection[type[Rule]], option: str = "method"
) -> None:
    """Raise `InputError` for each binding rule that a method or an objective has not declared."""
    others = (rule for rule in each_rule(rules) if type(rule) not in honoured)
    if refused := [key for rule in others for key in rule.binding_keys()]:
        raise InputError(
            f"The {option} '{name}' cannot honour these rules: {', '.join(refused)}. "
            f"Use --{option} {_HONOURS_ALL[option]}, or leave them out."
        )


def stored_rules(layout: nx.DiGraph) -> Rules:
    """Return the rules that a layout was made under."""
    try:
        stated = json.loads(layout.graph.get("rules", "{}"))
    except (TypeError, ValueError, RecursionError):
        stated = None
    if not isinstance(stated, dict):
        raise InputError("The graph's `rules` cannot be read. Give a JSON object as text, or none.")
    return Rules.from_dict(stated)


def check_type_names(rules: Rules, known: Collection[str]) -> None:
    """Raise `InputError` if a rule names a machine type that the plant lacks."""
    faults = [
        f"The rule '{key}' names '{name}', which is no machine type of this plant."
        + (did_you_mean(name, known) or " Use a type that `cellgraph inspect` lists.")
        for rule in each_rule(rules)
        for key, names in rule.named_types().items()
        for name in dict.fromkeys(names)
        if name not in known
    ]
    if faults:
        raise InputError(*faults)
