"""Blank cells that mean "as above", and parts whose steps are all blank."""

from dataclasses import replace

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.marks import is_no
from cellgraph.io.reading.recognition.table import Column, Table

AS_ABOVE = ("", '"', "''", "〃", "ditto")


def fill_down(column: Column, findings: Findings) -> Column:
    """Return the column with each blank or ditto mark replaced by the name above it."""
    if set(column.cells).isdisjoint(AS_ABOVE):
        return column
    findings.assume(f"A blank in {column.place} means the same as above.")
    above: Cell = ""
    return replace(column, cells=[above := above if c in AS_ABOVE else c for c in column.cells])


def note_no_steps(table: Table, index: int, findings: Findings, *, matters: bool) -> None:
    """Pass over a part that has no steps. If it has demand, that demand is unrouted."""
    place, name = table["part"].at(index), as_text(table["part"].cells[index])
    if "demand" in table and not is_no(table["demand"].cells[index]):
        findings.unrouted.append((place, name, ""))
    findings.ignore(place, f"{quoted(name)} has no steps", matters=matters)
