"""Reading a plant: files to grids, grids to a mapping unless one is given, and that to a graph."""

import gc
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import networkx as nx

from cellgraph.errors import FAULTS_SHOWN, InputError
from cellgraph.io.reading.apply import Reading, apply
from cellgraph.io.reading.cures import Trials
from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.grid import Grid
from cellgraph.io.reading.grids.sources import SheetChoice, is_path, read_grids
from cellgraph.io.reading.machine_graphs import is_machine_graph, read_machine_graph
from cellgraph.io.reading.mapping import PlantMapping, is_mapping_file, load_mapping
from cellgraph.io.reading.mapping_text import write_mapping
from cellgraph.io.reading.options import Columns, ReadingOptions
from cellgraph.io.reading.recognition.proposal import propose
from cellgraph.io.reading.tables.cutting import Grids, open_files
from cellgraph.model.graph import add_assumptions, add_doubts
from cellgraph.model.wording import Default

# Cures are tried on so many rows of each file.
TRIAL_ROWS = 20_000
_TRIPS: Any = Default("trips")
_WRITE_A_MAPPING = (
    "To say yourself how the files are read, add --write-mapping mapping.toml to the command "
    "`inspect`, and edit that file."
)


def read_plant(
    source: Any,
    *,
    capacity: float | str | None = None,
    columns: Columns | None = None,
    flow: Literal["trips", "pieces"] = _TRIPS,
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

    Tables are recognised by their content. The options settle what that cannot. A mapping, which
    `cellgraph inspect --write-mapping` writes, says how files are read and leaves nothing to guess.

    Parameters
    ----------
    source : path, frame, list of dicts, a list or dict of these, or networkx.Graph
        A text file, workbook, XES log, folder or mapping, or a pandas or Polars frame. A graph is a
        from-to chart: its nodes are the machines, and each edge's `weight` or `flow` is the flow.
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
        flow=None if isinstance(flow, Default) else flow,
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
        return read_machine_graph(source, options.flow or "trips")
    reading = read(source, options)
    if reading.lacks_capacity:
        raise InputError(reading.lacks_capacity)
    return reading.plant


def read(source: Any, options: ReadingOptions, mapping_to: Path | None = None) -> Reading:
    """Read a plant as `read_plant` does. The mapping is written even for a refused one."""
    files = _paths(source)
    with no_garbage_collection():
        if not any(map(is_mapping_file, files)):
            reading = _read_guessed(source, files, options, mapping_to)
        elif mapping_to and len(files) == 1:
            raise InputError(f"{files[0]} is a mapping already. Leave out --write-mapping.")
        elif len(files) > 1:
            raise InputError(
                f"{next(filter(is_mapping_file, files))} is a mapping, and is given alone. "
                "To read another file with it, add a [[table]] to it."
            )
        else:
            reading = _read_mapped(load_mapping(files[0], options.given))
    add_assumptions(reading.plant, dict.fromkeys(reading.findings.assumptions))
    add_doubts(reading.plant, reading.findings.doubts)
    record = {"files": files, **options.given}
    reading.plant.graph["source"] = json.dumps(record, ensure_ascii=False, default=str)
    return reading


def _read_mapped(mapping: PlantMapping) -> Reading:
    findings = Findings()
    grids = open_files(mapping, findings)
    sample = {entry: _sample(grid) for entry, grid in grids.items()}

    def trial(options: ReadingOptions) -> Reading:
        copies = {entry: replace(grid) for entry, grid in sample.items()}
        return apply(replace(mapping, options=options), copies, Findings())

    trials = Trials(trial, mapping.options, any(len(g.rows) > TRIAL_ROWS for g in grids.values()))
    try:
        reading = apply(mapping, grids, findings)
    except InputError as error:
        raise InputError(*trials.with_cures(error.faults, findings)) from None
    findings.doubts = trials.doubts(findings)
    mapping.name = mapping.name or _name([*dict.fromkeys(g.file for g in grids.values())])
    reading.plant.name = mapping.name
    return reading


def _read_guessed(
    source: Any, files: list[str], options: ReadingOptions, mapping_to: Path | None
) -> Reading:
    findings, mapping = Findings(), PlantMapping([], options)
    grids = read_grids(source, findings, options.sheets, options.encoding)
    sample = list(map(_sample, grids))
    is_sample = any(len(grid.rows) > TRIAL_ROWS for grid in grids)
    trials = Trials(lambda options: _trial(sample, options), options, is_sample)
    try:
        mapping = propose(grids, options, findings)
        reading = apply(mapping, _grids_of(mapping, grids), findings)
    except InputError as error:
        faults = trials.with_cures(error.faults, findings)
        advice = _WRITE_A_MAPPING if files and grids else ""
        if mapping_to:
            write_mapping(mapping_to, mapping, sample, faults[:FAULTS_SHOWN])
            advice = f"Wrote {mapping_to}. Edit it, and give it in place of the files."
        raise InputError(*faults, advice=advice) from None
    findings.doubts = trials.doubts(findings)
    if files:
        reading.plant.name = mapping.name = _name(files)
    mapping.options = ReadingOptions(**findings.settled | options.given)
    if mapping_to:
        write_mapping(mapping_to, mapping, sample, findings.doubts)
    return reading


def _trial(sample: list[Grid], options: ReadingOptions) -> Reading:
    findings, sheets = Findings(), SheetChoice(options.sheets)
    grids = [replace(grid) for grid in sample if not grid.sheet or sheets.wants(grid.sheet)]
    mapping = propose(grids, options, findings)
    return apply(mapping, _grids_of(mapping, grids), findings)


def _sample(grid: Grid) -> Grid:
    """Return a grid's first rows. Reading a log frees the grid's own."""
    return replace(grid, rows=grid.rows[:TRIAL_ROWS])


def _grids_of(mapping: PlantMapping, grids: list[Grid]) -> Grids:
    by_source = {(grid.file, grid.sheet): grid for grid in grids}
    return {entry: by_source[entry.file, entry.sheet] for entry in mapping.tables}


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
