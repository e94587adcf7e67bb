"""A recognised table: columns of cells, each with a role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Self

from cellgraph.io.reading.findings import Place
from cellgraph.io.reading.grids.grid import Cell, Grid
from cellgraph.io.reading.recognition.headings import Meaning


@dataclass(eq=False)
class Column:
    """Cells and the grid rows they came from, which count from 0.

    `units` is the column that states each row's unit. `rivals` could have had the same role.
    `addends` are the later periods, if the column is the first of a row of them.
    """

    heading: str
    grid: Grid
    rows: Sequence[int]
    cells: list[Cell]
    meaning: Meaning = field(default_factory=lambda: Meaning(1))
    units: "Column | None" = None
    rivals: "list[Column]" = field(default_factory=list)
    addends: "list[Column]" = field(default_factory=list)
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
            rivals=[],
            later_grids=[column.grid for column in columns[1:]],
        )

    @property
    def place(self) -> Place:
        return Place(self.grid.source, column=self.heading)

    @property
    def is_chosen(self) -> bool:
        return self.meaning.is_chosen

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
            rivals=[rival.take(indexes) for rival in self.rivals],
            addends=[addend.take(indexes) for addend in self.addends],
        )


@dataclass(eq=False)
class Table:
    """One table. `read_as` gives the role of each of its `headings` that is read.

    Its `faults`, its `doubts` and its `remarks`, as assumptions, count only if the table is used.
    """

    kind: str
    grid: Grid
    header_row: int
    columns: dict[str, Column]
    title: str = ""
    shape: str = ""
    size: int = 0
    systems: frozenset[str] = frozenset()
    read_as: dict[str, str] = field(default_factory=dict)
    headings: list[str] = field(default_factory=list)
    skipped: list[tuple[Place, str, bool]] = field(default_factory=list)
    faults: list[tuple[Place, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return Place(self.grid.source, self.header_row + 1)

    @property
    def hints(self) -> str:
        """The names that the user gave it."""
        return f"{self.title} {self.grid.name}"

    @property
    def unread(self) -> list[str]:
        return [heading for heading in self.headings if heading not in self.read_as]

    def use(self, role: str, column: Column) -> None:
        self.columns[role], self.read_as[column.heading] = column, role

    def leave_unread(self, role: str) -> None:
        self.read_as.pop(self.columns.pop(role).heading, None)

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
