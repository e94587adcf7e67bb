"""Arranging today's own departments, so that new cells get no credit for tidying up."""

from dataclasses import replace

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.floor.geometry import distance
from cellgraph.model.floor.hall import Floor, fixed_places, record_floor, stored_floor
from cellgraph.model.floor.positions import centres, is_placed
from cellgraph.model.graph import baseline_keys, machines
from cellgraph.model.rules import stored_rules
from cellgraph.results.advice import Advice
from cellgraph.results.comparison import Baseline
from cellgraph.studies.run import Run
from cellgraph.studies.steps.arranging import (
    give_footprints,
    has_less_travel,
    place_on_floor,
    take_footprints,
)
from cellgraph.studies.steps.today import todays_floor

NOT_REARRANGED = "Today's departments could not be rearranged in rows for comparison."


def proposals_share(proposal: nx.DiGraph, today: nx.DiGraph | None) -> float:
    """Return the proposal's share of the time for floor plans. Today's departments get as much."""
    return 0.5 if _is_wanted(proposal, today) else 1.0


def rearrange_today(proposal: nx.DiGraph, today: nx.DiGraph | None, run: Run) -> list[str]:
    """Arrange today's departments on the proposal's floor, and save that plan in the proposal.

    Return what the user should know if there is none. In today's hall, it is never worse than
    today's plan as it stands.
    """
    earlier = Baseline.stored_in(proposal, "rearranged")
    forget_rearranged(proposal)
    if today is None or not _is_wanted(proposal, today) or not is_placed(proposal):
        return []
    if run.ctrl_c.pressed:
        return ["It was stopped before today's departments were rearranged for comparison."]
    floor, standing = stored_floor(proposal), today.copy()
    take_footprints(standing, proposal)
    give_footprints(standing)
    found, own_floor = standing.copy(), _with_todays_ids(floor, proposal, today)
    try:
        if not place_on_floor(found, own_floor, today, run, cells_are_new=False, is_proposal=False):
            return []
    except InfeasibleError as error:
        return [Advice(NOT_REARRANGED, f"{error.faults[0].partition('. ')[0].rstrip('.')}.")]
    rivals = [standing] if todays_floor(today, floor) == floor else []
    rivals += [earlier.layout] if earlier else []
    for layout in (found, *rivals):
        record_floor(layout, floor)
    for rival in rivals:
        if has_less_travel(rival, found):
            found = rival
    Baseline(found, "rearranged").store_in(proposal)
    return []


def forget_rearranged(proposal: nx.DiGraph) -> None:
    """Drop the rearranged departments that a proposal carries."""
    for key in baseline_keys("rearranged"):
        proposal.graph.pop(key, None)


def _is_wanted(proposal: nx.DiGraph, today: nx.DiGraph | None) -> bool:
    return today is not None and is_placed(today) and stored_rules(proposal).max_moves is None


def _with_todays_ids(floor: Floor, proposal: nx.DiGraph, today: nx.DiGraph) -> Floor:
    """Return the floor that fixes, for each fixed machine, the nearest of its type today."""
    type_of = {str(m): proposal.nodes[m]["machine_type"] for m in machines(proposal)}
    places, fixed = centres(today), {}
    for name, place in fixed_places(floor).items():
        alike = [m for m in places if today.nodes[m]["machine_type"] == type_of.get(name)]
        if alike:  # one that is bought has none
            nearest = min(alike, key=lambda machine: distance(places[machine], place))
            fixed[str(nearest)] = floor.fixed[name]
            del places[nearest]
    return replace(floor, fixed=fixed)
