import json
import os
import socket
import sys
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.studies.solve import solve_with
from cellgraph.studies.sweeps import cluster
from tests.plants import PAPER_EXAMPLE

distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")

SWEEP = ["sweep", str(PAPER_EXAMPLE), "--cells", "2:3", "--max-machines", "4:5", "--json"]


def local_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


def test_a_sweep_outlives_a_worker_that_dies_in_the_middle_of_a_point(tmp_path, capsys):
    def die_in_the_first_point(marker):
        from cellgraph.studies.sweeps import sweep as sweeping

        def solve(*arguments, **settings):
            try:
                Path(marker).touch(exist_ok=False)
            except FileExistsError:
                return solve_with(*arguments, **settings)
            os._exit(1)

        sweeping.solve_with = solve

    with local_cluster(2) as running:
        with distributed.Client(running) as client:
            client.run(die_in_the_first_point, str(tmp_path / "died"))
        assert main([*SWEEP, "--scheduler", running.scheduler_address, "--out", str(tmp_path)]) == 0
    assert (tmp_path / "died").exists()
    cuts = [point["intercell_flow"] for point in json.loads(capsys.readouterr().out)["points"]]
    assert cuts == pytest.approx([None, 70.345, 235.758, 70.345], abs=1e-3)


def test_a_cluster_without_workers_is_refused(capsys):
    with local_cluster(0) as running:
        assert main([*SWEEP, "--scheduler", running.scheduler_address]) == 2
    assert "dask worker tcp://127.0.0.1" in capsys.readouterr().err


def test_an_address_where_no_scheduler_listens_is_named(monkeypatch, capsys):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main([*SWEEP, "--scheduler", address]) == 2
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cg.InputError, match=r"\[dask\]"), cluster.dask_executor("unused"):
        pass
