"""The front door: from a plant and its limits to a feasible layout."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal, get_args

import networkx as nx

from cellgraph.errors import InfeasibleError, InputError, did_you_mean
from cellgraph.model.floor.file import FloorSource, as_floor
from cellgraph.model.rules import Rules
from cellgraph.model.rules.file import RulesSource
from cellgraph.queries.feasibility import check_layout
from cellgraph.queries.flow import FlowModel, intercell_flow
from cellgraph.results.result import ProgressCallback, Result, meets_bound
from cellgraph.search.exact.proof import is_too_large
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_problem
from cellgraph.search.numbering import numbered
from cellgraph.search.plans import write_plan
from cellgraph.search.problem import Plan, Problem
from cellgraph.studies.efficacy import solve_for_efficacy
from cellgraph.studies.options import Options
from cellgraph.studies.run import Run
from cellgraph.studies.steps.advice import (
    suggest_shared,
    types_held_to_their_mean,
    unmeasured_purchases,
    unusable_purchases,
)
from cellgraph.studies.steps.arranging import Siting
from cellgraph.studies.steps.given_layouts import (
    compare_with_current,
    name_cells,
    plan_of_current,
    plan_of_start,
)
from cellgraph.studies.steps.limits import Limits, limits_to_try
from cellgraph.studies.steps.load_advice import load_advice
from cellgraph.studies.steps.methods import Found, Method, by_paper, by_search, check_method
from cellgraph.studies.steps.placing import LayoutSource
from cellgraph.studies.steps.preparation import assume, record_settings
from cellgraph.studies.steps.purchases import record_purchases
from cellgraph.studies.steps.study import USUAL_TYPES_ONLY, Study, prepare_study

Objective = Literal["flow", "efficacy"]


def solve(
    plant: nx.DiGraph,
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
    progress: ProgressCallback | None = None,
) -> Result:
    """Group a plant's machines into cells and allocate its operations, for least intercell flow.

    Ctrl-C ends the search, and the result then holds the best layout so far.

    Args:
        plant: A plant, or a layout whose plant is meant. It is left untouched.
        cells: The most cells.
        max_machines: The most machines in a cell. If this or `cells` is left out, it is chosen,
            and the choice is recorded among the layout's assumptions.
        objective: "flow" makes intercell flow least. "efficacy" makes `grouping_quality`'s efficacy
            greatest: it also chooses each part's home cell, and a limit that is left out is no
            limit. It takes no `method`, `current` or `start`, and of the rules only `shared` and
            `max_load`.
        method: "fast" is the compiled search, "paper" the procedure of Xambre and Vilarinho
            (2003), and "exact" goes on from the compiled search to a proof.
        flow_model: "proportional" or "routed"; see `intercell_flow`.
        seed: Without a time limit, the same seed gives the same layout, whatever `jobs` is.
        time_limit: Seconds for all the searching, compiling aside. Without it the effort suits
            the plant's size, and "exact" runs until it has its proof.
        jobs: The cores to use; all by default.
        rules: A `Rules` object, or the path of a rules file.
        current: Today's layout, in any form that `evaluate` takes. Cells keep its names, and are
            matched to its cells so that the fewest machines move.
        start: A feasible layout to start from. The result is never worse.
        floor: A `Floor`, or the path of a floor file. The cells are then placed on it, as by
            `arrange`. They get at most half of the time limit, and the floor all that is left.
        progress: Called with a `Progress` a few times a second.

    Raises:
        InputError: An argument or the graph cannot be used as it is.
        InfeasibleError: No layout meets the limits and rules.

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
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        progress=progress,
    )
    if objective not in get_args(Objective):
        hint = did_you_mean(str(objective), get_args(Objective))
        raise InputError(f"Unknown objective {objective!r}.{hint} Choose 'flow' or 'efficacy'.")
    solver = solve_with if objective == "flow" else solve_for_efficacy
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
    study = prepare_study(plant, options, rules, current, start)
    G, method = study.plant, options.method
    check_method(options, G, study.rules)

    siting = Siting(study, None if floor is None else as_floor(floor))

    run = Run(options)
    try:
        limits, problem, feasible = _first_feasible(G, options, study.rules)
    except InfeasibleError as error:
        if not study.set_aside:
            raise
        raise InfeasibleError(*(f"{fault} {USUAL_TYPES_ONLY}" for fault in error.faults)) from None
    assume(G, limits.chosen)
    record_settings(
        G, replace(options, cells=limits.cells, max_machines=limits.max_machines), study.rules
    )
    with run.ctrl_c.held():
        with run.within(siting.cells_share):
            found = _find(study, problem, feasible, method, run)
        write_plan(G, problem, numbered(problem, found.plan))
        name_cells(G)
        record_purchases(G, study.rules, found.savings)
        study.restore_alternatives()
        today, floor_notes = siting.finish(run)
        check_layout(G)
        # A bound for the usual types alone does not hold for layouts that use the others.
        bound = 0.0 if study.set_aside else found.lower_bound
        if meets_bound(problem.cut(found.plan), bound):
            # The graph's figure may differ in its last digit, and the bound must not exceed it.
            bound = min(bound, intercell_flow(G))
        return Result(
            G,
            lower_bound=bound,
            advice=(*_advice(study, problem, found, method), *floor_notes),
            seconds=time.monotonic() - began,
            trace=tuple(run.trace),
            interrupted=run.ctrl_c.pressed,
            current=today,
        )


def _first_feasible(G: nx.DiGraph, options: Options, rules: Rules) -> tuple[Limits, Problem, Plan]:
    *tighter, loosest = limits_to_try(G, options.cells, options.max_machines, rules)
    for limits in tighter:
        with suppress(InfeasibleError):
            problem = read_problem(G, limits.cells, limits.max_machines, rules, options.routed)
            return limits, problem, feasible_plan(problem)
    problem = read_problem(G, loosest.cells, loosest.max_machines, rules, options.routed)
    return loosest, problem, feasible_plan(problem)


def _find(study: Study, problem: Problem, feasible: Plan, method: str, run: Run) -> Found:
    """Run the method from the best layout at hand: today's, the start, or any feasible one."""
    given = [
        plan_of(problem, layout, study.rules, run)
        for layout, plan_of in ((study.today, plan_of_current), (study.start, plan_of_start))
        if layout is not None
    ]
    if study.today is not None and run.is_over:
        assume(study.plant, ["The run ended early, so today's allocation may not be its best."])
    start = min(filter(None, given), key=problem.cut, default=None)
    if method == "paper":
        found = by_paper(study.plant, problem, start, feasible, run)
    else:
        start = min(start or feasible, feasible, key=problem.cut)
        found = by_search(problem, start, run, prove=method == "exact")
    run.record(problem.cut(found.plan))
    return found


def _advice(study: Study, problem: Problem, found: Found, method: str) -> Iterator[str]:
    yield from unmeasured_purchases(study.plant, found.savings)
    yield from unusable_purchases(problem, study.rules)
    if study.today is not None:
        yield from compare_with_current(study.plant, study.today, study.rules)
    yield from load_advice(study.plant)
    yield from types_held_to_their_mean(study.plant, study.rules)
    yield from suggest_shared(study.plant, problem, found.plan, study.rules)
    if method == "exact" and is_too_large(problem):
        yield "This plant is too large for a proof, so only the default search ran."
