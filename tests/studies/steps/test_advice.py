import shlex

import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main


def advice(result, about):
    return next((line for line in result.advice if about in line), "")


@pytest.fixture
def lopsided():
    """One lathe can do all the work, and its twin does not fit in its cell."""
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.5), ("Lathe", 0.98)], flow=10)
    return builder.machines("Lathe", 2).build()


def test_a_full_machine_beside_an_idle_twin_is_named_with_the_flags_that_cure_it(lopsided):
    result = cg.solve(lopsided, cells=2, max_machines=2)
    assert advice(result, "twins") == (
        "Some machines are full while their twins are idle: 'Lathe' from 0% to 98%. "
        "To share the work, try --max-load 0.85 --balance 0.1."
    )
    assert advice(result, "nearly so").startswith("Cell 2 (load 0%) is idle")
    assert advice(result, "do without").endswith("1 of 'Lathe'. That costs no intercell flow.")
    cured = cg.solve(lopsided, cells=2, max_machines=2, rules={"max_load": 0.85, "balance": 0.1})
    assert not advice(cured, "idle") and not advice(cured, "do without")
    assert sorted(cg.machine_loads(cured.layout).values()) == pytest.approx([0.39, 0.5, 0.59])


def test_the_first_screen_of_the_report_has_the_advice_above_the_cells(lopsided, tmp_path):
    cg.write_result(cg.solve(lopsided, cells=2, max_machines=2), tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index("twins are idle") < page.index('class="places"') < page.index("--balance 0.1")
    assert "Lathe#2,Lathe,2,0" in (tmp_path / "spare_machines.csv").read_text("utf-8")


def test_a_cell_that_balance_cannot_fill_gets_limits_that_work(tmp_path, capsys):
    (tmp_path / "operations.csv").write_text(
        "operation,machine_type,usage\na,Saw,0.8\nb,Mill,0.8\nc,Gauge,0.01"
    )
    (tmp_path / "flows.csv").write_text("from,to,flow\na,b,5\nb,c,1")
    assert main(["solve", str(tmp_path), "--cells", "2", "--max-machines", "2"]) == 0
    cure = capsys.readouterr().out.split("solve with ")[1].split(".")[0]
    assert main(["solve", str(tmp_path), *shlex.split(cure)]) == 0
    assert "idle" not in capsys.readouterr().out


def test_a_type_that_cannot_keep_the_reserve_is_held_to_its_mean_and_named():
    builder = cg.PlantBuilder().route("Shaft", [("Saw", 0.5), ("Lathe", 1.0)], flow=10)
    plant = builder.route("Pin", [("Mill", 0.5), ("Lathe", 0.8)], flow=10).build()
    result = cg.solve(plant, cells=2, max_machines=2, rules={"max_load": 0.85})
    assert cg.machine_loads(result.layout)["Lathe#1"] == pytest.approx(0.9)
    assert advice(result, "reserve").fact.endswith("to keep a reserve: 'Lathe' (90.0%).")


def test_a_type_with_units_in_several_cells_is_never_advised_to_be_shared():
    result = cg.solve(cg.read_plant(sample.PLANT), cells=4, max_machines=7, time_limit=0.5)
    named = advice(result, "add the rule shared")
    assert "Drill" not in named
