"""No command replaces an input, or a file that cellgraph did not write."""

import errno
import json
import os
import shutil
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.io.writing.template import write_template
from tests.folders import RELEASED_RESULT, copy, edit, snapshot

LIMITS = "--cells 2 --max-machines 3 --time-limit 0"
TODAY = "machine_type,cell\nSaw,1\nMill,1\nLathe,2\nDrill,2\n"


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch, no_pictures):
    monkeypatch.chdir(tmp_path)
    Path("plant").mkdir()
    Path("plant/routings.csv").write_text("part,machine\nA,Saw\nA,Lathe\nB,Mill\nB,Drill\n")
    Path("today.csv").write_text(TODAY)


@pytest.fixture
def refused(monkeypatch, capsys):
    """Check that a command stops before its search, names a file, and changes nothing."""

    def check(command, message):
        before = snapshot(Path())
        for name in ("cellgraph.solve", "cellgraph.evaluate"):
            monkeypatch.setattr(name, None)
        monkeypatch.setattr("cellgraph.studies.sweeps.sweep.solve_with", None)
        assert main(command.split()) == 2
        assert message in capsys.readouterr().err
        assert snapshot(Path()) == before

    return check


def run(command):
    assert main(command.split()) == 0


def test_todays_layout_in_the_plants_folder(refused):
    Path("plant/cells.csv").write_text(TODAY)
    refused("solve plant --current plant/cells.csv --out plant", "cells.csv is an input")


@pytest.mark.parametrize("given", ["works", "works/layout.xlsx"])
def test_a_plant_named_like_the_workbook(given, refused):
    write_template("works/layout.xlsx")
    refused(f"solve {given} --out works", "layout.xlsx is an input")


@pytest.mark.parametrize(
    "command", ["solve plant", "evaluate plant --layout today.csv", "sweep plant --cells 2", "demo"]
)
@pytest.mark.parametrize("out", ["plant", "plant/new/.."])
def test_an_unrelated_report(command, out, refused):
    Path("plant/report.html").write_text("<p>Sales</p>")
    refused(f"{command} --out {out}", "report.html was not written by cellgraph")


@pytest.mark.parametrize(
    "given", ["result", "./plant/../result/cells.csv", "soft.csv", "hard.csv", "alias/layout.xlsx"]
)
@pytest.mark.parametrize("command", ["solve plant --current", "evaluate plant --layout"])
def test_an_earlier_result_that_is_an_input_by_any_name(command, given, refused):
    run(f"solve plant {LIMITS} --out result")
    os.link("result/cells.csv", "hard.csv")
    Path("soft.csv").symlink_to("result/cells.csv")
    Path("alias").symlink_to("result", target_is_directory=True)
    refused(f"{command} {given} --out result", "is an input")


def test_a_users_purchases_are_in_the_way_only_of_a_run_that_may_buy(refused):
    Path("result").mkdir()
    Path("result/purchases.csv").write_text("supplier,order\n")
    Path("rules.toml").write_text("extra_machines = 1")
    run(f"solve plant {LIMITS} --out result")
    refused("solve plant --rules rules.toml --out result", "purchases.csv was not written by")


@pytest.mark.parametrize("start", ["result", "result/layout.xlsx"])
def test_a_result_is_improved_in_its_own_folder(start):
    run("evaluate plant --layout today.csv --out result")
    assert cg.intercell_flow(cg.read_layout("result")) == 2
    run(f"solve plant --cells 2 --max-machines 2 --start {start} --out result")
    assert cg.intercell_flow(cg.read_layout("result")) == 0


def test_an_edited_workbook_is_scored_in_its_own_folder_and_kept(capsys):
    run("evaluate plant --layout today.csv --out result")
    edited = edit(Path("result/layout.xlsx"))
    run("evaluate plant --layout result/layout.xlsx --out result")
    assert "kept as layout-edited.xlsx" in capsys.readouterr().err
    assert Path("result/layout-edited.xlsx").read_bytes() == edited
    assert json.loads(Path("result/summary.json").read_bytes())["cells_used"] == 3


def test_a_file_that_arrives_during_the_search_costs_neither_it_nor_the_result(monkeypatch, capsys):
    def solve(*arguments, **options):
        Path("plant/cells.csv").write_text(TODAY)
        return real_solve(*arguments, **options)

    real_solve = cg.solve
    monkeypatch.setattr(cg, "solve", solve)
    assert main(f"solve plant {LIMITS} --out plant".split()) == 2
    assert f"saved in {Path('plant/result')} instead" in capsys.readouterr().err
    assert Path("plant/cells.csv").read_text() == TODAY
    assert cg.violations(cg.read_layout("plant/result")) == []


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("draw result", "cells.svg was not written by"),
        ("export result --to new/../mine.json", "mine.json was not written by"),
        ("export result --to result/layout.json", "the layout itself"),
        ("export result/layout.gml --to result/layout.json --graph cells", "part of a result"),
        ("template new/../mine.xlsx", "already there"),
    ],
)
def test_commands_that_write_one_file(command, message, refused):
    copy(RELEASED_RESULT, "result")
    for name in ("cells.svg", "mine.json", "mine.xlsx"):
        Path(name).write_text("mine")
    refused(command, message)


def test_an_earlier_export_is_replaced_and_the_library_writes_where_it_is_told():
    copy(RELEASED_RESULT, "result")
    shutil.copy("result/machines.gml", "out.gml")
    run("export result --to out.gml")
    Path("mine.json").write_text("mine")
    cg.write_layout(cg.read_layout("out.gml"), "mine.json")
    assert cg.intercell_flow(cg.read_layout("mine.json")) == 14


def test_reading_an_incomplete_result_says_so(capsys):
    copy(RELEASED_RESULT, "result")
    Path("result/INCOMPLETE-result.txt").touch()
    run("export result --to out.gml")
    assert capsys.readouterr().err.startswith("Warning: The result in result is incomplete")


def test_a_folder_that_windows_refuses_is_tried_once(monkeypatch, refused):
    """There `os.access` calls it writable, and `tempfile` would try for a day."""

    def deny(path, *_, **__):
        attempts.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    attempts = []
    monkeypatch.setattr(os, "open", deny)
    monkeypatch.setattr("tempfile._get_candidate_names", None)
    refused("solve plant --out plant", "cannot write there (Access is denied)")
    assert len(attempts) == 1
