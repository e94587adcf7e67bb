import csv
import math
import signal

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.search import annealer
from cellgraph.search.annealer.regions import Region, divide, join
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.options import SearchOptions
from tests.plants import PAPER_EXAMPLE, SHARED, needs_shared
from tests.search.cases import Case, cases, least_whole_cut, solvable_cases, tiny_plants


@pytest.fixture(scope="module")
def paper():
    return cg.read_plant(PAPER_EXAMPLE)


def families(count, parts, usage, hub=False):
    """Each family has three types of its own and one unit of a common one."""
    builder, rng = cg.PlantBuilder(), np.random.default_rng(0)
    for part in rng.permutation(count * parts):
        types = [*(f"T{part % count}-{n}" for n in rng.permutation(3)), "Common"]
        steps = [(name, usage / parts) for name in types] + [("Hub", 0.0)] * hub
        builder.route(f"P{part}", steps, flow=int(rng.integers(1, 30)))
    return builder.machines("Common", count).build()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("model", "optimum"), [("proportional", 235.758), ("routed", 75.620)])
def test_the_papers_example_reaches_its_proven_optimum(paper, model, optimum, seed):
    result = cg.solve(paper, cells=3, max_machines=4, flow_model=model, seed=seed)
    assert result.intercell_flow == pytest.approx(optimum, abs=1e-3)


@settings(max_examples=25)
@given(solvable_cases(cases(tiny_plants(), split=st.just(False))))
def test_on_tiny_plants_the_search_matches_enumeration(case):
    assert case.solve().intercell_flow == pytest.approx(least_whole_cut(case))


@pytest.mark.parametrize("model", ["proportional", "routed"])
def test_a_seed_fixes_the_layout_whatever_the_cores(paper, model):
    problem = Case(paper, 5, 2, flow_model=model).problem()
    start = feasible_plan(problem)
    one, several, other_seed = (
        annealer.search(problem, start, SearchOptions(seed=seed, jobs=jobs), effort_factor=0.3)
        for seed, jobs in [(4, 1), (4, 3), (5, 3)]
    )
    assert (one.plan.units == several.plan.units).all()
    assert (one.plan.shares != several.plan.shares).nnz == 0
    assert one.moves == several.moves != other_seed.moves


@pytest.mark.parametrize(
    ("usage", "cells"), [(0.8, 12), (1.0, 12), (0.8, 500)], ids=["tight", "full loads", "roomy"]
)
def test_perfect_cells_are_found_where_they_exist(usage, cells):
    result = cg.solve(families(12, 10, usage), cells=cells, max_machines=4)
    assert result.intercell_flow == 0
    assert result.proven_optimal


def test_the_search_ends_when_it_meets_its_bound():
    problem = Case(families(12, 10, 0.8), 12, 4).problem()
    reports = []
    annealer.search(problem, feasible_plan(problem), SearchOptions(progress=reports.append))
    assert reports[-1].intercell_flow == 0
    assert reports[-1].done < 0.2


def test_a_hub_joins_the_family_with_most_flow():
    plant = families(4, 5, 0.8, hub=True)
    to_hub = np.zeros(4)
    for part in range(20):
        to_hub[part % 4] += plant.edges[f"P{part}:4", f"P{part}:5"]["flow"]
    assert cg.solve(plant, cells=4, max_machines=5).intercell_flow <= to_hub.sum() - to_hub.max()


def test_an_operation_that_needs_several_machines_is_divided_as_well_as_can_be():
    plant = cg.PlantBuilder().route("P", [("Saw", 4.0), ("Mill", 2.0)], flow=100).build()
    limits = {"cells": 2, "max_machines": 3}
    assert cg.solve(plant, **limits).intercell_flow == pytest.approx(50)
    assert cg.solve(plant, **limits, flow_model="routed").intercell_flow == pytest.approx(0)


def test_one_cell_keeps_all_flow_and_cells_of_one_machine_keep_none():
    plant = families(3, 4, 0.8)
    assert cg.solve(plant, cells=1, max_machines=12).intercell_flow == 0
    assert cg.solve(plant, cells=12, max_machines=1).flow_inefficiency == pytest.approx(1)


def test_a_plant_without_flow_gets_a_feasible_layout():
    plant = cg.PlantBuilder().operation("a", "Saw", 1.5).operation("b", "Mill", 0.5).build()
    result = cg.solve(plant, cells=2, max_machines=2)
    assert (result.intercell_flow, cg.violations(result.layout)) == (0, [])


def test_consecutive_steps_on_one_type_are_divided_at_the_parabolas_lowest_point():
    # The saw's cell has one lathe for 1.2 of turning. With shares 5/6 + d and 5/6 - d there, the
    # cut is 5/18 + 2d^2 between the two steps, and 1/6 - d + 1/6 + d to and from the saw.
    steps = [("Saw", 0.1), ("Lathe", 0.6), ("Lathe", 0.6), ("Saw", 0.1)]
    result = cg.solve(cg.PlantBuilder().route("P", steps).build(), cells=2, max_machines=2)
    assert result.intercell_flow == pytest.approx(5 / 18 + 1 / 3, rel=1e-9)


def test_a_start_whose_shares_only_nearly_add_up_is_searched_from(paper):
    case = Case(paper, 3, 4)
    problem = case.problem()
    start = feasible_plan(problem)
    start.shares.data *= 1 - 5e-7
    assert case.checked_cut(annealer.search(problem, start, SearchOptions()).plan) == pytest.approx(
        235.758, abs=1e-3
    )


def test_ctrl_c_keeps_the_best_layout_so_far(paper):
    case, seen = Case(paper, 3, 4), []
    problem = case.problem()
    start = feasible_plan(problem)

    def interrupt_at_first_gain(report):
        if report.stage == "searching" and report.intercell_flow < problem.cut(start) and not seen:
            seen.append(report.intercell_flow)
            signal.raise_signal(signal.SIGINT)

    outcome = annealer.search(
        problem, start, SearchOptions(time_limit=600, progress=interrupt_at_first_gain)
    )
    assert outcome.interrupted
    assert case.checked_cut(outcome.plan) <= seen[0] + 1e-9


def test_no_operation_is_split_for_nothing():
    layout = cg.solve(families(4, 10, 0.3, hub=True), cells=5, max_machines=4).layout
    assert set(nx.get_edge_attributes(layout, "share").values()) == {1.0}


@given(solvable_cases(), st.randoms(use_true_random=False))
def test_what_a_region_gains_the_whole_plant_gains(case, random):
    problem = case.problem()
    plan = feasible_plan(problem)
    cells = divide(plan)
    working = next(
        index for index, cell in enumerate(cells) if cell.units.any() and len(cell.choices)
    )
    picked = [working, random.choice([n for n in range(len(cells)) if n != working])]
    region = Region(problem, cells, picked)
    swapped = join(divide(region.plan)[::-1], len(region.choices))
    changed = swapped._replace(shares=(swapped.shares + 2 * region.plan.shares) / 3)
    for index, cell in zip(picked, region.cells(changed), strict=True):
        cells[index] = cell
    gain = region.cost(region.plan) - region.cost(changed)
    after = problem.cut(join(cells, len(problem.choices.row)))
    assert problem.cut(plan) - after == pytest.approx(gain, abs=1e-9)


@needs_shared
@pytest.mark.parametrize("number", range(1, 6))
def test_boctors_problems_reach_a_published_optimum(number):
    folder = SHARED / "plants" / "boctor1991"
    with (folder / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == str(number)]
    row = max(rows, key=lambda row: int(row["exceptional_elements"]))
    plant = cg.read_plant(folder / f"problem{number:02}.csv")
    result = cg.solve(plant, cells=int(row["cells"]), max_machines=int(row["max_machines"]))
    assert math.isclose(result.intercell_flow, int(row["exceptional_elements"]))
