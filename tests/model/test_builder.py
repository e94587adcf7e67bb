import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.validation import validate
from tests.plants import small_plant


def test_a_plant_is_a_plain_graph_with_the_documented_attributes():
    plant = small_plant()
    assert type(plant) is nx.DiGraph
    assert plant.nodes["Key:2"] == {
        "kind": "operation",
        "bipartite": 0,
        "machine_type": "Mill",
        "usage": 0.25,
        "part": "Key",
        "step": 2,
    }
    assert plant.nodes["Saw#1"] == {
        "kind": "machine",
        "bipartite": 1,
        "machine_type": "Saw",
        "unit": 1,
    }
    assert plant.edges["Key:1", "Key:2"] == {"kind": "flow", "flow": 10.0}
    assert nx.utils.graphs_equal(pickle.loads(pickle.dumps(plant)), plant)


@pytest.mark.parametrize(("load", "units"), [(0, 1), (1, 1), (2 + 1e-12, 2), (2.001, 3)])
def test_a_type_gets_the_fewest_units_that_carry_its_load(load, units):
    assert len(cg.machines(cg.PlantBuilder().operation("cut", "Saw", load).build())) == units


def test_an_operation_named_like_a_machine_does_not_collide_with_it():
    plant = cg.PlantBuilder().operation("Saw#1", "Saw", 0.5).build()
    assert (cg.operations(plant), cg.machines(plant)) == (["Saw#1"], ["Saw#1'"])


def test_each_attribute_has_one_built_in_type():
    builder = cg.PlantBuilder().operation("a", "Saw", np.float32(0.5), part=7, step=np.int64(1))
    plant = builder.operation("b", "Saw", 1, part="P", step=1.5).flow("a", "b", np.int8(2)).build()
    for name, kind in {"usage": float, "step": float, "part": str}.items():
        assert {type(value) for value in nx.get_node_attributes(plant, name).values()} == {kind}
    assert type(plant.edges["a", "b"]["flow"]) is float


def test_a_route_may_name_its_types_alone():
    plant = cg.PlantBuilder().route("A", ["Saw", "M1", ("Lathe",)], flow=3).build()
    assert cg.type_loads(plant) == {"Saw": 0, "M1": 0, "Lathe": 0}
    assert cg.total_flow(plant) == 6


ANYTHING = st.recursive(
    st.sampled_from([None, True, 0, 2, 0.5, math.nan, "", "AB", "Saw", b"x", np.ones(2), len]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.tuples(inner, inner)
        | st.dictionaries(st.sampled_from(["Saw", "Mill", 1]), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(ANYTHING, ANYTHING)
def test_any_arguments_give_a_valid_plant_or_an_input_error(one, other):
    for call in (
        lambda b: b.route("A", one),
        lambda b: b.route(one, ["Saw", other], flow=one),
        lambda b: b.route("A", [one, other]),
        lambda b: b.operation(one, other, part=one),
        lambda b: b.operation("a", "Saw", alternatives=one),
        lambda b: b.operation("a", "Saw", part="P", step=one, visits=other),
        lambda b: b.flow(one, other, 1),
        lambda b: b.machines(one, other),
    ):
        try:
            plant = call(cg.PlantBuilder()).build()
        except cg.InputError:
            continue
        validate(plant)


def test_flows_between_the_same_operations_add_up():
    builder = cg.PlantBuilder().route("P", [("Saw", 0), ("Mill", 0)], flow=2)
    assert cg.total_flow(builder.flow("P:1", "P:2", 3).build()) == 5


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda b: b.operation("a", "Saw", -1), "usage -1"),
        (lambda b: b.operation("a", "Saw", math.nan), "usage nan"),
        (lambda b: b.operation("a", "Saw", 10**400), "usage 1000"),
        (lambda b: b.operation("a", "Saw", "0.5"), "usage '0.5'"),
        (lambda b: b.operation("a", "Saw").operation("a", "Mill"), "added twice"),
        (lambda b: b.operation("a", "Saw").flow("a", "b", 1), "operation 'b'"),
        (lambda b: b.operation("a", "Saw", visits=1), "no part"),
        (lambda b: b.route("A", "Saw"), "Part 'A' has steps of the type str"),
        (lambda b: b.route("A", {"Saw": 0.2, "Mill": 0.4}), "of the type dict"),
        (lambda b: b.route("A", {"Saw", "Mill"}), "of the type set"),
        (lambda b: b.route("A", ("Saw", 0.2)), "'A:2' is 0.2"),
        (lambda b: b.route("A", [("Saw", 0.2, 3)]), "'A:1' is .'Saw', 0.2, 3"),
        (lambda b: b.route("A", ["Saw", ""]), "'A:2' is ''"),
        (lambda b: b.operation("a", "Saw", alternatives=["Mill"]), "each other type its usage"),
        (lambda b: b.machines("Saw", 0), "0 units"),
        (lambda b: b.operation("a", "Saw", 1e9), "share one unit"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(cg.InputError, match=message):
        misuse(cg.PlantBuilder()).build()


def test_every_fault_of_a_graph_built_by_hand_is_reported_at_once():
    plant = small_plant()
    del plant.nodes["Key:1"]["usage"]
    plant.nodes["Saw#1"]["cell"] = "North"
    plant.add_edge("Saw#1", "Key:1", kind="allocation", share=1.0)
    plant.add_edge("Key:2", "Ghost")
    with pytest.raises(cg.InputError) as raised:
        validate(plant)
    assert len(raised.value.faults) == 5
    assert pickle.loads(pickle.dumps(raised.value)).faults == raised.value.faults
