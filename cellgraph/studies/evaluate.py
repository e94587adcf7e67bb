"""Scoring a layout that already exists."""

import time

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.floor.file import FloorSource, as_floor
from cellgraph.model.floor.hall import record_floor, stored_floor
from cellgraph.model.floor.positions import has_position, is_placed
from cellgraph.model.graph import chosen_homes, machines_by_type
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.rules.file import RulesSource, as_rules
from cellgraph.model.rules.rule_set import check_type_names
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import counted
from cellgraph.queries.feasibility import load_faults, violations
from cellgraph.queries.flow import FlowModel
from cellgraph.queries.loads import allocated_loads
from cellgraph.results.result import ProgressCallback, Result
from cellgraph.studies.options import Options
from cellgraph.studies.run import Run
from cellgraph.studies.steps.advice import types_held_to_their_mean
from cellgraph.studies.steps.allocating import allocate_best, is_allocated, shortages
from cellgraph.studies.steps.floor_plans import give_footprints, shorten_travel
from cellgraph.studies.steps.load_advice import load_advice
from cellgraph.studies.steps.placing import (
    LayoutSource,
    as_placement,
    note_other_counts,
    place,
    unplaced_machines,
    with_shared_of,
)
from cellgraph.studies.steps.preparation import (
    assume,
    note_unusable_alternatives,
    plant_of,
    record_settings,
)

_LIMITS = ("cells", "max_machines")


def evaluate(
    plant: nx.DiGraph,
    layout: LayoutSource,
    *,
    reallocate: bool = False,
    flow_model: FlowModel | None = None,
    rules: RulesSource = None,
    floor: FloorSource = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Score a layout against a plant's routings and demand. No machine moves.

    A feasible allocation that comes with the layout is scored as it stands. Otherwise the search
    finds the best allocation for the machines where they are. What the layout breaks, such as a
    type with too few units for the demand, is listed in the result's `violations`. If the machines
    have an `x` and a `y`, the result has their `travel` too. Parts keep a home cell that the
    layout has chosen for them.

    Parameters
    ----------
    plant : networkx.DiGraph
        The routings and demand, which may differ from those the layout was made for.
    layout : layout, path or list of sets
        A layout, the path of one or of a table of `machine_type, cell`, or the cells as sets of
        machines, as `networkx.community` returns them.
    reallocate : bool, default False
        Search for a better allocation even if the layout's own is feasible.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.
    rules : Rules, dict or path, optional
        The rules to check; by default those that the layout was made under.
    floor : Floor or path, optional
        The floor to check positions against; by default the one that the layout was placed on.
        Without one, only overlaps are named.
    seed, time_limit, jobs, progress : optional
        As for `solve`.

    Returns
    -------
    Result
        The layout with its allocation, its figures and its `violations`.

    Raises
    ------
    InputError
        The layout cannot be read, or does not fit the plant.

    Examples
    --------
    >>> evaluate(plant, [{"Saw#1", "Mill#1"}, {"Lathe#1", "Drill#1"}]).intercell_flow
    70.0
    """
    began = time.monotonic()
    owned = plant_of(plant)
    placement, label = as_placement(layout, plant, "The layout")
    chosen = stored_rules(placement) if rules is None else as_rules(rules)
    chosen = with_shared_of(placement, chosen)
    G = place(owned, placement, label, chosen.shared, with_homes=True)
    check_type_names(chosen, machines_by_type(G))
    note_other_counts(G, owned, label)
    G.remove_nodes_from(unplaced_machines(G))
    G.graph |= {key: value for key, value in placement.graph.items() if key in _LIMITS}
    if "objective" in placement.graph and chosen_homes(G):
        G.graph["objective"] = placement.graph["objective"]
    options = Options(
        method="evaluate",
        flow_model=flow_model or placement.graph.get("flow_model", "proportional"),
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        progress=progress,
    )
    record_settings(G, options, chosen)

    note_unusable_alternatives(G)
    _put_on_floor(G, placement, floor, label)

    advice = _saved_overloads(G) or _saved_load_faults(G, chosen)
    run = Run(options)
    with run.ctrl_c.held():
        if reallocate or not is_allocated(G, chosen):
            allocate_best(G, chosen, run)
            if is_placed(G):
                shorten_travel(G, run)
            assume(G, ["Operations have the best allocation found for the machines as placed."])
        advice += [*load_advice(G), *types_held_to_their_mean(G, chosen)]
        broken = (*shortages(G), *violations(G))
    return Result(
        G,
        seconds=time.monotonic() - began,
        trace=() if "objective" in G.graph else tuple(run.trace),  # allocating traces flow
        interrupted=run.ctrl_c.pressed,
        violations=broken,
        advice=tuple(advice),
    )


def _put_on_floor(
    layout: nx.DiGraph, placement: nx.DiGraph, floor: FloorSource, label: str
) -> None:
    """Give a layout that has positions its footprints, and the floor if there is one."""
    if any(map(has_position, layout.nodes.values())):
        give_footprints(layout)
        if floor is not None or "floor" in placement.graph:
            record_floor(layout, stored_floor(placement) if floor is None else as_floor(floor))
    elif floor is not None:
        raise InputError(
            f"{label} has no positions to check against the floor. Give each machine an x and a y, "
            "or use arrange to place them."
        )


def _saved_overloads(layout: nx.DiGraph) -> list[str]:
    return [
        f"The saved allocation would overload {machine}, at {load:.2%}, so operations are "
        "allocated anew."
        for machine, load in allocated_loads(layout).items()
        if exceeds(load, 1)
    ]


def _saved_load_faults(layout: nx.DiGraph, rules: Rules) -> list[str]:
    faults = list(load_faults(layout, rules)) if is_allocated(layout, Rules()) else []
    return [
        f"The saved allocation breaks the load rules {counted(len(faults), 'time')}, so operations "
        f"are allocated anew. For one: {fault}"
        for fault in faults[:1]
    ]
