"""Today's layout: reading it, allocating its work, and setting it beside a proposal."""

import networkx as nx

from cellgraph.model.floor.backdrop import BACKDROP
from cellgraph.model.floor.geometry import Box
from cellgraph.model.floor.hall import Floor, hall_box, record_floor, stored_floor
from cellgraph.model.floor.positions import PARKED, POSITION, centres, has_position, is_placed
from cellgraph.model.graph import (
    LOGGED_MACHINE,
    TODAY_AS_LOGGED,
    TODAY_BY_US,
    clear_allocation,
    machines,
    machines_by_type,
    operations,
    unplaced_machines,
)
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.wording import some_of
from cellgraph.results.comparison import Baseline, take_settings
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import ALLOCATION_SHARE, allocate_best, is_allocated
from cellgraph.studies.steps.arranging import reallocate, shorten_travel, take_footprints
from cellgraph.studies.steps.layout_sources import GivenLayout
from cellgraph.studies.steps.origins import ORIGIN, mark_origins
from cellgraph.studies.steps.placing import note_other_counts, place
from cellgraph.studies.steps.preparation import assume, assumed_for_layout


def read_today(
    plant: nx.DiGraph, placement: GivenLayout, rules: Rules
) -> tuple[nx.DiGraph, nx.DiGraph]:
    """Return the plant with each machine's `previous_cell`, and today's layout."""
    today = place(plant, placement, rules.shared)
    for machine in machines(today):
        # What an earlier proposal bought and moved is now simply there.
        for key in ("bought", "price", *ORIGIN):
            today.nodes[machine].pop(key, None)
    note_other_counts(today, plant, placement.label)
    assume(today, _source_of_work(today, placement.graph, rules))
    marked = today.copy()
    clear_allocation(marked)
    for data in map(marked.nodes.get, machines(marked)):
        if has_position(data):
            for key in POSITION:
                del data[key]
        data.pop(PARKED, None)
        data.update(
            {f"previous_{key}": data.pop(key) for key in ("cell", "cell_name") if key in data}
        )
    today.remove_nodes_from(unplaced_machines(today))
    return marked, today


def _source_of_work(today: nx.DiGraph, given: nx.DiGraph, rules: Rules) -> list[str]:
    """Say whose allocation today's figures will have, unless it is given or there is only one."""
    has_twins = any(len(units) > 1 for units in machines_by_type(today).values())
    if not has_twins and not any("alternatives" in data for _, data in today.nodes(data=True)):
        return []
    if operations(given):
        return [] if is_placed(today) and is_allocated(today, rules) else [TODAY_BY_US]
    # Machines that a table does not name are put at its places in any order.
    logged = set(nx.get_node_attributes(today, LOGGED_MACHINE).values())
    return [TODAY_AS_LOGGED if logged <= set(given) and _logged_work(today) else TODAY_BY_US]


def _logged_work(today: nx.DiGraph) -> dict[str, str]:
    """Return the machine that did each operation, or nothing if that is not known of all."""
    units, work = machines_by_type(today), {}
    for operation in operations(today):
        data = today.nodes[operation]
        able = units.get(data["machine_type"], [])
        work[operation] = data.get(LOGGED_MACHINE, able[0] if len(able) == 1 else None)
        if work[operation] not in able or "alternatives" in data:
            return {}
    return work


def allocate_today(today: nx.DiGraph, proposal: nx.DiGraph, floor: Floor | None, run: Run) -> None:
    """Give today's layout its best allocation under the proposal's rules, for a fair comparison.

    If the proposal is on a `floor`, that counts travel too. A floor plan that says which machine
    does what is left as it stands.
    """
    take_settings(today, proposal)
    rules = stored_rules(proposal)
    if is_placed(today) and is_allocated(today, rules):
        return
    allocate_best(today, rules, run, share=ALLOCATION_SHARE, stage="allocating")
    if floor is not None and is_placed(today):
        take_footprints(today, proposal)
        shorten_travel(today, todays_floor(today, floor), run)


def store_today(proposal: nx.DiGraph, today: nx.DiGraph) -> None:
    """Give today's layout the footprints and the floor that it lacks, and save it in a proposal.

    Only now does it get the work that a log shows: that may break the rules, which a search's
    start must keep.
    """
    if TODAY_AS_LOGGED in assumed_for_layout(proposal) and (work := _logged_work(today)):
        reallocate(today, [(operation, machine, 1.0) for operation, machine in work.items()])
    units = machines(today)
    lacking = [machine for machine in units if not has_position(today.nodes[machine])]
    if 0 < len(lacking) < len(units):
        assume(
            proposal, [f"Travel today is not known: there is no x and y for {some_of(lacking)}."]
        )
    take_footprints(today, proposal)
    if is_placed(today) and is_placed(proposal):
        mark_origins(proposal, today)
    if "floor" in proposal.graph:
        floor = stored_floor(proposal)
        record_floor(today, own := todays_floor(today, floor))
        if own == floor:
            today.graph["floor"] = proposal.graph["floor"]
        else:
            today.graph.pop(BACKDROP, None)  # a proposal carries one drawing, of its own hall
    Baseline(today).store_in(proposal)


def todays_floor(today: nx.DiGraph, floor: Floor) -> Floor:
    """Return the floor for today's plan, which must not be measured to another hall's doors."""
    if is_placed(today):
        own, proposed = (
            (each.width, each.depth, each.doors) for each in (stored_floor(today), floor)
        )
        if any(own) and own != proposed:
            return stored_floor(today)
        points = (Box(x, y, x, y) for x, y in centres(today).values())
        if any(proposed[:2]) and not all(map(hall_box(floor).holds, points)):
            return Floor()
    return floor


def mark_purchases(layout: nx.DiGraph, today: nx.DiGraph, rules: Rules) -> None:
    """Mark the units beyond today's as bought, if the rules allow purchases. No table says so."""
    if not (rules.extra_machines or rules.budget):
        return
    owned = machines_by_type(today)
    for name, units in machines_by_type(layout).items():
        price = {"price": rules.price[name]} if name in rules.price else {}
        unbought = [unit for unit in units if not layout.nodes[unit].get("bought")]
        unbought.sort(key=lambda unit: unit not in today)
        for unit in unbought[len(owned.get(name, ())) :]:
            layout.nodes[unit].update(bought=1, **price)
