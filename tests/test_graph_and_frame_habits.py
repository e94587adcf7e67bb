"""What users of NetworkX and pandas try without reading the manual."""

import csv
import inspect
import re

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import cellgraph as cg
from tests.floors import small_plan
from tests.plants import small_layout, small_plant
from tests.shops import one_cell, twins

CELLS = {"Saw#1": "Round", "Lathe#1": "Round", "Mill#1": "Flat", "Drill#1": "Flat"}
COLUMNS = {"machine": list(CELLS), "cell": list(CELLS.values())}


def two_triangles(kind=nx.Graph, key="weight"):
    edges = [(0, 1, 9), (1, 2, 9), (2, 0, 9), (2, 3, 2), (3, 4, 9), (4, 5, 9), (5, 3, 9)]
    return kind((a, b, {key: amount}) for a, b, amount in edges)


@pytest.mark.parametrize("key", ["weight", "flow"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_weighted_graph_is_solved_in_its_own_node_ids(kind, key):
    result = cg.solve(two_triangles(kind, key), cells=2, max_machines=3)
    assert (result.intercell_flow, result.total_flow) == (2, 56)
    assert sorted(map(sorted, cg.partition(result))) == [[0, 1, 2], [3, 4, 5]]


def test_a_graph_reads_as_its_chart_does():
    G = nx.relabel_nodes(two_triangles(nx.DiGraph), dict(enumerate("ABCDEF")))
    for plant in map(cg.read_plant, (G, nx.to_pandas_adjacency(G))):
        assert cg.evaluate(plant, [set("ABD"), set("CEF")]).intercell_flow == 38


def test_a_graph_is_evaluated_swept_and_saved(tmp_path):
    G = two_triangles()
    result = cg.evaluate(G, nx.community.louvain_communities(G, seed=0))
    assert cg.write_result(result, tmp_path) == []
    assert result.intercell_flow == cg.intercell_flow(cg.read_layout(tmp_path)) == 2
    assert [point.intercell_flow for point in cg.sweep(G, cells=2, max_machines=[3, 6])] == [2, 0]


def test_node_ids_that_are_tuples_are_text_in_every_table(tmp_path, no_pictures):
    cells = cg.evaluate(nx.grid_2d_graph(2, 2), [{(0, 0), (0, 1)}, {(1, 0), (1, 1)}])
    result = cg.arrange(cells, time_limit=0)
    assert "(0, 1)" in result.tables["floor"]["machine"]
    assert cg.write_result(result, tmp_path) == []


def test_gephi_gets_one_weight(tmp_path):
    cg.write_layout(small_layout(), tmp_path / "cells.gexf", graph="cells")
    edge = nx.read_gexf(tmp_path / "cells.gexf").edges["1", "2"]
    assert edge == {"id": "0", "flow": 10, "weight": 10}


def test_a_layouts_own_machine_graph_is_a_plant():
    assert cg.solve(cg.machine_graph(small_layout()), cells=2, max_machines=2).intercell_flow == 10


def test_missing_weights_are_assumed_aloud_only_where_all_are():
    G = nx.path_graph(3)
    assert "each counts as 1" in cg.read_plant(G).graph["assumptions"]
    G.edges[0, 1]["weight"] = 5
    with pytest.raises(cg.InputError, match="Edge 1 -> 2 has weight None"):
        cg.read_plant(G)


@pytest.mark.parametrize("make", [cg.machine_graph, cg.cell_graph])
def test_networkx_finds_the_flow_as_weight(make):
    graph = make(small_layout())
    assert graph.size("weight") == graph.size("flow") > graph.size()


@pytest.mark.parametrize(
    "cells",
    [
        CELLS,
        pd.Series(CELLS),
        pd.Series(CELLS, name="cell").to_frame().rename_axis("machine"),
        pd.Series(CELLS, name="cell").to_frame(),
        pd.DataFrame(COLUMNS),
        pl.DataFrame(COLUMNS),
        pd.DataFrame(cg.evaluate(small_plant(), CELLS).tables["cells"]),
        cg.evaluate(small_plant(), CELLS).tables["cells"],
        {machine.removesuffix("#1"): cell for machine, cell in CELLS.items()},
        {"Round": ["Saw#1", "Lathe#1"], "Flat": {"Mill#1", "Drill#1"}},
    ],
    ids=lambda cells: type(cells).__name__,
)
def test_cells_are_evaluated_from_a_mapping_a_series_or_a_frame(cells):
    result = cg.evaluate(small_plant(), cells)
    assert result.intercell_flow == 10
    assert nx.get_node_attributes(result.layout, "cell_name") == CELLS


def test_a_graph_of_machines_is_evaluated_by_the_cells_of_its_nodes():
    graph = cg.machine_graph(small_layout())
    graph.nodes["Mill#1"]["cell"] = 1
    assert cg.evaluate(small_plant(), graph).intercell_flow == 30


def test_cluster_labels_from_zero_are_cells():
    labels = pd.Series([0.0, 0.0, 1.0, 1.0], index=list(CELLS))
    assert cg.evaluate(small_plant(), labels).tables["cells"]["cell"] == ["0", "0", "1", "1"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (CELLS | {"Saw#1": float("nan")}, "Saw#1 has no cell"),
        (CELLS | {"Sae#1": "Flat"}, "Did you mean 'Saw#1'"),
        (CELLS | {"Saw": "Flat"}, "Saw#1 is in 2 cells"),
        (pd.DataFrame({"machine": list(CELLS)}), "The layout: no table says"),
    ],
)
def test_a_faulty_mapping_is_explained(cells, words):
    with pytest.raises(cg.InputError, match=words):
        cg.evaluate(small_plant(), cells)


def functions_of_a_graph():
    for name in cg.__all__:
        value = getattr(cg, name)
        if inspect.isfunction(value) and name != "write_result":
            first, *others = inspect.signature(value).parameters.values()
            if first.name in ("G", "layout", "plant"):
                yield pytest.param(value, [p.name for p in others if p.default is p.empty], id=name)


@pytest.mark.parametrize(("function", "required"), list(functions_of_a_graph()))
def test_whatever_takes_a_layout_takes_a_result(function, required, tmp_path):
    def answer(wrap):
        values = {"cells": 2, "max_machines": 2, "path": tmp_path / "a.json"}
        values["layout"] = wrap(small_plan())
        limits = required or ["cells", "max_machines"] * (function in (cg.sweep, cg.anneal))
        layout = one_cell(twins()) if function is cg.lead_times else small_plan()
        return repr(function(wrap(layout), **{name: values[name] for name in limits}))

    varying = r" at 0x\w+|seconds=[\d.e-]+"
    assert re.sub(varying, "", answer(cg.Result)) == re.sub(varying, "", answer(lambda G: G))


def test_a_result_serves_as_today_and_as_a_start():
    today = cg.evaluate(small_plant(), [{"Saw#1", "Mill#1"}, {"Lathe#1", "Drill#1"}])
    result = cg.solve(today, cells=2, max_machines=2, current=today, start=today)
    assert (result.intercell_flow, cg.intercell_flow(result.current)) == (10, 70)


def test_every_table_has_the_name_and_the_columns_of_its_file(tmp_path, no_pictures):
    result = cg.Result(small_plan())
    cg.write_result(result, tmp_path)
    for path in tmp_path.glob("*.csv"):
        heading, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        frame = pd.DataFrame(result.tables[path.stem])
        assert (list(frame), len(frame)) == (heading, len(rows))
    assert pd.DataFrame(result.tables["purchases"]).shape == (0, 5)


def test_a_frame_of_a_sweep_has_the_flow():
    frame = pd.DataFrame(cg.sweep(small_plant(), cells=2, max_machines=[1, 2, 4]))
    assert frame.query("feasible")["intercell_flow"].tolist() == [10, 0]


def test_a_notebook_shows_the_figures_and_the_picture():
    result = cg.Result(small_plan(), current=small_plan(Drill=(12, 20)), advice=("<b>Think",))
    page = result._repr_html_()
    assert "<td>780 m</td><td>270 m (−65%)</td>" in page
    assert "<svg" in page and "&lt;b&gt;Think" in page
    assert "travel=270" in repr(result)
