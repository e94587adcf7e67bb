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


@pytest.mark.parametrize("check", [cg.violations, cg.check_layout])
@pytest.mark.parametrize(
    "rules",
    [
        {"apart": [["Saw", "Lath"]]},
        {"pin": {"Lath": 1}},
        {"shared": ["Lath"]},
        {"max_load": {"Lath": 0.5}},
    ],
)
def test_a_misspelt_type_in_a_rule_is_an_error(check, rules):
    with pytest.raises(cg.InputError, match="Did you mean 'Lathe'"):
        check(small_layout(), rules=cg.Rules(**rules))


def test_rules_may_be_a_path_or_a_dict(tmp_path):
    (tmp_path / "rules.toml").write_text('apart = [["Saw", "Lathe"]]')
    for rules in (
        tmp_path / "rules.toml",
        str(tmp_path / "rules.toml"),
        {"apart": [["Saw", "Lathe"]]},
    ):
        assert cg.violations(small_layout(), rules=rules) == [
            "Cell 1 has both 'Saw' and 'Lathe' (rule apart)."
        ]


def test_a_pin_to_a_far_cell_is_only_a_violation():
    (fault,) = cg.violations(small_layout(), rules={"pin": {"Saw": 10**9}})
    assert fault.startswith("Cell 1000000000 has 0 of 1")


def two_lathes(first, second):
    plant = cg.PlantBuilder().operation("a", "Lathe", first).operation("b", "Lathe", second)
    shares = {"a": {"Lathe#1": 1}, "b": {"Lathe#2": 1}}
    return lay_out(plant.machines("Lathe", 2).build(), {"Lathe#1": 1, "Lathe#2": 2}, shares)


@pytest.mark.parametrize(
    ("loads", "rules", "broken"),
    [
        ((0.85, 0.1), {"max_load": 0.85}, []),
        ((0.86, 0.1), {"max_load": 0.85}, ["Lathe#1"]),
        ((0.86, 0.1), {"max_load": {"default": 0.5, "Lathe": 0.9}}, []),
        ((0.9, 0.9), {"max_load": 0.85}, []),
        ((0.91, 0.89), {"max_load": 0.85}, ["Lathe#1"]),
        ((0.6, 0.4), {"balance": 0.1}, []),
        ((0.61, 0.39), {"balance": 0.1}, ["Lathe#1", "Lathe#2"]),
    ],
)
def test_loads_are_held_to_the_load_rules(loads, rules, broken):
    faults = cg.violations(two_lathes(*loads), rules=rules)
    assert [fault.split()[1] for fault in faults] == broken
    assert all(f"(rule {next(iter(rules))})" in fault for fault in faults)


def test_an_alternative_is_loaded_by_its_own_usage():
    plant = cg.PlantBuilder().route("Pin", [{"New": 0.8, "Old": 1.2}, ("Saw", 0.1)]).build()
    cells = {"New#1": 1, "Old#1": 1, "Saw#1": 1}
    half = lay_out(plant, cells, {"Pin:1": {"New#1": 0.5, "Old#1": 0.5}})
    assert (cg.violations(half), cg.machine_loads(half)["Old#1"]) == ([], 0.6)
    assert cg.violations(lay_out(plant, cells, {"Pin:1": {"Old#1": 1}})) == [
        "Machine Old#1 is overloaded: 120.00% of its capacity."
    ]
    assert cg.violations(lay_out(plant, cells, {"Pin:1": {"Saw#1": 1}})) == [
        "Operation Pin:1 needs 'New' or 'Old' but is on Saw#1."
    ]
