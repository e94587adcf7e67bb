"""Guessing a mapping for grids, stage by stage."""

from dataclasses import replace

from cellgraph.io.reading.findings import Findings, Place
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.mapping import PlantMapping
from cellgraph.io.reading.notation.numbers import looks_numeric
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.recognition.bookings import settle_log
from cellgraph.io.reading.recognition.candidates import Candidate, find_lists
from cellgraph.io.reading.recognition.charts import find_charts, research_format
from cellgraph.io.reading.recognition.columns import check_columns
from cellgraph.io.reading.recognition.erp import settle_erp_tables
from cellgraph.io.reading.recognition.passed_over import doubt_passed_over
from cellgraph.io.reading.recognition.selection import ROUTE_KINDS, Selection
from cellgraph.io.reading.recognition.side_tables import listed_types, tie_side_tables
from cellgraph.io.reading.recognition.unrecognised import (
    check_choices,
    check_obeyed,
    check_plant_is_there,
    without_results,
)
from cellgraph.io.reading.recognition.wide_tables import settle_wide_tables


def propose(grids: list[Grid], options: ReadingOptions, findings: Findings) -> PlantMapping:
    """Return the likeliest mapping. What is doubtful or left out is recorded in `findings`."""
    grids = without_results(grids, findings)
    tables = _recognise(grids, options)
    sources = {table.grid.source for table in tables}
    sources |= {matrix.grid.source for table in tables for matrix in table.matrices}
    unknown = [grid for grid in grids if grid.source not in sources]
    for grid in unknown:
        findings.ignore(Place(grid.source), "no table recognised", matters=_has_table(grid))
    selection = Selection(tables, options.shape, findings)
    tables = selection.chosen()
    check_choices(options.choices, grids, tables)
    settle_wide_tables(tables, listed_types(tables))
    check_plant_is_there(grids, tables, options, findings)
    unrelated = tie_side_tables(tables, findings)
    tables = [table for table in tables if table not in unrelated]
    for table in tables:
        check_columns(table, options)
        findings.include(table.findings)
    check_obeyed(options.choices, tables, findings)
    dropped = (table for table in (*selection.unexplained, *unrelated) if table.block)
    doubt_passed_over(tables, [*unknown, *map(_own_grid, dropped)], findings)
    return PlantMapping([entry for table in tables for entry in table.mapped()], options)


def _recognise(grids: list[Grid], options: ReadingOptions) -> list[Candidate]:
    shape = options.shape
    tables = list(find_lists([g for g in grids if not _has_commented_format(g)], options.choices))
    if shape != "log" and not any(
        t.kind in (*ROUTE_KINDS, "log", "flows") and t.has_rows for t in tables
    ):
        types = {n for t in tables if t.kind == "machines" for n in t["machine_type"].names}
        tables += find_charts(grids, types, None if shape == "routings" else shape)
    settle_erp_tables(tables)
    for table in tables:
        if table.kind == "log":
            settle_log(table)
    return tables


def _has_commented_format(grid: Grid) -> bool:
    """The comment above a research format, such as "# machines, parts", is no header."""
    first = next((as_text(cell) for cells in grid.rows for cell in cells if cell != ""), "")
    return first.startswith("#") and isinstance(research_format(grid, None), Candidate)


def _has_table(grid: Grid) -> bool:
    """Tell a table that may have been meant for the plant from a page of notes."""
    rows = (row for row in grid.rows[:50] if len(row) - row.count("") > 1)
    return any(looks_numeric(cell) for row in rows for cell in row)


def _own_grid(table: Candidate) -> Grid:
    """Return the table's grid with nothing else on it."""
    assert table.block
    first, last = min(table.block.headings), max(table.block.headings)
    grid = replace(table.grid, rows=[])
    for row in (table.header_row, *table.block.records):
        for place in range(first, last + 1):
            grid.put(row, place, table.grid.cell(row, place))
    return grid
