import networkx as nx
import pytest
from hypothesis import given, settings

import cellgraph as cg
from cellgraph.model.graph import assumptions, cell_names, machine_cells
from tests.plants import lay_out, layouts, small_layout, small_plant

CELLS = {"Saw#1": 1, "Lathe#1": 1, "Lathe#2": 2, "Mill#1": 2}


def works(shaft=0.6, plate=0.6):
    return (
        cg.PlantBuilder()
        .route("Shaft", [("Saw", 0.5), ("Lathe", shaft)], flow=40)
        .route("Plate", [("Mill", 0.5), ("Lathe", plate)], flow=20)
        .build()
    )


def saved_layout():
    return lay_out(works(), CELLS, {"Shaft:2": {"Lathe#1": 1}, "Plate:2": {"Lathe#2": 1}})


def table(folder, text):
    (folder / "today.csv").write_text(text)
    return folder / "today.csv"


@given(layouts())
def test_a_feasible_layout_is_scored_as_it_stands(layout):
    result = cg.evaluate(layout, layout)
    assert result.intercell_flow == pytest.approx(cg.intercell_flow(layout))
    assert cg.machine_loads(result.layout) == cg.machine_loads(layout)
    assert result.violations == ()


@settings(max_examples=20)
@given(layouts())
def test_reallocating_moves_no_machine_and_makes_nothing_worse(layout):
    result = cg.evaluate(layout, layout, reallocate=True, time_limit=0.02)
    assert cg.partition(result.layout) == cg.partition(layout)
    assert result.intercell_flow <= cg.intercell_flow(layout) + 1e-9
    assert result.violations == ()


def test_cells_without_shares_get_their_best_allocation(tmp_path):
    rows = "machine_type,cell\nSaw,East\nLathe,West\nLathe,East\nMill,West\n"
    result = cg.evaluate(works(shaft=1.25), table(tmp_path, rows), time_limit=0.2)
    assert result.intercell_flow == pytest.approx(40 * 0.25 / 1.25)
    assert set(cell_names(result.layout).values()) == {"East", "West"}


def test_the_best_allocation_is_not_called_an_optimal_layout():
    result = cg.evaluate(small_plant(), [{"Saw#1", "Mill#1"}, {"Lathe#1", "Drill#1"}])
    assert (result.intercell_flow, result.lower_bound, result.proven_optimal) == (70, 0, False)


def test_new_demand_names_the_overload_that_reallocating_cures():
    result = cg.evaluate(works(shaft=1.25), saved_layout(), time_limit=0.2)
    assert "would overload Lathe#1, at 125.00%" in result.advice[0]
    assert result.violations == ()
    assert machine_cells(result.layout) == CELLS


def test_new_demand_names_the_overload_that_nothing_cures():
    result = cg.evaluate(works(shaft=1.5, plate=0.9), saved_layout(), time_limit=0.2)
    assert "'Lathe' is overloaded in any allocation" in result.violations[0]
    assert "Machine Lathe#2 is overloaded: 120.00% of its capacity." in result.violations
    assert not result.summary()["feasible"]


def test_a_shared_type_can_be_overloaded_too():
    def gauged(usage):
        return cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Gauge", usage)]).build()

    saved = lay_out(gauged(0.5), {"Saw#1": 1, "Gauge#1": None})
    assert "'Gauge' is overloaded" in cg.evaluate(gauged(1.5), saved).violations[0]


def test_parts_may_come_and_go_and_leave_machines_idle():
    next_year = cg.PlantBuilder().route("Bush", [("Saw", 0.5), ("Mill", 0.5)], flow=7).build()
    result = cg.evaluate(next_year, small_layout())
    assert result.intercell_flow == 7
    assert cg.machine_loads(result.layout)["Drill#1"] == 0
    assert "has 1 of 'Lathe' where the plant has 0" in assumptions(result.layout)[0]


def test_a_saved_layout_keeps_its_purchases_rules_and_flow_model():
    rules = cg.Rules(extra_machines=1, shared=["Drill"])
    solved = cg.solve(small_plant(), cells=2, rules=rules, flow_model="routed", time_limit=0.2)
    result = cg.evaluate(small_plant(), solved.layout)
    assert (result.intercell_flow, result.violations) == (solved.intercell_flow, ())
    assert len(cg.bought_machines(result.layout)) == 1
    assert result.layout.graph["flow_model"] == "routed"


def test_rules_are_checked_and_an_operation_is_divided_only_if_it_must_be():
    rules = cg.Rules(apart=[["Saw", "Lathe"]], split_operations=False)
    cells = [{"Saw#1", "Lathe#1"}, {"Lathe#2", "Mill#1"}]
    result = cg.evaluate(works(shaft=1.25), cells, rules=rules, time_limit=0.1)
    assert result.violations == (
        "Operation Shaft:2 is divided between cells (rule split_operations).",
        "Cell 1 has both 'Saw' and 'Lathe' (rule apart).",
    )


def test_machines_keep_the_ids_that_the_table_gives_them(tmp_path):
    rows = "machine,machine_type,cell\nS-7,Saw,1\nL-1,Lathe,1\nL-9,Lathe,2\nM-2,Mill,2\n"
    layout = cg.evaluate(works(), table(tmp_path, rows)).layout
    assert cg.partition(layout) == [{"S-7", "L-1"}, {"L-9", "M-2"}]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Saw,1\nLathe,1\nLate,2\nMill,2", "today.csv: 'Late' is no .* Did you mean 'Lathe'"),
        ("Saw,1\nLathe,1\nLathe,2", "no 'Mill' is placed"),
        ("Saw,1\nLathe,1\nLathe,shared\nMill,2", "only some units of 'Lathe'"),
    ],
)
def test_a_table_that_does_not_fit_the_plant_is_refused(tmp_path, rows, message):
    with pytest.raises(cg.InputError, match=message):
        cg.evaluate(works(), table(tmp_path, f"machine_type,cell\n{rows}\n"))


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ([{"Saw#1", "Lathe#1"}, {"Mill#1"}], "Lathe#2 has no cell"),
        ([set(CELLS), {"Saw#1"}], "Saw#1 is in 2 cells"),
        ([{*CELLS, "Mil#1"}], "Did you mean 'Mill#1'"),
        (works(), "no machine has a cell"),
        (nx.Graph(), "no machine has a cell"),
    ],
)
def test_a_partition_or_graph_that_is_no_layout_is_refused(layout, message):
    with pytest.raises(cg.InputError, match=message):
        cg.evaluate(works(), layout)


def test_a_table_may_spell_types_as_a_spreadsheet_does(tmp_path):
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("0410", 0.5)]).build()
    (tmp_path / "today.csv").write_text("Work centre,Cell\nSAW,1\n410,2\n")
    result = cg.evaluate(plant, tmp_path / "today.csv")
    assert cg.partition(result.layout) == [{"Saw#1"}, {"0410#1"}]
