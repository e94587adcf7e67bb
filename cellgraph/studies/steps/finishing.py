"""From a search's layout to a `Result`: its floor plan, today's layout beside it, and advice."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.queries.feasibility import check_layout
from cellgraph.results.result import Result
from cellgraph.studies.run import Run
from cellgraph.studies.steps.advice import layout_advice
from cellgraph.studies.steps.arranging import give_footprints, place_on_floor
from cellgraph.studies.steps.study import Study
from cellgraph.studies.steps.today import store_today

_STOPPED = "It was stopped before it had a floor plan. Arrange this result."


def make_result(
    layout: nx.DiGraph,
    today: nx.DiGraph | None,
    run: Run,
    remarks: Sequence[str] = (),
    **fields: Any,
) -> Result:
    """Return the result of any study. `remarks` are advice that holds for this run alone."""
    if today is not None:
        store_today(layout, today)
    fields.setdefault("trace", tuple(run.trace))
    result = Result(
        layout, seconds=run.seconds, current=today, interrupted=run.ctrl_c.pressed, **fields
    )
    # Set afterwards, so that the advice and the result share the figures that they compute.
    object.__setattr__(result, "advice", (*remarks, *layout_advice(result._comparison)))
    return result


def finish_solving(study: Study, run: Run, lower_bound: float = 0.0) -> Result:
    """Place the solved cells on the study's floor, if it has one, and return the checked result.

    If they do not fit, the `InfeasibleError` has the result without a floor plan.
    """
    layout, failure, remarks = study.plant, None, []
    if study.floor is not None:
        give_footprints(layout)  # to the machines that were bought
        try:
            if not place_on_floor(layout, study.floor, study.today, run, cells_are_new=True):
                remarks = [_STOPPED]
        except InfeasibleError as error:
            failure, remarks = error, [f"These cells have no floor plan. {f}" for f in error.faults]
    check_layout(layout)
    result = make_result(layout, study.today, run, remarks, lower_bound=lower_bound)
    if failure:
        failure.result = result
        raise failure
    return result
