"""Tables that have a header and one record to a row."""

from collections.abc import Iterator

from cellgraph.io.reading.findings import Place, column_option, listed, quoted
from cellgraph.io.reading.grids.grid import Grid
from cellgraph.io.reading.recognition.blocks import Block, find_blocks, title_above
from cellgraph.io.reading.recognition.bookings import has_time_of_day
from cellgraph.io.reading.recognition.headings import Choices, Meaning, resembled_role
from cellgraph.io.reading.recognition.kinds import AMOUNT_ROLES, meaning_of
from cellgraph.io.reading.recognition.lookups import link_lookups
from cellgraph.io.reading.recognition.measures import Measure, measure_of
from cellgraph.io.reading.recognition.numbers import looks_numeric
from cellgraph.io.reading.recognition.periods import whole_period
from cellgraph.io.reading.recognition.roles import Roles, assign_roles, holds_numbers, unit_column
from cellgraph.io.reading.recognition.rows import RowSieve
from cellgraph.io.reading.recognition.stamps import is_dated
from cellgraph.io.reading.recognition.table import Column, Table


def find_lists(grids: list[Grid], choices: Choices) -> Iterator[Table]:
    """Yield each such table on the grids."""
    blocks = [block for grid in grids for block in find_blocks(grid, choices)]
    link_lookups(blocks)
    for block in blocks:
        # A list of names alone is of use only as a lookup table.
        if (roles := assign_roles(block, choices.shape)) and roles.kind.name != "names":
            yield _table(block, roles, choices)


def _table(block: Block, roles: Roles, choices: Choices) -> Table:
    sieve = _sieve(block, roles)
    rows = sieve.data_rows(block.rows)
    table = Table(roles.kind.name, block.grid, block.header_row, {}, size=len(rows))
    table.headings = [heading.text for heading in block.headings.values()]
    table.title = title_above(block.grid, block.header_row, block.span)
    table.shape, table.systems, table.skipped = roles.kind.name, block.systems, sieve.skipped
    for role in roles.candidates:
        _add_column(table, block, roles, role, rows)
    for place in roles.numbered:
        _add_numbered_column(table, block, place, rows)
    _note_unread(table, block, roles, choices)
    _doubt_unread_dates(table, block)
    _check_widths(table, rows)
    _check_one_period(table, block, rows)
    return table


def _sieve(block: Block, roles: Roles) -> RowSieve:
    best = roles.best
    keys = [best[role] for role in roles.kind.needs]
    has_lists = roles.kind.name == "routes"
    amounts = [
        best[role]
        for role in AMOUNT_ROLES
        if role in best and not (has_lists and role.endswith("_time"))
    ]
    counted = [best["step"]] if "step" in best else roles.numbered
    amounts += [best[role] for role in ("duration", "completed") if role in best]
    amounts += [column for column in counted if holds_numbers(block, column)]
    read = [*best.values(), *roles.numbered]
    return RowSieve(
        block.grid, range(min(block.headings), block.span.stop), read, keys, keys[-1], amounts
    )


def _column(block: Block, place: int, rows: list[int], meaning: Meaning) -> Column:
    cells = block.grid.column(place, rows)
    return Column(block.headings[place].text, block.grid, rows, cells, meaning, grid_column=place)


def _add_column(table: Table, block: Block, roles: Roles, role: str, rows: list[int]) -> None:
    place, *others = roles.candidates[role]
    others = [other for other in others if other not in roles.best.values()]
    column, *rivals = (
        _column(block, each, rows, meaning_of(block.headings[each], role, roles.kind))
        for each in [place, *others]
    )
    column.rivals = rivals
    table.use(role, column)
    if column.meaning.one_of_many:
        _add_up_periods(table, column)
    if (units := unit_column(block, role, place)) is not None:
        column.units = _column(block, units, rows, Meaning(1))
        table.read_as[column.units.heading] = "unit of time"


def _add_up_periods(table: Table, first: Column) -> None:
    """Make the first of a row of periods stand for their sum."""
    first.addends = [rival for rival in first.rivals if rival.meaning.one_of_many]
    first.rivals = [rival for rival in first.rivals if not rival.meaning.one_of_many]
    columns, meaning = [first, *first.addends], first.meaning
    period = whole_period(meaning.one_of_many, len(columns))
    first.meaning = meaning._replace(measure=meaning.measure._replace(period=period))
    if len({column.heading for column in columns}) < len(columns):
        fault = (
            f"a {meaning.one_of_many} has two columns. Keep only those of the demand in pieces, "
            "and add the year to headings that still repeat."
        )
        table.faults.append((table.place, fault))
    table.read_as |= {column.heading: "demand" for column in columns}
    table.remarks.append(
        f"Demand is the sum of the {len(columns)} {meaning.one_of_many}s from "
        f"{quoted(first.heading)} to {quoted(columns[-1].heading)}."
    )


def _add_numbered_column(table: Table, block: Block, place: int, rows: list[int]) -> None:
    heading = block.headings[place]
    ((role, meaning),) = heading.meanings.items()
    column, name = _column(block, place, rows, meaning), f"{role} {heading.step}"
    if other := table.columns.get(name):
        column, rival = sorted((other, column), key=lambda each: each.meaning.rank)
        column.rivals = [rival]
        table.read_as.pop(rival.heading, None)
    table.use(name, column)


def _note_unread(table: Table, block: Block, roles: Roles, choices: Choices) -> None:
    unread = [h for h in block.headings.values() if h.text not in table.read_as]
    if unapplied := [heading.text for heading in unread if "unapplied" in heading.meanings]:
        table.remarks.append(f"{table.grid.source}: no figure takes in {listed(unapplied)}.")
    strangers = [
        heading.text
        for place, heading in block.headings.items()
        if heading in unread and not heading.meanings and holds_numbers(block, place)
    ]
    if table.kind == "log":
        return  # Logs have many figures that are of no account here.
    not_read = f"{table.grid.source}: the numbers in {listed(strangers)} are not read."
    if strangers and {"run_time", "demand"} & (set(roles.kind.roles) - table.columns.keys()):
        table.remarks.append(f"{not_read} If they are times or demand, name them with --column.")
    elif strangers and table.columns.keys() & {"run_time", "capacity"}:
        table.remarks.append(not_read)  # Figures such as pieces per cycle change the load.
    missing = [
        r
        for r in roles.kind.roles
        if r in AMOUNT_ROLES and r not in {*table.columns, *choices.unread}
    ]
    for text in strangers:
        if role := resembled_role(text, missing):
            cure = f"Give {column_option(role, text)} if so, or {column_option(role)} if not."
            table.faults.append((table.place, f"is {quoted(text)} the {role}? {cure}"))


def _doubt_unread_dates(table: Table, block: Block) -> None:
    """Point out dates under an unknown heading, where they could order or time the rows."""
    lacks_times = table.columns.keys().isdisjoint(("run_time", "duration", "event"))
    sides = [
        side for side in ("start", "end") if not table.columns.keys() & {side, f"{side}_clock"}
    ]
    if table.kind == "log":
        is_wanted = len(sides) == 2 or (bool(sides) and lacks_times)
    else:
        is_unordered = "step" not in table or bool(block.columns_for("order"))
        is_wanted = table.kind == "steps" and lacks_times and is_unordered and not table.systems
    if not is_wanted:
        return
    is_moment = is_dated if table.kind == "log" and len(sides) == 2 else has_time_of_day
    dated = [
        heading.text
        for place, heading in block.headings.items()
        if not heading.meanings
        and (cells := block.sample(place))
        and is_dated(cells[0])
        and any(map(is_moment, cells))
    ]
    if dated:
        options = " ".join(map(column_option, sides, dated))
        table.doubts.append(
            f"{table.grid.source}: the dates in {listed(dated)} are not read. If they say when the "
            f"work was done, give {options}."
        )


def _check_one_period(table: Table, block: Block, rows: list[int]) -> None:
    """Catch an annual demand for each of several years, whose sum is no annual demand."""
    if table.kind != "demand" or "demand" not in table:
        return
    if not (period := table["demand"].meaning.measure.period):
        return
    for place, heading in block.headings.items():
        is_calendar = measure_of(f"per {heading.text}") == Measure(period=period)
        if is_calendar and len(set(block.grid.column(place, rows)) - {""}) > 1:
            fault = (
                f"{quoted(table['demand'].heading)} is for one {period}, and "
                f"{quoted(heading.text)} has several. Keep the rows of one {period}."
            )
            table.faults.append((table.place, fault))


def _check_widths(table: Table, rows: list[int]) -> None:
    """Catch `1,5` without quotes in a comma-separated file: it shifts the cells after it."""
    grid, width = table.grid, len(table.grid.rows[table.header_row])
    if grid.separator != ",":
        return
    for row in rows:
        cells = grid.rows[row]
        if len(cells) > width and looks_numeric(cells[width]):
            fault = (
                f"it has {len(cells)} cells and the header has {width}. "
                "Put quotes around values that hold a comma, or give the last column a heading."
            )
            table.faults.append((Place(grid.source, row + 1), fault))
