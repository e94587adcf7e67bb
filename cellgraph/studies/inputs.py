"""The files that a run reads, which it must never replace."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

import networkx as nx

from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.grids.sources import TABLE_SUFFIXES
from cellgraph.results.folders.manifest import written_files


def input_files(plant: Iterable[object], others: Iterable[object]) -> list[Path]:
    """Return the files behind a plant's paths, and behind those of layouts, rules and the like.

    What is not a path is passed over, such as a layout that was given as a graph.
    """
    files = [file for path in _paths(plant) for file in _tables(path)]
    for path in _paths(others):
        files += [path / LAYOUT_FILE] if os.path.lexists(path / LAYOUT_FILE) else _tables(path)
    return files


def recorded_inputs(G: nx.DiGraph) -> list[Path]:
    """Return the files of the plant and of today's layout, as far as a graph has them on record."""
    try:
        record = json.loads(G.graph["source"])
        return input_files(record.get("files", ()), [record.get("current")])
    except (KeyError, ValueError, TypeError, AttributeError):
        return []  # the graph was made by hand


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Tell whether `path` is one of the files, through whatever link or spelling."""
    identity = _identity(path)
    return identity is not None and identity in map(_identity, files)


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))  # some network drives do not number their files


def _paths(sources: Iterable[object]) -> list[Path]:
    return [Path(source) for source in sources if isinstance(source, str | os.PathLike) and source]


def _tables(path: Path) -> list[Path]:
    try:
        entries = list(path.iterdir())
    except (OSError, ValueError):
        return [path]
    results = written_files(path)
    tables = [entry for entry in entries if entry.suffix.lower() in TABLE_SUFFIXES]
    return [table for table in tables if table.name not in results]
