from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import assume, given, settings

import cellgraph as cg
from cellgraph.model.graph import machines_by_type
from cellgraph.search.exact.bounds import lower_bound
from cellgraph.search.from_graph import read_allocation_problem
from tests.plants import layouts, plants, small_layout
from tests.search.cases import Case


def routes(*routes, units=1):
    builder = cg.PlantBuilder()
    for part, (types, flow) in enumerate(routes):
        builder.route(f"P{part}", [(name, 0.1) for name in types], flow)
        for name in types:
            builder.machines(name, units)
    return builder.build()


def bound(*case):
    return lower_bound(Case(*case).problem())


def test_a_route_longer_than_a_cell_is_cut_however_many_units_there_are():
    assert bound(routes(("ABCDEFG", 10), units=3), 7, 3) == 20


def test_a_route_that_returns_to_its_types_needs_no_cut():
    assert bound(routes(("ABABCABC", 10), ("DE", 5)), 2, 3) == 0


def test_parts_tied_by_one_unit_types_are_cut_at_their_lightest_flow():
    assert bound(routes(("AB", 9), ("BC", 4), ("CD", 7)), 2, 3) == 4


@pytest.mark.parametrize("rules", [cg.Rules(extra_machines=1), cg.Rules(budget=1, price={"B": 1})])
def test_a_purchase_can_untie_parts(rules):
    assert bound(routes(("AB", 9), ("BC", 4), ("CD", 7)), 2, 3, rules) == 0


def test_a_hub_loses_the_flow_to_its_lightest_neighbours():
    assert bound(routes(("HA", 5), ("HB", 4), ("HC", 3), ("HD", 2), ("HE", 1)), 3, 3) == 6


def test_a_part_loses_the_visits_that_its_home_cannot_hold():
    builder = cg.PlantBuilder()
    for name in "ABCDE":
        builder.operation(name, name, part="P", visits=1)
    assert bound(builder.build(), 3, 2) == 3


@pytest.mark.parametrize(
    "rules", [cg.Rules(apart=[["A", "C"]]), cg.Rules(pin={"A": 1, "C": 2})], ids=["apart", "pin"]
)
def test_rules_that_part_two_types_cut_the_route_between_them(rules):
    assert bound(routes(("ABC", 6)), 2, 3, rules) == 6


def test_a_type_brings_those_it_must_stand_with():
    plant = routes(("AB", 6), ("C", 1))
    assert bound(plant, 2, 2, cg.Rules(together=[["B", "C"]])) == 6


def test_with_machines_fixed_and_capacity_to_spare_the_bound_is_the_cut():
    assert lower_bound(read_allocation_problem(small_layout(), cg.Rules(), routed=False)) == 10


@settings(max_examples=60)
@given(layouts(plants(max_types=7, max_parts=5, max_steps=6)))
def test_no_bound_exceeds_the_cut_of_a_layout(layout):
    cells = nx.get_node_attributes(layout, "cell")
    case = Case(layout, 3, max(map(len, cg.partition(layout))))
    first, *_, last = [*machines_by_type(layout).items()] * 2
    assume(first != last)
    pins = {name: [cells[unit] for unit in units] for name, units in (first, last)}
    cut = cg.intercell_flow(layout, "routed")
    assert lower_bound(case.problem()) <= cut + 1e-9
    assert lower_bound(replace(case, rules=cg.Rules(pin=pins)).problem()) <= cut + 1e-9
