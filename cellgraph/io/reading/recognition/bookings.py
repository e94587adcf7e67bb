"""Choosing a log's columns: its machines and not its people, its times and its quantities."""

from collections import Counter, defaultdict

from cellgraph.io.reading.findings import Cure, listed, quoted
from cellgraph.io.reading.grids.grid import as_text
from cellgraph.io.reading.notation.headings import VAGUE, read_heading
from cellgraph.io.reading.notation.numbers import is_no, looks_numeric
from cellgraph.io.reading.notation.stamps import (
    has_time_of_day,
    is_dated,
    is_day_number,
    is_truncated,
)
from cellgraph.io.reading.notation.vocabulary import mentions
from cellgraph.io.reading.recognition.candidates import Candidate, Guess
from cellgraph.io.reading.recognition.kinds import PART_AS_ORDER
from cellgraph.io.reading.recognition.resources import are_people
from cellgraph.io.reading.roles import STAMPS, TIMES

# So many rows show whether a column holds people, or times of day.
SAMPLE_SIZE = 1000
# A quantity that stays the same within this share of the orders is the order's, not the booking's.
MOSTLY_CONSTANT = 0.9


def settle_log(log: Candidate) -> None:
    """Leave a log only the columns that are to be read."""
    _choose_machines(log)
    _choose_times(log)
    if "demand" in log and (log["demand"].rank < VAGUE or _is_the_orders(log)):
        log.columns.pop("completed", None)
    elif "demand" in log:
        log.columns["completed"] = log.columns.pop("demand")
    if log["order"].rank == PART_AS_ORDER:
        log.findings.doubt(
            f"{log.grid.source} has no column of orders, so each {quoted(log['order'].heading)} is "
            "taken for one order. If a column tells the orders apart, give --column order=HEADING."
        )


def _choose_machines(log: Candidate) -> None:
    """Where one column has the machines and another their types, read both."""
    first, activities = log["machine_type"], log.columns.get("operation")
    columns = [*log.options_for("machine_type"), *filter(None, [activities])]
    people = [c for c in columns if not c.is_chosen and are_people(c.cells[:SAMPLE_SIZE])]
    columns = [column for column in columns if column not in people]
    named = (
        [first]
        if first.is_chosen
        else [c for c in columns if c is not activities and c.rank < VAGUE]
    )
    types = [column for column in named if column.rank == 0]
    machines = sorted((column for column in named if column not in types), key=_vagueness)
    best = next(iter(machines + types + columns), first)
    if people and not named:
        names = listed(dict.fromkeys(cell for cell in people[0].cells if cell != ""), 3)
        said = f"{quoted(people[0].heading)} holds people, such as {names}"
        cure = Cure.column("machine_type", people[0].heading, "if they are machines")
        if best is people[0]:
            log.findings.fault(log.place, f"{said}, and no column holds machines.", cure)
        else:
            log.findings.doubt(f"{said}, so {quoted(best.heading)} stands for the machines.", cure)
    elif activities and not best.is_chosen and _work_like_people(best, activities):
        log.findings.doubt(
            f"Most of {quoted(best.heading)} do several of {quoted(activities.heading)}, as people "
            "would.",
            Cure.column("machine_type", activities.heading, "if they are people"),
        )
    role = "machine" if machines and types else "machine_type"
    log.columns |= {"machine_type": next(iter(types), best), role: best}
    log.rivals["machine_type"] = []
    log.rivals[role] = [other for other in machines[1:] if _vagueness(other) == _vagueness(best)]


def _work_like_people(resources: Guess, activities: Guess) -> bool:
    """Tell whether most resources do several activities, each of which several of them do."""
    if resources is activities or not mentions(resources.heading, "resource"):
        return False
    pairs = set(zip(resources.cells, activities.cells, strict=True))
    counts = (Counter(side).values() for side in zip(*pairs, strict=True))
    return bool(pairs) and all(2 * sum(n > 1 for n in own) > len(own) for own in counts)


def _vagueness(column: Guess) -> tuple[bool, bool, int]:
    """Order the columns that could be the machine: Machine, then Work centre, then Resource."""
    meaning = read_heading(column.heading).meanings.get("machine_type", column.meaning)
    is_machine = mentions(column.heading, "machine") or "asset" in column.heading.casefold()
    return not is_machine, mentions(column.heading, "resource"), meaning.rank


def _choose_times(log: Candidate) -> None:
    """A stated duration leaves out breaks. A run time may be a standard for one piece."""
    stamps = [cell for role in STAMPS if role in log for cell in log[role].cells[:SAMPLE_SIZE]]
    is_exact = any(
        (has_time_of_day(cell) and not is_truncated(cell))
        or (looks_numeric(cell) and not is_truncated(cell) and not _is_a_day(as_text(cell)))
        for cell in stamps
    )
    sides = {role.removesuffix("_clock") for role in log.columns}
    role = next((role for role in ("duration", "run_time") if role in log), "")
    if role and is_exact and "start" in sides and sides & {"end", "event"}:
        has_unit = log[role].meaning.measure.unit or f"{role}_unit" in log
        if not (log[role].is_chosen or (role == "duration" and has_unit)):
            for unread in ("duration", *TIMES):
                log.columns.pop(unread, None)
                log.columns.pop(f"{unread}_unit", None)


def _is_a_day(text: str) -> bool:
    return text.isdecimal() and (is_day_number(text) or is_dated(text))


def _is_the_orders(log: Candidate) -> bool:
    quantities: dict[object, set[object]] = defaultdict(set)
    for order, quantity in zip(log["order"].cells, log["demand"].cells, strict=True):
        quantities[order] |= set() if is_no(quantity) else {quantity}
    return sum(len(own) <= 1 for own in quantities.values()) >= MOSTLY_CONSTANT * len(quantities)
