"""The habits of ERP systems that a column's role alone does not settle."""

import re
from dataclasses import replace
from itertools import repeat

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.notation.numbers import is_no, is_yes
from cellgraph.io.reading.tables.table import Table

# Epicor's StdFormat and StdBasis. A fixed standard (HR) is for a job of any size.
_EPICOR_FORMATS = {"HP": "h", "MP": "min", "PH": "pcs/h", "PM": "pcs/min", "HR": "h/batch"}
_EPICOR_BASES = {"": 1, "E": 1, "U": 1, "C": 100, "M": 1000, "T": 10000}
TRACKED = re.compile(r"auto|tracked|real time|computed|erfasst|nachverfolg|echtzeit", re.I)


def translate(tables: list[Table], findings: Findings) -> None:
    """Rewrite an ERP system's tables in everyday terms."""
    for table in tables:
        if "run_time" in table:
            _read_time_columns(table, findings)
        if table.system == "frePPLe" and table.kind == "steps":
            _read_frepple_operations(table, tables)
    if any(table.system == "Business Central" for table in tables):
        _tell_centres_apart(tables)
        for table in tables:
            # Each line has its own Lot Size, and an item's is 0 where none is set.
            if "base_quantity" in table:
                table["base_quantity"].cells = [c or 1.0 for c in table["base_quantity"].cells]
            if table.kind == "demand" and (sizes := table.columns.get("batch_size")):
                sizes.cells = [1.0 if cell != "" and is_no(cell) else cell for cell in sizes.cells]


def allows_equal_steps(table: Table) -> bool:
    """Odoo and ERPNext let steps share a sequence number, and then keep the rows' order."""
    return table.system in ("Odoo", "ERPNext")


def _read_time_columns(table: Table, findings: Findings) -> None:
    times = table["run_time"]
    if "standard_format" in table:
        times.units = replace(table["standard_format"], cells=_epicor_units(table, findings))
    if "fixed_time" in table and times.measure.basis != "total":
        # ERPNext takes a Fixed Time once for a work order, whatever its quantity.
        per: list[Cell] = ["for each order" * is_yes(cell) for cell in table["fixed_time"].cells]
        times.units = replace(table["fixed_time"], cells=per)
    if tracked := table.columns.get("tracked_time"):
        modes = table["time_mode"].cells if "time_mode" in table else repeat("tracked")
        times.cells = [
            own if own != "" and TRACKED.search(as_text(mode)) else manual
            for manual, own, mode in zip(times.cells, tracked.cells, modes, strict=False)
        ]
        findings.assume(f"Where time is tracked, the run time is {quoted(tracked.heading)}.")


def _epicor_units(table: Table, findings: Findings) -> list[Cell]:
    bases = table["standard_basis"].cells if "standard_basis" in table else repeat("")
    units: list[Cell] = []
    for index, (form, basis) in enumerate(zip(table["standard_format"].cells, bases, strict=False)):
        form, basis = as_text(form).upper(), as_text(basis).upper()
        unit = _EPICOR_FORMATS.get(form, form)  # An unknown code is refused later.
        if form in ("HP", "MP"):
            unit += f"/{_EPICOR_BASES.get(basis, 1)}"
            if basis not in _EPICOR_BASES:
                fault = f"{quoted(basis)} is no basis. Give E, C, M or T."
                findings.fault(table["standard_basis"].at(index), fault)
        units.append(unit)
    return units


def _tell_centres_apart(tables: list[Table]) -> None:
    """Business Central numbers work centres and machine centres apart, so both may have a 100."""
    centres: dict[Table, list[tuple[str, str]]] = {}
    for table in tables:
        if "centre_type" in table:
            kinds = [as_text(cell).lower().startswith("m") for cell in table["centre_type"].cells]
        elif table.kind == "machines" and table.system:
            kinds = ["parent_centre" in table] * table.size
        else:
            continue
        names = ("Machine Center" if is_machine else "Work Center" for is_machine in kinds)
        centres[table] = list(zip(names, map(as_text, table["machine_type"].cells), strict=True))
    every = {centre for own in centres.values() for centre in own}
    twice = {
        n for kind, n in every if n and kind == "Work Center" and ("Machine Center", n) in every
    }
    for table, own in centres.items():
        table["machine_type"].cells = [f"{kind} {n}" if n in twice else n for kind, n in own]


def _read_frepple_operations(table: Table, tables: list[Table]) -> None:
    """A frePPLe routing is an operation that has the item, and owns the steps."""
    names = (table.columns.get("operation") or table["machine_type"]).cells
    blanks: list[Cell] = [""] * len(names)
    owners = table["owner"].cells if "owner" in table else blanks
    steps = table["step"].cells if "step" in table else blanks
    links = dict(zip(names, zip(owners, steps, strict=True), strict=True))
    for other in tables:
        if other.kind == "suboperations":
            rows = zip(other["part"].cells, other["step"].cells, strict=True)
            links |= zip(other["suboperation"].cells, rows, strict=True)
    item_of = dict(zip(names, table["part"].cells, strict=True))
    table["part"].cells = [
        item_of.get(links[name][0]) or links[name][0] or item_of[name] or name for name in names
    ]
    numbers: list[Cell] = [links[name][1] or 1.0 for name in names]
    table.columns["step"] = replace(table.columns.get("step", table["part"]), cells=numbers)
    if "run_time" in table:
        table["run_time"].cells = [cell or 0.0 for cell in table["run_time"].cells]
    parents = {owner for owner, _ in links.values()}
    table.keep([index for index, name in enumerate(names) if name not in parents])
