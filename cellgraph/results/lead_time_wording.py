"""Lead time in sentences, for the terminal, the report and the workbook."""

from collections.abc import Iterator

import networkx as nx

from cellgraph.model.conditions import move_time_of, stored_conditions
from cellgraph.model.wording import amount, change, duration, listing, percent
from cellgraph.queries.titles import cell_titles
from cellgraph.results.advice import fact_of
from cellgraph.results.comparison import Comparison
from cellgraph.results.lead_time import RANDOM, STEADY, LeadTimeChange, queue_changes
from cellgraph.simulation.lead_times import LeadTimes, report_unit

# A queue is named if it adds this share to the lead time.
TELLING_SHARE = 0.01
MOST_NAMED = 3


def lead_time_sentences(comparison: Comparison) -> list[str]:
    """Return all that there is to say on lead time, the change first."""
    layout, own, today = comparison.layout, comparison.lead_time, comparison.today
    before = today and today.lead_time.times
    if own.times is None:
        return [fact_of(own.fault), *([f"Today's is {_figure(before)}."] if before else [])]
    if effect := comparison.lead_time_change:
        sentences = [_change(effect), _range(effect), *growing_queues(effect, layout)]
        sentences += [break_even(effect)] if effect.is_slower else []
    else:
        sentences = [f"Lead time is {_figure(own.times)}."]
        sentences += [f"Today: {fact_of(today.lead_time.fault)}"] if today else []
    return [*sentences, conditions_in_words(layout), meaning_in_words(layout), *own.times.warnings]


def break_even(effect: LeadTimeChange) -> str:
    """Say what it would take for a slower proposal to win."""
    ways = []
    if move_time := effect.break_even_move_time:
        ways += [f"a move between cells takes over {duration(move_time, effect.after.unit)} today"]
    if (factor := effect.break_even_setup_factor) is not None:
        ways += [f"their setups are at least {percent(1 - factor)} shorter than today's"]
    if not ways:
        return "Neither slower moves nor shorter setups would make up for that."
    return f"The cells win if {', or if '.join(ways)}."


def conditions_in_words(layout: nx.DiGraph) -> str:
    """Say what the figures take for granted."""
    conditions, (unit, scale) = stored_conditions(layout), report_unit(layout)
    move = move_time_of(conditions, layout) * scale
    lot = conditions.transfer_batch
    handing = "batches move whole" if lot is None else f"a cell hands pieces on {lot:g} at a time"
    releases = {STEADY: "steady", RANDOM: "random"}.get(conditions.release_cv)
    stated = [
        f"a move between cells takes {duration(move, unit) if move else 'no time'}",
        handing,
        f"releases are {releases}" if releases else f"releases vary by {conditions.release_cv:.0%}",
        f"a step's time varies by {conditions.process_cv:.0%}",
    ]
    if conditions.setup_factor != 1:
        stated.append(f"setups take {conditions.setup_factor:.0%} of today's time")
    return f"It is taken that {listing(stated)}."


def _figure(times: LeadTimes) -> str:
    return f"{duration(times.mean, times.unit)} (± {amount(times.half_width, 1)})"


def _change(effect: LeadTimeChange) -> str:
    after, before = (duration(each.mean, each.unit) for each in (effect.after, effect.before))
    size = "about the same as"
    if effect.is_slower or effect.is_faster:
        size = f"{percent(abs(effect.fraction))} {'longer' if effect.is_slower else 'shorter'} than"
    margin = f" (± {amount(100 * effect.half_width, 1)} points)" if effect.half_width > 1e-9 else ""
    return f"Lead time is {size} today's{margin}: {after} against {before}."


def _range(effect: LeadTimeChange) -> str:
    steady, random = (change(effect.with_releases(cv)) for cv in (STEADY, RANDOM))
    return f"The change is {steady} if each part is released steadily, and {random} if at random."


def growing_queues(effect: LeadTimeChange, layout: nx.DiGraph) -> Iterator[str]:
    """Name the queues that add most to today's lead time, if any add much."""
    titles, unit = cell_titles(layout), effect.after.unit
    named = [
        f"{queue.machine_type}{'' if queue.cell is None else f' in {titles[queue.cell]}'} "
        f"(a wait of {duration(queue.wait, unit)}, from {duration(round(before or 0, 2), unit)})"
        for queue, before, added in queue_changes(effect.after, effect.before)[:MOST_NAMED]
        if (added or 0) >= TELLING_SHARE * effect.before.mean
    ]
    if named:
        yield f"The queues that grow most: {listing(named)}."


def meaning_in_words(layout: nx.DiGraph) -> str:
    """Say what lead time is, and what it is not."""
    words = "Lead time is working time in queues and on machines, and no delivery date"
    if not (hours := layout.graph.get("measured_lead_time")):
        in_tables = "" if "time_unit" in layout.graph else " Times are in the unit of the tables."
        return f"{words}: real orders also wait for people, material and weekends.{in_tables}"
    took = duration(hours, "h") + (f", or {amount(hours / 24, 3)} days," if hours >= 48 else "")
    return f"{words}: the log's orders took {took} by the calendar, from first start to last end."
