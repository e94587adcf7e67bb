"""The result folder: data files for programs, then the workbook and pictures for people."""

import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.io.writing.exports import write_layout
from cellgraph.io.writing.result_workbook import write_result_workbook
from cellgraph.model.floor.positions import is_placed
from cellgraph.results.files import StrPath, write_bytes
from cellgraph.results.folders.manifest import RESULT
from cellgraph.results.result import Result
from cellgraph.results.tables import TABLES, file_stem, result_tables
from cellgraph.results.tables.table import Table
from cellgraph.studies.inputs import recorded_inputs
from cellgraph.studies.output_folder import FolderRefused, OutputFolder, unused_path


@dataclass
class Contents:
    """A result, and what several of its files share."""

    result: Result

    @cached_property
    def summary(self) -> dict[str, Any]:
        return self.result.summary()

    @cached_property
    def tables(self) -> dict[str, Table]:
        return result_tables(self.result)


@dataclass(frozen=True)
class ResultFile:
    """One file of a result."""

    write: Callable[[Contents, Path], None]
    for_people: bool = False  # its failure is then only a warning
    applies: Callable[[Contents], bool] = lambda _: True
    # For a file that most results lack: the options, rules and node attributes that can bring it
    # about. Before the search, a user's file of that name is in the way only of such a run.
    only_with: Collection[str] = ()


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
    return write_files(result, folder, FILES, recorded_inputs(result.layout))


def save_result(result: Result, folder: Path) -> list[str]:
    """Write a command's result. A folder that has come to refuse it must not cost the search."""
    try:
        return _write_all(result, folder)
    except FolderRefused as refusal:
        spare = unused_path(folder / "result")
        try:
            warnings = _write_all(result, spare)
        except FolderRefused:
            raise refusal from None
        lines = [*refusal.faults, *warnings, f"The result is saved in {spare} instead."]
        raise InputError("\n".join(lines)) from None


def check_result_folder(folder: StrPath, inputs: Collection[Path], given: Collection[str]) -> None:
    """Raise before a search if its result could not go into `folder` without costing a file.

    `given` names the run's options and rules, and the attributes of the plant's nodes.
    """
    names = [
        name
        for name, file in FILES.items()
        if not file.only_with or any(word in given for word in file.only_with)
    ]
    OutputFolder(folder, RESULT).check(names, inputs)


def write_files(
    result: Result, path: StrPath, files: Mapping[str, ResultFile], inputs: Collection[Path] = ()
) -> list[str]:
    """Put these files of a result in place of the folder's earlier one, as `write_result` does."""
    folder, contents = OutputFolder(path, RESULT), Contents(result)
    writers = {
        name: partial(file.write, contents)
        for name, file in files.items()
        if file.applies(contents)
    }
    with folder.writing(writers, inputs):
        earlier, was_incomplete = folder.own_files(), folder.is_incomplete()
        folder.mark_incomplete("cellgraph is writing it, or was stopped while it did.")
        # The layout goes first, since all else can be made again from it.
        if failure := folder.write(LAYOUT_FILE, writers.pop(LAYOUT_FILE)):
            if not (was_incomplete or folder.kept):
                folder.mark_complete()  # nothing has changed
            raise FolderRefused(failure)
        stuck = [name for name in earlier if name != LAYOUT_FILE and not folder.remove(name)]
        failures = {
            name: failure
            for name, writer in writers.items()
            if (failure := folder.write(name, writer))
        }
        problems = [*failures.values()] + [
            f"{name} is from an earlier result, and could not be removed."
            for name in stuck
            if name not in writers
        ]
        if problems:
            folder.mark_incomplete(*problems)
        else:
            folder.mark_complete()
    if not all(files[name].for_people for name in failures):
        saved = f"The layout itself is saved in {folder.path / LAYOUT_FILE}."
        raise InputError("\n".join([*problems, *folder.kept, saved]))
    return problems + folder.kept


def _write_layout(contents: Contents, path: Path) -> None:
    write_layout(contents.result.layout, path)


def _write_summary(contents: Contents, path: Path) -> None:
    # A setting made by hand may be a NumPy number.
    text = json.dumps(contents.summary, indent=2, ensure_ascii=False, default=lambda n: n.item())
    write_bytes(path, f"{text}\n".encode(errors="backslashreplace"))


def _write_table(name: str, contents: Contents, path: Path) -> None:
    write_bytes(path, encode_csv(contents.tables[name]))


def _write_workbook(contents: Contents, path: Path) -> None:
    write_result_workbook(contents.result.layout, contents.summary, contents.tables, path)


# Imported late, so that a picture library that does not load is a warning like any other.
def _write_diagram(contents: Contents, path: Path) -> None:
    from cellgraph.viz.drawing import draw

    draw(contents.result.layout, path)


def _write_floor(contents: Contents, path: Path) -> None:
    from cellgraph.viz.drawing import Drawing
    from cellgraph.viz.floor.view import FloorView

    Drawing(FloorView(contents.result._comparison).sheet()).save(path)


def _write_report(contents: Contents, path: Path) -> None:
    from cellgraph.viz.report import write_report

    write_report(contents.result, contents.tables, path)


def _table_file(name: str) -> ResultFile:
    if name not in _OCCASIONAL_TABLES:
        return ResultFile(partial(_write_table, name))
    return ResultFile(
        partial(_write_table, name),
        applies=lambda contents: bool(contents.tables[name].rows),
        only_with=_OCCASIONAL_TABLES[name],
    )


# The options that can bring a floor plan about.
_WITH_A_PLAN = ("floor", "layout")

# Tables that are written only when they have rows, each with its `ResultFile.only_with`.
_OCCASIONAL_TABLES = {
    "purchases": ("extra_machines", "budget"),
    "relocations": ("current",),
    "shared_traffic": ("shared",),
    "alternative_work": ("alternatives",),
    **dict.fromkeys(("floor", "part_travel", "longest_moves"), _WITH_A_PLAN),
}

# Every file of a result, in the order of writing. A table needs no entry of its own.
FILES = {
    LAYOUT_FILE: ResultFile(_write_layout),
    "summary.json": ResultFile(_write_summary),
    **{f"{file_stem(name)}.csv": _table_file(name) for name in TABLES},
    "layout.xlsx": ResultFile(_write_workbook, for_people=True),
    "cells.svg": ResultFile(_write_diagram, for_people=True),
    "floor.svg": ResultFile(
        _write_floor,
        for_people=True,
        applies=lambda contents: is_placed(contents.result.layout),
        only_with=_WITH_A_PLAN,
    ),
    "report.html": ResultFile(_write_report, for_people=True),
}
