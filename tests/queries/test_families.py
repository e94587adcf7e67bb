import pytest
from hypothesis import given

import cellgraph as cg
from tests.plants import lay_out, layouts
from tests.proposals import incidence_layout, proposal


def homes(layout):
    return {home.part: home for home in cg.part_families(layout)}


def one_route(steps, cells):
    return lay_out(cg.PlantBuilder().route("P", steps, flow=10).build(), cells)


def test_home_is_where_most_operations_are_done():
    layout = one_route([("A", 0.1), ("B", 0.1), ("C", 0.8)], {"A#1": 2, "B#1": 2, "C#1": 1})
    assert cg.part_families(layout) == [("P", 2, pytest.approx(0.2), 0.5, 20.0, 10.0)]


def test_work_settles_a_tie_between_homes():
    assert homes(one_route([("A", 0.1), ("B", 0.3)], {"A#1": 1, "B#1": 2}))["P"].cell == 2


def test_a_part_without_times_counts_each_operation_once():
    layout = one_route([(name, 0) for name in "ABCD"], {"A#1": 1, "B#1": 1, "C#1": 1, "D#1": 2})
    assert homes(layout)["P"].work_at_home == 0.75


def test_a_move_inside_another_cell_neither_crosses_nor_stays_at_home():
    cells = {"A#1": 1, "B#1": 1, "C#1": 1, "D#1": 2, "E#1": 2}
    home = homes(one_route([(name, 0.1) for name in "ABCDE"], cells))["P"]
    assert (home.moves_at_home, home.intercell_flow) == (0.5, 10.0)


def test_shared_steps_are_left_out():
    assert homes(proposal())["Plate"] == ("Plate", 2, 1.0, 1.0, 30.0, 0.0)
    assert homes(one_route([("A", 0.1)], {"A#1": None}))["P"].cell is None


def test_operations_joined_by_flow_are_a_part_when_they_name_none():
    builder = cg.PlantBuilder()
    for name, machine_type in {"1": "A", "2": "B", "3": "B", "4": "A", "5": "B"}.items():
        builder.operation(name, machine_type, 0.1)
    plant = builder.flow("1", "3", 5).flow("2", "3", 5).flow("4", "5", 2).build()
    families = cg.part_families(lay_out(plant, {"A#1": 1, "B#1": 2}))
    assert {home.part: home.flow for home in families} == {"Route from 1": 10, "Route from 4": 2}


def test_a_from_to_chart_has_no_parts():
    plant = cg.PlantBuilder().operation("A", "A").operation("B", "B").flow("A", "B", 3).build()
    layout = lay_out(plant, {"A#1": 1, "B#1": 2})
    assert cg.part_families(layout) == []
    assert [move.part for move in cg.crossing_moves(layout)] == [None]


@given(layouts())
def test_the_parts_flows_add_up_to_the_layouts(layout):
    families = cg.part_families(layout)
    assert sum(home.flow for home in families) == pytest.approx(cg.total_flow(layout))
    assert sum(home.intercell_flow for home in families) == pytest.approx(cg.intercell_flow(layout))
    assert all(0 < home.work_at_home + 1e-9 <= 1 + 2e-9 for home in families)


def test_grouping_of_an_incidence_matrix():
    #      A B | C D
    #   p  1 1 | . .
    #   q  1 . | . .    one void
    #   r  1 . | 1 1    one exceptional element
    #   s  . . | . 1    one void
    rows = {"p": "AB", "q": "A", "r": "ACD", "s": "D"}
    layout = incidence_layout(rows, {"A": 1, "B": 1, "C": 2, "D": 2})
    assert cg.grouping_quality(layout) == (7, 1, 2, 6 / 9)
    assert cg.intercell_flow(layout) == 1


def test_identical_units_in_a_cell_are_one_column():
    layout = one_route([("A", 1.5), ("B", 0.1), ("A", 0.1)], {"A#1": 1, "A#2": 1, "B#1": 1})
    assert cg.grouping_quality(layout) == (2, 0, 0, 1.0)


def test_a_type_in_two_cells_is_a_column_in_each():
    # Key and Pin leave home once each. Key has no use for its home's lathe.
    assert cg.grouping_quality(proposal()) == (9, 2, 1, 0.7)
