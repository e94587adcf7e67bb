import pytest

import cellgraph as cg
from cellgraph.search.annealer.linear_shares import optimal_routed_shares
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_allocation_problem
from tests.plants import PAPER_EXAMPLE


def loads(result):
    return {machine: round(load, 2) for machine, load in cg.machine_loads(result.layout).items()}


def test_a_machine_with_no_work_joins_its_busy_twin_where_there_is_room():
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), ("Lathe", 0.9)])
    plant = builder.route("Plate", [("Mill", 0.2), ("Drill", 0.2)]).machines("Lathe", 2).build()
    result = cg.solve(plant, cells=3, max_machines=3)
    assert (result.intercell_flow, loads(result)["Lathe#1"]) == (0, 0.45)
    assert len(cg.partition(result.layout)) == 2


def test_parts_that_could_run_in_either_cell_are_shared_out():
    builder = cg.PlantBuilder().machines("Saw", 2).machines("Lathe", 2)
    for part in "ABCD":
        builder.route(part, [("Saw", 0.1), ("Lathe", 0.2)])
    result = cg.solve(builder.build(), cells=2, max_machines=2)
    assert result.intercell_flow == 0
    assert sorted(loads(result).values()) == [0.2, 0.2, 0.4, 0.4]


def test_no_machine_leaves_todays_cell_for_a_lower_peak():
    plant = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), ("Lathe", 0.9)]).machines("Lathe", 2)
    today = [{"Saw#1", "Lathe#1"}, {"Lathe#2"}]
    result = cg.solve(plant.build(), cells=2, max_machines=3, current=today)
    assert cg.moved_machines(result.layout) == []


@pytest.mark.parametrize("method", ["fast", "exact"])
def test_work_leaves_its_usual_type_only_for_less_flow(method):
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.1), {"New": 0.5, "Old": 0.3}], flow=9)
    builder.route("Pin", [("Saw", 0.1), ("New", 0.4)], flow=9)
    plant = builder.route("Plate", [("Mill", 0.1), {"New": 0.05, "Old": 0.2}], flow=5).build()
    together = cg.solve(plant, cells=1, method=method)
    assert cg.alternative_work(together.layout) == []
    apart = cg.solve(plant, cells=2, max_machines=2, method=method)
    assert apart.intercell_flow == 0
    assert cg.alternative_work(apart.layout) == [("Plate:2", "New", "Old#1", "Old", 1, 0.2, 0.05)]


def test_the_last_program_gives_the_machines_their_best_routed_shares():
    best = cg.solve(cg.read_plant(PAPER_EXAMPLE), cells=3, max_machines=4, flow_model="routed")
    problem = read_allocation_problem(best.layout, cg.Rules(), routed=True)
    naive = feasible_plan(problem)
    assert problem.cut(naive) > 100
    assert problem.cut(optimal_routed_shares(problem, naive)) == pytest.approx(75.620, abs=1e-3)
