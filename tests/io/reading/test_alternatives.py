"""A step that several machine types can do."""

import json

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.model.graph import usage_by_type
from tests.io.reading.files import flows, refusal, types, units, write_texts
from tests.plants import SHARED, needs_shared

UNMARKED = "part,step,machine,time\nA,1,Saw,1\nA,2,Lathe,2\nA,2,Mill,3\nA,3,Pack,4"


def choices(plant):
    return [list(usage_by_type(plant.nodes[name]).items()) for name in cg.operations(plant)]


@pytest.mark.parametrize(
    "text",
    [
        "part,step,alternative,machine,time\nA,2,2,Mill,3\nA,1,1,Saw,1\nA,2,1,Lathe,2",
        "part,step,alt,machine,time\nA,1,,Saw,1\nA,2,x,Mill,3\nA,2,,Lathe,2",
        "part,step,machine,time\nA,1,Saw,1\nA,2,Lathe | Mill,2 | 3",
        "part,machine,time\nA,Saw,1\nA,Lathe|Mill,2|3",
        "part,machine,time\nA,Saw,[1]\nA,\"['Lathe', 'Mill']\",[2 3]",
        "part,machine,alternate machine,time\nA,Saw,,1\nA,Lathe,Mill,2|3",
        "part,route,times\nA,Saw > Lathe | Mill,1; 2 | 3",
        "part,step 1,step 2,time 1,time 2\nA,Saw,Lathe | Mill,1,2|3",
    ],
)
def test_each_type_has_its_own_usage_and_the_lowest_is_usual(text, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=text, d="part,demand\nA,5"), capacity=50)
    assert choices(plant) == [[("Saw", 0.1)], [("Lathe", 0.2), ("Mill", 0.3)]]
    assert (flows(plant), units(plant)) == ({("A:1", "A:2"): 5}, {"Saw": 1, "Lathe": 1, "Mill": 1})


def test_one_time_holds_for_all_types_each_with_its_capacity(tmp_path):
    machines = "machine,capacity\nLathe,10\nMill,20"
    plant = cg.read_plant(
        write_texts(tmp_path, r="part,step,machine,time\nA,1,Lathe|Mill,2", m=machines)
    )
    assert choices(plant) == [[("Lathe", 0.2), ("Mill", 0.1)]]


def test_a_listed_name_may_have_a_bar(tmp_path):
    write_texts(tmp_path, r="part,step,machine\nA,1,Cut|Bend", m="machine,units\nCut|Bend,2")
    assert units(cg.read_plant(tmp_path)) == {"Cut|Bend": 2}


def test_operations_have_alternatives_too(tmp_path):
    rows = "operation,alternative,machine_type,usage\nturn,2,Mill,0.5\nturn,1,Lathe,1.2"
    plant = cg.read_plant(write_texts(tmp_path, o=rows, f="from,to,flow"))
    assert choices(plant) == [[("Lathe", 1.2), ("Mill", 0.5)]]
    assert units(plant) == {"Lathe": 2, "Mill": 1}


def test_unmarked_rows_of_one_step_need_the_users_word(tmp_path):
    write_texts(tmp_path, r=UNMARKED)
    assert "--same-step" in refusal(tmp_path, capacity=10)
    either = cg.read_plant(tmp_path, capacity=10, same_step="alternatives")
    assert choices(either)[1] == [("Lathe", 0.2), ("Mill", 0.3)]
    both = cg.read_plant(tmp_path, capacity=10, same_step="sequence")
    assert list(types(both).values()) == ["Saw", "Lathe", "Mill", "Pack"]


def test_alternatives_that_number_whole_routings_are_refused(tmp_path):
    write_texts(tmp_path, r="part,alt,step,machine\nA,1,10,Saw\nA,2,10,Laser\nA,2,20,Deburr")
    assert "has alternative routings" in refusal(tmp_path)


@pytest.mark.parametrize(("bound", "warned"), [(9, False), (11, True)])
def test_inspect_calls_a_type_short_only_of_work_that_cannot_move(bound, warned, tmp_path, capsys):
    rows = f"part,step,machine,time\nA,1,Lathe,{bound}\nA,2,Lathe|Mill,8"
    write_texts(tmp_path, r=rows, m="machine,capacity,units\nLathe,10,1\nMill,10,1")
    main(["inspect", str(tmp_path), "--json"])
    assert bool(json.loads(capsys.readouterr().out)["warnings"]) == warned


@needs_shared
def test_a_flexible_shop_has_its_published_size():
    plant = cg.read_plant(SHARED / "plants" / "flexible-mk01")
    assert (len(cg.operations(plant)), len(cg.machines(plant))) == (55, 6)
    assert usage_by_type(plant.nodes["J1:10"]) == {"M3": 0.1, "M1": 0.125}


def test_a_step_may_list_several_machines_of_one_type(tmp_path):
    routings = "part,step,machine,usage\nA,1,S1,0.2\nA,1,S2,0.3\nA,1,L1,0.4\nA,2,L1,0.1"
    write_texts(tmp_path, r=routings, m="machine,machine_type\nS1,Saw\nS2,Saw\nL1,Lathe")
    step = cg.read_plant(tmp_path, same_step="alternatives").nodes["A:1"]
    assert (step["machine_type"], step["usage"]) == ("Saw", 0.2)
    assert step["alternatives"] == '{"Lathe": 0.4}'
