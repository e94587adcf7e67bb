import math
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.results.result import meets_bound
from cellgraph.search.exact import highs, proof
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.exact.cut import CutModel
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.options import SearchOptions
from cellgraph.search.problem import Outcome
from tests.plants import PAPER_EXAMPLE, ROOT, SHARED, needs_shared, small_plant
from tests.search.cases import Case, cases, least_whole_cut, optimum, solvable_cases, tiny_plants


@pytest.fixture(scope="module")
def paper():
    return Case(cg.read_plant(PAPER_EXAMPLE), 3, 4)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 235.758),
        ({"flow_model": "routed"}, 75.620),
        ({"rules": cg.Rules(split_operations=False)}, 538),
        ({"rules": cg.Rules(max_load=0.9)}, 290.906),
        ({"rules": cg.Rules(balance=0.1)}, 325.009),
        ({"cells": 2, "max_machines": 5}, 70.345),
        ({"cells": 2, "max_machines": 6}, 56),
    ],
)
def test_it_proves_the_optima_of_the_papers_example(paper, changes, expected):
    case = replace(paper, **changes)
    assert case.checked_cut(optimum(case)) == pytest.approx(expected, abs=1e-3)


@needs_shared
def test_it_proves_a_plant_of_eighty_operations():
    case = Case(cg.read_plant(SHARED / "plants" / "vakharia1990"), 3, 8, flow_model="routed")
    assert case.checked_cut(optimum(case)) == pytest.approx(5.717, abs=1e-3)


def test_it_buys_no_machine_that_does_not_help():
    case = Case(small_plant(), 2, 3, cg.Rules(extra_machines=2, pin={"Saw": [1], "Lathe": [2]}))
    plan = optimum(replace(case, cells=3))
    assert case.problem().types == ["Saw", "Lathe", "Mill", "Drill"]
    assert plan.units.sum(axis=1).tolist() == [2, 1, 1, 1]


@settings(max_examples=50)
@given(cases(tiny_plants(), split=st.just(False)))
def test_it_equals_enumeration(case):
    least = least_whole_cut(case)
    assume(math.isfinite(least))
    assert case.checked_cut(optimum(case)) == pytest.approx(least)


@given(solvable_cases())
def test_the_cheap_bound_and_the_two_optima_are_in_order(case):
    routed, proportional = (replace(case, flow_model=name) for name in ("routed", "proportional"))
    least = routed.checked_cut(optimum(routed))
    assert lower_bound(case.problem()) <= least + 1e-6
    assert least <= proportional.checked_cut(optimum(proportional)) + 1e-6


@settings(max_examples=40)
@given(solvable_cases())
def test_any_plan_is_a_start_that_the_model_allows(case):
    problem = replace(case, flow_model="routed").problem()
    plan, model = feasible_plan(problem), CutModel(problem)
    start = model.start(plan)
    model.lower[start.variables] = model.upper[start.variables] = start.values
    assert highs.solve(model).bound <= problem.cut(plan) + 1e-6


def test_a_proof_closes_the_gap_and_prints_nothing(paper, capfd):
    problem, seen = paper.problem(), []
    outcome = proof.prove(problem, feasible_plan(problem), SearchOptions(progress=seen.append))
    assert meets_bound(paper.checked_cut(outcome.plan), outcome.lower_bound)
    assert seen[-1].stage == "proving"
    assert seen[-1].intercell_flow == pytest.approx(235.758, abs=1e-3)
    assert capfd.readouterr() == ("", "")


def test_with_no_time_it_returns_the_start_unproven(paper):
    problem = paper.problem()
    start = feasible_plan(problem)
    outcome = proof.prove(problem, start, SearchOptions(time_limit=0))
    assert outcome.plan is start
    assert outcome.lower_bound == lower_bound(problem)


def test_ctrl_c_keeps_the_best_plan(paper):
    def interrupt(_):
        raise KeyboardInterrupt

    problem = paper.problem()
    outcome = proof.prove(problem, feasible_plan(problem), SearchOptions(progress=interrupt))
    assert outcome.interrupted
    assert outcome.lower_bound <= 235.758 <= paper.checked_cut(outcome.plan) + 1e-3


def fail(*_):
    raise MemoryError


def test_a_solver_that_fails_costs_the_proof_and_not_the_plan(paper, monkeypatch):
    monkeypatch.setattr(proof, "improve", fail)
    problem = paper.problem()
    start = feasible_plan(problem)
    with pytest.warns(RuntimeWarning, match="MemoryError"):
        assert proof.prove(problem, start, SearchOptions()) == Outcome(start)


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_flow_does_not_matter(paper, unit):
    plant = paper.plant.copy()
    for _, _, edge in plant.edges(data=True):
        edge["flow"] *= unit
    case = replace(paper, plant=plant, flow_model="routed")
    assert case.checked_cut(optimum(case)) / unit == pytest.approx(75.620, abs=1e-3)


def test_it_runs_from_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        "import cellgraph as cg\n"
        "from cellgraph.search import feasible, from_graph, options\n"
        "from cellgraph.search.exact import proof\n"
        f"plant = cg.read_plant({str(PAPER_EXAMPLE)!r})\n"
        "routed = from_graph.read_problem(plant, 3, 4, cg.Rules(), True)\n"
        "start = feasible.feasible_plan(routed)\n"
        "print(round(proof.prove(routed, start, options.SearchOptions()).lower_bound, 2))\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=ROOT)
    assert (run.stdout, run.stderr) == ("75.62\n", "")


def test_without_scip_the_routed_optimum_is_the_bound(paper, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    result = paper.solve(method="exact")
    assert result.intercell_flow == pytest.approx(235.758, abs=1e-3)
    assert result.lower_bound == pytest.approx(75.620, abs=1e-3)
    assert not result.proven_optimal
    assert any("pip install pyscipopt" in line for line in result.advice)


def test_highs_reports_its_solutions_and_bounds_before_it_ends(paper):
    problem, news = replace(paper, flow_model="routed").problem(), []
    proof.improve(news.append, problem, feasible_plan(problem), math.inf)
    early = [(plan, bound) for plan, bound, finished in news if not finished]
    assert any(plan is not None for plan, _ in early)
    assert all(bound <= 75.621 for _, bound in early)
