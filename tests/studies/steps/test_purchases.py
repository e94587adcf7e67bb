import numpy as np
import pytest

import cellgraph as cg
from cellgraph.search.from_graph import read_problem
from cellgraph.search.options import SearchOptions
from cellgraph.search.plans import read_plan
from cellgraph.studies.run import Run
from cellgraph.studies.steps.purchases import measure_savings
from tests.plants import PAPER_EXAMPLE, lay_out, small_plant


@pytest.mark.parametrize("allowed", [1, 2])
def test_one_machine_helps_the_papers_example_and_a_second_does_not(allowed):
    rules = cg.Rules(extra_machines=allowed)
    result = cg.solve(cg.read_plant(PAPER_EXAMPLE), cells=3, max_machines=4, rules=rules)
    (purchase,) = cg.bought_machines(result.layout)
    assert result.intercell_flow == pytest.approx(123.758, abs=1e-3)
    assert purchase.saves == pytest.approx(235.758 - 123.758, abs=1e-3)


def test_a_budget_buys_what_it_can_afford_and_records_the_price():
    rules = cg.Rules(budget=100, price={"Saw": 80, "Mill": 120})
    result = cg.solve(small_plant(), cells=2, max_machines=3, rules=rules, time_limit=0.3)
    assert cg.bought_machines(result.layout) == [("Saw#2", "Saw", 2, 80, pytest.approx(10))]


def test_a_purchase_that_saves_nothing_is_given_back():
    wasteful = lay_out(
        cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Lathe", 0.5)]).machines("Saw", 2).build(),
        {"Saw#1": 1, "Saw#2": 1, "Lathe#1": 1},
    )
    plant = wasteful.subgraph(set(wasteful) - {"Saw#2"})
    problem, run = (
        read_problem(plant, 1, 3, cg.Rules(extra_machines=1), False),
        Run(SearchOptions()),
    )
    plan, savings = measure_savings(problem, read_plan(problem, wasteful), run, run.search)
    assert np.array_equal(plan.units.sum(axis=1), problem.units)
    assert savings == {}


def test_a_purchase_that_the_load_needs_has_no_saving():
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Lathe", 1.5)]).machines("Lathe", 1)
    result = cg.solve(plant.build(), cells=1, rules=cg.Rules(extra_machines=1))
    assert cg.bought_machines(result.layout) == [("Lathe#2", "Lathe", 1, None, None)]
    assert "Lathe#2 must be bought" in result.advice[0]


def test_a_pin_may_ask_for_a_machine_that_is_still_to_be_bought():
    rules = cg.Rules(extra_machines=1, pin={"Drill": [1, 2]})
    result = cg.solve(small_plant(), cells=2, max_machines=3, rules=rules, time_limit=5)
    assert "Drill#2 must be bought" in result.advice[0]


@pytest.mark.parametrize(
    ("size", "rules", "reason"),
    [
        (2, {"extra_machines": 1}, "No cell has a place"),
        (3, {"budget": 10, "price": {"Saw": 80}}, "budget is below"),
        (3, {"price": {"Saw": 80}}, "allow no purchase"),
    ],
)
def test_rules_that_can_buy_nothing_say_why(size, rules, reason):
    result = cg.solve(small_plant(), cells=2, max_machines=size, rules=rules, time_limit=0)
    assert reason in " ".join(result.advice)
