"""Solving a linear model with HiGHS.

Mixed-integer models go through `highspy`, which reports while it runs and keeps its bound at a time
limit. SciPy's copy takes the linear programs.
"""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from cellgraph.model.rules.inventory import Floats
from cellgraph.search.exact.model import (
    FEASIBILITY,
    GAP,
    SECONDS_BETWEEN_BOUNDS,
    Answer,
    Model,
    Start,
    solver_failure,
)

_OPTIMAL = 0


def solve(
    model: Model,
    deadline: float = math.inf,
    start: Start | None = None,
    report: Callable[[Answer], None] | None = None,
    presolve: bool = True,
) -> Answer:
    """Look for the best solution, from a `start` that HiGHS completes if it can.

    `deadline` is a reading of `time.monotonic`. `report` gets each solution, and the bound as it
    rises.
    """
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.passModel(_translate(model))
    options: dict[str, Any] = {
        "time_limit": max(deadline - time.monotonic(), 0.0),
        "presolve": "on" if presolve else "off",
        "mip_rel_gap": GAP,
        "mip_feasibility_tolerance": FEASIBILITY,
    }
    if start:
        # A cut's first relaxation is so degenerate that the simplex method takes minutes over it.
        options["mip_lp_solver"] = "ipm"
        highs.setSolution(len(start.variables), start.variables.astype(np.int32), start.values)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if report:
        _subscribe(highs, report)
    highs.run()

    status, known, info = highs.getModelStatus(), highspy.HighsModelStatus, highs.getInfo()
    if status == known.kInfeasible:
        return Answer(None, math.inf, True)
    if status not in (known.kOptimal, known.kTimeLimit):
        raise solver_failure(f"HiGHS ended with status {highs.modelStatusToString(status)}")
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if solved else None
    return Answer(values, info.mip_dual_bound, status == known.kOptimal)


def _translate(model: Model) -> Any:
    import highspy

    matrix, lower, upper = model.rows()
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_, program.col_lower_, program.col_upper_ = model.cost, model.lower, model.upper
    program.row_lower_, program.row_upper_ = lower, upper
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    program.integrality_ = [kinds[whole] for whole in model.whole.tolist()]
    return program


def _subscribe(highs: Any, report: Callable[[Answer], None]) -> None:
    last_report = -math.inf

    def on_solution(event: Any) -> None:
        report(Answer(np.array(event.data_out.mip_solution), -math.inf, False))

    def on_step(event: Any) -> None:
        nonlocal last_report
        if time.monotonic() > last_report + SECONDS_BETWEEN_BOUNDS:
            last_report = time.monotonic()
            report(Answer(None, event.data_out.mip_dual_bound, False))

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_step)


def solve_linear(
    cost: Floats,
    limited: sparse.csr_array,
    limits: Floats,
    summed: sparse.csr_array,
    sums: Floats,
    most_iterations: int | None = None,
) -> tuple[Floats | None, int]:
    """Minimise `cost @ x` with `limited @ x <= limits`, `summed @ x == sums` and `x >= 0`.

    Return `x`, unless there is none or it takes too many iterations, and the iterations. A limit on
    those, unlike one on time, gives the same answer on every run.
    """
    options = {"maxiter": most_iterations, "presolve": False}
    found = linprog(cost, limited, limits, summed, sums, method="highs-ds", options=options)
    return found.x if found.status == _OPTIMAL else None, found.nit


def solve_continuous(model: Model, deadline: float = math.inf) -> Floats | None:
    """Return the optimum of a model with no whole variables, if it is found by the deadline."""
    found = milp(
        model.cost,
        bounds=Bounds(model.lower, model.upper),
        constraints=LinearConstraint(*model.rows()),
        options={"time_limit": max(deadline - time.monotonic(), 0)},
    )
    return found.x if found.status == _OPTIMAL else None
