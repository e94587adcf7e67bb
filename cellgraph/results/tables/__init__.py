"""The result tables: the queries that explain a layout, put into rows and columns."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from cellgraph.results.tables import capacity, floor, flows, lead_time, operations
from cellgraph.results.tables.common import NamedFacts
from cellgraph.results.tables.table import Table

if TYPE_CHECKING:
    from cellgraph.results.result import Result

# A table that is listed here goes into the result folder and the workbook.
TABLES: dict[str, Callable[[NamedFacts], Table]] = {
    "machines": capacity.machines_table,
    "cell_loads": capacity.cell_loads_table,
    "relocations": capacity.relocations_table,
    "purchases": capacity.purchases_table,
    "floor": floor.floor_table,
    "part_travel": floor.part_travel_table,
    "longest_moves": floor.longest_moves_table,
    "lead_time": lead_time.lead_time_table,
    "part_lead_times": lead_time.part_lead_times_table,
    "queues": lead_time.queues_table,
    "part_families": operations.part_families_table,
    "crossing_moves": flows.crossing_moves_table,
    "cell_flow": flows.cell_flow_table,
    "shared_traffic": flows.shared_traffic_table,
    "type_loads": capacity.type_loads_table,
    "bottlenecks": capacity.bottlenecks_table,
    "spare_machines": capacity.spare_machines_table,
    "alternative_work": operations.alternative_work_table,
    "split_operations": operations.split_operations_table,
    "grouping": operations.grouping_table,
    "allocation": operations.allocation_table,
}


def file_stem(name: str) -> str:
    """Return the name of a table's CSV file, without its suffix."""
    # A plant has a machines.csv of its own, and may be in the same folder.
    return "cells" if name == "machines" else name


def result_tables(result: "Result") -> dict[str, Table]:
    """Return every table of a result by name. One that does not apply has no rows.

    >>> result_tables(cg.Result(layout))["machines"].rows[0]
    ('Saw#1', 'Saw', '1', 0.75)
    """
    facts = NamedFacts(result._comparison)
    return {name: facts.as_text(make(facts)) for name, make in TABLES.items()}
