import math
from itertools import accumulate, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.floor.hall import record_floor
from cellgraph.queries.loads import load_ranges
from cellgraph.search.floor.packing import first_plan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.room import _blocked_area, check_room
from cellgraph.search.floor.spacing import best_spaced
from cellgraph.studies.steps.arranging import reallocate
from tests.floors import chain, placed, roomy_floors, sized_layouts
from tests.plants import lay_out

GO_ON = np.zeros(1, np.int64)


def as_layout(plan, layout):
    layout = placed(layout.copy(), {machine: rest for machine, *rest in plan.positions()})
    reallocate(layout, list(plan.problem.work.shares(plan.fractions)))
    record_floor(layout, plan.problem.floor)
    return layout


@settings(max_examples=100)
@given(st.data(), sized_layouts(), st.sampled_from([0.1, 3, 100]), st.booleans())
def test_every_plan_passes_the_check_and_costs_what_the_query_says(
    data, layout, temperature, follows_paths
):
    floor = data.draw(roomy_floors(layout))
    problem = FloorProblem(layout, floor, load_ranges(layout), {})
    plan = first_plan(problem)
    plan.repair(5e6, GO_ON)
    assert plan.fits
    if follows_paths:
        plan.open_ways()

    def checked_travel(plan):
        found = as_layout(plan, layout)
        assert cg.violations(found) == []
        assert cg.intercell_flow(found) == pytest.approx(cg.intercell_flow(layout))
        travel = cg.travel(found) + cg.door_travel(found)
        if follows_paths:
            travel = cg.path_travel(found) + cg.door_path_travel(found)
        assert plan.travel * problem.work.unit == pytest.approx(travel, abs=1e-5)
        return travel

    plan.anneal(temperature, temperature, 2e5, GO_ON)  # the kernel's total is now a running one
    annealed = checked_travel(plan)
    plan.trade(np.random.default_rng(0), blur=0)
    traded = checked_travel(plan)
    assert checked_travel(best_spaced(plan)) - 1e-5 <= traded <= annealed + 1e-5


@given(st.data(), sized_layouts())
def test_no_hall_that_holds_a_plan_is_proven_too_small(data, layout):
    rules = {"aisle": data.draw(st.sampled_from([0, 3])), "rows": data.draw(st.integers(1, 3))}
    plan = first_plan(FloorProblem(layout, cg.Floor(**rules), load_ranges(layout), {}))
    width, depth = plan.state.cells["right"].max(), plan.state.cells["top"].max()
    beyond = {"x": width, "y": 0, "width": 2, "depth": depth}
    check_room(layout, cg.Floor(width=width, depth=depth, **rules))
    check_room(layout, cg.Floor(width=width + 2, depth=depth, blocked=[beyond, beyond], **rules))


def tangle(count, seed):
    """So many machines with flow between most pairs, and that flow."""
    flows, builder = np.random.default_rng(seed).integers(0, 9, (count, count)), cg.PlantBuilder()
    for one in range(count):
        builder.operation(f"op{one}", f"M{one}", 0.5)
        for other in range(count):
            builder.flow(f"op{one}", f"op{other}", int(flows[one, other]))
    return builder.build(), flows


@pytest.mark.parametrize("seed", range(2))
def test_a_line_is_the_best_of_all_orders(seed):
    (plant, flows), widths = tangle(6, seed), [2, 7, 3, 5, 1, 4]
    layout = lay_out(plant, dict.fromkeys(cg.machines(plant), 1))
    for machine, width in zip(cg.machines(layout), widths, strict=True):
        layout.nodes[machine]["width"] = width
    least = math.inf
    for order in permutations(range(6)):
        ends = dict(zip(order, accumulate(widths[each] for each in order), strict=True))
        x = np.array([ends[each] - widths[each] / 2 for each in range(6)])
        least = min(least, (flows * abs(x[:, None] - x)).sum())
    assert cg.arrange(layout, floor={"rows": 1, "path_width": 0}).travel == pytest.approx(least)


def test_a_full_grid_is_the_best_of_all_assignments():
    plant, flows = tangle(6, 0)
    layout = lay_out(plant, {machine: cell for cell, machine in enumerate(cg.machines(plant), 1)})
    places = 3 * np.array([(x, y) for x in range(3) for y in range(2)])
    distances = abs(places[:, None] - places).sum(axis=2)
    least = min((flows * distances[np.ix_(p, p)]).sum() for p in permutations(range(6)))
    assert cg.arrange(layout, floor={"width": 9, "depth": 6, "aisle": 0}).travel == least


def test_a_cells_order_follows_its_neighbour():
    # Two lines end to end, whose last and first machines must face each other across the aisle.
    layout = chain("ABCDEF", cells=[1, 1, 1, 2, 2, 2])
    assert cg.arrange(layout, floor={"depth": 3}).travel == 4 * 3 + 6


def test_a_row_keeps_a_gap_where_that_is_shorter():
    builder = cg.PlantBuilder()
    for part in "12":
        builder.route(part, [(f"Wide{part}", 0.5), (f"Slim{part}", 0.5)], flow=10)
    plant = builder.flow("1:1", "2:1", 1).build()
    layout = lay_out(plant, dict.fromkeys(cg.machines(plant), 1))
    for machine in cg.machines(layout):
        layout.nodes[machine].update(width=9 if "Wide" in machine else 7, depth=1)
    layout.nodes["Slim2#1"]["width"] = 2
    # Each pair faces across the rows, which takes a gap between the slim machines.
    assert cg.arrange(layout, floor={"walkway": 0}).travel == pytest.approx(10 + 10 + 9)


def test_a_fixed_machine_at_a_wall_can_have_deeper_neighbours():
    layout = chain("ABC", cells=[1, 1, 1])
    layout.nodes["A#1"]["depth"] = 2
    floor = {"width": 9, "depth": 3, "rows": 1, "fixed": {"A#1": (1.5, 1)}}
    assert cg.arrange(layout, floor=floor).travel == pytest.approx(3.5 + 3)


AREAS = st.lists(st.tuples(*[st.integers(0, 30)] * 2, *[st.integers(0, 6)] * 2), max_size=40)


def blocked(areas):
    return [dict(zip(("x", "y", "width", "depth"), area, strict=True)) for area in areas]


@given(AREAS, st.integers(0, 2))
def test_the_blocked_area_counts_each_square_metre_once(areas, margin):
    covered = np.zeros((28, 25), bool)
    for x, y, width, depth in areas:
        covered[x + margin : x + width, y + margin : y + depth] = True
    floor = cg.Floor(width=28, depth=25, blocked=blocked(areas))
    assert _blocked_area(floor, margin) == pytest.approx(covered.sum())


@given(AREAS)
def test_cells_keep_off_any_number_of_blocked_areas(areas):
    layout, floor = chain("ABCDE", cells=[1, 1, 2, 3, 3]), cg.Floor(blocked=blocked(areas))
    plan = first_plan(FloorProblem(layout, floor, load_ranges(layout), {}))
    for temperature in (30, 1):
        plan.anneal(temperature, temperature, 1e5, GO_ON)
        assert cg.violations(as_layout(best_spaced(plan), layout)) == []


def test_a_hall_with_a_thousand_columns_gets_a_plan_as_good_as_an_open_one():
    columns = blocked((x, y, 0.5, 0.5) for x in range(0, 480, 12) for y in range(0, 300, 12))
    layout = chain("ABCD", cells=[1, 1, 2, 2])
    floor = {"width": 480, "depth": 300, "blocked": columns}
    assert cg.arrange(layout, floor=floor).travel == pytest.approx(cg.arrange(layout).travel)


def test_out_of_time_the_error_does_not_blame_the_fixed_machines(monkeypatch):
    monkeypatch.setattr("cellgraph.search.floor.driver.GROWING_SECONDS", -1)
    layout = chain("ABCDEF", cells=[1, 1, 1, 2, 2, 2])
    wall = blocked([(5, 0, 0.1, 20), (10, 0, 0.1, 20), (15, 0, 0.1, 20)])
    with pytest.raises(cg.InfeasibleError, match=r"none exists\. Search for longer\.$"):
        cg.arrange(layout, floor={"width": 20, "depth": 8, "blocked": wall}, time_limit=0)
