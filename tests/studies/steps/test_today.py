import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.results.tables import result_tables
from cellgraph.viz.pages.floor import floor_section
from tests.floors import small_plan
from tests.plants import small_layout, small_plant

DEPARTMENTS = {"Saw": "Front", "Mill": "Front", "Lathe": "Back", "Drill": "Back"}
HALL = cg.Floor(width=15, depth=3, doors={"receiving": (0, 1.5)})


def test_arranging_a_saved_result_keeps_its_advice_its_bound_and_today(tmp_path, no_pictures):
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.95), ("Lathe", 0.5)], flow=10)
    plant = builder.route("Pin", [("Mill", 1.5), ("Lathe", 0.1)], flow=5).machines("Mill", 1)
    today = {"Saw": "Front", "Mill": "Front", "Lathe": "Back"}
    rules = {"max_load": 0.85, "extra_machines": 1}
    solved = cg.solve(plant.build(), cells=2, max_machines=2, rules=rules, current=today)
    assert {"must be bought", "to keep a reserve", "Today, 'Mill' is overloaded"} == {
        words
        for words in ("must be bought", "to keep a reserve", "Today, 'Mill' is overloaded")
        if words in " ".join(solved.advice)
    }
    cg.write_result(solved, tmp_path)
    for source in (solved, solved.layout, tmp_path):
        placed = cg.arrange(source, time_limit=0)
        assert placed.advice == solved.advice
        assert placed.summary()["current"] == solved.summary()["current"]


def test_a_saved_bound_holds_only_until_the_layout_is_edited(tmp_path, no_pictures):
    cg.write_result(cg.solve(small_plant(), cells=2, max_machines=2), tmp_path)
    assert cg.arrange(tmp_path, time_limit=0).proven_optimal
    saved = tmp_path / "layout.json"
    saved.write_text(saved.read_text().replace('"max_machines": 2', '"max_machines": 4'))
    assert cg.arrange(tmp_path, time_limit=0).lower_bound == 0


@pytest.mark.parametrize("objective", ["flow", "efficacy"])
def test_cells_outlive_a_floor_that_fails(objective, tmp_path, capsys, no_pictures):
    (tmp_path / "routes.csv").write_text("part,route\nA,Saw > Lathe\nB,Mill > Drill\n")
    (tmp_path / "floor.toml").write_text("width = 8.5\ndepth = 8.5\n")
    words = f"solve {tmp_path / 'routes.csv'} --cells 2 --max-machines 2 --objective {objective}"
    out = tmp_path / "out"
    assert main([*words.split(), "--floor", str(tmp_path / "floor.toml"), "--out", str(out)]) == 2
    assert "No floor plan was found" in capsys.readouterr().err
    assert len(cg.partition(cg.read_layout(out))) == 2
    assert "no floor plan" in json.loads((out / "summary.json").read_bytes())["advice"][0]


def test_an_evaluated_plan_has_a_before_and_after():
    today = small_plan(Drill=(12, 2.5), Saw=(9, 1.5))
    result = cg.evaluate(small_plant(), small_plan(HALL), current=today)
    today.graph["floor"] = result.layout.graph["floor"]
    assert result.summary()["current"]["door_travel"] == cg.door_travel(today) > 0
    assert sum(result.tables["part_travel"]["current_travel"]) == cg.travel(today)


def test_evaluating_a_proposal_counts_the_moves_that_solve_did():
    solved = cg.solve(small_plant(), cells=2, max_machines=2, current=DEPARTMENTS)
    again = cg.evaluate(small_plant(), solved, current=DEPARTMENTS, rules={"max_moves": 1})
    assert again.tables["relocations"] == solved.tables["relocations"]
    assert len(cg.moved_machines(again)) == 2 and "max_moves" in again.violations[0]


@given(st.lists(st.integers(1, 3), min_size=5, max_size=5), st.permutations(range(3)), st.randoms())
def test_renumbering_cells_and_identical_machines_moves_nothing(cells, labels, random):
    plant = cg.PlantBuilder().route("A", [("Saw", 0.1), ("Mill", 0.1)]).machines("Saw", 4).build()
    saws = random.sample(cg.machines(plant)[:4], 4)
    today = dict(zip(cg.machines(plant), cells, strict=True))
    same = {m: labels[cell - 1] for m, cell in zip([*saws, "Mill#1"], cells, strict=True)}
    assert cg.moved_machines(cg.evaluate(plant, same, current=today, time_limit=0)) == []


def saved_positions(result, path):
    """Write the table as the report's button does."""
    table = floor_section(result._comparison, result_tables(result)["floor"], [])["data"]["table"]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([table["headings"], *table["rows"]])
    return path


@pytest.mark.parametrize("columns", [0, 1500])
def test_saved_positions_keep_the_hall_and_the_rules(columns, tmp_path):
    blocked = [{"x": n, "y": 9, "width": 0.5, "depth": 0.5} for n in range(columns)]
    floor = cg.Floor(width=2000, depth=10, blocked=blocked, doors={"receiving": (0, 1.5)})
    rules = {"apart": [["Saw", "Lathe"]]}
    made = cg.evaluate(small_plant(), small_plan(floor), rules=rules, flow_model="routed")
    again = cg.evaluate(small_plant(), saved_positions(made, tmp_path / "positions.csv"))
    for key in ("floor", "rules", "flow_model", "violations", "door_travel"):
        assert again.summary()[key] == made.summary()[key]


def test_damaged_settings_are_named(tmp_path):
    path = saved_positions(cg.Result(small_plan(HALL)), tmp_path / "positions.csv")
    path.write_text(path.read_text().replace("receiving", "side"))
    with pytest.raises(cg.InputError, match=r"row 2.*delete the column"):
        cg.evaluate(small_plant(), path)


@pytest.mark.parametrize("name", ["floor.csv", "cells.csv", "layout.xlsx"])
def test_a_results_own_tables_keep_its_rules(name, tmp_path, no_pictures):
    rules = {"apart": [["Saw", "Lathe"]]}
    cg.write_result(cg.evaluate(small_plant(), small_plan(HALL), rules=rules), tmp_path)
    assert cg.evaluate(small_plant(), tmp_path / name).summary()["rules"] == rules


def test_a_bare_plan_takes_the_hall_and_the_rules_of_the_result_that_it_is_set_beside():
    made = cg.evaluate(small_plant(), small_plan(HALL), rules={"max_load": 0.9})
    bare = small_plan(Drill=(14.5, 1.5))
    bare.graph.clear()
    edited = cg.evaluate(small_plant(), bare, current=made)
    assert edited.violations == ("Part of cell 2 is outside the hall.",)
    assert edited.summary()["rules"] == {"max_load": 0.9}


def test_today_without_positions_is_kept_where_older_releases_do_not_look():
    layout = cg.solve(small_plant(), cells=2, max_machines=2, current=small_layout()).layout
    assert "current_plan" not in layout.graph
    assert cg.Result(layout).summary()["current"]["intercell_flow"] == 10


def test_a_dragged_plan_keeps_its_purchases(tmp_path):
    builder = cg.PlantBuilder().route("Pin", [("Mill", 1.5), ("Lathe", 0.1)], flow=5)
    plant, today = builder.machines("Mill", 1).build(), {"Mill": "Front", "Lathe": "Back"}
    rules = {"budget": 900, "price": {"Mill": 700}}
    solved = cg.solve(plant, cells=2, max_machines=2, rules=rules, current=today)
    path = saved_positions(cg.arrange(solved, time_limit=0), tmp_path / "positions.csv")
    again = cg.evaluate(plant, path, current=today)
    assert [(each.machine, each.price) for each in cg.bought_machines(again)] == [("Mill#2", 700)]
    assert again.tables["relocations"] == solved.tables["relocations"]
    assert not again.violations and not again.summary()["assumptions"]
    assert cg.bought_machines(cg.evaluate(plant, path, current=today, rules={})) == []
