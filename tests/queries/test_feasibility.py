import pytest

import cellgraph as cg
from tests.plants import lay_out, small_layout


@pytest.mark.parametrize(
    ("limits", "named"),
    [
        ({"cells": 1}, "2 cells, more than 1"),
        ({"max_machines": 1}, "Cell 1 has 2 machines"),
        ({"rules": cg.Rules(min_machines=3)}, "rule min_machines"),
        ({"rules": cg.Rules(apart=[["Saw", "Mill", "Lathe"]])}, "both 'Saw' and 'Lathe'"),
        ({"rules": cg.Rules(together=[["Saw", "Mill"]])}, "'Saw' without 'Mill'"),
        ({"rules": cg.Rules(pin={"Saw": 2})}, "0 of 1 pinned 'Saw'"),
        ({"rules": cg.Rules(pin={"Saw": [1, 1]})}, "1 of 2 pinned 'Saw'"),
        ({"rules": cg.Rules(shared=["Drill"])}, "Drill#1 stands in a cell"),
    ],
)
def test_a_broken_limit_or_rule_is_named(limits, named):
    with pytest.raises(cg.InfeasibleError, match=named):
        cg.check_layout(small_layout(), **limits)


def test_rules_that_hold_are_not_reported():
    rules = cg.Rules(
        min_machines=2,
        split_operations=False,
        apart=[["Saw", "Mill"]],
        together=[["Mill", "Drill"]],
        pin={"Saw": 1, "Mill": [2]},
        max_moves=0,
    )
    assert cg.violations(small_layout(), cells=2, max_machines=2, rules=rules) == []


def test_faults_of_the_allocation_are_named():
    layout = small_layout()
    layout.nodes["Key:1"]["usage"] = 0.75
    layout.edges["Plate:1", "Mill#1"]["share"] = 0.5
    layout.remove_edge("Plate:2", "Drill#1")
    layout.add_edge("Plate:2", "Mill#1", kind="allocation", share=1.0)
    assert cg.violations(layout) == [
        "Operation Plate:1 is allocated 50.0000%, not 100%.",
        "Operation Plate:2 needs 'Drill' but is on Mill#1.",
        "Machine Saw#1 is overloaded: 125.00% of its capacity.",
    ]


@pytest.mark.parametrize(("second_cell", "faults"), [(1, 0), (2, 1)])
def test_without_splitting_an_operation_may_still_use_two_machines_of_a_cell(second_cell, faults):
    plant = cg.PlantBuilder().operation("turn", "Lathe", 1.5).build()
    layout = lay_out(plant, {"Lathe#1": 1, "Lathe#2": second_cell})
    assert len(cg.violations(layout, rules=cg.Rules(split_operations=False))) == faults


@pytest.mark.parametrize(
    ("rules", "broken"),
    [
        ({"extra_machines": 1, "max_moves": 1}, []),
        ({"budget": 5, "price": {"Drill": 5}}, []),
        ({}, ["extra_machines"]),
        ({"extra_machines": 1, "max_moves": 0}, ["max_moves"]),
        ({"budget": 4, "price": {"Drill": 5}}, ["budget"]),
        ({"budget": 9, "price": {"Saw": 5}}, ["budget"]),
    ],
)
def test_purchases_and_moves_are_held_to_their_rules(rules, broken):
    layout = small_layout()
    layout.nodes["Drill#1"]["bought"] = 1
    layout.nodes["Saw#1"]["previous_cell"] = 2
    faults = cg.violations(layout, rules=cg.Rules(**rules))
    assert [fault.split("(rule ")[1].rstrip(").") for fault in faults] == broken


def test_a_layout_is_checked_against_the_settings_it_was_made_under():
    layout = small_layout()
    layout.graph.update(max_machines=1, rules='{"pin": {"Saw": 2}}')
    assert len(cg.violations(layout)) == 3
