"""Cutting out a table that has one record to a row."""

import re
from collections.abc import Collection
from dataclasses import replace

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import AS_ABOVE, as_text
from cellgraph.io.reading.mapping import MappedTable
from cellgraph.io.reading.notation.headings import key, read_heading, split_bracket
from cellgraph.io.reading.notation.measures import split_measure
from cellgraph.io.reading.notation.numbers import NO_MEASURE, looks_numeric
from cellgraph.io.reading.options import as_list
from cellgraph.io.reading.roles import (
    AMOUNTS,
    LISTED,
    LISTS,
    OF_A_ROUTE,
    TIMES,
    WITH_UNIT,
    role_named,
)
from cellgraph.io.reading.tables.headers import Header
from cellgraph.io.reading.tables.rows import RowSieve, is_note, is_total
from cellgraph.io.reading.tables.table import Column, Table

SAMPLE_ROWS = 200
_NAMING_MACHINES = ("machine_type", "route", "alternatives", "operation")
_OUTER_JOIN = re.compile(r"\b(?:left|right|full|outer)\s+join\b", re.IGNORECASE)
# In each kind of table, the role whose blank means "as above".
_HEADS = {"bom": "parent", "flows": "from", "log": "order"}
_HEADS |= dict.fromkeys(("steps", "demand", "times"), "part")
_NUMBER_IN_HEADING = re.compile(r"(?<!\d)\d{1,3}(?!\d)")


def rows_below(header: Header, stop_at: str | int) -> list[int]:
    """Return the rows from a header down to a row's number, or to a row that has this text."""
    grid, stop = header.grid, len(header.grid.rows)
    if isinstance(stop_at, int):
        stop = min(stop, stop_at - 1)
    elif stop_at:
        stop = next((row for row in range(header.end, stop) if stop_at in grid.rows[row]), stop)
    return grid.rows_between(header.end, stop)


def without_page_headers(header: Header, rows: list[int], places: list[int]) -> list[int]:
    """Leave out the rows that repeat a line of the header in these columns."""
    grid = header.grid
    for line in range(header.row - 1, header.end) if header.row else ():
        if texts := {p: text for p in places if (text := as_text(grid.cell(line, p)))}:
            place, text = next(iter(texts.items()))
            spellings, cells = {text, text.upper(), text.lower()}, grid.column(place, rows)
            if not spellings.isdisjoint(cells):
                rows = [
                    row
                    for row, cell in zip(rows, cells, strict=True)
                    if cell not in spellings
                    or any(key(as_text(grid.cell(row, p))) != key(own) for p, own in texts.items())
                ]
    return rows


def named_roles(header: Header, shape: str) -> dict[str, str | list[str]]:
    """Return the columns whose headings are roles, perhaps with a unit: `run_time [h]`."""
    roles, names = LISTS[shape].roles, header.names.values()
    named = {role_named(split_bracket(name)[0], roles): name for name in names}
    return {role: name for role, name in named.items() if role in roles}


def cut_list(entry: MappedTable, header: Header, rows: list[int], findings: Findings) -> Table:
    """Return the table that a mapping's entry describes, from these rows of its grid."""
    grid, references = header.grid, _references(entry, header)
    places = {role: list(map(header.find, as_list(own))) for role, own in references.items()}
    read = [place for own in places.values() for place in own]
    rows = selected = without_page_headers(header, rows, read)
    if not entry.query:
        rows = _sieve(entry, header, places, rows, findings).data_rows(rows)
        _check_widths(header, rows, findings)
    table = Table(LISTS[entry.shape].kind, grid, header.row - 1, {}, size=len(rows))
    table.headings = [header.names[p] for p in header.around(read) if p in header.texts]
    table.system, table.people_and_tools = entry.system, entry.people_and_tools
    for role, own in references.items():
        table.columns[role] = _column(header, role, own, rows)
        shown = "unit of time" if role.endswith("_unit") else role
        shown = "unit of length" if role == "length_unit" else shown
        table.read_as |= {header.names[place]: shown for place in places[role]}
    for role in table.columns.keys() & WITH_UNIT:
        table[role].units = table.columns.get(f"{role}_unit") or table.columns.get("time_unit")
    if entry.period and "demand" in table:
        table["demand"].measure = table["demand"].measure._replace(period=entry.period)
    if table.kind == "incidence":
        table.columns["visit"] = replace(table["part"], cells=[1.0] * table.size)
    table.shape = table.kind
    _check_units(table, bool(entry.query and not entry.columns))
    if entry.where and table.kind in _HEADS:
        every = without_page_headers(header, rows_below(header, entry.stop_at), read)
        _inherit(table, every, set(every) - set(selected))
    if _OUTER_JOIN.search(entry.query):
        _check_matches(table, findings)
    if not entry.columns:
        _doubt_unnamed(table, LISTS[entry.shape].roles, findings)
    return table


def _check_units(table: Table, is_query: bool) -> None:
    """Refuse an unknown unit that the mapping gives a time, since another would stand in for it."""
    for role in table.columns.keys() & WITH_UNIT:
        for column in table[role].series.values() or [table[role]]:
            unit = split_bracket(column.reference)[1]
            is_stated = is_query or key(column.reference) != key(column.heading)
            if unit and is_stated and split_measure(unit)[1] == NO_MEASURE:
                raise InputError(f"{quoted(unit)} is no known unit of time. Give s, min or h.")


def _inherit(table: Table, rows: list[int], left_out: set[int]) -> None:
    """Let a blank mean "as above in the file", even if a condition has left out the row above."""
    head, grid = table[_HEADS[table.kind]], table.grid
    names = dict(zip(rows, grid.column(head.grid_column or 0, rows), strict=True))
    stated = [name for name in names.values() if name not in AS_ABOVE]
    if len(stated) == len(rows) or (table.kind == "log" and len(set(stated)) < len(stated)):
        return  # Where a log repeats its orders, a blank is no order.
    roles = table.columns.keys() & OF_A_ROUTE if table.kind == "steps" else ()
    columns = [head, *(own for r in roles for own in (table[r], *table[r].series.values()))]
    indexes, above = {row: index for index, row in enumerate(head.rows)}, None
    for row, name in names.items():
        if name not in AS_ABOVE and not (is_total(name) or is_note(name)):
            above = row if row in left_out else None
        elif above is not None and row in indexes:
            for column in columns:
                if column.cells[indexes[row]] in AS_ABOVE:
                    column.cells[indexes[row]] = grid.cell(above, column.grid_column or 0)
            above = None


def _check_matches(table: Table, findings: Findings) -> None:
    """Where a join found no match, a blank means neither "as above" nor "no step"."""
    cure = "the join found no match here. Add one, or keep only the rows where it is not null."
    if head := table.columns.get(_HEADS.get(table.kind, "")):
        findings.faults += head.locate({"": cure})
    if table.kind == "steps" and "machine_type" in table and "operation" not in table:
        for place, _ in table["machine_type"].locate({"": cure})[:1]:
            findings.doubt(f"{findings.describe(place)}: {cure}")


def _doubt_unnamed(table: Table, roles: tuple[str, ...], findings: Findings) -> None:
    """With no `columns`, a heading such as `Annual demand` is not read, as it is no role."""
    lacking = set(roles).intersection(AMOUNTS) - table.columns.keys()
    if unread := [own for own in table.unread if lacking & read_heading(own).meanings.keys()]:
        findings.doubt(
            f"{findings.describe(table.place)}: no figure takes in {listed(unread)}. Name the "
            "table's columns, with those that are to be read."
        )


def _references(entry: MappedTable, header: Header) -> dict[str, str | list[str]]:
    """Return the column of each role, or raise if the shape has no such role or lacks one."""
    shape, named = LISTS[entry.shape], dict[str, str | list[str]]()
    stated = entry.columns or named_roles(header, entry.shape)
    if entry.query and not entry.columns:
        stated = {split_bracket(name)[0]: name for name in header.names.values()}
    for text, own in stated.items():
        role = role_named(text, shape.roles)
        if role not in shape.roles:
            raise InputError(
                f"{quoted(text)} is no role in the shape {quoted(entry.shape)}."
                f"{did_you_mean(text, shape.roles)} The roles are {', '.join(shape.roles)}."
            )
        if role in named or (isinstance(own, list) and role not in LISTED):
            raise InputError(f"the {role} has several columns. Keep one.")
        if own:
            named[role] = own
    if "machine" in named and "machine_type" not in named:
        named["machine_type"] = named.pop("machine")
    lacking = [role for role in shape.needs if role not in named]
    has_machines = named.keys() & _NAMING_MACHINES or isinstance(named.get("run_time"), list)
    if lacking := lacking + ["machine_type"] * (entry.shape == "routings" and not has_machines):
        cure = f"select ... as {lacking[0]}" if entry.query else f'{lacking[0]} = "HEADING"'
        raise InputError(f"no column is the {' or the '.join(lacking)}. Name it, as in {cure}.")
    return named


def _column(header: Header, role: str, reference: str | list[str], rows: list[int]) -> Column:
    if isinstance(reference, str):
        place, measure = header.find(reference), header.measure(reference, role)
        column = Column(header.names[place], header.grid, rows, header.grid.column(place, rows))
        return replace(column, measure=measure, reference=reference, grid_column=place)
    columns = [_column(header, role, own, rows) for own in reference]
    if role == "machine_type":
        by_row = zip(*(column.cells for column in columns), strict=True)
        return replace(columns[0], cells=[next((c for c in row if c != ""), "") for row in by_row])
    found = [_NUMBER_IN_HEADING.search(column.heading) for column in columns]
    numbers = [int(own[0]) for own in found if own]
    if len(set(numbers)) < len(columns):
        numbers = list(range(1, len(columns) + 1))
    return replace(columns[0], series=dict(zip(numbers, columns, strict=True)))


def _sieve(
    entry: MappedTable,
    header: Header,
    places: dict[str, list[int]],
    rows: list[int],
    findings: Findings,
) -> RowSieve:
    grid, is_wide = header.grid, any(len(own) > 1 for own in map(places.get, TIMES) if own)
    keys = list(LISTS[entry.shape].needs)
    if entry.shape == "routings":
        single = (r for r in _NAMING_MACHINES if not isinstance(entry.columns.get(r), list))
        keys += [role for role in ("machine_type", *single) if role in places][:1]
    in_lists: Collection[str] = TIMES if "route" in keys or is_wide else ()
    amounts = [
        own[0]
        for role, own in places.items()
        if role in (*AMOUNTS, "duration", "completed") and role not in in_lists
    ]
    for role in places.keys() & {"step", "route", "alternatives", *in_lists} - {*keys}:
        for place in places[role] if role == "step" or "route" not in keys else ():
            cells = [cell for cell in grid.column(place, rows[:SAMPLE_ROWS]) if cell != ""]
            amounts += [place] * (2 * sum(map(looks_numeric, cells)) >= len(cells) > 0)
    read = [place for own in places.values() for place in own]
    span = range(header.around(read).start, max(read) + 1)
    return RowSieve(grid, span, read, [places[role][0] for role in keys], amounts, findings)


def _check_widths(header: Header, rows: list[int], findings: Findings) -> None:
    """Catch `1,5` without quotes in a comma-separated file: it shifts the cells after it."""
    grid = header.grid
    if grid.separator != "," or not header.row:
        return
    width = len(grid.rows[header.row - 1])
    for row in rows if max(map(len, grid.rows)) > width else ():
        if len(cells := grid.rows[row]) > width and looks_numeric(cells[width]):
            findings.fault(
                Place(grid.source, row + 1),
                f"it has {len(cells)} cells and the header has {width}. "
                "Put quotes around values that hold a comma, or give the last column a heading.",
            )
