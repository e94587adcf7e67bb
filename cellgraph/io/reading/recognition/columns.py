"""Checking the columns of a guessed table: those with a rival, and those that are left unread."""

from cellgraph.io.reading.findings import Cure, listed, quoted
from cellgraph.io.reading.notation.headings import VAGUE, resembled_role
from cellgraph.io.reading.notation.measures import Measure, measure_of
from cellgraph.io.reading.notation.stamps import has_time_of_day, is_dated
from cellgraph.io.reading.options import ROLES, ReadingOptions
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.candidates import Candidate, Guess
from cellgraph.io.reading.recognition.kinds import KINDS
from cellgraph.io.reading.recognition.roles import holds_numbers
from cellgraph.io.reading.roles import ABOUT_A_MACHINE, AMOUNTS, LOSSES, OF_A_MACHINE, ON_THE_FLOOR

# Roles that a plant can do without, so that a second candidate is no reason to refuse it.
_DISPENSABLE = (
    *("order", "version", "cell", "other_types", "operation", "group", "completed", "event"),
    *("owner", "machine", "serial", "item", *ABOUT_A_MACHINE, *ON_THE_FLOOR),
)
# Except in these kinds of table.
_NEEDED = {("operations", "operation"), ("log", "order"), ("log", "machine")}
_NAMES = ("part", "order", "machine_type", "machine")


def check_columns(table: Candidate, options: ReadingOptions) -> None:
    """Settle which of a list's columns are read, and say what is doubtful about them."""
    if table.block:
        _choose_optional(table, options.apply_efficiency)
        for role in table.columns:
            _check_rivals(table, role)
        _check_unread_numbers(table, table.block, options)
        _check_unread_dates(table, table.block)
        _check_one_period(table, table.block)


def _choose_optional(table: Candidate, apply_efficiency: bool) -> None:
    of_machines = [role for role in OF_A_MACHINE if role in table and table.kind == "steps"]
    if of_machines == ["units"] and not table["units"].is_chosen:
        del table.columns["units"]  # In routings, these may well be pieces.
    losses = [role for role in LOSSES if role in table]
    wanted = [role for role in losses if apply_efficiency or table[role].is_chosen]
    wanted = ["oee"] if apply_efficiency and "oee" in losses else wanted  # It has the others in it.
    unread = [table.columns.pop(role).heading for role in losses if role not in wanted]
    if unread and not wanted:
        table.findings.assume(
            f"{table.grid.source}: no figure takes in {listed(unread)}. "
            "To multiply capacity by that, give --apply-efficiency."
        )


def _check_rivals(table: Candidate, role: str) -> None:
    """Refuse two columns with an equal claim to a role, and record each doubtful choice."""
    column, findings, said = table[role], table.findings, role.replace("_", " ")
    is_key = table.kind in ("machines", "groups", "demand") and role in ("machine_type", "part")
    if is_key or (role in _DISPENSABLE and (table.kind, role) not in _NEEDED):
        return
    if column.rank >= VAGUE and role == "machine_type":
        findings.doubt(
            f"{table.grid.source} has no column of machines, so each {quoted(column.heading)} "
            "is taken for a machine type."
        )
    elif (
        column.rank >= VAGUE
        and role not in table.series
        and column.heading.casefold() not in (role, "")
    ):
        findings.assume(f"{quoted(column.heading)} is read as the {said}.")
    rivals = [rival for rival in table.rivals.get(role, ()) if rival.cells != column.cells]
    rivals = [rival for rival in rivals if not (role in _NAMES and _are_aliases(column, rival))]
    option = "machine_type" if role == "machine" else role.removesuffix("_clock")
    if equal := [rival.heading for rival in rivals if rival.rank == column.rank]:
        headings = [column.heading, *equal]
        cures = (Cure.column(option, heading) for heading in headings)
        findings.fault(table.place, f"{listed(headings)} could each be the {said}.", *cures)
    elif rivals and not column.is_chosen:
        choice = f"The {said} is {quoted(column.heading)}, not {listed(r.heading for r in rivals)}."
        # A name of the first rank is the role's own, and leaves no doubt.
        if 1 < column.rank >= rivals[0].rank - 1 and option in ROLES:
            cure = Cure.column(option, rivals[0].heading, "if that is meant")
            findings.rivals.append((f"{table.place}: {choice}", cure))
        elif role in AMOUNTS:
            findings.assume(choice)


def _are_aliases(column: Guess, rival: Guess) -> bool:
    """Tell whether two columns name the same things, as a number and a name do."""
    pairs = set(zip(column.cells, rival.cells, strict=True))
    return len(pairs) == len(set(column.cells)) == len(set(rival.cells))


def _check_unread_numbers(table: Candidate, block: Block, options: ReadingOptions) -> None:
    source, findings, unread = table.grid.source, table.findings, table.unread
    unapplied = [h.text for h in unread.values() if "unapplied" in h.meanings]
    if unapplied := [text for text in unapplied if quoted(text) not in str(findings.assumptions)]:
        findings.assume(f"{source}: no figure takes in {listed(unapplied)}.")
    times = [h.text for h in unread.values() if "run_time" in h.meanings]
    if times and table.kind == "operations" and "usage" not in table:
        findings.fault(
            table.place,
            f"operations without a part need a usage, not {quoted(times[0])}. Divide each time by "
            "one machine's capacity, or add a part column to make them routings.",
        )
    unknown = [
        h.text for place, h in unread.items() if not h.meanings and holds_numbers(block, place)
    ]
    if table.kind == "log" or not unknown:
        return  # Logs have many figures that are of no account here.
    roles = {role for kind in KINDS if kind.name == table.kind for role in kind.roles}
    missing = roles - {*table.columns, *table.series}
    not_read = f"{source}: the numbers in {listed(unknown)} are not read."
    if "quantity" in missing:
        offers = (Cure.column("quantity", text, "if that is the quantity") for text in unknown[:2])
        findings.doubt(f"{not_read} A parent takes one of each component.", *offers)
    elif missing & {"run_time", "demand"}:
        findings.assume(f"{not_read} If they are times or demand, name them with --column.")
    elif table.columns.keys() & {"run_time", "capacity"}:
        findings.assume(not_read)  # Figures such as pieces per cycle change the load.
    for text in unknown:
        if role := resembled_role(text, sorted(missing & {*AMOUNTS} - options.choices.unread)):
            cures = Cure.column(role, text, "if so"), Cure.column(role, "", "if not")
            findings.fault(table.place, f"is {quoted(text)} the {role}?", *cures)


def _check_unread_dates(table: Candidate, block: Block) -> None:
    """Point out dates under an unknown heading, where they could order or time the rows."""
    lacks_times = table.columns.keys().isdisjoint(("run_time", "duration", "event"))
    sides = [own for own in ("start", "end") if not table.columns.keys() & {own, f"{own}_clock"}]
    if table.kind == "log":
        is_wanted = len(sides) == 2 or (bool(sides) and lacks_times)
    else:
        is_unordered = "step" not in table or bool(block.columns_for("order"))
        is_wanted = table.kind == "steps" and lacks_times and is_unordered and not table.systems
    is_moment = is_dated if table.kind == "log" and len(sides) == 2 else has_time_of_day
    dated = [
        heading.text
        for place, heading in block.headings.items()
        if is_wanted and not heading.meanings
        if (cells := block.sample(place)) and is_dated(cells[0]) and any(map(is_moment, cells))
    ]
    if dated:
        table.findings.doubt(
            f"{table.grid.source}: the dates in {listed(dated)} are not read.",
            Cure({"columns": dict(zip(sides, dated, strict=False))}, "if the work was done then"),
        )


def _check_one_period(table: Candidate, block: Block) -> None:
    """Catch an annual demand for each of several years, whose sum is no annual demand."""
    period = table.kind == "demand" and "demand" in table and table["demand"].meaning.measure.period
    for place, heading in block.headings.items() if period else ():
        is_calendar = measure_of(f"per {heading.text}") == Measure(period=str(period))
        if is_calendar and len(set(block.grid.column(place, block.records)) - {""}) > 1:
            table.findings.fault(
                table.place,
                f"{quoted(table['demand'].heading)} is for one {period}, and "
                f"{quoted(heading.text)} has several. Keep the rows of one {period}.",
            )
