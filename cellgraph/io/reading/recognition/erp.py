"""The habits of ERP systems that a column's name alone cannot settle."""

import re
from dataclasses import replace
from itertools import repeat

from cellgraph.io.reading.findings import column_option, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.headings import key
from cellgraph.io.reading.recognition.marks import is_no, is_yes
from cellgraph.io.reading.recognition.measures import Measure
from cellgraph.io.reading.recognition.numbers import NotANumber, read_number
from cellgraph.io.reading.recognition.table import Column, Table

# Epicor's StdFormat and StdBasis. A fixed standard (HR) is for a job of any size.
_EPICOR_FORMATS = {"HP": "h", "MP": "min", "PH": "pcs/h", "PM": "pcs/min", "HR": "h/batch"}
_EPICOR_STANDARDS = ("prodstandard", "prodstd")
_EPICOR_BASES = {"": 1, "E": 1, "U": 1, "C": 100, "M": 1000, "T": 10000}
_TRACKED = re.compile(r"auto|tracked|real time|computed|erfasst|nachverfolg|echtzeit", re.I)
# A centre's "Capacity" with no unit, up to this, is a count. As a time it would be of no use.
LARGEST_COUNT = 50


def translate(tables: list[Table]) -> None:
    """Rewrite an ERP system's tables in everyday terms."""
    routings = [table for table in tables if table.kind == "steps" and table.systems]
    for table in routings:
        _fill_machines(table)
        for system in sorted(table.systems & _HABITS.keys()):
            _HABITS[system](table, tables)
    if routings:
        systems = frozenset[str]().union(*(table.systems for table in routings))
        for table in tables:
            _read_side_table(table, systems)
    if any("Business Central" in table.systems for table in routings):
        _tell_centres_apart(tables)


def allows_equal_steps(table: Table) -> bool:
    """Odoo and ERPNext let steps share a sequence number, and then keep the rows' order."""
    return bool(table.systems & {"Odoo", "ERPNext"})


def _fill_machines(table: Table) -> None:
    """A step names either a group of machines or one machine, each in its own column."""
    column = table["machine_type"]
    for rival in column.rivals:
        if rival.meaning.rank <= 1 and not column.is_chosen:
            pairs = zip(column.cells, rival.cells, strict=True)
            column.cells = [other if cell == "" else cell for cell, other in pairs]


def _explain_standard_values(table: Table, _: list[Table]) -> None:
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


def _read_epicor_standard(table: Table, _: list[Table]) -> None:
    if "run_time" not in table or key(table["run_time"].heading) not in _EPICOR_STANDARDS:
        return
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
        unit = _EPICOR_FORMATS.get(form, form)  # An unknown code is refused later.
        if form in ("HP", "MP"):
            unit += f"/{_EPICOR_BASES.get(basis, 1)}"
            if basis not in _EPICOR_BASES:
                fault = f"{quoted(basis)} is no basis. Give E, C, M or T."
                table.faults.append((bases.at(index), fault))
        units.append(unit)
    times.units = replace(formats, cells=units)


def _read_fixed_times(table: Table, _: list[Table]) -> None:
    """ERPNext takes a Fixed Time once for a work order, whatever its quantity."""
    if "fixed_time" in table and "run_time" in table:
        fixed, times = table.columns.pop("fixed_time"), table["run_time"]
        if times.meaning.measure.basis != "total":
            per: list[Cell] = ["for each order" if is_yes(cell) else "" for cell in fixed.cells]
            times.units = replace(fixed, cells=per)


def _read_odoo_durations(table: Table, _: list[Table]) -> None:
    if "run_time" not in table:
        return
    if table["run_time"].meaning.rank == 1:
        _take_tracked_durations(table, table["run_time"])
    if "bill_quantity" in table:
        bills = table["bill_quantity"]
        table.leave_unread("bill_quantity")
        if not all(cell == "" or is_yes(cell) for cell in set(bills.cells)):
            table.doubts.append(
                f"Some bills in {bills.place} are not for 1 piece. Durations are taken as for one "
                "piece, as up to Odoo 18. From Odoo 19 they are for the bill's quantity: then give "
                f"{column_option('base_quantity', bills.heading)}."
            )


def _take_tracked_durations(table: Table, manual: Column) -> None:
    """Odoo plans with Duration. That is the Manual Duration unless it comes from tracked time."""
    modes = table["time_mode"].cells if "time_mode" in table else []
    computed = next((rival for rival in manual.rivals if rival.meaning.rank == 2), None)
    are_tracked = [bool(_TRACKED.search(as_text(mode))) for mode in modes]
    if computed:
        rows = zip(
            manual.cells, computed.cells, are_tracked if modes else repeat(True), strict=False
        )
        manual.cells = [own if is_tracked and own != "" else cell for cell, own, is_tracked in rows]
        manual.rivals.remove(computed)
        table.read_as[computed.heading] = "run_time"
        table.remarks.append(f"Where time is tracked, the run time is {quoted(computed.heading)}.")
    elif any(are_tracked):
        table.doubts.append(
            f"{table.grid.source}: some operations take their duration from tracked time, and the "
            f"file has only {quoted(manual.heading)}, which is used. Export Duration with it."
        )


def _fill_lot_sizes(table: Table, _: list[Table]) -> None:
    """In Business Central each line has its own Lot Size."""
    if "base_quantity" in table:
        table["base_quantity"].cells = [cell or 1.0 for cell in table["base_quantity"].cells]


def _tell_centres_apart(tables: list[Table]) -> None:
    """Business Central numbers work centres and machine centres apart, so both may have a 100."""
    columns: list[tuple[Column, list[str]]] = []
    for table in tables:
        if "centre_type" in table:
            kinds = [as_text(cell) for cell in table["centre_type"].cells]
        elif table.kind == "machines" and "Business Central" in table.systems:
            kinds = ["machine" if "parent_centre" in table else "work"] * table.size
        else:
            continue
        names = ["Machine Center" if k.lower().startswith("m") else "Work Center" for k in kinds]
        columns.append((table["machine_type"], names))
    pairs = {
        (as_text(c), k) for own, kinds in columns for c, k in zip(own.cells, kinds, strict=True)
    }
    twice = {number for number, kind in pairs if kind == "Work Center"}
    twice &= {number for number, kind in pairs if kind == "Machine Center"} - {""}
    for column, kinds in columns:
        numbers = zip(map(as_text, column.cells), kinds, strict=True)
        column.cells = [f"{kind} {n}" if n in twice else n for n, kind in numbers]


def _read_side_table(table: Table, systems: frozenset[str]) -> None:
    """Read a list of items or centres, which may show no sign of its system, as its routings."""
    if table.kind == "demand" and "batch_size" in table and "Business Central" in systems:
        sizes = table["batch_size"]
        sizes.cells = [1.0 if cell != "" and is_no(cell) else cell for cell in sizes.cells]
    if table.kind != "machines" or "capacity" not in table or not _is_count(table["capacity"]):
        return
    heading = table["capacity"].heading
    if "Business Central" in systems and "units" not in table:
        table.use("units", table.columns.pop("capacity"))
        table.systems |= systems
        table.remarks.append(f"{quoted(heading)} is a centre's number of machines.")
    elif "Odoo" in systems:
        table.leave_unread("capacity")
        table.remarks.append(
            f"{table.grid.source}: {quoted(heading)} is pieces made at once, and is not applied."
        )


def _is_count(capacity: Column) -> bool:
    if capacity.meaning.rank != 1 or capacity.meaning.measure != Measure():
        return False
    try:
        amounts = [read_number(cell, ".") for cell in set(capacity.cells) - {""}]
    except NotANumber:
        return False
    return any(number <= LARGEST_COUNT and not measure.unit for number, measure in amounts)


def _read_frepple_operations(table: Table, tables: list[Table]) -> None:
    """A frePPLe routing is an operation that has the item, and owns the steps."""
    names, items = table["machine_type"].cells, table["part"].cells
    blanks: list[Cell] = [""] * len(names)
    owners = table["owner"].cells if "owner" in table else blanks
    steps = table["step"].cells if "step" in table else blanks
    links = dict(zip(names, zip(owners, steps, strict=True), strict=True))
    for other in tables:
        if other.kind == "suboperations":
            rows = zip(other["part"].cells, other["step"].cells, strict=True)
            links |= zip(other["suboperation"].cells, rows, strict=True)
    item_of = dict(zip(names, items, strict=True))
    table["part"].cells = [
        item_of.get(links[name][0]) or links[name][0] or item_of[name] or name for name in names
    ]
    numbers: list[Cell] = [links[name][1] or 1.0 for name in names]
    table.columns["step"] = replace(table.columns.get("step", table["part"]), cells=numbers)
    table["part"].rivals = table["step"].rivals = []
    if "run_time" in table:
        table["run_time"].cells = [cell or 0.0 for cell in table["run_time"].cells]
    parents = {owner for owner, _ in links.values()}
    table.keep([index for index, name in enumerate(names) if name not in parents])


_HABITS = {
    "SAP": _explain_standard_values,
    "Epicor": _read_epicor_standard,
    "ERPNext": _read_fixed_times,
    "Odoo": _read_odoo_durations,
    "Business Central": _fill_lot_sizes,
    "frePPLe": _read_frepple_operations,
}
