"""The front door: from a plant and its limits to a feasible layout."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import Literal, get_args

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.conditions import ConditionsSource, as_conditions
from cellgraph.model.floor.hall import Floor, FloorSource
from cellgraph.model.graph import add_search_advice
from cellgraph.model.rules.rule_set import RulesSource
from cellgraph.model.validation import check_choice
from cellgraph.progress import ProgressCallback
from cellgraph.queries.changes import bought_machines
from cellgraph.queries.flow import FlowModel, intercell_flow
from cellgraph.results.result import Result, meets_bound
from cellgraph.search.from_graph import read_problem, with_queues
from cellgraph.search.plans import numbered, write_plan
from cellgraph.search.problem import Plan, Problem
from cellgraph.studies.efficacy import solve_for_efficacy
from cellgraph.studies.run import Options, Run
from cellgraph.studies.steps.advice import NEVER_SEARCHED, proof_advice
from cellgraph.studies.steps.initial_plans import (
    first_plan,
    plan_if_feasible,
    plan_of_start,
    plan_of_start_as_given,
)
from cellgraph.studies.steps.layout_sources import LayoutSource
from cellgraph.studies.steps.limits import Limits, limits_to_try
from cellgraph.studies.steps.methods import (
    Method,
    Solution,
    check_method,
    solve_by_paper,
    solve_by_search,
    solve_for_lead_time,
)
from cellgraph.studies.steps.origins import name_cells
from cellgraph.studies.steps.preparation import assume, record_settings
from cellgraph.studies.steps.purchases import record_purchases
from cellgraph.studies.steps.study import USUAL_TYPES_ONLY, Study, finish_solving, prepare_study
from cellgraph.studies.steps.today import allocate_today

Objective = Literal["flow", "lead-time", "efficacy"]

NO_ROOM_TO_CHANGE_CELLS = (
    "No places were found for the machines that would shorten lead time by changing their cell, so "
    "today's cells stay. Try a longer --time-limit, or another --max-moves."
)

# Limits that were chosen get this share of the time that is left, before looser ones are tried.
SHARE_OF_CHOSEN_LIMITS = 0.4


def solve(
    plant: nx.Graph | Result,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    objective: Objective = "flow",
    method: Method = "fast",
    flow_model: FlowModel = "proportional",
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    rules: RulesSource = None,
    current: LayoutSource | None = None,
    start: LayoutSource | None = None,
    floor: FloorSource = None,
    conditions: ConditionsSource = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Group a plant's machines into cells and allocate its operations, for least intercell flow.

    Ctrl-C ends the search, and the result then holds the best layout so far.

    Parameters
    ----------
    plant : networkx.Graph or Result
        A plant, or a layout whose plant is meant; or a plain graph of machines, as `read_plant`
        takes it. It is left untouched.
    cells, max_machines : int, optional
        The most cells, and the most machines in one. One that is left out is chosen, and the choice
        is recorded among the layout's assumptions.
    objective : {"flow", "lead-time", "efficacy"}, default "flow"
        The least intercell flow, the least mean of `lead_times`, or the greatest efficacy of
        `grouping_quality`. Lead time takes no `method`, and needs a `move_time` or a
        `transfer_batch` among the `conditions`. Efficacy also chooses each part's home cell, and a
        limit that is left out is then no limit. It takes no `method`, `current` or `start`, and of
        the rules only `shared` and `max_load`.
    method : {"fast", "paper", "exact"}, default "fast"
        The compiled search, the procedure of Xambre and Vilarinho (2003), or the compiled search
        and then a proof.
    flow_model : {"proportional", "routed"}, default "proportional"
        See `intercell_flow`.
    seed : int, default 0
        Without a time limit, the same seed gives the same layout, whatever `jobs` is.
    time_limit : float, optional
        Seconds for all the searching, compiling aside. Without it the effort suits the plant's
        size, and "exact" runs until it has its proof.
    jobs : int, optional
        The cores to use; all by default.
    rules : Rules, dict or path, optional
        Pins, purchases, a reserve of capacity and the rest; see `Rules`.
    current : layout, optional
        Today's layout, in any form that `evaluate` takes. Cells keep its names, and are matched to
        its cells so that the fewest machines move.
    start : layout, optional
        A feasible layout to start from. The result is never worse.
    floor : Floor or path, optional
        The cells are then placed on this floor, as by `arrange`. They get at most half of the time
        limit, and the floor all that is left. Under the rule `max_moves`, if `current` has
        positions, the aim is least path travel instead, and all other machines stay where they are.
    conditions : Conditions or dict, optional
        How the plant is run, for its lead time. They are saved with the layout.
    progress : callable, optional
        Called with a `Progress` a few times a second.

    Returns
    -------
    Result
        The best layout found, with its figures, a lower bound and advice.

    Raises
    ------
    InputError
        An argument or the graph cannot be used as it is.
    InfeasibleError
        No layout meets the limits and rules. Or the cells do not fit on the floor, and the error's
        `result` has them.

    Examples
    --------
    >>> result = solve(plant, cells=2, max_machines=2)
    >>> result.intercell_flow, result.proven_optimal
    (10.0, True)
    >>> [sorted(cell) for cell in cg.partition(result.layout)]
    [['Lathe#1', 'Saw#1'], ['Drill#1', 'Mill#1']]
    """
    options = Options(
        cells=cells,
        max_machines=max_machines,
        method=method,
        flow_model=flow_model,
        objective=objective if objective == "lead-time" else None,
        conditions=as_conditions(conditions),
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        progress=progress,
    )
    check_choice("objective", objective, get_args(Objective))
    solver = solve_for_efficacy if objective == "efficacy" else solve_with
    return solver(plant, options, rules, current, start, floor)


def solve_with(
    plant: nx.DiGraph,
    options: Options,
    rules: RulesSource = None,
    current: LayoutSource | None = None,
    start: LayoutSource | None = None,
    floor: FloorSource = None,
) -> Result:
    """Do what `solve` does, given its options as one object."""
    began = time.monotonic()
    study = prepare_study(plant, options, rules, current, start, floor)
    G, method = study.plant, options.method
    check_method(options, G, study.rules)

    run = Run(options, began)
    try:
        limits, problem, feasible = _first_feasible(study, options, run)
    except InfeasibleError as error:
        if not study.unused_alternatives:
            raise
        raise InfeasibleError(*(f"{fault} {USUAL_TYPES_ONLY}" for fault in error.faults)) from None
    assume(G, limits.chosen)
    record_settings(
        G, replace(options, cells=limits.cells, max_machines=limits.max_machines), study.rules
    )
    with run.ctrl_c.deferred():
        if study.chooses_moves:
            return _solve_by_moves(study, problem, feasible, run)
        with run.time_share(study.cells_share):
            found = _search(study, problem, feasible, method, run)
        unsolved = G.copy() if study.moves_in_hall else None
        write_plan(G, problem, numbered(problem, found.plan))
        name_cells(G)
        study.restore_alternatives()
        # A bound for the usual types alone does not hold for layouts that use the others.
        bound = 0.0 if study.unused_alternatives else found.lower_bound
        if not problem.queues and meets_bound(problem.cut(found.plan), bound):
            # The graph's figure may differ in its last digit, and the bound must not exceed it.
            bound = min(bound, intercell_flow(G))
        elif method != "paper":
            has_layout = run.has_searched or study.start is not None or study.today is not None
            add_search_advice(G, proof_advice(problem, method) if has_layout else [NEVER_SEARCHED])
        record_purchases(G, problem, study.rules, found.savings)
        try:
            return finish_solving(study, run, bound)
        except InfeasibleError:
            if unsolved is None or not (result := _in_todays_cells(study, unsolved, problem, run)):
                raise
            return result


def _in_todays_cells(study: Study, plant: nx.DiGraph, problem: Problem, run: Run) -> Result | None:
    """Return the best moves within today's cells, unless those break a limit or rule."""
    assert study.today is not None
    if (plan := plan_if_feasible(problem, study.today, study.rules)) is None:
        return None
    write_plan(plant, problem, plan)
    name_cells(plant)
    add_search_advice(plant, [NO_ROOM_TO_CHANGE_CELLS])
    return finish_solving(study._replace(plant=plant), run)


def _solve_by_moves(study: Study, problem: Problem, feasible: Plan, run: Run) -> Result:
    """Start from today's cells, or else the nearest that keep the rules, and choose the moves."""
    G, today, rules = study.plant, study.today, study.rules
    assert today is not None
    allocate_today(today, G, study.floor or Floor(), run)
    given = None if study.start is None else plan_of_start(problem, study.start, rules, run)
    write_plan(
        G, problem, plan_if_feasible(problem, today, rules) or given or numbered(problem, feasible)
    )
    name_cells(G)
    for machine, name, *_ in bought_machines(G):
        G.nodes[machine].update({"price": rules.price[name]} if name in rules.price else {})
    if problem.most_purchases:
        assume(G, ["Under max_moves, a machine is bought only if the load or a rule needs it."])
    if G.graph["method"] == "exact":
        add_search_advice(
            G, ["The moves are chosen for least travel, for which there is no proof."]
        )
    return finish_solving(study, run, limits=problem)


def _first_feasible(study: Study, options: Options, run: Run) -> tuple[Limits, Problem, Plan]:
    def within(limits: Limits, share: float) -> tuple[Limits, Problem, Plan]:
        problem = read_problem(
            study.plant, limits.cells, limits.max_machines, study.rules, options.routed
        )
        if options.objective == "lead-time":
            problem = with_queues(problem, study.plant)
        given = plan_of_start_as_given(problem, study.start, study.rules)
        return limits, problem, first_plan(problem, run, share, given)

    *tighter, loosest = limits_to_try(
        study.plant, options.cells, options.max_machines, study.rules, study.room
    )
    for limits in tighter:
        with suppress(InfeasibleError):
            return within(limits, SHARE_OF_CHOSEN_LIMITS)
    return within(loosest, 1.0)


def _search(study: Study, problem: Problem, feasible: Plan, method: str, run: Run) -> Solution:
    """Run the method from the best of today's layout, the start, and the `feasible` plan."""
    given = []
    if study.today is not None:
        floor = (study.floor or Floor()) if study.has_floor_plan else None
        allocate_today(study.today, study.plant, floor, run)
        given.append(plan_if_feasible(problem, study.today, study.rules))
    if study.start is not None:
        given.append(plan_of_start(problem, study.start, study.rules, run))
    if study.today is not None and run.is_over:
        assume(study.plant, ["The run ended early, so today's allocation may not be its best."])
    start = min(filter(None, given), key=problem.cost, default=None)
    best = min(start or feasible, feasible, key=problem.cost)
    if problem.queues:
        return solve_for_lead_time(study.plant, problem, best, run)
    if method == "paper":
        found = solve_by_paper(study.plant, problem, start, feasible, run)
    else:
        found = solve_by_search(problem, best, run, prove=method == "exact")
    run.record(problem.cut(found.plan))
    return found
