"""What `solve` does when it aims at grouping efficacy."""

import time
from dataclasses import replace

import networkx as nx
import numpy as np

from cellgraph.errors import InputError
from cellgraph.model.floor.hall import FloorSource
from cellgraph.model.graph import HOME_CELL, add_search_advice, machines
from cellgraph.model.rules.rule_set import RulesSource, check_honoured
from cellgraph.progress import EfficacyProgress, Progress
from cellgraph.queries.facts import part_operations
from cellgraph.results.result import Result
from cellgraph.search import efficacy
from cellgraph.search.conflicts import check_room
from cellgraph.search.efficacy.allocation import efficacy_of, plan_of
from cellgraph.search.efficacy.matrix import Grouping, Matrix, even_grouping, read_matrix
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_problem
from cellgraph.search.plans import write_plan
from cellgraph.search.problem import Problem
from cellgraph.studies.run import Options, Run
from cellgraph.studies.steps.layout_sources import LayoutSource
from cellgraph.studies.steps.preparation import assume, record_settings
from cellgraph.studies.steps.study import Study, finish_solving, prepare_study

# A result gets advice if the search had fewer rounds, or more of its cells have just one machine.
FEWEST_ROUNDS, MOSTLY_SINGLE = 3, 0.8

_USUAL_TYPES = (
    "For grouping efficacy, an operation goes to an alternative machine only where its usual type "
    "is too full."
)


def solve_for_efficacy(
    plant: nx.DiGraph,
    options: Options,
    rules: RulesSource = None,
    current: LayoutSource | None = None,
    start: LayoutSource | None = None,
    floor: FloorSource = None,
) -> Result:
    """Do what `solve` does for the objective "efficacy", given its options as one object."""
    began = time.monotonic()
    _check_options(options, current=current, start=start)
    study = prepare_study(plant, options, rules, None, None, floor)
    G = study.plant
    check_honoured(study.rules, "efficacy", efficacy.RULES, option="objective")
    parts = part_operations(G)
    if not parts:
        raise InputError(
            "Grouping efficacy needs parts, and this plant has only the flow between its machines. "
            "Give routings or a machine-part matrix, or use --objective flow."
        )
    problem = _feasible_problem(study, options)
    indexed = read_matrix(problem, parts.values())
    assume(G, [_USUAL_TYPES] * problem.has_alternatives)
    record_settings(G, options, study.rules)
    G.graph["objective"] = "efficacy"
    # Like reading, making the matrix is off the clock: a large one would use up a short limit.
    run = Run(options, began)
    with run.ctrl_c.deferred():
        with run.time_share(study.cells_share):
            grouping, rounds = _search(indexed.matrix, run)
        add_search_advice(G, _advice(indexed.matrix, grouping, run.trace[-1][1], rounds))
        write_plan(G, problem, plan_of(problem, indexed, grouping))
        for steps, cell in zip(indexed.parts, grouping.part_cell.tolist(), strict=True):
            nx.set_node_attributes(G, dict.fromkeys(steps, cell + 1), HOME_CELL)
        return finish_solving(study, run)


def _check_options(options: Options, **layouts: LayoutSource | None) -> None:
    faults = [
        f"The objective 'efficacy' takes no {role} layout. Leave --{role} out, or use "
        "--objective flow. `cellgraph evaluate` gives the efficacy of any layout."
        for role, layout in layouts.items()
        if layout is not None
    ]
    if options.method != "fast":
        faults.append(
            f"The objective 'efficacy' has no method {options.method!r}, only 'fast'. "
            "Leave --method out, or use --objective flow."
        )
    if faults:
        raise InputError(*faults)


def _feasible_problem(study: Study, options: Options) -> Problem:
    """Return the plant as arrays, or raise if the machines do not fit or cannot carry the work."""
    G = study.plant
    count = sum(not G.nodes[machine].get("shared") for machine in machines(G))
    cells, size = min(options.cells or count, count), min(options.max_machines or count, count)
    check_room(count, cells, size)
    # Whether the work fits does not depend on the cells, so one will do.
    problem = read_problem(G, 1, count, study.rules, options.routed)
    if not problem.operations:
        raise InputError(
            "Every operation is on a shared machine, so the matrix has no ones to group. "
            "Share fewer types."
        )
    feasible_plan(problem)
    return replace(problem, max_cells=cells, max_machines=size)


def _search(matrix: Matrix, run: Run) -> tuple[Grouping, int]:
    """Return the best grouping and the rounds searched, and trace the rising efficacy."""

    def record(found: float) -> None:
        if not run.trace or found > run.trace[-1][1]:
            run.trace.append((run.clock.seconds, found))

    def report(event: Progress) -> None:
        if event.efficacy is not None:
            record(event.efficacy)
            event = EfficacyProgress.of(run.clock.seconds, event.done, event.efficacy)
        if run.progress:
            run.progress(event)

    grouping, rounds = even_grouping(matrix, matrix.min_cells), 0
    record(efficacy_of(matrix, grouping))
    if matrix.max_cells > 1 and not run.is_over:
        with run.ctrl_c.interruptible():
            with run.off_the_clock():
                efficacy.prepare(run.progress)
            from cellgraph.search.efficacy.driver import EfficacySearch  # loads Numba

            search = EfficacySearch(matrix, grouping, replace(run.options_for(), progress=report))
            search.run()
            grouping, rounds, run.ctrl_c.pressed = search.best, search.rounds, search.interrupted
    record(efficacy_of(matrix, grouping))
    return grouping, rounds


def _advice(matrix: Matrix, grouping: Grouping, found: float, rounds: int) -> list[str]:
    """Say why a result is of little use, if it is, and what to do."""
    if matrix.max_cells == 1:
        return ["There is a single cell, as --cells or the number of machines or parts allows."]
    if found < 1 and rounds < FEWEST_ROUNDS:
        return [
            "The search had hardly begun when it ended. Solve again with a longer --time-limit."
        ]
    if grouping.cells == 1:
        return [
            "No division was found that beats a single cell, so the matrix shows no part families. "
            "To divide it all the same, give --max-machines."
        ]
    if found < 1 and np.mean(np.bincount(grouping.unit_cell) == 1) > MOSTLY_SINGLE:
        return ["Nearly every cell is a single machine. For larger cells, give --cells."]
    return []
