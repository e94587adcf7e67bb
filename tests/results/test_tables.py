import pytest
from hypothesis import given

import cellgraph as cg
from cellgraph.results.tables import result_tables
from cellgraph.results.tables.table import Column
from tests.plants import lay_out, layouts
from tests.proposals import incidence_layout, proposal, records


def tables_of(layout):
    return result_tables(cg.Result(layout))


def test_cells_go_by_their_names():
    tables = tables_of(proposal())
    assert [row[2] for row in tables["machines"].rows] == ["Turning"] * 2 + ["Milling"] * 2 + [
        "shared"
    ]
    assert tables["relocations"].rows == [("Saw#1", "Saw", "Milling", "Turning")]
    assert tables["purchases"].rows == [("Lathe#2", "Lathe", "Milling", 60000, 26)]
    assert tables["cell_flow"].rows == [("Turning", "Milling", 14)]


def test_a_crossing_move_names_part_steps_machines_and_cause():
    assert records(tables_of(proposal())["crossing_moves"])[1] == {
        "part": "Pin",
        "from_step": 1,
        "to_step": 2,
        "from_machine": "Saw#1",
        "to_machine": "Lathe#2",
        "from_cell": "Turning",
        "to_cell": "Milling",
        "flow": 4,
        "share_of_intercell_flow": 4 / 14,
        "cause": "no capacity left",
        "needs": "Lathe in Turning",
    }


def test_loads_by_cell_and_by_type():
    tables = tables_of(proposal())
    assert tables["cell_loads"].rows[0] == pytest.approx(
        ("Turning", 2, 3, 0.975, "Lathe", 1.0, 44, 14, 0)
    )
    assert tables["type_loads"].rows[1] == pytest.approx(("Lathe", 2, 2, 1.6, 0.8))


def test_operations_stand_in_for_steps_that_have_no_number():
    moves = tables_of(incidence_layout({"p": "ABC"}, {"A": 1, "B": 2, "C": 2}))["crossing_moves"]
    assert moves.rows[0][:3] == ("p", "p:B", "p:A")
    assert moves.columns[1].kind == "text"


def test_a_whole_step_stays_whole_beside_a_fractional_one():
    builder = cg.PlantBuilder()
    for step in (10, 15.5):
        builder.operation(f"P:{step}", "Saw", 0.1, part="P", step=step)
    allocation = tables_of(lay_out(builder.build(), {"Saw#1": 1}))["allocation"]
    assert [str(row["step"]) for row in records(allocation)] == ["10", "15.5"]


@given(layouts())
def test_every_value_is_of_its_columns_kind(layout):
    for table in tables_of(layout).values():
        for row in table.rows:
            for column, value in zip(table.columns, row, strict=True):
                assert value is None or isinstance(value, int | float if column.numeric else str)


@given(layouts())
def test_the_flow_tables_add_up_to_the_intercell_flow(layout):
    tables, cut = tables_of(layout), pytest.approx(cg.intercell_flow(layout))
    for name, key in [("cell_flow", "flow"), ("cell_loads", "flow_out"), ("cell_loads", "flow_in")]:
        assert sum(row[key] for row in records(tables[name])) == cut


@pytest.mark.parametrize(
    ("number", "shown"),
    [(0.0, "0"), (5.7171, "5.717"), (235.758, "235.8"), (60000.0, "60,000"), (0.0004, "0.0004")],
)
def test_numbers_are_shown_to_a_useful_precision(number, shown):
    assert Column("flow", "Flow", "number").show(number) == shown
