"""Telling what the figures under numbered headings are: machines, times or steps."""

from dataclasses import replace

from cellgraph.io.reading.findings import Cure
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.notation.headings import IMPLIED, Meaning
from cellgraph.io.reading.notation.measures import split_measure
from cellgraph.io.reading.notation.numbers import is_no, looks_numeric
from cellgraph.io.reading.notation.vocabulary import mentions
from cellgraph.io.reading.recognition.candidates import Candidate, Guess
from cellgraph.io.reading.recognition.charts import counts_off


def settle_wide_tables(tables: list[Candidate], types: set[str]) -> None:
    """`types` are the names in the tables of machines, in lower case."""
    for table in tables:
        columns = table.series.get("alternatives", [])
        if columns and "run_time" not in table.series and _may_be_times(columns, types):
            table.series["run_time"] = table.series.pop("alternatives")
            # Only a gap in the first column rules out that a row lists machine numbers.
            if not any(map(is_no, columns[0].cells)):
                table.findings.doubt(
                    f"{table.place}: each figure is taken for a time on that column's machine. If "
                    "they are machine numbers, list them in a table of machine_type and units."
                )
    for table in _tables_of_times(tables, types):
        hint = table.title if mentions(table.title, "time", "setup") else table.grid.name
        meaning = Meaning(1, split_measure(hint)[1])
        role = "setup_time" if mentions(hint, "setup") else "run_time"
        table.series[role] = [replace(own, meaning=meaning) for own in table.series.pop("route")]
    numbered = [table for table in tables if table.kind == "numbered steps"]
    has_times = any("run_time" in table.series for table in numbered)
    for table in numbered:
        if not table.series.keys() & {"route", "alternatives"} and "step" not in table:
            table.kind = table.kind if "operation" in table else "times"
        elif (columns := table.series.get("route", [])) and columns[0].rank < IMPLIED:
            _doubt_machine_numbers(table, columns, types, has_times)


def _tables_of_times(tables: list[Candidate], types: set[str]) -> list[Candidate]:
    """Find the tables whose `Step 1, Step 2, ...` hold times. Machines may be numbers too."""
    values = {
        table: {
            as_text(cell).casefold()
            for column in table.series["route"]
            for cell in column.cells
            if not is_no(cell) or cell in ("0", 0.0)
        }
        for table in tables
        if "route" in table.series and "run_time" not in table.series
    }
    numeric = [t for t, own in values.items() if sum(map(looks_numeric, own)) * 2 > len(own)]
    routed = [
        t
        for t in tables
        if t.kind in ("steps", "routes") or t.series.keys() & {"route", "alternatives"}
    ]
    tests = (
        lambda table: True,
        lambda table: mentions(table.title, "time", "setup"),
        lambda table: mentions(table.hints, "time", "setup"),
        lambda table: types and not values[table] <= types | {"0"},
        lambda table: not all(map(str.isdigit, values[table])),
    )
    for test in tests:
        if 0 < len(times := [table for table in numeric if test(table)]) < len(routed):
            return times
    return []


def _may_be_times(columns: list[Guess], types: set[str]) -> bool:
    """Tell whether the cells are numbers that no table lists as machines."""
    cells = {as_text(cell) for column in columns for cell in column.cells if not is_no(cell)}
    return all(map(looks_numeric, cells)) and not cells <= types


def _doubt_machine_numbers(
    table: Candidate, columns: list[Guess], types: set[str], has_times: bool
) -> None:
    """Under `Machine 1, Machine 2`, numbers could also be each machine's step, or its time."""
    said = f"{table.place}: each row is taken to list a part's machines in order."
    if counts_off(zip(*(column.cells for column in columns), strict=True), 1):
        cure = Cure({"shape": "step-numbers"}, "if a figure is the step on that column's machine")
        table.findings.doubt(said, cure)
    elif _may_be_times(columns, types) and not has_times:
        table.findings.doubt(
            f"{said} If a figure is the time on that column's machine, list those columns as the "
            "run_time in a mapping."
        )
