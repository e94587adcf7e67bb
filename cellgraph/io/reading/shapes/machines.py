"""The table of machine types: their capacity and units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.recognition.resources import is_aid
from cellgraph.io.reading.recognition.table import Column, Table
from cellgraph.io.reading.shapes.amounts import Amount, read_amounts, read_numbers
from cellgraph.io.reading.shapes.calendars import read_calendars, read_losses
from cellgraph.io.reading.shapes.footprints import Attributes, read_footprints
from cellgraph.io.reading.shapes.keys import choose_key
from cellgraph.io.reading.shapes.names import Directory, read_names
from cellgraph.model.builder import MOST_UNITS


@dataclass
class MachineType:
    """What is stated of a type. `footprints` has one entry for all its units, or one for each.

    `calendar` has its shifts in a day and the like, by the period that each counts. `losses` is the
    share of its time that its availability and efficiency leave. `ids` name its units.
    """

    place: Place
    capacity: Amount | None = None
    units: int | None = None
    footprints: list[Attributes] = field(default_factory=list)
    calendar: dict[str, Amount] = field(default_factory=dict)
    losses: float | None = None
    ids: list[str] = field(default_factory=list)


def read_machine_types(
    tables: list[Table], used: list[str], findings: Findings
) -> dict[str, MachineType]:
    """Return the listed types. `used` are those that operations name."""
    types: dict[str, MachineType] = {}
    in_use = Directory(used)
    for table in tables:
        if table.kind == "machines" and choose_key(table, "machine_type", in_use, findings):
            for name, entry in _entries(table, in_use, findings).items():
                types[name] = _merged(name, types.get(name, entry), entry, findings)
    # In Business Central a work centre only groups its machine centres, unless it has work itself.
    parents = {as_text(c) for t in tables if "parent_centre" in t for c in t["parent_centre"].cells}
    for name in [name for name in types if not in_use.find(name)]:
        if is_aid(name) or name.removeprefix("Work Center ") in parents:
            why = f"{quoted(name)} has no work, and is no machine"
            findings.ignore(types.pop(name).place, why, matters=True)
    return types


def read_units(column: Column, findings: Findings) -> list[int | None]:
    """Return a column of machine counts, with None for a blank."""
    counts = read_numbers(column, findings)
    for index, count in enumerate(counts):
        if count is not None and not (count.is_integer() and count <= MOST_UNITS):
            fault = (
                f"{quoted(count)} is no count of machines. Give a whole number to {MOST_UNITS:,}."
            )
            findings.fault(column.at(index), fault)
    return [None if count is None else int(min(count, MOST_UNITS)) for count in counts]


def _entries(table: Table, in_use: Directory, findings: Findings) -> dict[str, MachineType]:
    key = table["machine_type"]
    names = read_names(key, findings, "machine type")
    # Rows of one type add up if each is a machine of its own, or the type's units in one cell.
    adds_up = "machine_id" in table or (
        len(set(names)) < len(names)
        and ("cell" in table or any(len(set(rival.cells)) == table.size for rival in key.rivals))
    )
    lists_the_plant = adds_up or "capacity" in table or "units" in table
    kinds = table["resource_kind"].cells if "resource_kind" in table else [""] * len(names)
    entries: dict[str, MachineType] = {}
    for name, kind, entry in zip(names, kinds, _rows(table, adds_up, findings), strict=True):
        is_blank = "capacity" in table and (entry.capacity, entry.units) == (None, None)
        if not in_use.find(name) and (is_blank or is_aid(kind) or not lists_the_plant):
            findings.ignore(entry.place, f"{quoted(name)} has no work", matters=True)
            continue
        if adds_up:
            entry.units = 1 if entry.units is None else entry.units
            entry.footprints *= entry.units
        if name in entries and adds_up:
            entry.units = entries[name].units = (entry.units or 0) + (entries[name].units or 0)
            entries[name].footprints += entry.footprints
            entries[name].ids += entry.ids
        elif name in entries:
            findings.assume(
                f"{quoted(name)} is listed twice in {key.grid.source}, and counts once."
            )
        entries[name] = _merged(name, entries.get(name, entry), entry, findings)
    return entries


def _rows(table: Table, adds_up: bool, findings: Findings) -> Iterator[MachineType]:
    key, blanks = table["machine_type"], [None] * table.size
    units = read_units(table["units"], findings) if "units" in table else blanks
    capacities = _capacities(table["capacity"], units, findings) if "capacity" in table else blanks
    ids = read_names(table["machine_id"], findings) if "machine_id" in table else None
    footprints, calendars = read_footprints(table, findings), read_calendars(table, findings)
    has_footprints, losses = any(footprints), read_losses(table, findings)
    for index, row in enumerate(key.rows):
        is_counted = adds_up and index and key.cells[index] == key.cells[index - 1]
        repeats_units = is_counted and "units" in table and table["units"].is_merged(index)
        yield MachineType(
            Place(table.grid.source, row + 1),
            capacities[index],
            0 if repeats_units else units[index],
            [footprints[index]] if has_footprints else [],
            calendars[index],
            losses[index],
            [ids[index]] if ids else [],
        )


def _capacities(
    column: Column, units: Sequence[int | None], findings: Findings
) -> list[Amount | None]:
    if column.meaning.measure.basis == "rate" or column.meaning.measure.counts_pieces:
        fault = (
            "it counts pieces, and capacity is the time that one machine has. "
            "Give that time, or leave the column out with --column capacity=."
        )
        findings.fault(column.place, fault)
    capacities = read_amounts(column, findings, of_time=True)
    if column.meaning.measure.basis != "total":
        return capacities
    findings.assume(f"{quoted(column.heading)} is for all units of a type together.")
    return [
        capacity and Amount(capacity.number / (count or 1), capacity.measure)
        for capacity, count in zip(capacities, units, strict=True)
    ]


def _merged(name: str, old: MachineType, new: MachineType, findings: Findings) -> MachineType:
    stated = {}
    for figure in ("capacity", "units", "calendar", "losses", "footprints", "ids"):
        values = [
            v for v in (getattr(old, figure), getattr(new, figure)) if v not in (None, [], {})
        ]
        if values:
            stated[figure] = values[0]
        if values and values[0] != values[-1] and figure not in ("footprints", "ids"):
            fault = f"{quoted(name)} has other figures in {old.place}. Keep one row for each type."
            findings.fault(new.place, fault)
    return MachineType(old.place, **stated)
