import json
import subprocess
import sys

import pytest

from cellgraph.cli import main
from tests.plants import ROOT, SHARED, needs_shared

PUMPS = ROOT / "examples" / "pump-works"
SOLVE = ["solve", str(PUMPS), "--cells=4", "--max-machines=7", "--time-limit=0.3"]
FLOOR = f"--floor={PUMPS / 'floor.toml'}"


def test_a_result_is_arranged_in_its_own_folder_and_exported(tmp_path, capsys):
    out, today = str(tmp_path / "result"), f"--current={PUMPS / 'today.csv'}"
    assert main([*SOLVE, "--out", out]) == 0
    assert "Travel" not in capsys.readouterr().out
    assert main(["arrange", out, FLOOR, today, "--time-limit=0.3", "--out", out]) == 0
    printed = capsys.readouterr().out
    assert "The proposal cuts travel by" in printed and "Today, rearranged" in printed
    assert "floor.svg" in printed
    header = (tmp_path / "result" / "floor.csv").read_text().splitlines()[0]
    assert header == "machine,machine_type,cell,x,y,rotation,width,depth"
    assert "cellgraph arrange" in (tmp_path / "result" / "report.html").read_text("utf-8")
    for _ in range(2):  # the second time, each replaces its own file
        assert main(["export", out, "--to", str(tmp_path / "plan.dxf")]) == 0
        assert main(["draw", out, "--view=floor", "--to", str(tmp_path / "plan.pdf")]) == 0


def test_a_small_hall_is_an_error_before_any_search(tmp_path, capsys):
    (tmp_path / "shed.toml").write_text("width = 10\ndepth = 10")
    assert main([*SOLVE, "--time-limit=600", f"--floor={tmp_path / 'shed.toml'}"]) == 2
    assert "The machines alone need an area of at least" in capsys.readouterr().err


def test_cells_alone_do_not_load_the_floors_kernels():
    program = (
        "import sys, cellgraph as cg; from cellgraph import sample;"
        "cg.solve(cg.read_plant(sample.PLANT), current=sample.TODAY, time_limit=0).summary();"
        "sys.exit('cellgraph.search.floor.kernels' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-P", "-c", program]).returncode == 0


@needs_shared
def test_the_independent_checker_agrees(tmp_path, no_pictures):
    assert main([*SOLVE, FLOOR, "--max-load=0.85", "--out", str(tmp_path)]) == 0
    # It imports its neighbour, which PYTHONSAFEPATH would hide.
    checker = [sys.executable, "-E", SHARED / "tools" / "check_floor.py"]
    printed = subprocess.check_output([*checker, PUMPS, tmp_path, PUMPS / "floor.toml"], text=True)
    travel = json.loads((tmp_path / "summary.json").read_text("utf-8"))["travel"]
    assert float(printed.split()[1]) == pytest.approx(travel)
