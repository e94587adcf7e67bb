"""Backdrops of format version 3 must open in every later release. Never rewrite the files."""

import base64
from pathlib import Path

import cellgraph as cg

SAVED = Path(__file__).with_name("saved") / "v3" / "backdrop"
IMAGE = base64.b64encode((SAVED / "hall.png").read_bytes()).decode()


def test_a_floor_file_opens_with_its_backdrop():
    assert IMAGE in cg.read_floor(SAVED / "floor.toml").backdrop


def test_a_layout_keeps_its_backdrop():
    layout = cg.read_layout(SAVED / "layout.json")
    assert cg.Result(layout).summary()["format_version"] == 3
    assert IMAGE in cg.draw(layout, view="floor").svg
