"""Telling a production log from routings, and its machines from its people."""

import re
from collections import Counter
from itertools import pairwise

from cellgraph.io.reading.findings import column_option, listed, quoted
from cellgraph.io.reading.grids.grid import Cell, as_text
from cellgraph.io.reading.recognition.blocks import Block
from cellgraph.io.reading.recognition.headings import VAGUE, key, read_heading
from cellgraph.io.reading.recognition.kinds import STAMPS
from cellgraph.io.reading.recognition.measures import measure_of, words
from cellgraph.io.reading.recognition.resources import are_people
from cellgraph.io.reading.recognition.stamps import is_clock, is_truncated, read_clock, split_stamp
from cellgraph.io.reading.recognition.table import Column, Table

# So many rows show whether a column holds people.
SAMPLE_SIZE = 1000

_STARTS = re.compile(r"start(?:ed)?|begin|resumed?|beginn|inicio|debut|inizio|开始|开工")
_ENDS = re.compile(
    r"completed?|end(?:ed|e)?|finish(?:ed)?|stop(?:ped)?|suspend(?:ed)?|paused?|(?:ate )?abort"
    r"|fi[nm]e?|结束|完工"
)
_SAYS_MACHINE = re.compile(r"machine|maschine|maquina|macchina|equip|asset|设备|机")
_SAYS_RESOURCE = re.compile(r"res+ource|recurso|risorsa|资源")


def event_of(cell: Cell) -> str:
    """Return "start" or "end" for a lifecycle event that is one, and else ""."""
    name = words(as_text(cell))
    return "start" if _STARTS.fullmatch(name) else "end" if _ENDS.fullmatch(name) else ""


def has_time_of_day(cell: Cell) -> bool:
    stamp = split_stamp(cell)
    return bool(read_clock(stamp[1])) if stamp else is_clock(cell) or is_truncated(cell)


def is_log(block: Block, best: dict[str, int]) -> bool:
    """Tell bookings, which say what happened, from routings, which say what to do."""
    order = block.headings[best["order"]]
    stamps = [best[role] for role in STAMPS if role in best]
    is_timed = any(has_time_of_day(cell) for column in stamps for cell in block.sample(column))
    has_both_ends = {role.removesuffix("_clock") for role in best} >= {"start", "end"}
    has_standards = "run_time" in best and "duration" not in best
    if "order" not in order.meanings:
        return is_timed and "step" not in best and (has_both_ends or not has_standards)
    if "case" in order.meanings and not has_standards and "step" not in best:
        return True
    may_be_whole_time = not (block.systems or _is_per_piece(block, best))
    # Job shops call their parts jobs, and routings may well repeat a machine.
    may_be_booked = may_be_whole_time and not key(order.text).startswith("job")
    if may_be_booked and _repeats_bookings(block, best):
        return True
    is_reported = "completed" in best and "demand" not in best
    if stamps and may_be_whole_time and (is_reported or _is_only_a_unit(block, best)):
        return True
    if "step" in best:
        steps = block.sample_rows(best["order"], best["step"])
        repeats_steps = bool(stamps) and len(set(steps)) < len(steps)
        return repeats_steps or ((is_timed or has_both_ends) and not has_standards)
    if is_timed or has_both_ends:
        return True
    if block.systems or has_standards or block.columns_for("batch_size"):
        return False
    return bool(stamps) or (may_be_booked and bool(best.keys() & {"duration", "part"}))


def _is_per_piece(block: Block, best: dict[str, int]) -> bool:
    times = block.headings[best["run_time"]].meanings["run_time"] if "run_time" in best else None
    return times is not None and times.measure.basis in ("piece", "rate")


def _is_only_a_unit(block: Block, best: dict[str, int]) -> bool:
    """Tell a plain `Hours`, as a timesheet has. Routings say which time they mean."""
    return "run_time" in best and measure_of(block.headings[best["run_time"]].text) is not None


def _repeats_bookings(block: Block, best: dict[str, int]) -> bool:
    rows = block.sample_rows(
        *(best[role] for role in ("order", "machine_type", "step") if role in best)
    )
    return any(above == below for above, below in pairwise(rows))


def settle_machines(table: Table) -> None:
    """Choose a log's column of machines, and keep one of their types as its `group`."""
    first = table["machine_type"]
    columns = [first, *first.rivals]
    if "operation" in table:
        columns.append(table["operation"])
    people = [c for c in columns if not c.is_chosen and are_people(c.cells[:SAMPLE_SIZE])]
    columns = [column for column in columns if column not in people]
    named = [
        c for c in columns if c is not table.columns.get("operation") and c.meaning.rank < VAGUE
    ]
    if first.is_chosen:
        named = [first]
    types = [column for column in named if column.meaning.rank == 0]
    machines = sorted((column for column in named if column not in types), key=_vagueness)
    best = next(iter(machines + types + columns), first)
    if people and not named:
        _note_people(table, people[0], best)
    elif not best.is_chosen and _is_resource(best) and _work_like_people(table, best):
        activities = table["operation"].heading
        table.doubts.append(
            f"Most of {quoted(best.heading)} do several of {quoted(activities)}, as people would. "
            f"If they are people, give {column_option('machine_type', activities)}."
        )
    if best is not first:
        table.leave_unread("machine_type")
    if machines and types:
        table.use("group", types[0])
    table.use("machine_type", best)
    best.rivals = [other for other in machines[1:] if _vagueness(other) == _vagueness(best)]


def _work_like_people(table: Table, resources: Column) -> bool:
    """Tell whether most resources do several activities, each of which several of them do."""
    if table.columns.get("operation", resources) is resources:
        return False
    pairs = set(zip(resources.cells, table["operation"].cells, strict=True))
    counts = (Counter(side).values() for side in zip(*pairs, strict=True))
    return bool(pairs) and all(2 * sum(n > 1 for n in own) > len(own) for own in counts)


def _vagueness(column: Column) -> tuple[bool, bool, int]:
    """Order the columns that could be the machine: Machine, then Work centre, then Resource."""
    meaning = read_heading(column.heading).meanings.get("machine_type", column.meaning)
    return not _SAYS_MACHINE.search(words(column.heading)), _is_resource(column), meaning.rank


def _is_resource(column: Column) -> bool:
    return bool(_SAYS_RESOURCE.search(words(column.heading)))


def _note_people(table: Table, people: Column, instead: Column) -> None:
    names = listed(dict.fromkeys(cell for cell in people.cells if cell != ""), 3)
    said = f"{quoted(people.heading)} holds people, such as {names}"
    cure = f"If they are machines, give {column_option('machine_type', people.heading)}."
    if instead is people:
        table.faults.append((table.place, f"{said}, and no column holds machines. {cure}"))
    else:
        table.doubts.append(f"{said}, so {quoted(instead.heading)} stands for the machines. {cure}")
