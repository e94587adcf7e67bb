from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import allocation, machine_cells
from cellgraph.search.options import SearchOptions
from cellgraph.search.paper.annealing import run_paper
from cellgraph.search.paper.solution import Change, Solution
from tests.plants import PAPER_EXAMPLE, limits, plants, small_layout, small_plant
from tests.search.cases import Case


@pytest.fixture
def allocated():
    G = cg.read_plant(PAPER_EXAMPLE)
    cg.allocate(G)
    return G


@pytest.fixture
def grouped(allocated):
    cg.group_machines(allocated, cells=3, max_machines=4)
    return allocated


def test_the_example_needs_the_papers_units(allocated):
    assert cg.minimum_units(allocated) == {"1": 3, "2": 3, "3": 2, "4": 2}


def test_the_allocation_is_table_4(allocated):
    assert {machine: set(allocated.pred[machine]) for machine in cg.machines(allocated)} == {
        "1#1": {"5"},
        "1#2": {"9"},
        "1#3": {"12"},
        "2#1": {"14"},
        "2#2": {"2", "10"},
        "2#3": {"6", "7"},
        "3#1": {"8", "15", "16"},
        "3#2": {"4", "16"},
        "4#1": {"11"},
        "4#2": {"1", "3", "13"},
    }
    assert allocation(allocated)["16"] == pytest.approx({"3#2": 0.82, "3#1": 0.18}, abs=0.005)


def test_the_machine_flows_have_the_totals_of_table_5(allocated):
    totals = dict(cg.machine_graph(allocated).degree(weight="flow"))
    printed = [623, 596, 347, 361, 505, 715, 497, 453, 221, 727]
    assert [totals[machine] for machine in sorted(totals)] == pytest.approx(printed, abs=1.0001)


def test_the_core_machines_are_the_papers(allocated):
    assert cg.core_machines(allocated, 3) == ["4#2", "1#2", "2#2"]


def test_the_initial_cells_are_table_8(grouped):
    assert cg.partition(grouped) == [
        {"4#2", "2#3", "3#1"},
        {"1#2", "3#2", "2#1", "4#1"},
        {"2#2", "1#1", "1#3"},
    ]
    assert cg.intercell_flow(grouped) == pytest.approx(898.5, abs=0.05)


def test_the_first_neighbour_moves_operation_10_since_7_cannot(grouped):
    before = allocation(grouped)
    run = cg.anneal(grouped, max_solutions=1)
    assert [step.move for step in run.trace] == ["initial solution", "operation 10 to 2#3"]
    assert allocation(grouped) == before | {"10": {"2#3": 1.0}}


def test_annealing_ends_at_360_or_less(grouped):
    run = cg.anneal(grouped)
    assert cg.violations(grouped) == []
    assert cg.intercell_flow(grouped) == pytest.approx(run.trace[-1].best)
    assert run.trace[-1].best <= 360
    assert {step.move.split()[0] for step in run.trace[1:]} == {"operation", "machine", "new"}


def test_each_level_has_k_solutions_for_each_operation(grouped):
    run = cg.anneal(grouped, initial_temperature=80, cooling=0.5, level_factor=2, max_solutions=70)
    assert [step.temperature for step in run.trace[1:]] == [80] * 32 + [40] * 32 + [20] * 6


@pytest.mark.parametrize(
    ("criterion", "value"),
    [("max_solutions", 5), ("freezing_temperature", 40), ("min_acceptance", 1), ("time_limit", 0)],
)
def test_each_criterion_stops_the_run(grouped, criterion, value):
    assert cg.anneal(grouped, **{criterion: value}).stopped_by == criterion


def test_a_seed_fixes_the_run(grouped):
    def moves(seed):
        return [step.move for step in cg.anneal(grouped.copy(), seed=seed, max_solutions=200).trace]

    assert moves(1) == moves(1) != moves(2)


def test_the_whole_procedure_is_its_steps_in_turn():
    plant, grouped = small_plant(), small_plant()
    cg.allocate(grouped)
    cg.group_machines(grouped, 3, 2, seed=1)
    runs = run_paper(plant, 3, 2, SearchOptions(seed=1)), cg.anneal(grouped, seed=1)
    assert [step.move for step in runs[0].trace] == [step.move for step in runs[1].trace]
    assert nx.utils.graphs_equal(plant, grouped)


def test_ctrl_c_leaves_the_best_layout(grouped):
    seen = []

    def interrupt(progress):
        seen.append(progress.intercell_flow)
        if progress.intercell_flow < 700:
            raise KeyboardInterrupt

    assert cg.anneal(grouped, progress=interrupt).interrupted
    assert cg.violations(grouped) == []
    assert cg.intercell_flow(grouped) == pytest.approx(seen[-1])


def test_a_machine_that_moves_takes_its_new_cells_name():
    layout = small_layout()
    layout.nodes["Lathe#1"]["cell"] = 2
    for machine, cell in machine_cells(layout).items():
        layout.nodes[machine]["cell_name"] = {1: "North", 2: "South"}[cell]
    cg.anneal(layout, cells=2, max_machines=3)
    names = nx.get_node_attributes(layout, "cell_name")
    assert names["Saw#1"] == names["Lathe#1"] != names["Mill#1"] == names["Drill#1"]


def test_a_graph_with_no_machines_gets_the_fewest():
    G = nx.DiGraph()
    G.add_node("turn", kind="operation", machine_type="Lathe", usage=2.5)
    cg.allocate(G)
    assert sorted(cg.machine_loads(G).values()) == pytest.approx([0.5, 1, 1])


@settings(max_examples=60)
@given(st.data(), plants(), st.sampled_from(["proportional", "routed"]), st.booleans())
def test_every_layout_is_feasible_and_its_cut_is_the_traces_best(data, plant, flow_model, share):
    shared = list(cg.minimum_units(plant))[:share]
    case = Case(plant, rules=cg.Rules(shared=shared), **data.draw(limits(plant)))
    G = case.graph()
    cg.allocate(G)
    cg.group_machines(G, case.cells, case.max_machines)
    trace = cg.anneal(G, flow_model=flow_model, max_solutions=30).trace
    assert case.violations(G) == []
    assert cg.intercell_flow(G, flow_model) == pytest.approx(trace[-1].best, abs=1e-9)
    assert all(later.best <= earlier.best for earlier, later in pairwise(trace))


def test_rules_that_it_cannot_honour_are_named():
    rules = cg.Rules(pin={"Saw": 1}, split_operations=False, min_machines=1, extra_machines=0)
    with pytest.raises(cg.InputError, match=r"cannot honour these rules: split_operations, pin\."):
        cg.solve(small_plant(), method="paper", rules=rules)


def test_a_plant_with_no_order_of_steps_is_refused():
    plant = cg.PlantBuilder().operation("P:Saw", "Saw", part="P", visits=1).build()
    with pytest.raises(cg.InputError, match="no order of steps"):
        cg.solve(plant, method="paper")


def test_steps_out_of_order_say_what_comes_first():
    with pytest.raises(cg.InputError, match="Call allocate first"):
        cg.core_machines(small_plant(), 2)
    with pytest.raises(cg.InputError, match="group_machines first"):
        cg.anneal(small_plant())


def test_too_little_room_and_too_few_units_are_refused(allocated):
    with pytest.raises(cg.InfeasibleError, match="Too little room"):
        cg.group_machines(allocated, 3, 3)
    with pytest.raises(cg.InfeasibleError, match=r"'Saw' has 1 unit and work for 1\.5,"):
        cg.allocate(cg.PlantBuilder().operation("cut", "Saw", 1.5).machines("Saw", 1).build())


@pytest.mark.parametrize("argument", [{"cooling": 1}, {"time_limit": -1}, {"seed": 0.5}])
def test_a_parameter_out_of_range_is_named(grouped, argument):
    with pytest.raises(cg.InputError, match=next(iter(argument))):
        cg.anneal(grouped, **argument)


def test_no_two_placings_are_taken_for_the_same_solution(grouped):
    solution, machines = Solution(grouped, routed=False), cg.machines(grouped)[:7]
    placings = [dict(zip(machines, cells, strict=True)) for cells in product([1, 2, 3], repeat=7)]
    fingerprints = {solution.fingerprint_after(Change({}, cells)) for cells in placings}
    assert len(fingerprints) == len(placings)


@pytest.mark.parametrize("step", [cg.allocate, lambda G: cg.group_machines(G, 4, 3), cg.anneal])
def test_a_view_is_refused_and_its_graph_left_alone(grouped, step):
    before = grouped.copy()
    with pytest.raises(cg.InputError, match=r"G\.copy\(\)"):
        step(grouped.subgraph(grouped))
    assert nx.utils.graphs_equal(grouped, before)


def test_shares_are_plain_floats_whatever_the_usage_is():
    G = nx.DiGraph()
    G.add_node("turn", kind="operation", machine_type="Lathe", usage=np.float32(1.7))
    cg.allocate(G)
    assert [type(share) for share in allocation(G)["turn"].values()] == [float, float]
