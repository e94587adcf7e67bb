import csv
import json
import shlex
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main
from cellgraph.viz.pages.settings import command
from tests.plants import PAPER_EXAMPLE, SHARED, matrix_plant, needs_shared, plants, small_plant

# P4 has two of its three ones in the large cell, but adds fewer voids to the small one.
COLUMNS = [range(7)] * 3 + [[7], [0, 1, 7], [8, 9], [8, 9]]


def solve(plant, **options):
    return cg.solve(plant, objective="efficacy", **{"jobs": 1} | options)


def homes(layout):
    return {family.part: family.cell for family in cg.part_families(layout)}


def efficacy(layout):
    return cg.grouping_quality(layout).grouping_efficacy


@pytest.fixture(scope="module")
def result():
    return solve(matrix_plant(COLUMNS, 10))


@pytest.fixture(scope="module")
def pump_works():
    return solve(cg.read_plant(sample.PLANT), time_limit=0.3, rules={"max_load": 0.9})


def test_a_part_is_at_home_where_it_serves_efficacy_and_not_where_most_of_its_work_is(result):
    layout = result.layout
    assert homes(layout)["P4"] == layout.nodes["M7#1"]["cell"] != layout.nodes["M0#1"]["cell"]
    assert cg.grouping_quality(layout) == (29, 2, 0, 27 / 29)
    assert result.intercell_flow == sum(move.flow for move in cg.crossing_moves(layout)) == 2


@given(plants(max_types=5, max_parts=6), st.none() | st.integers(1, 3), st.booleans())
def test_routings_give_a_feasible_layout_with_the_efficacy_that_was_searched_for(
    plant, cells, shares_one
):
    types = sorted({plant.nodes[step]["machine_type"] for step in cg.operations(plant)})
    rules = {"shared": types[1:2] if shares_one else []}
    found = solve(plant, cells=cells, rules=rules, time_limit=0.02)
    assert cg.violations(found.layout, cells=cells) == []
    assert found.trace[-1][1] == pytest.approx(efficacy(found.layout))
    in_use = set(nx.get_node_attributes(found.layout, "cell").values())
    assert set(homes(found.layout).values()) - {None} == in_use


def test_units_of_one_type_stand_in_several_cells_where_that_serves():
    builder = cg.PlantBuilder().route("A", [("Saw", 0.6), ("Lathe", 0.5)])
    found = solve(builder.route("B", [("Saw", 0.6), ("Mill", 0.5)]).build())
    assert (efficacy(found.layout), found.proven_optimal) == (1, True)
    assert len(cg.partition(found.layout)) == 2


def test_work_that_overflows_its_home_is_one_more_exceptional_element():
    builder = cg.PlantBuilder().route("A", [("Saw", 1.2), ("Lathe", 0.5), ("Drill", 0.1)])
    found = solve(builder.route("B", [("Saw", 0.6), ("Mill", 0.5), ("Press", 0.1)]).build())
    assert cg.grouping_quality(found.layout) == (7, 1, 0, 6 / 7)


def test_an_alternative_takes_only_what_the_usual_type_cannot():
    builder = cg.PlantBuilder().machines("Lathe", 1).route("A", [{"Lathe": 0.7, "Old": 0.8}])
    assert cg.machine_loads(solve(builder.build()).layout)["Old#1"] == 0
    layout = solve(builder.route("B", [("Lathe", 0.6)]).build()).layout
    assert cg.machine_loads(layout) == pytest.approx({"Lathe#1": 1, "Old#1": 0.8 * 3 / 7})
    assert "only where its usual type is too full" in layout.graph["assumptions"]


def test_the_sample_has_more_efficacy_than_its_layout_for_flow():
    plant, limits = cg.read_plant(sample.PLANT), {"cells": 4, "max_machines": 7}
    for_flow = cg.solve(plant, time_limit=0.2, **limits)
    assert efficacy(solve(plant, **limits).layout) > efficacy(for_flow.layout)


def test_a_seed_fixes_the_layout_whatever_the_cores():
    plant = cg.read_plant(PAPER_EXAMPLE)
    assert nx.utils.graphs_equal(*(solve(plant, seed=3, jobs=jobs).layout for jobs in (1, 3)))


def test_ctrl_c_keeps_the_best_so_far_and_no_time_gives_a_layout():
    seen = []

    def press(event):
        seen.extend([event.efficacy] if event.stage == "searching" else [])
        if len(set(seen)) > 1:
            raise KeyboardInterrupt

    found = solve(matrix_plant(COLUMNS, 10), time_limit=60, progress=press)
    assert found.interrupted
    assert efficacy(found.layout) >= seen[-1] > seen[0]
    assert efficacy(solve(matrix_plant(COLUMNS, 10), time_limit=0).layout) == seen[0]


def test_no_flow_between_cells_proves_nothing_about_efficacy():
    found = solve(small_plant(), cells=1)
    assert (found.intercell_flow, found.proven_optimal) == (0, False)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"rules": {"balance": 0.1}}, cg.InputError, "'efficacy' cannot honour .*: balance"),
        ({"rules": {"apart": [["Saw", "Mill"]]}}, cg.InputError, "apart. Use --objective flow"),
        ({"method": "exact"}, cg.InputError, "no method 'exact'"),
        ({"start": [{"Saw#1"}]}, cg.InputError, "Leave --start out"),
        ({"current": [{"Saw#1"}]}, cg.InputError, "Leave --current out"),
        ({"cells": 1, "max_machines": 3}, cg.InfeasibleError, "Too little room"),
        ({"max_machines": 1}, cg.InfeasibleError, "3 parts. Raise --max-machines to 2"),
    ],
)
def test_what_it_cannot_do_is_refused(options, error, words):
    with pytest.raises(error, match=words):
        solve(small_plant(), **options)


def test_an_unknown_objective_and_a_plant_with_no_matrix_are_refused():
    with pytest.raises(cg.InputError, match="Did you mean 'efficacy'"):
        cg.solve(small_plant(), objective="eficacy")
    chart = cg.PlantBuilder().operation("a", "Saw").operation("b", "Mill").flow("a", "b", 3)
    with pytest.raises(cg.InputError, match="needs parts"):
        solve(chart.build())
    idle = cg.PlantBuilder().route("A", [("Saw", 0.1)]).machines("Mill", 1).build()
    with pytest.raises(cg.InputError, match="no ones"):
        solve(idle, rules={"shared": ["Saw"]})


@pytest.mark.parametrize("suffix", ["json", "graphml", "gexf", "gml"])
def test_homes_survive_saving_and_evaluating(result, suffix, tmp_path):
    path = tmp_path / f"layout.{suffix}"
    cg.write_layout(result.layout, path)
    scored = cg.evaluate(matrix_plant(COLUMNS, 10), path)
    assert homes(cg.read_layout(path)) == homes(scored.layout) == homes(result.layout)
    assert scored.summary()["grouping_efficacy"] == 27 / 29


def test_homes_follow_cells_that_evaluate_renumbers(result):
    layout = result.layout.copy()
    for data in layout.nodes.values():
        data.update({key: 100 * data[key] for key in ("cell", "home_cell") if key in data})
    assert homes(cg.evaluate(layout, layout).layout) == homes(result.layout)


def test_solving_again_for_flow_drops_the_homes(result):
    for given_too in ({}, {"start": result.layout}, {"current": result.layout}):
        again = cg.solve(result.layout, cells=3, max_machines=7, time_limit=0, **given_too)
        assert not nx.get_node_attributes(again.layout, "home_cell")
        assert (again.summary()["objective"], again.summary()["format_version"]) == ("flow", 1)


def test_a_home_that_is_no_cell_any_more_is_passed_over(result):
    layout = result.layout.copy()
    layout.nodes["M7#1"]["cell"] = layout.nodes["M0#1"]["cell"]
    assert homes(layout)["P4"] == layout.nodes["M0#1"]["cell"]


@pytest.mark.parametrize(("home", "words"), [("two", "home_cell 'two'"), (3, "several home")])
def test_a_home_that_cannot_be_is_named(result, home, words):
    layout = result.layout.copy()
    layout.nodes["P0:M0"]["home_cell"] = home
    with pytest.raises(cg.InputError, match=words):
        cg.part_families(layout)


def test_a_part_with_no_work_in_its_home_is_in_every_table_and_picture(result, tmp_path):
    layout = result.layout.copy()
    away = homes(layout)["P0"]
    nx.set_node_attributes(layout, {"P5:M8": away, "P5:M9": away}, "home_cell")
    assert cg.intercell_flow(layout) == sum(move.flow for move in cg.crossing_moves(layout)) == 4
    cg.write_result(cg.Result(layout), tmp_path)
    with (tmp_path / "part_families.csv").open(encoding="utf-8-sig") as file:
        assert {row["part"]: int(row["home_cell"]) for row in csv.DictReader(file)} == homes(layout)
    for view in ("cells", "machines", "operations"):
        assert "M8" in cg.draw(layout, view=view).svg


def test_the_summary_and_the_report_lead_with_efficacy(pump_works, tmp_path):
    cg.write_result(pump_works, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    assert next(iter(summary.items())) == ("grouping_efficacy", efficacy(pump_works.layout))
    assert (summary["objective"], summary["format_version"]) == ("efficacy", 2)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert f"<b>{efficacy(pump_works.layout):.2%}</b>" in page
    assert "Optimal" not in page
    assert "It began at a grouping efficacy of" in page


def test_the_reports_command_repeats_the_run(capsys):
    found = solve(cg.read_plant(PAPER_EXAMPLE), max_machines=6, seed=2)
    assert main(shlex.split(command(found))[1:]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert f"Grouping efficacy: {efficacy(found.layout):.2%}" in printed
    assert "not proven" in printed


def test_the_cells_can_be_placed_on_a_floor(result):
    placed = solve(result.layout, floor=cg.Floor(), time_limit=0.4)
    assert placed.travel > 0
    assert placed.trace[-1][1] == efficacy(placed.layout)


@needs_shared
@pytest.mark.parametrize(("name", "published"), [("a7", "25/36"), ("a9", "64/109")])
def test_the_default_effort_reaches_a_published_optimum(name, published):
    found = solve(cg.read_plant(SHARED / "plants" / "efficacy" / f"{name}.txt"))
    assert efficacy(found.layout) == float(Fraction(published))


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        (COLUMNS, {}, None),
        (COLUMNS, {"time_limit": 0}, "longer --time-limit"),
        (COLUMNS, {"cells": 1}, "a single cell, as --cells"),
        ([range(10)] * 5 + [range(9)], {}, "no part families"),
        ([[0, 1], *([machine] for machine in range(10))], {}, "Nearly every cell"),
    ],
)
def test_a_trivial_result_gets_advice(columns, options, words):
    advice = solve(matrix_plant(columns, 10), **options).advice
    assert [words in line for line in advice] == ([True] if words else [])


def test_too_many_types_times_cells_are_refused_with_the_cells_that_would_do(monkeypatch):
    monkeypatch.setattr("cellgraph.search.efficacy.matrix.MOST_SLOTS", 35)
    with pytest.raises(cg.InputError, match="10 types, so give --cells 3 or fewer"):
        solve(matrix_plant(COLUMNS, 10))
    assert len(cg.partition(solve(matrix_plant(COLUMNS, 10), cells=3))) == 3


@pytest.mark.parametrize("separator", " ,\t")
def test_a_huge_dense_matrix_is_refused_and_its_cure_is_read(separator, tmp_path, monkeypatch):
    monkeypatch.setattr("cellgraph.io.reading.grids.text.MOST_ENTRIES", 15)
    rows = (separator.join("01"[m in column] for column in COLUMNS) for m in range(10))
    (tmp_path / "dense.txt").write_text("\n".join(rows))
    with pytest.raises(cg.InputError, match=r"dense\.txt.*the limit is 15\. Leave out the zeros"):
        cg.read_plant(tmp_path / "dense.txt")
    rows = (f"P{part},M{machine}" for part, column in enumerate(COLUMNS) for machine in column)
    (tmp_path / "list.csv").write_text("\n".join(["part,machine", *rows]))
    listed, matrix = solve(cg.read_plant(tmp_path / "list.csv")), solve(matrix_plant(COLUMNS, 10))
    assert listed.grouping == matrix.grouping
