"""Writing a mapping as a commented file, for the user to check and edit."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError
from cellgraph.files import real_place, write_bytes
from cellgraph.io.reading.findings import listed
from cellgraph.io.reading.grids.grid import Grid
from cellgraph.io.reading.mapping import MappedTable, PlantMapping, is_mapping_file
from cellgraph.io.reading.options import as_list
from cellgraph.io.reading.tables.headers import Header, likely_header_row
from cellgraph.model.settings import VERSION

COLUMNS_SHOWN, VALUES_SHOWN, ROWS_SAMPLED = 40, 3, 50

_INTRODUCTION = (
    "How cellgraph reads these files. Check it, then give this file in their place.",
    "Under `columns`, each line is: role = heading. Other columns are not read.",
)
_CAPACITY = 'capacity = "1800h"  # one machine\'s time in the period, unless the files say'
_TO_FILL_IN = (
    "To read this table, say what it is: routings, log, machines, demand, bom, operations, flows.",
    'shape = "routings"',
    'columns = { part = "HEADING", machine_type = "HEADING" }',
    "where = '\"HEADING\" is not null'",
)


def write_mapping(path: Path, mapping: PlantMapping, grids: list[Grid], doubts: list[str]) -> None:
    """Write a mapping, and a skeleton for each grid that it does not read."""
    if not is_mapping_file(path):
        raise InputError(f"{path}: a mapping is a TOML file. Give a name that ends in .toml.")
    if os.path.lexists(real_place(path)):
        raise InputError(f"{path} is already there. Give another name, or delete it first.")
    options = {"version": VERSION, "name": mapping.name} | mapping.options.given
    lines = [*map(_comment, (*_INTRODUCTION, *(f"Check: {doubt}" for doubt in doubts))), ""]
    in_tables = ("shape",) if mapping.file else ("columns", "shape", "sheet")
    lines += [
        f"{key} = {_toml(own)}" for key, own in options.items() if own and key not in in_tables
    ]
    if "capacity" not in options:
        lines.append(_comment(_CAPACITY))
    grid_of = {(grid.file, grid.sheet): grid for grid in grids}
    for table in mapping.tables:
        lines += ["", *_table_lines(table, grid_of.get((table.file, table.sheet)), path.parent)]
    read = {(table.file, table.sheet) for table in mapping.tables}
    for grid in grids:
        if (grid.file, grid.sheet) not in read and any(map(any, grid.rows)):
            row = likely_header_row(grid) + 1
            table = MappedTable(grid.file, grid.sheet, separator=grid.separator, header_row=row)
            skeleton = [*_table_lines(table, grid, path.parent), *map(_comment, _TO_FILL_IN)]
            # Beside a reading that works, a file that is not needed must not become a need.
            lines += ["", *(_comment(line) if read else line for line in skeleton)]
    write_bytes(path, os.linesep.join([*lines, ""]).encode(errors="backslashreplace"))


def _table_lines(table: MappedTable, grid: Grid | None, folder: Path) -> Iterator[str]:
    """Yield a table's keys. Given its grid, comments show the columns' first values."""
    yield "[[table]]"
    file = table.file and _relative(table.file, folder)
    keys = vars(replace(table, file=file, columns={}))
    defaults = vars(MappedTable())
    yield from (f"{key} = {_toml(own)}" for key, own in keys.items() if own != defaults[key])
    if table.shape and not table.columns:
        return  # A matrix.
    if table.columns:
        yield "[table.columns]"
    if grid is None:
        yield from (f"{_key(role)} = {_toml(own)}" for role, own in table.columns.items())
        return
    header = Header(grid, table.header_row, table.header_lines)
    unread = dict(header.names)
    for role, references in table.columns.items():
        places = [header.find(own) for own in as_list(references)]
        unread = {place: name for place, name in unread.items() if place not in places}
        yield f"{role} = {_toml(references)}  {_comment(_first_values(header, places[0]))}"
    for place, name in list(unread.items())[:COLUMNS_SHOWN]:
        if values := _first_values(header, place):
            yield _comment(f"{'Not read: ' * bool(table.shape)}{_toml(name)} has {values}")


def _first_values(header: Header, place: int) -> str:
    rows = list(range(header.end, min(header.end + ROWS_SAMPLED, len(header.grid.rows))))
    values = [cell for cell in dict.fromkeys(header.grid.column(place, rows)) if cell != ""]
    return listed(values[:VALUES_SHOWN]) + ", ..." * (len(values) > VALUES_SHOWN)


def _relative(file: str, folder: Path) -> str:
    with suppress(ValueError):  # On Windows the two may be on different drives.
        return Path(os.path.relpath(Path(file).resolve(), folder.resolve())).as_posix()
    return Path(file).resolve().as_posix()


def _key(text: str) -> str:
    return text if re.fullmatch(r"\w+", text, re.ASCII) else _toml(text)


def _toml(value: Any) -> str:
    """Write a value. JSON's are TOML's, but for tables and for one character."""
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_toml(own)}' for key, own in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str) -> str:
    return "# " + re.sub(r"[\x00-\x1f\x7f]", " ", text.removeprefix("# "))
