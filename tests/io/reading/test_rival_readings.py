"""What could be read otherwise, or is passed over, is doubted. What the user names is obeyed."""

import pytest

import cellgraph as cg
from cellgraph.io.reading.notation.vocabulary import data_file
from cellgraph.model.graph import doubts
from tests.io.reading.files import flows, moves, units, write_texts

ROUTINGS = "part,operation,machine\nHub,Cut,Saw\nHub,Turn,Lathe\nCap,Cut,Saw"
LOG = "Order,Machine,Start,End,Quantity\nW,Saw,2025-03-03 08:00,2025-03-03 09:00,5\n"
TURNED = "W,Lathe,2025-03-03 10:00,2025-03-03 11:00,"


def test_one_repeated_machine_does_not_make_routings_a_log(tmp_path):
    table = "Order,Part,Machine,Run time (min),Quantity\nA,P,Saw,1,60\nA,P,Mill,2,60\nA,P,Mill,3,60"
    plant = cg.read_plant(write_texts(tmp_path, r=table), capacity="10h")
    assert cg.type_loads(plant) == {"Saw": 0.1, "Mill": 0.5}
    (doubt,) = doubts(plant)
    assert "is read as routings" in doubt and "--shape log" in doubt
    assert "a flow of 60" in doubt and "a flow of 1)" in doubt
    assert not doubts(cg.read_plant(tmp_path, capacity="10h", shape="routings"))


@pytest.mark.parametrize(("second", "is_doubted"), [("Steel", True), ("Brass", False)])
def test_a_rival_column_is_doubted_only_if_it_gives_another_plant(second, is_doubted, tmp_path):
    rows = f"Hub,Steel,Saw\nHub,Steel,Mill\nPin,{second},Drill\nPin,{second},Press"
    plant = cg.read_plant(write_texts(tmp_path, r=f"Part description,Material,Machine\n{rows}"))
    assert ("'Material', not 'Part description'" in "".join(doubts(plant))) == is_doubted


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"r": "Part,Machine,Made from\nHub,Saw,Bar\nHub,Mill,Bar\nCap,Press,Hub"}, "'Made from'"),
        ({"r": ROUTINGS, "speeds": "Ref,Feed,Rpm\nHub,3,500"}, "speeds.csv, row 2"),
        ({"r": ROUTINGS, "crews": "What,Crew size\nCut,1\nTurn,2"}, "names steps"),
        ({"r": ROUTINGS, "ids": "Key,Text\nSaw,Band saw"}, "names machines"),
        ({"r": ROUTINGS, "d": "part,qty,Done\nHub,5,Cut\nHub,5,Turn"}, "'Done'"),
        ({"log": f"{LOG}{TURNED}5\n{TURNED}5"}, "twice"),
        ({"log": f"{LOG}{TURNED}5\n{TURNED}-5"}, "reverses"),
    ],
)
def test_what_may_change_the_plant_is_doubted(tables, said, tmp_path):
    assert said in "".join(doubts(cg.read_plant(write_texts(tmp_path, **tables))))


@pytest.mark.parametrize(
    "tables",
    [
        {"r": "Part,Text,Machine\nHub,Saw,Saw\nHub,Drill,Drill\nCap,Drill,Mill\nCap,Saw,Saw"},
        {"r": "Part,Machine,Weight\n1,1,2\n1,2,2\n2,2,1"},
        {"r": ROUTINGS, "distances": ",Saw,Lathe\nSaw,0,5\nLathe,5,0"},
        {"r": ROUTINGS, "today": "machine,cell\nSaw,A\nLathe,B"},
        {"r": ROUTINGS, "stock": "part,qty\nHub,4"},
        {"r": ROUTINGS, "people": "Who,Age\nAnna,40"},
    ],
)
def test_what_is_plainly_something_else_is_not(tables, tmp_path):
    assert not doubts(cg.read_plant(write_texts(tmp_path, **tables)))


def test_a_named_column_holds_only_machines(tmp_path):
    write_texts(tmp_path, log="Case,Resource\nW,Saw\nW,Mill\nW,Laser Mark\nW,Bob")
    assert list(units(cg.read_plant(tmp_path))) == ["Saw", "Mill", "Laser Mark"]
    assert len(units(cg.read_plant(tmp_path, columns={"machine_type": "Resource"}))) == 4


def test_steps_may_be_numbered_like_sections(tmp_path):
    steps = "part,step,machine\nA,{},Saw\nA,{},Mill\nA,{},Drill"
    for numbers in (("1.9", "1.10", "1.11"), ("1.25", "1.5", "1.75")):
        plant = cg.read_plant(write_texts(tmp_path, r=steps.format(*numbers)))
        assert moves(plant) == {"Saw>Mill": 1, "Mill>Drill": 1}


def test_every_term_has_every_language():
    lines = data_file("vocabulary.csv")
    assert len({line["term"] for line in lines}) == len(lines) > 0
    assert all(len(line) == 8 and all(line.values()) for line in lines)


@pytest.mark.parametrize(
    ("total", "months"),
    [
        ("Summe", "Jan,Feb,Mär,Apr,Mai,Jun,Jul,Aug,Sep,Okt,Nov,Dez"),
        ("Total general", "Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic"),
        ("Totais", "jan,fev,mar,abr,mai,jun,jul,ago,set,out,nov,dez"),
        ("Sous-total", "janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc."),
        ("Totale", "Gen,Feb,Mar,Apr,Mag,Giu,Lug,Ago,Set,Ott,Nov,Dic"),
        ("合计", ",".join(f"{n}月" for n in range(1, 13))),
    ],
)
def test_months_and_totals_are_known_in_each_language(total, months, tmp_path):
    demand, machines = f"part,{months}\nHub{',1' * 12}", f"machine,units\nSaw,2\nLathe,3\n{total},5"
    plant = cg.read_plant(write_texts(tmp_path, r=ROUTINGS, d=demand, m=machines))
    assert (flows(plant), units(plant)) == ({("Hub:1", "Hub:2"): 12}, {"Saw": 2, "Lathe": 3})
