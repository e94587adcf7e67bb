"""The columns and names that several tables share."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from cellgraph.model.graph import cell_names
from cellgraph.queries.facts import LayoutFacts
from cellgraph.results.comparison import Comparison
from cellgraph.results.tables.table import Column, Table

# What stands in a cell column for a machine outside the cells.
SHARED = "shared"

MACHINE = Column("machine", "Machine")
TYPE = Column("machine_type", "Machine type")
OPERATION = Column("operation", "Operation")
PART = Column("part", "Part")
CELL = Column("cell", "Cell", "cell")
FROM_CELL = Column("from_cell", "From cell", "cell")
TO_CELL = Column("to_cell", "To cell", "cell")
UNITS = Column("units", "Units", "count")
LOAD = Column("load", "Load", "percent")
SHARE = Column("share", "Share", "percent")
FLOW = Column("flow", "Flow", "rounded")


class NamedFacts(LayoutFacts):
    """Facts that include what the tables call each cell, and the travel today and proposed."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison.layout)
        self.comparison = comparison
        self.plan, self.todays_plan = comparison.plan, comparison.todays_plan
        self.baseline_plans = comparison.baseline_plans

    @cached_property
    def names(self) -> dict[int | None, str]:
        """The name of each cell."""
        return {None: SHARED} | {cell: str(name) for cell, name in cell_names(self.layout).items()}

    def as_text(self, table: Table) -> Table:
        """Return a table with cells by their names, and with node ids of any type as text."""

        def shown(column: Column, value: Any) -> Any:
            if column.kind == "cell":
                return self.names.get(value, value)
            return value if column.numeric or value is None else str(value)

        return replace(table, rows=[tuple(map(shown, table.columns, row)) for row in table.rows])


def step_of(operation: dict[str, Any]) -> Any:
    """Return the step as the routing has it: 20, even where a step 15.5 made all steps floats."""
    step = operation.get("step")
    return int(step) if isinstance(step, float) and step.is_integer() else step
