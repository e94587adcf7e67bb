import csv
import json
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import cellgraph as cg
from cellgraph.errors import OutputWarning
from cellgraph.model.graph import cell_names, machine_cells
from tests.plants import AWKWARD_NAMES, PAPER_EXAMPLE, SHARED, lay_out, needs_shared, small_layout
from tests.proposals import named_layout, proposal

FOR_PEOPLE = {"layout.xlsx", "cells.svg", "report.html"}
OCCASIONAL = {"purchases.csv", "relocations.csv", "shared_traffic.csv"}


def names_in(folder):
    return {path.name for path in folder.iterdir()}


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def raising(error):
    def write(*arguments):
        raise error

    return write


def test_the_folder_has_every_file(tmp_path):
    result, folder = cg.Result(proposal(), seconds=1.5), tmp_path / "new" / "folder"
    assert cg.write_result(result, folder) == []
    assert names_in(folder) > FOR_PEOPLE | OCCASIONAL | {"cells.csv", "allocation.csv"}
    assert json.loads((folder / "summary.json").read_bytes()) == result.summary()
    assert cg.intercell_flow(cg.read_layout(folder)) == 14
    assert rows(folder / "cells.csv")[0] == {
        "machine": "Saw#1",
        "machine_type": "Saw",
        "cell": "Turning",
        "load": "0.95",
    }


@needs_shared
@pytest.mark.parametrize("model", ["proportional", "routed"])
@pytest.mark.parametrize(
    ("plant", "size"), [(PAPER_EXAMPLE, 4), (SHARED / "plants" / "vakharia1990", 8)]
)
def test_an_independent_checker_agrees_with_the_summary(tmp_path, no_pictures, plant, size, model):
    result = cg.solve(
        cg.read_plant(plant), cells=3, max_machines=size, flow_model=model, time_limit=0.3
    )
    cg.write_result(result, tmp_path)
    options = ["--cells", "3", "--max-machines", str(size), "--flow-model", model]
    command = [sys.executable, SHARED / "tools" / "check_layout.py", plant, tmp_path, *options]
    verdict = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    summary = json.loads((tmp_path / "summary.json").read_bytes())
    assert float(verdict.split()[2]) == pytest.approx(summary["intercell_flow"], abs=1e-3)


@pytest.mark.parametrize("name", ["cells.csv", "layout.xlsx"])
@pytest.mark.parametrize("make", [proposal, lambda: named_layout([*AWKWARD_NAMES, "007", "@A1"])])
def test_the_tables_of_machines_read_back_to_the_same_names(tmp_path, no_pictures, make, name):
    def places(layout):
        names = cell_names(layout)
        return {
            machine: (layout.nodes[machine]["machine_type"], names[cell])
            for machine, cell in machine_cells(layout).items()
        }

    cg.write_result(cg.Result(make()), tmp_path)
    back = cg.read_layout(tmp_path / name)
    assert places(back) == places(make())
    assert set(back) == set(cg.machines(make()))


def test_a_layout_built_by_hand_from_numpy_values_is_written(tmp_path, no_pictures):
    layout = nx.DiGraph(seed=np.int64(1))
    for node in (1, 2):
        usage, step = np.float64(0.5), np.int64(node)
        layout.add_node(node, kind="operation", machine_type="A", usage=usage, part=7, step=step)
        layout.add_node(("A", node), kind="machine", machine_type="A", cell=np.int64(node))
        layout.add_edge(node, ("A", node), kind="allocation", share=np.float64(1))
    layout.add_edge(1, 2, kind="flow", flow=np.float32(3))
    assert cg.write_result(cg.Result(layout), tmp_path) == []
    assert [*rows(tmp_path / "allocation.csv")[0].values()] == [
        "1",
        "7",
        "1",
        "('A', 1)",
        "1",
        "1.0",
    ]
    assert cg.intercell_flow(cg.read_layout(tmp_path)) == 3


@pytest.mark.parametrize("cell", [1, None], ids=["no flow", "no cells"])
def test_the_least_of_plants_is_written(tmp_path, no_pictures, cell):
    layout = lay_out(cg.PlantBuilder().route("P", [("Saw", 0)]).build(), {"Saw#1": cell})
    assert cg.write_result(cg.Result(layout), tmp_path) == []
    assert rows(tmp_path / "crossing_moves.csv") == []


def test_tables_of_an_earlier_result_go_and_a_users_files_stay(tmp_path, no_pictures):
    cg.write_result(cg.Result(proposal()), tmp_path)
    own = {"purchases.csv": "supplier,order\n", "machines.csv": "machine_type,capacity\n"}
    for name, text in own.items():
        (tmp_path / name).write_text(text)
    assert cg.write_result(cg.Result(small_layout()), tmp_path) == []
    assert names_in(tmp_path) & OCCASIONAL == {"purchases.csv"}
    assert rows(tmp_path / "split_operations.csv") == []
    assert {name: (tmp_path / name).read_text() for name in own} == own


def test_a_failed_picture_is_a_warning_and_leaves_no_old_one(tmp_path, no_pictures, monkeypatch):
    cg.write_result(cg.Result(proposal()), tmp_path)
    monkeypatch.setattr("cellgraph.viz.drawing.draw", raising(MemoryError("full")))
    warnings = cg.write_result(cg.Result(small_layout()), tmp_path)
    assert warnings == ["cells.svg was not written: MemoryError: full"]
    assert names_in(tmp_path) & FOR_PEOPLE == {"layout.xlsx", "report.html"}
    with pytest.warns(OutputWarning, match="incomplete"):
        assert cg.intercell_flow(cg.read_layout(tmp_path)) == 10


def test_ctrl_c_keeps_the_layout_and_leaves_no_old_report(tmp_path, no_pictures, monkeypatch):
    cg.write_result(cg.Result(proposal()), tmp_path)
    monkeypatch.setattr("cellgraph.viz.drawing.draw", raising(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        cg.write_result(cg.Result(small_layout()), tmp_path)
    assert not names_in(tmp_path) & {"cells.svg", "report.html"}
    with pytest.warns(OutputWarning, match="incomplete"):
        assert cg.intercell_flow(cg.read_layout(tmp_path)) == 10


def test_a_table_that_cannot_be_replaced_is_an_error_that_costs_no_other_file(
    tmp_path, no_pictures
):
    (tmp_path / "cells.csv").mkdir()
    with pytest.raises(cg.InputError, match=r"(?s)cells.csv was not.*earlier.*itself is saved"):
        cg.write_result(cg.Result(small_layout()), tmp_path)
    with pytest.warns(OutputWarning, match="incomplete"):
        assert cg.intercell_flow(cg.read_layout(tmp_path)) == 10
    assert names_in(tmp_path) > FOR_PEOPLE | {"allocation.csv"}
    assert not [name for name in names_in(tmp_path) if name.startswith(".")]


def test_a_workbook_that_cannot_be_replaced_is_a_warning(tmp_path, no_pictures):
    (tmp_path / "layout.xlsx").mkdir()
    (warning,) = cg.write_result(cg.Result(small_layout()), tmp_path)
    assert "from an earlier result" in warning
    assert "Close it" in warning


def test_a_folder_that_cannot_be_made_is_an_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(cg.InputError, match="cannot write it"):
        cg.write_result(cg.Result(small_layout()), tmp_path / "file")
