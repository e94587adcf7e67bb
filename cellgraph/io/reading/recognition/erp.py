"""The habits of ERP systems that a column's name alone cannot settle."""

from dataclasses import replace

from cellgraph.io.reading.findings import quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.headings import key
from cellgraph.io.reading.recognition.marks import is_yes
from cellgraph.io.reading.recognition.table import Table

# Epicor's StdFormat and StdBasis. A fixed standard (HR) is for a job of any size.
_EPICOR_FORMATS = {"HP": "h", "MP": "min", "PH": "pcs/h", "PM": "pcs/min", "HR": "h/batch"}
_EPICOR_BASES = {"": 1, "E": 1, "U": 1, "C": 100, "M": 1000, "T": 10000}


def translate(table: Table) -> None:
    """Rewrite an ERP system's routings in everyday terms."""
    if table.kind != "steps" or not table.systems:
        return
    _fill_machines(table)
    if "SAP" in table.systems:
        _explain_standard_values(table)
    if "run_time" not in table:
        return
    if key(table["run_time"].heading) in ("prodstandard", "prodstd"):
        _read_epicor_standard(table)
    if "fixed_time" in table:
        fixed = table.columns.pop("fixed_time")
        per: list[Cell] = ["per batch" if is_yes(cell) else "" for cell in fixed.cells]
        table["run_time"].units = replace(fixed, cells=per)


def allows_equal_steps(table: Table) -> bool:
    """Odoo and ERPNext let steps share a sequence number, and then keep the rows' order."""
    return bool(table.systems & {"Odoo", "ERPNext"})


def _fill_machines(table: Table) -> None:
    """A step names either a group of machines or one machine, each in its own column."""
    column = table["machine_type"]
    for rival in column.rivals:
        if rival.meaning.rank <= 1:
            pairs = zip(column.cells, rival.cells, strict=True)
            column.cells = [other if cell == "" else cell for cell, other in pairs]


def _explain_standard_values(table: Table) -> None:
    used = [
        f"{table[role].heading} as the {role.replace('_', ' ')}"
        for role in ("setup_time", "run_time")
        if role in table and table[role].meaning.unit_column and table[role].meaning.rank > 0
    ]
    if used:
        table.remarks.append(
            f"Read {' and '.join(used)}. A work centre's standard value key may order them "
            "otherwise: then name them with --column."
        )


def _read_epicor_standard(table: Table) -> None:
    times = table["run_time"]
    if "standard_format" not in table:
        if not times.meaning.measure.unit:
            fault = f"{quoted(times.heading)} may be a time or a rate. Export StdFormat with it."
            table.faults.append((table.place, fault))
        return
    formats = table.columns.pop("standard_format")
    bases = table.columns.pop("standard_basis", replace(formats, cells=[""] * len(formats.cells)))
    units: list[Cell] = []
    for index, (form, basis) in enumerate(zip(formats.cells, bases.cells, strict=True)):
        form, basis = as_text(form).upper(), as_text(basis).upper()
        unit = _EPICOR_FORMATS.get(form, form)  # Another code fails as an unknown unit.
        if form in ("HP", "MP"):
            unit += f"/{_EPICOR_BASES.get(basis, 1)}"
            if basis not in _EPICOR_BASES:
                fault = f"{quoted(basis)} is no basis. Give E, C, M or T."
                table.faults.append((bases.at(index), fault))
        units.append(unit)
    times.units = replace(formats, cells=units)
