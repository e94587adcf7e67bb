"""The room that machines take, and where they stand."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import assumptions
from tests.io.reading.files import write_texts

ROUTINGS = "part,machine\nA,Saw\nA,Mill"


def sides(G):
    return {m: (G.nodes[m].get("width"), G.nodes[m].get("depth")) for m in cg.machines(G)}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("machine_type,units,width,depth\nSaw,1,3,1.5", (3, 1.5)),
        ("Machine,Width (cm),Depth [mm]\nSaw,300,1500", (3, 1.5)),
        ("name,length_m,width_m,height_m\nSaw,3,1.5,2", (3, 1.5)),
        ("Maschine;Breite;Tiefe\nSaw;300 cm;1,5", (3, 1.5)),
        ("Machine,Footprint\nSaw,3000 x 1500 mm", (3, 1.5)),
        ("Machine,L x W (ft)\nSaw,10x5", (3.048, 1.524)),
        ("Machine,Width,Depth\nSaw,10 ft,5' 6 in", (3.048, 1.6764)),
        ("Machine,Width,Depth,Unit\nSaw,10,5,ft", (3.048, 1.524)),
        ("Machine,Width,Depth,UoM\nSaw,10,5,Ft.", (3.048, 1.524)),
        ("Machine,Width,Depth,Unit\nSaw,3,1.5,pcs\nOven,9,9,in", (3, 1.5)),
        ("Machine,Width,Depth,Business unit\nSaw,3,1.5,IN", (3, 1.5)),
        ("Machine,width (yd),depth (yd)\nSaw,5,2", (4.572, 1.8288)),
        ("Machine,Length,Width,Depth\nSaw,3,1.5,2", (3, 1.5)),
        ("name,w[mm],h[mm]\nSaw,3000,1500", (3, None)),
    ],
)
def test_a_footprint_is_in_metres_and_only_where_stated(table, expected, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, m=table))
    assert sides(plant) == {"Saw#1": expected, "Mill#1": (None, None)}


def test_each_machine_of_a_register_has_its_own_footprint(tmp_path):
    register = "asset,machine type,units,width,depth\n7,Saw,1,3,2\n8,Saw,1,4,\n9,Mill,2,5,5"
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, m=register))
    assert list(sides(plant).values()) == [(3, 2), (4, None), (5, 5), (5, 5)]


@pytest.mark.parametrize("width", ["wide", "2500", "#REF!"])
def test_an_unreadable_width_is_passed_over_aloud(width, tmp_path):
    plant = cg.read_plant(
        write_texts(tmp_path, r=ROUTINGS, m=f"machine,units,Width\nSaw,1,{width}")
    )
    assert sides(plant)["Saw#1"] == (None, None)
    assert any("column 'Width'" in line for line in assumptions(plant))


def test_a_layout_may_say_where_machines_stand(tmp_path):
    table = """machine,machine_type,cell,x,y,rotation,width,depth
        Saw#1,Saw,1,1.125,-2,90,3,1.5
        Saw#2,Saw,1,,,,,"""
    nodes = cg.read_layout(write_texts(tmp_path, floor=table)).nodes
    figures = [nodes["Saw#1"][name] for name in ("x", "y", "rotation", "width", "depth")]
    assert list(map(repr, figures)) == ["1.125", "-2.0", "90", "3.0", "1.5"]
    assert "x" not in nodes["Saw#2"]


def test_one_position_for_several_machines_is_passed_over_aloud(tmp_path):
    G = cg.read_layout(write_texts(tmp_path, today="machine_type,cell,units,x,y\nSaw,1,2,3,4"))
    assert "x" not in G.nodes["Saw#1"]
    assert "one position for 2 machines" in G.graph["assumptions"]


@pytest.mark.parametrize(
    ("columns", "cure"),
    [
        ("Width (mm)\nSaw,1,5.000", "too short for machines. If they have thousands, name the"),
        ('Width (mm)\nSaw,1,"5,000"', "name the decimal mark with --decimal point"),
        ("Footprint\nSaw,1,10", "'10' is not two sides, such as 3 x 2 m"),
    ],
)
def test_a_doubtful_footprint_is_passed_over_with_its_cure(columns, cure, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, m=f"machine,units,{columns}"))
    assert sides(plant)["Saw#1"] == (None, None)
    assert any(cure in line for line in assumptions(plant))


def test_positions_in_millimetres_are_not_taken_for_metres(tmp_path):
    table = tmp_path / "today.csv"
    table.write_text("machine_type,cell,x,y\nSaw,A,3000,3000\nMill,A,9000,3000")
    placement = cg.read_layout(table)
    assert "x" not in placement.nodes["Saw#1"]
    assert any("too far apart for metres" in line for line in assumptions(placement))


def test_each_row_may_have_its_own_unit(tmp_path):
    table = "Machine,Width,Depth,Unit\nSaw,10,5,ft\nMill,3,2,m"
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, m=table))
    assert sides(plant) == {"Saw#1": (3.048, 1.524), "Mill#1": (3, 2)}


def test_an_unknown_unit_is_doubted(tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, m="Machine,Width (cubits)\nSaw,6"))
    assert "'(cubits)' is no known unit" in plant.graph["doubts"]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ("x,y,Angle\nSaw,A,4.5,12,90°", (4.5, 12, 90)),
        ("x,y,Rotation (°)\nSaw,A,4.5,12,-90 deg", (4.5, 12, 270)),
        ('position\nSaw,A,"(4.5, 12)"', (4.5, 12, None)),
        ("Position [cm]\nSaw,A,450; 1200", (4.5, 12, None)),
        ("x,y,Business unit\nSaw,A,4.5,12,IN", (4.5, 12, None)),
    ],
)
def test_a_position_is_read_as_its_owner_wrote_it(columns, expected, tmp_path):
    saw = cg.read_layout(write_texts(tmp_path, today=f"machine_type,cell,{columns}")).nodes["Saw#1"]
    assert (saw["x"], saw["y"], saw.get("rotation")) == expected
