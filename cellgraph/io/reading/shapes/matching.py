"""Matching the machine types that operations name to the table of machine types."""

from collections import Counter

from cellgraph.errors import FAULTS_SHOWN, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.shapes.machines import MachineType, read_machine_types, types_of_machines
from cellgraph.io.reading.shapes.names import Directory, near_misses, read_names, spellings
from cellgraph.io.reading.tables.table import Column, Table

Types = dict[str, MachineType]


def read_types_in_use(
    columns: list[Column], tables: list[Table], findings: Findings, *, needs_capacity: bool = False
) -> tuple[list[list[str]], Types]:
    """Return the machine type in each cell of `columns`, and the types that `tables` list.

    Names are spelt as they are listed. With `needs_capacity`, a table that gives capacities must
    list every type in use.
    """
    names = [read_names(column, findings, "machine type") for column in columns]
    if type_of := types_of_machines(tables, set().union(*names), findings):
        names = [list(map(type_of.get, own, own)) for own in names]
    uses, places = Counter[str](), dict[str, Place]()
    for column, own in zip(columns, names, strict=True):
        uses.update(own)
        first = dict(zip(reversed(own), reversed(range(len(own))), strict=True))
        places = {name: column.at(index) for name, index in first.items()} | places
    del uses[""]
    types = read_machine_types(tables, list(uses), findings)
    directory = Directory(types)
    found = {name: same for name in uses if (same := directory.find(name))}
    unknown = Counter({name: count for name, count in uses.items() if name not in found})
    spelling = spellings(unknown, findings)
    unlisted = Counter[str]()
    for name, count in unknown.items():
        unlisted[spelling[name]] += count
    if needs_capacity and any(entry.capacity for entry in types.values()):
        for count, name in enumerate(unlisted):
            near = did_you_mean(name, types) if count < FAULTS_SHOWN else ""
            findings.fault(places[name], _not_listed(name, near, types))
    elif unlisted:
        _check_near_misses(unlisted, types, places, findings)
    _check_units(set(found.values()), types, findings)
    spelling |= found
    return [list(map(spelling.get, own, own)) for own in names], types


def _not_listed(name: str, suggestion: str, types: Types) -> str:
    source = next(iter(types.values())).place.source
    return (
        f"machine type {quoted(name)} is not in {source}.{suggestion} "
        "Correct the name, or add the type there."
    )


def _check_near_misses(
    unlisted: Counter[str], types: Types, places: dict[str, Place], findings: Findings
) -> None:
    """Refuse what looks like a slip for a listed type, or for a type that is used more."""
    for usual, rare in near_misses([*types, *(name for name, _ in unlisted.most_common())]):
        near = f" Did you mean {quoted(usual)}?"
        if rare in types:
            continue
        if usual in types:
            findings.fault(places[rare], _not_listed(rare, near, types))
        elif unlisted[rare] == 1 < unlisted[usual]:
            findings.fault(
                places[rare],
                f"machine type {quoted(rare)} is used only here.{near} Correct the name, or "
                "list both types in a table of machine_type and units.",
            )
        else:
            findings.assume(f"{quoted(rare)} and {quoted(usual)} are two machine types.")
    if types:
        findings.assume(f"Not in the machine table: {listed(unlisted)}.")


def _check_units(used: set[str], types: Types, findings: Findings) -> None:
    for name, entry in types.items():
        if entry.units == 0 and name in used:
            fault = f"{quoted(name)} has work and 0 units. Give 1 or more, or leave it blank."
            findings.fault(entry.place, fault)
