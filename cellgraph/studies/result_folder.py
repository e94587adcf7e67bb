"""The result folder: data files for programs, then the workbook and pictures for people."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from cellgraph.errors import CellgraphError, InputError
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.writing.csv_tables import encode_csv, holds_table
from cellgraph.io.writing.exports import write_layout
from cellgraph.io.writing.result_workbook import write_result_workbook
from cellgraph.results.files import StrPath, replacing
from cellgraph.results.result import Result
from cellgraph.results.tables import result_tables
from cellgraph.results.tables.table import Table

Writer = Callable[[Path], None]

# Tables that most results lack. The others are written even when they have no rows.
_OCCASIONAL = ("purchases", "relocations", "shared_traffic")


def write_result(result: Result, folder: StrPath) -> list[str]:
    """Write a result's layout, summary, tables, workbook, diagram and report into a folder.

    Returns a warning for each workbook or picture that failed. A data file that fails raises
    `InputError`, once the others are written. The files of an earlier result are removed.

    >>> write_result(cg.Result(layout), "proposal")
    []
    >>> cg.intercell_flow(cg.read_layout("proposal"))
    10.0
    """
    if not isinstance(result, Result):
        raise InputError(
            f"write_result takes a Result, not a {type(result).__name__}. "
            "To make one of a layout, use evaluate(layout, layout)."
        )
    folder = Path(folder)
    summary, tables = result.summary(), result_tables(result)
    for_programs: dict[str, Writer] = {"summary.json": partial(_write_summary, summary)}
    for_people: dict[str, Writer] = {
        "layout.xlsx": partial(write_result_workbook, result.layout, summary, tables),
        "cells.svg": partial(_write_diagram, result),
        "report.html": partial(_write_report, result, tables),
    }
    outdated = []
    for name, table in tables.items():
        # A plant has a machines.csv of its own, and may be in the same folder.
        file = "cells.csv" if name == "machines" else f"{name}.csv"
        if table.rows or name not in _OCCASIONAL:
            for_programs[file] = partial(_write_table, table)
        elif holds_table(folder / file, table):
            outdated.append(file)

    write_layout(result.layout, folder / LAYOUT_FILE)
    # Old files go before any new one is begun, so that not even Ctrl-C leaves a mixture.
    for file in [*outdated, *for_programs, *for_people]:
        with suppress(OSError):
            (folder / file).unlink()
    faults, warnings = _write_each(folder, for_programs), _write_each(folder, for_people)
    warnings += [
        f"{file} is from an earlier result, and could not be removed."
        for file in outdated
        if (folder / file).exists()
    ]
    if faults:
        saved = f"The layout itself is saved in {folder / LAYOUT_FILE}."
        raise InputError("\n".join([*faults, *warnings, saved]))
    return warnings


def _write_each(folder: Path, writers: Mapping[str, Writer]) -> list[str]:
    """Write every file that can be written, and return a sentence for each that cannot."""
    failures = []
    for file, write in writers.items():
        try:
            write(folder / file)
        except Exception as error:  # Whatever fails here must not cost the user the other files.
            kind = "" if isinstance(error, CellgraphError) else f"{type(error).__name__}: "
            stale = ", and the one there is from an earlier result" * (folder / file).exists()
            failures.append(f"{file} was not written{stale}: {kind}{error}")
    return failures


def _write_summary(summary: dict[str, Any], path: Path) -> None:
    # A setting made by hand may be a NumPy number.
    text = json.dumps(summary, indent=2, ensure_ascii=False, default=lambda number: number.item())
    with replacing(path) as draft:
        draft.write_text(f"{text}\n", encoding="utf-8", errors="backslashreplace")


def _write_table(table: Table, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(encode_csv(table))


# Imported late, so that a picture library that does not load is a warning like any other.
def _write_diagram(result: Result, path: Path) -> None:
    from cellgraph.viz.drawing import draw

    draw(result.layout, path)


def _write_report(result: Result, tables: dict[str, Table], path: Path) -> None:
    from cellgraph.viz.report import write_report

    write_report(result, tables, path)
