"""The simulation, against queueing theory, another simulator, and times worked out by hand."""

import math
import shutil
import subprocess
import sys
from statistics import fmean, stdev

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph import sample
from cellgraph.model.wording import option_words
from cellgraph.simulation.sampling import releases, time_factors
from tests.plants import ROOT, small_layout
from tests.shops import DEPARTMENTS, FAMILIES, PERIOD, one_cell, shop, twins

LONG = 400_000
CHECKER = ROOT.parent / "shared" / "tools" / "check_lead_time.py"
EXACT = {"release_cv": 0, "process_cv": 0}


def markov_time(rate, service, machines):
    """The time in an M/M/c system, by Erlang's C formula."""
    work = rate * service
    queueing = work**machines / math.factorial(machines) / (1 - work / machines)
    waits = queueing / (queueing + sum(work**n / math.factorial(n) for n in range(machines)))
    return service + waits * service / (machines - work)


def assert_agrees(times, expected):
    assert times.half_width < 0.04 * expected
    assert abs(times.mean - expected) < 1.5 * times.half_width


@pytest.mark.parametrize("machines", [1, 2, 7])
def test_it_agrees_with_erlang(machines):
    layout = one_cell(shop({"Pin": (700, 1, [("Saw", machines)])}, {"Saw": machines}))
    times = cg.lead_times(layout, {"process_cv": 1}, batches=LONG)
    assert_agrees(times, markov_time(0.7, machines, machines))
    assert times.work_in_process == pytest.approx(0.7 * times.mean)


@pytest.mark.parametrize("cv", [0, 0.5, 1.5])
def test_it_agrees_with_pollaczek_and_khinchine(cv):
    layout = one_cell(shop({"Pin": (400, 1, [("Saw", 0.5)]), "Hub": (100, 1, [("Saw", 4)])}))
    wait = (0.4 * 0.5**2 + 0.1 * 4**2) * (1 + cv**2) / (2 * (1 - 0.6))
    assert_agrees(cg.lead_times(layout, {"process_cv": cv}, batches=LONG), wait + 0.6 / 0.5)


def test_it_agrees_with_a_jackson_network():
    saw, lathe, mill = ("Saw", 1.2), ("Lathe", 2), ("Mill", 2)
    routes = {"Pin": (200, 1, [saw, lathe, mill, lathe]), "Hub": (300, 1, [lathe, saw])}
    layout = one_cell(shop(routes, {"Lathe": 2}))
    times = cg.lead_times(layout, {"process_cv": 1}, batches=LONG)
    saws, lathes, mills = markov_time(0.5, 1.2, 1), markov_time(0.7, 2, 2), markov_time(0.2, 2, 1)
    assert_agrees(times, (0.5 * saws + 0.7 * lathes + 0.2 * mills) / 0.5)
    by_part = {part.part: part.lead_time for part in times.parts}
    assert by_part == pytest.approx({"Pin": saws + 2 * lathes + mills, "Hub": saws + lathes}, 0.03)
    waits = {queue.machine_type: queue.wait for queue in times.queues}
    assert waits == pytest.approx({"Saw": saws - 1.2, "Lathe": lathes - 2, "Mill": mills - 2}, 0.05)


def test_it_agrees_with_ciw_where_no_formula_is_exact():
    ciw = pytest.importorskip("ciw")

    def gamma(mean, cv):
        return ciw.dists.Gamma(cv**-2, mean * cv**2)

    layout = one_cell(shop({"Pin": (500, 1, [("Saw", 1.4), ("Lathe", 3)])}, {"Lathe": 2}))
    network = ciw.create_network(
        arrival_distributions=[gamma(2, 0.4), None],
        service_distributions=[gamma(1.4, 0.7), gamma(3, 0.7)],
        routing=[[0.0, 1.0], [0.0, 0.0]],
        number_of_servers=[1, 2],
    )
    ciw.seed(0)
    other = ciw.Simulation(network)
    other.simulate_until_max_customers(40_000)
    spans = [
        each.data_records[-1].exit_date - each.data_records[0].arrival_date
        for each in other.nodes[-1].all_individuals
    ]
    means = [fmean(spans[n : n + 4000]) for n in range(0, 40_000, 4000)]
    times = cg.lead_times(layout, {"release_cv": 0.4, "process_cv": 0.7}, batches=LONG)
    margin = 2.3 * stdev(means) / 10**0.5 + times.half_width
    assert abs(times.mean - fmean(means)) < margin < 0.06 * times.mean


@pytest.mark.parametrize(
    ("cells", "conditions", "expected"),
    [
        ("AAA", {}, 25 + 42 + 10),
        ("ABB", {"move_time": 7}, 77 + 7),
        ("AAA", {"move_time": 7, "transfer_batch": 2}, 77 - 0.8 * 20 - 0.8 * 10),
        ("ABB", {"move_time": 7, "transfer_batch": 2}, 77 + 7 - 0.8 * 10),
        ("AAA", {"transfer_batch": 50}, 77),
        (["A", "shared", "A"], {"move_time": 7, "transfer_batch": 2}, 77 + 2 * 7),
        ("AAA", {"setup_factor": 0.5}, 77 - 3.5),
    ],
)
def test_moves_overlaps_and_setups_count_as_stated(cells, conditions, expected):
    plant = shop({"Pin": (20, 10, [("Saw", 2, 5), ("Lathe", 4, 2), ("Mill", 1)])})
    layout = cg.evaluate(plant, dict(zip(["Saw", "Lathe", "Mill"], cells, strict=True)))
    times = cg.lead_times(layout, EXACT | conditions)
    assert times.mean - times.queueing == pytest.approx(expected)
    assert times.queueing < 0.01


def test_batches_are_equal_and_a_type_with_less_capacity_is_slower():
    plant = shop({"Pin": (25, 10, [("Saw", 3), ("Lathe", 3)])}, capacity={"Lathe": PERIOD / 2})
    assert cg.lead_times(one_cell(plant), EXACT).processing == pytest.approx(25 + 50)


def test_an_alternative_has_its_own_times():
    step = {"part": "Pin", "step": 1, "demand": 10, "batch_size": 5}
    rows = [
        step | {"machine_type": "New", "alternative": 1, "run_time": 1, "setup_time": 2},
        step | {"machine_type": "Old", "alternative": 2, "run_time": 3, "setup_time": 10},
    ]
    layout = one_cell(cg.read_plant(rows, capacity=PERIOD))
    layout.remove_edge("Pin:1", "New#1")
    layout.add_edge("Pin:1", "Old#1", kind="allocation", share=1.0)
    assert cg.lead_times(layout, EXACT | {"setup_factor": 0.5}).processing == pytest.approx(20)


@pytest.mark.parametrize(("model", "moves"), [("proportional", 0.5), ("routed", 0.25)])
def test_a_divided_step_follows_the_flow_model(model, moves):
    plant = shop({"Pin": (100, 1, [("Saw", 1), ("Lathe", 1)])}, {"Saw": 2, "Lathe": 2})
    layout = cg.evaluate(plant, [{"Saw#1", "Lathe#1"}, {"Saw#2", "Lathe#2"}]).layout
    layout.graph["flow_model"] = model
    shares = {"Saw#1": 0.5, "Saw#2": 0.5, "Lathe#1": 0.75, "Lathe#2": 0.25}
    for machine, share in shares.items():
        layout.add_edge(f"Pin:{1 + ('Lathe' in machine)}", machine, kind="allocation", share=share)
    assert cg.lead_times(layout).moves == pytest.approx(moves, abs=0.02)


def test_layouts_of_one_plant_get_the_same_random_numbers():
    pooled, split = (cg.lead_times(G) for G in (one_cell(twins()), cg.evaluate(twins(), FAMILIES)))
    assert pooled.processing == pytest.approx(split.processing, 1e-12)
    assert pooled.queueing < split.queueing
    assert cg.lead_times(one_cell(twins())) == pooled != cg.lead_times(one_cell(twins()), seed=1)


def test_times_are_in_hours_if_the_tables_state_a_unit():
    plant = shop({"Pin": (2, 1, [("Saw", 30), ("Lathe", 60)])}, heading="run_time (min)")
    layout = cg.evaluate(plant, [{"Saw#1"}, {"Lathe#1"}])
    for move_time in ("2h", "120 min", "7200s", 120):
        times = cg.lead_times(layout, EXACT | {"move_time": move_time})
        assert (times.processing, times.moving, times.unit) == (1.5, 2, "h")


def test_a_move_time_with_a_unit_needs_tables_with_one():
    with pytest.raises(cg.InputError, match="such as 240 if they are minutes"):
        cg.solve(twins(), conditions=cg.Conditions(move_time="4h"))
    in_days = shop({"Pin": (100, 1, [("Saw", 1)])}, heading="run_time (days)")
    with pytest.raises(cg.InputError, match="Give a plain number of days"):
        cg.solve(in_days, conditions=cg.Conditions(move_time="4h"))


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "3"])
@pytest.mark.parametrize("key", ["period", "usage", "batches", "batch_size", "setup_usage"])
def test_a_figure_that_was_edited_to_no_amount_is_named(key, value):
    layout = one_cell(twins())
    (layout.graph if key == "period" else layout.nodes["Pin:1"])[key] = value
    with pytest.raises(cg.InputError, match=f"has {key} {value!r}"):
        cg.lead_times(layout)


def test_setups_may_be_all_of_the_time():
    routes = {"Pin": [("Saw", 0, 1), ("Lathe", 0, 7)], "Hub": [("Drill", 0, 1), ("Lathe", 0, 7)]}
    plant = shop({part: (100, 1, steps) for part, steps in routes.items()}, {"Lathe": 2})
    today = DEPARTMENTS
    change = cg.evaluate(plant, FAMILIES, current=today).summary()["lead_time_change"]
    even = {"setup_factor": change["break_even_setup_factor"]}
    change = cg.evaluate(plant, FAMILIES, current=today, conditions=even).summary()
    assert abs(change["lead_time_change"]["fraction"]) < 0.02
    none = cg.evaluate(plant, FAMILIES, current=today, conditions={"setup_factor": 0})
    assert none.lead_time is None
    assert none.tables["queues"]["load"] == []


@pytest.mark.parametrize(
    "values",
    [
        *({"move_time": value} for value in (-1, "2 days", "soon", math.nan, True, "9" * 400)),
        *({"transfer_batch": value} for value in (0, "1", math.inf)),
        {"release_cv": 50},
        {"process_cv": None},
        {"setup_factor": -0.5},
        {"move_tim": 1},
    ],
    ids=lambda values: next(iter(values)),
)
def test_a_condition_that_cannot_be_is_named(values):
    with pytest.raises(cg.InputError, match=next(iter(values))):
        cg.Conditions.from_dict(values)


def test_a_queue_without_end_is_named_and_has_no_figure():
    result = cg.Result(one_cell(shop({"Pin": (500, 1, [("Saw", 1), ("Lathe", 2)])})))
    with pytest.raises(cg.InfeasibleError, match=r"'Lathe' in cell 1 \(100.0% load\) has no end"):
        cg.lead_times(result)
    assert result.summary()["lead_time"] is None
    assert "needs another machine" in result.summary()["lead_time_warnings"][0]


def test_a_run_that_is_too_short_and_assumed_batches_are_told():
    layout = one_cell(shop({"Pin": (995, "", [("Saw", 1)]), "Hub": (2, 2, [("Mill", 1)])}))
    short, assumed = cg.lead_times(layout).warnings
    assert "too short for 'Saw' in cell 1 (99.5% load)" in short
    assert "No batch size is stated for 1 part ('Pin')" in assumed
    assert cg.lead_times(one_cell(twins())).warnings == []


@pytest.mark.parametrize(
    ("plant", "why"),
    [
        (small_layout(), "no batches and times"),
        (nx.Graph([("Saw", "Mill", {"weight": 3})]), "no routings"),
        (cg.read_plant([{"part": "Pin", "machine_type": "Saw"}]), "no times"),
    ],
)
def test_one_line_says_why_there_is_none(plant, why):
    summary = cg.solve(plant, time_limit=0).summary()
    assert summary["lead_time"] is None
    (line,) = summary["lead_time_warnings"]
    assert why in line


@given(st.sampled_from([0, 0.2, 1, 3]), st.sampled_from([0.05, 0.7, 12.5]))
def test_rare_and_frequent_parts_are_released_at_their_rate(cv, expected):
    times, _ = releases(np.full(20_000, expected), cv, np.random.default_rng(0))
    assert len(times) / 20_000 == pytest.approx(expected, abs=0.03 * expected**0.5 * (1 + cv))
    assert (np.diff(times) >= 0).all()


@given(st.floats(0.01, 2))
def test_time_factors_have_the_mean_and_the_spread_asked_for(cv):
    assert (time_factors(cv).mean(), time_factors(cv).std()) == pytest.approx((1, cv), 1e-3)


@pytest.mark.skipif(not CHECKER.exists(), reason="the reference checker is not here")
def test_it_agrees_with_the_reference_checker_on_the_sample(tmp_path, no_pictures):
    """More capacity than the sample has keeps its busiest queues short, and so the interval."""
    rows = (sample.FOLDER / "machines.csv").read_text(encoding="utf-8").replace("108000", "140000")
    (tmp_path / "machines.csv").write_text(rows, encoding="utf-8")
    shutil.copy(sample.FOLDER / "routings.csv", tmp_path)
    plant, conditions = cg.read_plant(tmp_path), {"move_time": 240, "transfer_batch": 1}
    result = cg.solve(plant, cells=4, max_machines=7, rules={"balance": 0.05})
    cg.write_result(result, tmp_path / "result")
    flags = option_words(conditions | {"batches": 8000})
    said = subprocess.check_output(
        [sys.executable, "-E", CHECKER, tmp_path, tmp_path / "result", *flags]
    )
    mean, half_width = map(float, said.split()[2::2])
    times = cg.lead_times(result, conditions, batches=LONG)
    assert abs(60 * times.mean - mean) < half_width + 60 * times.half_width < 0.08 * mean
