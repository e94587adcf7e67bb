"""The commands that show how a plant is read, and that write one to start from."""

import json

import pytest

import cellgraph as cg
from cellgraph.cli import main
from tests.io.reading.files import write_texts

ROUTINGS = """Ref,Work centre,Cycle time (min),Demand,Drawn by
    Pin,Saw,30,300,planning
    Pin,[red]Mill,6,300,planning
    Total,,36,,"""
OPTIONS = ["--column", "part=Ref", "--capacity", "100h"]


def inspect(capsys, *arguments):
    status = main(["inspect", *map(str, arguments)])
    return status, capsys.readouterr()


def test_json_gives_the_counts_and_what_was_read_as_what(tmp_path, capsys):
    status, output = inspect(capsys, write_texts(tmp_path, r=ROUTINGS), *OPTIONS, "--json")
    account = json.loads(output.out)
    counts = [account[key] for key in ("operations", "machine_types", "machines", "total_flow")]
    assert (status, counts) == (0, [2, 2, 3, 300])
    (table,) = account["tables"]
    assert (table["columns"]["Ref"], table["ignored_columns"]) == ("part", ["Drawn by"])
    assert account["ignored"] == [f"{tmp_path / 'r.csv'}, row 4: totals"]


def test_people_see_loads_against_units_and_the_assumptions(tmp_path, capsys):
    write_texts(tmp_path, r=ROUTINGS, m="machine,units\nSaw,1")
    status, output = inspect(capsys, tmp_path, *OPTIONS)
    assert status == 0
    for shown in ("[red]Mill", "150%", "needs 2", "(ignored)", "row order is the order"):
        assert shown in output.out


def test_without_a_capacity_it_still_shows_what_it_read(tmp_path, capsys):
    status, output = inspect(capsys, write_texts(tmp_path, r=ROUTINGS), *OPTIONS[:2], "--json")
    account = json.loads(output.out)
    assert (status, account["operations"], account["loads"][0]["load"]) == (0, 2, None)
    assert "--capacity" in account["warnings"][0]


def test_a_bad_file_gives_status_2_and_no_json(tmp_path, capsys):
    status, output = inspect(capsys, write_texts(tmp_path, r=ROUTINGS), "--json")
    assert (status, output.out) == (2, "")
    assert "--column part=" in output.err


def test_the_template_is_a_plant_that_needs_no_assumption(tmp_path):
    assert main(["template", str(tmp_path / "plant.xlsx")]) == 0
    plant = cg.read_plant(tmp_path / "plant.xlsx")
    assert (len(cg.operations(plant)), len(cg.machines(plant))) == (15, 8)
    assert cg.type_loads(plant)["Drill"] * 108_000 == pytest.approx(24_000 + 1200 + 32_000 + 1600)
    assert "assumptions" not in plant.graph


def test_the_template_never_replaces_a_file(tmp_path):
    (tmp_path / "plant.xlsx").write_text("mine")
    assert main(["template", str(tmp_path / "plant.xlsx")]) == 2
    assert (tmp_path / "plant.xlsx").read_text() == "mine"


def test_the_busiest_parts_and_the_longest_route_are_told(tmp_path, capsys):
    routes = """Part,Route,Times (min),Annual demand,Lot size
        Shaft,Saw > Lathe > Mill,1;2;3,1200,50\nPin,Saw > Mill,1;1,900,\nCap,Mill,1,800,
        Key,Saw > Mill > Saw > Mill,1;1;1;1,5,5"""
    write_texts(tmp_path, routes=routes, bom="parent,component\nShaft,Pin")
    assert main(["inspect", str(tmp_path), "--capacity", "1800h"]) == 0
    assert capsys.readouterr().out.splitlines()[1:5] == [
        "  Shaft: Saw > Lathe > Mill, 1,200 a year in lots of 50",
        "  Pin: Saw > Mill, 900 a year, into 'Shaft'",
        "  Cap: Mill, 800 a year",
        "  The longest route is Key: Saw > Mill > Saw > Mill, 5 a year in lots of 5",
    ]
