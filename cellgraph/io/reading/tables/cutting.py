"""From a mapping and its files to the tables of a plant."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import Grid
from cellgraph.io.reading.grids.sources import SheetChoice, file_grids
from cellgraph.io.reading.mapping import MappedTable, PlantMapping
from cellgraph.io.reading.roles import LISTS, MATRICES, RESEARCH_FORMATS
from cellgraph.io.reading.tables.headers import Header
from cellgraph.io.reading.tables.lists import (
    cut_list,
    named_roles,
    rows_below,
    without_page_headers,
)
from cellgraph.io.reading.tables.matrices import Matrix
from cellgraph.io.reading.tables.matrix_tables import cut_matrix, locate_matrix
from cellgraph.io.reading.tables.research_formats import cut_research_format
from cellgraph.io.reading.tables.sql import Database
from cellgraph.io.reading.tables.table import Table

Grids = dict[MappedTable, Grid]


def open_files(mapping: PlantMapping, findings: Findings) -> Grids:
    """Return the grid of each table that has a file."""
    grids: Grids = {}
    opened: dict[tuple[str | None, ...], list[Grid]] = {}
    for entry in mapping.tables:
        how = entry.file, entry.encoding or mapping.options.encoding, entry.separator
        with _naming(mapping, entry):
            if entry.file and how not in opened:
                opened[how] = file_grids(Path(entry.file), SheetChoice(), *how[1:], findings)
            if entry.file:
                sheets = [entry.sheet] if entry.sheet else mapping.options.sheets
                grids[entry] = _sheet(opened[how], sheets, entry.file)
    return grids


def _sheet(grids: list[Grid], wanted: list[str], file: str) -> Grid:
    choice, there = SheetChoice(wanted), listed([grid.sheet for grid in grids], 20)
    found = [grid for grid in grids if not grid.sheet or choice.wants(grid.sheet)]
    found = [grid for grid in found if any(grid.rows)] or found
    if len(found) != 1:
        fault = "has several sheets" if found else f"has no sheet {listed(wanted)}"
        raise InputError(f'{file} {fault}. Name one of {there}, as in sheet = "NAME".')
    return found[0]


def cut_tables(mapping: PlantMapping, grids: Grids, findings: Findings) -> list[Table]:
    """Return each table that has a shape."""
    headers: dict[MappedTable, Header] = {}
    if mapping.file:
        findings.describe = lambda place: _described(place, mapping, headers)
    tables: list[Table] = []
    matrices: dict[MappedTable, Matrix] = {}
    for entry, header, rows in _selected_rows(mapping, grids, headers, findings):
        with _naming(mapping, entry):
            is_whole = _is_read_whole(entry, header)
            if entry.shape in RESEARCH_FORMATS:
                tables.append(cut_research_format(header.grid, entry.shape, findings))
            elif is_whole:
                matrices[entry] = locate_matrix(entry, header.grid)
            elif entry.shape:
                stated = _with_named_columns(entry, header, mapping)
                tables.append(cut_list(stated, header, rows, findings))
    times = next((own for entry, own in matrices.items() if entry.shape == "times"), None)
    for entry, matrix in matrices.items():
        with _naming(mapping, entry):
            if entry.shape != "times":
                tables.append(cut_matrix(entry, matrix, times, findings))
            elif not any(other.shape.endswith("-numbers") for other in matrices):
                raise InputError("no columns are named. Name the part, and the run_time.")
    for _, heading in mapping.options.choices.named if mapping.file else ():
        if heading and all(own.look_for(heading) is None for own in headers.values()):
            raise InputError(f"{mapping.file}: no table has a column {quoted(heading)}.")
    return tables


def _selected_rows(
    mapping: PlantMapping, grids: Grids, headers: dict[MappedTable, Header], findings: Findings
) -> Iterator[tuple[MappedTable, Header, list[int]]]:
    """Run the queries and conditions. A query may read all files, and the queries above it."""
    queries = " ".join(f"{own.query}\n{own.where}\n" for own in mapping.tables).casefold()
    selected = {}
    with closing(Database(queries, mapping.options.decimal_mark, findings)) as database:
        for entry in sorted(mapping.tables, key=lambda entry: bool(entry.query)):
            label = mapping.label(entry)
            with _naming(mapping, entry):
                grid = grids.get(entry) or database.query(entry.query, label)
                header = headers[entry] = Header(grid, entry.header_row, entry.header_lines)
                rows = rows_below(header, entry.stop_at)
                name = entry.name or (grid.name if entry.file else label)
                if name.casefold() not in queries and (entry.shape or not queries.strip()):
                    name = label * bool(entry.where)  # No query reads it.
                if name:
                    database.add(name, header, without_page_headers(header, rows, [*header.texts]))
                selected[entry] = database.keep(name, entry.where, label) if entry.where else rows
    return ((entry, headers[entry], selected[entry]) for entry in mapping.tables)


def _is_read_whole(entry: MappedTable, header: Header) -> bool:
    """Tell a matrix or a research format from a list."""
    if entry.shape not in (*MATRICES, *RESEARCH_FORMATS, "times"):
        return False
    shape = LISTS.get(entry.shape)
    if shape and (entry.columns or named_roles(header, entry.shape).keys() > {*shape.needs[:1]}):
        return False
    if entry.where or entry.columns or entry.stop_at:
        raise InputError("it is read whole. Take away its columns, its where and its stop_at.")
    return True


def _with_named_columns(entry: MappedTable, header: Header, mapping: PlantMapping) -> MappedTable:
    """Let the option `columns` change a mapping's own, in each table that has such a column."""
    named = {
        role: heading
        for role, heading in mapping.options.choices.named
        if mapping.file and role in LISTS[entry.shape].roles
        if not heading or header.look_for(heading) is not None
    }
    own = entry.columns or named_roles(header, entry.shape)
    return replace(entry, columns=own | named) if named else entry


@contextmanager
def _naming(mapping: PlantMapping, entry: MappedTable) -> Iterator[None]:
    """Put the mapping's table before each fault that the block raises."""
    try:
        yield
    except InputError as error:
        label = mapping.label(entry)
        raise InputError(*(f"{label}: {f}" if label else f for f in error.faults)) from None


def _described(place: Place, mapping: PlantMapping, headers: dict[MappedTable, Header]) -> str:
    own = [entry for entry, header in headers.items() if header.grid.source == place.source]
    if not own:
        return f"{mapping.file}: {place}"
    above = [entry for entry in own if entry.shape and entry.header_row <= place.row] or own
    entry = max(above, key=lambda entry: entry.header_row)
    if entry.file:
        return f"{mapping.label(entry)}: {place}"
    # A query's rows stand in no file, so they are known by their values.
    rows = headers[entry].grid.rows
    values = f", in its row {listed(rows[place.row - 1], 8)}" if 1 < place.row <= len(rows) else ""
    return f"{replace(place, row=0)}{values}"
