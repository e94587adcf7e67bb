"""Headings that are in no list, and that the cells below them explain."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import doubts
from tests.io.reading.files import moves, refusal, said, types, usages, write_texts

SAWN = "2025-03-13 08:00,2025-03-13 11:00"
TURNED = "2025-03-13 12:00,2025-03-13 16:00"


def assert_sawn_then_turned(folder, text, **options):
    plant = cg.read_plant(write_texts(folder, log=text), capacity="10h", **options)
    assert moves(plant) == {"Saw>Lathe": 1}
    assert cg.type_loads(plant) == pytest.approx({"Saw": 0.3, "Lathe": 0.4})
    return plant


@pytest.mark.parametrize(
    "header",
    [
        "WO_NUM,WC_ID,START_DT,END_DT",
        "Job_ID,Machine_ID,Operation_Start_Time,Operation_End_Time",
        "order_id,machine_id,start_time_utc,end_time_utc",
        "Orden,Máquina,Inicio real,Fin real",
        "Work order,Machine,Logged on,Logged off",
        "Batch,Machine,From,To",
        "Prod. Order No.,Work Center No.,Starting Date-Time,Ending Date-Time",
    ],
)
def test_a_word_for_start_or_end_is_enough_above_dates(header, tmp_path):
    plant = assert_sawn_then_turned(tmp_path, f"{header}\nW,Lathe,{TURNED}\nW,Saw,{SAWN}")
    assert not doubts(plant)


@pytest.mark.parametrize(
    "text",
    [
        """Auftrag;Maschine;Datum;Von;Bis
        W;Lathe;13.03.2025;12:00;16:00
        W;Saw;13.03.2025;08:00;11:00""",
        """AUFNR;VORNR;ARBPL;ISDD;ISDZ;IEDD;IEDZ
        7;0020;Lathe;13.03.2025;12:00:00;13.03.2025;16:00:00
        7;0010;Saw;13.03.2025;08:00:00;13.03.2025;11:00:00""",
        f"""Order,Machine,Order start,Op start,Op end
        W,Lathe,2025-03-01 09:00,{TURNED}
        W,Saw,2025-03-01 09:00,{SAWN}""",
        """Order,Part,Op,Machine,Date,Hours,Qty
        W,Peg,20,Lathe,2025-03-13,4,30
        W,Peg,10,Saw,2025-03-13,3,30""",
    ],
    ids=["times of day", "SAP", "the order's own start", "a timesheet"],
)
def test_bookings_are_timed_by_their_own_columns(text, tmp_path):
    assert_sawn_then_turned(tmp_path, text)


def test_dates_that_nothing_explains_raise_a_doubt_whose_cure_works(tmp_path):
    text = f"Job,Machine,Stamp A,Stamp B\nW,Lathe,{TURNED}\nW,Saw,{SAWN}"
    (doubt,) = doubts(cg.read_plant(write_texts(tmp_path, log=text)))
    assert 'Give --column start="Stamp A" --column end="Stamp B" if' in doubt
    plant = assert_sawn_then_turned(tmp_path, text, columns={"start": "Stamp A", "end": "Stamp B"})
    assert not doubts(plant)


def test_dates_of_validity_do_not_make_a_log(tmp_path):
    text = f"Job,Machine,Valid from,Valid to\nW,Lathe,{TURNED}\nW,Saw,{SAWN}"
    assert moves(cg.read_plant(write_texts(tmp_path, routings=text))) == {"Lathe>Saw": 1}


@pytest.mark.parametrize("none", ["9999-12-31 00:00", "1900-01-01 00:00", "0000-00-00 00:00:00"])
def test_a_date_that_stands_for_none_adds_no_time(none, tmp_path):
    rows = f"W,Saw,{SAWN}\nW,Lathe,{TURNED}\nW,Lathe,2025-03-13 16:00,{none}"
    plant = assert_sawn_then_turned(tmp_path, f"Order,Machine,Start,End\n{rows}")
    assert "No time is counted for 1 booking" in said(plant)


def test_a_plain_group_types_the_machines_of_a_log(tmp_path):
    log = f"Order,Machine,Start,End\nW,S1,{SAWN}\nW,L1,{TURNED}"
    write_texts(tmp_path, machines="Machine,Group\nS1,Saw\nL1,Lathe")
    assert_sawn_then_turned(tmp_path, log)


@pytest.mark.parametrize(
    "text",
    [
        "Job,Operation,M1,M2,M3\nJ1,O11,3,4,-\nJ1,O12,-,-,5",
        "Job,Step,M1,M2,M3\nJ1,2,0,0,5\nJ1,1,3,4,0",
        "Part,Step,Machine 1,Time 1,Machine 2,Time 2\nJ1,1,M1,3,M2,4\nJ1,2,M3,5,,",
    ],
)
def test_numbered_columns_of_a_step_are_its_alternatives(text, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, shop=text), capacity=10)
    assert types(plant) == {"J1:1": "M1", "J1:2": "M3"}
    assert usages(plant) == pytest.approx({"J1:1": 0.3, "J1:2": 0.5})
    assert plant.nodes["J1:1"]["alternatives"] == '{"M2": 0.4}'
    assert not doubts(plant)


def test_figures_that_may_be_times_or_machines_raise_a_doubt_until_machines_are_listed(tmp_path):
    write_texts(tmp_path, shop="Job,Machine 1,Machine 2\nJ1,31,14\nJ2,14,25")
    assert "the time on that column's machine" in doubts(cg.read_plant(tmp_path))[0]
    write_texts(tmp_path, machines="machine_type,units\n14,1\n25,1\n31,1")
    assert not doubts(cg.read_plant(tmp_path))


def test_no_column_of_a_matrix_is_offered_as_the_machine(tmp_path):
    message = refusal(write_texts(tmp_path, times="Part,M1,M2,M3\nP1,3.5,,7\nP2,12,25,\nP3,,17,22"))
    assert "no column for the machine_type" in message
    assert "--column" not in message


@pytest.mark.parametrize(
    "header",
    [
        "Item No.,Operation No.,Work Center No.,Time/min,Setup/min,Demand,Lot size",
        "Producto,Secuencia,Máquina,Minutos por pieza,Minutos de cambio,Unidades,Lote",
        "Référence article,Phase,Machine,Temps opératoire (mn),Réglage (mn),Besoin,Lot",
        "零件名称,工序,机床,加工时间/min,换模时间/min,产量,生产批量",
    ],
)
def test_a_unit_may_follow_a_slash_or_stand_for_the_word_time(header, tmp_path):
    text = f"{header}\nA,10,Saw,1,10,60,10\nA,20,Lathe,2,20,60,10"
    plant = cg.read_plant(write_texts(tmp_path, routings=text), capacity="10h")
    assert usages(plant) == pytest.approx({"A:10": 0.2, "A:20": 0.4})


def test_a_small_number_with_a_power_is_that_number(tmp_path):
    text = "Part,Step,Machine\n1.2E+11,1,2\n1.2E+11,2.0e+00,2E+00"
    plant = cg.read_plant(write_texts(tmp_path, routings=text))
    assert types(plant) == {"1.2E+11:1": "2", "1.2E+11:2": "2"}


def test_orders_reach_routings_through_an_item_list_or_raise_a_doubt(tmp_path):
    write_texts(
        tmp_path,
        lines="Routing No.,Operation No.,Type,No.\n7,10,Work Center,100\n7,20,Work Center,200",
        d="Item No.,Quantity\nBike,60",
    )
    assert "so there is no demand" in doubts(cg.read_plant(tmp_path))[0]
    write_texts(tmp_path, items="No.,Description,Routing No.,Lot Size\nBike,Red,7,10")
    assert moves(cg.read_plant(tmp_path)) == {"100>200": 6}


def test_a_route_is_read_before_figures_for_each_machine(tmp_path):
    text = "Part,Sequence,M1,M2\nA,M2 > M1,3,4\nB,M1 > M2,5,6"
    assert moves(cg.read_plant(write_texts(tmp_path, routes=text))) == {"M2>M1": 1, "M1>M2": 1}


def test_a_log_with_unknown_machines_gets_a_cure(tmp_path):
    rows = [f"{n},A,{m},{t},5" for n in ("W1", "W2") for m, t in (("Saw", SAWN), ("Mill", TURNED))]
    text = "\n".join(["Batch,SKU,Line,From,To,Units", *rows])
    assert "--column machine_type=Line" in refusal(write_texts(tmp_path, log=text))
    columns = {"order": "Batch", "machine_type": "Line"}
    assert moves(cg.read_plant(tmp_path, columns=columns)) == {"Saw>Mill": 2}
