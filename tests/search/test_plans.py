from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import allocation
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.packing import EVEN_ENOUGH, spread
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


@given(st.lists(st.floats(0, 2), min_size=1, max_size=8), st.integers(1, 5), st.floats(0, 0.02))
def test_twins_in_a_cell_get_even_loads_within_their_range(usages, units, band):
    mean, loads, shares = sum(usages) / units, [0.0] * units, Counter()
    packing = spread(np.array(usages), units, mean - band, mean + band)
    for (operation, unit), share in packing.items():
        loads[unit] += share * usages[operation]
        shares[operation] += share
    assert loads == pytest.approx([mean] * units, abs=min(band, EVEN_ENOUGH) + 1e-7)
    assert list(shares.values()) == pytest.approx([1] * len(usages))
    assert len(packing) < len(usages) + units
