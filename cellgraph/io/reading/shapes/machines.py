"""The table of machine types: their capacity and units."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from cellgraph.io.reading.findings import Cure, Findings, Place, quoted
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.notation.measures import Measure
from cellgraph.io.reading.roles import CALENDAR, LOSSES, OF_A_MACHINE
from cellgraph.io.reading.shapes.amounts import Amount, read_amounts, read_numbers
from cellgraph.io.reading.shapes.footprints import Attributes, read_footprints
from cellgraph.io.reading.shapes.names import Directory, read_names
from cellgraph.io.reading.shapes.step_rows import people_and_tools
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.builder import MOST_UNITS

# A share up to this is a fraction, and a larger one a percentage.
LARGEST_SHARE = 2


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
    in_use, helpers = Directory(used), people_and_tools(tables)
    for table in tables:
        if table.kind == "machines":
            for name, entry in _entries(table, in_use, findings).items():
                types[name] = _merged(name, types.get(name, entry), entry, findings)
    # In Business Central a work centre only groups its machine centres, unless it has work itself.
    parents = {as_text(c) for t in tables if "parent_centre" in t for c in t["parent_centre"].cells}
    for name in [name for name in types if not in_use.find(name)]:
        if name in helpers or name.removeprefix("Work Center ") in parents:
            why = f"{quoted(name)} has no work, and is no machine"
            findings.ignore(types.pop(name).place, why, matters=True)
    return types


def take_machines(table: Table) -> list[Table]:
    """Make a table of machines of the capacity and units that routings repeat in each row."""
    columns = {role: table.columns.pop(role) for role in OF_A_MACHINE if role in table}
    if not columns:
        return []
    columns["machine_type"] = table["machine_type"]
    rows = list(enumerate(zip(*(column.cells for column in columns.values()), strict=True)))
    firsts = sorted({row: n for n, row in reversed(rows) if "" not in (row[0], row[-1])}.values())
    machines = replace(table, kind="machines", shape="machines", columns=columns, size=len(firsts))
    machines.read_as, machines.headings = {own.heading: r for r, own in columns.items()}, []
    machines.keep(firsts)
    return [machines]


def types_of_machines(
    tables: list[Table], used: Iterable[str], findings: Findings
) -> dict[str, str]:
    """Return the type of each name in use that a table lists as a `machine`."""
    type_of: dict[str, str] = {}
    for table in tables:
        if table.kind != "machines" or "machine" not in table:
            continue
        types, ids = table["machine_type"], read_names(table["machine"], findings, "machine")
        # A machine with no type is its own.
        types.cells = [own or name for own, name in zip(types.cells, ids, strict=True)]
        firsts: dict[str, int] = {}
        for index, (name, own) in enumerate(zip(ids, read_names(types, findings), strict=True)):
            firsts.setdefault(name, index)
            if type_of.setdefault(name, own) != own:
                fault = f"{quoted(name)} is also listed as {quoted(type_of[name])}."
                findings.fault(types.at(index), f"{fault} Give it one type.")
        table.keep(list(firsts.values()))
        table.size = len(firsts)
        findings.assume(f"Machines have the types that {table.grid.source} gives them.")
    listed = Directory(type_of)
    return {name: type_of[same] for name in used if (same := listed.find(name))}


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
    has_ids = "machine" in table or "serial" in table
    adds_up = has_ids or ("cell" in table and len(set(names)) < len(names))
    lists_the_plant = adds_up or "capacity" in table or "units" in table
    entries: dict[str, MachineType] = {}
    for name, entry in zip(names, _rows(table, adds_up, findings), strict=True):
        is_blank = "capacity" in table and (entry.capacity, entry.units) == (None, None)
        if not in_use.find(name) and (is_blank or not lists_the_plant):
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
    ids = read_names(table["machine"], findings) if "machine" in table else None
    footprints, calendars = read_footprints(table, findings), _calendars(table, findings)
    has_footprints, losses = any(footprints), _losses(table, findings)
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
    if column.measure.basis == "rate" or column.measure.counts_pieces:
        fault = "it counts pieces, and capacity is the time that one machine has. Give that time."
        findings.fault(column.place, fault, Cure.column("capacity", "", "to leave it out"))
    capacities = read_amounts(column, findings, of_time=True)
    if column.measure.basis != "total":
        return capacities
    findings.assume(f"{quoted(column.heading)} is for all units of a type together.")
    return [
        capacity and Amount(capacity.number / (count or 1), capacity.measure)
        for capacity, count in zip(capacities, units, strict=True)
    ]


def _losses(table: Table, findings: Findings) -> list[float | None]:
    """Return the share of each row's time that is left for work, or None if it states none."""
    columns = [_shares(table[role], findings) for role in LOSSES if role in table]
    return [math.prod(row) for row in zip(*columns, strict=True)] or [None] * table.size


def _shares(column: Column, findings: Findings) -> list[float]:
    findings.assume(f"Capacity is multiplied by {quoted(column.heading)}.")
    shares = []
    for index, amount in enumerate(read_amounts(column, findings)):
        number, measure = amount or Amount(1.0)
        if not number:
            fault = "0 leaves no time at all. Give a share such as 85%, or leave it blank."
            findings.fault(column.at(index), fault)
        shares.append(number / 100 if number > LARGEST_SHARE and not measure.percent else number)
    return shares


def _calendars(table: Table, findings: Findings) -> list[dict[str, Amount]]:
    """Return each row's count of shifts, days and weeks, each with the period that it is for."""
    calendars: list[dict[str, Amount]] = [{} for _ in range(table.size)]
    for role in sorted(table.columns.keys() & CALENDAR):
        per = table[role].measure.period or ("day" if role == "shifts" else "")
        for calendar, count in zip(calendars, read_amounts(table[role], findings), strict=True):
            if count:
                calendar[role.removesuffix("s")] = Amount(count.number, Measure(period=per))
    return calendars


def _merged(name: str, old: MachineType, new: MachineType, findings: Findings) -> MachineType:
    stated = {}
    for figure in ("capacity", "units", "calendar", "losses", "footprints", "ids"):
        values = [
            v for v in (getattr(old, figure), getattr(new, figure)) if v not in (None, [], {})
        ]
        if figure == "footprints":
            values = list(filter(any, values))  # A blank row leaves the other table's.
        if values:
            stated[figure] = values[0]
        if values and values[0] != values[-1] and figure not in ("footprints", "ids"):
            fault = f"{quoted(name)} has other figures in {old.place}. Keep one row for each type."
            findings.fault(new.place, fault)
    return MachineType(old.place, **stated)
