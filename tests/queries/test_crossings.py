import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from tests.plants import lay_out, layouts, plants, small_plant
from tests.proposals import incidence_layout, proposal


def causes(layout):
    return [(move.cause, move.needed_type, move.needed_cell) for move in cg.crossing_moves(layout)]


def test_moves_are_ranked_with_their_machines_and_causes():
    key, pin = cg.crossing_moves(proposal())
    assert key[:8] == ("Key", "Key:1", "Key:2", ("Saw#1",), ("Fräse#1",), 1, 2, 10.0)
    assert pin[:8] == ("Pin", "Pin:1", "Pin:2", ("Saw#1",), ("Lathe#2",), 1, 2, 4.0)
    assert causes(proposal()) == [("no such machine", "Fräse", 1), ("no capacity left", "Lathe", 1)]


def test_the_way_back_from_a_detour_has_the_cause_of_the_detour():
    plant = cg.PlantBuilder().route("P", [("A", 0.1), ("Oven", 0.1), ("B", 0.1)]).build()
    layout = lay_out(plant, {"A#1": 1, "Oven#1": 2, "B#1": 1})
    assert causes(layout) == [("no such machine", "Oven", 1)] * 2


def test_work_that_spills_into_a_third_cell_is_blamed_on_capacity():
    steps = [("A", 0.1), ("A", 0.1), ("Mill", 2.0), ("B", 0.1)]
    plant = cg.PlantBuilder().route("P", steps).build()
    layout = lay_out(plant, {"A#1": 1, "Mill#1": 2, "B#1": 2, "Mill#2": 3})
    assert causes(layout)[-1] == ("no capacity left", "Mill", 2)


def test_a_move_that_nothing_forces_is_not_blamed_on_capacity():
    builder = cg.PlantBuilder().route("P", [("A", 0.1), ("B", 0.1)])
    plant = builder.machines("A", 2).machines("B", 2).build()
    cells = {"A#1": 1, "B#1": 1, "A#2": 2, "B#2": 2}
    layout = lay_out(plant, cells, {"P:1": {"A#1": 1}, "P:2": {"B#2": 1}})
    assert causes(layout) == [("trade-off", "B", 1)]


def test_exceptional_elements_are_the_crossing_moves_of_an_incidence_matrix():
    layout = incidence_layout({"p": "ABC"}, {"A": 1, "B": 2, "C": 2})
    assert causes(layout) == [("no such machine", "A", 2)]


@given(layouts(), st.sampled_from(["proportional", "routed"]))
def test_moves_add_up_to_the_intercell_flow(layout, model):
    flows = [move.flow for move in cg.crossing_moves(layout, flow_model=model)]
    assert flows == sorted(flows, reverse=True)
    assert sum(flows) == pytest.approx(cg.intercell_flow(layout, model))


@given(layouts())
def test_no_such_machine_is_said_exactly_when_the_cell_lacks_it(layout):
    standing = {(data["machine_type"], data.get("cell")) for data in layout.nodes.values()}
    for cause, *needed in causes(layout):
        assert (cause == "no such machine") == (tuple(needed) not in standing)


def test_shared_traffic_is_told_by_cell_and_direction():
    assert cg.shared_traffic(proposal()) == [("Gauge", 1, 40, 0), ("Gauge", 2, 30, 30)]


def test_visits_to_a_shared_machine_come_from_the_parts_home():
    layout = incidence_layout({"p": "AS", "q": "S"}, {"A": 3, "S": None})
    assert cg.shared_traffic(layout) == [("S", 3, 1, 0), ("S", None, 1, 0)]


@given(plants())
def test_shared_traffic_adds_up_to_the_shared_flow(plant):
    cells = {
        machine: None if machine.startswith(("T0", "T1")) else plant.nodes[machine]["unit"]
        for machine in cg.machines(plant)
    }
    layout = lay_out(plant, cells)
    traffic = sum(row.arriving + row.leaving for row in cg.shared_traffic(layout))
    assert traffic == pytest.approx(cg.shared_flow(layout))


def test_a_plant_is_not_yet_a_layout():
    with pytest.raises(cg.InputError, match="not a layout yet"):
        cg.crossing_moves(small_plant())


@pytest.mark.parametrize(
    ("old_work", "rules", "cause"),
    [
        (0.1, "{}", "trade-off"),
        (0.5, "{}", "no capacity left"),
        (0.1, '{"max_load": 0.6}', "no capacity left"),
    ],
)
def test_a_cause_counts_alternatives_and_the_reserve(old_work, rules, cause):
    steps = [("Saw", 0.1), ("Saw", 0.1), {"New": 0.3, "Old": 0.6}]
    builder = cg.PlantBuilder().route("Pin", steps).operation("other", "Old", old_work)
    layout = lay_out(
        builder.machines("Saw", 2).build(),
        {"Saw#1": 1, "Old#1": 1, "New#1": 2, "Saw#2": 2},
        {"Pin:1": {"Saw#1": 1}, "Pin:2": {"Saw#1": 1}},
    )
    layout.graph["rules"] = rules
    (move,) = cg.crossing_moves(layout)
    assert (move.cause, move.needed_type, move.needed_cell) == (cause, "Old", 1)
