"""The front door from cells to a floor plan."""

import json
from dataclasses import replace
from pathlib import Path

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.files import StrPath
from cellgraph.io.graph_formats import LAYOUT_FILE
from cellgraph.io.reading.layouts import read_layout
from cellgraph.model.floor.hall import Floor, FloorSource, as_floor, stored_floor
from cellgraph.model.floor.positions import has_position, is_placed
from cellgraph.model.graph import TODAYS_WORK, allocation, machine_cells, machines, operations
from cellgraph.model.rules import stored_rules
from cellgraph.model.validation import validate
from cellgraph.progress import ProgressCallback
from cellgraph.queries.feasibility import violations
from cellgraph.queries.floor_faults import floor_faults
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.comparison import Comparison
from cellgraph.results.folders.manifest import Manifest
from cellgraph.results.result import Result
from cellgraph.search.floor.room import OWN_IDS
from cellgraph.search.options import SearchOptions
from cellgraph.studies.run import Run
from cellgraph.studies.steps.arranging import (
    give_footprints,
    has_less_travel,
    place_on_floor,
    shorten_travel,
    take_footprints,
)
from cellgraph.studies.steps.layout_sources import LayoutSource, path_of, read_given_layout
from cellgraph.studies.steps.preparation import assume, assumed_for_layout, forget_assumed, plant_of
from cellgraph.studies.steps.rearranging import forget_rearranged, proposals_share, rearrange_today
from cellgraph.studies.steps.relocating import keeps_todays_places, relocated
from cellgraph.studies.steps.study import make_result
from cellgraph.studies.steps.today import allocate_today, read_today, todays_floor

KEPT_PLAN = "The search found no better floor plan than the one that the layout had, so that stays."
_RESULT_FILES = (LAYOUT_FILE, "summary.json")


def arrange(
    layout: nx.DiGraph | Result | StrPath,
    *,
    floor: FloorSource = None,
    current: LayoutSource | None = None,
    max_moves: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Order the machines in each cell, and place the cells in the hall, for least path travel.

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
        the one that the layout was solved or arranged with. Its departments are arranged too, for
        comparison, in half of the time.
    max_moves : int, optional
        In place of the layout's rule of that name. Under it, all other machines stay where they are
        today, and the machines that change their cell are the first to move.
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
        The cells do not fit on the floor with a way to each machine and door. It says whether that
        is proven.

    Examples
    --------
    >>> placed = arrange(layout, floor=cg.Floor(width=15, depth=3))
    >>> placed.travel
    270.0
    >>> placed.layout.nodes["Saw#1"]["y"]
    1.5
    """
    run = Run(SearchOptions(seed=seed, time_limit=time_limit, jobs=jobs, progress=progress))
    given = as_result(layout)
    G = given.layout.copy()
    hall = stored_floor(G) if floor is None else as_floor(floor)
    with run.ctrl_c.deferred():
        if current is not None or hall != stored_floor(G):
            forget_rearranged(G)
        today = (
            _stored_today(given, hall, run)
            if current is None
            else _given_today(G, current, hall, run)
        )
        give_footprints(G)
        if today is not None:
            take_footprints(today, G)
        bound = given.lower_bound if max_moves is None else _limit_moves(G, today, max_moves, given)
        if today is not None and keeps_todays_places(stored_rules(G), today):
            G, run_advice = relocated(G, today, hall, run, start=G), list[str]()
        else:
            G, run_advice = _in_rows(G, today, hall, run)
        run_advice += rearrange_today(G, today, run)
        settings = {"seed": run.options.seed, "time_limit": run.options.time_limit}
        file = {"current": path_of(current)} if path_of(current) else {}
        G.graph["arranged"] = json.dumps(settings | file, ensure_ascii=False)
        broken = tuple(violations(G))
        return make_result(
            G, today, run, run_advice, lower_bound=bound, violations=broken, trace=()
        )


def _in_rows(
    G: nx.DiGraph, today: nx.DiGraph | None, hall: Floor, run: Run
) -> tuple[nx.DiGraph, list[str]]:
    """Return the better of a new plan and the layout's own, with advice if it is the latter."""
    earlier, share = G.copy(), proposals_share(G, today)
    if not place_on_floor(G, hall, today, run, cells_are_new=False, share=share):
        raise KeyboardInterrupt
    earlier.graph = G.graph
    return (earlier, [KEPT_PLAN]) if _is_better(earlier, G) else (G, [])


def _limit_moves(G: nx.DiGraph, today: nx.DiGraph | None, most: int, given: Result) -> float:
    """Give a layout this `max_moves`, and return the lower bound that still holds."""
    rules = stored_rules(G)
    G.graph["rules"] = json.dumps(replace(rules, max_moves=most).to_dict())
    if today is None:
        raise InputError(
            "max_moves counts moves from today's layout, and none is given. Give it with --current."
        )
    return given.lower_bound if rules.max_moves is None or most <= rules.max_moves else 0.0


def _is_better(earlier: nx.DiGraph, found: nx.DiGraph) -> bool:
    """Tell whether the plan that a layout had keeps to the floor too, and with less travel."""
    if not is_placed(earlier) or any(floor_faults(earlier)):
        return False
    old, new = (len(TravelFacts(layout).unreachable) for layout in (earlier, found))
    return old <= new and has_less_travel(earlier, found)


def as_result(source: nx.DiGraph | Result | StrPath) -> Result:
    """Return a result whose layout has cells and an allocation, or raise `InputError`."""
    result = source if isinstance(source, Result) else Result(source)
    if path := path_of(source):
        result = Result(read_layout(path), lower_bound=_saved_bound(Path(path)))
    layout = result.layout
    validate(layout)
    machine_cells(layout)  # raises for a plant that has not been solved
    if not operations(layout) or not all(allocation(layout).values()):
        raise InputError(
            f"{path or 'This layout'} tells only which machines form cells, not what flows between "
            "them. Evaluate it with its plant first, and arrange that result."
        )
    return result


def _saved_bound(path: Path) -> float:
    """Return the lower bound of a result's folder. It may not hold for files that were edited."""
    folder = path.parent if path.name == LAYOUT_FILE else path
    if not folder.is_dir() or not all(map(Manifest.of(folder).is_unchanged, _RESULT_FILES)):
        return 0.0
    return json.loads((folder / "summary.json").read_bytes())["lower_bound"]


def _stored_today(given: Result, hall: Floor, run: Run) -> nx.DiGraph | None:
    """Return the layout that a result was compared with, if any."""
    if (baseline := Comparison(given.layout, given.current).today) is None:
        return None
    today = baseline.layout.copy()
    # A search for cells alone has allocated today's work with no regard to travel.
    if is_placed(today) and not is_placed(given.layout):
        shorten_travel(today, todays_floor(today, hall), run)
    return today


def _given_today(layout: nx.DiGraph, current: LayoutSource, hall: Floor, run: Run) -> nx.DiGraph:
    """Return today's layout, allocated. The proposal takes the footprints that only it states."""
    plant = plant_of(layout)
    placement = read_given_layout(current, plant, "The current layout")
    _, today = read_today(plant, placement, stored_rules(layout))
    if not any(map(has_position, today.nodes.values())):
        raise InputError(
            f"{placement.label} has no positions, so travel today cannot be measured. Give it a "
            "row for each machine, with the columns x and y in metres."
        )
    if own_ids := [machine for machine in machines(today) if machine not in layout]:
        note = f"has machines that the layout does not name, such as '{own_ids[0]}'"
        assume(layout, [f"{placement.label} {note}. {OWN_IDS}"])
    forget_assumed(layout, TODAYS_WORK)
    assume(layout, assumed_for_layout(today))
    take_footprints(layout, today)
    allocate_today(today, layout, hall, run)
    return today
