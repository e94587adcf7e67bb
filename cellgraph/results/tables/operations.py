"""The tables of parts and operations: where the work is done."""

from typing import Any

from cellgraph.queries.alternatives import alternative_work
from cellgraph.queries.capacity import split_operations
from cellgraph.queries.families import grouping_quality, part_families
from cellgraph.results.tables.common import (
    CELL,
    FLOW,
    LOAD,
    MACHINE,
    OPERATION,
    PART,
    SHARE,
    TYPE,
    NamedFacts,
    step_of,
)
from cellgraph.results.tables.table import Column, Table


def part_families_table(facts: NamedFacts) -> Table:
    return Table(
        "Part families",
        "A part's home was chosen with the machines' cells, for the greatest grouping efficacy."
        if facts.chosen_homes
        else "A part's home is the cell that does most of its operations.",
        (
            PART,
            Column("home_cell", "Home cell", "cell"),
            Column("work_at_home", "Work at home", "percent"),
            Column("moves_at_home", "Moves at home", "percent"),
            FLOW,
            Column("intercell_flow", "Intercell flow", "rounded"),
        ),
        part_families(facts),
    )


def split_operations_table(facts: NamedFacts) -> Table:
    rows: list[Any] = []
    for operation, shares in split_operations(facts).items():
        across = len({facts.cell_of.get(machine) for machine in shares}) > 1
        split = "between cells" if across else "in one place"
        rows += [(operation, m, facts.cell_of.get(m), share, split) for m, share in shares.items()]
    return Table(
        "Split operations",
        "The operations that more than one machine works on.",
        (OPERATION, MACHINE, CELL, SHARE, Column("split", "Split")),
        rows,
    )


def alternative_work_table(facts: NamedFacts) -> Table:
    return Table(
        "Alternative work",
        "The work that leaves its usual machine type, with the load that it makes here and there.",
        (
            OPERATION,
            Column("usual_type", "Usual type"),
            MACHINE,
            TYPE,
            CELL,
            SHARE,
            LOAD,
            Column("usual_load", "On the usual type", "percent"),
        ),
        [
            (operation, usual, machine, name, facts.cell_of.get(machine), *figures)
            for operation, usual, machine, name, *figures in alternative_work(facts)
        ],
    )


def grouping_table(facts: NamedFacts) -> Table:
    quality = grouping_quality(facts)
    return Table(
        "Grouping",
        "How nearly the part-by-machine matrix falls into full blocks.",
        (
            Column("ones", "Ones", "count"),
            Column("exceptional_elements", "Exceptional elements", "count"),
            Column("voids", "Voids", "count"),
            Column("grouping_efficacy", "Grouping efficacy", "percent"),
        ),
        [quality] if quality.ones else [],
    )


def allocation_table(facts: NamedFacts) -> Table:
    nodes = facts.nodes
    rows = [
        (op, nodes[op].get("part"), step_of(nodes[op]), machine, facts.cell_of.get(machine), share)
        for op, shares in facts.allocation.items()
        for machine, share in shares.items()
    ]
    return Table(
        "Allocation",
        "The share of each operation that each machine does.",
        (OPERATION, PART, Column("step", "Step", "step"), MACHINE, CELL, SHARE),
        rows,
    )
