import math
import re

import numpy as np
import pytest
from hypothesis import given, settings

import cellgraph as cg
from cellgraph.search import feasible
from cellgraph.search.feasible import feasible_plan
from tests.plants import small_plant
from tests.search.cases import Case, can_allocate, cases, least_whole_cut, placements, tiny_plants


def lathes(usages, units):
    builder = cg.PlantBuilder().route("Shaft", [("Lathe", usage) for usage in usages])
    return builder.machines("Lathe", units).build()


def refusal(case):
    with pytest.raises(cg.InfeasibleError) as error:
        feasible_plan(case.problem())
    return str(error.value)


@settings(max_examples=60)
@given(cases(tiny_plants()))
def test_a_plan_is_found_exactly_when_enumeration_finds_one(case):
    problem = case.problem()
    if case.rules.split_operations:
        exists = any(can_allocate(case, units) for units in placements(case))
    else:
        exists = math.isfinite(least_whole_cut(case))
    if exists:
        plan = feasible_plan(problem)
        assert case.checked_cut(plan) == pytest.approx(problem.cut(plan))
    else:
        assert re.search("Drop or loosen|Too few units", refusal(case))


def test_too_little_room_names_both_cures():
    assert refusal(Case(small_plant(), 3, 1)) == (
        "Too little room: the plant has 4 machines, and 3 cells of 1 can hold 3. "
        "Raise --cells to 4, or --max-machines to 2."
    )


def test_too_few_units_names_the_load_and_the_cure():
    assert refusal(Case(lathes([0.9, 1.4], 1), 2, 4)).startswith(
        "Too few units for the load: 'Lathe' has 1 unit and work for 2.3, so it needs 3. "
        "Raise the units or the capacity, or allow the purchase with extra_machines = 2"
    )


def test_a_short_budget_is_told_what_it_takes():
    rules = cg.Rules(budget=70, price={"Lathe": 60})
    assert "budget = 120" in refusal(Case(lathes([2.3], 1), 2, 4, rules))


def test_only_the_rules_in_conflict_are_named():
    rules = cg.Rules(
        pin={"Saw": 1, "Lathe": 1, "Drill": 2}, apart=[["Saw", "Lathe"], ["Saw", "Drill"]]
    )
    assert refusal(Case(small_plant(), 3, 3, rules)) == (
        "These rules conflict: pin ('Saw', which has 1 unit: 1 in cell 1); "
        "pin ('Lathe', which has 1 unit: 1 in cell 1); apart ('Saw' and 'Lathe'). "
        "Drop or loosen one of them."
    )


def test_a_limit_is_offered_as_a_cure_only_if_it_helps():
    message = refusal(Case(small_plant(), 2, 3, cg.Rules(apart=[["Saw", "Lathe", "Mill"]])))
    assert message == (
        "The rule apart ('Saw', 'Lathe' and 'Mill') cannot be kept. "
        "Drop or loosen it, or raise --cells above 2."
    )


def test_an_operation_too_big_for_a_cell_is_named():
    message = refusal(Case(lathes([2.5, 0.2], 3), 2, 2, cg.Rules(split_operations=False)))
    assert "split_operations = false" in message
    assert "Shaft:1 takes 2.5," in message
    assert "raise --max-machines above 2" in message


@pytest.mark.parametrize("count", [40, 400])
def test_whole_operations_are_packed_at_full_load(count):
    work = np.random.default_rng(0).random(count)
    case = Case(lathes(4 * work / work.sum(), 4), 2, 2, cg.Rules(split_operations=False))
    assert case.checked_cut(feasible_plan(case.problem())) > 0


def test_machines_are_placed_to_suit_whole_operations():
    plant = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), ("Lathe", 1.9), ("Mill", 0.1)]).build()
    plan = feasible_plan(Case(plant, 2, 2, cg.Rules(split_operations=False)).problem())
    assert sorted(plan.units[1]) == [0, 2]


def test_a_type_too_big_for_one_cell_is_divided_to_suit_its_operations():
    case = Case(lathes([1.9, 1.9], 4), 2, 3, cg.Rules(split_operations=False))
    assert feasible_plan(case.problem()).units.tolist() == [[2, 2]]


def test_it_buys_only_what_feasibility_needs():
    rules = cg.Rules(extra_machines=3, together=[["Saw", "Lathe"]], pin={"Saw": 1, "Lathe": 2})
    plan = feasible_plan(Case(small_plant(), 3, 3, rules).problem())
    assert plan.units.sum(axis=1).tolist() == [2, 2, 1, 1]


def test_it_moves_only_what_feasibility_needs():
    today = {"Saw#1": 2, "Lathe#1": 2, "Mill#1": 1, "Drill#1": 3}
    for rules, moves in [(cg.Rules(), 0), (cg.Rules(apart=[["Saw", "Lathe"]]), 1)]:
        problem = Case(small_plant(), 3, 3, rules, today).problem()
        assert (problem.current > feasible_plan(problem).units).sum() == moves


def test_a_plant_whose_machines_are_all_shared_has_an_empty_plan():
    case = Case(lathes([0.5, 0.2], 1), 2, 2, cg.Rules(shared=["Lathe"]))
    assert case.checked_cut(feasible_plan(case.problem())) == 0


def test_a_child_process_gives_the_same_refusal(monkeypatch):
    case = Case(small_plant(), 1, 4, cg.Rules(apart=[["Saw", "Mill"]]))
    expected = refusal(case)
    monkeypatch.setattr(feasible, "SMALL_MODEL", 0)
    assert refusal(case) == expected


def short_of_a_lathe(old_usage):
    steps = [{"New": 0.8, "Old": old_usage}, {"New": 0.8, "Old": old_usage}]
    return cg.PlantBuilder().route("Shaft", steps).machines("New", 1).build()


def test_a_plant_may_be_feasible_only_through_its_alternatives():
    case = Case(short_of_a_lathe(1.2), 1, 2)
    assert case.checked_cut(feasible_plan(case.problem())) == 0


def test_a_shortage_that_alternatives_cannot_cure_says_so():
    message = refusal(Case(short_of_a_lathe(2.0), 1, 3))
    assert "even with the alternative machines: 'New' has 1 unit and work for 1.2," in message
    assert "extra_machines = 1" in message
    case = Case(short_of_a_lathe(2.0), 1, 3, cg.Rules(extra_machines=1))
    assert case.checked_cut(feasible_plan(case.problem())) == 0


def test_a_reserve_that_leaves_no_room_for_alternatives_is_named():
    message = refusal(Case(short_of_a_lathe(1.2), 1, 2, cg.Rules(max_load=0.85)))
    assert message.startswith("The rule max_load = 0.85 cannot be kept.")


def test_balance_that_whole_operations_cannot_keep_is_named():
    rules = cg.Rules(balance=0.1, split_operations=False)
    message = refusal(Case(lathes([0.9, 0.1], 2), 2, 1, rules))
    assert re.match(r"These rules conflict: split_operations = false .*; balance = 0.1\.", message)
