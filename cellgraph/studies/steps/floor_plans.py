"""Floor plans that someone else made, and the footprints that every plan needs."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import networkx as nx

import cellgraph
from cellgraph.errors import InputError
from cellgraph.io.graph_formats import FLOOR_FILE, LAYOUT_FILE
from cellgraph.model.floor.positions import (
    SIDES,
    USUAL_SIZE,
    WORK,
    has_position,
    is_placed,
    measure_faults,
    work_by_machine,
)
from cellgraph.model.floor.today import record_today
from cellgraph.model.graph import (
    add_assumptions,
    cell_names,
    clear_allocation,
    machines,
    machines_by_type,
    operations,
)
from cellgraph.model.validation import is_number
from cellgraph.model.wording import amount
from cellgraph.queries.loads import load_ranges
from cellgraph.search import floor as floor_search
from cellgraph.studies.run import Run
from cellgraph.studies.steps.preparation import assume

# So many types or machines are named in one sentence.
MOST_NAMED = 8


def give_footprints(G: nx.DiGraph) -> None:
    """Give each machine a width and a depth: its own, else its type's, else the usual ones."""
    if faults := list(measure_faults(G)):
        raise InputError(*faults)
    lacking = defaultdict(list)
    for name, units in machines_by_type(G).items():
        records, assumed = [G.nodes[unit] for unit in units], []
        for side in SIDES:
            stated = [data[side] for data in records if side in data]
            for data in records:
                data[side] = float(data.get(side, stated[0] if stated else USUAL_SIZE))
            assumed += [] if stated else [side]
        if assumed:
            lacking[" or ".join(assumed)].append(name)
    # These stay with the plant, whose machines keep the footprints.
    add_assumptions(
        G,
        (
            f"No {sides} is stated for {_some(names)}, so it is taken as {amount(USUAL_SIZE)} m. "
            "Add the columns width and depth to the machine table."
            for sides, names in lacking.items()
        ),
    )


def take_footprints(layout: nx.DiGraph, other: nx.DiGraph) -> None:
    """Give machines that lack a width or a depth that of their type in another layout."""
    theirs = machines_by_type(other)
    for name, units in machines_by_type(layout).items():
        for side in SIDES:
            stated = [other.nodes[m][side] for m in theirs.get(name, ()) if side in other.nodes[m]]
            if stated:
                for machine in units:
                    layout.nodes[machine].setdefault(side, stated[0])


def take_position(machine: dict[str, Any], given: Mapping[str, Any]) -> None:
    """Put a plant's machine where a layout has it, with that footprint if it has none itself."""
    if is_number(given.get("x")) and is_number(given.get("y")):
        machine.update(x=float(given["x"]), y=float(given["y"]), rotation=given.get("rotation", 0))
    machine.update({side: given[side] for side in SIDES if side in given and side not in machine})


def stated_work(placement: nx.DiGraph, plant: nx.DiGraph) -> dict[str, dict[str, float]]:
    """Return `{operation: {machine: share}}` as a table of positions states it."""
    named, shares = {str(each): each for each in operations(plant)}, defaultdict[str, Any](dict)
    for machine, work in nx.get_node_attributes(placement, WORK).items():
        for name, share in json.loads(work).items():
            shares[named.get(name, name)][machine] = share
    return shares


def shorten_travel(layout: nx.DiGraph, run: Run) -> None:
    """Let identical machines of a floor plan trade work where they stand, as a foreman would."""
    if any(len(units) > 1 for units in machines_by_type(layout).values()):
        with run.ctrl_c.released(), run.off_the_clock():
            reallocate(layout, floor_search.best_trades(layout, load_ranges(layout), run.progress))


def reallocate(layout: nx.DiGraph, shares: floor_search.Shares | None) -> None:
    """Give a layout these shares, if there are any."""
    if shares is not None:
        clear_allocation(layout)
        layout.add_edges_from((a, b, {"kind": "allocation", "share": s}) for a, b, s in shares)


def carry_today(layout: nx.DiGraph, today: nx.DiGraph) -> None:
    """Record today's floor plan in a proposal, or say why there is none if it has some of one."""
    lacking = [
        str(machine) for machine in machines(today) if not has_position(today.nodes[machine])
    ]
    if is_placed(today):
        record_today(layout, today)
    elif len(lacking) < len(machines(today)):
        assume(layout, [f"Travel today is not known: there is no x and y for {_some(lacking)}."])


def take_saved_work(placement: nx.DiGraph, path: Path) -> None:
    """Give a result's own table of positions its settings, and its work if the cells agree."""
    saved_file = path.with_name(LAYOUT_FILE)
    if path.name != FLOOR_FILE or not saved_file.is_file():
        return
    try:
        saved = cellgraph.read_layout(saved_file)
    except InputError:
        return  # the table is whole without it
    placement.graph |= {
        key: saved.graph[key] for key in ("floor", "flow_model") if key in saved.graph
    }
    if _cells(saved) == _cells(placement):
        for machine, work in work_by_machine(saved).items():
            placement.nodes[machine].setdefault(WORK, json.dumps(work))
        add_assumptions(placement, [f"Operations are allocated as in {saved_file}, beside it."])


def _cells(layout: nx.DiGraph) -> Mapping[str, Any]:
    names = cell_names(layout)
    return {machine: names.get(layout.nodes[machine].get("cell")) for machine in machines(layout)}


def _some(names: Iterable[str]) -> str:
    quoted = [f"'{name}'" for name in names]
    more = f" and {len(quoted) - MOST_NAMED:,} more" if len(quoted) > MOST_NAMED else ""
    return ", ".join(quoted[:MOST_NAMED]) + more
