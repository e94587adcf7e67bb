"""Reading a plant, stage by stage: bytes, grids of cells, recognised tables, graph."""

import gc
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.sources import is_path, read_grids
from cellgraph.io.reading.logs.plant import draft_log
from cellgraph.io.reading.machine_graphs import is_machine_graph, read_machine_graph
from cellgraph.io.reading.options import Columns, ReadingOptions
from cellgraph.io.reading.recognition.decimals import settle_decimal_marks
from cellgraph.io.reading.recognition.selection import recognise
from cellgraph.io.reading.recognition.table import Table
from cellgraph.io.reading.sense import doubts_about, without_results
from cellgraph.io.reading.shapes.alternatives import spread_alternatives
from cellgraph.io.reading.shapes.calendars import choose_losses
from cellgraph.io.reading.shapes.draft import Draft
from cellgraph.io.reading.shapes.keys import check_rivals
from cellgraph.io.reading.shapes.names import listed_types
from cellgraph.io.reading.shapes.operations import draft_from_to, draft_incidence, draft_operations
from cellgraph.io.reading.shapes.routings import draft_routings
from cellgraph.io.reading.shapes.steps import tidy_rows
from cellgraph.io.reading.shapes.unfolding import unfold
from cellgraph.io.reading.unrecognised import check_choices, check_obeyed, check_plant_is_there
from cellgraph.model.graph import add_assumptions, add_doubts


def read_plant(
    source: Any,
    *,
    capacity: float | str | None = None,
    columns: Columns | None = None,
    flow: Literal["trips", "pieces"] = "trips",
    decimal: Literal["point", "comma"] | None = None,
    same_step: Literal["alternatives", "sequence", "first"] | None = None,
    sheet: str | Sequence[str] | None = None,
    shape: str | None = None,
    skip_unrouted: bool = False,
    dates: Literal["day-first", "month-first"] | None = None,
    encoding: str | None = None,
    apply_efficiency: bool = False,
) -> nx.DiGraph:
    """Read a plant from routings, a production log, a chart or a research format.

    Tables are recognised by their content. The options settle what that cannot.

    Parameters
    ----------
    source : path, frame, list of dicts, a list or dict of these, or networkx.Graph
        A text file, a workbook or a folder, or a pandas or Polars frame. A graph is a from-to
        chart: its nodes are the machines, and each edge's `weight` or `flow` is the flow.
    capacity : float or str, optional
        The time that one machine has in the period of the demand, for types that state none:
        ``"1800h"``, ``"40 h/week"``, ``"8h x 2 x 250"``, or a number in the unit of the times.
        A log has its own span by default.
    columns : dict, optional
        The heading of a column by its role, as in ``{"part": "Article no"}``. Each is obeyed or
        refused. An empty heading leaves the role unread.
    flow : {"trips", "pieces"}, default "trips"
        Whether flow counts a trip for each batch or order, or each piece.
    decimal : {"point", "comma"}, optional
        The decimal mark, where only numbers like ``1,234`` show it.
    same_step : {"alternatives", "sequence", "first"}, optional
        What unmarked rows of one step are: a choice of machines, steps that follow one another, or
        one machine and then other resources. By default they are refused.
    sheet : str or list of str, optional
        The only sheets to read, or the instance of a collection of job shops.
    shape : str, optional
        What the plant's table is: "routings", "log", "operations", "from-to", "incidence",
        "machine-part", "part-machine", "machine-numbers", "step-numbers", "adjacency", "job-shop"
        or "flexible-job-shop".
    skip_unrouted : bool, default False
        Leave out demand that has no routing, rather than refuse it.
    dates : {"day-first", "month-first"}, optional
        The order in a log's dates, where only dates like ``03/04/2025`` show it.
    encoding : str, optional
        The encoding of text files, such as ``"cp1250"``. By default it is detected.
    apply_efficiency : bool, default False
        Multiply capacity by the availability and efficiency that the machine table states.

    Returns
    -------
    networkx.DiGraph
        Operation and machine nodes, and flow edges. ``graph["doubts"]`` has a line for each sign
        that the plant is not what was meant, and ``graph["assumptions"]`` one for each routine
        assumption. Either is absent if it has none. ``graph["source"]`` has the files and options.

    Raises
    ------
    InputError
        With every fault found, each with its place and its cure.

    Examples
    --------
    >>> rows = [
    ...     {"Article": "Shaft", "Work centre": "Saw", "Cycle time (min)": 3, "Demand": 12000},
    ...     {"Article": "Shaft", "Work centre": "Lathe", "Cycle time (min)": 12, "Demand": 12000},
    ... ]
    >>> plant = read_plant(rows, capacity="1800h")
    >>> list(plant)
    ['Shaft:1', 'Shaft:2', 'Saw#1', 'Lathe#1', 'Lathe#2']
    """
    options = ReadingOptions(
        capacity=capacity,
        columns=columns,
        flow=flow,
        decimal=decimal,
        same_step=same_step,
        sheet=sheet,
        shape=shape,
        skip_unrouted=skip_unrouted,
        dates=dates,
        encoding=encoding,
        apply_efficiency=apply_efficiency,
    )
    if isinstance(source, nx.Graph):
        if not is_machine_graph(source) or options.given.keys() - {"flow"}:
            raise InputError(
                "Of graphs, read_plant takes only machines joined by weighted edges, and no "
                "options. A plant's own graph needs no reading."
            )
        return read_machine_graph(source, flow)
    reading = read(source, options)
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
    lacks_capacity: str
    suggest_types: Callable[[], dict[str, str]]


def read(source: Any, options: ReadingOptions) -> Reading:
    """Read a plant as `read_plant` does, and keep the account of it."""
    findings, files, choices = Findings(), _paths(source), options.choices
    with no_garbage_collection():
        grids = read_grids(source, findings, options.sheets, options.encoding)
        grids = without_results(grids, findings)
        tables = recognise(grids, choices, findings)
        check_choices(choices, grids, tables)
        _prepare(tables, options, findings)
        check_plant_is_there(files, grids, tables, options, findings)
        reading = _finish(_draft(tables, options, findings), tables, options, findings)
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
            tidy_rows(table, tables, options.same_step, findings)
    spread_alternatives(tables, findings)
    choose_losses(tables, options.apply_efficiency, findings)
    settle_decimal_marks(tables, options.decimal_mark, findings)


def _draft(tables: list[Table], options: ReadingOptions, findings: Findings) -> Draft:
    kinds = {table.kind for table in tables}
    if "log" in kinds:
        return draft_log(tables, options, findings)
    if "steps" in kinds:
        return draft_routings(tables, options, findings)
    if options.default_capacity:
        findings.assume("The capacity given is not used, as there are no times.")
    if "operations" in kinds:
        return draft_operations(tables, options.same_step, findings)
    return (draft_from_to if "flows" in kinds else draft_incidence)(tables, findings)


def _finish(
    draft: Draft, tables: list[Table], options: ReadingOptions, findings: Findings
) -> Reading:
    used = [table for table in tables if table.kind not in ("unrelated", "groups")]
    check_obeyed(options.choices, used, findings)
    for table in used:
        findings.faults += table.faults
        findings.doubts += table.doubts
        findings.assumptions += table.remarks
        for place, why, matters in table.skipped:
            findings.ignore(place, why, matters=matters)
    if findings.faults and draft.lacks_capacity:
        findings.fault(*draft.lacks_capacity)
    if not findings.faults and not draft.plant:
        findings.fault(used[0].place, "no row of the plant is left to read. Fill in its steps.")
    findings.raise_faults()
    draft.add_machines(findings)
    is_incidence = any(table.kind == "incidence" for table in used)
    draft.plant.graph["flow_unit"] = "visits" if is_incidence else options.flow
    add_assumptions(draft.plant, dict.fromkeys(findings.assumptions))
    stated = {name for name, entry in draft.types.items() if entry.units}
    add_doubts(
        draft.plant, [*findings.doubts, *doubts_about(draft.plant, listed_types(used), stated)]
    )
    lack = "{}: {}".format(*draft.lacks_capacity) if draft.lacks_capacity else ""
    return Reading(draft.plant, used, findings.ignored, stated, lack, draft.suggest_types)


def _paths(source: Any) -> list[str]:
    """Return the paths given, if the source is nothing else."""
    items = source if isinstance(source, list | tuple) else [source]
    return [os.fspath(item) for item in items] if all(map(is_path, items)) else []


def _name(files: list[str]) -> str:
    path = Path(files[0]).resolve()
    if len(files) > 1 and all(Path(file).resolve().parent == path.parent for file in files):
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
