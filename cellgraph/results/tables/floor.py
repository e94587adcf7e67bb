"""The tables of a floor plan: where machines stand, and how far parts travel."""

from cellgraph.model.floor.positions import footprint
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.tables.common import CELL, FLOW, MACHINE, PART, TYPE, NamedFacts
from cellgraph.results.tables.table import Column, Table, Value

TRAVEL = Column("travel", "Travel (m)", "number")
TRAVEL_TODAY = Column("current_travel", "Travel today (m)", "number")


def floor_table(facts: NamedFacts) -> Table:
    """Return each machine's position and footprint."""
    rows: list[tuple[Value, ...]] = []
    for machine, (x, y) in (facts.plan.centres if facts.plan else {}).items():
        data = facts.nodes[machine]
        names = machine, data["machine_type"], data.get("cell")
        rows.append((*names, x, y, int(data["rotation"]), *footprint(data)))
    return Table(
        "Floor",
        "Each machine's centre, in metres from the hall's corner. At rotation 0, its width runs "
        "along x.",
        (
            MACHINE,
            TYPE,
            CELL,
            Column("x", "x", "number"),
            Column("y", "y", "number"),
            Column("rotation", "Rotation", "count"),
            Column("width", "Width", "number"),
            Column("depth", "Depth", "number"),
        ),
        rows,
    )


def part_travel_table(facts: NamedFacts) -> Table:
    """Return each part's travel, today's too, the most first."""
    today = facts.todays_plan.by_part if facts.todays_plan else {}
    rows: list[tuple[Value, ...]] = [
        (part, metres, today.get(part), today[part] - metres if today else None)
        for part, metres in sorted(
            (facts.plan.by_part if facts.plan else {}).items(), key=lambda item: -item[1]
        )
    ]
    return Table(
        "Travel by part",
        "The metres that each part travels between machines, over all its trips.",
        (PART, TRAVEL, TRAVEL_TODAY, Column("saved", "Saved (m)", "number")),
        rows,
    )


def longest_moves_table(facts: NamedFacts) -> Table:
    """Return each move from one operation to the next, with the most travel first."""
    moves, today = _moves(facts.plan), _moves(facts.todays_plan)
    rows: list[tuple[Value, ...]] = []
    for move in sorted(moves | today, key=lambda move: -moves.get(move, _NONE)[2]):
        source, target = (facts.nodes[operation] for operation in move)
        types = source["machine_type"], target["machine_type"]
        before = today.get(move, _NONE)[1:] if facts.todays_plan else (None, None)
        rows.append((source.get("part"), *move, *types, *moves.get(move, _NONE), *before))
    return Table(
        "Longest moves",
        "Moves from one machine to another, ranked by their travel: flow times distance.",
        (
            PART,
            Column("from_operation", "From operation"),
            Column("to_operation", "To operation"),
            Column("from_type", "From type"),
            Column("to_type", "To type"),
            FLOW,
            Column("distance", "Distance (m)", "number"),
            TRAVEL,
            Column("current_distance", "Distance today (m)", "number"),
            TRAVEL_TODAY,
        ),
        rows,
    )


_NONE = 0.0, 0.0, 0.0


def _moves(plan: TravelFacts | None) -> dict[tuple[str, str], tuple[float, float, float]]:
    """Return the flow, the mean distance and the travel of each move."""
    moves = plan.by_move if plan else {}
    return {move: (flow, metres / flow, metres) for move, (flow, metres, _) in moves.items()}
