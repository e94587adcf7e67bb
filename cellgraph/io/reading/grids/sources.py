"""Finding the grids in whatever the user gave: files, folders, frames and records."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import MOST_BYTES, MOST_ROWS, Grid, as_cell, check_size
from cellgraph.io.reading.grids.text import split_instances, text_grid
from cellgraph.io.reading.grids.workbooks import is_workbook, workbook_grids
from cellgraph.io.reading.grids.xes import xes_grid
from cellgraph.results.folders.manifest import written_files

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".fjs", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".xes", ".xes.gz", ".xes.zip"),
)


def is_table_file(path: Path) -> bool:
    return path.name.lower().endswith(TABLE_SUFFIXES)


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


class SheetChoice:
    """The sheets that the user named, if any, and all those that were met."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = {name.strip().casefold(): name for name in names}
        self.met: dict[str, str] = {}

    def wants(self, sheet: str) -> bool:
        self.met[sheet.strip().casefold()] = sheet
        return not self.names or sheet.strip().casefold() in self.names

    def check(self, findings: Findings) -> None:
        """Refuse a name that no sheet has, and note the sheets that were left out."""
        there = (
            f"The sheets are {listed(self.met.values(), 20)}." if self.met else "There are none."
        )
        if unknown := [name for key, name in self.names.items() if key not in self.met]:
            raise InputError(
                *(f"--sheet: no sheet is called {quoted(n)}. {there}" for n in unknown)
            )
        others = [name for key, name in self.met.items() if key not in self.names]
        if self.names and others:
            findings.ignore(Place("--sheet"), f"it leaves out {listed(others)}")


def read_grids(
    source: Any, findings: Findings, sheets: Iterable[str] = (), encoding: str | None = None
) -> list[Grid]:
    """Return every grid in `source`, or raise `InputError` with each file that cannot be read."""
    choice = SheetChoice(sheets)
    grids, faults, seen = [], [], set()
    for item in _items(source, "table", findings):
        if isinstance(item, Grid):
            grids.append(item)
        elif (real_path := os.path.realpath(item)) not in seen:
            seen.add(real_path)
            try:
                grids += file_grids(item, choice, encoding, "", findings)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(*faults)
    choice.check(findings)
    return grids


def _items(source: Any, name: str, findings: Findings) -> Iterator[Path | Grid]:
    if is_path(source):
        yield from _files(Path(source), findings)
    elif hasattr(source, "iter_rows") and hasattr(source, "columns"):  # Polars
        yield _grid(name, source.columns, source.iter_rows())
    elif hasattr(source, "itertuples"):  # pandas
        yield _pandas_grid(name, source)
    elif _holds_columns(source):
        yield _grid(name, source, zip_longest(*source.values()))
    elif isinstance(source, Mapping):
        for key, item in source.items():
            yield from _items(item, str(key), findings)
    elif _holds_records(source):
        keys = list(dict.fromkeys(key for record in source for key in record))
        yield _grid(name, keys, (map(record.get, keys) for record in source))
    elif isinstance(source, list | tuple):
        for number, item in enumerate(source, 1):
            yield from _items(item, f"{name} {number}", findings)
    else:
        raise InputError(
            f"Cannot read tables from a value of type {type(source).__name__}. Give a path, "
            "a pandas or Polars frame, a list of dicts, or a list or dict of these."
        )


def _holds_records(source: object) -> bool:
    return isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source)


def _holds_columns(source: object) -> bool:
    """Tell `{"part": ["A", "B"], ...}` from a dict of tables or of files."""
    return isinstance(source, Mapping) and all(
        isinstance(cells, list | tuple)
        and not _holds_records(cells)
        and not (is_path(cells[0]) and is_table_file(Path(cells[0])))
        for cells in source.values()
    )


def _pandas_grid(name: str, frame: Any) -> Grid:
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    return _grid(name, frame.columns, frame.itertuples(index=False, name=None))


def _grid(name: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> Grid:
    grid = Grid(name, [list(map(as_cell, header))])
    grid.rows += (list(map(as_cell, row)) for row in rows)
    check_size(name, len(grid.rows), MOST_ROWS, "rows")
    return grid


def _files(path: Path, findings: Findings) -> Iterator[Path]:
    try:
        entries = sorted(path.iterdir())
    except (OSError, ValueError):
        yield path
        return
    # A result may be written into its plant's folder, and its units are not the plant's own.
    results = written_files(path)
    for entry in entries:
        if entry.name.startswith((".", "~$")):  # Hidden files, and Excel's lock files.
            continue
        if entry.name in results:
            findings.ignore(Place(str(entry)), "part of an earlier result")
        elif is_table_file(entry) and entry.is_file():
            yield entry
        elif _is_mapping(entry):
            findings.doubt(f"{entry} is not used. To read by it, give it in place of its folder.")
        else:
            findings.ignore(Place(str(entry)), "not a CSV file or a workbook")


def _is_mapping(path: Path) -> bool:
    with suppress(OSError):
        return (
            path.suffix == ".toml"
            and path.is_file()
            and b"\n[[table]]" in b"\n" + path.read_bytes()
        )
    return False


def file_grids(
    path: Path, sheets: SheetChoice, encoding: str | None, separator: str, findings: Findings
) -> list[Grid]:
    try:
        if path.is_file() and (log := xes_grid(path)):
            return [log]
        check_size(str(path), path.stat().st_size, MOST_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileNotFoundError as error:
        near = did_you_mean(path.name, (other.name for other in path.parent.glob("*")))
        raise InputError(f"{path}: no such file or folder.{near or ' Check the path.'}") from error
    except OSError as error:
        raise InputError(
            f"{path}: cannot read it ({error.strerror}). Close it if another program has it open."
        ) from error
    check_size(str(path), len(data), MOST_BYTES, "bytes or more")  # A pipe states no size.
    if is_workbook(data):
        return workbook_grids(data, str(path), sheets.wants)
    grids = split_instances(text_grid(data, str(path), encoding, separator, findings))
    return [grid for grid in grids if not grid.sheet or sheets.wants(grid.sheet)]
