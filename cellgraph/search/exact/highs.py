"""Solving a linear model with HiGHS, as SciPy ships it."""

import math
import time
import warnings

from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from cellgraph.model.rules.inventory import Floats
from cellgraph.search.exact.model import FEASIBILITY, GAP, Answer, Model, solver_failure

_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2


def solve(
    model: Model, deadline: float = math.inf, cutoff: float = math.inf, presolve: bool = True
) -> Answer:
    """Look for the best solution that costs less than `cutoff`. A dearer one may come back.

    `deadline` is a reading of `time.monotonic`.
    """
    constraints = LinearConstraint(*model.rows())
    options = {
        "time_limit": max(deadline - time.monotonic(), 0),
        "presolve": presolve,
        "mip_rel_gap": GAP,
        "mip_feasibility_tolerance": FEASIBILITY,
        "objective_bound": cutoff,
    }
    with warnings.catch_warnings():
        # SciPy warns that it hands the last two options to HiGHS as they are.
        warnings.filterwarnings("ignore", "Unrecognized options")
        found = milp(
            model.cost,
            integrality=model.whole,
            bounds=Bounds(model.lower, model.upper),
            constraints=constraints,
            options=options,
        )
    # SciPy gives the same status to a model that HiGHS rejects.
    if found.status == _INFEASIBLE and "infeasible" in found.message:
        return Answer(None, cutoff, True)
    if found.status not in (_OPTIMAL, _OUT_OF_TIME):
        raise solver_failure(found.message)
    bound = -math.inf if found.mip_dual_bound is None else found.mip_dual_bound
    return Answer(found.x, min(bound, cutoff), found.status == _OPTIMAL)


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
