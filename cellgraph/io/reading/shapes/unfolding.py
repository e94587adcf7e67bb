"""Rewriting tables that have one row per part as tables with one row per step."""

import re
from collections import Counter
from dataclasses import replace

from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.recognition.headings import IMPLIED, Meaning
from cellgraph.io.reading.recognition.marks import is_no
from cellgraph.io.reading.recognition.measures import split_measure, words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.route_matrices import TIMES, numbers_each_parts_steps
from cellgraph.io.reading.recognition.table import Column, Table
from cellgraph.io.reading.shapes.blanks import note_no_steps
from cellgraph.io.reading.shapes.cell_lists import split_routes, split_times
from cellgraph.io.reading.shapes.names import listed_types

TIME_ROLES = ("run_time", "setup_time")

_SETUPS = re.compile(r"set ?up|changeover|ruest")


def unfold(tables: list[Table], findings: Findings) -> None:
    """Give every table of routes the kind "steps", and every matching table the kind "times"."""
    types = listed_types(tables)
    for table in tables:
        if table.kind == "numbered steps" and table.columns.keys() & {"step", "operation"}:
            _unfold_choices(table, types, findings)
    numbered = [table for table in tables if table.kind == "numbered steps"]
    for table in _tables_of_times(numbered, tables, types):
        _read_as_times(table)
    for table in numbered:
        _unfold_numbered(table, findings)
    has_times = any("run_time" in table for table in numbered)
    for table in numbered:
        if table.kind == "steps" and table["machine_type"].meaning.rank < IMPLIED:
            _doubt_machine_numbers(table, types, has_times)
    for table in tables:
        if table.kind == "routes":
            _unfold_routes(table, types, findings)


def _steps_of(table: Table, role: str) -> dict[int, Column]:
    numbered = (name.partition(" ") for name in table.columns)
    return {
        int(step): table[f"{role} {step}"] for name, _, step in numbered if name == role and step
    }


def _tables_of_times(numbered: list[Table], tables: list[Table], types: set[str]) -> list[Table]:
    """Find the tables whose `Step 1, Step 2, ...` hold times. Machines may be numbers too."""
    values = {
        table: {
            as_text(cell).casefold()
            for column in _steps_of(table, "machine_type").values()
            for cell in column.cells
            if not is_no(cell) or cell in ("0", 0.0)
        }
        for table in numbered
        if not _steps_of(table, "run_time")
    }
    numeric = [
        t for t, own in values.items() if own and sum(map(looks_numeric, own)) * 2 > len(own)
    ]
    routed = [t for t in tables if t.kind in ("steps", "routes") or _steps_of(t, "machine_type")]
    tests = (
        lambda table: True,
        lambda table: TIMES.search(words(table.title)),
        lambda table: TIMES.search(words(table.hints)),
        lambda table: types and not values[table] <= types | {"0"},
        lambda table: not all(map(str.isdigit, values[table])),
    )
    for test in tests:
        if 0 < len(times := [table for table in numeric if test(table)]) < len(routed):
            return times
    return []


def _read_as_times(table: Table) -> None:
    hint = words(table.title if TIMES.search(words(table.title)) else table.grid.name)
    role = "setup_time" if _SETUPS.search(hint) else "run_time"
    measure = split_measure(hint)[1]
    for step, column in _steps_of(table, "machine_type").items():
        del table.columns[f"machine_type {step}"]
        table.columns[f"{role} {step}"] = replace(column, meaning=Meaning(1, measure))
        table.read_as[column.heading] = f"{role} {step}"


def _unfold_numbered(table: Table, findings: Findings, numbers: str = "step") -> None:
    """Give each numbered column's entries rows of their own. `numbers` is the number's role."""
    by_role = {role: _steps_of(table, role) for role in ("machine_type", *TIME_ROLES)}
    by_role = {role: steps for role, steps in by_role.items() if steps}
    steps = sorted({step for columns in by_role.values() for step in columns})

    def cell(role: str, index: int, step: int) -> Cell:
        value = by_role[role][step].cells[index] if step in by_role[role] else ""
        return "" if value in BLANKS else value

    # A 0 pads a short route, but is a value in a table of times alone.
    padding = (
        ("", "0", 0.0) if "machine_type" in by_role and not _counts_from_zero(by_role) else ("",)
    )
    entries = [
        (index, step)
        for index in range(table.size)
        for step in steps
        if any(cell(role, index, step) not in padding for role in by_role)
    ]
    _spread(table, entries, numbers, findings)
    for role, columns in by_role.items():
        first = columns[min(columns)]
        units: list[Cell] = [columns.get(step, first).meaning.measure.unit for _, step in entries]
        column = replace(first, rows=table["part"].rows, rivals=[], heading="")
        column.cells = [cell(role, index, step) for index, step in entries]
        column.units = replace(column, cells=units) if role in TIME_ROLES else None
        table.columns[role] = column
    table.kind = "steps" if "machine_type" in by_role else "times"


def _unfold_choices(table: Table, types: set[str], findings: Findings) -> None:
    """Read a row for each step, with its machines under `Machine 1, Machine 2`, or its times."""
    machines = _steps_of(table, "machine_type")
    if _may_be_times(list(machines.values()), types) and not _steps_of(table, "run_time"):
        # Only a gap in the first column rules out that a row lists machine numbers.
        if not any(map(is_no, machines[min(machines)].cells)):
            table.doubts.append(
                f"{table.place}: each figure is taken for a time on that column's machine. If they "
                "are machine numbers, list them in a table of machine_type and units."
            )
        for number, column in machines.items():
            names: list[Cell] = ["" if is_no(cell) else column.heading for cell in column.cells]
            times = ["" if is_no(cell) else cell for cell in column.cells]
            table.columns[f"machine_type {number}"] = replace(column, cells=names)
            table.columns[f"run_time {number}"] = replace(column, cells=times)
            table.read_as[column.heading] = f"run_time {number}"
    table.remarks.append(
        f"A row's machines in {table.grid.source} are alternatives, and the first is the usual one."
    )
    _unfold_numbered(table, findings, "alternative")
    # The first machine of a row is number 1, whichever column it stands in.
    sizes = Counter(table["alternative"].rows).values()
    table["alternative"].cells = [float(n + 1) for size in sizes for n in range(size)]


def _may_be_times(columns: list[Column], types: set[str]) -> bool:
    """Tell whether the cells are numbers that no table lists as machines."""
    cells = {as_text(cell) for column in columns for cell in column.cells if not is_no(cell)}
    return all(map(looks_numeric, cells)) and not cells <= types


def _doubt_machine_numbers(table: Table, types: set[str], has_times: bool) -> None:
    """Under `Machine 1, Machine 2`, numbers could also be each machine's step, or its time."""
    said = f"{table.place}: each row is taken to list a part's machines in order. If a figure is"
    if numbers_each_parts_steps(table, "machine_type"):
        table.doubts.append(
            f"{said} the part's step on that column's machine, give --shape step-numbers."
        )
    elif not has_times and _may_be_times([table["machine_type"]], types):
        table.doubts.append(
            f"{said} a time on that column's machine, give each a row of part, machine and time."
        )


def _counts_from_zero(by_role: dict[str, dict[int, Column]]) -> bool:
    """Tell whether a machine is called 0. If a route starts with 0, that is no padding."""
    machines = by_role["machine_type"]
    return any(cell in ("0", 0.0) for cell in machines[min(machines)].cells)


def _spread(table: Table, entries: list[tuple[int, int]], numbers: str, findings: Findings) -> None:
    """Repeat each part's own cells for its steps, given as `(row index, step)`."""
    indexes, part = [index for index, _ in entries], table["part"]
    for index in sorted(set(range(table.size)) - set(indexes)):
        note_no_steps(table, index, findings, matters=False)
    table.columns = {
        role: column.take(indexes) for role, column in table.columns.items() if " " not in role
    }
    table.columns[numbers] = Column(
        "", part.grid, table["part"].rows, [float(s) for _, s in entries]
    )


def _unfold_routes(table: Table, types: set[str], findings: Findings) -> None:
    routes = split_routes(table["route"], types, findings)
    times = {
        role: [
            split_times(table[role], index, len(route), findings)
            for index, route in enumerate(routes)
        ]
        for role in TIME_ROLES
        if role in table
    }
    entries = [(index, n + 1) for index, route in enumerate(routes) for n in range(len(route))]
    _spread(table, entries, "step", findings)
    table.columns["machine_type"] = table.columns.pop("route")
    for role, lists in {"machine_type": routes, **times}.items():
        table[role].cells = [cell for cells in lists for cell in cells]
        table[role].rivals = []
    table.kind = "steps"
