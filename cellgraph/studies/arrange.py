"""The front door from cells to a floor plan."""

import json
import os
import time
from dataclasses import replace

import networkx as nx

import cellgraph
from cellgraph.errors import InputError
from cellgraph.model.floor.file import FloorSource, as_floor
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.floor.positions import has_position, is_placed
from cellgraph.model.floor.today import CURRENT_PLAN, recorded_today
from cellgraph.model.graph import allocation, machine_cells, machines, operations
from cellgraph.model.rules import Rules, stored_rules
from cellgraph.model.tolerance import exceeds
from cellgraph.model.validation import validate
from cellgraph.queries.feasibility import violations
from cellgraph.queries.floor_faults import floor_faults
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.files import StrPath
from cellgraph.results.result import ProgressCallback, Result
from cellgraph.search.floor.room import OWN_IDS
from cellgraph.search.options import SearchOptions
from cellgraph.studies.run import Run
from cellgraph.studies.steps.allocating import allocate_best, is_allocated
from cellgraph.studies.steps.arranging import place_on_floor
from cellgraph.studies.steps.floor_advice import floor_advice
from cellgraph.studies.steps.floor_plans import (
    carry_today,
    give_footprints,
    shorten_travel,
    take_footprints,
)
from cellgraph.studies.steps.given_layouts import ALLOCATION_SHARE
from cellgraph.studies.steps.placing import LayoutSource, as_placement
from cellgraph.studies.steps.preparation import assume, assumed_for_layout, plant_of
from cellgraph.studies.steps.study import with_today
from cellgraph.studies.steps.todays_floor import leave_today_in_its_hall

KEPT_PLAN = "The search found no better floor plan than the one that the layout had, so that stays."


def arrange(
    layout: nx.DiGraph | Result | StrPath,
    *,
    floor: FloorSource = None,
    current: LayoutSource | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Order the machines in each cell, and place the cells in the hall, for least travel.

    No machine changes its cell. Identical machines in a cell trade work if that shortens travel,
    within the layout's load rules. A plan that the layout has already stays, if it fits and none
    is better. Ctrl-C ends the search, and the result then holds the best plan so far.

    Parameters
    ----------
    layout : networkx.DiGraph, Result or path
        A layout, or a result or its folder. It is left untouched. A machine with no `width` or
        `depth` is taken as 3 m.
    floor : Floor, dict or path, optional
        The hall. By default the one that the layout was placed on, or else an open floor.
    current : layout, optional
        Today's plan, in any form that `evaluate` takes, with each machine's `x` and `y`. By default
        the one that the layout was solved or arranged with.
    seed : int, default 0
        Without a time limit, the same seed gives the same plan, whatever `jobs` is.
    time_limit : float, optional
        Seconds for the search, compiling aside. Without it the effort suits the plant's size.
    jobs : int, optional
        The cores to use; all by default.
    progress : callable, optional
        Called with a `Progress` a few times a second.

    Returns
    -------
    Result
        Its layout's machines have `x`, `y`, `rotation`, `width` and `depth`.

    Raises
    ------
    InputError
        An argument or the graph cannot be used as it is.
    InfeasibleError
        The cells do not fit on the floor. It says whether that is proven.

    Examples
    --------
    >>> placed = arrange(layout, floor=cg.Floor(width=15, depth=3))
    >>> placed.travel
    270.0
    >>> placed.layout.nodes["Saw#1"]["y"]
    1.5
    """
    began = time.monotonic()
    run = Run(SearchOptions(seed=seed, time_limit=time_limit, jobs=jobs, progress=progress))
    G = whole_layout(layout.layout if isinstance(layout, Result) else layout).copy()
    hall = stored_floor(G) if floor is None else as_floor(floor)
    outdated = {KEPT_PLAN, *floor_advice(G)}
    with run.ctrl_c.held():
        today = recorded_today(G) if current is None else _today(G, current, run)
        give_footprints(G)
        if today is not None:
            # A layout that was solved with no floor has today's positions, and no more.
            if current is None and not is_placed(G):
                shorten_travel(today, run)
            take_footprints(today, G)
            G.graph.pop(CURRENT_PLAN, None)
            carry_today(G, today)
            leave_today_in_its_hall(G, today, hall)
        earlier = G.copy()
        if not place_on_floor(G, hall, run, cells_are_new=False):
            raise KeyboardInterrupt
        earlier.graph = G.graph
        is_kept = _is_better(earlier, G)
        G = earlier if is_kept else G
        settings = {"seed": run.options.seed, "time_limit": run.options.time_limit}
        file = {"current": os.fspath(current)} if isinstance(current, str | os.PathLike) else {}
        G.graph["arranged"] = json.dumps(settings | file, ensure_ascii=False)
        given = layout if isinstance(layout, Result) else Result(G)
        kept = [line for line in given.advice if line not in outdated]
        kept += [KEPT_PLAN] if is_kept else []
        return replace(
            given,
            layout=G,
            seconds=time.monotonic() - began,
            trace=(),
            interrupted=run.ctrl_c.pressed,
            current=given.current if today is None else recorded_today(G) or today,
            violations=tuple(violations(G)),
            advice=(*kept, *floor_advice(G)),
        )


def _is_better(earlier: nx.DiGraph, found: nx.DiGraph) -> bool:
    """Tell whether the plan that a layout had keeps to the floor too, and with less travel."""
    if not is_placed(earlier) or any(floor_faults(earlier)):
        return False
    old, new = (facts.travel + facts.door_travel for facts in map(TravelFacts, (earlier, found)))
    return exceeds(new, old)


def whole_layout(source: nx.DiGraph | StrPath) -> nx.DiGraph:
    """Return a layout that has cells and an allocation, or raise `InputError`."""
    layout = cellgraph.read_layout(source) if isinstance(source, str | os.PathLike) else source
    validate(layout)
    machine_cells(layout)  # raises for a plant that has not been solved
    if not operations(layout) or not all(allocation(layout).values()):
        name = source if layout is not source else "This layout"
        raise InputError(
            f"{name} tells only which machines form cells, not what flows between them. "
            "Evaluate it with its plant first, and arrange that result."
        )
    return layout


def _today(layout: nx.DiGraph, current: LayoutSource, run: Run) -> nx.DiGraph:
    """Return today's layout, allocated. The proposal takes the footprints that only it states."""
    plant, rules = plant_of(layout), stored_rules(layout)
    placement, label = as_placement(current, plant, "The current layout")
    _, today = with_today(plant, placement, label, Rules(shared=rules.shared))
    today.graph |= {
        key: layout.graph[key] for key in ("flow_model", "rules") if key in layout.graph
    }
    if not any(map(has_position, today.nodes.values())):
        raise InputError(
            f"{label} has no positions, so travel today cannot be measured. Give it a row for each "
            "machine, with the columns x and y in metres."
        )
    if own_ids := [machine for machine in machines(today) if machine not in layout]:
        note = f"{label} has machines that the layout does not name, such as '{own_ids[0]}'."
        assume(layout, [f"{note} {OWN_IDS}"])
    assume(layout, assumed_for_layout(today))
    take_footprints(layout, today)
    if not is_allocated(today, rules):
        allocate_best(today, rules, run, share=ALLOCATION_SHARE, stage="allocating")
        if is_placed(today):
            shorten_travel(today, run)
    return today
