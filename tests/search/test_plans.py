import pytest
from hypothesis import given

import cellgraph as cg
from cellgraph.model.graph import allocation
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.plans import read_plan
from tests.search.cases import Case, solvable_cases


@given(solvable_cases())
def test_a_plan_written_to_the_graph_reads_back_with_the_same_cut(case):
    problem = case.problem()
    plan = feasible_plan(problem)
    again = read_plan(problem, case.layout(plan))
    assert (again.units == plan.units).all()
    assert problem.cut(again) == pytest.approx(case.checked_cut(plan), abs=1e-9)


def one_cell_of_lathes(usages, units):
    plant = cg.PlantBuilder().route("P", [("Lathe", usage) for usage in usages])
    case = Case(plant.machines("Lathe", units).build(), 1, units)
    return case.layout(feasible_plan(case.problem()))


def test_work_is_spread_evenly_over_a_cells_machines():
    loads = cg.machine_loads(one_cell_of_lathes([0.25] * 4, units=2))
    assert list(loads.values()) == [0.5, 0.5]


def test_a_tight_packing_is_preferred_to_splitting_an_operation():
    layout = one_cell_of_lathes([0.5, 0.5, 0.375, 0.375, 0.25], units=2)
    assert [len(machines) for machines in allocation(layout).values()] == [1] * 5
    assert cg.violations(layout) == []
