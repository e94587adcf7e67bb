"""The decision in up to three sentences: a verdict, what is gained, and what it costs."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

import networkx as nx

from cellgraph.model.graph import cell_members, flow_unit, machines
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import counted, duration, listing, percent
from cellgraph.queries.changes import (
    bought_machines,
    knows_origins,
    moved_machines,
    previous_positions,
)
from cellgraph.results.comparison import (
    RECTILINEAR,
    Baseline,
    Comparison,
    TravelChange,
    travel_change,
)
from cellgraph.results.decision.rows import (
    LEAST_CHANGE,
    distance_in_words,
    period_in_words,
    price_of_purchases,
)
from cellgraph.results.lead_time import RANDOM, STEADY, LeadTimeChange

if TYPE_CHECKING:
    from cellgraph.results.result import Result

# Cells add little if they take less than this share off the rearranged departments' travel.
LITTLE_TRAVEL = 0.1
# A change of lead time by this share decides for or against them.
TELLING_LEAD_TIME = 0.05
# A part is slower if it takes this much longer. One with a smaller share of the batches than the
# second figure is simulated too seldom to tell.
SLOWER_PART, RARE_PART = 0.1, 0.01

_ENDLESS = "some machines have no time to spare, so their queue has no end"


def decision_sentences(result: "Result") -> list[str]:
    """Return the sentences, the weightiest first."""
    comparison = result._comparison
    if comparison.today is None:
        return list(_without_today(result))
    changes = dict(_changes(comparison, comparison.today))
    gains, today = _gains(comparison, changes), comparison.today
    verdict = _verdict_against(comparison, today)
    cost = f"{_cost(comparison, today)}; {_losses(comparison, today, changes)}."
    return [verdict, gains, cost] if verdict else [gains, *_due_to_cells(comparison, today), cost]


def has_same_cells(one: nx.DiGraph, other: nx.DiGraph) -> bool:
    """Tell whether two layouts group the same types of machine, whatever the cells are called."""

    def groups(layout: nx.DiGraph) -> list[list[str]]:
        cells = cell_members(layout).values()
        return sorted(sorted(layout.nodes[m]["machine_type"] for m in units) for units in cells)

    return groups(one) == groups(other)


def _without_today(result: "Result") -> Iterator[str]:
    layout, comparison = result.layout, result._comparison
    cells = counted(len(cell_members(layout)), "cell")
    if comparison.lead_time.is_endless:
        yield f"This layout cannot keep up: {_ENDLESS}."
    if result.total_flow:
        inside = percent(1 - result.flow_inefficiency)
        facts = f"With {cells}, {inside} of the {flow_unit(layout)} stay inside a cell"
    else:
        facts = f"With {cells}, nothing passes from one to another"
    if result.objective == "efficacy":
        facts += f", and grouping efficacy is {percent(result.grouping.grouping_efficacy, 2)}"
    costs = list(_moves_and_purchases(comparison))
    yield facts + (f"; that means {listing(costs)}." if costs else ".")
    yield "Today's layout is not given, so what is gained or lost is not known."


def _changes(comparison: Comparison, today: Baseline) -> Iterator[tuple[str, float]]:
    """Yield each figure that both have, with its change as a fraction of today's."""
    before, after = comparison.todays_plan, comparison.plan
    if travel := travel_change(before, after):
        yield _travel_name(travel.caveat), travel.fraction
    if effect := comparison.lead_time_change:
        yield "lead time", effect.sure_fraction
    if today.intercell_flow:
        yield _crossing_name(comparison), comparison.intercell_flow / today.intercell_flow - 1
    if before and after:
        yield "floor area", after.floor_area / before.floor_area - 1


def _travel_name(caveat: str) -> str:
    return f"{'direct ' * (RECTILINEAR in caveat)}travel{caveat.removesuffix(RECTILINEAR)}"


def _crossing_name(comparison: Comparison) -> str:
    return f"{flow_unit(comparison.layout)} between cells"


def _gains(comparison: Comparison, changes: dict[str, float]) -> str:
    cuts = {name: percent(-each) for name, each in changes.items() if -each >= LEAST_CHANGE}
    travel = travel_change(comparison.todays_plan, comparison.plan)
    has_period = "demand_period" in comparison.layout.graph
    if travel and has_period and (name := _travel_name(travel.caveat)) in cuts:
        saved = distance_in_words(travel.before - travel.after, travel.before)
        cuts[name] += f" ({saved} {period_in_words(comparison.layout)})"
    gains = [f"cuts {listing(f'{name} by {cut}' for name, cut in cuts.items())}"] if cuts else []
    if comparison.today and comparison.today.lead_time.is_endless and comparison.lead_time.times:
        gains.append("ends the overload that gives today's layout a queue without end")
    return f"The proposal {', and '.join(gains) or 'gains nothing on today'}."


def _cost(comparison: Comparison, today: Baseline) -> str:
    costs = list(_moves_and_purchases(comparison))
    if more := _unexplained_machines(comparison.layout, today.layout):
        costs.append(f"adding {counted(more, 'machine')} that today's layout lacks")
    if costs:
        return f"The proposal means {listing(costs)}"
    if not knows_origins(comparison.layout):
        return "No machine is bought"
    return f"No machine is bought or {'moved' if comparison.todays_plan else 'put in another cell'}"


def _losses(comparison: Comparison, today: Baseline, changes: dict[str, float]) -> str:
    """Say what gets worse, but for a lead time that the verdict has named."""
    effect, worse = comparison.lead_time_change, dict(changes)
    is_named = _becomes_endless(comparison, today) or _lengthens_lead_time(comparison)
    if is_named:
        worse.pop("lead time", None)
    rises = [f"{name} by {percent(each)}" for name, each in worse.items() if each >= LEAST_CHANGE]
    if not today.intercell_flow and exceeds(comparison.intercell_flow, 0):
        rises.append(f"{_crossing_name(comparison)} from none")
    losses = [f"it raises {listing(rises)}"] if rises else []
    if comparison.lead_time.is_endless and not is_named:
        losses.append("as today, there is no lead time: at the capacity taken, a queue has no end")
    if effect and effect.sure_fraction < LEAST_CHANGE:
        losses += _behind_the_mean(effect)
    return ", and ".join(losses) or f"no {'other ' * is_named}figure here gets worse"


def _moves_and_purchases(comparison: Comparison) -> Iterator[str]:
    layout = comparison.layout
    bought, moved = len(bought_machines(layout)), len(moved_machines(layout))
    if moved:
        owned = counted(len(machines(layout)) - bought, "machine")
        where = "" if previous_positions(layout) else " to another cell"
        yield f"moving {moved:,} of {owned}{where}"
    if bought:
        yield f"buying {counted(bought, 'machine')}{price_of_purchases(layout)}"


def _unexplained_machines(layout: nx.DiGraph, today: nx.DiGraph) -> int:
    """Count the machines beyond today's that are not marked as bought."""

    def owned(G: nx.DiGraph) -> Counter[str]:
        units = (G.nodes[machine] for machine in machines(G))
        return Counter(data["machine_type"] for data in units if not data.get("bought"))

    return (owned(layout) - owned(today)).total()


def _behind_the_mean(effect: LeadTimeChange) -> Iterator[str]:
    """Yield what gets slower although the mean lead time does not."""
    for releases, cv in ("steady", STEADY), ("random", RANDOM):
        if (fraction := effect.with_releases(cv)) >= max(effect.half_width, LEAST_CHANGE):
            yield f"with {releases} releases lead time grows by {percent(fraction)}"
    all_releases = effect.after.work_in_process / effect.after.mean
    today, growth = {part.part: part.lead_time for part in effect.before.parts}, {}
    for part, lead_time, *_, in_process in effect.after.parts:
        if lead_time and in_process and (before := today.get(part)):
            is_common = in_process / lead_time >= RARE_PART * all_releases
            if is_common and lead_time > (1 + SLOWER_PART) * before:
                growth[part] = lead_time / before - 1
    if growth:
        worst = max(growth, key=growth.__getitem__)
        yield f"not every part gains: '{worst}' takes {percent(growth[worst])} longer"


def _verdict_against(comparison: Comparison, today: Baseline) -> str:
    """Say why the proposal is not worth it, or return "" if the figures do not say so."""
    effect, are_new = comparison.lead_time_change, _has_new_cells(comparison, today)
    subject = "These cells are" if are_new else "This plan is"
    if _becomes_endless(comparison, today):
        return f"{subject} not worth it as proposed: {_ENDLESS}."
    little = _share_of_rearranging(comparison) if are_new and _add_little(comparison) else ""
    if effect and _lengthens_lead_time(comparison):
        reason = f"it grows by {percent(effect.fraction)}"
        if little:
            reason += f", and {little}"
        elif effect.after.unit and (move_time := effect.break_even_move_time):
            wait = duration(move_time, effect.after.unit)
            reason += f", and would fall if a move between cells took over {wait}"
        return f"{subject} not worth it if lead time matters: {reason}."
    if little and not _shortens_lead_time(comparison, today):
        return f"These cells are hardly worth it: {little}."
    return ""


def _due_to_cells(comparison: Comparison, today: Baseline) -> Iterator[str]:
    if not _has_new_cells(comparison, today):
        yield "It keeps today's cells as they are."
    elif share := _share_of_rearranging(comparison):
        if _add_little(comparison):
            yield f"Its case rests on lead time, since {share}."
        else:
            yield f"{share[0].upper()}{share[1:]}."


def _has_new_cells(comparison: Comparison, today: Baseline) -> bool:
    return not has_same_cells(today.layout, comparison.layout)


def _becomes_endless(comparison: Comparison, today: Baseline) -> bool:
    return comparison.lead_time.is_endless and not today.lead_time.is_endless


def _lengthens_lead_time(comparison: Comparison) -> bool:
    effect = comparison.lead_time_change
    return effect is not None and effect.sure_fraction >= TELLING_LEAD_TIME


def _shortens_lead_time(comparison: Comparison, today: Baseline) -> bool:
    if effect := comparison.lead_time_change:
        return -effect.sure_fraction >= TELLING_LEAD_TIME
    return today.lead_time.is_endless and not comparison.lead_time.is_endless


def _beyond_rearranging(comparison: Comparison) -> TravelChange | None:
    rearranged = comparison.baselines.get("rearranged")
    return travel_change(rearranged.plan, comparison.plan) if rearranged else None


def _add_little(comparison: Comparison) -> bool:
    added = _beyond_rearranging(comparison)
    return added is not None and -added.fraction < LITTLE_TRAVEL


def _share_of_rearranging(comparison: Comparison) -> str:
    """Say how much travel is saved without new cells, or return "" if that is not known."""
    added, alone = _beyond_rearranging(comparison), "rearranging today's departments"
    whole = travel_change(comparison.todays_plan, comparison.plan)
    if added is None:
        return ""
    if not exceeds(added.before, added.after):
        is_less = added.fraction >= LEAST_CHANGE
        return f"merely {alone} gives {'less' if is_less else 'as little'} travel"
    if whole and whole.caveat == added.caveat and whole.before > added.before:
        share = (whole.before - added.before) / (whole.before - whole.after)
        return f"merely {alone} gives {percent(share)} of the saving in travel"
    return f"the proposal has {percent(-added.fraction)} less travel than merely {alone} gives"
