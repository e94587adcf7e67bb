"""The forms in which a caller may give a layout, each turned into a graph of placed machines."""

import json
import os
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from cellgraph.errors import InputError, did_you_mean
from cellgraph.files import StrPath
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.grids.grid import as_cell, as_text
from cellgraph.io.reading.layouts import read_layout
from cellgraph.io.reading.machine_graphs import is_machine_graph
from cellgraph.io.reading.placement import cell_attributes, read_placement
from cellgraph.io.reading.shapes.names import Directory
from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.floor.positions import PLAN_SETTINGS, WORK, is_placed, work_by_machine
from cellgraph.model.graph import (
    add_assumptions,
    cell_names,
    machines,
    machines_by_type,
    operations,
)
from cellgraph.model.validation import graph_of, validate
from cellgraph.model.wording import some_of
from cellgraph.results.folders.manifest import Manifest
from cellgraph.results.result import Result

# Frames and series of pandas and Polars are iterable too.
LayoutSource: TypeAlias = nx.DiGraph | Result | StrPath | Mapping[Any, Any] | Iterable[Any]


class GivenLayout(NamedTuple):
    """Machines with their cells, and perhaps their positions and work."""

    graph: nx.DiGraph
    label: str  # what messages call it


def read_given_layout(source: LayoutSource, plant: nx.DiGraph, label: str) -> GivenLayout:
    """Read a layout in any form. `label` names it unless it is a file."""
    given: Any = graph_of(source)
    if is_machine_graph(given):
        given = dict(given.nodes(data="cell"))
    if isinstance(given, nx.Graph):
        validate(given)
        return GivenLayout(given, label)
    if isinstance(given, str | os.PathLike):
        graph = _with_plants_spelling(read_layout(given), plant)
        _complete_from_result(graph, Path(given))
        return GivenLayout(graph, os.fspath(given))
    if isinstance(given, Mapping) and "cell" in given and all(map(_is_group, given.values())):
        # A table by column, as `Result.tables` has it.
        given = [dict(zip(given, row, strict=True)) for row in zip_longest(*given.values())]
    elif not hasattr(given, "columns"):
        return GivenLayout(_from_pairs(_machine_cell_pairs(given, label), plant, label), label)
    elif hasattr(given, "index") and given.index.isin(machines(plant)).all():
        given = given.rename_axis(given.index.name or "machine")
    return GivenLayout(_with_plants_spelling(read_placement(given, label), plant), label)


def settings_of(*placements: GivenLayout | None) -> nx.DiGraph:
    """Return an empty graph with the settings of the last placement that states any.

    A plan that states none is taken to be an edit of the one before it.
    """
    settings = nx.DiGraph()
    for graph, _ in filter(None, placements):
        if stated := _plan_settings(graph):
            settings.graph = stated
    return settings


def _plan_settings(layout: nx.DiGraph) -> dict[str, Any]:
    return {key: layout.graph[key] for key in (*PLAN_SETTINGS, BACKDROP) if key in layout.graph}


def path_of(source: object) -> str:
    """Return the path of a layout that is a file, and "" for any other."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


def _with_plants_spelling(placement: nx.DiGraph, plant: nx.DiGraph) -> nx.DiGraph:
    """Let a table's `LATHE` or `410` be the plant's `Lathe` or `0410`, as in the plant's files.

    A machine with an id of its own has the plant's type for it, which may have been edited since.
    """
    if operations(placement):
        return placement
    types, retyped = Directory(machines_by_type(plant)), []
    own_ids = Directory(str(m) for m in machines(plant) if not has_generated_id(plant, m))
    for machine, data in placement.nodes(data=True):
        data["machine_type"] = types.find(data["machine_type"]) or data["machine_type"]
        own = plant.nodes.get(own_ids.find(str(machine)), data)
        if own["machine_type"] != data["machine_type"]:
            data["machine_type"] = own["machine_type"]
            retyped.append(machine)
    if retyped:
        add_assumptions(
            placement, [f"The plant's type, not the table's, holds for {some_of(retyped)}."]
        )
    return placement


def has_generated_id(G: nx.DiGraph, machine: str) -> bool:
    """Tell whether a machine's id is only its type and a number, as in `Lathe#2`."""
    name, mark, _ = str(machine).rpartition("#")
    return bool(mark) and Directory([G.nodes[machine]["machine_type"]]).find(name) is not None


def _complete_from_result(placement: nx.DiGraph, path: Path) -> None:
    """Give one of a result's own tables that result's settings, and a floor plan its work too."""
    saved_file = path.with_name(LAYOUT_FILE) if path.is_file() else None
    if not saved_file or operations(placement) or path.name not in Manifest.of(path.parent).entries:
        return
    try:
        saved = read_layout(saved_file)
    except InputError:
        return  # the table is whole without it
    placement.graph |= _plan_settings(saved)
    if is_placed(placement) and _named_cells(saved) == _named_cells(placement):
        for machine, work in work_by_machine(saved).items():
            placement.nodes[machine].setdefault(WORK, json.dumps(work))
        add_assumptions(placement, [f"Operations are allocated as in {saved_file}, beside it."])


def _named_cells(layout: nx.DiGraph) -> dict[str, str | None]:
    names = cell_names(layout)
    return {machine: names.get(layout.nodes[machine].get("cell")) for machine in machines(layout)}


def _machine_cell_pairs(source: Any, label: str) -> list[tuple[Hashable, Any]]:
    """Take `{machine: cell}`, `{cell: machines}`, a series of either, or a list of cells."""
    if hasattr(source, "items"):
        items = list(source.items())
        if not all(_is_group(value) for _, value in items):
            return items
    else:
        cells = list(source) if isinstance(source, Iterable) else [source]
        if not all(map(_is_group, cells)):
            raise InputError(
                f"{label} is neither a layout, nor a path, nor a list of sets of machines, nor a "
                "mapping or table of machines and their cells."
            )
        items = list(enumerate(filter(len, cells), 1))
    return [(machine, cell) for cell, members in items for machine in members]


def _is_group(value: object) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


def _from_pairs(pairs: list[tuple[Hashable, Any]], plant: nx.DiGraph, label: str) -> nx.DiGraph:
    """Return the plant's machines in these cells. A type's name stands for all of its machines."""
    known = {machine: plant.nodes[machine] for machine in machines(plant)}
    meant: dict[Any, list[str]] = machines_by_type(plant) | {unit: [unit] for unit in known}
    listed = Counter(machine for key, _ in pairs for machine in meant.get(key, [key]))
    faults = [
        f"{machine!r} is no machine of the plant.{did_you_mean(str(machine), map(str, known))}"
        if machine not in known
        else f"{machine} is in {count} cells. Put it in one."
        for machine, count in listed.items()
        if machine not in known or count > 1
    ]
    if faults:
        raise InputError(*(f"{label}: {fault}" for fault in faults))
    placement = nx.DiGraph()
    for machine, data in known.items():
        placement.add_node(machine, kind="machine", machine_type=data["machine_type"])
        if data.get("shared") and machine not in listed:
            placement.nodes[machine]["shared"] = 1
    names = {key: name for key, cell in pairs if (name := as_text(as_cell(cell)))}
    attributes = cell_attributes(list(names.values()))
    for key, name in names.items():
        nx.set_node_attributes(placement, dict.fromkeys(meant[key], attributes[name]))
    return placement
