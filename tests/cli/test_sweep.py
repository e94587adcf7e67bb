import json
import signal

import pytest

from cellgraph.cli import main
from cellgraph.search import annealer
from tests.plants import PAPER_EXAMPLE

SWEEP = ["sweep", str(PAPER_EXAMPLE), "--time-limit", "0.05"]


def test_a_sweep_prints_its_grid_and_writes_a_report(tmp_path, capsys):
    assert main([*SWEEP, "--cells", "2:3", "--max-machines", "4", "--out", str(tmp_path)]) == 0
    shown = capsys.readouterr().out
    assert all(words in shown for words in ("infeasible", "worth a look", "2x4: Too little room"))
    assert {"sweep.csv", "report.html", "3x4"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("text", "cells"),
    [("3", [3]), ("2:4", [2, 3, 4]), ("2-3", [2, 3]), ("2:7:2", [2, 4, 6]), ("5,1:2", [1, 2, 5])],
)
def test_ranges_include_both_ends(capsys, text, cells):
    main([*SWEEP, "--cells", text, "--max-machines", "1", "--json"])
    assert [point["cells"] for point in json.loads(capsys.readouterr().out)["points"]] == cells


@pytest.mark.parametrize("text", ["6:2", "0:3", "2:", "-6", "1:4:0", "1:2:3:4", "1:99999999999"])
def test_a_bad_range_is_refused(capsys, text):
    with pytest.raises(SystemExit, match="2"):
        main([*SWEEP, "--cells", text])
    assert "argument --cells" in capsys.readouterr().err


def test_ctrl_c_reports_the_finished_points_and_how_to_go_on(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(annealer, "search", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    grid = ["--cells", "2:3", "--max-machines", "4"]
    assert main([*SWEEP, *grid, "--out", str(tmp_path), "--json"]) == 130
    printed = capsys.readouterr()
    assert [point["cells"] for point in json.loads(printed.out)["points"]] == [2]
    assert "The same command goes on" in printed.err
