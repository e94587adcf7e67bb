"""Delimited text: its separator and its rows."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.encodings import SAMPLE_CHARACTERS, decode
from cellgraph.io.reading.grids.grid import (
    MOST_CELLS,
    MOST_ROWS,
    Cell,
    Grid,
    check_size,
    plain_text,
)

# On a tie the earlier wins: commas also turn up in numbers and in names.
SEPARATORS = "\t;|,"
SAMPLE_ROWS = 200
# Characters. A longer cell that starts with a digit is most likely a timestamp.
LONGEST_NUMBER = 12
# Rows. The OR-Library's job shops have under 3,000.
LONGEST_COLLECTION = 20_000
# Of a matrix with its zeros written out. A text is one if this share of it is 0, 1 or a separator.
MOST_ENTRIES, MATRIX_SHARE = 10_000_000, 0.9

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_INSTANCE = re.compile(r"instance (?P<name>\w+)|N(?:b|umber) of jobs.*seed.*", re.IGNORECASE)
_INVISIBLE = "\x00\x1a\u200b\ufeff"
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")


def text_grid(
    data: bytes, file: str, encoding: str | None, separator: str, findings: Findings
) -> Grid:
    """Read the bytes of a CSV, TSV or text file."""
    check_size(file, max(data.count(b"\n"), data.count(b"\r")), MOST_ROWS, "rows")
    text, page = decode(data, file, encoding, findings)
    text = _COLOUR_CODE.sub("", text)
    for character in _INVISIBLE:
        text = text.replace(character, "")
    if _BINARY.search(text, 0, SAMPLE_CHARACTERS):
        raise InputError(f"{file}: it is neither text nor a workbook. Save it as CSV or .xlsx.")
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    elif not separator:
        separator = max(SEPARATORS, key=lambda each: _fit(text[:SAMPLE_CHARACTERS], each))
    check_size(file, text.count(separator), MOST_CELLS, "cells")
    _check_matrix_size(text, separator, file)
    grid, shared = Grid(file, [], separator=separator, encoding=page), _Cells()
    try:
        cell = shared.__getitem__
        grid.rows = [list(map(cell, row)) for row in _reader(text, separator, strict=True)]
        grid.wording = set(shared.values())
    except (csv.Error, ValueError):
        grid.rows = _rows_with_stray_quotes(text, separator, file)
    return grid


def split_instances(grid: Grid) -> list[Grid]:
    """Return a sheet for each instance in a collection of job shops, or else the grid alone.

    The OR-Library names its instances. Taillard's are numbered here from 1.
    """
    if len(grid.rows) > LONGEST_COLLECTION:
        return [grid]
    heads = (_INSTANCE.fullmatch(" ".join(map(str, cells)).strip()) for cells in grid.rows)
    starts = [(row, head["name"]) for row, head in enumerate(heads) if head]
    if len(starts) < 2:
        return [grid]
    ends = [row for row, _ in starts[1:]] + [len(grid.rows)]
    return [
        replace(grid, rows=[[]] * start + grid.rows[start:end], sheet=name or str(number))
        for number, ((start, name), end) in enumerate(zip(starts, ends, strict=True), 1)
    ]


def _check_matrix_size(text: str, separator: str, file: str) -> None:
    """Refuse a huge matrix before it is parsed, since each zero would cost as much as a one."""
    entries, sample = max(text.count(separator), text.count(" ")), text[-SAMPLE_CHARACTERS:]
    plain = sum(map(sample.count, f"01 \r\n{separator}"))
    if entries > MOST_ENTRIES and plain > MATRIX_SHARE * len(sample):
        raise InputError(
            f"{file}: it is a matrix of about {entries:,} entries, and the limit is "
            f"{MOST_ENTRIES:,}. Leave out the zeros: give a table with the columns part and "
            "machine, and a row for each machine that a part visits."
        )


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """Count the rows that `separator` splits like the row before, then all that it splits."""
    try:
        rows = islice(_reader(sample, separator, strict=False), SAMPLE_ROWS)
        widths = [len(row) for row in rows if len(row) > 1]
    except csv.Error:
        return 0, 0
    return sum(above == below for above, below in pairwise(widths)), len(widths)


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


class _Cells(dict[str, Cell]):
    """Strips each text once. Most cells repeat, and sharing them saves time in every stage.

    Timestamps seldom repeat, and are not kept.
    """

    def __missing__(self, text: str) -> Cell:
        if len(text) > LONGEST_NUMBER and text[0].isdigit():
            return text.rstrip() if ":" in text else plain_text(text)
        cell = self[text] = plain_text(text)
        return cell


def _rows_with_stray_quotes(text: str, separator: str, file: str) -> list[list[Cell]]:
    """Forgive a stray quote unless it swallows the rows below it."""
    rows: list[list[Cell]] = []
    try:
        for row in _reader(text, separator, strict=False):
            if any("\n" in cell for cell in row):
                break
            rows.append(list(map(plain_text, row)))
        else:
            return rows
    except (csv.Error, ValueError):
        pass
    raise InputError(
        f'{file}, row {len(rows) + 1}: a cell has no end. Close or remove its quote ("), '
        "or save the file again as CSV."
    )
