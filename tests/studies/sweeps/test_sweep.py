import csv
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import permutations, product
from pathlib import Path

import networkx as nx
import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.studies.solve import solve_with
from cellgraph.studies.sweeps import sweep as sweeping
from cellgraph.studies.sweeps.grid import improved_by
from tests.plants import PAPER_EXAMPLE, lay_out, small_layout, small_plant

GRID = {"cells": [2, 3], "max_machines": [1, 2, 4]}
SAVED = Path(__file__).parent / "saved_v1"


@pytest.fixture
def solved(monkeypatch):
    """The limits that `solve` is called with."""
    calls = []

    def spy(plant, options, *given):
        calls.append((options.cells, options.max_machines))
        return solve_with(plant, options, *given)

    monkeypatch.setattr(sweeping, "solve_with", spy)
    return calls


def rows(folder):
    with (folder / "sweep.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def summaries(points):
    return [point.summary() for point in points]


def test_the_papers_example_reaches_its_known_optima():
    plant = cg.read_plant(PAPER_EXAMPLE)
    optima = {(2, 5): 70.345, (2, 6): 56, (4, 3): 467.593, (5, 2): 878.04}
    for (cells, size), optimum in optima.items():
        (point,) = cg.sweep(plant, cells=cells, max_machines=size)
        assert point.intercell_flow == pytest.approx(optimum, abs=1e-2)


def test_infeasible_points_are_marked_and_only_clear_gains_are_worth_a_look():
    points = {point.name: point for point in cg.sweep(small_plant(), **GRID)}
    assert [name for name, point in points.items() if not point.feasible] == ["2x1", "3x1"]
    assert "Too little room" in points["2x1"].reason
    assert [name for name, point in points.items() if point.worth_a_look] == ["2x2", "2x4"]


def test_a_looser_point_is_never_worse_in_whatever_order_points_finish(tmp_path, monkeypatch):
    def worse_when_looser(plant, options, *given):
        hurried = options.cells > 3 or options.max_machines > 4
        return solve_with(plant, replace(options, time_limit=0 if hurried else 0.2), *given)

    monkeypatch.setattr(sweeping, "solve_with", worse_when_looser)
    plant, grid = cg.read_plant(PAPER_EXAMPLE), {"cells": [3, 4], "max_machines": [4, 5]}
    with ThreadPoolExecutor(4) as pool:
        points = cg.sweep(plant, **grid, extra_machines=[0, 1], executor=pool, out=tmp_path)
    for tight, loose in product(points, repeat=2):
        keys = "cells", "max_machines", "extra_machines"
        if all(getattr(tight, key) <= getattr(loose, key) for key in keys):
            assert loose.intercell_flow <= tight.intercell_flow
    for point, row in zip(points, rows(tmp_path), strict=True):
        saved = cg.read_layout(tmp_path / row["folder"])
        assert (saved.graph["cells"], cg.violations(saved)) == (point.cells, [])
        assert cg.intercell_flow(saved) == pytest.approx(float(row["intercell_flow"]))


def test_equally_good_layouts_are_chosen_alike_in_whatever_order_points_finish():
    def point(cells, size, places):
        layout = lay_out(plant, dict(zip(cg.machines(plant), places, strict=True)))
        return cg.SweepPoint(cells, size, 0, cg.Result(layout))

    plant, chosen = small_plant(), []
    points = [point(2, 3, [1, 1, 2, 2]), point(3, 2, [2, 2, 1, 1]), point(3, 3, [1, 2, 1, 2])]
    for order in permutations(points):
        done = {}
        for new in order:
            done |= {better.name: better for better in improved_by(new, done.values())}
        chosen.append(cg.partition(done["3x3"].result.layout))
    assert chosen == [cg.partition(small_layout())] * 6


def test_an_executor_changes_no_result():
    with ThreadPoolExecutor(2) as pool:
        parallel = cg.sweep(small_plant(), **GRID, executor=pool)
    assert summaries(parallel) == summaries(cg.sweep(small_plant(), **GRID))


def test_an_interrupted_sweep_keeps_its_points_and_resumes(tmp_path, solved):
    def press(_):
        if len(solved) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        cg.sweep(small_plant(), **GRID, out=tmp_path, progress=press)
    finished = [(point.cells, point.max_machines) for point in stop.value.points]
    assert 2 <= len(finished) == len(rows(tmp_path)) <= 3

    solved.clear()
    resumed = cg.sweep(small_plant(), **GRID, out=tmp_path)
    assert finished + solved == list(product(*GRID.values()))
    assert summaries(resumed) == summaries(cg.sweep(small_plant(), **GRID))


def test_a_point_whose_files_are_damaged_is_solved_again(tmp_path, solved):
    cg.sweep(small_plant(), **GRID, out=tmp_path)
    (tmp_path / "2x2" / "layout.json").write_text("{")
    solved.clear()
    with pytest.warns(UserWarning, match="kept as layout-edited.json"):
        cg.sweep(small_plant(), **GRID, out=tmp_path)
    assert solved == [(2, 2)]


def test_a_resumed_point_has_the_plants_ids_and_todays_layout(tmp_path, solved):
    plant = nx.convert_node_labels_to_integers(small_plant())
    saw, lathe, mill, drill = cg.machines(plant)
    arguments = {"cells": 2, "max_machines": 2, "current": [{saw, mill}, {lathe, drill}]}
    (fresh,), (resumed,) = (cg.sweep(plant, **arguments, out=tmp_path) for _ in range(2))
    assert solved == [(2, 2)]
    assert nx.utils.graphs_equal(resumed.result.layout, fresh.result.layout)
    assert resumed.result.summary() == fresh.result.summary()
    assert cg.partition(resumed.result.current) == arguments["current"]


def test_todays_cells_may_come_from_a_generator():
    (point,) = cg.sweep(small_plant(), cells=2, current=iter(cg.partition(small_layout())))
    assert cg.intercell_flow(point.result.current) == 10


def test_a_folder_of_version_1_still_resumes(tmp_path, solved):
    shutil.copytree(SAVED, tmp_path, dirs_exist_ok=True)
    points = cg.sweep(small_plant(), cells=2, max_machines=[1, 2], out=tmp_path)
    assert ([point.intercell_flow for point in points], solved) == ([None, 10], [])


def busier_plant():
    plant = small_plant()
    plant.edges["Key:1", "Key:2"]["flow"] += 1
    return plant


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"plant": busier_plant()}, "plant"),
        ({"current": small_layout()}, "plant"),
        ({"seed": 1}, "seed"),
        ({"time_limit": 1}, "time_limit"),
        ({"flow_model": "routed"}, "flow_model"),
        ({"rules": cg.Rules(min_machines=2)}, "rules"),
    ],
)
def test_a_folder_of_another_sweep_is_refused_and_left_alone(tmp_path, change, named):
    arguments = {"plant": small_plant(), "cells": 2, "max_machines": 2, "out": tmp_path}
    cg.sweep(**arguments)
    before = rows(tmp_path)
    with pytest.raises(cg.InputError, match=f"differs in: {named}"):
        cg.sweep(**arguments | change | {"cells": 3})
    assert rows(tmp_path) == before


def test_a_missing_limit_is_chosen_for_each_value_of_the_other():
    assert [point.name for point in cg.sweep(small_plant(), cells=[1, 2])] == ["1x4", "2x3"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs a range"),
        ({"cells": range(3, 2)}, "cells has no values"),
        ({"cells": "2:4"}, "cells is '2:4'"),
        ({"cells": 2, "executor": 4}, "executor is 4"),
        ({"cells": [0, 1]}, "cells is 0"),
        ({"cells": range(1, 99), "max_machines": range(1, 99)}, "more than 2,000 points"),
        ({"cells": 2, "rules": {"shared": ["Saw"], "pin": {"Saw": 1}}}, "'shared' and 'pin'"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, arguments, message):
    with pytest.raises(cg.CellgraphError, match=message):
        cg.sweep(small_plant(), **arguments, out=tmp_path / "sweep")
    assert not (tmp_path / "sweep").exists()


def test_the_most_load_is_an_axis_that_shows_what_a_reserve_costs(tmp_path, solved):
    plant, limits = cg.read_plant(PAPER_EXAMPLE), {"cells": 3, "max_machines": 4, "out": tmp_path}
    cg.sweep(plant, **limits)
    points = cg.sweep(plant, **limits, max_load=[1, "90%"])
    assert {point.name: round(point.intercell_flow, 3) for point in points} == {
        "3x4@90": 290.906,
        "3x4": 235.758,
    }
    assert len(solved) == 2
    assert [row["max_load"] for row in rows(tmp_path)] == ["0.9", "1.0"]
    assert cg.violations(cg.read_layout(tmp_path / "3x4@90"), rules={"max_load": 0.9}) == []
    with pytest.raises(cg.InputError, match="differs in: rules"):
        cg.sweep(plant, **limits, rules={"balance": 0.1})


def test_any_attribute_of_the_plant_tells_two_sweeps_apart(tmp_path):
    plant = small_plant()
    cg.sweep(plant, cells=2, max_machines=2, out=tmp_path)
    plant.nodes["Key:2"]["alternatives"] = '{"Lathe": 0.25}'
    with pytest.raises(cg.InputError, match="differs in: plant"):
        cg.sweep(plant, cells=2, max_machines=2, out=tmp_path)


def test_a_range_that_is_too_long_names_the_limit(capsys):
    with pytest.raises(cg.InputError, match="more than 2,000 points"):
        cg.sweep(small_plant(), cells=range(1, 10**12))
    with pytest.raises(SystemExit):
        main(["sweep", str(PAPER_EXAMPLE), "--cells", "1:100000"])
    assert "more than 2,000 points" in capsys.readouterr().err
