"""Releases before lead time read no batches, and left these attribute names to their users."""

import csv
import math
import shutil

import pytest

import cellgraph as cg
from tests.released.test_version_2 import VERSION_2, plant


def timed_plant(capacity):
    with (VERSION_2 / "timed" / "routings.csv").open(encoding="utf-8") as file:
        return cg.read_plant(list(csv.DictReader(file)), capacity=capacity)


def test_a_sweep_of_routings_with_times_resumes(tmp_path, monkeypatch):
    folder = shutil.copytree(VERSION_2 / "timed" / "sweep", tmp_path / "sweep")
    monkeypatch.setattr("cellgraph.studies.sweeps.sweep.solve_with", None)
    (point,) = cg.sweep(timed_plant(1000), cells=2, max_machines=2, out=folder)
    assert point.intercell_flow == 0
    with pytest.raises(cg.InputError, match="differs in: plant"):
        cg.sweep(timed_plant(900), cells=2, max_machines=2, out=folder)


@pytest.mark.parametrize("make", [plant, lambda: timed_plant(1000)])
def test_a_users_own_period_and_batch_size_cost_only_the_lead_time(tmp_path, make):
    G = make()
    G.graph["period"] = "Spring"
    G.nodes[cg.operations(G)[0]].update(batch_size=math.nan, batches="weekly")
    cg.write_layout(cg.solve(G, time_limit=0), tmp_path / "layout.graphml")
    layout = cg.read_layout(tmp_path / "layout.graphml")
    assert layout.graph["period"] == "Spring"
    assert cg.Result(layout).summary()["lead_time"] is None
