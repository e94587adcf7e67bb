"""A proof can be stopped at any moment, so every bound that a solver sends on the way must hold."""

import math
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.search.exact import highs, proof, scip
from cellgraph.search.exact.cut import CutModel
from cellgraph.search.feasible import feasible_plan
from tests.search.cases import Case, cases, least_whole_cut, placements, solvable_cases, tiny_plants


@pytest.fixture(autouse=True)
def report_every_bound(monkeypatch):
    monkeypatch.setattr(proof, "SECONDS_BETWEEN_BOUNDS", 0)


@st.composite
def packing_cases(draw):
    """Two busy types in two cells. Wherever they stand, there is a packing left to solve."""
    builder = cg.PlantBuilder().machines("A", 3).machines("B", 3)
    random = draw(st.randoms(use_true_random=True))
    for part in range(6):
        steps = [(name, random.uniform(0.3, 0.55)) for name in "AB"]
        builder.route(f"P{part}", steps, flow=random.randint(1, 20))
    return Case(builder.build(), 2, 4, cg.Rules(split_operations=draw(st.booleans())))


ENUMERABLE = solvable_cases(packing_cases() | cases(tiny_plants()))


def poor_start(case, data):
    """Return a plan with its machines anywhere, as a search that was cut short may."""
    problem = case.problem()
    units = data.draw(st.sampled_from(list(placements(case))))
    try:
        return feasible_plan(problem.with_pins(units))
    except cg.InfeasibleError:
        return feasible_plan(problem)


def assert_bounds_of_a_proof_hold(case, data):
    start, updates = poor_start(case, data), []
    assume(case.checked_cut(start) > 1e-9)
    proof.improve(updates.append, case.problem(), start, math.inf)
    # Enumeration keeps operations whole. Where they may be divided, a plan found can be better.
    plans = [start, *(plan for plan, _, _ in updates if plan is not None)]
    least = min(least_whole_cut(case), *map(case.checked_cut, plans))
    assert max(bound for _, bound, _ in updates) == pytest.approx(least, abs=1e-4)


@settings(max_examples=40)
@given(ENUMERABLE, st.data())
def test_no_bound_from_highs_is_above_the_enumerated_optimum(case, data):
    assert_bounds_of_a_proof_hold(replace(case, flow_model="routed"), data)


@settings(max_examples=15)
@given(ENUMERABLE, st.data())
def test_no_bound_from_scip_is_above_the_enumerated_optimum(case, data):
    assert_bounds_of_a_proof_hold(replace(case, flow_model="proportional"), data)


@pytest.mark.parametrize(("solver", "flow_model"), [(highs, "routed"), (scip, "proportional")])
@settings(max_examples=8)
@given(ENUMERABLE)
def test_nor_is_a_bound_of_a_solver_that_has_no_start(solver, flow_model, case):
    case = replace(case, flow_model=flow_model)
    model, answers = CutModel(case.problem()), []
    last = solver.solve(model, math.inf, None if solver is highs else math.inf, answers.append)
    least = min(least_whole_cut(case), case.checked_cut(model.plan(last.values)))
    assert max(answer.bound for answer in [*answers, last]) == pytest.approx(least, abs=1e-4)
