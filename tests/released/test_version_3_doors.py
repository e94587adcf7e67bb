"""The doors of a chart in format version 3 must always open. Never rewrite the file."""

from pathlib import Path

import cellgraph as cg


def test_a_layout_keeps_the_flow_at_its_doors():
    layout = cg.read_layout(Path(__file__).with_name("saved") / "v3" / "doors" / "layout.json")
    result = cg.Result(layout)
    assert (result.door_travel, result.summary()["format_version"]) == (10 * 5 + 7 * 10, 3)
