import json
import math
import random
from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.floor.geometry import Box, box_at, distance
from cellgraph.queries.paths import path_lengths, path_routes
from cellgraph.queries.travel import TravelFacts
from cellgraph.results.comparison import travel_change
from tests.floors import chain, placed, small_plan
from tests.plants import lay_out

WIDTH, DEPTH = 18, 14


@st.composite
def boxes(draw, sides):
    width, depth = draw(sides), draw(sides)
    x, y = draw(st.integers(0, WIDTH - width)), draw(st.integers(0, DEPTH - depth))
    return Box(x, y, x + width, y + depth)


@st.composite
def halls(draw):
    """Cluttered halls in which all that matters lies on whole metres. Things may overlap."""
    machines = draw(st.lists(boxes(st.sampled_from([2, 2, 4])), min_size=2, max_size=5))
    door = draw(st.sampled_from([0, WIDTH, 5])), draw(st.integers(0, DEPTH))
    solids = draw(st.lists(boxes(st.sampled_from([1, 1, 2, 7])), max_size=4))
    floor = cg.Floor(
        width=WIDTH,
        depth=DEPTH,
        path_width=draw(st.sampled_from([2, 2, 4])),
        blocked=[{"x": b.left, "y": b.bottom, "width": b.width, "depth": b.depth} for b in solids],
    )
    return floor, dict(enumerate([*machines, Box(*door, *door)])), solids


def allowed_steps(floor, ends, solids, pair):
    """Return the grid of whole metres, with the steps that a trip between two ends may take."""

    def reach(box, x, y):
        return max(box.left - x, x - box.right, box.bottom - y, y - box.top)

    margin, grid = floor.path_width / 2, nx.grid_2d_graph(WIDTH + 1, DEPTH + 1)
    others = [box for end, box in ends.items() if end not in pair and box.width] + solids
    for one, other in list(grid.edges):
        x, y = (one[0] + other[0]) / 2, (one[1] + other[1]) / 2
        room = min([x, y, WIDTH - x, DEPTH - y, *(reach(box, x, y) for box in others)])
        if room < (0 if any(reach(ends[end], x, y) <= margin for end in pair) else margin):
            grid.remove_edge(one, other)
    return grid


@settings(max_examples=50)
@given(halls())
def test_paths_are_those_of_a_plain_grid_search(hall):
    floor, ends, solids = hall
    metres, unreachable = path_lengths(floor, ends, combinations(ends, 2))
    found = {pair: length for pair, length in metres.items() if length < math.inf}
    routes = dict(zip(found, path_routes(floor, ends, found), strict=True))
    for pair, length in metres.items():
        grid, (start, goal) = (
            allowed_steps(floor, ends, solids, pair),
            (ends[e].centre for e in pair),
        )
        assert length == nx.single_source_shortest_path_length(grid, start).get(goal, math.inf)
        if pair not in routes:
            assert set(pair) & set(unreachable)
            continue
        route = routes[pair]
        assert (route[0], route[-1]) == (start, goal)
        assert sum(distance(*leg) for leg in pairwise(route)) == pytest.approx(length)
        # A route may keep to the middle between two lines of the grid, and then both are allowed.
        for rounded in math.floor, math.ceil:
            for (x, y), (to_x, to_y) in pairwise(route):
                spans = (sorted(map(rounded, each)) for each in ((x, to_x), (y, to_y)))
                points = product(*(range(low, high + 1) for low, high in spans))
                assert all(grid.has_edge(*step) for step in pairwise(points))


def line_of_three(floor=None):
    """A part that passes the middle machine by, on its way from the first to the last."""
    places = {"A#1": (1.5, 1.5), "B#1": (7.5, 1.5), "C#1": (4.5, 1.5)}
    return placed(chain("ABC"), places, floor)


@pytest.mark.parametrize(
    ("floor", "detour"),
    [(None, 4.2), ({"width": 9, "depth": 5}, 4.2), ({"path_width": 2}, 5), ({"aisle": 0}, 0)],
)
def test_a_path_goes_round_a_machine_by_half_its_width(floor, detour):
    layout = line_of_three(floor)
    assert (cg.travel(layout), cg.path_travel(layout)) == (9, pytest.approx(9 + detour))


def test_trips_cross_clear_areas_and_docks_but_not_solid_ones():
    area, places = {"x": 5, "y": 0, "width": 2, "depth": 6}, {"A#1": (2, 2), "B#1": (10, 2)}
    floors = [{"clear": [area]}, {"blocked": [area], "doors": {"shipping": (6, 0)}}]
    floors.append({"blocked": [area], "depth": 9})
    figures = [cg.path_travel(placed(chain("AB"), places, floor)) for floor in floors]
    assert figures == pytest.approx([8, 8, 8 + 2 * 4.6])


def test_both_flow_models_have_a_path_travel():
    plant = cg.PlantBuilder().route("P", [("A", 2), ("B", 2)], flow=10).build()
    layout = lay_out(plant, {"A#1": 1, "B#1": 1, "A#2": 2, "B#2": 2})
    placed(layout, {"A#1": (0, 0), "B#1": (3, 0), "A#2": (6, 0), "B#2": (9, 0)})
    assert cg.path_travel(layout) == pytest.approx(2.5 * (3 + 3 + 3 + 9 + 4.2))
    assert cg.path_travel(layout, "routed") == pytest.approx(30)


def test_a_walled_up_door_is_named_and_has_no_figure():
    floor = {"width": 15, "depth": 9, "doors": {"receiving": (0, 1.5), "shipping": (15, 8)}}
    result = cg.evaluate(small_plan(), small_plan(), floor=floor)
    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    assert (summary["path_travel"], summary["door_path_travel"]) == (270, None)
    assert (result.path_travel, result.door_path_travel) == (270, None)
    assert summary["unreachable"] == ["receiving"]
    assert summary["path_fault"] == "No path leads to the receiving door."
    assert any(advice.startswith(summary["path_fault"]) for advice in result.advice)
    with pytest.raises(cg.InputError, match="No path leads to the receiving door"):
        cg.door_path_travel(result)


def test_plans_are_compared_by_the_best_measure_that_both_have():
    hall = {"width": 15, "depth": 9}
    open_door, shut_door = ({"doors": {"receiving": (0, y)}} for y in (5, 1.5))
    plain, reached, shut = (TravelFacts(small_plan(hall | d)) for d in ({}, open_door, shut_door))
    assert travel_change(reached, reached) == (*[reached.total_path_travel] * 2, "")
    assert travel_change(plain, reached) == (270, 270, " between machines")
    assert travel_change(shut, reached) == (810, 810 + 80 * 3.5, " by rectilinear distance")


def test_a_plan_that_is_too_intricate_says_so(monkeypatch):
    monkeypatch.setattr("cellgraph.queries.paths.network.MOST_CROSSINGS", 20)
    summary = cg.Result(small_plan(Drill=(13.75, 1.25))).summary()
    assert (summary["path_travel"], summary["unreachable"]) == (None, [])
    assert "Leave out the areas" in summary["path_fault"]


def test_machines_that_stand_out_of_line_are_not_too_intricate(monkeypatch):
    # A grid of all their coordinates would have a million crossings.
    monkeypatch.setattr("cellgraph.queries.paths.network.MOST_CROSSINGS", 100_000)
    shift = random.Random(0).random
    places = product(range(15), repeat=2)
    ends = {(x, y): box_at((6 * x + shift(), 6 * y + shift()), 3, 3) for x, y in places}
    (metres,) = path_lengths(cg.Floor(), ends, [((0, 0), (14, 14))]).metres.values()
    assert metres == pytest.approx(distance(ends[0, 0].centre, ends[14, 14].centre))


def test_a_route_keeps_to_the_middle_of_an_aisle_with_two_bends():
    ends = {
        "A": Box(0, 0, 3, 3),
        "B": Box(12, 7, 15, 10),
        "C": Box(3, 0, 15, 3),
        "D": Box(0, 7, 12, 10),
    }
    (route,) = path_routes(cg.Floor(), ends, {("A", "B"): 19})
    assert route == [(1.5, 1.5), (1.5, 5), (13.5, 5), (13.5, 8.5)]
