import signal
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import assumptions, machine_cells
from cellgraph.search import annealer
from cellgraph.search.options import Clock
from cellgraph.studies import solve as solver
from tests.plants import PAPER_EXAMPLE, lay_out, limits, plants, small_layout, small_plant

TWO_PAIRS = {"cells": 2, "max_machines": 2}


def test_the_plant_is_left_untouched():
    plant = small_plant()
    cg.solve(plant, **TWO_PAIRS, rules=cg.Rules(shared=["Drill"]), current=small_layout())
    assert nx.utils.graphs_equal(plant, small_plant())


def test_the_layout_records_the_settings_that_made_it():
    rules = cg.Rules(min_machines=2)
    result = cg.solve(small_plant(), cells=np.int64(2), max_machines=2, seed=3, rules=rules)
    assert result.layout.graph == TWO_PAIRS | {
        "method": "fast",
        "flow_model": "proportional",
        "seed": 3,
        "rules": '{"min_machines": 2}',
    }
    assert type(result.layout.graph["cells"]) is int


def test_a_seed_fixes_the_layout_and_the_trace_leads_to_it():
    plant = cg.read_plant(PAPER_EXAMPLE)
    one, other = (cg.solve(plant, cells=3, max_machines=4, jobs=jobs) for jobs in (1, 2))
    assert nx.utils.graphs_equal(one.layout, other.layout)
    seconds, cuts = map(list, zip(*one.trace, strict=True))
    assert seconds == sorted(seconds)
    assert cuts == sorted(cuts, reverse=True)
    assert cuts[-1] == pytest.approx(one.intercell_flow) == pytest.approx(235.758, abs=1e-3)


def test_a_hand_built_graph_needs_no_machines_and_may_have_any_ids():
    plant = nx.DiGraph()
    for node, machine_type in [(1, "Saw"), (2, "Lathe"), (("x", 3), "Mill")]:
        plant.add_node(node, kind="operation", machine_type=machine_type, usage=1)
    plant.add_node("the old saw", kind="machine", machine_type="Saw", owner="Works 2")
    plant.add_edge(1, 2, kind="flow", flow=9)
    plant.add_edge(2, ("x", 3), kind="flow", flow=4)
    result = cg.solve(plant, **TWO_PAIRS)
    assert cg.partition(result.layout) == [{"the old saw", "Lathe#1"}, {"Mill#1"}]
    assert result.layout.nodes["the old saw"]["owner"] == "Works 2"
    assert result.intercell_flow == 4


def test_a_layout_given_as_the_plant_leaves_nothing_behind():
    rules = cg.Rules(extra_machines=1, shared=["Drill"])
    earlier = cg.solve(small_plant(), cells=2, rules=rules, time_limit=0.2).layout
    assert cg.bought_machines(earlier)
    again, fresh = (cg.solve(plant, **TWO_PAIRS).layout for plant in (earlier, small_plant()))
    assert nx.utils.graphs_equal(again, fresh)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cells": 0}, "cells is 0"),
        ({"max_machines": 2.5}, "max_machines is 2.5"),
        ({"method": "exat"}, "Did you mean 'exact'"),
        ({"flow_model": "route"}, "Did you mean 'routed'"),
        ({"seed": -1}, "seed is -1"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"jobs": 0}, "jobs is 0"),
        ({"progress": True}, "progress is True"),
        ({"rules": 3}, "Give a Rules object"),
        ({"current": 3}, "neither a layout"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(cg.InputError, match=message):
        cg.solve(small_plant(), **TWO_PAIRS | arguments)


def test_a_plant_without_operations_is_refused():
    with pytest.raises(cg.InputError, match="no operations"):
        cg.solve(nx.DiGraph(), **TWO_PAIRS)


@settings(max_examples=25)
@given(st.data(), plants(), st.sampled_from(["fast", "paper"]))
def test_layouts_are_feasible_and_numbered_without_gaps(data, plant, method):
    result = cg.solve(plant, **data.draw(limits(plant)), method=method, time_limit=0.02)
    numbers = set(machine_cells(result.layout).values())
    assert cg.violations(result.layout) == []
    assert numbers == set(range(1, len(numbers) + 1))


@settings(max_examples=25)
@given(st.data(), plants(), st.sampled_from(["fast", "paper"]), st.sampled_from([0, 0.02]))
def test_a_start_is_never_made_worse(data, plant, method, time_limit):
    order = data.draw(st.permutations(cg.machines(plant)))
    start = lay_out(plant, {machine: 7 + index // 2 for index, machine in enumerate(order)})
    result = cg.solve(
        plant, cells=len(order), max_machines=2, start=start, method=method, time_limit=time_limit
    )
    assert result.intercell_flow <= cg.intercell_flow(start) + 1e-9


def test_an_infeasible_start_is_refused_with_what_it_breaks():
    with pytest.raises(cg.InfeasibleError, match="Cell 1 has 2 machines, more than 1"):
        cg.solve(small_plant(), cells=4, max_machines=1, start=small_layout())


def test_the_papers_method_honours_shared_and_refuses_other_rules():
    arguments = {"plant": cg.read_plant(PAPER_EXAMPLE), "cells": 3, "method": "paper"}
    assert cg.solve(**arguments).intercell_flow <= 360
    assert cg.shared_flow(cg.solve(**arguments, rules=cg.Rules(shared=["4"])).layout) > 0
    with pytest.raises(cg.InputError, match="cannot honour these rules: pin"):
        cg.solve(**arguments, rules=cg.Rules(pin={"4": 1}))


def test_the_exact_method_proves_the_papers_example_without_split_operations():
    rules = cg.Rules(split_operations=False)
    plant = cg.read_plant(PAPER_EXAMPLE)
    result = cg.solve(plant, cells=3, max_machines=4, method="exact", rules=rules)
    assert result.intercell_flow == pytest.approx(538)
    assert result.proven_optimal


@pytest.mark.parametrize(
    ("given", "chosen"),
    [
        ({"cells": 3}, (3, 4)),
        ({"cells": 5}, (5, 2)),
        ({"max_machines": 4}, (3, 4)),
        ({"max_machines": 10}, (1, 10)),
        ({}, (2, 6)),
        ({"max_machines": 10, "rules": cg.Rules(apart=[["1", "2", "3"]])}, (3, 10)),
        ({"cells": 5, "rules": cg.Rules(pin={"1": 1})}, (5, 3)),
    ],
)
def test_a_missing_limit_is_chosen_to_fit_the_rules_and_is_stated(given, chosen):
    layout = cg.solve(cg.read_plant(PAPER_EXAMPLE), **given, time_limit=0).layout
    assert (layout.graph["cells"], layout.graph["max_machines"]) == chosen
    assert "Chose at most" in assumptions(layout)[-1]


def test_a_type_that_every_part_visits_is_suggested_for_sharing():
    builder = cg.PlantBuilder()
    for part in range(18):
        steps = [f"Cut {part % 3}", "Gauge", f"Finish {part % 3}"]
        builder.route(f"P{part}", [(name, 0.01) for name in steps])
    arguments = {"plant": builder.build(), "cells": 3, "max_machines": 3, "time_limit": 0.2}
    (advice,) = cg.solve(**arguments).advice
    assert 'shared = ["Gauge"]' in advice
    followed = cg.solve(**arguments, rules=cg.Rules(shared=["Gauge"]))
    assert (followed.intercell_flow, followed.advice) == (0, ())


def crossed_layout(plant):
    return lay_out(plant, {unit: 1 + index % 3 for index, unit in enumerate(cg.machines(plant))})


def test_all_searches_share_one_time_limit(monkeypatch):
    plant, clock, search = cg.read_plant(PAPER_EXAMPLE), [0.0], annealer.search

    class SteeredClock(Clock):
        seconds = property(lambda _: clock[-1])

    def using_all_its_time(problem, start, options, **more):
        clock.append(clock[-1] + options.time_limit)
        return search(problem, start, replace(options, time_limit=0.2), **more)

    monkeypatch.setattr(annealer, "search", using_all_its_time)
    monkeypatch.setattr("cellgraph.studies.run.Clock", SteeredClock)
    rules, today = cg.Rules(extra_machines=1), crossed_layout(plant)
    cg.solve(plant, cells=3, max_machines=4, rules=rules, current=today, time_limit=100)
    # Today's allocation, a first layout, the layout, and two for the saving of its purchase.
    assert len(clock) - 1 == 5
    assert clock[-1] == pytest.approx(100)


@pytest.mark.parametrize("stage", ["allocating", "searching", "pricing"])
def test_ctrl_c_ends_every_search_and_keeps_a_layout(stage):
    plant, stages = cg.read_plant(PAPER_EXAMPLE), []

    def press(event):
        stages.append(event.stage)
        if event.stage == stage and stages.count(stage) == 1:
            signal.raise_signal(signal.SIGINT)

    result = cg.solve(
        plant,
        cells=3,
        max_machines=4,
        rules=cg.Rules(extra_machines=1),
        current=crossed_layout(plant),
        time_limit=0.6,
        progress=press,
    )
    assert result.interrupted
    assert stages[-1] == stage
    assert cg.violations(result.layout) == []
    assert result.intercell_flow <= cg.intercell_flow(result.current) + 1e-9


def test_ctrl_c_after_the_search_does_not_cost_the_layout(monkeypatch):
    monkeypatch.setattr(solver, "name_cells", lambda _: signal.raise_signal(signal.SIGINT))
    assert cg.solve(small_plant(), **TWO_PAIRS).intercell_flow == 10
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
