import pytest

import cellgraph as cg
from cellgraph.results.comparison import Comparison
from cellgraph.studies.steps.rearranging import NOT_REARRANGED
from tests.floors import chain, placed, sample_proposal, small_plan
from tests.plants import small_layout


def departments(*places):
    """The chain A, B, C, D in the departments A B and C D, at these places along x."""
    return placed(
        chain("ABCD", [1, 1, 2, 2]),
        {f"{name}#1": (x, 0) for name, x in zip("ABCD", places, strict=True)},
    )


def test_the_rearranged_departments_are_saved_with_the_figures_of_today(tmp_path):
    result = sample_proposal()
    summary = result.summary()
    today, rearranged = summary["current"], summary["rearranged"]
    assert rearranged.keys() == today.keys()
    assert rearranged["intercell_flow"] == pytest.approx(today["intercell_flow"])
    assert rearranged["total_path_travel"] < today["total_path_travel"]
    assert rearranged["unreachable"] == []
    cg.write_layout(result.layout, tmp_path / "layout.json")
    saved = Comparison(cg.read_layout(tmp_path / "layout.json")).baselines["rearranged"]
    assert saved.plan.total_path_travel == pytest.approx(rearranged["total_path_travel"])
    assert saved.plan.centres["Furnace#1"] == (33, 3)


def test_they_are_never_worse_than_todays_plan_as_it_stands():
    # Today has no aisle between its departments, which the search must leave.
    summary = cg.arrange(chain("ABCD"), current=departments(0, 3, 6, 9)).summary()
    assert summary["rearranged"]["path_travel"] == summary["current"]["path_travel"] == 9


def test_the_advice_says_when_cells_add_little():
    today, floor = departments(0, 40, 20, 60), {"aisle": 0.5}
    (advice,) = cg.arrange(chain("ABCD"), floor=floor, current=today).advice
    assert advice.startswith("The new cells add little")
    assert "come to 9.5 m, and the proposal to 9 m" in advice
    (advice,) = cg.arrange(chain("ABCD", [1, 2, 3, 4]), floor=floor, current=today).advice
    assert advice.startswith("The new cells save no travel")


def test_departments_that_do_not_fit_are_named_and_the_proposal_stands():
    result = cg.arrange(
        chain("ABCD"), floor={"width": 12, "depth": 3}, current=departments(1.5, 4.5, 7.5, 10.5)
    )
    assert "rearranged" not in result.summary()
    assert result.advice[0].startswith(f"{NOT_REARRANGED} It is proven")


def test_a_given_plan_gets_them_too_but_not_under_max_moves():
    plan, today = small_plan(), small_plan(Drill=(30, 1.5))
    assert cg.evaluate(small_layout(), plan, current=today).summary()["rearranged"]["travel"] == 270
    limited = cg.evaluate(small_layout(), plan, current=today, rules={"max_moves": 1})
    assert "rearranged" not in limited.summary()
