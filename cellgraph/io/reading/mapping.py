"""A mapping says how files are read, and leaves nothing to guess."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import listed, quoted
from cellgraph.io.reading.options import ReadingOptions, check_encoding
from cellgraph.io.reading.roles import SHAPES, SYSTEMS
from cellgraph.model.settings import read_toml, unknown_keys

_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: 'a list of texts, such as ["A", "B"]',
    dict: 'roles and headings, such as { part = "Article no" }',
}
_PERIOD = re.compile(r"(?:[1-9]\d*(?:\.\d+)? )?(?:year|quarter|month|week|day|shift)s?")
_OF_A_FILE = ("sheet", "separator", "encoding", "header_row", "header_lines", "stop_at")


@dataclass(eq=False)
class MappedTable:
    """One `[[table]]` of a mapping. The manual describes each key."""

    file: str = ""
    sheet: str = ""
    name: str = ""
    separator: str = ""
    encoding: str = ""
    header_row: int = 1
    header_lines: int = 1
    first_column: str = ""
    stop_at: str | int = ""
    shape: str = ""
    transposed: bool = False
    system: str = ""
    period: str = ""
    people_and_tools: list[str] = field(default_factory=list)
    where: str = ""
    query: str = ""
    columns: dict[str, str | list[str]] = field(default_factory=dict)


@dataclass
class PlantMapping:
    """`file` is the mapping's own, unless it was guessed."""

    tables: list[MappedTable]
    options: ReadingOptions
    name: str = ""
    file: str = ""

    def label(self, table: MappedTable) -> str:
        return f"{self.file}, table {self.tables.index(table) + 1}" if self.file else ""


def is_mapping_file(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and Path(path).suffix.lower() == ".toml"


def load_mapping(file: str, given: dict[str, Any]) -> PlantMapping:
    """Read a mapping's file. The options that are `given` go before its own."""
    values = read_toml(Path(file), "mapping", _faults)
    tables = [MappedTable(**keys) for keys in values.pop("table")]
    name = values.pop("name", "")
    try:
        options = ReadingOptions(**values | given)
    except InputError as error:
        raise InputError(*(f"{file}: {fault}" for fault in error.faults)) from None
    for table in tables:
        if table.file:
            table.file = str(Path(file).parent / table.file.replace("\\", "/"))
    if options.shape and not any(table.shape for table in tables):
        tables[-1].shape = options.shape
    return PlantMapping(tables, options, name, file)


def _faults(values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    tables, known = values.get("table"), [option.name for option in fields(ReadingOptions)]
    if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
        yield "table", "a mapping needs a [[table]]. `cellgraph inspect --write-mapping` makes one."
        return
    for key, value in values.items():
        if key not in ("table", "name", *known):
            cure = did_you_mean(key, known) or " A table's own keys stand below its [[table]]."
            yield key, f"{quoted(key)} is no reading option.{cure}"
        elif key in ("skip_unrouted", "apply_efficiency") and not isinstance(value, bool):
            yield key, f"{key} must be {_TYPE_NAMES[bool]}."
        elif key == "name" and not isinstance(value, str):
            yield key, f"{key} must be {_TYPE_NAMES[str]}."
    for number, keys in enumerate(tables, 1):
        faults = list(_type_faults(keys, known)) or _table_faults(MappedTable(**keys), keys)
        yield from ((f"table {number}", f"table {number}: {fault}") for fault in faults)


def _type_faults(keys: dict[str, Any], options: list[str]) -> Iterator[str]:
    defaults = vars(MappedTable())
    for key, value in keys.items():
        if key in options and key not in defaults:
            yield f"{key} holds for all tables. Move it above the first [[table]]."
        elif key not in defaults:
            yield from unknown_keys([key], list(defaults), "key", "The keys are")
        elif type(value) is int and key == "stop_at":
            continue
        elif type(value) is not type(defaults[key]) or not _holds_texts(value):
            yield f"{key} must be {_TYPE_NAMES[type(defaults[key])]}."


def _holds_texts(value: Any) -> bool:
    if isinstance(value, dict):
        return all(isinstance(own, str | list) and _holds_texts(own) for own in value.values())
    return not isinstance(value, list) or all(isinstance(own, str) for own in value)


def _table_faults(table: MappedTable, keys: dict[str, Any]) -> Iterator[str]:
    if bool(table.file) == bool(table.query):
        yield "give either a file or a query. A query reads the other tables by their names."
    elif table.query and (of_a_file := [key for key in _OF_A_FILE if key in keys]):
        yield f"a query has no {of_a_file[0]}. Move that to the table of the file."
    if table.shape and table.shape not in SHAPES:
        near = did_you_mean(table.shape, SHAPES)
        yield f"{quoted(table.shape)} is no shape.{near} Give one of {listed(SHAPES, 20)}."
    elif table.columns and not table.shape:
        yield 'columns need a shape. Add one, such as shape = "routings".'
    for key in table.columns.keys() & vars(table):
        yield f"{key} stands below [table.columns], so it reads as a role. Move it up."
    if table.system and table.system not in SYSTEMS:
        yield f"{quoted(table.system)} is no known system. Give one of {listed(SYSTEMS, 20)}."
    if table.period and not _PERIOD.fullmatch(table.period):
        yield f'{quoted(table.period)} is no period. Give one such as "year" or "4 weeks".'
    if "\0" in table.file:
        yield "the file's name has a null character. Write each backslash as /."
    if table.header_row < 0 or table.header_lines not in (1, 2):
        yield "header_row counts from 1, or is 0 for none, and header_lines is 1 or 2."
    if len(table.separator) > 1 or table.separator in ('"', "\n", "\r"):
        yield 'the separator is one character, such as ";", or "\\t" for a tab.'
    try:
        check_encoding(table.encoding or "utf-8")
    except InputError as error:
        yield from error.faults
