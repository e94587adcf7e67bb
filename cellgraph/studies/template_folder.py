"""The files that lead from a plant to a before and after, written ready to edit."""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.files import real_place, write_bytes
from cellgraph.io.reading.apply import Reading
from cellgraph.io.reading.mapping import MappedTable
from cellgraph.io.reading.mapping_text import write_mapping
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.plants import read
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.model.floor.geometry import Point
from cellgraph.model.floor.hall import Floor, read_floor
from cellgraph.model.floor.parking import park
from cellgraph.model.floor.positions import PARKED, POSITION, SIDES, parking_place
from cellgraph.model.graph import doubts, machines, machines_by_type
from cellgraph.model.tolerance import units_for
from cellgraph.model.units import type_loads
from cellgraph.model.wording import amount, counted
from cellgraph.results.tables.table import Column, Table
from cellgraph.studies.steps.doors import chart_doors

MACHINES, MAPPING, FLOOR, TODAY = FILES = "machines.csv", "plant.toml", "floor.toml", "today.csv"
# The sides of a made-up hall are multiples of so many metres.
HALL_STEP = 5

_FLOOR_FILE = """\
# Your hall, in metres. Its origin is the bottom left corner: x runs to the right, and y up.
# To use a line that is switched off, take away the # before it.

# These two are made up, to hold the parked machines. Give your own, from wall to wall.
width = {width}
depth = {depth}

# Your drawing of the hall, as a PNG or JPEG beside this file. Crop it to the walls.
# backdrop = "hall.png"

aisle = {floor.aisle:g}      # the least room between cells
walkway = {floor.walkway:g}  # the least room between a cell's rows

# Where parts come in and go out, as [x, y]. Without doors, those trips are not counted.
[doors]
# receiving = [0, {middle:g}]
# shipping = [{width}, {middle:g}]

# Machines that cannot move, by their names in today.csv, with their centres.
[fixed]
# "Furnace#1" = [4.5, 12]

# Something solid, from its bottom left corner. Copy the block for each.
# [[blocked]]
# name = "Office"
# x = 0
# y = 0
# width = 3
# depth = 3

# Floor that stays free, such as a main aisle.
# [[clear]]
# name = "Main aisle"
# x = 0
# y = {middle:g}
# width = {width}
# depth = 3
"""


class Template(NamedTuple):
    """The names of the files that were written, and what reading the plant cast doubt on."""

    files: list[str]
    doubts: list[str]


def write_template_folder(source: Sequence[str], options: ReadingOptions, folder: Path) -> Template:
    """Write all of the `FILES` or none, and replace nothing.

    Given the folder's own mapping, it writes those that are missing. So the machines can be parked
    anew once their numbers are known.
    """
    if os.path.lexists(real_place(folder)) and not real_place(folder).is_dir():
        raise InputError(f"{folder} is a file. After the plant, name a folder for the new files.")
    there = [name for name in FILES if os.path.lexists(real_place(folder / name))]
    is_own = [Path(file).resolve() for file in source] == [(folder / MAPPING).resolve()]
    missing = [name for name in ((FLOOR, TODAY) if is_own else FILES) if name not in there]
    if there and not (is_own and missing):
        raise InputError(f"{folder / there[-1]} is already there. Give another folder.")
    reading = read(source, options)
    if reading.lacks_capacity:
        raise InputError(reading.lacks_capacity)
    try:
        plant = reading.plant if is_own else _write_plant(reading, folder)
        doors = chart_doors(plant)
        plant.remove_nodes_from(
            [n for n, name in plant.nodes(data="machine_type") if name in doors]
        )
        floor = read_floor(folder / FLOOR) if FLOOR in there else Floor()
        places, size = park(plant, floor)
        if FLOOR in missing:
            write_bytes(folder / FLOOR, _floor_file(size).encode())
        if TODAY in missing:
            write_bytes(folder / TODAY, encode_csv(_today(plant, places)))
    except BaseException:
        for name in missing:
            if (folder / name).exists():
                (folder / name).unlink()
        raise
    return Template(missing, doubts(reading.plant))


def _write_plant(reading: Reading, folder: Path) -> nx.DiGraph:
    """Write the machine table and the mapping, and return the plant that they make."""
    table, mapping = _machine_table(reading), reading.mapping
    write_bytes(folder / MACHINES, encode_csv(table))
    entry = MappedTable(str(folder / MACHINES), shape="machines")
    if any(other.query or other.where for other in mapping.tables):
        entry.name = "machines to edit"  # a query may mean another table by "machines"
    # Of two footprints for one machine, the first table's holds.
    mapping = replace(mapping, tables=[entry, *mapping.tables])
    write_mapping(folder / MAPPING, mapping, [], doubts(reading.plant))
    return read(folder / MAPPING, ReadingOptions()).plant


def _machine_table(reading: Reading) -> Table:
    """Return a row for each machine where they have names, and else for each type.

    What the plant's own files state is only noted, so that it keeps a single source.
    """
    plant, units = reading.plant, machines_by_type(reading.plant)
    suggested = reading.draft.suggest_types()
    if suggested and not any(table.kind == "machines" for table in reading.tables):
        return _table(list(_suggested_rows(plant, suggested)))
    ids = {name for entry in reading.draft.types.values() for name in entry.ids}
    if ids.issuperset(machines(plant)):
        return _table(
            [
                _row({"machine": unit, "machine_type": name}, _stated_sides(plant, [unit]))
                for name in units
                for unit in units[name]
            ]
        )
    origin = dict.fromkeys(units, "assumed") | dict.fromkeys(reading.stated_units, "stated")
    notes = {name: f"{counted(len(own), 'unit')} {origin[name]}" for name, own in units.items()}
    notes |= {
        name: f"the {door} door: place it in {FLOOR}" for name, door in chart_doors(plant).items()
    }
    return _table(
        [
            _row(
                {"machine_type": name, "units": None},
                notes[name],
                _stated_sides(plant, own),
            )
            for name, own in units.items()
        ]
    )


def _suggested_rows(plant: nx.DiGraph, suggested: dict[str, str]) -> Iterator[dict[str, Any]]:
    """Yield a log's machines, those of one likely type together. So far each is its own type.

    Only where a type's machines cannot carry its load is a name taken to stand for several.
    """
    loads, members, counts = type_loads(plant), defaultdict(list), dict[str, int]()
    for machine, name in suggested.items():
        members[name].append(machine)
    for own in members.values():
        if units_for(sum(loads[machine] for machine in own)) > len(own):
            counts |= {machine: n for machine in own if (n := units_for(loads[machine])) > 1}
    for machine in sorted(suggested, key=lambda machine: suggested[machine].casefold()):
        yield _row(
            {"machine": machine, "machine_type": suggested[machine]}
            | ({"units": counts.get(machine, 1)} if counts else {}),
            "suggested type" if suggested[machine] != machine else "",
            "units assumed for its load" if machine in counts else "",
        )


def _stated_sides(plant: nx.DiGraph, units: list[str]) -> str:
    sizes = (tuple(plant.nodes[unit].get(side) for side in SIDES) for unit in units)
    texts = [
        " by ".join("?" if side is None else amount(side) for side in size)
        for size in dict.fromkeys(sizes)
        if any(size)
    ]
    return f"{' or '.join(texts)} m stated" if texts else ""


def _row(values: dict[str, Any], *notes: str) -> dict[str, Any]:
    return values | dict.fromkeys(SIDES) | {"note": " and ".join(filter(None, notes))}


def _today(plant: nx.DiGraph, places: dict[str, Point]) -> Table:
    """Return today's table, in which each type is a department until the user says otherwise."""
    return _table(
        [
            {"machine": unit, "machine_type": name, "cell": name}
            | dict(zip(POSITION, (*places[unit], 0), strict=True))
            | {PARKED: parking_place(*places[unit])}
            for name, units in machines_by_type(plant).items()
            for unit in units
        ]
    )


def _table(rows: list[dict[str, Any]]) -> Table:
    columns = tuple(Column(key, key) for key in rows[0])
    return Table("", "", columns, [tuple(row.values()) for row in rows])


def _floor_file(size: Point) -> str:
    width, depth = (HALL_STEP * math.ceil(side / HALL_STEP) for side in size)
    return _FLOOR_FILE.format(width=width, depth=depth, middle=depth / 2, floor=Floor())
