"""The tables of machines: where they stand, their loads, and what changes."""

import math
from collections import Counter
from statistics import fmean

from cellgraph.model.floor.positions import POSITION, position
from cellgraph.model.graph import cell_members, is_for_lead_time
from cellgraph.queries.capacity import BUSY, bottlenecks, cell_loads
from cellgraph.queries.changes import bought_machines, moved_machines, previous_positions
from cellgraph.queries.spare_machines import spare_machines
from cellgraph.results.tables.common import (
    CELL,
    FROM_CELL,
    LOAD,
    MACHINE,
    TO_CELL,
    TYPE,
    UNITS,
    NamedFacts,
)
from cellgraph.results.tables.table import Column, Table
from cellgraph.simulation.lead_times import report_unit


def machines_table(facts: NamedFacts) -> Table:
    nodes, cell_of = facts.nodes, facts.cell_of
    in_order = sorted(facts.loads, key=lambda machine: cell_of.get(machine, math.inf))
    return Table(
        "Machines",
        "Where each machine stands, and how much of its capacity is used.",
        (MACHINE, TYPE, CELL, LOAD),
        [(m, nodes[m]["machine_type"], cell_of.get(m), facts.loads[m]) for m in in_order],
    )


def cell_loads_table(facts: NamedFacts) -> Table:
    members, parts = cell_members(facts.layout), Counter(facts.homes.values())
    busiest = {pool.cell: pool for pool in reversed(bottlenecks(facts, threshold=0.0))}
    leaving, arriving = dict.fromkeys(members, 0.0), dict.fromkeys(members, 0.0)
    for (source, target), flow in facts.cell_flows.items():
        if source != target:
            leaving[source] += flow
            arriving[target] += flow
    return Table(
        "Cells",
        "Each cell's size, its machines' mean load, and the flow inside it and across its border.",
        (
            CELL,
            Column("machines", "Machines", "count"),
            Column("parts", "Parts", "count"),
            LOAD,
            Column("busiest_type", "Busiest type"),
            Column("busiest_load", "Its load", "percent"),
            Column("internal_flow", "Flow inside", "rounded"),
            Column("flow_out", "Flow out", "rounded"),
            Column("flow_in", "Flow in", "rounded"),
        ),
        [
            (
                cell,
                len(members[cell]),
                parts[cell] if facts.parts else None,
                load,
                busiest[cell].machine_type if load else None,
                busiest[cell].load if load else None,
                facts.cell_flows.get((cell, cell), 0.0),
                leaving[cell],
                arriving[cell],
            )
            for cell, load in cell_loads(facts).items()
        ],
    )


def relocations_table(facts: NamedFacts) -> Table:
    before, rows = previous_positions(facts.layout), []
    for machine, name, previous, cell in moved_machines(facts.layout):
        data = facts.nodes[machine]
        origin = None if previous is None else str(data.get("previous_cell_name", previous))
        places = (*before.get(machine, (None,) * 3), *position(data)) if before else ()
        rows.append((machine, name, origin, cell, *places))
    columns = (MACHINE, TYPE, FROM_CELL, TO_CELL)
    if not before:
        note = "The machines that leave the cell where they stand today."
        return Table("Relocations", note, columns, rows)
    return Table(
        "Relocations",
        "The machines that shift, turn or change their cell, with their centres in metres from "
        "the hall's corner and their rotations in degrees. All others stay as they are.",
        (
            *columns,
            *(
                Column(f"{end}_{key}", f"{end.title()} {key}", "position")
                for end in ("from", "to")
                for key in POSITION
            ),
        ),
        rows,
    )


def purchases_table(facts: NamedFacts) -> Table:
    saved, heading = "intercell flow", "Flow saved"
    if is_for_lead_time(facts.layout):
        unit = report_unit(facts.layout)[0]
        saved, heading = "mean lead time", "Lead time saved" + (f" ({unit})" if unit else "")
    return Table(
        "Purchases",
        f"The machines to buy, and the {saved} that each saves.",
        (
            MACHINE,
            TYPE,
            CELL,
            Column("price", "Price", "number"),
            Column("saves", heading, "rounded"),
        ),
        bought_machines(facts.layout),
    )


def type_loads_table(facts: NamedFacts) -> Table:
    cells = Counter(machine_type for machine_type, cell in facts.pools if cell is not None)
    return Table(
        "Machine types",
        "Each type's work, counted in machines, against its units; busiest first.",
        (
            TYPE,
            UNITS,
            Column("cells", "In cells", "count"),
            Column("work", "Work", "estimate"),
            LOAD,
        ),
        [
            (name, len(units), cells[name], math.fsum(units), fmean(units))
            for name, units in sorted(facts.loads_by_type.items(), key=lambda item: -fmean(item[1]))
        ],
    )


def bottlenecks_table(facts: NamedFacts) -> Table:
    return Table(
        "Bottlenecks",
        f"The types whose units in one cell are loaded to {BUSY:.0%} or more.",
        (TYPE, CELL, UNITS, LOAD),
        bottlenecks(facts),
    )


def spare_machines_table(facts: NamedFacts) -> Table:
    return Table(
        "Spare machines",
        "The machines that the plant could do without: the others of their type can do the work.",
        (MACHINE, TYPE, CELL, LOAD, Column("without_it", "Without it")),
        spare_machines(facts),
    )
