"""Tables that say where machines stand."""

import pytest

import cellgraph as cg
from tests.io.reading.files import rows_of, write_csv, write_texts, write_xlsx
from tests.io.reading.habits import HABITS


def cells(path):
    nodes = cg.read_layout(path).nodes(data=True)
    return {name: data.get("cell_name", data.get("cell")) for name, data in nodes}


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize("habit", HABITS)
def test_a_layout_may_be_kept_like_any_table(write, habit, tmp_path):
    rows = rows_of("machine_type,cell,units\nSaw,1,1\nLathe,1,2\nLathe,3,1")
    expected = {"Saw#1": 1, "Lathe#1": 1, "Lathe#2": 1, "Lathe#3": 3}
    assert cells(write(tmp_path, {"today": habit(rows)})) == expected


def test_cells_keep_their_names_and_shared_machines_have_none(tmp_path):
    write_texts(tmp_path, today="Zelle;Maschine\nNord;Saw\n;Saw\n0;Mill\nShared;Oven")
    assert cells(tmp_path) == {"Saw#1": "Nord", "Saw#2": "Nord", "Mill#1": "0", "Oven#1": None}
    nodes = cg.read_layout(tmp_path).nodes
    assert (nodes["Mill#1"]["cell"], nodes["Oven#1"]["shared"]) == (2, 1)


def test_machines_keep_their_ids_and_guarded_names_are_restored(tmp_path):
    write_texts(tmp_path, cells="machine,machine_type,cell,load\n'=A#2,'=A,1,0.5\n'=A#1,'=A,2,0")
    assert dict(cg.read_layout(tmp_path).nodes(data="unit")) == {"=A#2": 2, "=A#1": 1}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("machine_type,cell\nSaw,1\nMill,", "row 3, column 'cell': the cell is missing"),
        ("machine_type,cell,units\nSaw,1,1.5", "whole number"),
        ("machine_type,current cell,new cell\nSaw,1,2", "could both be the cell"),
        ("machine_type,capacity\nSaw,1", "Give the columns machine_type and cell"),
    ],
)
def test_a_doubtful_layout_is_refused(text, said, tmp_path):
    with pytest.raises(cg.InputError, match=said):
        cg.read_layout(write_texts(tmp_path, today=text))


def test_an_asset_register_is_a_layout(tmp_path):
    write_texts(tmp_path, assets="Asset no,Work centre,Location\n4011,Saw,North\n4012,Saw,South")
    assert cells(tmp_path) == {"4011": "North", "4012": "South"}


@pytest.mark.parametrize("column", ['Position\nSaw,1,"(4.5, 12, 0)"', "Orientation\nSaw,1,North"])
def test_a_position_or_angle_that_cannot_be_read_is_passed_over_aloud(column, tmp_path):
    layout = cg.read_layout(write_texts(tmp_path, today=f"Machine,Cell,{column}"))
    assert f"row 2, column '{column.split()[0]}'" in layout.graph["assumptions"]
