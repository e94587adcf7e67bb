import pytest

import cellgraph as cg
from tests.plants import small_plant


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({"shared": ["Saw"], "pin": {"Saw": 1}}, "'shared' and 'pin' both name 'Saw'"),
        ({"shared": ["Saw"], "apart": [["Saw", "Mill"]]}, "'shared' and 'apart' both name 'Saw'"),
        ({"shared": ["Saw"], "together": [["Mill", "Saw"]]}, "'shared' and 'together'"),
        ({"shared": ["Saw", "Mill", "Lathe", "Drill"]}, "every machine type"),
        (
            {"apart": [["Saw", "Drill"]], "together": [["Saw", "Mill"], ["Mill", "Drill"]]},
            "'together' keeps 'Saw' with 'Mill' with 'Drill'",
        ),
        ({"apart": [["Saw", "Mill"]], "pin": {"Saw": 2, "Mill": [2]}}, "'pin'.*cell 2.*'apart'"),
        ({"pin": {"Saw": [1, 2]}}, "2 units of 'Saw', and the plant has 1"),
        ({"pin": {"Saw": 3}}, "the last cell is 2"),
        ({"pin": {"Saw": 10**9}}, "cell 1000000000, and the plant has only 4 machines"),
        ({"min_machines": 10**30}, "min_machines = 1000000000000000000000000000000"),
        ({"pin": {"Saw": "North"}}, "no cell has that name"),
        ({"max_moves": 1}, "--current"),
        ({"shared": ["lathes"]}, "Did you mean 'Lathe'"),
    ],
)
def test_rules_that_cannot_hold_are_named(rules, named):
    with pytest.raises(cg.CellgraphError, match=named):
        cg.solve(small_plant(), cells=2, max_machines=3, rules=cg.Rules(**rules))


def test_a_shared_type_needs_enough_units_too():
    builder = cg.PlantBuilder().route("Pin", [("Saw", 0.2), ("Gauge", 1.5)]).machines("Gauge", 1)
    with pytest.raises(cg.InfeasibleError, match=r"'Gauge' has 1, and work for 1\.5"):
        cg.solve(builder.build(), cells=1, rules=cg.Rules(shared=["Gauge"], extra_machines=1))


def test_a_pin_to_a_far_cell_is_refused_where_the_cells_are_chosen():
    with pytest.raises(cg.InfeasibleError, match="Number the cells 1, 2, 3"):
        cg.solve(small_plant(), rules={"pin": {"Saw": 10**9}})
