"""Choosing among the columns that could have one role."""

from cellgraph.io.reading.findings import Findings, column_option, listed, quoted
from cellgraph.io.reading.recognition.headings import VAGUE
from cellgraph.io.reading.recognition.kinds import (
    AMOUNT_ROLES,
    SIDE_FIGURES,
)
from cellgraph.io.reading.recognition.table import Column, Table
from cellgraph.io.reading.shapes.names import Directory

# Roles that a plant can do without, so that a second candidate is no reason to refuse it.
_DISPENSABLE = (
    *("order", "version", "cell", "other_types", "operation", "group", "completed", "event"),
    *("resource_kind", "owner", *SIDE_FIGURES),
)
# Except in these kinds of table.
_NEEDED = {("operations", "operation"), ("log", "order")}


def choose_key(table: Table, role: str, known: Directory, findings: Findings) -> bool:
    """Make the column that best matches the `known` names the key of a table that describes them.

    Return False, and pass the table over, if only vague headings tie it to the plant.
    """
    first = table[role]
    candidates = [first] if first.is_chosen else [first, *first.rivals]
    best = max(candidates, key=known.count_found)
    figures = [column for name, column in table.columns.items() if name in AMOUNT_ROLES]
    is_vague = best.meaning.rank >= VAGUE or all(c.meaning.rank >= VAGUE for c in figures)
    if is_vague and not known.count_found(best):
        findings.ignore(table.place, "none of its names is in the plant", matters=True)
        table.kind = "unrelated"
        return False
    if best is not first:
        table.read_as[best.heading] = table.read_as.pop(first.heading)
    best.rivals = [column for column in (first, *first.rivals) if column is not best]
    table.columns[role] = best
    return True


def check_rivals(table: Table, findings: Findings) -> None:
    """Refuse two columns with an equal claim to a role, and record each doubtful choice."""
    for name, column in table.columns.items():
        role = name.split()[0]
        is_key = table.kind in ("machines", "groups", "demand") and role in ("machine_type", "part")
        rivals = [rival for rival in column.rivals if rival.cells != column.cells]
        is_plain = bool(column.addends) or column.heading.casefold() in (role, "")
        is_dispensable = role in _DISPENSABLE and (table.kind, role) not in _NEEDED
        if column.meaning.rank >= VAGUE and role == "machine_type" and not is_key:
            table.doubts.append(
                f"{table.grid.source} has no column of machines, so each {quoted(column.heading)} "
                "is taken for a machine type."
            )
        elif column.meaning.rank >= VAGUE and not (is_key or is_dispensable or is_plain):
            table.remarks.append(
                f"{quoted(column.heading)} is read as the {role.replace('_', ' ')}."
            )
        if is_key or is_dispensable or not rivals:
            continue
        equal = [rival.heading for rival in rivals if rival.meaning.rank == column.meaning.rank]
        if equal and not (
            role in ("part", "order", "machine_type") and _are_aliases(column, rivals[0])
        ):
            findings.fault(
                table.place,
                f"{listed([column.heading, *equal])} could each be the {role.replace('_', ' ')}. "
                f"Choose one, as in {column_option(role.removesuffix('_clock'), column.heading)}.",
            )
        elif role in AMOUNT_ROLES and not column.is_chosen:
            others = listed(rival.heading for rival in rivals)
            findings.assume(
                f"The {role.replace('_', ' ')} is {quoted(column.heading)}, not {others}."
            )


def _are_aliases(column: Column, rival: Column) -> bool:
    """Tell whether two columns name the same things, as a number and a name do."""
    pairs = set(zip(column.cells, rival.cells, strict=True))
    return len(pairs) == len(set(column.cells)) == len(set(rival.cells))
