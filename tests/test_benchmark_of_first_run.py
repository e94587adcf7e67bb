"""The first-run benchmark, on stand-ins for two checkouts."""

import pytest

from benchmarks import first_run

# It notes which checkout ran which command, unless an earlier run has left kernels behind.
MAIN = """import os, sys
if os.path.exists(os.environ["NUMBA_CACHE_DIR"]):
    sys.exit()
os.mkdir(os.environ["NUMBA_CACHE_DIR"])
with open({log!r}, "a") as log:
    print({name!r}, sys.argv[1], file=log)
"""


def test_each_checkout_runs_by_turns_with_an_empty_cache(tmp_path, monkeypatch, capsys):
    log = tmp_path / "log"
    for name in ("new", "old"):
        package = tmp_path / name / "cellgraph"
        package.mkdir(parents=True)
        (package / "__init__.py").touch()
        (package / "__main__.py").write_text(MAIN.format(log=str(log), name=name))
    monkeypatch.setattr(first_run, "ROOT", tmp_path / "new")
    first_run.main(["--against", str(tmp_path / "old"), "--runs", "2"])
    expected = ["new demo", "old demo"] * 2 + ["new solve", "old solve"] * 2
    assert log.read_text().splitlines() == expected
    assert [line.count("|") for line in capsys.readouterr().out.splitlines()] == [8] * 4


def test_a_folder_that_is_no_checkout_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        first_run.main(["--against", str(tmp_path)])
    assert "has no folder cellgraph" in capsys.readouterr().err
