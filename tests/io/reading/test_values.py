"""Names, numbers, units and missing data."""

import datetime as dt
import json

import pytest
import xlsxwriter

import cellgraph as cg
from cellgraph.model.graph import assumptions
from tests.io.reading.files import flows, refusal, types, units, usages, write_texts, write_xlsx
from tests.plants import AWKWARD_NAMES, PAPER_EXAMPLE


def one_step(time_heading, time, capacity_heading="Capacity (min)", capacity=600, **more):
    """A step whose usage is 0.5 if its time is 1.5 minutes a piece."""
    step = {"Part": "A", "Machine": "Saw", time_heading: time, "Demand": 200, "Lot size": 50}
    return [[step | more], [{"Machine": "Saw", capacity_heading: capacity}]]


def assumed(plant):
    return "\n".join(assumptions(plant))


def test_clean_routings_follow_the_formulas(tmp_path):
    write_texts(
        tmp_path,
        routings="""part,step,machine_type,run_time,demand,batch_size,setup_time
            A,100,Mill,1,95,10,
            A,20,Saw,2,95,10,6
            B,1,Saw,30,40,,0.5
            A,9,Saw,0,95,10,10""",
        machines="machine_type,capacity,units\nSaw,1000,\nMill,500,3\nIdle,500,\nGone,500,0",
    )
    plant = cg.read_plant(tmp_path)
    assert usages(plant) == {"A:9": 0.1, "A:20": 0.25, "A:100": 0.19, "B:1": 1.22}
    assert flows(plant) == {("A:9", "A:20"): 10, ("A:20", "A:100"): 10}
    assert units(plant) == {"Saw": 2, "Mill": 3, "Idle": 1}
    assert flows(cg.read_plant(tmp_path, flow="pieces"))["A:9", "A:20"] == 95


def test_the_papers_example_has_its_units_and_flow():
    plant = cg.read_plant(PAPER_EXAMPLE)
    assert units(plant) == {"1": 3, "2": 3, "3": 2, "4": 2}
    assert cg.total_flow(plant) == 2523


@pytest.mark.parametrize(
    "names",
    [
        ["007", "7", "07"],
        ["1.10", "1.1", "1.0"],
        ["NA", "None", "null", "nan", "TRUE"],
        ["1e3", "12345678901234567890", "1-2"],
        ["a", "A"],
        ["Total station", "Sum gear", "Part", "Machine", "Note"],
        ["Lathe, big", "Line one of the old hall", "#4"],
        AWKWARD_NAMES,
    ],
)
def test_names_stay_as_they_are(names):
    routings = [
        {"part": part, "step": step, "machine_type": name, "run_time": 1, "demand": 5}
        for part in names
        for step, name in enumerate(names, 1)
    ]
    plant = cg.read_plant([routings, [{"machine_type": n, "capacity": 100} for n in names]])
    assert types(plant) == {f"{row['part']}:{row['step']}": row["machine_type"] for row in routings}


def test_ids_that_a_spreadsheet_changed_still_match(tmp_path):
    write_texts(
        tmp_path,
        routings="part,step,machine_type\n007,0010,7.0\n007,0020,8.0\n007,Op 30,7",
        demand="part,demand\n7,5",
        machines="machine_type,units\n7,2\n8,1",
    )
    plant = cg.read_plant(tmp_path)
    assert flows(plant) == {("007:10", "007:20"): 5, ("007:20", "007:30"): 5}
    assert units(plant) == {"7": 2, "8": 1}


def test_letter_case_and_spacing_in_names_do_not_count(tmp_path):
    write_texts(
        tmp_path,
        routings="part,step,machine\nPin,1,band saw\nPin,2,Lathe\nPIN,3,Lathe\nPin,4,LATHE",
        machines="machine,units\nBand  Saw,2",
    )
    assert types(cg.read_plant(tmp_path)) == {
        "Pin:1": "Band  Saw",
        "Pin:2": "Lathe",
        "Pin:3": "Lathe",
        "Pin:4": "Lathe",
    }


@pytest.mark.parametrize(
    ("heading", "time"),
    [
        ("Run time (min)", 1.5),
        ("Cycle time [s]", 90),
        ("run_time_h", 0.025),
        ("RunTimeSec", "90"),
        ("Std. run time in minutes", "1,5"),
        ("RUNTIMEMIN", 1.5),
        ("Run hrs", ".025"),
        ("Minutes", 1.5),
        ("min/pc", 1.5),
        ("Stückzeit [min]", 1.5),
        ("Bearbeitungszeit in Std.", 0.025),
        ("Run time (min/100 pcs)", 150),
        ("Hours per 1000", 25),
        ("Time per batch (min)", 75),
        ("Total time (h)", 5),
        ("Pieces per hour", 40),
        ("Run rate (pcs/h)", 40),
        ("Hours per year", 5),
        ("Run time", "0:01:30"),
        ("Run time (mm:ss)", "1:30"),
        ("Run time (min)", "01:30"),
        ("Run time (h)", "00:01:30"),
        ("Run time", "90 s"),
        ("Run time", dt.timedelta(seconds=90)),
        ("Run time", dt.time(0, 1, 30)),
        ("Run time (min)", "1.5e0"),
        ("Run time (min)", "１.５"),
    ],
)
def test_a_time_may_be_written_in_any_unit(heading, time):
    assert usages(cg.read_plant(one_step(heading, time))) == {"A:1": pytest.approx(0.5)}


@pytest.mark.parametrize("heading", ["Unit", "Time unit", "UoM", "Zeiteinheit", "Run time unit"])
def test_the_unit_may_have_a_column(heading):
    plant = cg.read_plant(one_step("Run time", 90, **{heading: "SEC"}))
    assert usages(plant) == {"A:1": pytest.approx(0.5)}


def test_each_row_and_each_time_may_have_its_own_unit(tmp_path):
    write_texts(
        tmp_path,
        routings="part,machine,setup,unit,run time,unit\nA,Saw,1,h,30,min\nA,Mill,6,min,0.5,h",
        machines="machine,capacity,unit,units\nSaw,3,h,1\nMill,360,min,1",
    )
    assert usages(cg.read_plant(tmp_path)) == pytest.approx({"A:1": 0.5, "A:2": 0.1})


@pytest.mark.parametrize(
    "header",
    [
        "part,machine,setup time,run time\n,,h,min",
        "part,machine,setup time,run time\n-,-,[h],(min/pc)",
        "part,machine,Setup,Run\n,,time (h),time (min)",
    ],
)
def test_a_header_may_have_two_lines(header, tmp_path):
    write_texts(tmp_path, routings=f"{header}\nA,Saw,1,30")
    assert usages(cg.read_plant(tmp_path, capacity="3h")) == {"A:1": 0.5}


def test_merged_cells_hold_for_each_of_their_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plant.xlsx") as book:
        sheet = book.add_worksheet()
        merged = {"A1:A2": "Part", "B1:B2": "Machine", "C1:D1": "Time (min)", "A3:A5": "Pin"}
        for cells, text in (merged | {"B3:B4": "Saw"}).items():
            sheet.merge_range(cells, text)
        sheet.write("B5", "Mill")
        for row, cells in enumerate([("Setup", "Run"), (20, 10), (0, 15), (0, 6)], 1):
            sheet.write_row(row, 2, cells)
    plant = cg.read_plant(tmp_path, capacity="1h")
    assert usages(plant) == {"Pin:1": 0.5, "Pin:2": 0.25, "Pin:3": 0.1}
    assert list(types(plant).values()) == ["Saw", "Saw", "Mill"]


def test_a_part_may_head_its_steps_and_have_a_subtotal(tmp_path):
    write_texts(
        tmp_path,
        routings="""Part,Demand,Machine,Time
            Pin,10,,
            ,,Saw,1
            ,,Mill,2
            Pin total,,,3

            Left hand mounting plate,20,,
            ,,Mill,3
            ,,Saw,4
            ,,Subtotal,7
            ,30,,10""",
    )
    plant = cg.read_plant(tmp_path, capacity=100)
    assert list(usages(plant).values()) == [0.1, 0.2, 0.6, 0.8]


@pytest.mark.parametrize(
    ("heading", "capacity"),
    [("Capacity [h]", 10), ("Available hours", 10), ("Kapazität (Std)", 10), ("Capacity", "10 h")],
)
def test_capacity_may_be_in_another_unit(heading, capacity):
    plant = cg.read_plant(one_step("Time (min)", 1.5, heading, capacity))
    assert usages(plant) == {"A:1": pytest.approx(0.5)}


def test_capacity_is_brought_to_the_period_of_the_demand():
    steps = [{"Part": "A", "Machine": "Saw", "Time (h)": 1, "Annual volume": 1040}]
    plant = cg.read_plant(steps, capacity="40 h/week")
    assert usages(plant) == {"A:1": 0.5}
    assert "52 times" in assumed(plant)
    assert "per day and demand is per year" in refusal(steps, capacity="8h/day")


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [("usage", "22.5%", "150 %"), ("Usage (%)", 22.5, 150), ("Load %", 0.225, 1.5)],
)
def test_usage_may_be_a_percentage(heading, first, second, tmp_path):
    tables = {
        "operations": [["operation", "machine", heading], [1, "Saw", first], [2, "Saw", second]],
        "flows": [["from", "to", "flow"]],
    }
    assert usages(cg.read_plant(write_xlsx(tmp_path, tables))) == {"1": 0.225, "2": 1.5}


@pytest.mark.parametrize(
    ("time", "demand", "expected"),
    [
        ("2.5", "1,234", 1234),
        ("2,5", "1,234", 1.234),
        ("2,5", "1.234", 1234),
        ("2", "1.234,0", 1234),
    ],
)
def test_other_numbers_in_the_file_settle_a_separator(time, demand, expected, tmp_path):
    write_texts(tmp_path, r=f"part;machine;time;demand\nA;Saw;{time};{demand}\nA;Mill;1;{demand}")
    assert cg.total_flow(cg.read_plant(tmp_path, capacity=5000, flow="pieces")) == expected


@pytest.mark.parametrize(
    "text",
    ['part,machine,demand\nA,Saw,"1,234"\nA,Mill,', "part;machine;demand\nA;Saw;1,234\nA;Mill;"],
)
def test_a_separator_that_nothing_settles_is_asked_about(text, tmp_path):
    write_texts(tmp_path, routings=text)
    message = refusal(tmp_path)
    assert "routings.csv, row 2, column 'demand': '1,234' could be 1234 or 1.234" in message
    assert "--decimal" in message
    assert cg.total_flow(cg.read_plant(tmp_path, decimal="point")) == 1234


def test_with_only_parts_and_machines_the_rest_is_assumed_and_said():
    rows = [{"Item": "A", "Resource": name} for name in ("Saw", "Mill", "Saw")]
    plant = cg.read_plant(rows)
    assert flows(plant) == {("A:1", "A:2"): 1, ("A:2", "A:3"): 1}
    assert units(plant) == {"Saw": 1, "Mill": 1}
    for said in ("row order", "each part counts once", "capacity does not bind", "no units"):
        assert said in assumed(plant)


def test_a_part_with_no_orders_adds_nothing_and_is_named():
    rows = [{"part": part, "machine": name} for part in "AB" for name in ("Saw", "Mill")]
    plant = cg.read_plant({"routings": rows, "orders": [{"part": "A", "qty": 3}] * 2})
    assert flows(plant) == {("A:1", "A:2"): 6, ("B:1", "B:2"): 0}
    assert "no demand add no load or flow: 'B'" in assumed(plant)


def test_the_capacity_option_fills_in_for_types_that_state_none():
    rows = [{"part": "A", "machine": name, "time (h)": 5} for name in ("Saw", "Mill")]
    plant = cg.read_plant([rows, [{"machine": "Saw", "capacity (h)": 10}]], capacity="20h")
    assert usages(plant) == {"A:1": 0.5, "A:2": 0.25}


def test_a_list_of_single_machines_gives_each_type_its_units(tmp_path):
    write_texts(
        tmp_path,
        routings="part,machine,time\nA,Saw,1\nA,Mill,1",
        assets="Machine ID,Type,Capacity\nS1,Saw,10\nS2,Saw,10\nM1,Mill,10",
    )
    assert units(cg.read_plant(tmp_path)) == {"Saw": 2, "Mill": 1}


def test_routings_may_repeat_each_types_capacity_and_units(tmp_path):
    write_texts(
        tmp_path, r="part,machine,time,capacity,units\nA,Saw,1,10,2\nA,Mill,1,4,1\nA,Saw,2,10,2"
    )
    plant = cg.read_plant(tmp_path, columns={"demand": ""})
    assert (list(usages(plant).values()), units(plant)) == ([0.1, 0.25, 0.2], {"Saw": 2, "Mill": 1})


def test_a_vague_heading_and_unread_numbers_are_reported():
    plant = cg.read_plant([{"Part": "A", "Machine": "Saw", "Qty": 5, "Kesto": 3}])
    assert "'Qty' is read as the demand" in assumed(plant)
    assert "the numbers in 'Kesto' are not read" in assumed(plant)


def test_a_description_beside_a_machine_does_not_make_it_a_part(tmp_path):
    write_texts(tmp_path, r="part,machine\nA,Saw", m="Machine,Description,Qty\nSaw,Band saw,2")
    assert units(cg.read_plant(tmp_path)) == {"Saw": 2}


def test_named_columns_settle_the_rest_and_are_recorded(tmp_path):
    write_texts(tmp_path, r="Ref. interne,Poste,Temps,Time\nA,Scie,30,1\nA,Tour,15,2")
    columns = {"part": "ref interne", "machine_type": "Poste", "run_time": "Temps [min]"}
    plant = cg.read_plant(tmp_path, columns=columns, capacity="1h")
    assert usages(plant) == {"A:1": 0.5, "A:2": 0.25}
    assert json.loads(plant.graph["source"]) == {
        "files": [str(tmp_path)],
        "capacity": "1h",
        "columns": columns,
    }


def test_a_column_that_would_change_the_figures_is_said_to_be_unused():
    source = one_step("Time (min)", 1.5, **{"Scrap %": 5})
    assert "no figure takes in 'Scrap %'" in assumed(cg.read_plant(source))


def test_steps_with_a_letter_follow_their_number(tmp_path):
    write_texts(tmp_path, routings="Part,Op,Machine\nA,20,Mill\nA,10b,Wash\nA,10,Saw\nA,010A,File")
    plant = cg.read_plant(tmp_path)
    assert list(types(plant).values()) == ["Saw", "File", "Wash", "Mill"]
    assert "'010A' is step 10.01" in assumed(plant)


def test_shop_floor_abbreviations_are_read():
    row = {"Part": "A", "W/C": "Saw", "S/U (hr)": 1, "Std Hrs/100": 2, "Demand": 200, "EOQ": 50}
    assert usages(cg.read_plant([row], capacity="16h")) == {"A:1": 0.5}


def test_a_count_of_workers_is_no_run_time():
    assert usages(cg.read_plant([{"Part": "A", "Machine": "Saw", "Labor": 2}])) == {"A:1": 0}


@pytest.mark.parametrize("heading", ["Tool change (min)", "Pcs/cycle", "Cavities", "Status"])
def test_an_unread_column_that_may_change_the_load_is_named(heading):
    assert heading in assumed(cg.read_plant(one_step("Time (min)", 1.5, **{heading: 4})))


def test_each_row_of_an_asset_list_is_a_machine():
    assets = [{"Asset no": n, "Machine type": "Saw", "Hours per year": 1800} for n in (101, 102)]
    plant = cg.read_plant([[{"Part": "A", "Machine": "Saw", "Time (h)": 1}], assets])
    assert units(plant) == {"Saw": 2}


def test_a_column_headed_per_is_the_base_quantity():
    assert usages(cg.read_plant(one_step("Time (min)", 150, Per=100))) == {"A:1": 0.5}
