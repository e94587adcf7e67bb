"""Scoring a layout that already exists."""

import time

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.model.conditions import ConditionsSource, as_conditions
from cellgraph.model.floor.hall import FloorSource, as_floor, record_floor, stored_floor
from cellgraph.model.floor.positions import has_position, is_placed
from cellgraph.model.graph import (
    ALLOCATED_BY_US,
    add_search_advice,
    chosen_homes,
    is_for_lead_time,
    machines_by_type,
    unplaced_machines,
)
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.rules.rule_set import RulesSource, as_rules, check_type_names
from cellgraph.model.tolerance import exceeds
from cellgraph.model.wording import counted
from cellgraph.progress import ProgressCallback
from cellgraph.queries.feasibility import load_faults, violations
from cellgraph.queries.flow import FlowModel
from cellgraph.queries.loads import allocated_loads
from cellgraph.results.result import Result
from cellgraph.studies.run import Options, Run
from cellgraph.studies.steps.allocating import allocate_best, is_allocated, shortages
from cellgraph.studies.steps.arranging import give_footprints, shorten_travel, take_footprints
from cellgraph.studies.steps.doors import take_out_doors, without_doors
from cellgraph.studies.steps.layout_sources import (
    GivenLayout,
    LayoutSource,
    read_given_layout,
    settings_of,
)
from cellgraph.studies.steps.origins import mark_origins
from cellgraph.studies.steps.placing import note_other_counts, place, with_shared_of
from cellgraph.studies.steps.preparation import (
    as_plant,
    assume,
    assumed_for_layout,
    note_unusable_alternatives,
    plant_of,
    record_settings,
)
from cellgraph.studies.steps.rearranging import rearrange_today
from cellgraph.studies.steps.study import make_result, record_files
from cellgraph.studies.steps.today import allocate_today, mark_purchases, read_today

_LIMITS = ("cells", "max_machines")


def evaluate(
    plant: nx.Graph | Result,
    layout: LayoutSource,
    *,
    reallocate: bool = False,
    flow_model: FlowModel | None = None,
    rules: RulesSource = None,
    floor: FloorSource = None,
    current: LayoutSource | None = None,
    conditions: ConditionsSource = None,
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
    plant : networkx.Graph or Result
        The routings and demand, which may differ from those the layout was made for.
    layout : layout, Result, path, DataFrame, mapping, Series or list of sets
        A layout or its path; a table of `machine_type, cell`, as a file or a frame; the cell of
        each machine, also as the `cell` of a graph's nodes; or the cells as sets of machines, as
        `networkx.community` returns them.
    reallocate : bool, default False
        Search for a better allocation even if the layout's own is feasible.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.
    rules : Rules, dict or path, optional
        The rules to check; by default those that the layout was made under.
    floor : Floor or path, optional
        The floor to check positions against; by default the one that the layout was placed on.
        Without one, only overlaps are named.
    current : layout, optional
        Today's layout, in any of these forms, for a before and after. Its floor, rules and flow
        model are the defaults where `layout` has none. If the rules allow purchases, machines
        beyond today's count as bought. If both have positions, today's departments are rearranged
        too, as by `arrange`.
    conditions : Conditions or dict, optional
        How the plant is run, for its lead time; by default those that the layout was made under.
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
    >>> evaluate(plant, {"Saw": "A", "Lathe": "A", "Mill": "B", "Drill": "B"}).intercell_flow
    10.0
    """
    began, plant = time.monotonic(), as_plant(plant)
    owned = plant_of(plant)
    placement = read_given_layout(layout, plant, "The layout")
    before = None if current is None else read_given_layout(current, plant, "The current layout")
    settings = settings_of(before, placement)
    chosen = stored_rules(settings) if rules is None else as_rules(rules)
    hall = None if floor is None else as_floor(floor)
    doors = take_out_doors(owned, chosen, hall, placement.graph)
    placement = without_doors(placement, doors, owned)
    before = before and without_doors(before, doors, owned)
    for each in filter(None, (placement, before)):
        chosen = with_shared_of(each.graph, chosen)
    G = _placed(owned, placement, chosen)
    record_files(G, current=current)
    options = Options(
        method="evaluate",
        flow_model=flow_model or settings.graph.get("flow_model", "proportional"),
        conditions=as_conditions(conditions, settings),
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        progress=progress,
    )
    record_settings(G, options, chosen)
    today = None if before is None else read_today(owned, before, chosen)[1]
    if today is not None:
        assume(G, assumed_for_layout(today))
        mark_purchases(G, today, chosen)
        mark_origins(G, today)
        take_footprints(G, today)
    note_other_counts(G, owned, placement.label)
    _put_on_floor(G, settings, hall, placement.label)

    add_search_advice(G, _saved_overloads(G) or _saved_load_faults(G, chosen))
    run = Run(options, began)
    with run.ctrl_c.deferred():
        if today is not None:
            allocate_today(today, G, stored_floor(G) if is_placed(G) else None, run)
        if reallocate or not is_allocated(G, chosen):
            allocate_best(G, chosen, run)
            if is_placed(G):
                shorten_travel(G, stored_floor(G), run)
            assume(G, [ALLOCATED_BY_US])
        trace = () if "objective" in G.graph else tuple(run.trace)  # it is of flow
        run_advice, broken = rearrange_today(G, today, run), (*shortages(G), *violations(G))
        return make_result(G, today, run, run_advice, violations=broken, trace=trace)


def _placed(plant: nx.DiGraph, placement: GivenLayout, rules: Rules) -> nx.DiGraph:
    """Return the plant as the placement has it, with the limits and aim that it was made for."""
    G, made_for = place(plant, placement, rules.shared, with_homes=True), placement.graph.graph
    check_type_names(rules, machines_by_type(G))
    G.remove_nodes_from(unplaced_machines(G))
    G.graph |= {key: made_for[key] for key in _LIMITS if key in made_for}
    keeps_aim = "period" in G.graph if is_for_lead_time(placement.graph) else chosen_homes(G)
    if "objective" in made_for and keeps_aim:
        G.graph["objective"] = made_for["objective"]
    note_unusable_alternatives(G)
    return G


def _put_on_floor(layout: nx.DiGraph, settings: nx.DiGraph, floor: FloorSource, label: str) -> None:
    """Give a layout that has positions its footprints, and the floor if there is one."""
    if any(map(has_position, layout.nodes.values())):
        give_footprints(layout)
        if floor is not None or "floor" in settings.graph:
            record_floor(layout, stored_floor(settings) if floor is None else as_floor(floor))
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
