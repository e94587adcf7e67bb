"""The options for reading a plant, checked before any file is opened."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import quoted
from cellgraph.io.reading.grids.grid import as_cell
from cellgraph.io.reading.recognition.headings import Choices
from cellgraph.io.reading.recognition.numbers import NotANumber, read_number
from cellgraph.io.reading.shapes.amounts import Amount

Columns = Mapping[str, str | Sequence[str]]

ROLES = (
    *("part", "step", "alternative", "machine_type", "route", "run_time", "setup_time"),
    *("time_unit", "base_quantity", "demand", "batch_size", "order", "version", "capacity"),
    *("units", "width", "depth", "operation", "usage", "from", "to", "flow"),
)
# The words that an option takes, where it takes one of a few.
WORDS = {
    "flow": ("trips", "pieces"),
    "decimal": ("point", "comma"),
    "same_step": ("alternatives", "sequence"),
}
_SHORT_ROLES = {"machine": "machine_type", "time": "run_time", "setup": "setup_time"}
_DECIMAL_MARKS = {None: "", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadingOptions:
    """The options of `read_plant`. On the command line each is a flag of the same name."""

    capacity: float | str | None = None
    columns: Columns | None = None
    flow: str = "trips"
    decimal: str | None = None
    same_step: str | None = None

    def __post_init__(self) -> None:
        for name, words in WORDS.items():
            value = getattr(self, name)
            if value not in words and (value is not None or name == "flow"):
                known = " or ".join(map(quoted, words))
                raise InputError(f"{name} cannot be {quoted(value)}. Give {known}.")
        _ = self.choices, self.default_capacity  # Both raise if they cannot be read.

    @property
    def decimal_mark(self) -> str:
        return _DECIMAL_MARKS[self.decimal]

    @cached_property
    def default_capacity(self) -> Amount | None:
        return None if self.capacity is None else _capacity(self.capacity, self.decimal_mark)

    @cached_property
    def choices(self) -> Choices:
        return Choices(_named_columns(self.columns))

    @property
    def given(self) -> dict[str, Any]:
        """The options that are set, by name."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["columns"] = dict(self.columns or {})
        return {name: value for name, value in values.items() if value}


def _capacity(capacity: float | str, mark: str) -> Amount:
    """Read `1800`, `"1800h"` or `"40 h/week"`."""
    try:
        number, measure = read_number(as_cell(capacity), mark)
    except NotANumber as error:
        raise InputError(f"Capacity: {error} A unit may follow, as in 1800h.") from error
    if not number or measure.percent or measure.basis or measure.counts_pieces:
        raise InputError(
            f"Capacity: {quoted(capacity)} is not a time above 0. "
            "Give the time that one machine has, as in 1800h."
        )
    return Amount(number, measure)


def _named_columns(columns: Columns | None) -> list[tuple[str, str]]:
    if not isinstance(columns, Mapping | None):
        raise InputError("Give columns as a dict of roles and headings: {'part': 'Article no'}.")
    named = []
    for given, headings in (columns or {}).items():
        role = "_".join(str(given).lower().replace("-", " ").split())
        role = _SHORT_ROLES.get(role, role)
        if role not in ROLES:
            raise InputError(
                f"A column cannot be read as {quoted(given)}.{did_you_mean(role, ROLES)} "
                f"The roles are {', '.join(ROLES)}."
            )
        several = headings if isinstance(headings, list | tuple) else [headings]
        named += [(role, str(as_cell(heading))) for heading in several]
    return named
