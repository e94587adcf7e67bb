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
RESULT = VERSION_2 / "result"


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
