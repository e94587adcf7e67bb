import networkx as nx
import pytest

import cellgraph as cg
from cellgraph.cli.summary import print_result
from cellgraph.cli.terminal import PLAIN_WIDTH
from tests.plants import lay_out
from tests.proposals import proposal


def shown(capsys, layout, **figures):
    print_result(cg.Result(layout, **figures))
    return capsys.readouterr().out


def test_a_proposal_shows_its_cells_changes_assumptions_and_advice(capsys):
    text = shown(capsys, proposal(), advice=("Think twice.",))
    for words in [
        "Works: 5 machines in 2 cells",
        "Lathe (100%), Saw (95%)",
        "Saw#1 from Milling to Turning",
        "Lathe#2 for Milling, at 60,000: saves 26",
        "Flow counts trips.",
        "Think twice.",
        "Intercell flow: 14 of 88",
    ]:
        assert words in text


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [(14, "Proven optimal"), (12.6, "at most 10.0% is left to gain"), (3, "counted apart")],
)
def test_a_gap_is_shown_only_if_it_is_small_enough_to_tell_something(capsys, bound, verdict):
    before, _, _ = shown(capsys, proposal(), lower_bound=bound).partition("There is no lead time")
    assert verdict in before.splitlines()[-2]


def test_a_huge_layout_fits_a_few_screens(capsys):
    builder = cg.PlantBuilder()
    for part in range(80):
        builder.route(f"P{part}", [(f"Machine type {part}.{step}", 0.5) for step in range(15)])
    plant = builder.build()
    layout = lay_out(plant, {unit: 1 + n // 15 for n, unit in enumerate(cg.machines(plant))})
    layout.graph.update(method="fast", flow_model="proportional")
    lines = shown(capsys, layout).splitlines()
    assert lines[0] == "1,200 machines in 80 cells"
    assert len(lines) < 60
    assert max(map(len, lines)) <= PLAIN_WIDTH


def test_a_plant_with_no_times_shows_no_loads(capsys):
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0), ("Lathe", 0)]).build()
    layout = lay_out(plant, {"Saw#1": 1, "Lathe#1": 1})
    layout.graph.update(method="fast", flow_model="proportional")
    text = shown(capsys, layout)
    assert "Lathe, Saw" in text
    assert "Load" not in text


def test_a_machine_with_an_asset_number_is_named_with_its_type(capsys):
    layout = nx.relabel_nodes(proposal(), {"Saw#1": "4011"})
    assert "Saw 4011 from Milling to Turning" in shown(capsys, layout)
