import pytest

import cellgraph as cg
from tests.plants import small_layout, small_plant
from tests.proposals import proposal

OF_WHOLE_LAYOUTS = [
    cg.bottlenecks,
    cg.cell_loads,
    cg.crossing_moves,
    cg.grouping_quality,
    cg.machine_flow_matrix,
    cg.part_families,
    cg.shared_traffic,
    cg.split_operations,
]


@pytest.mark.parametrize("query", [*OF_WHOLE_LAYOUTS, cg.bought_machines, cg.moved_machines])
def test_a_plant_is_not_taken_for_a_layout(query):
    with pytest.raises(cg.InputError, match=r"Solve the plant|allocate"):
        query(small_plant())


@pytest.mark.parametrize("query", OF_WHOLE_LAYOUTS)
def test_what_a_graph_lacks_is_named(query):
    no_kind, no_usage, plant = small_layout(), small_layout(), small_plant()
    del no_kind.edges["Key:1", "Key:2"]["kind"], no_usage.nodes["Key:1"]["usage"]
    for graph, message in [
        (no_kind, "has kind None"),
        (no_usage, "has usage None"),
        (plant.subgraph(cg.operations(plant)), "allocate"),
        ("layout.json", "not a str"),
    ]:
        with pytest.raises(cg.InputError, match=message):
            query(graph)


@pytest.mark.parametrize("query", [cg.crossing_moves, cg.part_families])
def test_the_flow_model_comes_second_as_for_intercell_flow(query):
    assert query(proposal(), "routed") == query(proposal(), flow_model="routed")


def test_a_threshold_is_a_number():
    with pytest.raises(cg.InputError, match="threshold is '90%'"):
        cg.bottlenecks(small_layout(), threshold="90%")


def test_write_result_says_how_to_make_a_result_of_a_layout(tmp_path):
    layout = small_layout()
    with pytest.raises(cg.InputError, match=r"evaluate\(layout, layout\)"):
        cg.write_result(layout, tmp_path)
    assert cg.evaluate(layout, layout).intercell_flow == 10
