import pytest

import cellgraph as cg
from cellgraph.model.floor.positions import cell_outlines, machine_boxes
from tests.floors import chain, placed
from tests.plants import lay_out

DOORS = {"receiving": (0, 6), "shipping": (24, 12)}


def area(x, y, width, depth, **more):
    return {"x": x, "y": y, "width": width, "depth": depth, **more}


def tangled(cells):
    """Two parts that cross six machines in different orders."""
    builder = cg.PlantBuilder()
    for names in ("ABCDEF", "ACEBDF"):
        builder.route(names, [(name, 0.2) for name in names], flow=1)
    plant = builder.build()
    return lay_out(plant, dict(zip(cg.machines(plant), cells, strict=True)))


@pytest.mark.parametrize("time_limit", [None, 0])
def test_a_plan_reaches_every_machine_and_door(time_limit):
    floor = cg.Floor(width=24, depth=12, doors=DOORS, clear=[area(10, 0, 2, 12)])
    result = cg.arrange(tangled([1, 1, 1, 2, 2, 2]), floor=floor, time_limit=time_limit)
    assert result.violations == ()
    assert result.summary()["unreachable"] == []


def test_machines_do_not_face_each_other_through_a_wall():
    floor = {"width": 20, "depth": 20, "blocked": [area(4, 0, 0.2, 17)], "fixed": {"A#1": (2.5, 2)}}
    layout = chain("AB", cells=[1, 2])
    assert cg.arrange(layout, floor=floor | {"path_width": 0}).layout.nodes["B#1"]["y"] <= 8
    around = cg.arrange(layout, floor=floor).layout
    assert around.nodes["B#1"]["x"] < 4
    assert cg.path_travel(around) == pytest.approx(6)


def test_columns_stand_inside_a_cell():
    columns = area(3.75, 3.75, 0.5, 0.5, repeat=(5, 5), spacing=(4, 4))
    floor = cg.Floor(width=24, depth=24, path_width=0, blocked=[columns])
    result = cg.arrange(tangled([1] * 6), floor=floor)
    (outline,) = cell_outlines(result.layout, machine_boxes(result.layout)).values()
    assert result.violations == ()
    assert min(outline.width, outline.depth) > 7


def test_a_door_that_is_walled_off_is_an_error_with_a_cure():
    floor = cg.Floor(width=24, depth=12, doors=DOORS, blocked=[area(2, 0, 0.2, 12)])
    with pytest.raises(cg.InfeasibleError, match=r"machine and door can be reached.*path_width"):
        cg.arrange(chain("AB"), floor=floor)


def test_a_hall_as_narrow_as_its_machines_holds_a_line_unless_paths_are_asked_for():
    layout = tangled([1] * 6)
    assert any("No path" in line for line in cg.arrange(layout, floor={"depth": 3}).advice)
    with pytest.raises(cg.InfeasibleError, match="can be reached"):
        cg.arrange(layout, floor={"depth": 3, "path_width": 1}, time_limit=0)


def test_a_plant_too_large_for_paths_says_so_and_still_reaches_everything(monkeypatch):
    monkeypatch.setattr("cellgraph.search.floor.MOST_ON_PATHS", 5)
    columns = area(11.75, 5.75, 0.5, 0.5)
    floor = cg.Floor(width=24, depth=12, doors=DOORS, blocked=[columns])
    result = cg.arrange(tangled([1] * 6), floor=floor)
    assert result.summary()["unreachable"] == []
    assert any("makes rectilinear travel least" in line for line in result.advice)


def test_identical_machines_of_a_given_plan_trade_by_their_paths():
    plant = cg.PlantBuilder().route("Part", [("A", 0.5), ("B", 0.5)], flow=1).machines("B", 2)
    places = {"A#1": (2, 2), "B#1": (7, 2), "B#2": (2, 12)}
    layout = placed(lay_out(plant.build(), dict.fromkeys(places, 1)), places)
    layout.remove_edges_from([edge for edge in layout.edges if edge[1] in places])
    floor = cg.Floor(width=20, depth=20, blocked=[area(4.4, 0, 0.2, 17)])
    assert cg.path_travel(cg.evaluate(layout, layout, floor=floor)) == pytest.approx(10)
