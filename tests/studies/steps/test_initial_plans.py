import itertools
from contextlib import nullcontext

import pytest

import cellgraph as cg
from cellgraph.search import annealer, feasible
from cellgraph.studies.steps import initial_plans
from tests.plants import PAPER_EXAMPLE, small_plant

APART = {"apart": [["Saw", "Lathe"], ["Mill", "Drill"]]}


@pytest.fixture
def large(monkeypatch):
    """Every problem counts as too large for a solver to decide at once."""
    monkeypatch.setattr(feasible, "SMALL_MODEL", 0)


@pytest.fixture
def silent_solver(monkeypatch):
    monkeypatch.setattr(
        initial_plans, "solving_in_child", lambda _: nullcontext(itertools.repeat(None))
    )


def test_the_search_finds_the_first_layout_without_waiting_for_a_solver(large, silent_solver):
    result = cg.solve(small_plant(), cells=2, max_machines=2, rules=APART, time_limit=0.3)
    assert cg.partition(result.layout) == [{"Saw#1", "Mill#1"}, {"Lathe#1", "Drill#1"}]


def test_the_solver_beside_the_search_names_a_conflict(large):
    with pytest.raises(cg.InfeasibleError, match=r"The rule apart .* cannot be kept"):
        cg.solve(small_plant(), cells=1, rules=APART)


def test_the_solver_gives_the_layout_where_the_search_finds_none(large, monkeypatch):
    monkeypatch.setattr(annealer, "first_plan", lambda *_: None)
    assert cg.solve(small_plant(), cells=2, max_machines=2, rules=APART).intercell_flow == 70


def test_running_out_of_time_is_not_called_impossible(large, silent_solver, monkeypatch):
    monkeypatch.setattr(initial_plans, "GRACE_SECONDS", 0)
    with pytest.raises(cg.InfeasibleError, match=r"found in 0\.2 s, and none is proven impossible"):
        cg.solve(small_plant(), cells=1, max_machines=4, rules=APART, time_limit=0.2)


def test_a_feasible_start_needs_no_first_layout(large, monkeypatch):
    start = cg.evaluate(small_plant(), [{"Saw#1", "Mill#1"}, {"Lathe#1", "Drill#1"}]).layout
    monkeypatch.setattr(initial_plans, "solving_in_child", None)
    result = cg.solve(
        small_plant(), cells=2, max_machines=2, rules=APART, start=start, time_limit=0
    )
    assert result.intercell_flow == 70


def test_a_layout_that_was_never_searched_says_so_and_a_small_plant_is_offered_a_proof():
    plant, limits = cg.read_plant(PAPER_EXAMPLE), {"cells": 3, "max_machines": 4}
    assert "takes no heed of flow" in cg.solve(plant, **limits, time_limit=0).advice[0]
    assert "--method exact is likely to prove" in cg.solve(plant, **limits).advice[-1]
