"""Lead time in a result, and as the objective."""

import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.cli.summary import print_result
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.state import Stage
from cellgraph.search.annealer.kernels.totals import feasible_cost
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_problem, with_queues
from cellgraph.studies.result_folder import save_result
from tests.io.reading.files import write_texts
from tests.shops import DEPARTMENTS, FAMILIES, PERIOD, shop, twins

AIM = {"objective": "lead-time", "cells": 2, "max_machines": 2}


def compared(**conditions):
    return cg.evaluate(twins(), FAMILIES, current=DEPARTMENTS, conditions=conditions)


def test_cells_that_split_a_queue_are_said_to_be_slower():
    result = compared()
    summary = result.summary()
    change = summary["lead_time_change"]
    assert summary["lead_time"] == cg.lead_times(result).mean == result.lead_time
    assert summary["current"]["lead_time"] == cg.lead_times(result.current).mean
    assert change["steady_releases"] < change["random_releases"] == change["fraction"]
    assert change["fraction"] > 0.3
    assert any("longer than today's" in line and "lead-time" in line for line in result.advice)
    assert result.tables["queues"]["machine_type"][:2] == ["Lathe", "Lathe"]
    assert sum(result.tables["queues"]["added"]) == pytest.approx(
        summary["lead_time_queueing"] - summary["current"]["lead_time_queueing"], 0.03
    )
    assert min(result.tables["part_lead_times"]["change"]) > 0.2


@pytest.mark.parametrize("condition", ["move_time", "setup_factor"])
def test_at_the_break_even_the_cells_are_as_fast_as_today(condition):
    even = compared().summary()["lead_time_change"][f"break_even_{condition}"]
    assert abs(compared(**{condition: even}).summary()["lead_time_change"]["fraction"]) < 0.01


@pytest.mark.parametrize("suffix", ["json", "graphml", "gexf", "gml"])
def test_an_export_keeps_the_batches_the_conditions_and_today(suffix, tmp_path):
    result = compared(move_time=3, setup_factor=0.5)
    cg.write_layout(result, tmp_path / f"layout.{suffix}")
    again = cg.Result(cg.read_layout(tmp_path / f"layout.{suffix}")).summary()
    assert again["lead_time"] == pytest.approx(result.lead_time)
    today = compared(move_time=3).summary()["current"]["lead_time"]
    assert again["current"]["lead_time"] == pytest.approx(today)


def test_flags_change_single_conditions_of_a_saved_layout(tmp_path, capsys, no_pictures):
    routings = "part,machine_type,run_time (min),demand,batch_size\nPin,Saw,3,8,2\nPin,Mill,6,8,2"
    plant = [str(write_texts(tmp_path, r=routings) / "r.csv"), "--capacity", "40h"]
    out = str(tmp_path / "out")
    main(["solve", *plant, "--max-machines", "1", "--move-time", "4h", "--out", out])
    assert "a move between cells takes 4 h" in capsys.readouterr().out
    main(["evaluate", *plant, "--layout", out, "--process-cv", "0", "--json"])
    summary = json.loads(capsys.readouterr().out)
    assert (summary["lead_time_moving"], summary["time_unit"]) == (4, "h")
    assert summary["lead_time_processing"] == pytest.approx(0.3)


def test_a_logs_own_lead_time_stands_beside_ours(tmp_path, capsys):
    log = """order,machine,start,end
        A,Saw,2025-01-01 08:00,2025-01-01 10:00\nA,Mill,2025-01-03 06:00,2025-01-03 08:00
        B,Saw,2025-01-02 08:00,2025-01-02 10:00\nB,Mill,2025-01-06 06:00,2025-01-06 08:00"""
    main(["solve", str(write_texts(tmp_path, log=log))])
    said = capsys.readouterr().out
    assert "the log's orders took 72 h, or 3 days, by the calendar" in said
    assert re.search(r"Lead time, working time for a batch +4\.0\d? h", said)


@pytest.mark.parametrize(("move_time", "lathes_together"), [(0.5, True), (100, False)])
def test_the_objective_weighs_queues_against_moves(move_time, lathes_together):
    result = cg.solve(twins(), **AIM, conditions={"move_time": move_time})
    assert ({"Lathe#1", "Lathe#2"} in cg.partition(result)) == lathes_together
    assert not result.proven_optimal
    assert result.summary()["format_version"] == 3


def test_loads_are_sensible_with_no_load_rules_and_on_a_floor_too():
    routes = {f"P{n}": (100, 1, [("Saw", 0.1), ("Lathe", 2)]) for n in range(9)}
    plant, aim = shop(routes, {"Lathe": 3}), AIM | {"max_machines": 3}
    for floor in (None, cg.Floor()):
        loads = cg.machine_loads(cg.solve(plant, **aim, conditions={"move_time": 1}, floor=floor))
        assert all(0.3 < loads[f"Lathe#{n}"] < 0.8 for n in (1, 2, 3))


def test_a_purchase_saves_time_and_the_rules_hold():
    rules = cg.Rules(extra_machines=1, apart=[("Saw", "Drill")])
    aim = AIM | {"max_machines": 4, "conditions": {"move_time": 5}}
    result = cg.solve(twins(), **aim, rules=rules)
    without = cg.solve(twins(), **aim, rules=cg.Rules(apart=rules.apart))
    (bought,) = cg.bought_machines(result)
    assert (bought.machine_type, cg.violations(result)) == ("Lathe", [])
    assert bought.saves == pytest.approx(without.lead_time - result.lead_time, 0.25)


@pytest.mark.parametrize(
    ("plant", "options", "said"),
    [
        (twins(), {}, "Give --move-time"),
        (twins(), {"conditions": {"transfer_batch": 2}}, "below the batch size"),
        (twins(), {"conditions": {"move_time": 1}, "method": "exact"}, "--method fast"),
        (cg.PlantBuilder().route("Pin", ["Saw"]).build(), {}, "no times"),
    ],
)
def test_the_objective_asks_for_what_it_needs(plant, options, said):
    with pytest.raises(cg.InputError, match=said):
        cg.solve(plant, **AIM, **options)


STEPS = st.tuples(st.sampled_from(["A", "B", "C", "A|B", "C|A"]), st.integers(0, 9))


@settings(max_examples=25)
@given(st.lists(st.lists(STEPS, min_size=1, max_size=4), min_size=1, max_size=4), st.integers(0, 9))
def test_the_annealers_running_cost_is_the_formulas(routes, seed):
    rows = [
        {"part": f"P{n}", "machine_type": name, "run_time": time, "setup_time": 1, "demand": 20}
        | {"step": step}
        for n, steps in enumerate(routes)
        for step, (name, time) in enumerate(steps, 1)
    ]
    machines = [{"machine_type": name, "units": 4, "capacity": PERIOD} for name in "ABC"]
    plant = cg.read_plant({"routings": rows, "machines": machines})
    plant.graph["conditions"] = '{"move_time": 20}'
    problem = with_queues(read_problem(plant, 3, 12, cg.Rules(), routed=seed > 6), plant)
    state = new_state(problem, feasible_plan(problem), seed)
    set_costs(state, 1e6, 1e6, TieBreakers(), 1.0)
    stage = Stage(effort=1, hot=1, cold=1, machines=0.3, fetching=0.3, fractions=0.3)
    anneal(state, stage.scaled(20_000, 0.05), np.zeros(1, np.int64))
    assert math.isfinite(feasible_cost(state))
    assert feasible_cost(state) == pytest.approx(problem.cost(saved_plan(problem, state)))


def departments_in_a_line():
    rows = {"machine_type": ["Saw", "Drill", "Lathe", "Lathe"], "cell": list("AABB")}
    return rows | {"x": [1.5, 4.5, 10.5, 13.5], "y": [1.5] * 4}


@pytest.mark.parametrize("floor", [cg.Floor(), None])
def test_limits_that_are_chosen_under_max_moves_leave_today_feasible(floor):
    today = departments_in_a_line() | {"cell": list("ABBB"), "x": [1.5, 7.5, 10.5, 13.5]}
    aim = {"objective": "lead-time", "conditions": {"move_time": 100}, "floor": floor}
    result = cg.solve(twins(), **aim, current=today, rules={"max_moves": 1})
    assert result.layout.graph["max_machines"] == 4
    assert not any("least intercell flow" in line for line in result.advice)


def test_todays_cells_stay_where_the_machines_that_should_move_find_no_place():
    # Each machine is fixed, and too far from the other cell to join it where it stands.
    today = departments_in_a_line()
    names = "Saw#1", "Drill#1", "Lathe#1", "Lathe#2"
    today["x"] = [1.5, 4.5, 30.5, 33.5]
    floor = cg.Floor(fixed={name: (x, 1.5) for name, x in zip(names, today["x"], strict=True)})
    options = {"conditions": {"move_time": 100}, "rules": {"max_moves": 2}, "floor": floor}
    result = cg.solve(twins(), **AIM, **options, current=today)
    assert (cg.moved_machines(result), cg.violations(result)) == ([], [])
    assert any("today's cells stay" in line for line in result.advice)


def test_a_results_floor_table_keeps_its_objective(tmp_path, no_pictures):
    result = cg.solve(twins(), **AIM, conditions={"move_time": 100}, floor=cg.Floor())
    save_result(result, tmp_path / "out")
    again = cg.evaluate(twins(), tmp_path / "out" / "floor.csv")
    assert (again.objective, again.lead_time) == ("lead-time", pytest.approx(result.lead_time))


def test_each_queue_without_end_is_named_with_a_cure_that_fits(capsys):
    plant = shop({"Pin": (200, 2, [("Saw", 5), ("Lathe", 5)])}, {"Saw": 2, "Lathe": 2})
    split = cg.evaluate(plant, [{"Saw#1", "Lathe#1"}, {"Saw#2", "Lathe#2"}]).layout
    pooled = cg.evaluate(plant, {"Saw": "A", "Lathe": "B"}).layout
    for operation, machine in list(split.edges):
        if split.edges[operation, machine]["kind"] == "allocation":
            split.remove_edge(operation, machine)
            own = f"{split.nodes[machine]['machine_type']}#1"
            split.add_edge(operation, own, kind="allocation", share=1.0)
    with pytest.raises(cg.InfeasibleError, match=r"queues for .* have no end.*--objective"):
        cg.lead_times(split)
    assert not any("cost no time" in a for a in cg.evaluate(plant, split, current=pooled).advice)
    print_result(cg.evaluate(plant, pooled, current=split))
    assert "Today: There is no lead time, since the queues for" in capsys.readouterr().out
    split.graph["objective"] = "lead-time"
    with pytest.raises(cg.InfeasibleError, match=r"--max-load 0\.85\.$"):
        cg.lead_times(split)


def test_a_start_keeps_its_moves_where_there_is_no_time_to_place_new_ones():
    today = departments_in_a_line() | {"x": [1.5, 4.5, 30.5, 33.5]}
    options = {"conditions": {"move_time": 100}, "rules": {"max_moves": 2}, "floor": cg.Floor()}
    first = cg.solve(twins(), **AIM, **options, current=today)
    again = cg.solve(twins(), **AIM, **options, current=today, start=first, time_limit=0)
    assert again.intercell_flow == first.intercell_flow == 0
    assert cg.violations(again) == []
