"""The result folder: data files for programs, then the workbook and pictures for people."""

import json
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

from cellgraph.errors import InputError
from cellgraph.files import StrPath, write_bytes
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.io.writing.exports import write_graph
from cellgraph.io.writing.result_workbook import write_result_workbook
from cellgraph.model.floor.positions import is_placed
from cellgraph.results.folders.manifest import RESULT
from cellgraph.results.result import Result
from cellgraph.results.tables import TABLES, file_stem, result_tables
from cellgraph.results.tables.table import Table
from cellgraph.studies.output_folder import (
    FolderRefused,
    OutputFolder,
    recorded_inputs,
    unused_path,
)

Writer = Callable[[Path], object]

# The files that most results lack, each with the options, rules and node attributes that can bring
# it about. Before the search, a user's file of that name is in the way only of such a run.
ONLY_WITH: dict[str, Collection[str]] = {
    "purchases.csv": ("extra_machines", "budget"),
    "relocations.csv": ("current",),
    "shared_traffic.csv": ("shared",),
    "alternative_work.csv": ("alternatives",),
    **dict.fromkeys(("lead_time.csv", "part_lead_times.csv", "queues.csv"), ("batches",)),
    **dict.fromkeys(
        ("floor.csv", "part_travel.csv", "longest_moves.csv", "floor.svg"),
        ("floor", "layout", "max_moves"),
    ),
}
_CSV_FILES = {f"{file_stem(name)}.csv": name for name in TABLES}
# If a data file cannot be written, that is an error. For any other file it is a warning.
DATA_FILES = (LAYOUT_FILE, "summary.json", *_CSV_FILES)
FILES = (*DATA_FILES, "layout.xlsx", "cells.svg", "floor.svg", "report.html")


def write_result(result: Result, folder: StrPath) -> list[str]:
    """Write a result's layout, summary, tables, workbook, diagram and report into a folder.

    An earlier result there is replaced. A file of it that has been edited since is kept under
    another name, such as `layout-edited.xlsx`.

    Parameters
    ----------
    result : Result
        What `solve`, `arrange` or `evaluate` returned.
    folder : str or path
        It is made if it is not there.

    Returns
    -------
    list of str
        A warning for each workbook or picture that failed, and for each file that was kept.

    Raises
    ------
    InputError
        Before anything is written, if that would replace the plant, today's layout or a file that
        cellgraph did not write. Once the other files are written, if a data file fails.

    Examples
    --------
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
    # A copy computes its figures anew, in case the caller has changed the layout.
    return _write_all(replace(result), folder)


def _write_all(result: Result, folder: StrPath) -> list[str]:
    return write_files(folder, file_writers(result), DATA_FILES, recorded_inputs(result.layout))


def save_result(result: Result, folder: Path) -> list[str]:
    """Write a command's result. A folder that has come to refuse it must not cost the search."""
    try:
        return _write_all(result, folder)
    except FolderRefused as refusal:
        fallback = unused_path(folder / "result")
        try:
            warnings = _write_all(result, fallback)
        except FolderRefused:
            raise refusal from None
        lines = [*refusal.faults, *warnings, f"The result is saved in {fallback} instead."]
        raise InputError("\n".join(lines)) from None


def check_result_folder(folder: StrPath, inputs: Collection[Path], given: Collection[str]) -> None:
    """Raise before a search if its result could not go into `folder` without costing a file.

    `given` names the run's options and rules, and the attributes of the plant's nodes.
    """
    names = [name for name in FILES if name not in ONLY_WITH or set(ONLY_WITH[name]) & set(given)]
    OutputFolder(folder, RESULT).check(names, inputs)


def write_files(
    path: StrPath, writers: dict[str, Writer], required: Collection[str], inputs: Collection[Path]
) -> list[str]:
    """Replace the folder's earlier result. Raise if a `required` file fails, and warn of others."""
    folder = OutputFolder(path, RESULT)
    with folder.writing(writers, inputs):
        earlier, was_incomplete = folder.own_files(), folder.is_incomplete()
        folder.mark_incomplete("cellgraph is writing it, or was stopped while it did.")
        # The layout goes first, since all else can be made again from it.
        if failure := folder.write(LAYOUT_FILE, writers.pop(LAYOUT_FILE)):
            if not (was_incomplete or folder.kept):
                folder.mark_complete()  # nothing has changed
            raise FolderRefused(failure)
        unremoved = [name for name in earlier if name != LAYOUT_FILE and not folder.remove(name)]
        failures = {
            name: failure
            for name, writer in writers.items()
            if (failure := folder.write(name, writer))
        }
        problems = [*failures.values()] + [
            f"{name} is from an earlier result, and could not be removed."
            for name in unremoved
            if name not in writers
        ]
        if problems:
            folder.mark_incomplete(*problems)
        else:
            folder.mark_complete()
    if any(name in required for name in failures):
        saved = f"The layout itself is saved in {folder.path / LAYOUT_FILE}."
        raise InputError("\n".join([*problems, *folder.kept, saved]))
    return problems + folder.kept


def file_writers(result: Result) -> dict[str, Writer]:
    """Return what writes each file that a result has, in the order of `FILES`."""
    tables = result_tables(result)
    writers: dict[str, Writer] = {
        LAYOUT_FILE: partial(write_graph, result.layout),
        "summary.json": partial(_write_summary, result),
        "layout.xlsx": partial(write_result_workbook, result, tables),
        "cells.svg": partial(_write_diagram, result),
        "report.html": partial(_write_report, result, tables),
    }
    if is_placed(result.layout):
        writers["floor.svg"] = partial(_write_floor, result)
    for file, name in _CSV_FILES.items():
        if tables[name].rows or file not in ONLY_WITH:
            writers[file] = partial(_write_table, tables[name])
    return {name: writers[name] for name in FILES if name in writers}


def _write_table(table: Table, path: Path) -> None:
    write_bytes(path, encode_csv(table))


def _write_summary(result: Result, path: Path) -> None:
    # A setting made by hand may be a NumPy number.
    text = json.dumps(result.summary(), indent=2, ensure_ascii=False, default=lambda n: n.item())
    write_bytes(path, f"{text}\n".encode(errors="backslashreplace"))


# Imported late, so that a picture library that does not load is a warning like any other.
def _write_diagram(result: Result, path: Path) -> None:
    from cellgraph.viz.drawing import draw

    draw(result.layout, path)


def _write_floor(result: Result, path: Path) -> None:
    from cellgraph.viz.drawing import Drawing
    from cellgraph.viz.floor.view import FloorView

    Drawing(FloorView(result._comparison).sheet()).save(path)


def _write_report(result: Result, tables: dict[str, Table], path: Path) -> None:
    from cellgraph.viz.report import write_report

    write_report(result, tables, path)
