"""Plants without routings: operations and flows, a from-to chart, or an incidence matrix."""

import math
from collections import defaultdict
from typing import NamedTuple

from cellgraph.errors import FAULTS_SHOWN, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.notation.numbers import is_mark, is_yes
from cellgraph.io.reading.shapes.alternatives import EITHER_MACHINE, read_ranks
from cellgraph.io.reading.shapes.amounts import read_numbers
from cellgraph.io.reading.shapes.draft import Draft, Part
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.io.reading.shapes.matching import read_types_in_use
from cellgraph.io.reading.shapes.names import Directory, fill_down, read_names
from cellgraph.io.reading.tables.table import Column, Table

NO_TIMES = "There are no times, so capacity does not bind."


class _Row(NamedTuple):
    """One row of a table of operations. `rank` is its place among the operation's types."""

    place: Place
    machine_type: str
    usage: float
    part: str
    rank: float | None


def draft_operations(tables: list[Table], same_step: str | None, findings: Findings) -> Draft:
    """Read the paper's form: operations with their usage, and the flows between them."""
    listing = [table for table in tables if table.kind == "operations"]
    flows = [table for table in tables if table.kind == "flows"]
    if not flows:
        fault = "these operations have no flows. Add a table with the columns from, to and flow."
        findings.fault(listing[0].place, fault)
    columns = [table["machine_type"] for table in listing]
    types_by_table, types = read_types_in_use(columns, tables, findings)
    draft, rows = Draft(types), defaultdict[str, list[_Row]](list)
    for table, machine_types in zip(listing, types_by_table, strict=True):
        names = read_names(table["operation"], findings, "operation")
        parts = read_names(table["part"], findings) if "part" in table else [""] * len(names)
        ranks = read_ranks(table["alternative"]) if "alternative" in table else [None] * len(names)
        for n, usage in enumerate(_usages(table, findings)):
            place = table["operation"].at(n)
            rows[names[n]].append(_Row(place, machine_types[n], usage or 0.0, parts[n], ranks[n]))
    rows.pop("", None)
    for name, own in rows.items():
        _add_operation(draft, name, own, same_step, findings)
    operations = Directory(rows)
    ends = [_known(column, operations, findings) for column in _ends(flows, findings)]
    _add_flows(draft, flows, ends, findings)
    return draft


def _add_operation(
    draft: Draft, name: str, rows: list[_Row], same_step: str | None, findings: Findings
) -> None:
    usual, *others = sorted(rows, key=lambda row: row.rank or 0.0)
    part = {"part": usual.part} if usual.part else {}
    draft.add_operation(name, usual.machine_type, usual.usage, **part)
    if not others:
        return
    differ_in_type = len({row.machine_type for row in rows}) == len(rows)
    are_marked = len({row.rank for row in rows} - {None}) > 1
    if differ_in_type and (are_marked or same_step == "alternatives"):
        draft.add_alternatives(name, {row.machine_type: row.usage for row in others})
        return
    fault = f"operation {quoted(name)} is also in row {usual.place.row}. Rename one."
    findings.fault(others[0].place, fault, EITHER_MACHINE)


def draft_from_to(tables: list[Table], findings: Findings) -> Draft:
    """Read a from-to chart: one operation for each machine type, named as the type is."""
    flows = [table for table in tables if table.kind == "flows"]
    ends, types = read_types_in_use(_ends(flows, findings), tables, findings)
    draft = Draft(types)
    for name in dict.fromkeys(name for column in ends for name in column):
        draft.add_operation(name, name, 0.0)
    _add_flows(draft, flows, ends, findings)
    findings.assume(NO_TIMES)
    return draft


def draft_incidence(tables: list[Table], findings: Findings) -> Draft:
    """Read an incidence matrix: one operation for each visit of a part to a machine type."""
    table = next(table for table in tables if table.kind == "incidence")
    (names,), types = read_types_in_use([table["machine_type"]], tables, findings)
    # A machine that no part visits still needs a place.
    draft = Draft({name: MachineType(table.place) for name in names} | types)
    parts = read_names(table["part"], findings)
    visits: dict[str, dict[str, None]] = {part: {} for part in parts}
    for index, cell in enumerate(table["visit"].cells):
        if is_yes(cell):
            visits[parts[index]][names[index]] = None
        elif not is_mark(cell):
            findings.fault(
                table["visit"].at(index),
                f"part {quoted(parts[index])} on {quoted(names[index])} has {quoted(cell)}. "
                "Mark a visit with 1 or x, and no visit with 0 or a blank.",
            )
    for part, visited in visits.items():
        for name in visited:
            draft.add_operation(f"{part}:{name}", name, 0.0, part=part, visits=1.0)
        if visited:
            draft.parts[part] = Part(part, [f"{part}:{name}" for name in visited], (), 1.0, 1.0)
    if unmarked := [part for part, visited in visits.items() if not visited]:
        findings.assume(f"Parts that visit no machine are left out: {listed(unmarked)}.")
    findings.assume(
        "An incidence matrix gives no order of steps, so the flow between cells is the count of "
        "visits outside each part's own cell: its exceptional elements."
    )
    findings.assume(NO_TIMES)
    return draft


def _usages(table: Table, findings: Findings) -> list[float | None]:
    if "usage" in table:
        return read_numbers(table["usage"], findings, "usage")
    findings.assume(NO_TIMES)
    return [0.0] * len(table["operation"].cells)


def _ends(flows: list[Table], findings: Findings) -> list[Column]:
    """Return each table's `from` column, then its `to` column."""
    return [end for table in flows for end in (fill_down(table["from"], findings), table["to"])]


def _known(column: Column, operations: Directory, findings: Findings) -> list[str]:
    names = read_names(column, findings, "operation")
    found = {name: operations.find(name) for name in set(names)}
    unknown = [index for index, name in enumerate(names) if name and found[name] is None]
    for count, index in enumerate(unknown):
        near = did_you_mean(names[index], operations.names) if count < FAULTS_SHOWN else ""
        findings.fault(
            column.at(index),
            f"there is no operation {quoted(names[index])}.{near} Correct the name, or add it.",
        )
    return [found[name] or name for name in names]


def _add_flows(draft: Draft, flows: list[Table], ends: list[list[str]], findings: Findings) -> None:
    amounts: dict[tuple[str, str], list[float]] = defaultdict(list)
    for table, sources, targets in zip(flows, ends[::2], ends[1::2], strict=True):
        if "flow" in table:
            numbers = read_numbers(table["flow"], findings, "flow")
            for source, target, number in zip(sources, targets, numbers, strict=True):
                if number or table.shape == "flows":
                    amounts[source, target].append(number or 0.0)
        elif table.size:
            findings.fault(table.place, "the flows have no amounts. Fill in the flow column.")
    if repeated := [" to ".join(pair) for pair, own in amounts.items() if len(own) > 1]:
        findings.assume(f"Flows listed more than once are added up: {listed(repeated)}.")
    for pair, own in amounts.items():
        draft.add_flow(*pair, math.fsum(own))
