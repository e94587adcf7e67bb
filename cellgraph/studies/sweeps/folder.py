"""A sweep's folder: `sweep.csv`, a result for each point, and `sweep.json` to resume from."""

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx

from cellgraph.errors import InputError, OutputWarning
from cellgraph.files import write_bytes
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.layouts import read_layout
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.io.writing.exports import write_layout
from cellgraph.model.formats import FORMAT_VERSION, format_version
from cellgraph.model.graph import LOGGED_MACHINE
from cellgraph.model.rules import Rules
from cellgraph.model.validation import BATCH_FIGURES
from cellgraph.results.folders.manifest import RESULT, SWEEP, digest, notice_path
from cellgraph.results.result import Result
from cellgraph.results.sweep_point import SweepPoint
from cellgraph.results.tables.table import Column, Table
from cellgraph.studies.output_folder import OutputFolder, recorded_inputs
from cellgraph.studies.result_folder import file_writers, write_files

_INDEX, _TABLE, _REPORT, _CURRENT = "sweep.json", "sweep.csv", "report.html", "current.json"
_UNFINISHED = "cellgraph is still solving its points, or was stopped while it did."
# A point's CSV files are not required, since one that is open in Excel must not end the sweep.
_REQUIRED = (LAYOUT_FILE, "summary.json", _CURRENT)
_POINT_FILES = (*_REQUIRED, "cells.csv", "allocation.csv")
_FILES_OF_MOVES = ("floor.csv", "relocations.csv")
# Earlier releases read the same files into a plant without these attributes.
_NOT_READ_BEFORE = (*BATCH_FIGURES, "alternative_setups", LOGGED_MACHINE)


@dataclass
class SweepFolder:
    """Keeps the points of one plant under one set of settings, whatever the grid.

    Making one raises if a point of the `grid` could cost a file, such as one of the `inputs`.
    """

    path: Path
    settings: dict[str, Any]
    plant: nx.DiGraph
    grid: list[SweepPoint]
    inputs: list[Path]

    def __post_init__(self) -> None:
        self.settings = {"plant": fingerprint(self.plant)} | self.settings
        self._folder = OutputFolder(self.path, SWEEP)
        self.path, self.inputs = self._folder.path, self.inputs + recorded_inputs(self.plant)
        self._reasons = self._read_index()  # by point; empty for a feasible one
        self._has_index = False
        self._folder.check([_TABLE], self.inputs)
        for point in self.grid:
            OutputFolder(self.path / point.name, RESULT).check(_files_of(point), self.inputs)

    def load(self, point: SweepPoint) -> SweepPoint | None:
        """Return a point as an earlier run finished it, unless its files are gone or damaged."""
        if self._reasons.get(point.name):
            return replace(point, reason=self._reasons[point.name])
        if point.name not in self._reasons:
            return None
        folder = self.path / point.name
        if notice_path(folder, RESULT).exists():
            return None
        try:
            summary = json.loads((folder / "summary.json").read_bytes())
            result = Result(
                self._read(folder / LAYOUT_FILE),
                lower_bound=float(summary["lower_bound"]),
                seconds=float(summary["seconds"]),
                current=self._read(folder / _CURRENT) if "current" in summary else None,
                advice=tuple(summary["advice"]),
            )
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return replace(point, result=result)

    def _read(self, path: Path) -> nx.DiGraph:
        """Return a saved layout with the plant's own node ids, which a file holds as text."""
        ids = {str(node): node for node in self.plant if not isinstance(node, str)}
        layout = read_layout(path)
        return nx.relabel_nodes(layout, ids) if ids else layout

    def save(self, point: SweepPoint) -> None:
        """Write a point's files, and only then list it as finished."""
        if not self._has_index:
            self._write_index({})
        if point.result:
            writers = {n: w for n, w in file_writers(point.result).items() if n in _files_of(point)}
            if point.result.current is not None:
                writers[_CURRENT] = partial(write_layout, point.result.current)
            _warn(write_files(self.path / point.name, writers, _REQUIRED, self.inputs))
        self._write_index({point.name: point.reason})

    def _write_index(self, finished: dict[str, str]) -> None:
        """Add points to the index. It is read anew, since another sweep may be writing too."""
        with self._folder.writing([]):
            self._reasons = self._read_index() | finished
            self._folder.mark_incomplete(_UNFINISHED)
            version = format_version(self.plant, Rules.from_dict(self.settings["rules"]))
            index = {"format_version": version, "settings": self.settings}
            text = json.dumps(index | {"points": self._reasons}, indent=2)
            write_bytes(self.path / _INDEX, f"{text}\n".encode())
        self._has_index = True

    def write_table(self, points: list[SweepPoint]) -> None:
        """Write `sweep.csv`. If it is open in Excel the sweep goes on, and warns at its end."""
        rows = [point.summary() for point in points]
        columns = tuple(Column(key, key) for key in rows[0])
        content = encode_csv(Table("Sweep", "", columns, [tuple(row.values()) for row in rows]))
        folder, failure, is_last = self._folder, None, len(points) == len(self.grid)
        with folder.writing([_TABLE]):
            if digest(self.path / _TABLE) != hashlib.sha256(content).hexdigest():
                folder.mark_incomplete(_UNFINISHED)
                if _REPORT in folder.own_files():
                    folder.remove(_REPORT)  # it shows the old table
                failure = folder.write(_TABLE, lambda path: write_bytes(path, content))
            if is_last and failure:
                folder.mark_incomplete(failure)
            elif is_last:
                folder.mark_complete()
        _warn(folder.kept)
        folder.kept.clear()
        if is_last and failure:
            _warn([f"{failure} The points are saved, and the same sweep again writes the table."])

    def _read_index(self) -> dict[str, str]:
        path, cure = self.path / _INDEX, "Choose another folder, or delete this one to start anew."
        if not os.path.lexists(path):
            return {}
        try:
            index = json.loads(path.read_bytes())
            is_newer = index["format_version"] > FORMAT_VERSION
            settings, reasons = dict(index["settings"]), dict(index["points"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged, or is not a sweep's. {cure}") from None
        if is_newer:
            raise InputError(f"{path} is from a newer cellgraph. Upgrade cellgraph to resume it.")
        saved = str(settings.get("plant"))
        if saved != self.settings["plant"] and saved in _older_fingerprints(self.plant):
            settings["plant"] = self.settings["plant"]
        keys = self.settings | settings
        if differing := [key for key in keys if settings.get(key) != self.settings.get(key)]:
            raise InputError(
                f"{self.path} holds a sweep that differs in: {', '.join(differing)}. {cure}"
            )
        return reasons


def _files_of(point: SweepPoint) -> tuple[str, ...]:
    return (*_POINT_FILES, *(() if point.max_moves is None else _FILES_OF_MOVES))


def check_report(path: Path, inputs: list[Path]) -> None:
    """Raise before a sweep if its report would cost a file."""
    OutputFolder(path, SWEEP).check([_REPORT], inputs)


def write_report(points: list[SweepPoint], path: Path) -> None:
    """Add the report to a sweep's folder. The points are saved, so a failure is only a warning."""

    def write(draft: Path) -> None:
        from cellgraph.viz.sweep_report import write_sweep_report

        write_sweep_report(points, draft)

    folder = OutputFolder(path, SWEEP)
    try:
        with folder.writing([_REPORT]):
            failure = folder.write(_REPORT, write)
    except InputError as error:
        failure = f"{_REPORT} was not written: {error}"
    _warn([*folder.kept, failure] if failure else folder.kept)


def fingerprint(plant: nx.DiGraph, without: Collection[str] = ()) -> str:
    """Return a digest of a plant's flows, and of every attribute of its nodes that a file holds."""
    return _digest(
        plant,
        lambda data: sorted(
            (str(key), str(value))
            for key, value in data.items()
            if isinstance(value, str | Real) and key not in without
        ),
    )


def _older_fingerprints(plant: nx.DiGraph) -> Iterator[str]:
    """Yield the digests that earlier releases wrote, so that their folders still resume."""
    yield fingerprint(plant, without=_NOT_READ_BEFORE)
    if format_version(plant) == 1:
        keys = "machine_type", "usage", "part", "visits", "previous_cell", "previous_cell_name"
        yield _digest(plant, lambda data: [data.get(key) for key in keys])


def _digest(plant: nx.DiGraph, describe: Callable[[dict[str, Any]], list[Any]]) -> str:
    hashed = hashlib.sha256()
    for node, data in plant.nodes(data=True):
        flows = [(to, edge["flow"]) for to, edge in plant.succ[node].items() if "flow" in edge]
        hashed.update(ascii((node, describe(data), flows)).encode())
    return hashed.hexdigest()


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, OutputWarning, stacklevel=2)
