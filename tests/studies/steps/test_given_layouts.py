from collections import Counter
from itertools import permutations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import assumptions, cell_names, machine_cells
from tests.plants import lay_out, plants, small_plant

DEPARTMENTS = {"Saw": "North", "Mill": "North", "Lathe": "South", "Drill": "South"}


@pytest.fixture
def today(tmp_path):
    def write(cells=DEPARTMENTS, more=""):
        rows = "".join(f"{name},{cell}\n" for name, cell in cells.items())
        (tmp_path / "today.csv").write_text(f"machine_type,cell\n{rows}{more}")
        return tmp_path / "today.csv"

    return write


def solve(current, cells=2, max_machines=2, **rules):
    limits = {"cells": cells, "max_machines": max_machines, "time_limit": 0.1}
    return cg.solve(small_plant(), **limits, current=current, rules=cg.Rules(**rules))


def names_by_type(layout):
    return {
        layout.nodes[m]["machine_type"]: layout.nodes[m]["cell_name"] for m in machine_cells(layout)
    }


def test_before_and_after_are_reported_under_the_users_names(today):
    result = solve(today())
    assert (cg.intercell_flow(result.current), result.intercell_flow) == (70, 10)
    assert set(cell_names(result.layout).values()) == {"North", "South"}
    assert len(cg.moved_machines(result.layout)) == 2


def test_a_pin_may_name_todays_cell(today):
    layout = solve(today(), pin={"Saw": "South"}).layout
    assert names_by_type(layout) == {
        "Saw": "South",
        "Lathe": "South",
        "Mill": "North",
        "Drill": "North",
    }


def test_with_no_moves_allowed_todays_layout_stays(today):
    result = solve(today(), max_moves=0)
    assert names_by_type(result.layout) == DEPARTMENTS
    assert result.intercell_flow == 70


def test_a_cell_that_today_lacks_gets_a_name_of_its_own(today):
    result = solve(today(dict.fromkeys(DEPARTMENTS, "New 1")))
    assert set(cell_names(result.layout).values()) == {"New 1", "New 2"}
    assert "Cell New 1 has 4 machines, more than 2" in result.advice[0]


def test_today_may_have_more_cells_than_the_proposal_and_any_numbers(today):
    result = solve(today({"Saw": 100, "Lathe": 200, "Mill": 300, "Drill": 400}))
    names = names_by_type(result.layout)
    assert names["Saw"] == names["Lathe"] in ("100", "200")
    assert names["Mill"] == names["Drill"] in ("300", "400")


def test_a_type_that_is_shared_today_stays_shared(today):
    result = solve(today(DEPARTMENTS | {"Drill": "shared"}))
    assert result.total_flow == cg.total_flow(result.current) == 50
    assert any("'Drill' is shared" in line for line in assumptions(result.layout))


def test_a_machine_that_only_todays_table_has_is_owned_and_not_bought(today):
    result = solve(today(more="Saw,South\n"), max_machines=3)
    assert (result.intercell_flow, cg.bought_machines(result.layout)) == (0, [])
    assert "has 2 of 'Saw' where the plant has 1" in assumptions(result.layout)[0]


def test_today_gets_its_best_allocation_even_if_it_comes_with_a_feasible_one():
    builder = cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Lathe", 0.5)], flow=8)
    plant = builder.machines("Lathe", 2).build()
    spread = lay_out(plant, {"Saw#1": 1, "Lathe#1": 1, "Lathe#2": 2})
    result = cg.solve(plant, cells=2, max_machines=2, current=spread)
    assert (cg.intercell_flow(spread), cg.intercell_flow(result.current)) == (4, 0)
    assert cg.moved_machines(result.layout) == []


@settings(max_examples=25)
@given(st.data(), plants())
def test_no_other_matching_of_cells_moves_fewer_machines(data, plant):
    before = {machine: data.draw(st.integers(1, 3)) for machine in cg.machines(plant)}
    size = len(before) // 3 + 1
    result = cg.solve(
        plant, cells=3, max_machines=size, current=lay_out(plant, before), time_limit=0.02
    )
    type_of, after = nx.get_node_attributes(plant, "machine_type"), machine_cells(result.layout)
    stood = Counter((type_of[machine], cell) for machine, cell in before.items())
    fewest = min(
        (stood - Counter((type_of[m], numbers[cell - 1]) for m, cell in after.items())).total()
        for numbers in permutations([1, 2, 3])
    )
    assert len(cg.moved_machines(result.layout)) == fewest
