import networkx as nx
import pytest
from hypothesis import given

import cellgraph as cg
from cellgraph.queries.moves import bridged_flows
from tests.plants import lay_out, layouts, small_layout, small_plant

MODELS = ["proportional", "routed"]


def divided_route():
    """Both steps are divided between two cells: 3/4 and 1/4, then half and half."""
    builder = cg.PlantBuilder().route("P", [("Saw", 1.2), ("Mill", 1.2)], flow=80)
    cells = {"Saw#1": 1, "Saw#2": 2, "Mill#1": 1, "Mill#2": 2}
    return lay_out(builder.build(), cells, {"P:1": {"Saw#1": 0.75, "Saw#2": 0.25}})


def test_the_flow_models_follow_their_formulas():
    layout = divided_route()
    assert cg.intercell_flow(layout) == 80 * (1 - 0.75 * 0.5 - 0.25 * 0.5)
    assert cg.intercell_flow(layout, "routed") == 80 * (1 - 0.5 - 0.25)
    assert list(cg.cell_graph(layout, "routed").edges(data="flow")) == [(1, 2, 20)]


def test_a_layout_is_scored_in_its_own_flow_model():
    layout = divided_route()
    layout.graph["flow_model"] = "routed"
    assert cg.flow_inefficiency(layout) == 0.25


def test_a_query_sees_a_changed_attribute():
    layout = small_layout()
    layout.nodes["Lathe#1"]["cell"] = 2
    assert cg.intercell_flow(layout) == 50


@given(layouts())
def test_routed_is_never_above_proportional(layout):
    assert cg.intercell_flow(layout, "routed") <= cg.intercell_flow(layout) + 1e-9


@pytest.mark.parametrize("model", MODELS)
@given(layout=layouts())
def test_the_machine_and_cell_graphs_hold_the_same_flow(layout, model):
    machines, cut = cg.machine_graph(layout, model), cg.intercell_flow(layout, model)
    cell = dict(machines.nodes(data="cell"))
    crossing = sum(flow for a, b, flow in machines.edges(data="flow") if cell[a] != cell[b])
    assert crossing == pytest.approx(cut, abs=1e-9)
    assert machines.size("flow") == pytest.approx(cg.total_flow(layout))
    assert cg.cell_graph(layout, model).size("flow") == pytest.approx(cut, abs=1e-9)
    assert nx.community.is_partition(machines, cg.partition(layout))


def test_flow_is_bridged_over_shared_steps_and_their_traffic_counted_apart():
    steps = [("Saw", 0), ("Check", 0), ("Check", 0), ("Mill", 0), ("Check", 0)]
    plant = cg.PlantBuilder().route("P", steps, flow=7).build()
    layout = lay_out(plant, {"Saw#1": 1, "Mill#1": 2, "Check#1": None})
    assert bridged_flows(layout) == [("P:1", "P:4", 7)]
    assert (cg.total_flow(layout), cg.intercell_flow(layout), cg.shared_flow(layout)) == (7, 7, 21)
    assert "Check#1" not in cg.machine_graph(layout)


def test_what_enters_a_shared_step_goes_on_in_proportion_to_what_leaves():
    builder = cg.PlantBuilder().operation("check", "Check").operation("recheck", "Check")
    for name in ("a", "b", "c"):
        builder.operation(name, "Saw")
    builder.flow("a", "check", 12).flow("check", "b", 3).flow("check", "c", 1)
    builder.flow("check", "recheck", 5).flow("recheck", "check", 5)
    layout = lay_out(builder.build(), {"Saw#1": 1, "Check#1": None})
    flows = {(source, target): flow for source, target, flow in bridged_flows(layout)}
    assert flows == pytest.approx({("a", "b"): 9, ("a", "c"): 3})


def test_visits_count_the_operations_outside_their_parts_home_cell():
    builder = cg.PlantBuilder()
    for name in "ABCD":
        builder.operation(f"P:{name}", name, part="P", visits=1)
    layout = lay_out(builder.build(), {"A#1": 1, "B#1": 2, "C#1": 2, "D#1": 3})
    assert (cg.total_flow(layout), cg.intercell_flow(layout)) == (4, 2)


@pytest.mark.parametrize("query", [cg.intercell_flow, cg.machine_loads, cg.partition])
def test_a_plant_is_not_mistaken_for_a_layout(query):
    with pytest.raises(cg.InputError, match="not a layout yet"):
        query(small_plant())


def without(layout, attribute):
    del layout.edges["Key:1", "Key:2"][attribute]
    return layout


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (nx.Graph, "not a Graph"),
        (cg.machine_graph, "has kind None"),
        (lambda layout: without(layout, "kind"), "has kind None"),
        (lambda layout: without(layout, "flow"), "has flow None"),
    ],
)
def test_what_is_no_layout_gets_an_error_and_no_figure(spoil, message):
    with pytest.raises(cg.InputError, match=message):
        cg.intercell_flow(spoil(small_layout()))


def test_a_misspelt_flow_model_gets_the_nearest_match():
    with pytest.raises(cg.InputError, match="Did you mean 'routed'"):
        cg.intercell_flow(small_layout(), "routd")
