"""How a plant is run, as far as lead time depends on it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.settings import Settings
from cellgraph.model.validation import is_amount
from cellgraph.model.wording import amount, shown

HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0}
# Beyond this, a few draws in a million make up the mean, and no run is long enough.
LARGEST_CV = 5

_TIME = re.compile(
    r"(\d+\.?\d*|\.\d+) ?(?:(s)(?:ec(?:ond)?s?)?|(min)(?:ute)?s?|(h)(?:(?:ou)?rs?)?)?"
)


@dataclass(frozen=True, kw_only=True)
class Conditions(Settings):
    """How the plant is run. Lead time depends on these, and flow and travel do not.

    Parameters
    ----------
    move_time : float or str, default 0
        What a batch takes to another cell, or to or from a shared machine, waiting for transport
        included: ``"4h"``, ``"30 min"``, or a number in the unit of the plant's tables.
    transfer_batch : float, optional
        Inside a cell, pieces are handed on in lots of this size. By default the whole batch is.
    release_cv : float, default 1
        The coefficient of variation of the time between a part's releases: 1 is random, and 0 is
        steady.
    process_cv : float, default 0.5
        The same for a batch's time at a step.
    setup_factor : float, default 1
        Multiplies the proposal's setups, and not today's: what family tooling would bring.

    Raises
    ------
    InputError
        A value is not one that it can have.

    Examples
    --------
    >>> Conditions(move_time="4h", transfer_batch=1).to_dict()
    {'move_time': '4h', 'transfer_batch': 1.0}
    """

    _WORDS = "conditions", "condition", "The conditions are"

    move_time: float | str = 0.0
    transfer_batch: float | None = None
    release_cv: float = 1.0
    process_cv: float = 0.5
    setup_factor: float = 1.0

    def __post_init__(self) -> None:
        number, unit = _number_and_unit(self.move_time)
        values = {"move_time": f"{number:.15g}{unit}" if unit and number else number}
        for name in ("release_cv", "process_cv", "setup_factor", "transfer_batch"):
            value = getattr(self, name)
            if name == "transfer_batch":
                if value is None:
                    continue
                is_valid, cure = is_amount(value) and value >= 1, "a number of pieces from 1"
            elif name == "setup_factor":
                is_valid, cure = (
                    is_amount(value),
                    "a number from 0, such as 0.5 for half the setups",
                )
            else:
                is_valid = is_amount(value) and value <= LARGEST_CV
                cure = f"a number from 0 to {LARGEST_CV}: 0 is steady, and 1 is random"
            if not is_valid:
                raise InputError(f"{name} is {shown(value)}. Give {cure}.")
            values[name] = float(value)
        vars(self).update(values)

    __hash__ = Settings.__hash__


ConditionsSource: TypeAlias = Conditions | Mapping[str, Any] | None


def _number_and_unit(time: Any) -> tuple[float, str]:
    if is_amount(time):
        return float(time), ""
    found = _TIME.fullmatch(time.strip().lower()) if isinstance(time, str) else None
    if not found or not is_amount(float(found[1])):
        raise InputError(
            f"move_time is {shown(time)}. Give working time, such as 4h, 30min or 90s, or a "
            "number from 0 in the unit of the plant's tables."
        )
    return float(found[1]), found[2] or found[3] or found[4] or ""


def move_time_of(conditions: Conditions, plant: nx.DiGraph) -> float:
    """Return the time of a move in the unit of the plant's tables."""
    (number, unit), own = _number_and_unit(conditions.move_time), plant.graph.get("time_unit")
    if unit and own not in HOURS_IN:
        if own:
            raise InputError(
                f"move_time is {conditions.move_time}, but the plant's times are in {own}, whose "
                f"working hours are not known. Give a plain number of {own}."
            )
        minutes = amount(number * HOURS_IN[unit] * 60).replace(",", "")
        raise InputError(
            f"move_time is {conditions.move_time}, but the plant's times are not said to be in h, "
            f"min or s. Give a plain number in their unit, such as {minutes} if they are minutes, "
            "or add the unit to a heading, as in run_time (min)."
        )
    return number * HOURS_IN[unit] / HOURS_IN[own] if unit else number


def as_conditions(source: ConditionsSource, layout: nx.DiGraph | None = None) -> Conditions:
    """Return the conditions that an argument stands for; by default the layout's own."""
    if source is None:
        return Conditions() if layout is None else stored_conditions(layout)
    if isinstance(source, Mapping):
        return Conditions.from_dict(source)
    if not isinstance(source, Conditions):
        raise InputError(f"conditions is {shown(source)}. Give a Conditions object, or a dict.")
    return source


def stored_conditions(layout: nx.DiGraph) -> Conditions:
    """Return the conditions that a layout was made or scored under."""
    text = layout.graph.get("conditions", "{}")
    try:
        return Conditions.from_dict(dict(json.loads(text)))
    except (TypeError, ValueError, RecursionError):
        raise InputError(
            f"The layout has conditions {shown(text)}. Give JSON text, as in "
            """'{"move_time": "4h"}', or delete them."""
        ) from None


def record_conditions(layout: nx.DiGraph, conditions: Conditions) -> None:
    """Save the conditions in a layout. Raise if they do not suit its plant's times."""
    if "period" in layout.graph:
        move_time_of(conditions, layout)
    layout.graph.pop("conditions", None)
    if stated := conditions.to_dict():
        layout.graph["conditions"] = json.dumps(stated)
