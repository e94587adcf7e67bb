"""Production logs. Most hold two orders of pegs, each sawn for an hour and then turned for two."""

import datetime as dt
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.model.graph import doubts
from tests.io.reading.files import (
    assert_same,
    moves,
    refusal,
    rows_of,
    said,
    units,
    write_csv,
    write_texts,
    write_xlsx,
)
from tests.io.reading.habits import HABITS
from tests.plants import SHARED, needs_shared

# Order, machine, day of March 2025, the hours of start and end, and quantity. Not in order of time.
BOOKINGS = [
    ("W2", "Lathe", 14, 13, 15, 30),
    ("W1", "Lathe", 3, 13, 14, 10),
    ("W1", "Saw", 3, 8, 9, 10),
    ("W2", "Saw", 14, 9, 10, 30),
    ("W1", "Lathe", 3, 10, 11, 10),
]
MOVES, LOADS = {"Saw>Lathe": 2}, {"Saw": 0.2, "Lathe": 0.4}


def rows(header="Order,Product,Machine,Start,End,Quantity", spell=str):
    return [header.split(",")] + [
        [order, "Peg", machine, *(spell(dt.datetime(2025, 3, day, h)) for h in hours), quantity]
        for order, machine, day, *hours, quantity in BOOKINGS
    ]


def assert_pegs(source, **options):
    plant = cg.read_plant(source, capacity="10h", **options)
    assert (moves(plant), cg.type_loads(plant)) == (MOVES, pytest.approx(LOADS))
    assert not doubts(plant)


@pytest.mark.parametrize(
    "form",
    [
        *(
            "%Y-%m-%dT%H:%M:%S.000+01:00",
            "%Y-%m-%dT%H:%MZ",
            "%Y/%m/%d %H:%M:%S.000",
            "%d.%m.%y %H:%M",
        ),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M", "%b %d, %Y %I:%M %p"),
        *("%Y%m%d %H%M%S", "%Y%m%d%H%M%S", "%d-%m-%Y:%H.%M", "%Y-%m-%d %H:%M:%S UTC"),
    ],
)
def test_times_may_have_any_usual_form(form, tmp_path):
    assert_pegs(write_csv(tmp_path, {"log": rows(spell=lambda moment: moment.strftime(form))}))


@pytest.mark.parametrize(
    ("zero", "unit"), [((1899, 12, 30), 86_400), ((1970, 1, 1), 1), ((1970, 1, 1), 0.001)]
)
def test_times_may_be_counted_as_programs_count_them(zero, unit, tmp_path):
    log = rows(spell=lambda moment: (moment - dt.datetime(*zero)).total_seconds() / unit)
    assert_pegs(write_csv(tmp_path, {"log": log}))


@pytest.mark.parametrize(
    "header",
    [
        "case:concept:name,case:product,org:resource,start_timestamp,time:timestamp,case:quantity",
        "Case ID,Part Desc.,Resource,Start Timestamp,Complete Timestamp,Work Order Qty",
        "Auftrag,Artikel,Maschine,Beginn,Ende,Menge",
        "Orden de fabricación,Artículo,Máquina,Fecha inicio,Fecha fin,Cantidad",
        "OP,Produto,Máquina,Início,Fim,Quantidade",
        "N° OF,Article,Poste de charge,Date de début,Date de fin,Quantité",
        "Commessa,Codice articolo,Macchina,Inizio,Fine,Quantità",
        "工单号,产品名称,设备编号,开始时间,结束时间,数量",
    ],
)
def test_a_log_may_have_any_usual_headings(header, tmp_path):
    assert_pegs(write_csv(tmp_path, {"log": rows(header)}))
    assert moves(cg.read_plant(tmp_path, flow="pieces")) == {"Saw>Lathe": 40}


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@pytest.mark.parametrize("habit", [h for h in HABITS if h.__name__ != "decimal_commas"])
def test_a_log_may_be_kept_like_any_table(habit, write, tmp_path):
    assert_pegs(write(tmp_path, {"log": habit(rows())}))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_log_may_be_a_frame(library):
    header, *log = rows(spell=lambda moment: moment.replace(tzinfo=dt.UTC))
    assert_pegs(
        pytest.importorskip(library).DataFrame([dict(zip(header, r, strict=True)) for r in log])
    )


def test_an_order_may_go_on_in_the_next_file(tmp_path):
    header, *log = rows()
    assert_pegs(write_csv(tmp_path, {"a": [header, *log[:2]], "b": [header, *log[2:]]}))
    write_csv(tmp_path, {"b": [header, *log[2:], ["W3", "Peg", "Saw", "soon", "", 1]]})
    assert "b.csv, row 5, column 'Start': 'soon' is no date" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date,Start time,End time", "2025-03-{day:02},{start}:00,{end}:00"),
        ("Start date,Start time,End date,End time", "{day}.3.25,{start}:00,{day}.3.25,{end}:00"),
        ("Timestamp,Duration (h)", "2025-03-{day:02} {start}:00,{hours}"),
        ("Date,Time,Span", "2025-03-{day:02},{start}:00:00,{hours}:00"),
        ("End,Actual hours", "2025-03-{day:02} {end}:00,{hours}"),
        ("Start,End,Duration", "2025-03-{day:02} {start}:00,2025-03-{day:02} {end}:00,7"),
        ("Start (h),End (h)", "{start},{end}"),
    ],
)
def test_times_come_from_start_and_end_or_from_a_duration(header, cells, tmp_path):
    lines = [
        f"{order},{machine}," + cells.format(day=day, start=start, end=end, hours=end - start)
        for order, machine, day, start, end, _ in BOOKINGS
    ]
    assert_pegs(write_texts(tmp_path, log="\n".join([f"Order,Machine,{header}", *lines])))


def test_start_and_complete_events_are_paired(tmp_path):
    log = rows_of("case:concept:name,concept:name,org:resource,lifecycle:transition,time:timestamp")
    for order, _, machine, start, end, _ in rows()[1:]:
        for event, moment in (("complete", end), ("schedule", "2025-01-01"), ("start", start)):
            log.append([order, "work", machine, event, moment])
    assert_pegs(write_csv(tmp_path, {"log": log}))


def test_a_step_that_is_booked_twice_shows_a_log_even_without_dates(tmp_path):
    log = "Work order,Op no,Machine,Hours,Qty\nW,20,Mill,4,5\nW,10,Saw,1,5\nW,10,Saw,1,5"
    plant = cg.read_plant(write_texts(tmp_path, log=log), capacity="10h")
    assert (moves(plant), cg.type_loads(plant)) == (
        {"Saw>Mill": 1},
        pytest.approx({"Saw": 0.2, "Mill": 0.4}),
    )


def test_a_night_shift_ends_the_next_day(tmp_path):
    log = (
        "Order,Machine,Date,Start,End\nW,Saw,2025-03-03,23:00,01:00\nW,Mill,2025-03-04,02:00,03:00"
    )
    assert cg.type_loads(cg.read_plant(write_texts(tmp_path, log=log))) == {
        "Saw": 0.5,
        "Mill": 0.25,
    }


def test_capacity_is_the_span_of_the_log_and_is_said(tmp_path):
    plant = cg.read_plant(write_csv(tmp_path, {"log": rows()}))
    assert cg.type_loads(plant)["Saw"] == pytest.approx(2 / 271)
    assert "Capacity is the span of the log, 271 h" in said(plant)
    weekly = cg.read_plant(tmp_path, capacity="84 h/week")
    assert cg.type_loads(weekly)["Saw"] == pytest.approx(4 / 271, rel=1e-5)


def test_day_and_month_are_asked_for_if_nothing_settles_them(tmp_path):
    write_texts(
        tmp_path, log="Order,Machine,Start\nW,Saw,02/01/2025 08:00\nW,Mill,01/02/2025 08:00"
    )
    assert "--dates day-first or --dates month-first" in refusal(tmp_path)
    assert moves(cg.read_plant(tmp_path, dates="day-first")) == {"Saw>Mill": 1}
    assert moves(cg.read_plant(tmp_path, dates="month-first")) == {"Mill>Saw": 1}


def test_dates_in_both_orders_and_a_booking_that_ends_early_are_refused(tmp_path):
    write_texts(
        tmp_path, log="Order,Machine,Start\nW,Saw,13/01/2025 08:00\nW,Mill,01/14/2025 08:00"
    )
    assert "row 3, column 'Start': '01/14/2025 08:00' is no date" in refusal(tmp_path)
    write_texts(tmp_path, log="Order,Machine,Start,End\nW,Saw,2025-01-02 08:00,2025-01-01 08:00")
    assert "row 2: the booking ends before it starts" in refusal(tmp_path)


def test_quantities_that_are_booked_bit_by_bit_add_up(tmp_path):
    write_texts(tmp_path, log="Case,Machine,Good qty\nW,Saw,4\nW,Saw,6\nW,Mill,9")
    assert moves(cg.read_plant(tmp_path, flow="pieces")) == {"Saw>Mill": 10}
    write_texts(tmp_path, orders="Work order,Order qty\nW,12\nX,5")
    assert moves(cg.read_plant(tmp_path, flow="pieces")) == {"Saw>Mill": 12}


@pytest.mark.parametrize(
    ("log", "doubt"),
    [
        ("Case,Resource,Machine\nW,R7,Saw\nW,R8,Mill", ""),
        ("Case,Resource,Station\nW,Anna Berg,Saw\nW,Bob,Mill", ""),
        ("Case,Resource,Resource type\nW,Saw,Machine\nW,R7,Labour\nW,Mill,Machine", ""),
        ("Case,Resource\nW,Saw\nW,Operator 7\nW,Mill", "people, and left out: 'Operator 7'"),
        ("Case,Activity,Resource\nW,Saw,Pete\nW,Mill,Sue", "'Activity' stands for the machines"),
        ("Case,Resource\nW,Saw\nW,\n,Drill\nW,Mill", "no machine is named in 1 row"),
    ],
)
def test_people_are_no_machines(log, doubt, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, log=log))
    assert (moves(plant), list(units(plant))) == ({"Saw>Mill": 1}, ["Saw", "Mill"])
    assert doubt in "".join(doubts(plant)) if doubt else not doubts(plant)


@pytest.mark.parametrize(
    "tables",
    [
        {"m": "machine,machine_type\nS1,Saw\nL1,Lathe\nL2,Lathe"},
        {"m": "Name,Type,Capacity (h)\nS1,Saw,9\nL1,Lathe,9\nL2,Lathe,9"},
        {"m": "Machine,Machine group,Department\nS1,Saw,A\nL1,Lathe,A\nL2,Lathe,B"},
        {"log": "Case,Machine type,Machine\nW,Saw,S1\nW,Lathe,L1\nW,Lathe,L2"},
    ],
)
def test_machines_are_grouped_into_types_and_keep_their_ids(tables, tmp_path):
    plant = cg.read_plant(
        write_texts(tmp_path, **{"log": "Case,Machine\nW,S1\nW,L1\nW,L2"} | tables)
    )
    assert moves(plant) == {"Saw>Lathe": 1, "Lathe>Lathe": 1}
    assert (cg.machines(plant), units(plant)) == (["S1", "L1", "L2"], {"Saw": 1, "Lathe": 2})


def test_inspect_suggests_types_and_writes_them_but_groups_nothing(tmp_path, capsys):
    log = """Case,Activity,Machine
        A,Cut,Saw 1\nA,Turn,M7\nA,Pack,M9\nB,Cut,Saw 2\nB,Turn,M8\nB,Pack,M9"""
    table = write_texts(tmp_path, log=log) / "types.csv"
    assert main(["inspect", str(tmp_path), "--json", "--write-types", str(table)]) == 0
    account = json.loads(capsys.readouterr().out)
    assert account["machine_types"] == 5
    assert account["suggested_types"] == {
        "Saw": ["Saw 1", "Saw 2"],
        "Turn": ["M7", "M8"],
        "M9": ["M9"],
    }
    assert units(cg.read_plant(tmp_path)) == {"Saw": 2, "Turn": 2, "M9": 1}
    edited = table.read_bytes()
    assert main(["inspect", str(tmp_path / "log.csv"), "--write-types", str(table)]) == 2
    assert table.read_bytes() == edited


def test_job_operations_with_planned_dates_stay_routings():
    job = {"Job": "J", "Part": "P", "Start date": "2025-03-03", "Qty": 5, "Cycle time": 2}
    steps = [job | {"Op no": 20, "Machine": "Mill"}, job | {"Op no": 10, "Machine": "Saw"}]
    assert cg.type_loads(cg.read_plant(steps, capacity=100)) == {"Saw": 0.1, "Mill": 0.1}


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.sampled_from("VWX"), st.sampled_from(["Saw", "Mill", "Drill"])), min_size=1
    ),
    st.randoms(),
)
def test_the_order_of_a_logs_rows_does_not_count(bookings, random):
    start = dt.datetime(2025, 3, 3, 1)
    log = [
        {"Order": order, "Machine": machine, "Start": start + dt.timedelta(hours=n), "Minutes": 30}
        for n, (order, machine) in enumerate(bookings)
    ]
    plant = cg.read_plant(log, capacity="100h")
    assert sum(cg.type_loads(plant).values()) == pytest.approx(len(log) / 200)
    assert_same(cg.read_plant(random.sample(log, len(log)), capacity="100h"), plant)


@needs_shared
def test_a_real_log_gives_its_known_figures():
    plant = cg.read_plant(SHARED / "files" / "production-log.csv", flow="pieces")
    assert (len(cg.machines(plant)), cg.total_flow(plant)) == (31, 343_433)
    trips = cg.read_plant(SHARED / "files" / "production-log.csv", capacity="2160h")
    clean = cg.read_plant(SHARED / "plants" / "machine-shop")
    assert sum(cg.type_loads(trips).values()) == pytest.approx(sum(cg.type_loads(clean).values()))
