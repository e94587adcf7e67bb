"""Recognising the tables on all grids, and choosing those that make up the plant."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from cellgraph.io.reading.findings import Findings, Place, column_option, listed, typed
from cellgraph.io.reading.grids.grid import Grid, as_text
from cellgraph.io.reading.recognition.bookings import settle_machines
from cellgraph.io.reading.recognition.charts import find_charts
from cellgraph.io.reading.recognition.erp import translate
from cellgraph.io.reading.recognition.headings import VAGUE, Choices, read_heading
from cellgraph.io.reading.recognition.kinds import FOOTPRINT, OF_A_MACHINE, STAMPS
from cellgraph.io.reading.recognition.lists import find_lists
from cellgraph.io.reading.recognition.measures import words
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.research_formats import has_commented_format
from cellgraph.io.reading.recognition.roles import KINDS_OF_SHAPE
from cellgraph.io.reading.recognition.table import Table

ROUTE_KINDS = KINDS_OF_SHAPE["routings"]

_NOT_FLOW = re.compile(
    r"\b(?:dist|distanc\w+|distanz\w*|entfernung\w*|costs?|costes?|custos?|couts?|kosten\w*|times?"
    r"|tiempos?|temp[ios]s?|change ?overs?|set ?ups?|\w*ruest\w*|cambios?|changements?|reglages?"
    r"|attrezzaggi\w*)\b|距离|时间|成本|换型|换模|切换"
)
_FLOW = re.compile(r"\b(?:flows?|from|trips|von|\w*fluss\w*|transport\w*|flu[jx]o?)\b|流")
_DEMAND = re.compile(r"demand|order|forecast|sales|volume|plan\b|bedarf|auftr|absatz|programm")
_NOT_DEMAND = re.compile(
    r"stock|inventor|\bbom\b|purchas|scrap|price|revenue|bestand|lager|stueckliste|umsatz"
)


def recognise(grids: list[Grid], choices: Choices, findings: Findings) -> list[Table]:
    """Return the tables of the plant. What is left out is recorded in `findings`."""
    # The comment above a research format, such as "# machines, parts", is no header.
    commented = [grid for grid in grids if has_commented_format(grid)]
    tables = list(find_lists([grid for grid in grids if grid not in commented], choices))
    has_plant = any(table.kind in (*ROUTE_KINDS, "log", "flows") and table.size for table in tables)
    if not has_plant and choices.shape != "log":
        listed_types = [table["machine_type"] for table in tables if table.kind == "machines"]
        types = {as_text(cell) for column in listed_types for cell in column.cells}
        tables += find_charts(grids, types, None if choices.shape == "routings" else choices.shape)
    with_tables = {column.grid.source for table in tables for column in table.columns.values()}
    for grid in grids:
        if grid.source not in with_tables:
            findings.ignore(Place(grid.source), "no table recognised", matters=_has_table(grid))
    translate(tables)
    for table in tables:
        if table.kind == "log":
            settle_machines(table)
    tables += [own for table in tables if (own := _take_machines(table))]
    return _Selection(tables, choices.shape, findings).chosen()


def _take_machines(table: Table) -> Table | None:
    """Make a table of machines of the capacity and units that routings repeat in each row."""
    if table.kind != "steps":
        return None
    roles = [role for role in OF_A_MACHINE if role in table]
    if "capacity" not in roles and not any(table[role].is_chosen for role in roles):
        for role in roles:
            table.leave_unread(role)
        return None
    columns = {role: table.columns.pop(role) for role in roles}
    columns["machine_type"] = replace(table["machine_type"], rivals=[])
    rows = list(enumerate(zip(*(column.cells for column in columns.values()), strict=True)))
    firsts = sorted({row: n for n, row in reversed(rows) if "" not in (row[0], row[-1])}.values())
    machines = Table(
        "machines", table.grid, table.header_row, {}, shape="machines", size=len(firsts)
    )
    for role, column in columns.items():
        machines.use(role, column.take(firsts))
    return machines


def _has_table(grid: Grid) -> bool:
    """Tell a table that may have been meant for the plant from a page of notes."""
    rows = (row for row in grid.rows[:50] if len(row) - row.count("") > 1)
    return any(looks_numeric(cell) for row in rows for cell in row)


class _Selection:
    """Drops tables step by step, each for a reason that the user can read."""

    def __init__(self, tables: list[Table], shape: str | None, findings: Findings) -> None:
        self.tables = tables
        self.shape = shape
        self.findings = findings

    def chosen(self) -> list[Table]:
        self._drop(self._of("allocation"), "an allocation, not a plant")
        empty = [table for table in self.tables if not table.size and not _may_be_empty(table)]
        self._drop(empty, "a header with no rows")
        self._drop_other_matrices()
        self._choose_log_or_routings()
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

    def _drop_other_matrices(self) -> None:
        charts = [table for table in self._of("flows") if table.shape == "from-to chart"]
        parts = {cell for table in self._of("demand") for cell in table["part"].cells}
        others = [t for t in charts if _is_not_flow(t) or set(t["from"].cells) <= parts]
        if self.shape != "from-to" or len(others) < len(charts):
            why = "a matrix of distances, costs or changeover times"
            cure = "" if len(others) < len(charts) else " (if it is flow, give --shape from-to)"
            self._drop(others, why + cure)
        found = self._of(*ROUTE_KINDS, "operations", "flows", "incidence", "unclear")
        self._prefer(found, lambda table: table.kind != "unclear", "numbers with no labels")
        self._prefer(found, lambda table: "rows" not in table.read_as, "numbers with no labels")
        shops = [table for table in self._of("steps") if table.shape.endswith("job shop")]
        if len(shops) > 1:
            self._refuse_second(*shops[:2])

    def _choose_log_or_routings(self) -> None:
        routings = [t for t in self._of(*ROUTE_KINDS) if _has_steps_or_times(t)]
        if routings and self._of("log"):
            self.findings.doubt(
                f"There are routings, in {routings[0].place}, and a production log, in "
                f"{self._of('log')[0].place}. The routings are read. For the log, give --shape log."
            )
            self._drop(self._of("log"), "the routings are read in its place")
        elif self._of("log"):
            self._drop(self._of(*ROUTE_KINDS, "times"), "the log is read in its place")
            self._prefer(self._of("log"), _has_times, "it has no times, as the log has")

    def _refuse_second(self, first: Table, other: Table) -> None:
        sheet = first.grid.sheet if first.grid.sheet != other.grid.sheet else ""
        cure = f", as with --sheet {typed(sheet)}" if sheet else ""
        fault = f"this is a second {other.shape}, after {first.place}. Give only one{cure}."
        self.findings.fault(other.place, fault)
        self.findings.raise_faults()  # Read together, the two would only give more.

    def _choose_shape(self) -> None:
        if self._of(*ROUTE_KINDS, "log"):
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
            _has_steps_or_times,
            "it has parts and machines, but no steps or times as the routings have",
        )

    def _choose_flows(self) -> None:
        charts = [table for table in self._of("flows") if table.shape == "from-to chart"]
        self._prefer(charts, lambda table: _FLOW.search(words(table.title)), "not named as flow")
        for kind in ("flows", "incidence"):
            for first, other in pairwise(self._of(kind)):
                if other.shape != "flows" or other.read_as != first.read_as:
                    self._refuse_second(first, other)

    def _choose_demand(self) -> None:
        self._drop(
            [t for t in self._of("demand") if _is_not_demand(t)],
            "stock, supply or money, not demand",
        )
        self._prefer(
            [table for table in self._of("demand") if "demand" in table],
            lambda table: table["demand"].is_chosen,
            "another column is named as the demand",
        )
        stating = [table for table in self._of("demand", *ROUTE_KINDS) if "demand" in table]
        only_demand = [t for t in stating if t.kind == "demand" and "batch_size" not in t]
        if any(not _is_vague(table) or table.kind != "demand" for table in stating):
            self._drop([t for t in only_demand if _is_vague(t)], "another table gives the demand")
        for first, other in pairwise(table for table in self._of("demand") if "demand" in table):
            is_alike = other["demand"].heading.casefold() == first["demand"].heading.casefold()
            if not is_alike and not other["demand"].is_chosen:
                headings = listed([first["demand"].heading, other["demand"].heading])
                self.findings.fault(
                    other.place,
                    f"this and {first.place} could both be the demand ({headings}). "
                    f"Choose one, as in {column_option('demand', first['demand'].heading)}.",
                )

    def _choose_machines(self) -> None:
        for table in self._of("placement"):
            lists_types = (
                self._of("log") and not self._of("groups") and table["machine_type"].rivals
            )
            cells = read_heading(table["cell"].heading)
            if self._of("log") and "group" in cells.meanings and not lists_types:
                table.columns["group"] = table.columns.pop("cell")
                table.kind = table.shape = "groups"
            elif lists_types or (not _is_placement(table) and table.columns.keys() & {*FOOTPRINT}):
                table.kind = table.shape = "machines"
        self._drop(self._of("placement"), "a layout, not a plant")
        self._prefer(
            self._of("machines"),
            lambda table: "capacity" in table or not _is_placement(table),
            "a layout, not a plant",
        )


def _has_steps_or_times(table: Table) -> bool:
    return table.kind != "steps" or "step" in table or "run_time" in table


def _has_times(log: Table) -> bool:
    return bool(log.columns.keys() & {*STAMPS, "duration", "run_time"})


def _may_be_empty(table: Table) -> bool:
    """Keep an empty list of flows, as a plant may have none, and an empty list of operations.

    If that list were dropped, its flows would be read as a from-to chart.
    """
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
