"""The tables of a floor plan: where machines stand, and how far parts travel."""

from cellgraph.model.floor.positions import footprint
from cellgraph.model.graph import BASELINES
from cellgraph.queries.travel import MoveTravel, finite
from cellgraph.results.tables.common import CELL, FLOW, MACHINE, PART, TYPE, NamedFacts
from cellgraph.results.tables.table import Column, Table, Value

TRAVEL = Column("travel", "Rectilinear travel (m)", "rounded")
TRAVEL_TODAY = Column("current_travel", "Rectilinear travel today (m)", "rounded")
SAVED = Column("saved", "Rectilinear travel saved (m)", "rounded")
DISTANCE = Column("distance", "Rectilinear distance (m)", "rounded")
DISTANCE_TODAY = Column("current_distance", "Rectilinear distance today (m)", "rounded")
# The report leaves these to the files, and shows the figures along paths.
RECTILINEAR = (TRAVEL, TRAVEL_TODAY, SAVED, DISTANCE, DISTANCE_TODAY)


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
            Column("x", "x", "position"),
            Column("y", "y", "position"),
            Column("rotation", "Rotation", "count"),
            Column("width", "Width", "position"),
            Column("depth", "Depth", "position"),
        ),
        rows,
    )


def part_travel_table(facts: NamedFacts) -> Table:
    """Return each part's travel, the baselines' too, the most first."""
    plan, today = facts.plan, facts.todays_plan
    metres, paths = (plan.by_part, plan.paths_by_part) if plan else ({}, {})
    baselines = {baseline.name: each.paths_by_part for baseline, each in facts.baseline_plans}
    is_comparable = plan and today and plan.floor.doors.keys() == today.floor.doors.keys()
    rows: list[tuple[Value, ...]] = []
    for part in sorted(metres, key=lambda part: -paths[part]):
        before = today.by_part[part] if today else None
        rectilinear = metres[part], before, None if before is None else before - metres[part]
        others = [finite(baselines[n][part]) if n in baselines else None for n in BASELINES]
        saved = finite(baselines["current"][part] - paths[part]) if is_comparable else None
        rows.append((part, *rectilinear, finite(paths[part]), *others, saved))
    return Table(
        "Travel by part",
        "The metres that each part travels along paths over all its trips, with the doors.",
        (
            PART,
            TRAVEL,
            TRAVEL_TODAY,
            SAVED,
            Column("total_path_travel", "Travel (m)", "rounded"),
            *(
                Column(f"{name}_total_path_travel", f"{title} (m)", "rounded")
                for name, title in BASELINES.items()
            ),
            Column("path_saved", "Saved on today (m)", "rounded"),
        ),
        rows,
    )


def longest_moves_table(facts: NamedFacts) -> Table:
    """Return each move from one operation to the next, with the most travel first."""
    moves, today = (plan.by_move if plan else {} for plan in (facts.plan, facts.todays_plan))
    rows: list[tuple[Value, ...]] = []
    for move in sorted(moves | today, key=lambda move: -moves.get(move, _NONE).path_travel):
        source, target = (facts.nodes[operation] for operation in move)
        types = source["machine_type"], target["machine_type"]
        now, figures = moves.get(move, _NONE), _figures(moves.get(move, _NONE))
        before = _figures(today.get(move, _NONE)) if facts.todays_plan else (None,) * 4
        rectilinear, paths = (*figures[:2], *before[:2]), (*figures[2:], *before[2:])
        rows.append((source.get("part"), *move, *types, now.flow, *rectilinear, *paths))
    return Table(
        "Longest moves",
        "Moves from one machine to another, ranked by their travel: flow times the path's length.",
        (
            PART,
            Column("from_operation", "From operation"),
            Column("to_operation", "To operation"),
            Column("from_type", "From type"),
            Column("to_type", "To type"),
            FLOW,
            DISTANCE,
            TRAVEL,
            DISTANCE_TODAY,
            TRAVEL_TODAY,
            Column("path_distance", "Path (m)", "rounded"),
            Column("path_travel", "Travel (m)", "rounded"),
            Column("current_path_distance", "Path today (m)", "rounded"),
            Column("current_path_travel", "Travel today (m)", "rounded"),
        ),
        rows,
    )


_NONE = MoveTravel()


def _figures(move: MoveTravel) -> tuple[float | None, ...]:
    """Return a move's mean distance and its travel: rectilinear, and then along paths."""
    both = move.travel, move.path_travel
    return tuple(finite(metres / trips) for metres in both for trips in (move.flow or 1, 1))
