"""Floors of format version 3 must open whole in every later release. Never rewrite the files."""

import json
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.results.tables import result_tables
from tests.released.test_saved_formats import figure_or_text, records

SAVED = Path(__file__).with_name("saved") / "v3" / "paths"


def test_a_floor_file_opens_with_its_path_width_repeats_and_clear_areas():
    column = {"name": "Column", "x": 7.25, "y": 1.25, "width": 0.5, "depth": 0.5}
    assert cg.read_floor(SAVED / "floor.toml") == cg.Floor(
        width=20,
        depth=12,
        path_width=1,
        blocked=[column | {"repeat": (2, 2), "spacing": (10, 9)}],
        clear=[{"name": "Main aisle", "x": 0, "y": 5, "width": 20, "depth": 3}],
        doors={"receiving": (0, 6), "shipping": (20, 6)},
    )


def test_a_layout_keeps_its_floor_and_its_path_travel():
    saved = json.loads((SAVED / "summary.json").read_bytes())
    now = cg.Result(cg.read_layout(SAVED / "layout.json")).summary()
    assert (saved["format_version"], now["format_version"], now["floor"]) == (3, 3, saved["floor"])
    assert now["path_travel"] == saved["path_travel"] == 40 * 3 + 10 * (6 + 1.5) + 30 * 3
    assert now["door_path_travel"] == saved["door_path_travel"]


@pytest.mark.parametrize("name", ["part_travel", "longest_moves"])
def test_a_table_keeps_its_columns_and_their_meaning(name):
    table = result_tables(cg.Result(cg.read_layout(SAVED / "layout.json")))[name]
    rows = records((SAVED / f"{name}.csv").read_bytes())
    for saved, now in zip(rows, records(encode_csv(table)), strict=True):
        assert [figure_or_text(now[key]) for key in saved] == [*map(figure_or_text, saved.values())]
