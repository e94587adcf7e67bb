import pytest

import cellgraph as cg
from tests.plants import lay_out
from tests.proposals import proposal


def test_bottlenecks_are_ranked():
    assert cg.bottlenecks(proposal()) == [("Lathe", 1, 1, 1.0), ("Saw", 1, 1, pytest.approx(0.95))]


def test_a_full_unit_beside_an_idle_twin_is_no_bottleneck():
    plant = cg.PlantBuilder().operation("turn", "Lathe", 1.0).machines("Lathe", 2).build()
    shares = {"turn": {"Lathe#1": 1}}
    assert cg.bottlenecks(lay_out(plant, {"Lathe#1": 1, "Lathe#2": 1}, shares)) == []
    assert len(cg.bottlenecks(lay_out(plant, {"Lathe#1": 1, "Lathe#2": 2}, shares))) == 1


def test_cell_loads_are_those_of_the_cell_graph():
    layout = proposal()
    assert cg.cell_loads(layout) == pytest.approx({1: 0.975, 2: 0.675})
    assert cg.cell_loads(layout) == pytest.approx(dict(cg.cell_graph(layout).nodes(data="load")))


def test_splits_are_known_before_machines_have_cells():
    allocated = lay_out(cg.PlantBuilder().operation("turn", "Lathe", 1.5).build(), {})
    assert cg.split_operations(allocated) == {"turn": {"Lathe#1": 0.5, "Lathe#2": 0.5}}


def test_a_share_of_zero_does_not_split_an_operation():
    layout = proposal()
    layout.add_edge("Shaft:2", "Lathe#2", kind="allocation", share=0.0)
    assert cg.split_operations(layout) == {"Pin:2": {"Lathe#1": 0.5, "Lathe#2": 0.5}}
