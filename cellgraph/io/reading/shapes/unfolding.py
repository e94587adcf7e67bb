"""Rewriting tables whose rows hold several steps or machines as tables with a row for each."""

import re
from collections import Counter
from dataclasses import replace

from cellgraph.io.reading.findings import Findings, quoted
from cellgraph.io.reading.grids.grid import BLANKS, Cell, as_text
from cellgraph.io.reading.notation.numbers import is_no
from cellgraph.io.reading.roles import TIMES
from cellgraph.io.reading.tables.table import Column, Table

_ARROW, _SEMICOLON, _BAR, _SPACED_DASH, _COMMA, _HYPHEN, _SLASH, _SPACE = (
    re.compile(rf"\s*(?:{pattern})\s*")
    for pattern in (r"[-=–]*>+|→|⇒", r"[;\n]", r"\|", r"\s[-–/]\s", ",", "[-–]", "/", r"\s")
)
# Hyphens, slashes and spaces are often part of a name, so they count only if nothing else does.
_CLEAR, _DOUBTFUL = (_ARROW, _SEMICOLON, _BAR, _SPACED_DASH, _COMMA), (_HYPHEN, _SLASH, _SPACE)
# A comma may be a decimal mark, so it comes late.
_BETWEEN_TIMES = (*_CLEAR[:-1], _HYPHEN, _SLASH, re.compile(r",\s+"), _COMMA, _SPACE)
_STRONGER_THAN_BAR = re.compile(r"[>→⇒;\n]")
_JSON_OBJECT = re.compile(r"""["']\w[^"']*["'] *:""")
_DATE = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?: 00:00:00)?")


def unfold(table: Table, types: set[str], findings: Findings) -> None:
    """Give each step a row. `types` are the listed machine types, in lower case."""
    series = {
        "machine_type" if role not in TIMES else role: table.columns.pop(role).series
        for role in ("route", "alternatives", *TIMES)
        if role in table and table[role].series
    }
    if series:
        table.shape = "numbered steps"
        _unfold_columns(table, series, findings)
    elif "route" in table:
        table.shape = "routes"
        _unfold_routes(table, types, findings)
    elif "alternatives" in table:
        table.columns["machine_type"] = table.columns.pop("alternatives")


def _unfold_columns(table: Table, series: dict[str, dict[int, Column]], findings: Findings) -> None:
    """In a row for a part, the columns are its steps. In one for a step, they are alternatives."""
    if table.kind == "steps" and "machine_type" not in series:
        # Each figure is the time on the machine that heads its column.
        series["machine_type"] = {}
        for number, times in series.get("run_time", {}).items():
            times.cells = ["" if is_no(cell) else cell for cell in times.cells]
            names: list[Cell] = [cell if cell == "" else times.heading for cell in times.cells]
            series["machine_type"][number] = replace(times, cells=names)

    def cell(role: str, index: int, number: int) -> Cell:
        value = series[role][number].cells[index] if number in series[role] else ""
        return "" if value in BLANKS else value

    # A 0 pads a short route, unless one starts with it. In a table of times alone it is a value.
    machines = next(iter(series.get("machine_type", {}).values()), None)
    padding = ("", "0", 0.0) if machines and {"0", 0.0}.isdisjoint(machines.cells) else ("",)
    entries = [
        (index, number)
        for index in range(table.size)
        for number in sorted({number for columns in series.values() for number in columns})
        if any(cell(role, index, number) not in padding for role in series)
    ]
    are_alternatives = bool(table.columns.keys() & {"step", "operation"})
    _spread(table, entries, "alternative" if are_alternatives else "step", findings)
    for role, columns in series.items():
        first = next(iter(columns.values()), table["part"])
        column = replace(first, rows=table["part"].rows, heading="")
        column.cells = [cell(role, index, number) for index, number in entries]
        units: list[Cell] = [columns.get(number, first).measure.unit for _, number in entries]
        column.units = replace(column, cells=units) if role in TIMES else None
        table.columns[role] = column
    if are_alternatives:
        findings.assume(
            f"A row's machines in {table.grid.source} are alternatives, and the first is the "
            "usual one."
        )
        sizes = Counter(table["alternative"].rows).values()
        table["alternative"].cells = [float(n + 1) for size in sizes for n in range(size)]


def _spread(table: Table, entries: list[tuple[int, int]], role: str, findings: Findings) -> None:
    """Repeat each row's own cells for its entries, given as `(row index, number in role)`."""
    indexes = [index for index, _ in entries]
    for index in sorted(set(range(table.size)) - set(indexes)):
        note_no_steps(table, index, findings, matters=False)
    table.keep(indexes)
    table.columns[role] = Column("", table.grid, table["part"].rows, [float(n) for _, n in entries])


def note_no_steps(table: Table, index: int, findings: Findings, *, matters: bool) -> None:
    """Pass over a part that has no steps. If it has demand, that demand is unrouted."""
    place, name = table["part"].at(index), as_text(table["part"].cells[index])
    if "demand" in table and not is_no(table["demand"].cells[index]):
        findings.unrouted.append((place, name, ""))
    findings.ignore(place, f"{quoted(name)} has no steps", matters=matters)


def _unfold_routes(table: Table, types: set[str], findings: Findings) -> None:
    routes = split_routes(table["route"], types, findings)
    times = {
        role: [_split_times(table[role], n, len(route), findings) for n, route in enumerate(routes)]
        for role in TIMES
        if role in table
    }
    entries = [(index, n + 1) for index, route in enumerate(routes) for n in range(len(route))]
    _spread(table, entries, "step", findings)
    table.columns["machine_type"] = table.columns.pop("route")
    for role, lists in {"machine_type": routes, **times}.items():
        table[role].cells = [cell for cells in lists for cell in cells]


def split_routes(column: Column, types: set[str], findings: Findings) -> list[list[Cell]]:
    """Return each cell's steps. `types` are the listed machine types, in lower case."""
    texts = [as_text(cell).strip("[]{}") for cell in column.cells]
    lists = {text for text in texts if text.casefold() not in types}
    for index, cell in enumerate(column.cells):
        if texts[index] in lists and _was_converted(cell):
            findings.fault(
                column.at(index),
                f"{quoted(cell)} looks like a route that the spreadsheet took for a number or a "
                "date. Format the column as text, and type the route again.",
            )
        elif _JSON_OBJECT.search(texts[index]):
            fault = "this route is JSON. Read it through a mapping, with json_each in its query."
            findings.fault(column.at(index), fault)
            return [[cell] for cell in column.cells]
    separators = _separators(column, lists, types, findings)
    steps = {text: _split(text, separators) for text in lists}
    return [steps.get(text, [text]) for text in texts]


def _was_converted(cell: Cell) -> bool:
    return not cell.is_integer() if isinstance(cell, float) else bool(_DATE.fullmatch(cell))


def _separators(
    column: Column, lists: set[str], types: set[str], findings: Findings
) -> list[re.Pattern[str]]:
    if clear := [each for each in _CLEAR if any(map(each.search, lists))]:
        # In `Saw > Lathe | Mill` the bar parts a step's alternatives.
        lists_choices = any("|" in text and _STRONGER_THAN_BAR.search(text) for text in lists)
        return [each for each in clear if each is not _BAR or not lists_choices]
    doubtful = [each for each in _DOUBTFUL if any(map(each.search, lists))][:1]
    for separator in doubtful:
        findings.assume(f"The steps in {column.place} are parted at hyphens, slashes or spaces.")
        if name := next(filter(separator.search, sorted(types)), None):
            fault = f"what parts its steps is also in the name {quoted(name)}. Part them with >."
            findings.fault(column.place, fault)
    return doubtful


def _split(text: str, separators: list[re.Pattern[str]]) -> list[Cell]:
    separator = next((each for each in separators if each.search(text)), None)
    return [step for step in (separator.split(text) if separator else [text]) if step]


def _split_times(column: Column, index: int, steps: int, findings: Findings) -> list[Cell]:
    """Return a time for each step of one route, by whichever separator gives as many."""
    cell = column.cells[index]
    text = as_text(cell).strip("[]{}")
    if steps <= 1 or not text:
        return [cell if isinstance(cell, float) else text] * steps
    for separator in _BETWEEN_TIMES:
        if len(times := separator.split(text)) == steps and not _was_converted(cell):
            return list(times)
    findings.fault(
        column.at(index),
        f"the route has {steps} steps, and {quoted(cell)} does not hold as many times. "
        "Give one time for each step.",
    )
    return [1.0] * steps
