"""The table of machine types: their capacity and units."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.recognition.table import Column, Table
from cellgraph.io.reading.shapes.amounts import Amount, read_amounts, read_numbers
from cellgraph.io.reading.shapes.footprints import Attributes, read_footprints
from cellgraph.io.reading.shapes.keys import choose_key
from cellgraph.io.reading.shapes.names import Directory, read_names
from cellgraph.model.builder import MOST_UNITS


@dataclass
class MachineType:
    """What is stated of a type. `footprints` has one entry for all its units, or one for each."""

    place: Place
    capacity: Amount | None = None
    units: int | None = None
    footprints: list[Attributes] = field(default_factory=list)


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
    key, blanks = table["machine_type"], [None] * table.size
    names = read_names(key, findings, "machine type")
    units = read_units(table["units"], findings) if "units" in table else blanks
    capacities = _capacities(table["capacity"], units, findings) if "capacity" in table else blanks
    # Rows of one type add up if each is a machine of its own, or the type's units in one cell.
    adds_up = len(set(names)) < len(names) and (
        "cell" in table or any(len(set(rival.cells)) == table.size for rival in key.rivals)
    )
    footprints = read_footprints(table, findings)
    entries: dict[str, MachineType] = {}
    for index, (name, capacity, count) in enumerate(zip(names, capacities, units, strict=True)):
        place = Place(table.grid.source, key.rows[index] + 1)
        if "capacity" in table and (capacity, count, in_use.find(name)) == (None,) * 3:
            findings.ignore(place, f"{quoted(name)} has no figures and no work", matters=True)
            continue
        entry = MachineType(place, capacity, 1 if adds_up and count is None else count)
        if any(footprints):
            entry.footprints = [footprints[index]] * ((entry.units or 0) if adds_up else 1)
        if name in entries and adds_up:
            entries[name].footprints += entry.footprints
            entry.units = entries[name].units = (entry.units or 0) + (entries[name].units or 0)
        elif name in entries:
            findings.assume(f"{quoted(name)} is listed twice in {place.source}, and counts once.")
        entries[name] = _merged(name, entries.get(name, entry), entry, findings)
    return entries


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
    pairs = ((old.capacity, new.capacity), (old.units, new.units))
    if any(None not in pair and pair[0] != pair[1] for pair in pairs):
        fault = f"{quoted(name)} has other figures in {old.place}. Keep one row for each type."
        findings.fault(new.place, fault)
    units = new.units if old.units is None else old.units
    return MachineType(
        old.place, old.capacity or new.capacity, units, old.footprints or new.footprints
    )
