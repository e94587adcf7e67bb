"""From a mapping and its grids to a plant. Nothing here guesses."""

from dataclasses import dataclass

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.reading.findings import Findings
from cellgraph.io.reading.logs.plant import draft_log
from cellgraph.io.reading.mapping import PlantMapping
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.roles import LOSSES
from cellgraph.io.reading.sense import doubts_about
from cellgraph.io.reading.shapes.alternatives import spread_alternatives
from cellgraph.io.reading.shapes.draft import Draft
from cellgraph.io.reading.shapes.erp import translate
from cellgraph.io.reading.shapes.machines import take_machines
from cellgraph.io.reading.shapes.names import listed_types
from cellgraph.io.reading.shapes.operations import draft_from_to, draft_incidence, draft_operations
from cellgraph.io.reading.shapes.routings import draft_routings
from cellgraph.io.reading.shapes.steps import tidy_rows
from cellgraph.io.reading.shapes.unfolding import unfold
from cellgraph.io.reading.tables.cutting import Grids, cut_tables
from cellgraph.io.reading.tables.decimals import settle_decimal_marks
from cellgraph.io.reading.tables.table import Table

# The kinds of table that can hold a plant, each with the other kinds that it has a use for.
_COMPANIONS = {
    "log": {"machines", "demand", "bom"},
    "steps": {"machines", "demand", "bom", "times", "lookup", "suboperations"},
    "operations": {"machines", "flows"},
    "flows": {"machines"},
    "incidence": {"machines"},
}


@dataclass
class Reading:
    """A plant and how it was read. If it `lacks_capacity`, that says so, and all loads are 0."""

    draft: Draft
    tables: list[Table]
    findings: Findings
    lacks_capacity: str
    mapping: PlantMapping

    @property
    def plant(self) -> nx.DiGraph:
        return self.draft.plant

    @property
    def stated_units(self) -> set[str]:
        return {name for name, entry in self.draft.types.items() if entry.units}


def apply(mapping: PlantMapping, grids: Grids, findings: Findings) -> Reading:
    """Return the plant that a mapping describes, or raise with every fault found."""
    options, tables = mapping.options, cut_tables(mapping, grids, findings)
    kind = _main_kind(mapping, tables, findings)
    _prepare(tables, options, findings)
    draft = _draft(kind, tables, options, findings)
    if findings.faults and draft.lacks_capacity:
        findings.fault(*draft.lacks_capacity)
    if not findings.faults and not draft.plant:
        findings.fault(tables[0].place, "no row of the plant is left to read. Fill in its steps.")
    findings.raise_faults()
    draft.add_machines(findings)
    draft.plant.graph["flow_unit"] = "visits" if kind == "incidence" else options.flow or "trips"
    place, lack = draft.lacks_capacity or (None, "")
    lack = f"{findings.describe(place)}: {lack}" if place else ""
    reading = Reading(draft, tables, findings, lack, mapping)
    findings.doubts += doubts_about(draft.plant, listed_types(tables), reading.stated_units)
    return reading


def _main_kind(mapping: PlantMapping, tables: list[Table], findings: Findings) -> str:
    kind = next((kind for kind in _COMPANIONS if any(t.kind == kind for t in tables)), None)
    if kind is None:
        raise InputError(
            f"{mapping.file}: no table holds a plant. Give one the shape routings, log, "
            "operations, from-to or incidence, and name its columns."
        )
    for table in tables if mapping.file else ():
        if table.kind not in (kind, *_COMPANIONS[kind]):
            main = "routings" if kind == "steps" else kind
            fault = f"a plant of {main} has no use for this table. Delete its shape."
            raise InputError(f"{findings.describe(table.place)}: {fault}")
    return kind


def _prepare(tables: list[Table], options: ReadingOptions, findings: Findings) -> None:
    if options.apply_efficiency and not any(role in table for table in tables for role in LOSSES):
        findings.doubt("No column of efficiency is read. So --apply-efficiency changes nothing.")
    translate(tables, findings)
    tables += [own for table in tables if table.kind == "steps" for own in take_machines(table)]
    for table in tables:
        if table.kind in ("steps", "times"):
            unfold(table, listed_types(tables), findings)
    for table in tables:
        if table.kind == "steps":
            tidy_rows(table, tables, options.same_step, findings)
    spread_alternatives(tables, findings)
    settle_decimal_marks(tables, options.decimal_mark, findings)


def _draft(kind: str, tables: list[Table], options: ReadingOptions, findings: Findings) -> Draft:
    if kind in ("log", "steps"):
        return (draft_log if kind == "log" else draft_routings)(tables, options, findings)
    if options.default_capacity:
        findings.assume("The capacity given is not used, as there are no times.")
    if kind == "operations":
        return draft_operations(tables, options.same_step, findings)
    return (draft_from_to if kind == "flows" else draft_incidence)(tables, findings)
