import csv
import json
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main
from cellgraph.model.floor.positions import parked_machines
from cellgraph.model.graph import doubts
from tests.floors import PNG, write_log
from tests.plants import AWKWARD_NAMES

FILES = ["floor.toml", "machines.csv", "plant.toml", "today.csv"]
PLANTS = {
    "routings": "Part,Machine,Run time (min),Annual demand\nHub,Saw,3,900\nHub,Lathe,200,900",
    "chart": "from,to,flow\nSaw,Lathe,5\nLathe,Mill,3",
    "numbers": "Part,Machine\nHub,0410\nHub,410A\nHub,1E3\nPin,0410\nPin,7.10",
    "commas": "Teil;Maschine;Stückzeit (min);Jahresbedarf\nNabe;Säge;2,5;90\nNabe;Fräse;1,5;90",
}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def edit(path, change):
    rows = [row | change(row) for row in rows_of(path)]
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def as_parked():
    plant = cg.read_plant("new/plant.toml")
    return cg.evaluate(plant, "new/today.csv", floor="new/floor.toml", time_limit=0)


def assert_read_back(plant):
    again, parked = cg.read_plant("new/plant.toml"), as_parked()
    assert dict(again.nodes) == dict(plant.nodes)
    assert doubts(again) == doubts(plant)
    assert parked.violations == ()
    assert parked_machines(parked.layout) == cg.machines(plant)
    assert parked.advice[0].startswith("This plan is not real")


@pytest.mark.parametrize("kind", PLANTS)
def test_the_files_are_read_back_as_they_are(kind, tmp_path):
    (tmp_path / "plant.csv").write_text(PLANTS[kind], encoding="utf-8")
    assert main(["template", "--for", "plant.csv", "new", "--capacity", "1800h"]) == 0
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == FILES
    assert_read_back(cg.read_plant("plant.csv", capacity="1800h"))
    edit("new/machines.csv", lambda row: {"width": "4.5", "depth": "2,25"})
    plant = cg.read_plant("new/plant.toml")
    assert {(plant.nodes[m]["width"], plant.nodes[m]["depth"]) for m in cg.machines(plant)} == {
        (4.5, 2.25)
    }


def test_names_stay_text(tmp_path):
    with Path("plant.csv").open("w", encoding="utf-8", newline="") as file:
        steps = [("Hub", name) for name in (*AWKWARD_NAMES, "=A1", "Saw#2", "A long name for it")]
        csv.writer(file).writerows([("part", "machine_type"), *steps])
    assert main(["template", "--for", "plant.csv", "new"]) == 0
    assert_read_back(cg.read_plant("plant.csv"))
    assert "'=A1" in [row["machine_type"] for row in rows_of("new/machines.csv")]


def test_what_the_plant_states_is_noted_and_a_typed_footprint_goes_before_it():
    assert main(["template", "--for", *map(str, sample.PLANT), "new"]) == 0
    assert_read_back(cg.read_plant(sample.PLANT))
    notes = {row["machine_type"]: row["note"] for row in rows_of("new/machines.csv")}
    assert notes["Lathe"] == "4 units stated and 4 by 3 m stated"
    edit(
        "new/machines.csv", lambda r: {"width": 9, "depth": 2} if r["machine_type"] == "Saw" else {}
    )
    plant = cg.read_plant("new/plant.toml")
    assert [plant.nodes[machine]["width"] for machine in ("Saw#1", "Lathe#4")] == [9, 4]


def test_a_mapping_keeps_its_queries(tmp_path):
    (tmp_path / "machines.csv").write_text("P,M\nHub,Saw\nHub,Mill\nHub,Old\n")
    query = "select P as part, M as machine_type from machines\\nwhere M <> 'Old'"
    tables = f'[[table]]\nfile = "machines.csv"\n[[table]]\nshape = "routings"\nquery = "{query}"'
    (tmp_path / "own.toml").write_text(tables)
    assert main(["template", "--for", "own.toml", "new"]) == 0
    assert_read_back(cg.read_plant("own.toml"))


def test_a_log_has_a_row_for_each_machine_whose_type_may_be_edited_later(tmp_path):
    assert main(["template", "--for", str(write_log(tmp_path)), "new"]) == 0
    rows = {r["machine"]: (r["machine_type"], r["note"]) for r in rows_of("new/machines.csv")}
    assert (rows["Lathe 2"], rows["Saw"]) == (("Lathe", "suggested type"), ("Saw", ""))
    types = {"Lathe 2": "Big lathe", "Drill": "Mill"}
    edit("new/machines.csv", lambda r: {"machine_type": types.get(r["machine"], r["machine_type"])})
    layout = as_parked().layout
    assert set(cg.machines(layout)) == set(rows)
    assert {name: layout.nodes[name]["machine_type"] for name in types} == types


@pytest.mark.parametrize("name", FILES)
def test_nothing_is_replaced_or_half_written(name, tmp_path, capsys):
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / name).write_text("mine")
    assert main(["template", "--for", str(write_log(tmp_path)), "new"]) == 2
    assert f"{name} is already there" in capsys.readouterr().err
    assert [path.read_text() for path in (tmp_path / "new").iterdir()] == ["mine"]


def test_a_missing_folder_or_capacity_is_named(tmp_path, capsys):
    (tmp_path / "plant.csv").write_text(PLANTS["routings"])
    for words, cure in (
        (["--for", "plant.csv"], "Name a folder"),
        (["--for", "plant.csv", "plant.csv"], "name a folder"),
        (["--for", "plant.csv", "new"], "--capacity"),
        (["new", "--capacity", "1800h"], "--for"),
    ):
        assert main(["template", *words]) == 2
        assert cure in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


def test_machines_are_parked_anew_once_their_units_are_known(tmp_path):
    (tmp_path / "plant.csv").write_text(PLANTS["chart"])
    assert main(["template", "--for", "plant.csv", "new"]) == 0
    edit("new/machines.csv", lambda row: {"units": 2})
    (tmp_path / "new" / "today.csv").unlink()
    assert main(["template", "--for", "new/plant.toml", "new"]) == 0
    assert len(rows_of("new/today.csv")) == 6
    assert {row["units"] for row in rows_of("new/machines.csv")} == {"2"}


def test_a_charts_doors_are_not_parked(tmp_path):
    (tmp_path / "plant.csv").write_text(PLANTS["chart"] + "\nReceiving,Saw,5")
    assert main(["template", "--for", "plant.csv", "new"]) == 0
    assert {row["machine_type"] for row in rows_of("new/today.csv")} == {"Saw", "Lathe", "Mill"}
    assert as_parked().violations == ()


def test_three_commands_lead_from_a_log_to_a_before_and_after(tmp_path, capsys):
    assert main(["template", "--for", str(write_log(tmp_path)), "new"]) == 0
    lines = capsys.readouterr().out.splitlines()
    evaluate, solve = (line.split()[1:] for line in lines if line.startswith("  cellgraph"))
    edit("new/machines.csv", lambda row: {"width": 3, "depth": 2})
    (tmp_path / "new" / "hall.png").write_bytes(PNG)
    floor = tmp_path / "new" / "floor.toml"
    floor.write_text(floor.read_text().replace("# backdrop", "backdrop").replace("# rec", "rec"))
    assert main(evaluate) == 0
    assert "Still parked at made-up places: 5 machines" in capsys.readouterr().out

    def proposal():
        assert main([*solve, "--time-limit", "0.3"]) == 0
        summary = json.loads((tmp_path / "new/proposal/summary.json").read_text())
        return summary, (tmp_path / "new/proposal/report.html").read_text(encoding="utf-8")

    # Typing a place is enough to take a machine from where it was parked.
    places = {"Saw": (12, 2), "Lathe 1": (2, 12), "Lathe 2": (12, 12), "Mill": (2, 2)}
    edit("new/today.csv", lambda r: dict(zip("xy", places.get(r["machine"], ()), strict=False)))
    summary, report = proposal()
    assert summary["cells"] == 2  # and not one for each type
    assert summary["advice"][0].startswith("Today's plan is not real: 1 of its 5 machines")
    assert "plan is not real" in report
    assert "made-up places" in (tmp_path / "new/proposal/floor.svg").read_text(encoding="utf-8")
    edit("new/today.csv", lambda row: {"x": 7, "y": 7} if row["machine"] == "Drill" else {})
    summary, report = proposal()
    assert "plan is not real" not in report
    assert summary["total_path_travel"] < summary["current"]["total_path_travel"]
    assert (summary["doubts"], report.count("data:image/png")) == ([], 1)


def test_a_sweep_of_moves_says_that_today_is_parked(tmp_path, capsys):
    assert main(["template", "--for", str(write_log(tmp_path)), "new"]) == 0
    files = ["new/plant.toml", "--current", "new/today.csv", "--floor", "new/floor.toml"]
    assert main(["sweep", *files, "--max-moves", "0", "--jobs", "1", "--out", "moves"]) == 0
    assert "5 machines at made-up places" in capsys.readouterr().out
    assert "5 machines at made-up places" in (tmp_path / "moves/report.html").read_text("utf-8")
