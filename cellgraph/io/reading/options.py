"""The options for reading a plant, checked before any file is opened."""

from collections.abc import Mapping, Sequence

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import quoted
from cellgraph.io.reading.grids.grid import as_cell
from cellgraph.io.reading.recognition.headings import Choices
from cellgraph.io.reading.recognition.numbers import NotANumber, read_number
from cellgraph.io.reading.shapes.amounts import Amount

Columns = Mapping[str, str | Sequence[str]]

ROLES = (
    *("part", "step", "machine_type", "route", "run_time", "setup_time", "time_unit"),
    *("base_quantity", "demand", "batch_size", "order", "version", "capacity", "units"),
    *("operation", "usage", "from", "to", "flow"),
)
_SHORT_ROLES = {"machine": "machine_type", "time": "run_time", "setup": "setup_time"}
_DECIMAL_MARKS = {None: "", "point": ".", "comma": ","}


def check_flow(flow: str) -> None:
    if flow not in ("trips", "pieces"):
        raise InputError(f"Flow cannot count {quoted(flow)}. Give 'trips' or 'pieces'.")


def decimal_mark(decimal: str | None) -> str:
    if decimal not in _DECIMAL_MARKS:
        raise InputError(f"{quoted(decimal)} is no decimal mark. Give 'point' or 'comma'.")
    return _DECIMAL_MARKS[decimal]


def default_capacity(capacity: float | str | None, mark: str) -> Amount | None:
    """Read `1800`, `"1800h"` or `"40 h/week"`."""
    if capacity is None:
        return None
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


def column_choices(columns: Columns | None) -> Choices:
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
    return Choices(named)
