"""A mapping's conditions and queries. Only this module touches SQLite."""

import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from cellgraph.errors import InputError, did_you_mean
from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import (
    MOST_BYTES,
    MOST_ROWS,
    Cell,
    Grid,
    as_cell,
    as_text,
    check_size,
)
from cellgraph.io.reading.notation.numbers import (
    NO_MEASURE,
    PLAIN,
    NotANumber,
    decimal_evidence,
    looks_numeric,
    read_number,
)
from cellgraph.io.reading.tables.headers import Header

Value = str | float | None

# A query gets these seconds of processor time, and more for each row of the tables.
SECONDS, SECONDS_PER_ROW = 10, 5e-5
STEPS_BETWEEN_CHECKS = 1000
LONGEST_VALUE = 1_000_000

_JSON_TABLES = ("json_each", "json_tree")
_NO_NUMBER = re.compile(r"0\d.*|\d{19,}")  # Leading zeros, or more digits than SQLite keeps.
_QUOTED = re.compile(r"""'[^']*'|`[^`]*`|\[[^]]*]|--[^\n]*|/\*.*?\*/|"((?:[^"]|"")*)\"""", re.S)
_WHOLE_NUMBER = re.compile(r"-?\d+")
_DIVISION = re.compile(f"{_QUOTED.pattern}|/", re.S)
_TEXT_OR_COMMENT = re.compile(r"'[^']*'|--[^\n]*|/\*.*?\*/", re.S)
# How queries use a column, whose name stands for the braces.
_AS_NAME = r"{} as \W?(?:part|step|machine\w*|operation|order|parent|component)\b"
_IN_ARITHMETIC = r"{0} ?[-+*/]|(?:[-+*/]|\b(?:sum|avg|total|round) ?\() ?(?:\w+\.)?{0}"
_AGAINST_NUMBER = r"{} ?(?:[<>=!]+|between|(?:not )?in ?\() ?-?\d"


class Database:
    """Tables in memory, which queries may read and do nothing else with.

    `queries` is the text of all that will be run.
    """

    def __init__(self, queries: str, decimal_mark: str, findings: Findings) -> None:
        self._connection, self._decimal_mark = sqlite3.connect(":memory:"), decimal_mark
        self._queries = " ".join(_TEXT_OR_COMMENT.sub("''", queries).split())
        self._findings = findings
        self._columns: dict[str, list[str]] = {}
        # Why a column's numbers cannot be read. That matters only to a query that reads it.
        self._unclear: dict[tuple[str, str], str] = {}
        self._size, self._refusal = 0, ""
        for name in _JSON_TABLES:  # Their first use writes to the schema.
            self._connection.execute(f"select * from {name}('[]')")

    def close(self) -> None:
        self._connection.close()

    def add(self, name: str, header: Header, rows: list[int]) -> None:
        """Add a table with these rows of a grid."""
        if name.casefold() in map(str.casefold, self._columns):
            raise InputError(f'another table is also called {quoted(name)}. Give it name = "NAME".')
        grid, names = header.grid, _distinct(list(header.names.values()))
        rows = [row for row in rows if any(cell != "" for cell in grid.rows[row])]
        cells = [grid.column(place, rows) for place in header.names]
        evidence = [decimal_evidence(own)[0] for own in cells]
        in_file = set[str]().union(*evidence)
        declared, values = [], []
        for column, own, marks in zip(names, cells, evidence, strict=True):
            mark = min(marks or in_file) if len(marks or in_file) == 1 else ""
            mark = self._decimal_mark or mark or ("" if grid.separator == ";" else PLAIN)
            try:
                numbers = _numbers(own, mark)
            except NotANumber as error:
                numbers, self._unclear[name, column] = None, f"{grid.source}, {column}: {error}"
            if numbers and self._is_used(column, _AS_NAME) and _merges_names(numbers):
                numbers = None
            elif numbers is None and (name, column) not in self._unclear:
                self._doubt_text(Place(grid.source, column=column), rows, own)
            declared.append(f"{_identifier(column)} {'text' if numbers is None else 'numeric'}")
            values.append(map(numbers.get, own) if numbers else (as_text(c) or None for c in own))
        # The file's row is SQLite's own rowid, which `select *` leaves out.
        fields = ", ".join(["_rowid_", *map(_identifier, names)])
        try:
            self._connection.execute(f"create table {_identifier(name)} ({', '.join(declared)})")
            self._connection.executemany(
                f"insert into {_identifier(name)} ({fields}) values ({'?, ' * len(names)}?)",
                zip((row + 1 for row in rows), *values, strict=True),
            )
        except sqlite3.Error as error:
            raise InputError(
                f"{grid.source} cannot be queried as {quoted(name)}: {error}."
            ) from None
        self._columns[name], self._size = names, self._size + len(rows)

    def _is_used(self, column: str, use: str) -> bool:
        name = rf"""(?<![\w"`])["`\[]?{re.escape(column)}["`\]]?(?![\w"`])"""
        return re.search(use.format(name), self._queries, re.IGNORECASE) is not None

    def _doubt_text(self, place: Place, rows: list[int], cells: list[Cell]) -> None:
        """SQLite reckons with `n/a` as 0 and `1,5` as 1, and compares text letter by letter."""
        is_compared = self._is_used(place.column, _AGAINST_NUMBER)
        if not (is_compared or self._is_used(place.column, _IN_ARITHMETIC)):
            return
        texts = {cell for cell in set(cells) if _numbers([cell], ".") is None}
        odd = {cell for cell in texts if is_compared or not as_text(cell).isdecimal()}
        if odd and any(map(looks_numeric, set(cells))):
            row, cell = next(pair for pair in zip(rows, cells, strict=True) if pair[1] in odd)
            self._findings.doubt(
                f"{replace(place, row=row + 1)}: {quoted(cell)} makes this column text, and a "
                "query takes it for numbers. Mend such cells, or write "
                f"cast(replace(\"{place.column}\", ',', '.') as real)."
            )

    def keep(self, name: str, condition: str, source: str) -> list[int]:
        """Keep only the rows of a table that meet a condition, and return them."""
        table = _identifier(name)
        text = f"select _rowid_ from {table} where (\n{condition}\n)"
        _, *found = self._run(text, name)
        self._doubt_division(text, source)
        every = {row for (row,) in self._connection.execute(f"select _rowid_ from {table}")}
        kept = every.intersection(row[0] for row in found)
        others = ((row,) for row in every - kept)
        self._connection.executemany(f"delete from {table} where _rowid_ = ?", others)
        return sorted(row - 1 for row in kept)

    def query(self, text: str, source: str) -> Grid:
        """Return the result of a query, with its headings in the first row."""
        grid, size = Grid(source, []), 0
        for row in self._run(text):
            grid.rows.append([_cell(value) for value in row])
            size += sum(len(value) if isinstance(value, str | bytes) else 8 for value in row)
            check_size("its result", size, MOST_BYTES, "bytes or more")
        self._doubt_division(text, source)
        return grid

    def _doubt_division(self, text: str, source: str) -> None:
        """SQLite makes 0 of `3 / 60`, as no spreadsheet does."""
        exact = _DIVISION.sub(lambda found: "* 1.0 /" if found[0] == "/" else found[0], text)
        with suppress(InputError):
            if exact != text and list(self._run(exact))[1:] != list(self._run(text))[1:]:
                self._findings.doubt(
                    f"{source}: whole numbers divide to a whole number, so 3 / 60 is 0. Write "
                    "a * 1.0 / b to keep the fraction, or cast(a / b as integer) to drop it."
                )

    def _run(self, text: str, table: str = "") -> Iterator[tuple[Value, ...]]:
        """Yield the headings, then each row. A condition sees only the columns of its `table`."""
        seconds = SECONDS + SECONDS_PER_ROW * self._size
        end, connection, self._refusal = time.thread_time() + seconds, self._connection, ""
        connection.set_authorizer(self._authorize)
        connection.set_progress_handler(lambda: time.thread_time() > end, STEPS_BETWEEN_CHECKS)
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
        try:
            cursor = connection.execute(_QUOTED.sub(_never_text, text))
            if not cursor.description:
                raise InputError("the query selects nothing. Start it with select.")
            yield tuple(name for name, *_ in cursor.description)
            for count, row in enumerate(cursor):
                if count > MOST_ROWS:
                    raise InputError(f"the query gives over {MOST_ROWS:,} rows. Check its joins.")
                yield row
        except (sqlite3.Error, sqlite3.Warning, MemoryError) as error:
            if str(error) == "interrupted" and time.thread_time() <= end:
                raise KeyboardInterrupt from None  # SQLite takes Ctrl-C for a request to stop.
            raise InputError(self._refusal or self._explain(str(error), seconds, table)) from None
        finally:
            connection.set_authorizer(None)
            connection.set_progress_handler(None, 0)

    def _authorize(self, action: int, first: str | None, second: str | None, *_: object) -> int:
        if action == sqlite3.SQLITE_READ:
            self._refusal = self._refusal or self._unclear.get((str(first), str(second)), "")
            is_allowed = not re.match("(?i)sqlite_|pragma_|dbstat", str(first))
        else:
            reading = sqlite3.SQLITE_SELECT, sqlite3.SQLITE_RECURSIVE, sqlite3.SQLITE_FUNCTION
            is_allowed = action in reading and second not in ("load_extension", "fts3_tokenizer")
        if not is_allowed:
            self._refusal = "a query may only read the mapping's tables. Write one select."
        return sqlite3.SQLITE_DENY if self._refusal else sqlite3.SQLITE_OK

    def _explain(self, error: str, seconds: float, table: str) -> str:
        what, _, name = error.partition(": ")
        if error == "interrupted":
            return (
                f"the query was stopped after {seconds:.0f} s. Check that each join says which "
                "columns must match, and that any recursion ends."
            )
        if what not in ("no such table", "no such column"):
            return f"SQLite cannot run this: {error.rstrip('.')}. Correct it."
        columns = self._columns.get(table) or [c for own in self._columns.values() for c in own]
        known = list(self._columns) if what == "no such table" else list(dict.fromkeys(columns))
        return (
            f"there is {what} as {quoted(name)}.{did_you_mean(name, known)} There are "
            f"{listed(known, 20)}. Put names in \"double quotes\", and text in 'single'."
        )


def _identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _never_text(found: re.Match[str]) -> str:
    """SQLite takes a misspelt "name" for text, in silence. It does not so take a `name`."""
    return found[0] if found[1] is None else _identifier(found[1].replace('""', '"'))


def _distinct(names: list[str]) -> list[str]:
    """Number the names that differ from an earlier one only in case, which SQLite ignores."""
    folded = [name.lower() for name in names]
    counts = (folded[:place].count(name) for place, name in enumerate(folded))
    return [f"{name} #{n + 1}" if n else name for name, n in zip(names, counts, strict=True)]


def _numbers(cells: list[Cell], decimal_mark: str) -> dict[Cell, float] | None:
    """Return each cell's number, or None unless all are plain numbers."""
    numbers: dict[Cell, float] = {}
    unclear = None
    for cell in set(cells) - {""}:
        if isinstance(cell, float):
            numbers[cell] = cell
        elif _NO_NUMBER.fullmatch(cell):
            return None
        elif _WHOLE_NUMBER.fullmatch(cell) and len(cell) < 19:
            numbers[cell] = int(cell)
        else:
            unsigned, measure = cell.removeprefix("-"), None
            with suppress(NotANumber):
                measure = read_number(unsigned, "," if decimal_mark == "," else ".")[1]
            if measure != NO_MEASURE:
                return None
            try:
                numbers[cell] = read_number(unsigned, decimal_mark)[0] * (-1) ** (cell != unsigned)
            except NotANumber as error:
                unclear = error
    if unclear:
        raise unclear
    return numbers


def _merges_names(numbers: dict[Cell, float]) -> bool:
    """Tell whether cells such as `1.1` and `1.10` would become one."""
    return len(set(numbers.values())) < len(numbers)


def _cell(value: object) -> Cell:
    return as_cell(value.decode(errors="replace") if isinstance(value, bytes) else value)
