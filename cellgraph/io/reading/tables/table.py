"""A table as a mapping names it: columns of cells, each with a role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Self

from cellgraph.io.reading.findings import Place
from cellgraph.io.reading.grids.grid import Cell, Grid
from cellgraph.io.reading.notation.measures import Measure
from cellgraph.io.reading.notation.numbers import NO_MEASURE


@dataclass(eq=False)
class Column:
    """Cells and the grid rows they came from, which count from 0.

    `units` is the column that states each row's unit. Where a mapping lists columns for a role,
    `series` has them all, by the number in their headings. `reference` is its name in the mapping.
    """

    heading: str
    grid: Grid
    rows: Sequence[int]
    cells: list[Cell]
    measure: Measure = NO_MEASURE
    units: "Column | None" = None
    series: "dict[int, Column]" = field(default_factory=dict)
    reference: str = ""
    decimal_mark: str = ""
    grid_column: int | None = None
    later_grids: list[Grid] = field(default_factory=list)

    def at(self, index: int) -> Place:
        grid, row = self.grid, self.rows[index]
        for later in self.later_grids:
            if row >= len(grid.rows):
                grid, row = later, row - len(grid.rows)
        return Place(grid.source, row + 1, self.heading)

    @staticmethod
    def joined(columns: "list[Column]") -> "Column":
        """Return one column for several, whose rows count on from one grid to the next."""
        offsets = accumulate((len(column.grid.rows) for column in columns), initial=0)
        units = [column.units for column in columns if column.units]
        return replace(
            columns[0],
            rows=[
                offset + row for c, offset in zip(columns, offsets, strict=False) for row in c.rows
            ],
            cells=[cell for column in columns for cell in column.cells],
            units=Column.joined(units) if len(units) == len(columns) else None,
            later_grids=[column.grid for column in columns[1:]],
        )

    @property
    def place(self) -> Place:
        return Place(self.grid.source, column=self.heading)

    def is_merged(self, index: int) -> bool:
        """Tell whether an entry only repeats a merged cell above it."""
        return (self.rows[index], self.grid_column) in self.grid.merged

    def locate(self, faults: Mapping[Cell, str]) -> list[tuple[Place, str]]:
        """Return the place of every cell that has one of these faults, with the fault."""
        if not faults:
            return []
        return [(self.at(n), faults[cell]) for n, cell in enumerate(self.cells) if cell in faults]

    def take(self, indexes: Sequence[int]) -> Self:
        """Return the column with only these entries, in this order."""
        return replace(
            self,
            rows=[self.rows[index] for index in indexes],
            cells=[self.cells[index] for index in indexes],
            units=self.units and self.units.take(indexes),
            series={number: own.take(indexes) for number, own in self.series.items()},
        )


@dataclass(eq=False)
class Table:
    """One table. `read_as` gives the role of each of its `headings` that is read."""

    kind: str
    grid: Grid
    header_row: int
    columns: dict[str, Column]
    shape: str = ""
    size: int = 0
    system: str = ""
    people_and_tools: Sequence[str] = ()
    # For routings in which each order is a part of its own.
    product_of: dict[str, str] = field(default_factory=dict)
    read_as: dict[str, str] = field(default_factory=dict)
    headings: list[str] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return Place(self.grid.source, self.header_row + 1)

    @property
    def unread(self) -> list[str]:
        return [heading for heading in self.headings if heading not in self.read_as]

    def keep(self, indexes: Sequence[int]) -> None:
        """Keep only these entries of every column, in this order."""
        self.columns = {role: column.take(indexes) for role, column in self.columns.items()}

    def spread(self, counts: Sequence[int]) -> None:
        """Repeat each entry of every column so many times."""
        self.keep([index for index, count in enumerate(counts) for _ in range(count)])

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def __getitem__(self, role: str) -> Column:
        return self.columns[role]
