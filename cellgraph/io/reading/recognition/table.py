"""A recognised table: columns of cells, each with a role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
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

    def at(self, index: int) -> Place:
        return Place(self.grid.source, self.rows[index] + 1, self.heading)

    @property
    def place(self) -> Place:
        return Place(self.grid.source, column=self.heading)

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
    """One table. `read_as` and `unread` describe its headings as they stand in the file.

    Its `faults`, and its `remarks` as assumptions, count only if the table is used.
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
    unread: list[str] = field(default_factory=list)
    skipped: list[tuple[Place, str, bool]] = field(default_factory=list)
    faults: list[tuple[Place, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def place(self) -> Place:
        return Place(self.grid.source, self.header_row + 1)

    @property
    def hints(self) -> str:
        """The names that the user gave it."""
        return f"{self.title} {self.grid.name}"

    def leave_unread(self, role: str) -> None:
        heading = self.columns.pop(role).heading
        self.read_as.pop(heading, None)
        self.unread.append(heading)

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
