"""Alternative machines, from the plant through every study to what is saved."""

import json

import pytest

import cellgraph as cg


@pytest.fixture
def plant():
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), ("New", 0.6)], flow=9)
    return builder.route("Plate", [("Mill", 0.1), {"New": 0.2, "Old": 0.3}], flow=5).build()


def test_the_graph_keeps_the_usual_choice_and_the_others_as_text(plant):
    step = plant.nodes["Plate:2"]
    assert (step["machine_type"], step["usage"], step["alternatives"]) == (
        "New",
        0.2,
        '{"Old": 0.3}',
    )
    assert cg.minimum_units(plant)["Old"] == 1


@pytest.mark.parametrize("text", ["Old", '["Old"]', '{"Old": -1}', '{"New": 0.3}', {"Old": 0.3}])
def test_alternatives_that_cannot_be_read_are_named(plant, text):
    plant.nodes["Plate:2"]["alternatives"] = text
    with pytest.raises(cg.InputError, match="'Plate:2' has alternatives"):
        cg.solve(plant)


def test_the_papers_method_keeps_to_the_usual_types_and_says_so(plant):
    result = cg.solve(plant, cells=2, max_machines=2, method="paper")
    assert (result.intercell_flow, cg.alternative_work(result.layout)) == (5, [])
    assert "usual type" in result.layout.graph["assumptions"]
    assert result.layout.nodes["Plate:2"]["alternatives"] == '{"Old": 0.3}'
    assert not result.proven_optimal
    with pytest.raises(cg.InputError, match="Plate:2 is on Old#1"):
        cg.anneal(cg.solve(plant, cells=2, max_machines=2).layout)


def test_evaluate_uses_the_alternatives_where_the_machines_stand(plant):
    result = cg.evaluate(plant, [{"Saw#1", "New#1"}, {"Mill#1", "Old#1"}])
    assert (result.intercell_flow, result.violations) == (0, ())
    assert cg.grouping_quality(result.layout).exceptional_elements == 0


def test_a_layout_may_lack_a_type_whose_work_others_can_do():
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.1), {"Old": 0.6, "New": 0.4}]).build()
    result = cg.evaluate(plant, plant_cells(plant, ["Saw#1", "New#1"]))
    assert (result.violations, cg.machine_loads(result.layout)["New#1"]) == ((), 0.4)


def plant_cells(plant, machines):
    placement = plant.subgraph(machines).copy()
    for data in placement.nodes.values():
        data["cell"] = 1
    return placement


def test_a_purchase_may_be_of_an_alternative_type():
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), {"New": 0.3, "Old": 0.5}], flow=9)
    builder.route("Plate", [("Mill", 0.1), ("New", 0.2), ("Old", 0.1)], flow=5)
    rules = {"budget": 10, "price": {"Old": 10, "New": 90}}
    result = cg.solve(builder.build(), cells=2, max_machines=3, rules=rules)
    assert [(new.machine_type, new.saves) for new in cg.bought_machines(result.layout)] == [
        ("Old", 5)
    ]


def test_work_passes_between_shared_types_but_not_from_them_into_the_cells():
    steps = [("Saw", 0.1), {"Gauge": 1.5, "Scope": 1.0, "Saw": 0.1}, ("Mill", 0.1)]
    plant = cg.PlantBuilder().route("Pin", steps).machines("Gauge", 1).build()
    result = cg.solve(plant, cells=1, rules={"shared": ["Gauge", "Scope"]})
    assert [work.machine for work in cg.alternative_work(result.layout)] == ["Scope#1"]
    assert "'Saw' takes no work from 'Gauge'" in result.layout.graph["assumptions"]


def test_only_what_the_first_release_would_misread_gets_a_new_version(plant, tmp_path):
    def version(graph, **rules):
        result = cg.solve(graph, cells=2, max_machines=2, rules=rules, time_limit=0)
        cg.write_layout(result.layout, tmp_path / "layout.json")
        saved = json.loads((tmp_path / "layout.json").read_bytes())["graph"]["format_version"]
        assert saved == result.summary()["format_version"]
        return saved

    assert version(plant) == 2
    del plant.nodes["Plate:2"]["alternatives"]
    assert [version(plant), version(plant, max_load=0.9), version(plant, balance=0.2)] == [1, 2, 2]


def test_the_pictures_show_the_work_on_its_real_machine(plant):
    layout = cg.solve(plant, cells=2, max_machines=2).layout
    assert "alternative" in cg.draw(layout, view="operations").dot
    assert "30% Plate" in cg.draw(layout, cell=layout.nodes["Old#1"]["cell"]).dot
