"""Suggestions that a layout gives rise to."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import fmean

import networkx as nx

from cellgraph.model.conditions import stored_conditions
from cellgraph.model.graph import (
    cell_members,
    cell_names,
    is_for_lead_time,
    machines_by_type,
    search_advice,
)
from cellgraph.model.rules import each_rule, stored_rules
from cellgraph.model.rules.base import rule_of
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.tolerance import exceeds
from cellgraph.model.units import type_loads
from cellgraph.model.wording import counted, listing, percent
from cellgraph.queries.capacity import BUSY
from cellgraph.queries.facts import LayoutFacts
from cellgraph.queries.feasibility import find_violations
from cellgraph.queries.spare_machines import spare_machines
from cellgraph.queries.titles import retitled
from cellgraph.results.advice import Advice
from cellgraph.results.comparison import Comparison
from cellgraph.results.result import meets_bound
from cellgraph.search.exact.proof import has_solver, is_too_large, is_within_reach
from cellgraph.search.problem import Problem
from cellgraph.studies.steps.allocating import shortages
from cellgraph.studies.steps.floor_advice import floor_advice, parking_advice

# A type is worth sharing if this much of the intercell flow goes to or from it,
HUB_SHARE_OF_CUT = 1 / 3
# and it does at least this many operations, so that it serves more than one product.
HUB_OPERATIONS = 10

NEVER_SEARCHED = Advice(
    "The search ended before it had a layout of its own. This one keeps the rules, but takes no "
    "heed of flow.",
    "Solve again with more time.",
)
_PROOF_IS_LIKELY = "On a plant like this, --method exact is likely to prove the optimum."

# A cell is idle if its machines' mean load is below this, and below this share of the plant's.
IDLE_CELL, OF_PLANT = 0.1, 0.25
# A machine with less load than this counts as idle, if another of its type is full.
IDLE_TWIN = 0.25
# The reserve and the balance that are suggested.
MAX_LOAD, BALANCE = 0.85, 0.1
MOST_NAMED = 3


def layout_advice(comparison: Comparison) -> list[str]:
    """Return all advice on a layout, whichever way it was made, saved or read."""
    layout, facts = comparison.layout, LayoutFacts(comparison.layout)
    advice = [
        *parking_advice(comparison),
        *(NEVER_SEARCHED if line == NEVER_SEARCHED else line for line in search_advice(layout)),
        *_today_advice(comparison),
        *_slower_than_today(comparison),
        *_uneven_twins(facts),
        *_idle_cells(facts),
        *_spares(facts),
        *_types_over_max_load(layout),
        *_type_to_share(facts),
        *floor_advice(comparison),
    ]
    return sorted(advice, key=lambda line: line.startswith(_PROOF_IS_LIKELY))


def _today_advice(comparison: Comparison) -> list[str]:
    """Name today's overloads, and say why if the proposal has more intercell flow than today."""
    layout, today = comparison.layout, comparison.today
    if today is None:
        return []
    if overloads := shortages(today.layout):
        return [Advice(f"Today, {sentence}") for sentence in overloads]
    if "objective" in layout.graph or meets_bound(comparison.intercell_flow, today.intercell_flow):
        return []
    cells, size = layout.graph.get("cells"), layout.graph.get("max_machines")
    return [
        Advice("Today's layout has less intercell flow, but breaks what the proposal keeps.", fault)
        for fault in find_violations(today.layout, cells, size, stored_rules(layout))[:1]
    ]


def _slower_than_today(comparison: Comparison) -> Iterator[str]:
    layout, today, effect = comparison.layout, comparison.today, comparison.lead_time_change
    if effect and effect.is_slower:
        slower = f"Lead time is {percent(effect.fraction)} longer than today's."
    elif today and today.lead_time.times and not effect:
        slower = "These cells have a queue without end, and today's layout has none."
    else:
        return
    conditions = stored_conditions(layout)
    if is_for_lead_time(layout):
        yield f"{slower} Search for longer, or allow larger cells or a purchase."
    elif conditions.move_time or conditions.transfer_batch:
        yield f"{slower} For cells that heed the queues, try --objective lead-time."
    else:
        caveat = " That takes moves to cost no time." if effect else ""
        yield (
            f"{slower}{caveat} For cells that heed the queues, say what a move takes with "
            "--move-time, and try --objective lead-time."
        )


def _type_to_share(facts: LayoutFacts) -> list[str]:
    """Suggest sharing a type that carries much of the intercell flow and that most parts visit."""
    if "objective" in facts.layout.graph:
        return []
    nodes, rules = facts.nodes, stored_rules(facts.layout)
    needs = {
        op: nodes[op]["machine_type"] for op in facts.shares if "alternatives" not in nodes[op]
    }
    carried, cut = defaultdict[str, float](float), 0.0
    for move in facts.transfers:
        if move.source_cell != move.target_cell:
            cut += move.flow
            # A visit in no order of steps starts from its part's home, and not from a machine.
            ends = [move.target] if "visits" in nodes[move.target] else [move.source, move.target]
            for name in dict.fromkeys(needs[end] for end in ends if end in needs):
                carried[name] += move.flow
    # Units that stand in several cells serve them better than one shared place would.
    cells = Counter(name for name, _ in facts.pools)
    name = max(
        (each for each in carried if cells[each] == 1), key=carried.__getitem__, default=None
    )
    if name is None or meets_bound(cut, 0) or carried[name] < HUB_SHARE_OF_CUT * cut:
        return []
    steps = [operation for operation in needs if needs[operation] == name]
    visitors, parts = ({nodes[op].get("part") for op in ops} for ops in (steps, facts.shares))
    if len(steps) < HUB_OPERATIONS or 2 * len(visitors) < len(parts) or name in rules.pin:
        return []
    rule = json.dumps([*rules.shared, name], ensure_ascii=False)
    return [
        Advice(
            f"{carried[name] / cut:.0%} of the intercell flow goes to or from '{name}'.",
            f"If it can stand outside the cells and serve them all, add the rule shared = {rule}.",
        )
    ]


def _types_over_max_load(layout: nx.DiGraph) -> list[str]:
    """Name the types that have too much work to keep the reserve of `max_load`."""
    max_load, units = rule_of(MaxLoad, each_rule(stored_rules(layout))), machines_by_type(layout)
    means = {
        name: work / len(units[name]) for name, work in type_loads(layout).items() if name in units
    }
    named = [
        f"'{name}' ({percent(min(mean, 1), 1)})"
        for name, mean in sorted(means.items(), key=lambda item: -item[1])
        if exceeds(min(mean, 1), max_load.limit_of(name))
    ]
    if not named:
        return []
    return [
        Advice(
            f"These types have too much work to keep a reserve: {', '.join(named)}.",
            "In place of max_load, their machines are held to their mean load.",
        )
    ]


def proof_advice(problem: Problem, method: str) -> list[str]:
    """Say why the exact method gave no proof, or suggest it where it is likely to give one."""
    install = "Install cellgraph's `exact` extra (pip install pyscipopt)"
    if method != "exact":
        if problem.queues or not is_within_reach(problem):
            return []
        first = "" if has_solver(problem) else f" {install} first."
        return [_PROOF_IS_LIKELY + first]
    if is_too_large(problem):
        return ["This plant is too large for a proof, so only the default search ran."]
    if not has_solver(problem):
        return [f"The bound is that of the routed flow model. {install} to close the gap."]
    return []


def _uneven_twins(facts: LayoutFacts) -> Iterator[str]:
    uneven = [
        (name, min(loads), max(loads))
        for name, loads in facts.loads_by_type.items()
        if min(loads) < IDLE_TWIN and max(loads) - min(loads) > IDLE_TWIN
    ]
    is_balanced = stored_rules(facts.layout).balance is not None
    named = [
        f"'{name}' from {percent(least)} to {percent(most)}"
        for name, least, most in sorted(uneven, key=lambda each: each[1] - each[2])
        if not exceeds(BUSY if is_balanced else min(BUSY, facts.ceilings[name]), most)
    ]
    if named:
        types = _first_few(named, "type")
        yield Advice(f"Some machines are full while their twins are idle: {types}.", _flags(facts))


def _idle_cells(facts: LayoutFacts) -> Iterator[str]:
    members, names = cell_members(facts.layout), cell_names(facts.layout)
    names |= {cell: title.removesuffix(" cell") for cell, title in retitled(facts.layout).items()}
    threshold = min(IDLE_CELL, OF_PLANT * fmean(facts.loads.values()))
    loads = {cell: fmean(facts.loads[m] for m in units) for cell, units in members.items()}
    idle = [cell for cell, load in loads.items() if load < threshold]
    if not idle:
        return
    named = _first_few([f"{names[cell]} (load {percent(loads[cell])})" for cell in idle], "cell")
    subject = f"Cell {named} is" if len(idle) == 1 else f"Cells {named} are"
    # The balance rule gives work only to a machine that is further below its type's mean than that.
    balance_helps = any(
        exceeds(
            fmean(facts.loads_by_type[facts.nodes[machine]["machine_type"]]) - facts.loads[machine],
            BALANCE,
        )
        for cell in idle
        for machine in members[cell]
    )
    if balance_helps:
        yield Advice(f"{subject} idle or nearly so.", _flags(facts))
        return
    cells = len(members) - len(idle)
    size = max(-(-len(facts.cell_of) // cells), *map(len, members.values()))
    if any(loads[cell] for cell in idle):
        why = "idle or nearly so: the plant has little work for those types"
    else:
        why = "idle: the plant has no work for those machines, and could set them aside"
    cure = f"For fewer cells, solve with --cells {cells} --max-machines {size}."
    yield Advice(f"{subject} {why}.", cure)


def _flags(facts: LayoutFacts) -> str:
    flags = [f"--max-load {MAX_LOAD}"] if stored_rules(facts.layout).max_load is None else []
    flags += [f"--balance {BALANCE}"]
    flags += ["--method fast"] if facts.layout.graph.get("method") == "paper" else []
    return f"To share the work, try {' '.join(flags)}."


def _spares(facts: LayoutFacts) -> Iterator[str]:
    spares = [] if is_for_lead_time(facts.layout) else spare_machines(facts)
    if not spares:
        return
    types = Counter(spare.machine_type for spare in spares)
    named = _first_few([f"{count} of '{name}'" for name, count in types.most_common()], "type")
    free = sum(not spare.costs_flow for spare in spares)
    if free == len(spares):
        cost = "That costs no intercell flow."
    elif free:
        cost = f"For {free:,} of them, that costs no intercell flow."
    else:
        cost = "That work would go to other cells."
    cost += " Queues would grow." if "period" in facts.layout.graph else ""
    yield Advice(f"The plant could do without {counted(len(spares), 'machine')}: {named}. {cost}")


def _first_few(items: list[str], noun: str) -> str:
    more = [counted(len(items) - MOST_NAMED, f"more {noun}")] if len(items) > MOST_NAMED else []
    return listing(items[:MOST_NAMED] + more)
