import pickle

import pytest

import cellgraph as cg
from cellgraph.model.rules import check_type_names, pinned_cells


def test_rules_survive_plain_data_and_pickling():
    rules = cg.Rules(apart=[{"B", "A"}], budget=5, price={"A": 2}, pin={"A": (1, "North")})
    assert cg.Rules.from_dict(rules.to_dict()) == rules == pickle.loads(pickle.dumps(rules))
    assert len({rules, cg.Rules.from_dict(rules.to_dict())}) == 1


@pytest.mark.parametrize(
    "values",
    [
        {"min_machines": -1},
        {"extra_machines": 1.5},
        {"max_moves": True},
        {"split_operations": "no"},
        {"shared": "Inspection"},
        {"apart": ["Saw", "Mill"]},
        {"together": [["Saw", "Saw"]]},
        {"budget": 100},
        {"price": {"Saw": -1}},
        {"pin": {"Saw": 0}},
        {"pin": ["Saw"]},
    ],
)
def test_a_wrong_value_is_refused_by_its_key(values):
    with pytest.raises(cg.InputError, match=f"^{next(iter(values))} "):
        cg.Rules(**values)


def test_a_misspelt_key_or_type_gets_the_nearest_match():
    with pytest.raises(cg.InputError, match="Did you mean 'max_moves'"):
        cg.Rules.from_dict({"max_move": 1})
    with pytest.raises(cg.InputError, match="Did you mean 'Lathe'"):
        check_type_names(cg.Rules(pin={"lath": 1}), ["Lathe", "Saw"])


def test_a_pin_goes_by_a_cells_name_before_its_number():
    rules = cg.Rules(pin={"Saw": "North", "Mill": [20, 3]})
    names = {1: "North", 2: "20"}
    assert pinned_cells(rules, {"Saw": 2, "Mill": 3}, names) == {"Saw": [1, 1], "Mill": [2, 3]}
