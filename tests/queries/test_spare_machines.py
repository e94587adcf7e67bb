import json

import cellgraph as cg
from tests.plants import lay_out


def lathes(**rules):
    plant = cg.PlantBuilder().operation("a", "Lathe", 0.9).operation("b", "Lathe", 0.05)
    cells = {"Lathe#1": 1, "Lathe#2": 1, "Lathe#3": 2, "Lathe#4": 3}
    shares = {"a": {"Lathe#1": 0.5, "Lathe#2": 0.5}, "b": {"Lathe#3": 1}}
    layout = lay_out(plant.machines("Lathe", 4).build(), cells, shares)
    layout.graph["rules"] = json.dumps(rules)
    return layout


def spares(layout):
    return {spare.machine: spare.without_it for spare in cg.spare_machines(layout)}


def test_each_spare_machine_says_what_doing_without_it_means():
    assert spares(lathes()) == {
        "Lathe#4": "it has no work",
        "Lathe#2": "its twins there take its work",
        "Lathe#3": "its work goes to another cell",
    }


def test_the_machines_that_a_reserve_needs_are_not_spare():
    assert list(spares(lathes(max_load=0.85))) == ["Lathe#4", "Lathe#3"]


def test_a_machine_whose_work_takes_no_time_is_needed():
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Gauge", 0)]).build()
    assert spares(lay_out(plant, {"Saw#1": 1, "Gauge#1": 1})) == {}
