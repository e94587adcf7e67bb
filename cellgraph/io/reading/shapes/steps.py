"""Reading tables with one row per step into each part's route."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, groupby, pairwise, repeat
from operator import attrgetter

from cellgraph.io.reading.findings import Cure, Findings, Place, listed, quoted
from cellgraph.io.reading.grids.grid import AS_ABOVE, Cell, as_text
from cellgraph.io.reading.notation.numbers import STEP_NUMBER
from cellgraph.io.reading.roles import OF_A_ROUTE
from cellgraph.io.reading.shapes.alternatives import EITHER_MACHINE, read_ranks
from cellgraph.io.reading.shapes.amounts import Amount, read_amounts, read_demand, read_numbers
from cellgraph.io.reading.shapes.erp import allows_equal_steps
from cellgraph.io.reading.shapes.names import fill_down, folded, listed_types, read_names, unify
from cellgraph.io.reading.shapes.step_rows import (
    drop_people_and_tools,
    drop_placeholders,
    first_rows,
    look_up_machines,
    mark_continued_rows,
    people_and_tools,
)
from cellgraph.io.reading.shapes.unfolding import note_no_steps
from cellgraph.io.reading.tables.table import Column, Table


@dataclass(slots=True)
class Step:
    """One row of a routing. What the row does not state is None.

    `rank` is its place among the rows of one step. The first keeps the others as `alternatives`.
    """

    table: Table
    index: int
    number: float
    machine_type: str
    run_time: Amount | None
    setup_time: Amount | None
    base_quantity: float | None
    usage: float | None
    demand: float | None
    batch_size: float | None
    rank: float | None
    alternatives: "tuple[Step, ...]" = ()
    # What a table of demand says of orders: their size or, failing that, their number.
    order_size: float | None = None
    orders: int = 1

    def at(self, role: str = "") -> Place:
        if role in self.table:
            return self.table[role].at(self.index)
        return Place(self.table.grid.source, self.table["part"].rows[self.index] + 1)

    @property
    def figures(self) -> tuple[object, ...]:
        times = self.run_time, self.setup_time, self.usage
        return self.machine_type, *times, self.demand, self.batch_size


Routes = dict[str, list[Step]]
_NUMBER = attrgetter("number")
_DOTTED = re.compile(r"(\d+)\.([1-9]\d{0,2})")


def every_row(route: list[Step]) -> list[Step]:
    """Return a route's steps, and their alternatives."""
    return route + [other for step in route for other in step.alternatives]


def tidy_rows(table: Table, tables: list[Table], same_step: str | None, findings: Findings) -> None:
    """Fill the blanks that mean "as above", and leave only rows that have a step's machine."""
    stated = [cell not in AS_ABOVE for cell in table["part"].cells]
    table.columns["part"] = fill_down(table["part"], findings)
    # In a table that is filled in throughout, a blank batch size means 1.
    is_filled_in = all(stated) and "demand" in table and "" not in table["demand"].cells
    for role in OF_A_ROUTE:
        if role in table and not (is_filled_in and role == "batch_size"):
            own = stated if role == "version" else None
            for column in (table[role], *table[role].series.values()):
                _fill_within_parts(column, table["part"].cells, own)
    helpers, lookups = people_and_tools(tables), [own for own in tables if own.kind == "lookup"]
    if "machine_type" in table:
        mark_continued_rows(table, stated, helpers, same_step, findings)
    if "machine_type" not in table or "" in table["machine_type"].cells:
        _drop_rows_without_steps(table, stated, bool(lookups), findings)
    look_up_machines(table, lookups, findings)
    drop_people_and_tools(table, helpers, findings)
    drop_placeholders(table, listed_types(tables), findings)


def _fill_within_parts(column: Column, parts: list[Cell], own: list[bool] | None) -> None:
    """Fill each blank with its part's value above it, or else with the part's first value.

    The rows marked in `own` keep their blanks, and pass them on.
    """
    if "" not in column.cells:
        return
    rows = list(zip(parts, column.cells, strict=True))
    latest = {part: cell for part, cell in reversed(rows) if cell != ""}
    for index, (part, cell) in enumerate(rows):
        if cell != "" or (own and own[index]):
            latest[part] = cell
        column.cells[index] = latest.get(part, "")


def _drop_rows_without_steps(
    table: Table, stated: list[bool], looks_up: bool, findings: Findings
) -> None:
    roles = ["machine_type", "step", "run_time", "usage"]
    roles += ["operation"] * (looks_up or "machine_type" not in table)
    of_a_step = [table[role].cells for role in roles if role in table]
    parts, kept = table["part"].cells, []
    for index, cells in enumerate(zip(*of_a_step, strict=True)):
        if any(cell != "" for cell in cells):
            kept.append(index)
        elif stated[index] and parts[index + 1 : index + 2] != [parts[index]]:
            note_no_steps(table, index, findings, matters=True)
    table.keep(kept)


def read_routes(
    tables: list[Table], machine_types: list[list[str]], same_step: str | None, findings: Findings
) -> Routes:
    """Return each part's steps in order. `machine_types` has a list for each table of steps."""
    routes: Routes = defaultdict(list)
    has_demand_table = any(table.kind == "demand" and "demand" in table for table in tables)
    listing = [table for table in tables if table.kind == "steps"]
    has_bill = any(table.kind == "bom" for table in tables)
    for table, types in zip(listing, machine_types, strict=True):
        parts = _read_parts(table, has_demand_table, findings)
        for part, step in zip(
            parts, _read_steps(table, parts, types, has_bill, findings), strict=True
        ):
            routes[part].append(step)
    routes.pop("", None)
    return {part: _in_order(part, steps, same_step, findings) for part, steps in routes.items()}


def _read_parts(table: Table, has_demand_table: bool, findings: Findings) -> list[str]:
    parts = read_names(table["part"], findings, "part")
    if _has_other_spellings(parts, table):
        parts = unify(parts, findings)
    if "order" in table and ("demand" in table or not has_demand_table):
        orders = read_names(table["order"], findings)
        if len(set(zip(parts, orders, strict=True))) > len(set(parts)):
            findings.assume(f"Each order in {table['order'].place} is a part of its own.")
            products = parts
            parts = [f"{part} ({order})" for part, order in zip(parts, orders, strict=True)]
            table.product_of = dict(zip(parts, products, strict=True))
    has_steps = "step" in table or "operation" in table
    if "version" in table:
        _check_versions(table["version"], "version", parts, findings)
    if "alternative" in table and table["alternative"].heading and not has_steps:
        _check_versions(table["alternative"], "alternative", parts, findings)
    return parts


def _has_other_spellings(parts: list[str], table: Table) -> bool:
    """Tell whether "a" and "A" are one part. They are two if each has its own step 10."""
    folds = {part: folded(part) for part in set(parts)}
    if len(set(folds.values())) == len(folds):
        return False
    steps = set(zip(parts, table["step"].cells, strict=True)) if "step" in table else set()
    return len({(folds[part], step) for part, step in steps}) == len(steps)


def _check_versions(column: Column, role: str, parts: list[str], findings: Findings) -> None:
    first: dict[str, Cell] = {}
    reported = set()
    for index, (part, version) in enumerate(zip(parts, column.cells, strict=True)):
        if first.setdefault(part, version) != version and part not in reported:
            reported.add(part)
            findings.fault(
                column.at(index),
                f"part {quoted(part)} has alternative routings, {listed([first[part], version])}. "
                "Keep only the one that you make it by.",
                Cure.column(role, "", "if they are one routing"),
            )


def _read_steps(
    table: Table, parts: list[str], types: list[str], has_bill: bool, findings: Findings
) -> list[Step]:
    needed = "" if has_bill else "demand"  # A component's may be left to its parents.

    def times(role: str, what: str = "") -> Iterable[Amount | None]:
        if role not in table:
            return repeat(None)
        return read_amounts(table[role], findings, what, of_time=True)

    def numbers(role: str, what: str = "") -> Iterable[float | None]:
        return read_numbers(table[role], findings, what) if role in table else repeat(None)

    steps = list(
        map(
            Step,
            repeat(table),
            count(),
            _step_numbers(table, parts, findings),
            types,
            times("run_time", "run time"),
            times("setup_time"),
            numbers("base_quantity"),
            numbers("usage", "usage"),
            read_demand(table["demand"], findings, needed) if "demand" in table else repeat(None),
            numbers("batch_size"),
            read_ranks(table["alternative"]) if "alternative" in table else repeat(None),
        )
    )
    if table.system:
        _apply_lot_sizes(steps)
    return steps


def _apply_lot_sizes(steps: list[Step]) -> None:
    for step in steps:
        if (step.batch_size or 0) <= 1:
            step.batch_size = None  # ERP systems write 0 or 1 where none is set.
        elif step.run_time and step.run_time.measure.basis == "pro rata":
            step.base_quantity = step.batch_size
        else:
            step.order_size = step.batch_size


def _step_numbers(table: Table, parts: list[str], findings: Findings) -> list[float]:
    if "step" not in table:
        findings.assume(f"{table.grid.source} has no step numbers, so row order is the order.")
        return _count_off(parts, first_rows(table), range(len(parts)))
    numbers = read_step_numbers(table["step"], findings)
    if not allows_equal_steps(table):
        return numbers
    rows = first_rows(table)
    if len(set(zip(parts, numbers, strict=True))) < len(set(rows)):
        findings.assume(f"Steps with one number in {table['step'].place} keep their row order.")
        return _count_off(parts, rows, sorted(range(len(parts)), key=numbers.__getitem__))
    return numbers


def _count_off(parts: list[str], rows: list[Cell], order: Iterable[int]) -> list[float]:
    """Number each part's steps from 1, in the given order. Entries of one row are one step."""
    numbers = [0.0] * len(parts)
    latest: dict[str, float] = defaultdict(float)
    for index in order:
        if not index or rows[index] != rows[index - 1]:
            latest[parts[index]] += 1
        numbers[index] = latest[parts[index]]
    return numbers


def read_step_numbers(column: Column, findings: Findings) -> list[float]:
    """Read `10`, `0010`, `10.0` and `Op 10` alike. A step at fault gets a number of its own."""
    found = {cell: STEP_NUMBER.fullmatch(as_text(cell)) for cell in set(column.cells)}
    known = {cell: _step_number(*step.groups()) for cell, step in found.items() if step}
    if outline := _as_outline(column.cells, known):
        findings.assume(f"In {column.place}, step 1.10 follows 1.9. They are 1.01 and 1.009 here.")
        known |= outline
    if lettered := [cell for cell, step in found.items() if step and step[2]]:
        first = min(lettered, key=lambda cell: (known[cell], cell))
        findings.assume(
            "Steps with a letter follow one another, and are not alternatives: "
            f"{quoted(first)} is step {known[first]:g}."
        )
    findings.faults += column.locate({cell: _no_step(cell) for cell in found.keys() - known})
    return [known.get(cell, -1.0 - index) for index, cell in enumerate(column.cells)]


def _as_outline(cells: list[Cell], numbers: dict[Cell, float]) -> dict[Cell, float]:
    """Read `1.9, 1.10` as the sections of a book, if that puts more of the rows in order."""
    dotted = {c: own for c in numbers if isinstance(c, str) and (own := _DOTTED.fullmatch(c))}
    outline: dict[Cell, float] = {
        cell: float(f"{own[1]}.{own[2]:0>3}") for cell, own in dotted.items()
    }

    def rises(order: dict[Cell, float]) -> int:
        return sum(order.get(a, 0) < order.get(b, 0) for a, b in pairwise(cells))

    return outline if outline and rises(numbers | outline) > rises(numbers) else {}


def _no_step(cell: Cell) -> str:
    fault = "the step is missing" if cell == "" else f"{quoted(cell)} is not a step number"
    return f"{fault}. Give a number from 0, such as 10 or 20."


def _step_number(digits: str, letter: str | None) -> float:
    """Put `10A` after `10` and before `10B`, as 10.01."""
    number = float(digits.replace(",", "."))
    return round(number + (ord(letter.lower()) - ord("a") + 1) / 100, 6) if letter else number


def _in_order(
    part: str, steps: list[Step], same_step: str | None, findings: Findings
) -> list[Step]:
    route = sorted(steps, key=_NUMBER)
    if len(set(map(_NUMBER, route))) < len(route):
        rows_by_step = [list(rows) for _, rows in groupby(route, _NUMBER)]
        route = [s for rows in rows_by_step for s in _one_number(part, rows, same_step, findings)]
        if len(route) > len(rows_by_step):
            for number, step in enumerate(route, 1):
                step.number = float(number)
    if route[0].rank is not None:
        _check_one_routing(part, route, findings)
    return route


def _one_number(
    part: str, rows: list[Step], same_step: str | None, findings: Findings
) -> list[Step]:
    """Return the steps that rows with one number stand for: one, unless they are a sequence."""
    distinct: dict[tuple[object, ...], Step] = {}
    for row in sorted(rows, key=lambda row: row.rank or 0.0):
        if (same := distinct.setdefault(row.figures, row)) is not row:
            findings.assume(f"Rows that repeat a step in {row.at().source} count once.")
            findings.ignore(row.at(), f"the same as {same.at()}")
    first, *others = steps = list(distinct.values())
    are_marked = len({step.rank for step in steps} - {None}) > 1
    machines = {folded(as_text(step.table["machine_type"].cells[step.index])) for step in steps}
    if not others or (same_step == "sequence" and not are_marked):
        return steps
    if same_step == "first" and not are_marked:
        return [first]
    if len(machines) == len(steps) and (are_marked or same_step == "alternatives"):
        by_type: dict[str, Step] = {}
        for step in steps:
            if by_type.setdefault(step.machine_type, step) is not step:
                findings.assume("Where a step lists machines of one type, the first's times hold.")
        first.alternatives = tuple(by_type.values())[1:]
        return [first]
    findings.fault(
        others[0].at(),
        f"step {first.number:g} of part {quoted(part)} is also in {first.at()}, with other data. "
        "If these are alternative routings, keep only one.",
        EITHER_MACHINE,
        Cure({"same_step": "sequence"}, "if one follows the other"),
        Cure({"same_step": "first"}, "if only the first is the machine"),
    )
    return [first]


def _check_one_routing(part: str, route: list[Step], findings: Findings) -> None:
    """Refuse an `alternative` that numbers whole routings: then a step may lack the first."""
    lowest = min(step.rank or 0.0 for step in route)
    for step in route:
        if (step.rank or 0.0) > max(lowest, 1) and not step.alternatives:
            findings.fault(
                step.at("alternative"),
                f"part {quoted(part)} has alternative routings, since step {step.number:g} is not "
                "in the first. Keep only the one that you make it by.",
                Cure.column("alternative", "", "if they are one routing"),
            )
            return
