"""Reading where machines stand from a table of `machine_type, cell`."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.attributes import check_settings, saved_faults
from cellgraph.io.reading.findings import Findings, Place, quoted
from cellgraph.io.reading.grids.sources import is_path, read_grids
from cellgraph.io.reading.notation.headings import VAGUE, Choices
from cellgraph.io.reading.recognition.candidates import Candidate, find_lists
from cellgraph.io.reading.shapes.footprints import read_footprints, read_positions
from cellgraph.io.reading.shapes.machines import read_units
from cellgraph.io.reading.shapes.names import fill_down, read_names, unify
from cellgraph.io.reading.tables.decimals import settle_decimal_marks
from cellgraph.io.reading.tables.headers import Header
from cellgraph.io.reading.tables.lists import cut_list, rows_below
from cellgraph.io.reading.tables.table import Table
from cellgraph.model.floor.positions import PARKED, PLAN_SETTINGS, SETTINGS_COLUMN, WORK
from cellgraph.model.graph import add_assumptions, add_machine
from cellgraph.model.validation import is_amount

SHARED = "shared"

_OWN_NAMES = ("machines", "cells")
_MACHINE_ID = re.compile(r"(.+)#([1-9]\d{0,5})'*", re.DOTALL)


def read_placement(source: Any, label: str) -> nx.DiGraph:
    """Return a graph of machine nodes, each with its `cell` or `shared`.

    The table has one row per machine, or a `units` column. Cells numbered from 1 keep their
    numbers. Other names are kept as `cell_name`. Where they are stated, machines have `x`, `y`,
    `width` and `depth` in metres, and `rotation`. Those that cannot be read are named in the
    graph's assumptions.
    """
    findings = Findings()
    lists = list(
        find_lists(read_grids(source if is_path(source) else {label: source}, findings), Choices())
    )
    table = _cut(_find_table(label, lists, findings), findings)
    types = read_names(table["machine_type"], findings, "machine type")
    names = _cell_names(table, findings)
    units = read_units(table["units"], findings) if "units" in table else [None] * table.size
    ids = _machine_ids(table, units, findings)
    findings.raise_faults()
    if ids is None and all(map(_MACHINE_ID.fullmatch, types)):
        ids, types = types, [name.rpartition("#")[0] for name in types]
    cells, placed = cell_attributes(names), Counter[str]()
    G = nx.DiGraph()
    on_the_floor = _floor_attributes(G, table, units)
    for index, (machine_type, name, count) in enumerate(zip(types, names, units, strict=True)):
        for _ in range(1 if count is None else count):
            placed[machine_type] += 1
            own = cells[name] | on_the_floor[index]
            if ids is None:
                add_machine(G, machine_type, placed[machine_type], **own)
            else:
                attributes = {"machine_type": machine_type, "unit": placed[machine_type]}
                G.add_node(ids[index], kind="machine", bipartite=1, **attributes, **own)
    _number_units_as_named(G)
    if "x" not in table and "position" not in table:
        _take_floor_sheet(G, lists)
    G.graph |= _saved_settings(table)
    return G


def _cut(found: Candidate, findings: Findings) -> Table:
    if named := [rival for rival in found.rivals["machine_type"] if 0 < rival.rank < VAGUE]:
        found.columns["machine"] = named[0]
    (entry,) = found.mapped()
    header = Header(found.grid, entry.header_row, entry.header_lines)
    table = cut_list(entry, header, rows_below(header, entry.stop_at), findings)
    settle_decimal_marks([table], "", findings)
    return table


def _take_floor_sheet(G: nx.DiGraph, lists: list[Candidate]) -> None:
    """Give the machines of a result's workbook the positions on its sheet for the floor."""
    for found in lists:
        if found.grid.name.lower() == "floor" and "x" in found and "machine_type" in found:
            table = _cut(found, Findings())
            units = [None] * table.size
            ids = _machine_ids(table, units, Findings()) or []
            nx.set_node_attributes(
                G, dict(zip(ids, _floor_attributes(G, table, units), strict=False))
            )


def _floor_attributes(G: nx.DiGraph, table: Table, units: list[Any]) -> list[dict[str, Any]]:
    findings = Findings()
    footprints, positions = read_footprints(table, findings), read_positions(table, findings)
    for index, count in enumerate(units):
        if positions[index].keys() & {"x", "y"} and (count or 1) > 1:
            why = f"one position for {count} machines. Give each a row of its own"
            findings.ignore(table["units"].at(index), why, matters=True)
            positions[index] = {}
    add_assumptions(G, [*findings.doubts, *findings.assumptions])
    parked = ({PARKED: texts[0][0]} if texts else {} for texts in _saved_columns(table, PARKED))
    stated = zip(footprints, positions, _work_shares(table), parked, strict=True)
    return [sides | position | work | mark for sides, position, work, mark in stated]


def _saved_columns(table: Table, name: str) -> Iterator[list[tuple[str, Place]]]:
    """Yield each row's texts in the columns `name`, `name_2`, ... that cellgraph writes."""
    grid, headings = table.grid, table.grid.rows[table.header_row]
    columns = [n for n, text in enumerate(headings) if re.fullmatch(rf"{name}(_\d+)?", str(text))]
    for row in table["machine_type"].rows:
        yield [
            (str(text), Place(grid.source, row + 1, str(headings[column])))
            for column in columns
            if (text := grid.cell(row, column))
        ]


def _saved_object(text: str, place: Place, is_sound: Callable[[dict[str, Any]], bool]) -> Any:
    with suppress(ValueError, RecursionError, TypeError):
        if isinstance(saved := json.loads(text), dict) and is_sound(saved):
            return saved
    raise InputError(
        f"{place}: this is not as the report saved it. Save it again, or delete the column."
    )


def _work_shares(table: Table) -> Iterator[dict[str, Any]]:
    """Yield what each machine does."""
    for texts in _saved_columns(table, WORK):
        work: dict[str, float] = {}
        for text, place in texts:
            work |= _saved_object(text, place, lambda shares: all(map(is_amount, shares.values())))
        yield {WORK: json.dumps(work)} if work else {}


def _saved_settings(table: Table) -> dict[str, Any]:
    """Return the hall, the rules and the limits of the result that a table was saved from."""
    if not (pieces := next(filter(None, _saved_columns(table, SETTINGS_COLUMN)), None)):
        return {}
    return _saved_object("".join(text[1:-1] for text, _ in pieces), pieces[0][1], _are_settings)


def _are_settings(values: dict[str, Any]) -> bool:
    G = nx.DiGraph(**values)
    check_settings(G)
    return values.keys() <= set(PLAN_SETTINGS) and not any(saved_faults(G))


def _find_table(label: str, lists: list[Candidate], findings: Findings) -> Candidate:
    tables = [
        table
        for table in lists
        if table.kind in ("machines", "placement") and "cell" in table and table.has_rows
    ]
    # A result holds other tables that mention machines and cells.
    tables = [table for table in tables if table.grid.name.lower() in _OWN_NAMES] or tables
    if not tables:
        raise InputError(
            f"{label}: no table says where the machines stand. Give the columns machine_type and "
            "cell, with one row for each machine or a units column."
        )
    table, *others = tables
    if others:
        raise InputError(
            f"{others[0].place}: this and {table.place} could both be the layout. Give only one."
        )
    cell = table["cell"]
    for rival in table.rivals["cell"]:
        if rival.rank == cell.rank and rival.cells != cell.cells:
            headings = f"{quoted(cell.heading)} and {quoted(rival.heading)}"
            findings.fault(table.place, f"{headings} could both be the cell. Keep only one.")
    return table


def _cell_names(table: Table, findings: Findings) -> list[str]:
    column, header = table["cell"], table.grid.rows[table.header_row]
    # Only a cell that leads its row heads the machines below it. Another blank is an oversight.
    if next(cell for cell in header if cell in table.read_as) == column.heading:
        column = fill_down(column, findings)
    names = read_names(column, findings, "cell")
    return [SHARED if name.casefold() == SHARED else name for name in unify(names, findings)]


def _machine_ids(table: Table, units: list[Any], findings: Findings) -> list[str] | None:
    """Return the machines' own names, if a column beside their type gives one to each."""
    if "machine" not in table or any(count not in (None, 1) for count in units):
        return None
    ids = read_names(table["machine"], findings)
    return ids if all(ids) and len(set(ids)) == len(ids) else None


def cell_attributes(names: list[str]) -> dict[str, dict[str, Any]]:
    """Return what a machine gets from the name of its cell. Numbers from 1 are kept."""
    cells = [name for name in dict.fromkeys(names) if name != SHARED]
    attributes: dict[str, dict[str, Any]] = {SHARED: {"shared": 1}}
    if all(re.fullmatch(r"[1-9]\d{0,5}", name, re.ASCII) for name in cells):
        return attributes | {name: {"cell": int(name)} for name in cells}
    return attributes | {name: {"cell": n, "cell_name": name} for n, name in enumerate(cells, 1)}


def _number_units_as_named(G: nx.DiGraph) -> None:
    """Let `Saw#2` be unit 2 wherever it stands in the table."""
    found = {machine: _MACHINE_ID.fullmatch(machine) for machine in G}
    if all(named and named[1] == G.nodes[m]["machine_type"] for m, named in found.items()):
        nx.set_node_attributes(G, {m: int(named[2]) for m, named in found.items() if named}, "unit")
