"""Choosing, among all the tables that were recognised, those that make up the plant."""

from collections.abc import Callable
from itertools import pairwise

from cellgraph.io.reading.findings import Cure, Findings, listed
from cellgraph.io.reading.notation.headings import VAGUE, read_heading
from cellgraph.io.reading.notation.vocabulary import mentions
from cellgraph.io.reading.recognition.candidates import Candidate
from cellgraph.io.reading.recognition.roles import KINDS_OF_SHAPE
from cellgraph.io.reading.roles import FOOTPRINT, STAMPS

ROUTE_KINDS = KINDS_OF_SHAPE["routings"]
_NAMES = {"from-to": "from-to chart"} | dict.fromkeys(
    ("machine-part", "part-machine"), "incidence matrix"
)
NOT_FLOW = ("distance or cost", "time", "setup")


class Selection:
    """Drops tables step by step, each for a reason that the user can read.

    `unexplained` are those dropped that are not known to be something else, such as a layout.
    """

    def __init__(self, tables: list[Candidate], shape: str | None, findings: Findings) -> None:
        self.tables = tables
        self.shape = shape
        self.findings = findings
        self.unexplained: list[Candidate] = []

    def chosen(self) -> list[Candidate]:
        self._drop(self._of("allocation"), "an allocation, not a plant")
        empty = [table for table in self.tables if not table.has_rows and not _may_be_empty(table)]
        self._drop(empty, "a header with no rows")
        self._drop_other_matrices()
        self._choose_log_or_routings()
        self._choose_shape()
        self._choose_routings()
        self._choose_flows()
        self._choose_demand()
        self._choose_machines()
        return self.tables

    def _of(self, *kinds: str) -> list[Candidate]:
        return [table for table in self.tables if table.kind in kinds]

    def _drop(self, tables: list[Candidate], why: str, *, is_sure: bool = True) -> None:
        self.unexplained += [] if is_sure else tables
        for table in tables:
            self.tables.remove(table)
            self.findings.ignore(table.place, why, matters=True)

    def _prefer(
        self,
        tables: list[Candidate],
        is_better: Callable[[Candidate], object],
        why: str,
        *,
        is_sure: bool = True,
    ) -> None:
        """Drop the tables that fail a test, if any of them passes it."""
        tables = [table for table in tables if table in self.tables]
        if any(map(is_better, tables)):
            self._drop([table for table in tables if not is_better(table)], why, is_sure=is_sure)

    def _drop_other_matrices(self) -> None:
        charts = [table for table in self._of("flows") if table.matrices]
        parts = {name for table in self._of("demand") for name in table["part"].names}
        others = [t for t in charts if _is_not_flow(t) or {*t.matrices[0].rows.values()} <= parts]
        if self.shape != "from-to" or len(others) < len(charts):
            why = "a matrix of distances, costs or changeover times"
            cure = "" if len(others) < len(charts) else " (if it is flow, give --shape from-to)"
            self._drop(others, why + cure)
        found = self._of(*ROUTE_KINDS, "operations", "flows", "incidence", "unclear")
        self._prefer(found, lambda table: table.kind != "unclear", "numbers with no labels")
        self._prefer(
            found,
            lambda table: not any(m.is_unlabelled for m in table.matrices),
            "numbers with no labels",
        )
        shops = [table for table in self._of("steps") if table.entry.shape.endswith("job-shop")]
        if len(shops) > 1:
            self._refuse_second(*shops[:2])

    def _choose_log_or_routings(self) -> None:
        routings = [t for t in self._of(*ROUTE_KINDS) if _has_steps_or_times(t)]
        if routings and self._of("log"):
            self.findings.doubt(
                f"There are routings, in {routings[0].place}, and a production log, in "
                f"{self._of('log')[0].place}. The routings are read.",
                Cure({"shape": "log"}, "for the log"),
            )
            self._drop(self._of("log"), "the routings are read in its place")
        elif self._of("log"):
            self._drop(
                self._of(*ROUTE_KINDS, "times"), "the log is read in its place", is_sure=False
            )
            self._prefer(
                self._of("log"), _has_times, "it has no times, as the log has", is_sure=False
            )

    def _refuse_second(self, first: Candidate, other: Candidate) -> None:
        what = _NAMES.get(other.entry.shape, other.entry.shape.replace("-", " ") or other.kind)
        cures = [Cure({"sheet": own.grid.sheet}) for own in (first, other) if own.grid.sheet]
        fault = f"this is a second {what}, after {first.place}. Give only one."
        self.findings.fault(other.place, fault, *cures)
        self.findings.raise_faults()  # Read together, the two would only give more.

    def _choose_shape(self) -> None:
        if self._of(*ROUTE_KINDS, "log"):
            self._drop(self._of("operations", "flows"), "the routings give the flow", is_sure=False)
            return
        if self._of("flows"):
            self._drop(self._of("incidence"), "the flows are read in its place")
        else:
            no_usage = [table for table in self._of("operations") if "usage" not in table]
            self._drop(no_usage, "a list of operations with no part and no flows")
        self._drop(self._of("demand", "times", "bom"), "it needs routings")
        self._drop(self._of("groups"), "it needs routings or a log")

    def _choose_routings(self) -> None:
        # A maintenance log or a tool list also has a part and a machine in each row.
        self._prefer(
            self._of(*ROUTE_KINDS),
            _has_steps_or_times,
            "it has parts and machines, but no steps or times as the routings have",
            is_sure=False,
        )

    def _choose_flows(self) -> None:
        charts = [table for table in self._of("flows") if table.matrices]
        self._prefer(
            charts, lambda table: mentions(table.title, "flow", "from"), "not named as flow"
        )
        for kind in ("flows", "incidence"):
            for first, other in pairwise(self._of(kind)):
                if not other.block or _headings(other) != _headings(first):
                    self._refuse_second(first, other)

    def _choose_demand(self) -> None:
        vague = [t for t in self._of("demand") if "demand" in t and t["demand"].rank >= VAGUE]
        bills = [table for table in vague if mentions(table.hints, "bill")]
        self._drop(bills, "a bill of materials with no column of parents", is_sure=False)
        self._drop(
            [t for t in vague if t not in bills and _is_not_demand(t)],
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
            self._drop(
                [t for t in only_demand if _is_vague(t)],
                "another table gives the demand",
                is_sure=False,
            )
        for first, other in pairwise(table for table in self._of("demand") if "demand" in table):
            is_alike = other["demand"].heading.casefold() == first["demand"].heading.casefold()
            if not is_alike and not other["demand"].is_chosen:
                headings = [first["demand"].heading, other["demand"].heading]
                self.findings.fault(
                    other.place,
                    f"this and {first.place} could both be the demand ({listed(headings)}).",
                    *(Cure.column("demand", heading) for heading in headings),
                )

    def _choose_machines(self) -> None:
        for table in self._of("placement"):
            lists_types = (
                self._of("log") and not self._of("groups") and table.rivals["machine_type"]
            )
            cells = read_heading(table["cell"].heading)
            if self._of("log") and "group" in cells.meanings and not lists_types:
                table.columns["group"] = table.columns.pop("cell")
                table.kind = "groups"
            elif lists_types or (not _is_placement(table) and table.columns.keys() & {*FOOTPRINT}):
                table.kind = "machines"
        self._drop(self._of("placement"), "a layout, not a plant")
        self._prefer(
            self._of("machines"),
            lambda table: "capacity" in table or not _is_placement(table),
            "a layout, not a plant",
        )


def _has_steps_or_times(table: Candidate) -> bool:
    return table.kind != "steps" or not table.block or "step" in table or "run_time" in table


def _has_times(log: Candidate) -> bool:
    return bool(log.columns.keys() & {*STAMPS, "duration", "run_time"})


def _may_be_empty(table: Candidate) -> bool:
    """Keep an empty list of flows, as a plant may have none, and an empty list of operations.

    If that list were dropped, its flows would be read as a from-to chart.
    """
    return table.kind == "flows" or (table.kind == "operations" and "part" not in table)


def _is_placement(table: Candidate) -> bool:
    return "cell" in table and table["cell"].rank < VAGUE


def _headings(table: Candidate) -> dict[str, str]:
    return {role: column.heading for role, column in table.read}


def _is_not_flow(table: Candidate) -> bool:
    if mentions(table.title, "flow"):
        return False
    is_named_so = mentions(table.grid.name, *NOT_FLOW) and not mentions(
        table.grid.name, "flow", "from"
    )
    return is_named_so or mentions(table.title, *NOT_FLOW)


def _is_vague(table: Candidate) -> bool:
    """Tell whether neither the heading nor the table's name says that a quantity is demand."""
    meaning = table["demand"].meaning
    return (
        meaning.rank >= VAGUE
        and (bool(meaning.one_of_many) or not meaning.measure.period)
        and not mentions(table.hints, "demand")
    )


def _is_not_demand(table: Candidate) -> bool:
    is_unrelated = any("unrelated" in heading.meanings for heading in table.unread.values())
    return mentions(table.hints, "stock or money") or (is_unrelated and _is_vague(table))
