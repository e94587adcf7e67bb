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

from cellgraph.errors import solver_failure
from cellgraph.model.rules.inventory import Floats
from cellgraph.search.exact.model import FEASIBILITY, GAP, Answer, Model, Start

_OPTIMAL = 0

# The branch-and-bound nodes spent on completing a start. It is HiGHS's own default for that.
START_NODES = 500


def solve(
    model: Model,
    deadline: float = math.inf,
    start: Start | None = None,
    report: Callable[[Answer], None] = lambda _: None,
    presolve: bool = True,
) -> Answer:
    """Look for the best solution, beginning with the best that agrees with `start`.

    `deadline` is a reading of `time.monotonic`. `report` gets each solution, and the bound as it
    rises.
    """
    import highspy

    options: dict[str, Any] = {"presolve": "on" if presolve else "off"}
    incumbent = None
    if start:
        # A cut's first relaxation is so degenerate that the simplex method takes minutes over it.
        options["mip_lp_solver"] = "ipm"
        # Given a partial start, HiGHS would solve this restricted model itself, and report its
        # bounds as if they held for the whole one.
        restricted = _load(model, deadline, report, mip_max_nodes=START_NODES, **options)
        restricted.changeColsBounds(len(start.values), start.variables, start.values, start.values)
        restricted.run()
        incumbent = _best_values(restricted)
    highs = _load(model, deadline, report, **options)
    if incumbent is not None:
        highs.setSolution(len(incumbent), np.arange(len(incumbent)), model.rounded(incumbent))
    highs.cbMipInterrupt.subscribe(
        lambda event: report(Answer(None, event.data_out.mip_dual_bound))
    )
    highs.run()

    status, known = highs.getModelStatus(), highspy.HighsModelStatus
    if status == known.kInfeasible:
        return Answer(None, math.inf, True)
    if status not in (known.kOptimal, known.kTimeLimit):
        raise solver_failure(f"HiGHS ended with status {highs.modelStatusToString(status)}")
    return Answer(_best_values(highs), highs.getInfo().mip_dual_bound, status == known.kOptimal)


def _load(model: Model, deadline: float, report: Callable[[Answer], None], **options: Any) -> Any:
    """Return a solver that is ready to run, and reports its solutions but not its bounds."""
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

    highs = highspy.Highs()
    highs.silent()
    highs.passModel(program)
    options |= {"mip_rel_gap": GAP, "mip_feasibility_tolerance": FEASIBILITY}
    options["time_limit"] = max(deadline - time.monotonic(), 0.0)
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(Answer(np.array(event.data_out.mip_solution)))
    )
    return highs


def _best_values(highs: Any) -> Floats | None:
    import highspy

    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if found else None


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
