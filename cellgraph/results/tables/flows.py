"""The tables of flow that leaves a cell."""

import math

from cellgraph.queries.crossings import crossing_moves, shared_traffic
from cellgraph.results.tables.common import (
    CELL,
    FLOW,
    FROM_CELL,
    PART,
    TO_CELL,
    NamedFacts,
    step_of,
)
from cellgraph.results.tables.table import Column, Table


def crossing_moves_table(facts: NamedFacts) -> Table:
    moves, names = crossing_moves(facts), facts.names
    cut = math.fsum(move.flow for move in moves)
    steps = {end: step_of(facts.nodes[end]) for move in moves for end in (move.source, move.target)}
    numbered = None not in steps.values()
    if not numbered:
        steps = {operation: operation for operation in steps}
    return Table(
        "Crossing moves",
        "The moves between cells, largest first, and what each would need to stay in one cell.",
        (
            PART,
            Column("from_step", "From step", "step" if numbered else "text"),
            Column("to_step", "To step", "step" if numbered else "text"),
            Column("from_machine", "From machine"),
            Column("to_machine", "To machine"),
            FROM_CELL,
            TO_CELL,
            FLOW,
            Column("share_of_intercell_flow", "Of all crossing", "percent"),
            Column("cause", "Cause"),
            Column("needs", "Needs"),
        ),
        [
            (
                move.part,
                steps[move.source],
                steps[move.target],
                ", ".join(map(str, move.source_machines)),
                ", ".join(map(str, move.target_machines)),
                move.source_cell,
                move.target_cell,
                move.flow,
                move.flow / cut,
                move.cause,
                _needs(move.needed_type, names[move.needed_cell]),
            )
            for move in moves
        ],
    )


def cell_flow_table(facts: NamedFacts) -> Table:
    ranked = sorted(facts.cell_flows.items(), key=lambda item: (-item[1], item[0]))
    return Table(
        "Cell-to-cell flow",
        "The flow from each cell to each other cell, largest first.",
        (FROM_CELL, TO_CELL, FLOW),
        [(a, b, flow) for (a, b), flow in ranked if a != b and flow],
    )


def shared_traffic_table(facts: NamedFacts) -> Table:
    return Table(
        "Shared traffic",
        "The flow between the cells and the shared machines. Intercell flow leaves it out.",
        (
            Column("machine_type", "Shared type"),
            CELL,
            Column("arriving", "From the cell", "rounded"),
            Column("leaving", "To the cell", "rounded"),
        ),
        shared_traffic(facts),
    )


def _needs(machine_type: str, cell: str) -> str:
    """Return "Lathe in Turning", or for names that are numbers "type 3 in cell 1"."""
    what = f"type {machine_type}" if machine_type.isdecimal() else machine_type
    return f"{what} in cell {cell}" if cell.isdecimal() else f"{what} in {cell}"
