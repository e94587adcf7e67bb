import json
import random
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.results.palette import cell_color, rgb
from tests.plants import layouts, small_layout, small_plant
from tests.proposals import TRICKY_NAMES, incidence_layout, named_layout, proposal

NETWORKX_READERS = {
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "gml": nx.read_gml,
    "json": lambda path: nx.node_link_graph(json.loads(path.read_bytes()), edges="edges"),
}


@pytest.fixture(params=NETWORKX_READERS)
def path(request, tmp_path):
    return tmp_path / f"layout.{request.param}"


def typed(data):
    return {key: (type(value), value) for key, value in data.items()}


def contents(G):
    nodes = [(node, typed(data)) for node, data in G.nodes(data=True)]
    return typed(G.graph), nodes, {(u, v): typed(data) for u, v, data in G.edges(data=True)}


def round_trip(layout, path):
    cg.write_layout(layout, path)
    return cg.read_layout(path)


@settings(max_examples=20)
@given(layouts(), st.sampled_from(["proportional", "routed"]), st.integers(0, 2**63 - 1))
def test_a_layout_reads_back_with_the_same_cut_loads_and_settings(path, layout, model, seed):
    layout.graph.update(cells=3, max_machines=9, flow_model=model, seed=seed, time_limit=1e-05)
    back = round_trip(layout, path)
    assert contents(back) == contents(layout)
    assert cg.intercell_flow(back) == cg.intercell_flow(layout)
    assert cg.machine_loads(back) == cg.machine_loads(layout)


@pytest.mark.parametrize(
    "make",
    [
        proposal,
        small_plant,
        lambda: incidence_layout({"p": "AB"}, {"A": 1, "B": 2}),
        lambda: named_layout([*TRICKY_NAMES, " padded ", "two\r\nlines", "tab\t", "😀", "NAN", ""]),
    ],
    ids=["proposal", "plant", "incidence", "names"],
)
def test_nothing_is_lost_or_changed(path, make):
    layout = make()
    assert contents(round_trip(layout, path)) == contents(make())
    assert contents(layout) == contents(make())


def test_a_graph_built_by_hand_is_made_plain(path):
    layout = nx.relabel_nodes(small_layout(), {"Shaft:1": 1})
    layout.graph.update(id="mine", name=2030, label=2, seed=np.int64(3), time_limit=None)
    layout.nodes[1].update(usage=1, note=None, position=(1, 2))
    layout.nodes["Saw#1"].update(cell=np.int64(1), id="A-7", label="Old saw", label_="x")
    layout.edges[1, "Shaft:2"].update(flow=np.float32(40), weight=2, type="belt", source="ERP")
    back = round_trip(layout, path)
    assert back.graph == {"id": "mine", "name": 2030, "label": 2, "seed": 3}
    assert typed(back.nodes["1"])["usage"] == (float, 1.0)
    assert (back.nodes["1"]["position"], "note" in back.nodes["1"]) == ("[1, 2]", False)
    assert back.nodes["Saw#1"] == layout.nodes["Saw#1"]
    assert back.edges["1", "Shaft:2"] == layout.edges[1, "Shaft:2"]


@pytest.mark.parametrize("flow", [3_000_000_000, np.int64(3_000_000_000), Fraction(5, 2)])
def test_any_kind_of_number_reads_back_as_a_flow(path, flow):
    layout = small_layout()
    nx.set_edge_attributes(
        layout, dict.fromkeys(nx.get_edge_attributes(layout, "flow"), flow), "flow"
    )
    assert cg.intercell_flow(round_trip(layout, path)) == flow


def test_networkx_opens_each_graph_with_the_right_types(path):
    read = NETWORKX_READERS[path.suffix[1:]]
    cg.write_layout(proposal(), path)
    assert typed(read(path).nodes["Fräse#1"])["cell"] == (int, 2)
    assert typed(read(path).edges["Pin:2", "Lathe#1"])["share"] == (float, 0.5)
    cg.write_layout(proposal(), path, graph="machines")
    assert typed(read(path).nodes["Lathe#1"])["load"] == (float, 1.0)
    assert typed(read(path).edges["Saw#1", "Fräse#1"])["flow"] == (float, 10.0)
    cg.write_layout(proposal(), path, graph="cells")
    assert list(read(path).edges(data="flow")) == [("1", "2", 14.0)]
    assert read(path).nodes["1"]["cell_name"] == "Turning"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("graph", ["layout", "machines", "cells"])
@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_igraph_opens_names_and_numbers(tmp_path, suffix, graph):
    names = [name for name in TRICKY_NAMES if name.isascii() or suffix == "graphml"]
    cg.write_layout(named_layout(names), tmp_path / f"g.{suffix}", graph=graph)
    opened = igraph.read(str(tmp_path / f"g.{suffix}"))
    assert opened.is_directed()
    assert set(opened.vs["cell_name"]) - {""} == set(names)
    assert np.nansum(opened.es["flow"]) == 3 * len(names)


def test_gexf_carries_colours_weights_and_labels_for_gephi(tmp_path):
    def color(node):
        return tuple(opened.nodes[node]["viz"]["color"][channel] for channel in "rgb")

    cg.write_layout(proposal(), tmp_path / "g.gexf")
    opened = nx.read_gexf(tmp_path / "g.gexf")
    for node, cell in {"Saw#1": 1, "Key:1": 1, "Key:2": 2, "Gauge#1": None}.items():
        assert color(node) == rgb(cell_color(cell))
    assert opened.edges["Key:1", "Key:2"]["weight"] == 10
    cg.write_layout(proposal(), tmp_path / "g.gexf", graph="cells")
    opened = nx.read_gexf(tmp_path / "g.gexf")
    assert (opened.nodes["2"]["label"], color("2")) == ("Milling", rgb(cell_color(2)))


def test_a_machine_graph_reads_back_as_where_machines_stand(path):
    cg.write_layout(small_layout(), path, graph="machines")
    back = cg.read_layout(path)
    assert (cg.partition(back), len(back.edges)) == (cg.partition(small_layout()), 0)


def test_a_cell_graph_is_no_layout(path):
    cg.write_layout(small_layout(), path, graph="cells")
    with pytest.raises(cg.InputError, match="export the whole layout"):
        cg.read_layout(path)


@pytest.mark.parametrize("query", [cg.machine_graph, cg.cell_graph])
def test_writing_a_derived_graph_points_to_the_graph_argument(tmp_path, query):
    with pytest.raises(cg.InputError, match="give the layout itself, with graph="):
        cg.write_layout(query(small_layout()), tmp_path / "graph.gml")


def test_a_layout_that_networkx_saved_is_read(tmp_path):
    nx.write_graphml(proposal(), tmp_path / "own.graphml")
    assert contents(cg.read_layout(tmp_path / "own.graphml")) == contents(proposal())


def test_a_newer_format_asks_for_an_upgrade(path, monkeypatch):
    with monkeypatch.context() as future:
        future.setattr("cellgraph.io.writing.exports.format_version", lambda _: 99)
        cg.write_layout(proposal(), path)
    with pytest.raises(cg.InputError, match=r"format version 99.*Upgrade cellgraph"):
        cg.read_layout(path)


@pytest.mark.parametrize("kept", [0.0, 0.1, 0.5, 0.99])
def test_a_truncated_file_is_called_damaged(path, kept):
    cg.write_layout(proposal(), path)
    content = path.read_bytes()
    path.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(cg.InputError, match=f"{path.name} is damaged"):
        cg.read_layout(path)


def assert_refused_or_scored(path, content):
    path.write_bytes(content)
    try:
        assert cg.Result(cg.read_layout(path)).summary()["machines"] <= 5
    except cg.CellgraphError as error:
        assert str(error)


@pytest.mark.filterwarnings("ignore:No key type")
def test_a_damaged_file_is_refused_or_else_can_be_scored(path):
    cg.write_layout(proposal(), path)
    content, chance = path.read_bytes(), random.Random(0)
    for _ in range(100):
        start = chance.randrange(len(content))
        patch, end = chance.choice([b"", b"0", b'"', b"x", b"-"]), start + chance.randint(0, 30)
        assert_refused_or_scored(path, content[:start] + patch + content[end:])


@pytest.mark.parametrize("wrong", [None, "x", [], {"a": 1}, -1, 10**400], ids=lambda v: f"{v!s:.8}")
def test_a_wrong_value_anywhere_is_refused_or_else_can_be_scored(tmp_path, wrong):
    path = tmp_path / "layout.json"
    cg.write_layout(proposal(), path)
    data = json.loads(path.read_bytes())
    for record in [data, data["graph"], *data["nodes"], *data["edges"]]:
        for key, right in record.items():
            record[key] = wrong
            assert_refused_or_scored(path, json.dumps(data).encode())
            record[key] = right


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data["graph"].update(rules="{"), "cannot be read"),
        (lambda data: data["graph"].update(rules='{"pins": {}}'), "Unknown rule 'pins'"),
        (lambda data: data["graph"].update(cells="two"), "has cells 'two'"),
        (lambda data: data["graph"].update(flow_model="magic"), "Unknown flow model"),
        (lambda data: data["graph"].update(format_version="one"), "format version is 'one'"),
        (lambda data: data["nodes"][0].pop("usage"), "has usage None"),
        (lambda data: data["nodes"][0].update(machine_type="Lathe"), "of another type"),
        (lambda data: data["nodes"].pop(), "has kind None"),
        (lambda data: data["edges"].pop(), "allocated 50.0000%"),
        (lambda data: data.update(directed=False), "not a Graph"),
        (lambda data: data.update(graph=None), "holds no graph"),
        (lambda data: data["nodes"].append({"kind": "machine"}), "has machine_type None"),
        (lambda data: data.pop("nodes"), "no machines in it"),
    ],
)
def test_damage_inside_a_well_formed_file_is_named(tmp_path, damage, message):
    path = tmp_path / "layout.json"
    cg.write_layout(proposal(), path)
    data = json.loads(path.read_bytes())
    damage(data)
    path.write_text(json.dumps(data))
    with pytest.raises(cg.InputError, match=f"layout.json.*{message}"):
        cg.read_layout(path)


def test_a_missing_file_is_named(path):
    with pytest.raises(cg.InputError, match=f"{path.name}: cannot read it"):
        cg.read_layout(path)


@pytest.mark.parametrize(
    ("name", "change", "graph", "message"),
    [
        ("old.txt", {}, "layout", "End it in .graphml"),
        ("old.json", {}, "machine", "Did you mean 'machines'"),
        ("old.gexf", {"note": "bell\a"}, "layout", "control character"),
        ("old.graphml", {"note": "bell\a"}, "layout", "control character"),
        ("old.gml", {"my note": 1}, "layout", "Rename that attribute"),
    ],
)
def test_a_refused_write_keeps_the_old_file(tmp_path, name, change, graph, message):
    layout = small_layout()
    layout.nodes["Saw#1"].update(change)
    (tmp_path / name).write_text("old")
    with pytest.raises(cg.InputError, match=message):
        cg.write_layout(layout, tmp_path / name, graph=graph)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
