import pytest

import cellgraph as cg
from tests.floors import placed, small_plan
from tests.plants import lay_out, small_layout


def test_travel_is_flow_times_the_rectilinear_distance():
    assert cg.travel(small_plan()) == 270
    assert cg.travel(small_plan(Drill=(12.5, 8.5))) == 40 * 3 + 10 * 6 + 30 * (2 + 7)


def test_trips_to_a_shared_machine_count():
    plant = cg.PlantBuilder().route("P", [("A", 0.1), ("Hub", 0.1), ("B", 0.1)], flow=2).build()
    layout = lay_out(plant, {"A#1": 1, "Hub#1": None, "B#1": 1})
    assert cg.travel(placed(layout, {"A#1": (0, 0), "B#1": (3, 0), "Hub#1": (0, 10)})) == 2 * 23


def test_a_routed_batch_stays_in_its_cell():
    plant = cg.PlantBuilder().route("P", [("A", 2), ("B", 2)], flow=10).build()
    layout = lay_out(plant, {"A#1": 1, "B#1": 1, "A#2": 2, "B#2": 2})
    placed(layout, {"A#1": (0, 0), "B#1": (3, 0), "A#2": (0, 20), "B#2": (3, 20)})
    assert cg.travel(layout) == 5 * 3 + 5 * 23
    assert cg.travel(layout, "routed") == 10 * 3


def test_doors_are_counted_apart():
    layout = small_plan({"doors": {"receiving": (0, 1.5), "shipping": (15, 1.5)}})
    assert cg.travel(layout) == 270
    assert cg.door_travel(layout) == (50 * 4.5 + 30 * 10.5) + (40 * 13.5 + 30 * 1.5 + 10 * 4.5)


def test_a_layout_without_positions_has_no_travel():
    assert cg.Result(small_layout()).travel is None
    with pytest.raises(cg.InputError, match="Use arrange first"):
        cg.travel(small_layout())


OFFICE = {"name": "Office", "x": 0, "y": 2, "width": 2, "depth": 2}
POST = {"name": "Post", "x": 2, "y": 1, "width": 1, "depth": 1}


@pytest.mark.parametrize(
    ("floor", "moved", "fault"),
    [
        (None, {"Saw": (4, 2)}, "Machines Lathe#1 and Saw#1 overlap."),
        ({"width": 14.9}, {}, "Part of cell 2 is outside the hall."),
        ({}, {"Lathe": (1, 1.5)}, "Part of cell 1 is outside the hall."),
        ({"blocked": [OFFICE]}, {}, "Part of cell 1 is on the area 'Office'."),
        ({"clear": [OFFICE | {"name": ""}]}, {}, "cell 1 is on an area that must stay clear."),
        ({"blocked": [POST]}, {}, "Machine Lathe#1 is on the area 'Post'."),
        ({"aisle": 3.5}, {}, "The aisle between cell 1 and cell 2 is 3 m, less than 3.5 m."),
        ({"fixed": {"Saw#1": (4, 1.5)}}, {}, "Machine Saw#1 is not at its fixed place, (4, 1.5)."),
        ({}, {"Lathe": (4.5, 5)}, "cell 1 do not stand side by side in rows 1.5 m apart."),
        ({"rows": 1}, {"Lathe": (4.5, 9)}, "cell 1 do not stand side by side in one row."),
    ],
)
def test_the_check_covers_the_floor(floor, moved, fault):
    layout = small_plan(**moved)
    layout.nodes["Saw#1"]["width"] = layout.nodes["Lathe#1"]["width"] = 3
    # Their fronts are shorter than their sides, so they cannot pass for a row along y.
    if "side by side" in fault:
        layout.nodes["Lathe#1"]["width"] = 2
    (found,) = cg.evaluate(layout, layout, floor=floor).violations
    assert found.endswith(fault)


def test_a_plan_that_just_fits_breaks_nothing():
    assert cg.violations(small_plan({"width": 15, "depth": 3, "rows": 1})) == []


def test_a_column_may_stand_between_a_cells_machines():
    apart = {"Saw": (5.5, 1.5), "Mill": (11.5, 1.5), "Drill": (14.5, 1.5)}
    assert cg.violations(small_plan({"blocked": [POST | {"x": 3}]}, **apart)) == []
    assert cg.violations(small_plan({"clear": [POST | {"x": 3}]}, **apart))


def test_a_users_own_coordinates_are_no_floor_plan():
    layout = small_layout()
    for machine in cg.machines(layout):
        layout.nodes[machine].update(x=0.5, y=0.5)
    result = cg.solve(layout, cells=2, max_machines=2)
    assert (result.travel, result.layout.nodes["Saw#1"]["x"]) == (None, 0.5)
