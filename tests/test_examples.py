import runpy

import networkx as nx
import pytest

import cellgraph as cg
from cellgraph import sample
from tests.plants import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run an example in an empty folder, and return its variables."""
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")


@pytest.mark.parametrize(
    "file", [*sample.PLANT, sample.TODAY, sample.RULES, sample.FLOOR], ids=lambda f: f.name
)
def test_the_pump_works_is_a_copy_of_the_demos_plant(file):
    copy = ROOT / "examples" / "pump-works" / file.name
    assert not copy.is_symlink()  # a checkout on Windows has none
    assert copy.read_bytes() == file.read_bytes()


def test_the_paper_step_by_step(run, capsys):
    assert cg.intercell_flow(run("paper_step_by_step.py")["G"]) <= 360
    printed = capsys.readouterr().out
    assert "Operation 16 is split: 82% on 3#2, 18% on 3#1" in printed
    assert "Initial intercell flow: 898.5 of 2523" in printed
    assert "The default search: 235.8" in printed


def test_a_graph_built_by_hand(run, capsys):
    run("graph_by_hand.py")
    assert "cross from 'cut hub' to 'turn hub': no such machine" in capsys.readouterr().out


def test_cellgraph_is_no_worse_than_louvain(run):
    results = run("louvain.py")["results"]
    assert results["Louvain"].violations == ()
    assert results["cellgraph"].intercell_flow <= results["Louvain"].intercell_flow


def test_betweenness_finds_a_machine_that_flow_crosses_at(run):
    example = run("betweenness.py")
    moves = cg.crossing_moves(example["layout"])
    busiest, _ = example["paths"].most_common(1)[0]
    assert any(busiest in move.source_machines + move.target_machines for move in moves)


def test_export_for_gephi(run):
    layout = run("export_for_gephi.py")["layout"]
    looks = nx.get_node_attributes(nx.read_gexf("machines.gexf"), "viz")
    assert len({tuple(look["color"].values()) for look in looks.values()}) == len(
        cg.partition(layout)
    )
