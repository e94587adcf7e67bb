"""A sweep's folder: `sweep.csv`, a result for each point, and `sweep.json` to resume from."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.layouts import read_layout
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.io.writing.exports import write_layout
from cellgraph.results.files import FORMAT_VERSION, replacing
from cellgraph.results.result import Result
from cellgraph.results.sweep_point import SweepPoint
from cellgraph.results.tables import result_tables
from cellgraph.results.tables.table import Column, Table

_INDEX = "sweep.json"
_CURRENT = "current.json"


@dataclass
class SweepFolder:
    """Keeps the points of one plant under one set of settings, whatever the grid."""

    path: Path
    settings: dict[str, Any]
    plant: nx.DiGraph

    def __post_init__(self) -> None:
        self.settings = {"plant": _fingerprint(self.plant)} | self.settings
        self._reasons = self._read_index()  # by point; empty for a feasible one

    def load(self, point: SweepPoint) -> SweepPoint | None:
        """Return a point as an earlier run finished it, unless its files are gone or damaged."""
        if self._reasons.get(point.name):
            return replace(point, reason=self._reasons[point.name])
        if point.name not in self._reasons:
            return None
        folder = self.path / point.name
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
        if point.result:
            folder, tables = self.path / point.name, result_tables(point.result)
            write_layout(point.result.layout, folder / LAYOUT_FILE)
            if point.result.current is not None:
                write_layout(point.result.current, folder / _CURRENT)
            _write(folder / "cells.csv", encode_csv(tables["machines"]))
            _write(folder / "allocation.csv", encode_csv(tables["allocation"]))
            _write(folder / "summary.json", _json(point.result.summary()))
        self._reasons[point.name] = point.reason
        index = {"format_version": FORMAT_VERSION, "settings": self.settings}
        _write(self.path / _INDEX, _json(index | {"points": self._reasons}))

    def write_table(self, points: list[SweepPoint]) -> None:
        """Write `sweep.csv`, with a row for each of the points."""
        rows = [point.summary() for point in points]
        columns = tuple(Column(key, key) for key in rows[0])
        table = Table("Sweep", "", columns, [tuple(row.values()) for row in rows])
        _write(self.path / "sweep.csv", encode_csv(table))

    def _read_index(self) -> dict[str, str]:
        path, cure = self.path / _INDEX, "Choose another folder, or delete this one to start anew."
        if not path.exists():
            return {}
        try:
            index = json.loads(path.read_bytes())
            is_newer = index["format_version"] > FORMAT_VERSION
            settings, reasons = dict(index["settings"]), dict(index["points"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged, or is not a sweep's. {cure}") from None
        if is_newer:
            raise InputError(f"{path} is from a newer cellgraph. Upgrade cellgraph to resume it.")
        if settings.get("plant") == _first_fingerprint(self.plant):
            settings["plant"] = self.settings["plant"]
        keys = self.settings | settings
        if differing := [key for key in keys if settings.get(key) != self.settings.get(key)]:
            raise InputError(
                f"{self.path} holds a sweep that differs in: {', '.join(differing)}. {cure}"
            )
        return reasons


def _fingerprint(plant: nx.DiGraph) -> str:
    """Return a digest of a plant's flows, and of every attribute of its nodes that a file holds."""
    return _digest(
        plant,
        lambda data: sorted(
            (str(key), str(value)) for key, value in data.items() if isinstance(value, str | Real)
        ),
    )


def _first_fingerprint(plant: nx.DiGraph) -> str:
    """Return the digest that the first release wrote, so that its folders still resume."""
    keys = "machine_type", "usage", "part", "visits", "previous_cell", "previous_cell_name"
    return _digest(plant, lambda data: [data.get(key) for key in keys])


def _digest(plant: nx.DiGraph, describe: Callable[[dict[str, Any]], list[Any]]) -> str:
    digest = hashlib.sha256()
    for node, data in plant.nodes(data=True):
        flows = [(to, edge["flow"]) for to, edge in plant.succ[node].items() if "flow" in edge]
        digest.update(ascii((node, describe(data), flows)).encode())
    return digest.hexdigest()


def _json(value: dict[str, Any]) -> bytes:
    return f"{json.dumps(value, indent=2)}\n".encode()


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
