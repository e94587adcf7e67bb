"""The report on a sweep: what more cells, larger cells and more machines are worth."""

from collections import defaultdict
from collections.abc import Sequence

from cellgraph.files import StrPath
from cellgraph.model.graph import assumptions, doubts, flow_unit
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import amount, counted, length, percent
from cellgraph.results.palette import line_color
from cellgraph.results.sweep_point import SweepPoint, parking_doubts, todays_path_travel
from cellgraph.results.tables.table import Column
from cellgraph.viz.pages import settings
from cellgraph.viz.pages.charts import Axis, Chart, Mark, Series, axis_from_zero
from cellgraph.viz.pages.rendering import write_page

# The limits that a sweep varies, in the order that they are preferred for the x axis.
AXES = {
    "max_moves": "Most machines to move",
    "max_machines": "Most machines in a cell",
    "cells": "Most cells",
    "extra_machines": "Machines that may be bought",
    "max_load": "Most load (%)",
}
COLUMNS = (
    Column("name", "Point"),
    Column("cells", "Most cells", "count"),
    Column("max_machines", "Most machines", "count"),
    Column("extra_machines", "May buy", "count"),
    Column("max_load", "Most load", "percent"),
    Column("max_moves", "May move", "count"),
    Column("moves", "Moves", "count"),
    Column("total_path_travel", "Path travel (m)", "number"),
    Column("intercell_flow", "Intercell flow", "number"),
    Column("flow_inefficiency", "Of all flow", "percent"),
    Column("cells_used", "Cells used", "count"),
    Column("largest_cell", "Largest cell", "count"),
    Column("machines_bought", "Buys", "count"),
)
PURCHASE_COLUMNS = ("extra_machines", "machines_bought")


def write_sweep_report(points: Sequence[SweepPoint], path: StrPath) -> None:
    """Write the report on a sweep."""
    results = [point.result for point in points if point.result]
    unit = flow_unit(results[0].layout) if results else ""
    notes = [assumptions(result.layout) for result in results] or [[]]
    unused: tuple[str, ...] = (
        () if any(point.extra_machines != 0 for point in points) else PURCHASE_COLUMNS
    )
    varied = ["extra_machines"]
    if points[0].max_load is None:
        unused = (*unused, "max_load")
    else:
        varied.append("max_load")
    if points[0].max_moves is None:
        unused = (*unused, "max_moves", "moves")
    else:
        varied.append("max_moves")
    by_travel = any(point.aims_at_travel for point in points)
    if not by_travel:
        unused = (*unused, "total_path_travel")
    write_page(
        "sweep.html.j2",
        path,
        name=(results and results[0].layout.graph.get("name")) or "Cell layouts",
        points=points,
        unit=unit,
        by_travel=by_travel,
        today=todays_path_travel(points),
        limits={point.name: _limits(point) for point in points},
        charts=trade_off_charts([point for point in points if point.feasible], unit),
        columns=[column for column in COLUMNS if column.key not in unused],
        remark=Column("remark", "Remark"),
        doubts=parking_doubts(points) + doubts(results[0].layout) if results else [],
        assumptions=[line for line in notes[0] if all(line in own for own in notes)],
        settings=settings.search_settings(results[0].layout) if results else {},
        rules=settings.rules_file(results[0].layout, but=varied) if results else "",
    )


def trade_off_charts(points: Sequence[SweepPoint], unit: str) -> list[Chart]:
    """Plot the objective against the limit that varies most, with a line for each of the next.

    If more limits vary, each combination of those has a chart of its own, on the same axes.
    """
    values = {limit: sorted({_value(point, limit) for point in points}) for limit in AXES}
    limits = [limit for limit in AXES if limit != "max_moves" or values[limit] != [0]]
    across, by_line, *by_chart = sorted(limits, key=lambda limit: -len(values[limit]))
    x_axis = Axis(AXES[across], values[across])
    title, heights = _heights(points, unit)
    y_axis = axis_from_zero(title, (height for height, _ in heights.values()))

    marks: dict[tuple[tuple[float, ...], float], list[Mark]] = defaultdict(list)
    for point in sorted(points, key=lambda point: _value(point, across)):
        if point.name not in heights:
            continue
        height, words = heights[point.name]
        name = words.partition(",")[0] if point.aims_at_travel else point.name
        label = name if point.worth_a_look else ""
        mark = Mark(_value(point, across), height, f"{_limits(point)}: {words}", label)
        marks[tuple(_value(point, limit) for limit in by_chart), _value(point, by_line)].append(
            mark
        )

    def named(chart: tuple[float, ...]) -> str:
        pairs = zip(by_chart, chart, strict=True)
        return ", ".join(f"{AXES[key]}: {amount(value)}" for key, value in pairs if values[key][1:])

    return [
        Chart(
            named(chart),
            x_axis,
            y_axis,
            [
                Series(amount(line), line_color(number), marks[chart, line])
                for number, line in enumerate(values[by_line], 1)
            ],
            key=AXES[by_line] if len(values[by_line]) > 1 else "",
        )
        for chart in sorted({chart for chart, _ in marks})
    ]


def _heights(points: Sequence[SweepPoint], unit: str) -> tuple[str, dict[str, tuple[float, str]]]:
    """Return the title of the y axis, and each point's value on it, also in words."""
    if not any(point.aims_at_travel for point in points):
        cuts = {point.name: point.intercell_flow or 0.0 for point in points}
        return f"Intercell flow ({unit})", {n: (c, f"{amount(c)} {unit}") for n, c in cuts.items()}
    travels = {p.name: p.total_path_travel for p in points if p.total_path_travel is not None}
    today = todays_path_travel(points)
    # A point has more travel than today only where today's plan breaks its limits.
    if not today or exceeds(max(travels.values(), default=0), today):
        return "Path travel (m)", {name: (m, length(m)) for name, m in travels.items()}
    return "Path travel saved (%)", {
        name: (100 * (1 - m / today), f"{length(m)}, which saves {length(max(today - m, 0))}")
        for name, m in travels.items()
    }


def _value(point: SweepPoint, limit: str) -> float:
    return (getattr(point, limit) or 0) * (100 if limit == "max_load" else 1)


def _limits(point: SweepPoint) -> str:
    extra = f", buying up to {point.extra_machines}" if point.extra_machines else ""
    load = f", loaded up to {percent(point.max_load)}" if point.max_load else ""
    moves = "" if point.max_moves is None else f", moving up to {point.max_moves}"
    return f"{counted(point.cells, 'cell')} of up to {point.max_machines}{extra}{load}{moves}"
