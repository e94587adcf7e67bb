"""What a plant's manager would object to in a layout's loads, and what to try."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import fmean

from cellgraph.model.graph import cell_members, cell_names
from cellgraph.model.rules import stored_rules
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import counted, percent
from cellgraph.queries.capacity import BUSY
from cellgraph.queries.facts import LayoutFacts
from cellgraph.queries.spare_machines import spare_machines

# A cell is idle if its machines' mean load is below this, and below this share of the plant's.
IDLE_CELL, OF_PLANT = 0.1, 0.25
# Beside a full twin, a machine with less load than this counts as idle.
IDLE_TWIN = 0.25
# The reserve and the balance that are suggested.
MAX_LOAD, BALANCE = 0.85, 0.1
NAMED = 3


def load_advice(facts: LayoutFacts) -> list[str]:
    """Return a sentence each on full machines beside idle twins, idle cells and spare machines."""
    if not any(facts.loads.values()):
        return []
    by_type = defaultdict(list)
    for machine, load in facts.loads.items():
        by_type[facts.nodes[machine]["machine_type"]].append(load)
    return [*_uneven_twins(facts, by_type), *_idle_cells(facts, by_type), *_spares(facts)]


def _uneven_twins(facts: LayoutFacts, by_type: dict[str, list[float]]) -> Iterator[str]:
    uneven = [
        (name, min(loads), max(loads))
        for name, loads in by_type.items()
        if min(loads) < IDLE_TWIN and max(loads) - min(loads) > IDLE_TWIN
    ]
    is_balanced = stored_rules(facts.layout).balance is not None
    named = [
        f"'{name}' from {percent(least)} to {percent(most)}"
        for name, least, most in sorted(uneven, key=lambda each: each[1] - each[2])
        if not exceeds(BUSY if is_balanced else min(BUSY, facts.ceilings[name]), most)
    ]
    if named:
        types = _few(named, "type")
        yield f"Some machines are full while their twins are idle: {types}. {_flags(facts)}"


def _idle_cells(facts: LayoutFacts, by_type: dict[str, list[float]]) -> Iterator[str]:
    members, names = cell_members(facts.layout), cell_names(facts.layout)
    threshold = min(IDLE_CELL, OF_PLANT * fmean(facts.loads.values()))
    loads = {cell: fmean(facts.loads[m] for m in units) for cell, units in members.items()}
    idle = [cell for cell, load in loads.items() if load < threshold]
    if not idle:
        return
    named = _few([f"{names[cell]} (load {percent(loads[cell])})" for cell in idle], "cell")
    subject = f"Cell {named} is" if len(idle) == 1 else f"Cells {named} are"
    # Balance gives work only to a machine whose twins have more than it allows them beyond it.
    balance_helps = any(
        exceeds(
            fmean(by_type[facts.nodes[machine]["machine_type"]]) - facts.loads[machine], BALANCE
        )
        for cell in idle
        for machine in members[cell]
    )
    if balance_helps:
        yield f"{subject} idle or nearly so. {_flags(facts)}"
        return
    cells = len(members) - len(idle)
    size = max(-(-len(facts.cell_of) // cells), *map(len, members.values()))
    if any(loads[cell] for cell in idle):
        why = "idle or nearly so: the plant has little work for those types"
    else:
        why = "idle: the plant has no work for those machines, and could set them aside"
    yield f"{subject} {why}. For fewer cells, solve with --cells {cells} --max-machines {size}."


def _flags(facts: LayoutFacts) -> str:
    flags = [f"--max-load {MAX_LOAD}"] if stored_rules(facts.layout).max_load is None else []
    flags += [f"--balance {BALANCE}"]
    flags += ["--method fast"] if facts.layout.graph.get("method") == "paper" else []
    return f"To share the work, try {' '.join(flags)}."


def _spares(facts: LayoutFacts) -> Iterator[str]:
    spares = spare_machines(facts)
    if not spares:
        return
    types = Counter(spare.machine_type for spare in spares)
    named = _few([f"{count} of '{name}'" for name, count in types.most_common()], "type")
    free = sum(not spare.costs_flow for spare in spares)
    if free == len(spares):
        cost = "That costs no intercell flow."
    elif free:
        cost = f"For {free:,} of them, that costs no intercell flow."
    else:
        cost = "That work would go to other cells."
    yield f"The plant could do without {counted(len(spares), 'machine')}: {named}. {cost}"


def _few(items: list[str], noun: str) -> str:
    *others, last = items[:NAMED] + [counted(len(items) - NAMED, f"more {noun}")] * (
        len(items) > NAMED
    )
    return f"{', '.join(others)} and {last}" if others else last
