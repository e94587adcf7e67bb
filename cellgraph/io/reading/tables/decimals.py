"""Settling whether `1,234` and `1.234` have a decimal mark or a thousands separator."""

from collections import defaultdict

from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.notation.numbers import PLAIN, decimal_evidence
from cellgraph.io.reading.roles import AMOUNTS, CALENDAR, FOOTPRINT, LOSSES, POSITION
from cellgraph.io.reading.tables.table import Column, Table

# These take their decimal mark from the file, and are no evidence for it.
_OTHER_NUMBERS = ("duration", "completed", *FOOTPRINT, *POSITION, *CALENDAR, *LOSSES)
_FRACTIONAL_ROLES = ("run_time", "setup_time", "duration", "usage", *FOOTPRINT, *POSITION)


def settle_decimal_marks(tables: list[Table], stated: str, findings: Findings) -> None:
    """Give each column of numbers its decimal mark.

    The user's word comes first. Then come the numbers in the column, those in its file, and those
    in other files with the same separator.
    """
    amounts = [
        (role, column, *decimal_evidence(column.cells))
        for table in tables
        for role, first in table.columns.items()
        if role in (*AMOUNTS, *_OTHER_NUMBERS)
        for column in first.series.values() or [first]
    ]
    in_file: dict[str, set[str]] = defaultdict(set)
    with_separator: dict[str, set[str]] = defaultdict(set)
    for role, column, marks, _ in amounts:
        if role in AMOUNTS:
            in_file[column.grid.file] |= marks
            with_separator[column.grid.separator] |= marks
    for role, column, marks, is_ambiguous in amounts:
        grid = column.grid
        # Footprints are often typed later than the export, and by another hand.
        if not (role in FOOTPRINT and len(marks) == 1 and not is_ambiguous):
            marks = {stated} if stated else marks or in_file[grid.file]
        if not marks and is_ambiguous and grid.separator:
            marks = with_separator[grid.separator]
            if len(marks) == 1 and any("," in str(cell) for cell in column.cells):
                findings.assume(
                    f"{grid.file} is taken to have '{min(marks)}' as its decimal mark, "
                    "as the other files do."
                )
        column.decimal_mark = min(marks) if len(marks) == 1 else _fallback(role, column)
    used = {column.decimal_mark for _, column, *_ in amounts}
    if used in ({"."}, {","}) and any(used == with_separator[own] for own in with_separator if own):
        findings.settled["decimal"] = "point" if used == {"."} else "comma"


def _fallback(role: str, column: Column) -> str:
    """Read `1.234` as programs write it, unless it may well be a German thousand."""
    separator = column.grid.separator
    is_plain = separator == "," or (separator != ";" and role in _FRACTIONAL_ROLES)
    return PLAIN if is_plain else ""
