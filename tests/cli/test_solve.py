import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main
from cellgraph.cli.progress_bar import COMPILE_NOTICE, progress_bar
from cellgraph.search import annealer
from tests.plants import PAPER_EXAMPLE, SHARED, needs_shared

SOLVE = ["solve", str(PAPER_EXAMPLE), "--cells", "3", "--max-machines", "4"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_json_is_the_summary_and_nothing_else(capsys):
    assert main([*SOLVE, "--time-limit", "0.1", "--out", "new/result", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads(Path("new/result/summary.json").read_text())
    assert (printed["cells"], printed["time_limit"]) == (3, 0.1)


@needs_shared
def test_the_independent_checker_agrees_with_the_summary(capsys):
    main([*SOLVE, "--time-limit", "0.1", "--out", "result", "--json"])
    checker = [sys.executable, SHARED / "tools" / "check_layout.py", PAPER_EXAMPLE, "result"]
    scored = subprocess.check_output([*checker, *SOLVE[2:]], text=True)
    assert f"flow {json.loads(capsys.readouterr().out)['intercell_flow']:.3f} of" in scored


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*SOLVE, "--cells", "2"], "Too little room"),
        ([*SOLVE, "--rules", "none.toml"], "none.toml"),
        ([*SOLVE, "--current", "none.csv"], "none.csv"),
        (["solve", "no-plant"], "no-plant"),
        (["evaluate", str(PAPER_EXAMPLE), "--layout", "none.json"], "none.json"),
        (["sweep", str(PAPER_EXAMPLE)], "--cells 2:6"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(capsys, arguments, message):
    assert main([*arguments, "--out", "result", "--json"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, list(Path().iterdir())) == ("", [])
    assert message in printed.err


@pytest.mark.parametrize("option", ["--cells=0", "--seed=-1", "--time-limit=nan", "--jobs=1.5"])
def test_a_bad_option_is_named(capsys, option):
    with pytest.raises(SystemExit, match="2"):
        main([*SOLVE, option])
    assert f"argument {option.split('=')[0]}" in capsys.readouterr().err


@pytest.mark.parametrize("out", ["file", "file/below"])
def test_an_unwritable_folder_is_found_before_the_search(monkeypatch, capsys, out):
    monkeypatch.setattr(annealer, "search", None)
    Path("file").touch()
    assert main([*SOLVE, "--out", out]) == 2
    assert "is a file" in capsys.readouterr().err


def test_ctrl_c_still_writes_the_best_layout(monkeypatch, capsys):
    monkeypatch.setattr(annealer, "search", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    assert main([*SOLVE, "--out", "result"]) == 0
    assert "Stopped early" in capsys.readouterr().err
    assert cg.violations(cg.read_layout("result")) == []


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_compile_is_announced_once_and_only_a_terminal_gets_a_bar(
    monkeypatch, capsys, is_terminal
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar() as show:
        show(cg.Progress("compiling", 0.0, None, None))
        show(cg.Progress("compiling", 1.0, None, None))
        show(cg.Progress("searching", 2.0, 0.5, 1234.5))
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count(COMPILE_NOTICE[:20])) == ("", 1)
    assert ("1,234" in printed.err) == is_terminal


def test_the_demo_draws_its_cells_and_its_next_command_works(capsys):
    assert main(["demo"]) == 0
    shown = capsys.readouterr().out
    assert str(Path("cellgraph-demo", "cells.svg")) in shown
    assert Path("cellgraph-demo", "cells.svg").read_text("utf-8").count("Lathe") > 1

    command = shlex.split(shown.splitlines()[-1].replace("\\", "/"))
    assert main([*command[1:], "--time-limit", "0.5"]) == 0
    shown = capsys.readouterr().out
    assert all(
        words in shown for words in ("Today, rearranged", "Machines to move", "shared machines")
    )


def test_a_result_can_be_evaluated_in_each_of_its_forms(capsys):
    plant = str(sample.FOLDER)
    rules = ["--current", str(sample.TODAY), "--rules", str(sample.RULES)]
    main(["solve", plant, *rules, "--time-limit", "0.5", "--out", "result", "--json"])
    solved = json.loads(capsys.readouterr().out)
    for form in ("result", "result/layout.json", "result/cells.csv", "result/layout.xlsx"):
        assert main(["evaluate", plant, "--layout", form, "--time-limit", "0.1", "--json"]) == 0
        scored = json.loads(capsys.readouterr().out)
        assert scored["feasible"]
        assert [scored[key] for key in ("machines", "cells_used", "total_flow")] == [
            solved[key] for key in ("machines", "cells_used", "total_flow")
        ]
