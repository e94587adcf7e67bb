"""Finding each step's machine: in a lookup table, or among the people and tools that it needs."""

import re
from collections import defaultdict
from dataclasses import replace

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings, listed, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.vocabulary import is_placeholder, mentions
from cellgraph.io.reading.shapes.alternatives import EITHER_MACHINE
from cellgraph.io.reading.shapes.erp import allows_equal_steps
from cellgraph.io.reading.shapes.names import Directory
from cellgraph.io.reading.tables.table import Column, Table
from cellgraph.model.wording import counted

_FIGURES = ("run_time", "setup_time", "usage", "demand", "batch_size")
_NO_MACHINE = "-"
BETWEEN_RESOURCES = re.compile(r"\s*[+,;&]\s*")


def mark_continued_rows(
    table: Table,
    names_part: list[bool],
    helpers: set[Cell],
    same_step: str | None,
    findings: Findings,
) -> None:
    """Mark the rows that go on with the step above, as those of a second resource do.

    They get that step's number or, where steps have none of their own, its `first_row`.
    """
    parts, machines = table["part"].cells, table["machine_type"].cells
    is_numbered = "step" in table and not allows_equal_steps(table)
    column = table.columns.get("step" if is_numbered else "operation")
    if column is None or (is_numbered and "" not in column.cells):
        return
    cells, firsts = column.cells, list[Cell](map(float, column.rows))
    for n in range(1, len(cells)):
        if parts[n] != parts[n - 1] or cells[n - 1] == "" or cells[n] not in ("", cells[n - 1]):
            continue
        has_helper = (machines[n] in helpers) != (
            machines[n - 1] in helpers
        ) or "resource_kind" in table
        is_told = bool(same_step) or "alternative" in table
        if machines[n] != "" and (has_helper or is_told or (cells[n] == "" and not names_part[n])):
            if machines[n] != machines[n - 1] or cells[n] == "":
                cells[n], firsts[n] = cells[n - 1], firsts[n - 1]
        elif cells[n] != "" and machines[n] != machines[n - 1] and not is_numbered:
            findings.doubt(
                f"{table.grid.source}: rows with one {quoted(column.heading)} and different "
                "machines are read as steps in sequence.",
                EITHER_MACHINE,
            )
    if not is_numbered and len(set(firsts)) < len(firsts):
        table.columns["first_row"] = Column("", table.grid, column.rows, firsts)


def look_up_machines(table: Table, lookups: list[Table], findings: Findings) -> None:
    """Give each step that names only an operation a row for each machine that is listed for it."""
    if "machine_type" not in table:
        if not lookups:
            fault = "no column is the machine_type, and no table of the shape lookup gives it."
            raise InputError(f"{findings.describe(table.place)}: {fault} Name one.")
        blanks: list[Cell] = [""] * len(table["part"].cells)
        table.columns["machine_type"] = replace(table["operation"], cells=blanks)
    if not lookups or "operation" not in table:
        return
    rows = defaultdict(list)
    for lookup in lookups:
        for index, name in enumerate(lookup["operation"].cells):
            if lookup["machine_type"].cells[index] != "":
                rows[as_text(name)].append((lookup, index))
    known, operations = Directory(rows), table["operation"]
    stated = table["machine_type"].cells
    found = [
        rows.get(known.find(as_text(name)) or "", []) if machine == "" else []
        for name, machine in zip(operations.cells, stated, strict=True)
    ]
    table.columns["machine_type"] = replace(
        table["machine_type"], cells=[c or _NO_MACHINE for c in stated]
    )
    table.spread([len(own) or 1 for own in found])
    sources = [own[n] if own else None for own in found for n in range(len(own) or 1)]
    _copy_from_lookups(table, sources, lookups[0])
    findings.assume(f"Each operation's machine is looked up in {lookups[0].grid.source}.")


def _copy_from_lookups(table: Table, sources: list[tuple[Table, int] | None], first: Table) -> None:
    """Copy the machine, and the figures that the routings have no column for."""
    for role in ("machine_type", "run_time", "setup_time", "alternative"):
        if role in first and role not in table:
            rows, blanks = table["part"].rows, list[Cell]([""] * len(sources))
            table.columns[role] = replace(first[role], grid=table.grid, rows=rows, cells=blanks)
            if units := first[role].units:
                table[role].units = replace(units, cells=blanks.copy(), rows=rows)
        elif role != "machine_type":
            if role in first:
                first.read_as.pop(first[role].heading, None)
            continue
        for index, source in enumerate(sources):
            if source and role in source[0]:
                own, column = source[0][role], table[role]
                column.cells[index] = own.cells[source[1]]
                if column.units and own.units:
                    column.units.cells[index] = own.units.cells[source[1]]


def drop_people_and_tools(table: Table, helpers: set[Cell], findings: Findings) -> None:
    """Leave out a person or a tool that a step needs beside its machine."""
    machines = table["machine_type"].cells
    alone = {
        cell: own for cell in set(machines) if helpers and (own := _machine_among(cell, helpers))
    }
    if alone:
        findings.assume(f"Only the machine counts in {listed(sorted(map(str, alone)))}.")
        machines = table["machine_type"].cells = [alone.get(cell, cell) for cell in machines]
    if helpers.isdisjoint(machines):
        return
    steps = defaultdict(list)
    for index, step in enumerate(_step_keys(table)):
        steps[step].append(index)
    dropped, figures = set(), [table[role].cells for role in _FIGURES if role in table]
    for rows in steps.values():
        kept = [index for index in rows if machines[index] not in helpers] or rows
        for index in set(rows).difference(kept):
            dropped.add(index)
            for cells in figures:
                if cells[kept[0]] == "":
                    cells[kept[0]] = cells[index]
    if dropped:
        names = listed(dict.fromkeys(machines[index] for index in sorted(dropped)))
        findings.assume(
            f"People and tools that a step needs beside its machine are left out: {names}."
        )
        table.keep([index for index in range(len(machines)) if index not in dropped])


def _machine_among(cell: Cell, helpers: set[Cell]) -> str:
    """Return `Saw` for `Saw + Operator`, or "" if the cell is no such list."""
    names = BETWEEN_RESOURCES.split(as_text(cell))
    machines = [name for name in names if name not in helpers]
    return machines[0] if len(machines) == 1 < len(names) else ""


def people_and_tools(tables: list[Table]) -> set[Cell]:
    """Return those that the mapping lists, or that a column of their kind calls no machine."""
    names: set[Cell] = {name for table in tables for name in table.people_and_tools}
    for table in tables:
        if "resource_kind" in table:
            pairs = set(zip(table["machine_type"].cells, table["resource_kind"].cells, strict=True))
            names |= {name for name, kind in pairs if mentions(as_text(kind), "person", "tool")}
    return names


def _step_keys(table: Table) -> list[tuple[Cell, ...]]:
    """Return something for each row that only the rows of the same step share."""
    if "step" in table and not allows_equal_steps(table):
        columns = [table[role].cells for role in ("part", "order", "step") if role in table]
        return list(zip(*columns, strict=True))
    return [(row,) for row in first_rows(table)]


def first_rows(table: Table) -> list[Cell]:
    """Return the row in which each entry's step begins."""
    return (
        table["first_row"].cells if "first_row" in table else list(map(float, table["part"].rows))
    )


def drop_placeholders(table: Table, listed_types: set[str], findings: Findings) -> None:
    """Leave out the steps that need no machine, such as cooling. Parts move on to the next."""
    machines = table["machine_type"].cells
    marks = {
        m for m in set(machines) if is_placeholder(m) and as_text(m).casefold() not in listed_types
    }
    if not marks:
        return
    empty = [index for index, machine in enumerate(machines) if machine in marks]
    if len(empty) == len(machines):
        return
    if "operation" in table:
        which = f"for {listed(dict.fromkeys(table['operation'].cells[n] for n in empty))}"
    else:
        which = f"but {listed(sorted(map(str, marks)))}"
    findings.doubt(
        f"{table['machine_type'].at(empty[0])}: there is no machine {which}. "
        f"{counted(len(empty), 'such step')} {'is' if len(empty) == 1 else 'are'} left out."
    )
    table.keep([index for index, machine in enumerate(machines) if machine not in marks])
