"""Machine types that can stand in for one another: `Lathe | Mill`, or a row for each."""

import re

from cellgraph.io.reading.findings import Cure, Findings, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.notation.numbers import is_no, is_yes
from cellgraph.io.reading.notation.vocabulary import means
from cellgraph.io.reading.shapes.names import listed_types
from cellgraph.io.reading.tables.table import Column, Table

# The figures that may differ from one type to the next.
_PER_TYPE = ("run_time", "setup_time", "usage")
_BRACKETED = re.compile(r"\[([^\[\]]+)\]|\{([^{}]+)\}")
_RANK = re.compile(r"(?:alt\w*[ .#-]*)?(?:(\d+)(?:[.,]0+)?|([a-z]))", re.IGNORECASE | re.ASCII)
EITHER_MACHINE = Cure({"same_step": "alternatives"}, "if either machine can do it")


def spread_alternatives(tables: list[Table], findings: Findings) -> None:
    """Give each type that a cell lists a row of its own, numbered in `alternative`."""
    whole_names = listed_types(tables)
    for table in tables:
        if table.kind in ("steps", "operations"):
            _spread(table, whole_names, findings)


def split_choices(cell: Cell) -> list[Cell]:
    """Return the entries of `Lathe | Mill`, `[1 2]` or `{M1, M2}`, or else the cell alone."""
    if isinstance(cell, float):
        return [cell]
    if found := _BRACKETED.fullmatch(cell):
        inside = found[1] or found[2]
        mark = next((mark for mark in "|;," if mark in inside), None)
        if mark or all(any(map(str.isdigit, word)) for word in inside.split()):
            return [entry.strip(" '\"") for entry in inside.split(mark) if entry.strip()] or [cell]
    return [entry.strip() for entry in cell.split("|") if entry.strip()] or [cell]


def read_ranks(column: Column) -> list[float | None]:
    """Return each row's place among its step's types, the usual one lowest. None tells nothing."""
    ranks = {cell: _rank(cell) for cell in set(column.cells)}
    return [ranks[cell] for cell in column.cells]


def _rank(cell: Cell) -> float | None:
    text = as_text(cell).casefold()
    if is_no(cell) or means(cell, "usual"):
        return 0.0
    if is_yes(cell) or means(cell, "alternative"):
        return 1.0
    if found := _RANK.fullmatch(text):
        return float(found[1] or ord(found[2]) - ord("a") + 1)
    return None


def _spread(table: Table, whole_names: set[str], findings: Findings) -> None:
    types = table["machine_type"].cells
    others = table.columns.pop("other_types").cells if "other_types" in table else []
    lists = {
        cell: [cell] if as_text(cell).casefold() in whole_names else split_choices(cell)
        for cell in {*types, *others}
    }
    if not others and all(entries == [cell] for cell, entries in lists.items()):
        return
    choices = [lists[cell] for cell in types]
    for index, cell in enumerate(others):
        if cell not in BLANKS:
            choices[index] = list(dict.fromkeys([*choices[index], *lists[cell]]))
    figures = {
        role: _figures(table[role], choices, findings) for role in _PER_TYPE if role in table
    }
    ranks = read_ranks(table["alternative"]) if "alternative" in table else [0.0] * len(types)
    table.spread([len(own) for own in choices])
    for role, by_row in {"machine_type": choices, **figures}.items():
        table[role].cells = [cell for own in by_row for cell in own]
    numbers: list[Cell] = [
        (rank or 0.0) + place
        for rank, own in zip(ranks, choices, strict=True)
        for place in range(len(own))
    ]
    table.columns["alternative"] = Column("", table.grid, table["machine_type"].rows, numbers)


def _figures(column: Column, choices: list[list[Cell]], findings: Findings) -> list[list[Cell]]:
    """Return each row's figure for each of its types. A single one holds for them all."""
    figures = []
    for index, (cell, types) in enumerate(zip(column.cells, choices, strict=True)):
        own = split_choices(cell)
        if len(own) not in (1, len(types)):
            findings.fault(
                column.at(index),
                f"{quoted(cell)} does not hold a figure for each of the row's machine types. "
                "Give one for all, or one for each.",
            )
        figures.append(own if len(own) == len(types) else own[:1] * len(types))
    return figures
