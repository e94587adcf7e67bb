"""Files that format version 2 wrote must open whole in every later release. Never rewrite them."""

import json
import shutil
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.results.tables import result_tables
from tests.released.test_saved_formats import SUFFIXES, figure_or_text, records

VERSION_2 = Path(__file__).with_name("saved") / "v2"
RESULT, ANNEX = VERSION_2 / "result", VERSION_2 / "annex"


def plant():
    builder = cg.PlantBuilder("Works").route("Shaft", [("Saw", 0.25), ("New", 0.75)], flow=40)
    builder.route("Plate", [("Mill", 0.5), {"New": 0.25, "Old": 0.5}], flow=30)
    return builder.route("Key", [("Saw", 0.25), ("Mill", 0.25)], flow=10).build()


@pytest.mark.parametrize("name", [".", *(f"layout.{suffix}" for suffix in SUFFIXES)])
def test_a_layout_opens_with_its_alternatives_load_rules_and_floor_plan(name):
    layout, summary = (
        cg.read_layout(RESULT / name),
        json.loads((RESULT / "summary.json").read_bytes()),
    )
    assert summary["format_version"] == 2
    assert layout.nodes["Plate:2"]["alternatives"] == '{"Old": 0.5}'
    assert cg.machine_loads(layout) == {"Saw#1": 0.5, "New#1": 0.75, "Mill#1": 0.75, "Old#1": 0.5}
    assert cg.Result(layout).summary()["rules"] == cg.read_rules(VERSION_2 / "rules.toml").to_dict()
    assert (cg.intercell_flow(layout), cg.violations(layout)) == (10, [])
    assert cg.travel(layout) == pytest.approx(summary["travel"])


@pytest.mark.parametrize("path", sorted(RESULT.glob("*.csv")), ids=lambda path: path.name)
def test_a_table_keeps_its_columns_and_their_meaning(path):
    tables = result_tables(cg.Result(cg.read_layout(RESULT)))
    table = tables["machines" if path.stem == "cells" else path.stem]
    for saved, now in zip(records(path.read_bytes()), records(encode_csv(table)), strict=True):
        assert [figure_or_text(now[key]) for key in saved] == [*map(figure_or_text, saved.values())]


def test_a_layout_for_efficacy_keeps_its_home_cells():
    layout = cg.read_layout(VERSION_2 / "efficacy.json")
    homes = {home.part: home.cell for home in cg.part_families(layout)}
    assert homes == {
        data["part"]: data["home_cell"] for data in layout.nodes.values() if "part" in data
    }


def test_a_sweep_resumes_without_solving_again(tmp_path, monkeypatch):
    folder = shutil.copytree(VERSION_2 / "sweep", tmp_path / "sweep")
    monkeypatch.setattr("cellgraph.studies.sweeps.sweep.solve_with", None)
    points = cg.sweep(plant(), cells=2, max_machines=2, max_load=[0.85, 1], out=folder)
    assert [(point.name, point.intercell_flow) for point in points] == [("2x2@85", 10), ("2x2", 10)]


def test_a_floor_file_opens_whole():
    assert cg.read_floor(VERSION_2 / "floor.toml") == cg.Floor(
        width=30,
        depth=20,
        aisle=2,
        walkway=1,
        rows=2,
        blocked=[{"name": "Office", "x": 24, "y": 14, "width": 6, "depth": 6}],
        fixed={"Saw#1": (4, 4, 90), "Drill#1": (20, 4)},
        doors={"receiving": (0, 10), "shipping": (30, 10)},
    )


def test_a_proposal_keeps_todays_plan_in_todays_own_hall():
    saved = json.loads((ANNEX / "summary.json").read_bytes())
    now = cg.arrange(ANNEX, time_limit=0).summary()
    assert saved["current"].items() <= now["current"].items()
    assert now["floor"] == saved["floor"]


@pytest.mark.parametrize("name", ["positions.csv", "annex/floor.csv", "annex/layout.xlsx"])
def test_saved_positions_give_the_travel_that_they_had(name):
    assert cg.evaluate(cg.read_layout(ANNEX), VERSION_2 / name).travel == 270
