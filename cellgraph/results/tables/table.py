"""A table as plain data, which CSV files, the workbook, the report and the terminal all render."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from cellgraph.model.wording import amount, change, estimate, percent, rounded

Value = str | int | float | None

# A "cell" is a cell's name, as text. A "step" is a number that names something, so it is not
# rounded or grouped. A "percent" and a "change" are held as fractions.
# Trips and their metres are "rounded", and a "position" is kept to the millimetre.
Kind = Literal[
    "text",
    "cell",
    "step",
    "count",
    "number",
    "rounded",
    "position",
    "estimate",
    "percent",
    "change",
]


class Column(NamedTuple):
    """A column: `key` heads it for programs, and `heading` for people."""

    key: str
    heading: str
    kind: Kind = "text"

    @property
    def numeric(self) -> bool:
        """Whether the values are numbers, to be aligned and sorted as such."""
        return self.kind not in ("text", "cell")

    def show(self, value: Any) -> str:
        """Return a value as people read it.

        >>> Column("load", "Load", "percent").show(0.8125)
        '81.2%'
        >>> [Column("flow", "Flow", "number").show(flow) for flow in (1234.56, 40.0, 0.00123)]
        ['1,235', '40', '0.00123']
        """
        if value is None:
            return ""
        if self.kind == "percent":
            return percent(value, 1)
        if self.kind == "estimate":
            return estimate(round(value, 2))
        if self.kind == "position":
            return amount(round(value, 3), 12)
        shows = {"count": amount, "number": amount, "rounded": rounded, "change": change}
        return shows.get(self.kind, str)(value)


@dataclass(frozen=True)
class Table:
    """A table's `title`, a `note` on how to read it, and its rows. `None` is an empty value."""

    title: str
    note: str
    columns: tuple[Column, ...]
    rows: Sequence[tuple[Value, ...]] = field(repr=False)

    def by_column(self) -> dict[str, list[Any]]:
        """Return the values as lists by column key."""
        return {column.key: [row[n] for row in self.rows] for n, column in enumerate(self.columns)}
