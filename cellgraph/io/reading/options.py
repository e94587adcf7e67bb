"""The options for reading a plant, checked before any file is opened."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import listed, quoted
from cellgraph.io.reading.grids.grid import as_cell
from cellgraph.io.reading.notation.headings import Choices
from cellgraph.io.reading.notation.numbers import NotANumber, read_number
from cellgraph.io.reading.roles import PLANT_SHAPES, role_named
from cellgraph.io.reading.shapes.amounts import Amount

Columns = Mapping[str, str | Sequence[str]]

# The roles that `columns` takes. A mapping's tables take more.
ROLES = (
    *("part", "step", "alternative", "machine_type", "route", "run_time", "setup_time"),
    *("time_unit", "base_quantity", "demand", "batch_size", "order", "version", "capacity"),
    *("units", "width", "depth", "operation", "usage", "from", "to", "flow"),
    *("start", "end", "duration", "event", "shifts", "days", "availability", "efficiency"),
    *("parent", "component", "quantity"),
)
# The words that an option takes, where it takes one of a few.
WORDS = {
    "flow": ("trips", "pieces"),
    "decimal": ("point", "comma"),
    "same_step": ("alternatives", "sequence", "first"),
    "dates": ("day-first", "month-first"),
    "shape": PLANT_SHAPES,
}
_TIMES_SIGN = re.compile(r"[x×*](?= ?\d)")
_DECIMAL_MARKS = {None: "", "point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadingOptions:
    """The options of `read_plant`. On the command line each is a flag of the same name."""

    capacity: float | str | None = None
    columns: Columns | None = None
    flow: str | None = None
    decimal: str | None = None
    same_step: str | None = None
    sheet: str | Sequence[str] | None = None
    shape: str | None = None
    skip_unrouted: bool = False
    dates: str | None = None
    encoding: str | None = None
    apply_efficiency: bool = False

    def __post_init__(self) -> None:
        for name, words in WORDS.items():
            value = getattr(self, name)
            if value is not None and value not in words:
                known = f"{listed(words[:-1], len(words))} or {quoted(words[-1])}"
                raise InputError(f"{name} cannot be {quoted(value)}. Give {known}.")
        _ = self.choices, self.default_capacity  # Both raise if they cannot be read.
        if self.encoding is not None:
            check_encoding(self.encoding)

    @property
    def sheets(self) -> list[str]:
        return [str(name) for name in as_list(self.sheet) if name is not None]

    @property
    def decimal_mark(self) -> str:
        return _DECIMAL_MARKS[self.decimal]

    @cached_property
    def default_capacity(self) -> Amount | None:
        return None if self.capacity is None else _capacity(self.capacity, self.decimal_mark)

    @cached_property
    def choices(self) -> Choices:
        return Choices(_named_columns(self.columns), self.shape)

    @property
    def given(self) -> dict[str, Any]:
        """The options that are set, by name."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values["columns"] = dict(self.columns or {})
        return {name: value for name, value in values.items() if value}


def check_encoding(encoding: str) -> None:
    try:
        b"part".decode(encoding, "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is no known encoding. Give one such as utf-8, cp1250 or cp949."
        ) from None


def _capacity(capacity: float | str, mark: str) -> Amount:
    """Read `1800`, `"1800h"`, `"40 h/week"`, or hours, shifts and days as `"8h x 2 x 250"`."""
    cell = as_cell(capacity)
    time, *counts = _TIMES_SIGN.split(cell) if isinstance(cell, str) else [""]
    try:
        number, measure = read_number(time.strip() if counts else cell, mark)
        if counts:
            number *= math.prod([read_number(count.strip(), mark)[0] for count in counts])
            measure = measure._replace(period="")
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
        role = role_named(given, ROLES)
        if role not in ROLES:
            raise InputError(
                f"A column cannot be read as {quoted(given)}.{did_you_mean(role, ROLES)} "
                f"The roles are {', '.join(ROLES)}."
            )
        named += [(role, str(as_cell(heading))) for heading in as_list(headings)]
    return named


def as_list(value: Any) -> list[Any]:
    """Return a value that may be one or several as a list."""
    return list(value) if isinstance(value, list | tuple) else [value]
