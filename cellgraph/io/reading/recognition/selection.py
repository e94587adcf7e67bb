"""Recognising the tables on all grids, and choosing those that make up the plant."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from cellgraph.io.reading.findings import Findings, Place, listed
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.recognition.charts import find_charts
from cellgraph.io.reading.recognition.erp import translate
from cellgraph.io.reading.recognition.headings import VAGUE, Choices, read_heading
from cellgraph.io.reading.recognition.kinds import OF_A_MACHINE
from cellgraph.io.reading.recognition.lists import find_lists
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.table import Table

ROUTE_KINDS = ("steps", "routes", "numbered steps")

_NOT_FLOW = re.compile(r"\b(?:distances?|dist|costs?|times?|entfernung\w*|distanz\w*|kosten\w*)\b")
_FLOW = re.compile(r"\b(?:flows?|from|trips|von|\w*fluss\w*|transport\w*)\b")
_DEMAND = re.compile(r"demand|order|forecast|sales|volume|plan\b|bedarf|auftr|absatz|programm")
_NOT_DEMAND = re.compile(
    r"stock|inventor|\bbom\b|purchas|scrap|price|revenue|bestand|lager|stueckliste|umsatz"
)


def recognise(grids: list[Grid], choices: Choices, findings: Findings) -> list[Table]:
    """Return the tables of the plant. What is left out is recorded in `findings`."""
    tables = [table for grid in grids for table in find_lists(grid, choices)]
    if not any(table.kind in (*ROUTE_KINDS, "flows") and table.size for table in tables):
        listed_types = [table["machine_type"] for table in tables if table.kind == "machines"]
        types = {as_text(cell) for column in listed_types for cell in column.cells}
        tables += [chart for grid in grids for chart in find_charts(grid, types)]
    with_tables = {table.grid for table in tables}
    for grid in grids:
        if grid not in with_tables:
            findings.ignore(Place(grid.source), "no table recognised", matters=_has_table(grid))
    for table in tables:
        translate(table)
    tables += [own for table in tables if (own := _take_machines(table))]
    return _Selection(tables, findings).chosen()


def _take_machines(table: Table) -> Table | None:
    """Make a table of machines of the capacity and units that routings repeat in each row."""
    if table.kind != "steps":
        return None
    columns = {role: table.columns.pop(role) for role in OF_A_MACHINE if role in table}
    if "capacity" not in columns:
        for column in columns.values():
            table.unread.append(column.heading)
            del table.read_as[column.heading]
        return None
    columns["machine_type"] = replace(table["machine_type"], rivals=[])
    rows = list(enumerate(zip(*(column.cells for column in columns.values()), strict=True)))
    firsts = sorted({row: n for n, row in reversed(rows) if "" not in (row[0], row[-1])}.values())
    machines = Table(
        "machines", table.grid, table.header_row, {}, shape="machines", size=len(firsts)
    )
    for role, column in columns.items():
        machines.columns[role], machines.read_as[column.heading] = column.take(firsts), role
    return machines


def _has_table(grid: Grid) -> bool:
    """Tell a table that may have been meant for the plant from a page of notes."""
    rows = (row for row in grid.rows[:50] if len(row) - row.count("") > 1)
    return any(looks_numeric(cell) for row in rows for cell in row)


class _Selection:
    """Drops tables step by step, each for a reason that the user can read."""

    def __init__(self, tables: list[Table], findings: Findings) -> None:
        self.tables = tables
        self.findings = findings

    def chosen(self) -> list[Table]:
        self._drop(self._of("allocation"), "an allocation, not a plant")
        empty = [table for table in self.tables if not table.size and not _may_be_empty(table)]
        self._drop(empty, "a header with no rows")
        charts = [table for table in self._of("flows") if table.shape == "from-to chart"]
        self._drop([t for t in charts if _is_not_flow(t)], "a matrix of distances or costs")
        self._choose_shape()
        self._choose_routings()
        self._choose_flows()
        self._choose_demand()
        self._choose_machines()
        return self.tables

    def _of(self, *kinds: str) -> list[Table]:
        return [table for table in self.tables if table.kind in kinds]

    def _drop(self, tables: list[Table], why: str) -> None:
        for table in tables:
            self.tables.remove(table)
            self.findings.ignore(table.place, why, matters=True)

    def _prefer(self, tables: list[Table], is_better: Callable[[Table], object], why: str) -> None:
        """Drop the tables that fail a test, if any of them passes it."""
        tables = [table for table in tables if table in self.tables]
        if any(map(is_better, tables)):
            self._drop([table for table in tables if not is_better(table)], why)

    def _choose_shape(self) -> None:
        if self._of(*ROUTE_KINDS):
            self._drop(self._of("operations", "flows"), "the routings give the flow")
            return
        if self._of("flows"):
            self._drop(self._of("incidence"), "the flows are read in its place")
        else:
            no_usage = [table for table in self._of("operations") if "usage" not in table]
            self._drop(no_usage, "a list of operations with no part and no flows")
        self._drop(self._of("demand", "times"), "demand and times need routings")

    def _choose_routings(self) -> None:
        # A maintenance log or a tool list also has a part and a machine in each row.
        self._prefer(
            self._of(*ROUTE_KINDS),
            lambda table: table.kind != "steps" or "step" in table or "run_time" in table,
            "it has parts and machines, but no steps or times as the routings have",
        )

    def _choose_flows(self) -> None:
        charts = [table for table in self._of("flows") if table.shape == "from-to chart"]
        self._prefer(charts, lambda table: _FLOW.search(words(table.title)), "not named as flow")
        for kind in ("flows", "incidence"):
            for first, other in pairwise(self._of(kind)):
                if other.shape != "flows" or other.read_as != first.read_as:
                    fault = f"this is a second {other.shape}, after {first.place}. Give only one."
                    self.findings.fault(other.place, fault)

    def _choose_demand(self) -> None:
        self._drop(
            [t for t in self._of("demand") if _is_not_demand(t)],
            "stock, supply or money, not demand",
        )
        stating = [table for table in self._of("demand", *ROUTE_KINDS) if "demand" in table]
        only_demand = [t for t in stating if t.kind == "demand" and "batch_size" not in t]
        if any(not _is_vague(table) or table.kind != "demand" for table in stating):
            self._drop([t for t in only_demand if _is_vague(t)], "another table gives the demand")
        for first, other in pairwise(table for table in self._of("demand") if "demand" in table):
            if other["demand"].heading.casefold() != first["demand"].heading.casefold():
                headings = listed([first["demand"].heading, other["demand"].heading])
                self.findings.fault(
                    other.place,
                    f"this and {first.place} could both be the demand ({headings}). "
                    "Give only one, or name it with --column demand=HEADING.",
                )

    def _choose_machines(self) -> None:
        self._drop(self._of("placement"), "a layout, not a plant")
        self._prefer(
            self._of("machines"),
            lambda table: "capacity" in table or not _is_placement(table),
            "a layout, not a plant",
        )


def _may_be_empty(table: Table) -> bool:
    """A plant may have no flow. Without its operations, its flows must not pass for a chart."""
    return table.kind == "flows" or (table.kind == "operations" and "part" not in table)


def _is_placement(table: Table) -> bool:
    return "cell" in table and table["cell"].meaning.rank < VAGUE


def _is_not_flow(table: Table) -> bool:
    title, name = words(table.title), words(table.grid.name)
    if _NOT_FLOW.search(title):
        return not re.search(r"\b(?:flows?|trips)\b", title)
    return bool(_NOT_FLOW.search(name) and not _FLOW.search(name) and "flow" not in title)


def _is_vague(table: Table) -> bool:
    """Tell whether neither the heading nor the table's name says that a quantity is demand."""
    meaning = table["demand"].meaning
    return (
        meaning.rank >= VAGUE
        and (bool(meaning.one_of_many) or not meaning.measure.period)
        and not _DEMAND.search(words(table.hints))
    )


def _is_not_demand(table: Table) -> bool:
    if "demand" not in table or table["demand"].meaning.rank < VAGUE:
        return False
    is_unrelated = any("unrelated" in read_heading(text).meanings for text in table.unread)
    return bool(_NOT_DEMAND.search(words(table.hints))) or (is_unrelated and _is_vague(table))
