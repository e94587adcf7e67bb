"""What `layout.xlsx` holds: a summary for people, then the result tables."""

import json
from dataclasses import replace
from typing import Any

import networkx as nx

from cellgraph.files import StrPath
from cellgraph.io.writing.workbook import Figure, write_workbook
from cellgraph.model.graph import BASELINES, cell_names
from cellgraph.results.palette import cell_tint
from cellgraph.results.result import Result
from cellgraph.results.tables.table import Kind, Table

# A sheet this long takes seconds to write and to open. The CSV files have no limit.
MOST_ROWS = 50_000

_HOW_TO_EDIT = (
    " To try another layout, change a machine's cell there, save, and run: "
    "cellgraph evaluate PLANT --layout layout.xlsx. The other sheets do not recalculate."
)

_SETTINGS: list[tuple[str, str, Kind]] = [
    ("Most cells", "cells", "count"),
    ("Most machines in a cell", "max_machines", "count"),
    ("Objective", "objective", "text"),
    ("Flow model", "flow_model", "text"),
    ("Method", "method", "text"),
    ("Seed", "seed", "step"),
    ("Time limit (s)", "time_limit", "number"),
    ("Time taken (s)", "seconds", "number"),
    ("cellgraph version", "version", "text"),
]


def write_result_workbook(result: Result, tables: dict[str, Table], path: StrPath) -> None:
    """Write the workbook of a result, given its `result_tables`."""
    layout, summary, decision = result.layout, result.summary(), result._decision
    sections = {
        "Check this first": _notes(summary["doubts"]),
        "Notes": _notes(decision.notes),
        "Result": _figures(layout, summary),
        "Broken limits and rules": _notes(summary["violations"]),
        "Advice": _notes(summary["advice"]),
        "Assumptions": _notes(summary["assumptions"]),
        "Settings": _settings(summary),
    }
    write_workbook(
        path,
        {title: figures for title, figures in sections.items() if figures},
        [_sheet(name, table) for name, table in tables.items() if table.rows],
        {name: cell_tint(cell) for cell, name in cell_names(layout).items()},
        sentences=[*(caution.heading for caution in decision.cautions), *decision.sentences],
        lines=[
            ["Decision", *decision.titles],
            *([row.heading, *map(str, row.entries)] for row in decision.rows),
        ],
    )


def _sheet(name: str, table: Table) -> Table:
    if name == "machines":
        return replace(table, note=table.note + _HOW_TO_EDIT)
    if len(table.rows) <= MOST_ROWS:
        return table
    return replace(
        table,
        title=f"{table.title}, first {MOST_ROWS:,}",
        note=f"{table.note} All {len(table.rows):,} rows are in {name}.csv.",
        rows=table.rows[:MOST_ROWS],
    )


def _figures(layout: nx.DiGraph, summary: dict[str, Any]) -> list[Figure]:
    today = summary.get("current", {})
    plans = {"": summary} | {f", {t.lower()}": summary.get(n, {}) for n, t in BASELINES.items()}
    figures: list[Figure] = [
        ("Plant", layout.graph.get("name") or None, "text"),
        ("Grouping efficacy", summary.get("grouping_efficacy"), "percent"),
        ("Flow that stays inside cells", 1 - summary["flow_inefficiency"], "percent"),
        (
            "Flow that stays inside cells today",
            1 - today["flow_inefficiency"] if today else None,
            "percent",
        ),
        ("Intercell flow", summary["intercell_flow"], "number"),
        ("Intercell flow today", today.get("intercell_flow"), "number"),
        *(
            (f"Travel along paths{of} (m)", each.get("total_path_travel"), "number")
            for of, each in plans.items()
        ),
        ("Paths", summary.get("path_fault"), "text"),
        ("Rectilinear travel (m)", summary.get("travel"), "number"),
        ("Rectilinear travel today (m)", today.get("travel"), "number"),
        ("Rectilinear travel at the doors (m)", summary.get("door_travel") or None, "number"),
        ("Total flow", summary["total_flow"], "number"),
        ("Flow counts", layout.graph.get("flow_unit"), "text"),
        ("Intercell flow, proportional model", summary["intercell_flow_proportional"], "number"),
        ("Intercell flow, routed model", summary["intercell_flow_routed"], "number"),
        ("Traffic of shared machines", summary["shared_flow"] or None, "number"),
        ("Lower bound", summary["lower_bound"] or None, "number"),
        ("Proven optimal", "yes" if summary["proven_optimal"] else "no", "text"),
        ("Search interrupted", "yes" if summary["interrupted"] else None, "text"),
        ("Cells in use", summary["cells_used"], "count"),
        ("Machines", summary["machines"], "count"),
        ("Operations", summary["operations"], "count"),
    ]
    return [figure for figure in figures if figure[1] is not None]


def _settings(summary: dict[str, Any]) -> list[Figure]:
    settings: list[Figure] = [
        (label, summary[key], kind) for label, key, kind in _SETTINGS if summary[key] is not None
    ]
    for rule, value in summary["rules"].items():
        settings.append((f"Rule {rule}", json.dumps(value, ensure_ascii=False), "text"))
    return settings


def _notes(sentences: list[str]) -> list[Figure]:
    return [("", sentence, "text") for sentence in sentences]
