"""The tables of lead time: in all, for each part, and each queue."""

from cellgraph.results.lead_time import queue_changes
from cellgraph.results.tables.common import CELL, LOAD, PART, TYPE, UNITS, NamedFacts
from cellgraph.results.tables.table import Column, Table, Value
from cellgraph.simulation.lead_times import LeadTimes, report_unit

_SPLIT = {
    "lead_time": "Lead time",
    "processing": "Processing",
    "queueing": "Queueing",
    "moving": "Moving",
}
_IN_PROCESS = Column("work_in_process", "Batches in process", "estimate")


def lead_time_table(facts: NamedFacts) -> Table:
    """Return the mean over all batches, today's and the proposal's."""
    comparison, rows = facts.comparison, []
    for each in filter(None, (comparison.today, comparison)):
        if t := each.lead_time.times:
            split = t.mean, t.processing, t.queueing, t.moving
            rows.append((each.title, *split, t.work_in_process, t.half_width))
    return Table(
        "Lead time",
        "A batch's mean working time from its release to the end of its last step, by simulation.",
        (
            Column("layout", "Layout"),
            *_time_columns(facts, _SPLIT),
            _IN_PROCESS,
            *_time_columns(facts, {"half_width": "95% sure within"}),
        ),
        rows,
    )


def part_lead_times_table(facts: NamedFacts) -> Table:
    """Return each part's lead time, with the one that grows most, or else the longest, first."""
    times, today = _times(facts)
    before = {part.part: part for part in today.parts} if today else {}
    rows: list[tuple[Value, ...]] = []
    for part in times.parts if times else ():
        old = before[part.part][1:] if today else (None,) * len(part[1:])
        growth = part.lead_time / old[0] - 1 if part.lead_time and old[0] else None
        rows.append((part.part, growth, *part[1:], *old))
    rows.sort(key=lambda row: (row[2] is None, -float(row[1] or 0), -float(row[2] or 0)))
    return Table(
        "Lead time by part",
        "A part that is too rare to be in the simulation has no figures.",
        (
            PART,
            Column("change", "Change", "change"),
            *_time_columns(facts, _SPLIT),
            _IN_PROCESS,
            *_time_columns(facts, {f"current_{k}": f"{name} today" for k, name in _SPLIT.items()}),
            Column("current_work_in_process", "Batches in process today", "estimate"),
        ),
        rows,
    )


def queues_table(facts: NamedFacts) -> Table:
    """Return each queue, with those that grow most first."""
    times, today = _times(facts)
    waits = {"wait": "Wait", "current_wait": "Wait today", "added": "Added to lead time"}
    return Table(
        "Queues",
        "The machines of one type in one cell share a queue. Today's wait is the mean of the type.",
        (
            TYPE,
            CELL,
            UNITS,
            LOAD,
            Column("length", "Batches waiting", "estimate"),
            *_time_columns(facts, waits),
        ),
        [
            (*queue[:4], queue.length, queue.wait, before, added)
            for queue, before, added in (queue_changes(times, today) if times else ())
        ],
    )


def _times(facts: NamedFacts) -> tuple[LeadTimes | None, LeadTimes | None]:
    today = facts.comparison.today
    return facts.comparison.lead_time.times, today.lead_time.times if today else None


def _time_columns(facts: NamedFacts, headings: dict[str, str]) -> list[Column]:
    unit = report_unit(facts.layout)[0]
    suffix = f" ({unit})" if unit else ""
    return [Column(key, heading + suffix, "estimate") for key, heading in headings.items()]
