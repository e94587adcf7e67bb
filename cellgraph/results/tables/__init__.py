"""The result tables: the queries that explain a layout, put into rows and columns."""

from cellgraph.results.result import Result
from cellgraph.results.tables import capacity, flows, operations
from cellgraph.results.tables.common import NamedFacts
from cellgraph.results.tables.table import Table


def result_tables(result: Result) -> dict[str, Table]:
    """Return every table of a result by name. One that does not apply has no rows.

    >>> result_tables(cg.Result(layout))["machines"].records()[0]
    {'machine': 'Saw#1', 'machine_type': 'Saw', 'cell': '1', 'load': 0.75}
    """
    facts = NamedFacts(result.layout)
    return {
        "machines": capacity.machines_table(facts),
        "cell_loads": capacity.cell_loads_table(facts),
        "relocations": capacity.relocations_table(facts),
        "purchases": capacity.purchases_table(facts),
        "part_families": operations.part_families_table(facts),
        "crossing_moves": flows.crossing_moves_table(facts),
        "cell_flow": flows.cell_flow_table(facts),
        "shared_traffic": flows.shared_traffic_table(facts),
        "type_loads": capacity.type_loads_table(facts),
        "bottlenecks": capacity.bottlenecks_table(facts),
        "split_operations": operations.split_operations_table(facts),
        "grouping": operations.grouping_table(facts),
        "allocation": operations.allocation_table(facts),
    }
