import pickle

import pytest

import cellgraph as cg
from cellgraph.model.rules.inventory import take_inventory
from cellgraph.model.rules.pin import Pin
from cellgraph.model.rules.rule_set import KEYS, KINDS, check_type_names, each_rule
from cellgraph.studies.steps import methods
from tests.plants import small_plant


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
        {"max_load": 85},
        {"max_load": 0},
        {"max_load": "nan"},
        {"max_load": {"Saw": 1.2}},
        {"balance": -0.1},
        {"balance": "ten"},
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
    plant = cg.PlantBuilder().route("Pin", [("Saw", 1.5), ("Mill", 2.5)]).build()
    inventory = take_inventory(plant, {1: "North", 2: "20"})
    resolved = Pin({"Saw": "North", "Mill": [20, 3]}).resolved(inventory)
    assert resolved.pin == {"Saw": (1, 1), "Mill": (2, 3)}


def test_every_key_belongs_to_one_rule():
    assert sorted(key for kind in KINDS for key in kind.file_keys()) == sorted(KEYS)
    assert [rule.binding_keys() for rule in each_rule(cg.Rules())] == [[]] * len(KINDS)


@pytest.mark.parametrize("method", ["fast", "exact"])
def test_a_method_refuses_a_rule_that_it_has_not_declared(method, monkeypatch):
    monkeypatch.setitem(
        methods.RULES_BY_METHOD, method, [kind for kind in KINDS if kind is not Pin]
    )
    with pytest.raises(cg.InputError, match=f"'{method}' cannot honour these rules: pin"):
        cg.solve(small_plant(), method=method, rules={"pin": {"Saw": 1}, "min_machines": 2})


def test_loads_may_be_given_in_percent():
    rules = cg.Rules(max_load={"default": "85%", "Saw": " 90 %"}, balance="7%")
    assert rules.to_dict() == {"max_load": {"default": 0.85, "Saw": 0.9}, "balance": 0.07}
