"""Layouts for lead time, and mappings, must open in later releases. Never rewrite the files."""

import json
from pathlib import Path

import pytest

import cellgraph as cg
from tests.released.test_saved_formats import records

SAVED = Path(__file__).with_name("saved") / "v3" / "lead-time"


def test_a_layout_keeps_its_batches_conditions_and_savings():
    saved = json.loads((SAVED / "summary.json").read_bytes())
    result = cg.Result(cg.read_layout(SAVED / "layout.json"))
    now = result.summary()
    for key in ("format_version", "objective", "conditions"):
        assert now[key] == saved[key]
    assert now["lead_time"] == pytest.approx(saved["lead_time"], 0.1)
    assert now["current"]["lead_time"] == pytest.approx(saved["current"]["lead_time"], 0.1)
    for name in ("lead_time", "part_lead_times", "queues", "purchases"):
        rows = records((SAVED / f"{name}.csv").read_bytes())
        assert {len(result.tables[name][key]) for key in rows[0]} == {len(rows)}


def test_a_mapping_of_version_1_reads_the_same():
    assert cg.type_loads(cg.read_plant(SAVED.with_name("mapping.toml"))) == {"Lathe": 0.2}
