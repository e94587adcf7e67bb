"""A plan under `max_moves`, as format version 3 wrote it. Never rewrite its files."""

import json
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.results.tables import result_tables
from tests.released.test_saved_formats import records
from tests.released.test_version_2 import ANNEX

SAVED = Path(__file__).with_name("saved") / "v3" / "moves"


def test_a_plan_that_is_not_in_rows_opens_with_its_moves():
    result, saved = (
        cg.Result(cg.read_layout(SAVED)),
        json.loads((SAVED / "summary.json").read_bytes()),
    )
    assert (saved["format_version"], saved["moves"], result.summary()["moves"]) == (3, 2, 2)
    assert result.summary()["total_path_travel"] == pytest.approx(saved["total_path_travel"])
    assert not cg.violations(result)
    table = encode_csv(result_tables(result)["relocations"])
    assert records(table) == records((SAVED / "relocations.csv").read_bytes())


def test_an_earlier_result_that_has_todays_plan_counts_real_moves():
    layout = cg.read_layout(ANNEX)
    today = json.loads(layout.graph["current_plan"])
    shifted = {m for m, at in today.items() if any(at[key] != layout.nodes[m][key] for key in "xy")}
    assert shifted and shifted <= {move.machine for move in cg.moved_machines(layout)}
