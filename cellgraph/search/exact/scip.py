"""Solving a model, products and all, with SCIP."""

import math
import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

from cellgraph.errors import solver_failure
from cellgraph.search.exact.model import FEASIBILITY, GAP, Answer, Model


def solve(model: Model, deadline: float, cutoff: float, report: Callable[[Answer], None]) -> Answer:
    """Look for solutions that cost less than `cutoff`, reporting each, and the bound as it rises.

    `deadline` is a reading of `time.monotonic`.
    """
    scip, variables = _translate(model)
    scip.setObjlimit(min(cutoff, scip.infinity()))
    scip.setParams({"limits/gap": GAP, "numerics/feastol": FEASIBILITY, "misc/catchctrlc": False})
    # The products are enforced by linear cuts and branching. Only heuristics would call Ipopt, and
    # on large models the METIS in its linear solver frees an invalid pointer and aborts.
    scip.setParam("nlp/disable", True)
    if math.isfinite(deadline):
        scip.setParam("limits/time", max(deadline - time.monotonic(), 0))

    def best() -> Any:
        solution = scip.getBestSol()
        return np.array([solution[variable] for variable in variables])

    def on_step(*_: Any) -> None:
        report(Answer(None, scip.getDualbound()))

    solutions = [SCIP_EVENTTYPE.BESTSOLFOUND]
    steps = [SCIP_EVENTTYPE.NODESOLVED, SCIP_EVENTTYPE.LPSOLVED]
    scip.attachEventHandlerCallback(lambda *_: report(Answer(best())), solutions, "solution")
    scip.attachEventHandlerCallback(on_step, steps, "step")
    scip.optimizeNogil()
    status = scip.getStatus()
    if status not in ("optimal", "gaplimit", "infeasible", "timelimit"):
        raise solver_failure(f"SCIP ended with status {status}")
    bound = cutoff if status == "infeasible" else min(scip.getDualbound(), cutoff)
    return Answer(best() if scip.getNSols() else None, bound, status != "timelimit")


def _translate(model: Model) -> tuple[Any, list[Any]]:
    scip = pyscipopt.Model()
    scip.hideOutput()
    columns = np.column_stack([model.lower, model.upper, model.cost, model.whole]).tolist()
    x = [
        scip.addVar(vtype="I" if whole else "C", lb=lower, ub=upper, obj=cost)
        for lower, upper, cost, whole in columns
    ]
    matrix, lowers, uppers = model.rows()
    terms = list(zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True))
    for (first, last), lower, upper in zip(pairwise(matrix.indptr), lowers, uppers, strict=True):
        total = pyscipopt.quicksum(weight * x[column] for weight, column in terms[first:last])
        sides = max(lower, -scip.infinity()), min(upper, scip.infinity())
        scip.addCons(pyscipopt.ExprCons(total, *sides))
    for a, b, c in model.products.tolist():
        scip.addCons(x[a] >= x[b] * (1 - x[c]))
    return scip, x
