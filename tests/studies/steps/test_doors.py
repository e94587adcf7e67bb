import networkx as nx
import pytest

import cellgraph as cg

FLOOR = {"width": 30, "depth": 12, "doors": {"receiving": (0, 2), "shipping": (30, 2)}}
PLACES = {"machine_type": ["Saw", "Mill"], "cell": ["A", "A"], "x": [5, 20], "y": [2, 2]}


def chart(start="Receiving", end="Shipping"):
    """The saw sends on less than it gets, so the trips to the doors cannot be inferred."""
    G = nx.DiGraph()
    G.add_weighted_edges_from([(start, "Saw", 10), ("Saw", "Mill", 4), ("Mill", end, 7)])
    return G


def solved(plant, **options):
    return cg.solve(plant, cells=2, max_machines=2, jobs=1, **options)


def assumed(result):
    return result.layout.graph["assumptions"]


@pytest.mark.parametrize(
    "names", [("Receiving", "SHIPPING"), ("Wareneingang", "Versand"), ("收货", "Expédition")]
)
def test_a_charts_doors_are_the_floors(names):
    result = cg.evaluate(chart(*names), PLACES, floor=FLOOR)
    assert cg.machines(result.layout) == ["Saw", "Mill"]
    assert (result.travel, result.door_travel) == (4 * 15, 10 * 5 + 7 * 10)
    assert f"'{names[0]}' is taken for the receiving door" in assumed(result)


def test_the_doors_stand_in_no_cell_without_a_floor_and_count_once_there_is_one():
    result = solved(chart())
    assert (cg.partition(result.layout), result.total_flow) == ([{"Saw", "Mill"}], 4)
    assert cg.evaluate(result, PLACES, floor=FLOOR).door_travel == 120


def test_a_door_that_the_chart_does_not_name_is_inferred_as_in_any_plant():
    plant = chart()
    plant.remove_node("Shipping")
    assert cg.evaluate(plant, PLACES, floor=FLOOR).door_travel == 10 * 5 + 6 * 25 + 4 * 10


def test_a_door_that_the_floor_lacks_is_asked_for():
    result = cg.evaluate(chart(), PLACES, floor=FLOOR | {"doors": {"receiving": (0, 2)}})
    assert result.door_travel == 50
    assert any("no shipping door" in line and "flow of 7" in line for line in result.advice)


@pytest.mark.parametrize("doors", [[], ["Receiving", "Shipping"]])
def test_todays_layout_may_list_the_doors_or_not(doors):
    result = solved(chart(), current=[{"Saw", *doors}, {"Mill"}])
    assert cg.machines(result.current) == ["Saw", "Mill"]
    assert ("places 'Receiving', which is a door" in assumed(result)) == bool(doors)


def test_one_that_a_rule_names_stays_a_machine_and_does_so_in_the_saved_layout():
    result = solved(chart(), rules={"pin": {"Receiving": 1}})
    assert cg.machines(result.layout) == ["Receiving", "Saw", "Mill"]
    assert "not the receiving door: the rule 'pin' names it" in assumed(result)
    again = cg.evaluate(chart(), result.layout, rules={})
    assert cg.partition(again.layout) == cg.partition(result.layout)


def test_a_step_of_a_routing_is_no_door():
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Shipping", 0.0)]).build()
    assert "Shipping#1" in solved(plant).layout
