"""Blank cells that mean "as above"."""

from dataclasses import replace

from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.grids.grid import Cell
from cellgraph.io.reading.recognition.table import Column

AS_ABOVE = ("", '"', "''", "〃", "ditto")


def fill_down(column: Column, findings: Findings) -> Column:
    """Return the column with each blank or ditto mark replaced by the name above it."""
    if set(column.cells).isdisjoint(AS_ABOVE):
        return column
    findings.assume(f"A blank in {column.place} means the same as above.")
    above: Cell = ""
    return replace(column, cells=[above := above if c in AS_ABOVE else c for c in column.cells])
