import os
import subprocess
import sys

import pytest

import cellgraph as cg
from cellgraph.viz.diagrams import engine
from cellgraph.viz.diagrams.model import Link
from cellgraph.viz.diagrams.routing import read_paths
from tests.plants import small_layout


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path[:] = {sys.path!r}\n"
        "import cellgraph as cg\n"
        "from tests.plants import small_layout\n"
        "print('ran')\n"
        "cg.draw(small_layout(), 'cells.svg')\n"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    run = subprocess.run(
        [sys.executable, script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("ran\n", "")
    assert "Lathe" in (tmp_path / "cells.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("worker", "time_limit", "message"),
    [
        ("import time; time.sleep(60)", 0.2, "did not finish in 0.2 s"),
        ("import os; os._exit(3)", 30, r"failed \(status 3\)"),
    ],
)
def test_a_hang_or_crash_is_an_error_that_leaves_the_old_picture(
    worker, time_limit, message, tmp_path, monkeypatch
):
    (tmp_path / "worker.py").write_text(worker)
    monkeypatch.setattr(engine, "WORKER", tmp_path / "worker.py")
    monkeypatch.setattr(engine, "TIME_LIMIT", time_limit)
    picture = tmp_path / "cells.svg"
    picture.write_text("old")
    with pytest.raises(cg.CellgraphError, match=message):
        cg.draw(small_layout(), picture)
    assert picture.read_text() == "old"


def test_a_line_that_graphviz_loses_is_an_error():
    with pytest.raises(cg.CellgraphError, match="no path"):
        read_paths([Link(source="a", target="b", kind="inside")], {"edges": [{"id": "0"}]})


def test_what_a_sites_start_up_script_prints_is_passed_over(noisy_site):
    (picture,) = engine.run_graphviz(["digraph { Lathe }"], "dot", "svg")
    assert b"Lathe" in picture
