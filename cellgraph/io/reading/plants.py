"""Reading a plant, stage by stage: bytes, grids of cells, recognised tables, graph."""

import gc
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.sources import is_path, read_grids
from cellgraph.io.reading.options import Columns, ReadingOptions
from cellgraph.io.reading.recognition.decimals import settle_decimal_marks
from cellgraph.io.reading.recognition.selection import recognise
from cellgraph.io.reading.recognition.table import Table
from cellgraph.io.reading.shapes.alternatives import spread_alternatives
from cellgraph.io.reading.shapes.draft import Draft
from cellgraph.io.reading.shapes.keys import check_rivals
from cellgraph.io.reading.shapes.operations import draft_from_to, draft_incidence, draft_operations
from cellgraph.io.reading.shapes.routings import draft_routings
from cellgraph.io.reading.shapes.steps import tidy_rows
from cellgraph.io.reading.shapes.unfolding import unfold
from cellgraph.io.reading.unrecognised import check_choices, check_plant_is_there
from cellgraph.model.graph import add_assumptions


def read_plant(
    source: Any,
    *,
    capacity: float | str | None = None,
    columns: Columns | None = None,
    flow: Literal["trips", "pieces"] = "trips",
    decimal: Literal["point", "comma"] | None = None,
    same_step: Literal["alternatives", "sequence"] | None = None,
) -> nx.DiGraph:
    """Read a plant from tables, which are recognised by their content.

    `source` is a CSV file, a workbook, a folder, a pandas or Polars frame, a list of dicts, or a
    list or dict of these. `capacity`, such as `"1800h"`, is the time that one machine has, for
    types that state none. `columns` gives the heading of a column that is not recognised, by its
    role. `flow` counts batches ("trips") or pieces. `decimal` names the decimal mark where only
    numbers like `1,234` show it. What was assumed is in `plant.graph["assumptions"]`.

    Raises `InputError` with every fault found.

    >>> rows = [
    ...     {"Article": "Shaft", "Work centre": "Saw", "Cycle time (min)": 3, "Demand": 12000},
    ...     {"Article": "Shaft", "Work centre": "Lathe", "Cycle time (min)": 12, "Demand": 12000},
    ... ]
    >>> plant = read_plant(rows, capacity="1800h")
    >>> list(plant)
    ['Shaft:1', 'Shaft:2', 'Saw#1', 'Lathe#1', 'Lathe#2']
    """
    reading = read(source, ReadingOptions(capacity, columns, flow, decimal, same_step))
    if reading.lacks_capacity:
        raise InputError(reading.lacks_capacity)
    return reading.plant


@dataclass
class Reading:
    """A plant and how it was read. If it `lacks_capacity`, that says so, and all loads are 0."""

    plant: nx.DiGraph
    tables: list[Table]
    ignored: list[str]
    stated_units: set[str]
    lacks_capacity: str = ""


def read(source: Any, options: ReadingOptions) -> Reading:
    """Read a plant as `read_plant` does, and keep the account of it."""
    findings, files, choices = Findings(), _paths(source), options.choices
    with no_garbage_collection():
        grids = read_grids(source, findings)
        tables = recognise(grids, choices, findings)
        check_choices(choices, grids, tables)
        _prepare(tables, options, findings)
        check_plant_is_there(", ".join(files), grids, tables, choices, findings)
        reading = _finish(_draft(tables, options, findings), tables, options.flow, findings)
    record = {"files": files, **options.given}
    reading.plant.graph["source"] = json.dumps(record, ensure_ascii=False, default=str)
    if files:
        reading.plant.name = _name(files)
    return reading


def _prepare(tables: list[Table], options: ReadingOptions, findings: Findings) -> None:
    for table in tables:
        check_rivals(table, findings)
    unfold(tables, findings)
    for table in tables:
        if table.kind == "steps":
            tidy_rows(table, findings)
    spread_alternatives(tables, findings)
    settle_decimal_marks(tables, options.decimal_mark, findings)


def _draft(tables: list[Table], options: ReadingOptions, findings: Findings) -> Draft:
    kinds = {table.kind for table in tables}
    if "steps" in kinds:
        return draft_routings(tables, options, findings)
    if options.default_capacity:
        findings.assume("The capacity given is not used, as there are no times.")
    if "operations" in kinds:
        return draft_operations(tables, options.same_step, findings)
    return (draft_from_to if "flows" in kinds else draft_incidence)(tables, findings)


def _finish(draft: Draft, tables: list[Table], flow: str, findings: Findings) -> Reading:
    used = [table for table in tables if table.kind != "unrelated"]
    for table in used:
        findings.faults += table.faults
        findings.assumptions += table.remarks
        for place, why, matters in table.skipped:
            findings.ignore(place, why, matters=matters)
    if findings.faults and draft.lacks_capacity:
        findings.fault(*draft.lacks_capacity)
    findings.raise_faults()
    draft.add_machines(findings)
    draft.plant.graph["flow_unit"] = "visits" if any(t.kind == "incidence" for t in used) else flow
    add_assumptions(draft.plant, dict.fromkeys(findings.assumptions))
    stated = {name for name, entry in draft.types.items() if entry.units}
    lack = "{}: {}".format(*draft.lacks_capacity) if draft.lacks_capacity else ""
    return Reading(draft.plant, used, findings.ignored, stated, lack)


def _paths(source: Any) -> list[str]:
    """Return the paths given, if the source is nothing else."""
    items = source if isinstance(source, list | tuple) else [source]
    return [os.fspath(item) for item in items] if all(map(is_path, items)) else []


def _name(files: list[str]) -> str:
    path = Path(files[0]).resolve()
    if len(files) > 1:
        return path.parent.name
    return path.name if path.is_dir() else path.stem


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Reading makes millions of lasting objects, which the collector would scan again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This moves them to the oldest generation without a scan.
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()
