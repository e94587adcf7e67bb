"""Files that format version 1 wrote must open whole in every later release. Never rewrite them."""

import csv
import json
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.io.writing.csv_tables import encode_csv
from cellgraph.model.graph import cell_names, shared_types
from cellgraph.results.tables import result_tables
from tests.proposals import proposal

VERSION_1 = Path(__file__).with_name("saved") / "v1"
SUFFIXES = ["json", "graphml", "gexf", "gml"]


def records(content):
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def figure_or_text(text):
    try:
        return round(float(text), 9)
    except ValueError:
        return text


@pytest.mark.parametrize("name", [".", *(f"layout.{suffix}" for suffix in SUFFIXES)])
def test_a_layout_opens_whole(name):
    layout, original = cg.read_layout(VERSION_1 / name), proposal()
    assert (layout.graph, layout.nodes, layout.adj) == (
        original.graph,
        original.nodes,
        original.adj,
    )
    assert cg.violations(layout) == []


@pytest.mark.parametrize(
    "name", ["cells.csv", "layout.xlsx", *(f"machines.{suffix}" for suffix in SUFFIXES)]
)
def test_a_list_of_machines_opens_with_each_in_its_cell(name):
    placed = cg.read_layout(VERSION_1 / name)
    cells = dict(zip(cell_names(placed).values(), cg.partition(placed), strict=True))
    assert cells["Turning"] == {"Saw#1", "Lathe#1"}
    assert cells["Milling"] == {"Lathe#2", "Fräse#1"}
    assert shared_types(placed) == (set() if name.startswith("machines") else {"Gauge"})


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.csv")), ids=lambda path: path.name)
def test_a_table_keeps_its_columns_and_their_meaning(path):
    table = result_tables(cg.Result(proposal()))["machines" if path.stem == "cells" else path.stem]
    for saved, now in zip(records(path.read_bytes()), records(encode_csv(table)), strict=True):
        assert [figure_or_text(now[key]) for key in saved] == [*map(figure_or_text, saved.values())]


def test_the_summary_keeps_its_keys_and_their_meaning():
    saved, now = (
        json.loads((VERSION_1 / "summary.json").read_bytes()),
        cg.Result(proposal()).summary(),
    )
    assert saved.pop("format_version") == 1
    del saved["version"]
    assert {key: now[key] for key in saved} == saved
