"""What is particular to routes in one cell, numbered steps and matrices."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import assumptions
from tests.io.reading.files import flows, refusal, types, units, usages, write_texts, write_xlsx
from tests.plants import SHARED, needs_shared


@pytest.mark.parametrize(
    ("route", "times", "machines"),
    [
        ("1,4,8", "1.5,2,4", "1 4 8"),
        ("1-4-8", "1,5-2-4", "1 4 8"),
        ("1 4 8", "1.5 2 4", "1 4 8"),
        ("CNC-1, CNC-2, Saw", "1,5; 2; 4", "CNC-1 CNC-2 Saw"),
        ("CNC-1 - CNC-2 - Saw", "1.5 / 2 / 4", "CNC-1 CNC-2 Saw"),
        ("Saw->Mill->Drill", "1,5, 2, 4", "Saw Mill Drill"),
        ("Saw → Mill → Drill", "1.5|2|4", "Saw Mill Drill"),
        ("Saw\nMill\nDrill", "1.5\n2\n4", "Saw Mill Drill"),
        (["Saw", "Mill", "Drill"], [1.5, 2, 4], "Saw Mill Drill"),
    ],
)
@pytest.mark.parametrize("heading", ["Route", "Routing", "Machines", "Operation sequence"])
def test_a_route_in_one_cell_may_have_any_separator(heading, route, times, machines):
    plant = cg.read_plant([{"Part": "A", heading: route, "Times": times}], capacity=10)
    assert list(types(plant).values()) == machines.split()
    assert list(usages(plant).values()) == [0.15, 0.2, 0.4]


def test_arrows_show_a_route_under_any_heading():
    plant = cg.read_plant([{"Part": "A", "How it is made": "Saw > Mill"}])
    assert types(plant) == {"A:1": "Saw", "A:2": "Mill"}


def test_each_route_may_have_its_own_separator():
    rows = [{"Part": "A", "Route": "Saw > Mill"}, {"Part": "B", "Route": "Mill, Drill"}]
    assert list(types(cg.read_plant(rows)).values()) == ["Saw", "Mill", "Mill", "Drill"]


def test_a_separator_that_is_also_in_a_name_is_refused():
    tables = [[{"Part": "A", "Route": "CNC-1-Saw"}], [{"Machine": "CNC-1", "Units": 1}]]
    assert "Part them with >" in refusal(tables)


@pytest.mark.parametrize(
    "matrix", ["Part,M1,M2,M3\nA,2,,1\nB,,1,2", ",A,B\nM1,2,0\nM2,0,1\nM3,1,2"]
)
def test_a_matrix_of_step_numbers_gives_routes(matrix, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, matrix=matrix))
    assert types(plant) == {"A:1": "M3", "A:2": "M1", "B:1": "M2", "B:2": "M3"}


def test_a_routing_number_is_not_a_route():
    rows = [{"Part": "A", "Routing": "R-100", "Machine": name} for name in ("Saw", "Mill")]
    assert types(cg.read_plant(rows)) == {"A:1": "Saw", "A:2": "Mill"}


def test_a_route_and_its_times_must_be_as_long():
    message = refusal([{"Part": "A", "Route": "Saw > Mill > Drill", "Times": "1, 2"}], capacity=9)
    assert "row 2, column 'Times': the route has 3 steps" in message


def test_a_route_that_a_spreadsheet_made_a_number_is_refused(tmp_path):
    path = write_xlsx(tmp_path, {"Routes": [["Part", "Route"], ["A", "1,4,8"], ["B", 1.4]]})
    assert "row 3, column 'Route': '1.4' looks like a route" in refusal(path)


@pytest.mark.parametrize("name", ["times", "Sheet2"])
def test_numbered_machines_are_told_from_their_times(name, tmp_path):
    header = "Part,Op1,Op2,Op3\n"
    write_texts(
        tmp_path, routes=header + "A,3,1,2\nB,2,3,0", **{name: header + "A,1,2,3\nB,4,0.5,"}
    )
    plant = cg.read_plant(tmp_path, capacity=10)
    assert list(types(plant).values()) == ["3", "1", "2", "2", "3"]
    assert list(usages(plant).values()) == [0.1, 0.2, 0.3, 0.4, 0.05]


def test_a_matching_table_gives_its_unit_and_kind_in_its_title(tmp_path):
    header = "Part,Step 1,Step 2\n"
    write_texts(
        tmp_path,
        a=header + "A,Saw,Mill",
        b=f"Run times (min)\n{header}A,6,12",
        c=f"Setup times in hours\n{header}A,0.5,",
    )
    assert usages(cg.read_plant(tmp_path, capacity="1h")) == pytest.approx({"A:1": 0.6, "A:2": 0.2})


def test_each_step_needs_its_time_in_the_matching_table(tmp_path):
    header = "Part,Step 1,Step 2\n"
    write_texts(tmp_path, routes=header + "A,Saw,Mill\nB,Saw,", times=header + "A,1,\nB,1,2")
    message = refusal(tmp_path, capacity=9)
    assert "routes.csv, row 2: step 2 of part 'A' has no time" in message
    assert "times.csv, row 3: step 2 of part 'B' has a time and no machine" in message


@pytest.mark.parametrize(
    "chart",
    [
        "From\\To,A,B,C,Total\nA,-,5,,5\nB,2,-,7,9\nC,,,-,0\nTotal,2,5,7,14",
        "To/From,A,B\nA,x,2\nB,5,x\nC,0,7",
        ",,To\n,,a,B,C\nFrom,A,,5,\n,B,2,,7\n,C,,,",
        "Flows,A,B,C\nA,,5,\nB,2,,7\n\nDistances,A,B,C\nA,0,9,9\nB,9,0,9\nC,9,9,0",
        "Distance (m)\n,A,B,C\nA,0,9,9\nB,9,0,9\n\nTrips\n,A,B,C\nA,,5,\nB,2,,7",
        ",A,B,,C\nA,,5,,\nB,2,,,7",
        ",A,B,C,Fill in with numbers only\nA,,5,\nB,2,,7",
        "Von;Nach;Menge\nA;B;2\nB;A;2\nB;C;7\nA;B;3",
    ],
)
def test_a_from_to_chart_gives_its_flows(chart, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, chart=chart))
    assert flows(plant) == {("A", "B"): 5, ("B", "A"): 2, ("B", "C"): 7}
    assert sorted(units(plant)) == ["A", "B", "C"]


def test_departments_may_be_numbers(tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, chart=",1,2,3\n1,0,5,0\n2,0,0,7\n3,0,0,0"))
    assert flows(plant) == {("1", "2"): 5, ("2", "3"): 7}


def test_a_bad_entry_in_a_chart_is_refused(tmp_path):
    write_texts(tmp_path, chart=",A,B,C\nA,,lots,\nB,2,,-7\nC,1,1,")
    message = refusal(tmp_path)
    assert "row 2: 'lots' is not a number" in message
    assert "row 3: '-7' is negative" in message


def test_two_charts_that_could_be_the_flow_are_refused(tmp_path):
    write_texts(tmp_path, a=",A,B\nA,,5\nB,2,", b=",A,B\nA,,9\nB,9,")
    assert "a second from-to chart" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("matrix", "machines"),
    [
        (",P1,P2\nM1,1,0\nM2,1,1\nM3,0,1", ["M1", "M2", "M3"]),
        (",M1,M2,M3\nP1,1,1,0\nP2,0,1,1", ["M1", "M2", "M3"]),
        ("Parts,P1,P2\nM1,1,0\nM2,1,1\nM3,0,1", ["M1", "M2", "M3"]),
        ("Machine\\Part,1,2\n1,1,\n2,1,1\n3,,1", ["1", "2", "3"]),
        ("Part,1,2,3\n1,1,1,\n2,,1,1", ["1", "2", "3"]),
        (",Parts\n,1,2\n1,1,\n2,1,1\n3,,1", ["1", "2", "3"]),
        ("Part,Machine 1,Machine 2\nA,1,1\nB,1,1", ["Machine 1", "Machine 2"]),
        ("Part,Description,Saw,Mill\nA,Pin,X,X\nB,Key,X,X", ["Mill", "Saw"]),
    ],
)
def test_an_incidence_matrix_is_read_either_way_round(matrix, machines, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, matrix=matrix))
    assert sorted(units(plant)) == machines
    assert (cg.total_flow(plant), flows(plant), plant.graph["flow_unit"]) == (4, {}, "visits")


def test_with_no_clue_the_fewer_are_the_machines_and_a_square_is_refused(tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, matrix=",a,b\nu,1,\nv,1,1\nw,,1"))
    assert sorted(units(plant)) == ["a", "b"]
    assert any("columns are the machines" in line for line in assumptions(plant))
    assert "top left cell" in refusal(write_texts(tmp_path, matrix=",a,b\nu,1,\nv,1,1"))


def test_a_machine_that_no_part_visits_keeps_its_place(tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, matrix="Machine,A,B\nSaw,1,1\nIdle,,\nMill,,1"))
    assert units(plant) == {"Saw": 1, "Mill": 1, "Idle": 1}


def test_a_part_that_visits_no_machine_is_left_out_aloud(tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, matrix="Machine,A,B,C\nSaw,1,1,0\nMill,0,1,0"))
    assert "Parts that visit no machine are left out: 'C'." in assumptions(plant)


def test_an_incidence_matrix_holds_only_marks(tmp_path):
    write_texts(tmp_path, matrix="Machine,A,B,C\nSaw,1,1,0\nMill,0,2,1")
    assert "row 3: 'Mill' has '2' under 'B'" in refusal(tmp_path)


@needs_shared
@pytest.mark.parametrize(
    ("file", "options", "figures"),
    [
        (
            "routes-in-cells.xlsx",
            {"capacity": 384, "columns": {"demand": "BatchSize"}},
            (79, 12, 23, 102),
        ),
        ("odoo-german.csv", {"capacity": "1800h"}, (25, 6, 6, 17)),
        ("odoo-fields.csv", {"capacity": "1800h"}, (21, 5, 5, 14)),
        ("from-to-chart.xlsx", {}, (9, 9, 9, 90)),
    ],
)
def test_real_files_give_their_known_figures(file, options, figures):
    plant = cg.read_plant(SHARED / "files" / file, **options)
    counts = map(len, (cg.operations(plant), units(plant), cg.machines(plant)))
    assert (*counts, cg.total_flow(plant)) == figures


@needs_shared
def test_total_times_in_cells_give_the_published_plant():
    path = SHARED / "files" / "routes-in-cells.xlsx"
    plant = cg.read_plant(path, capacity=384, columns={"demand": "BatchSize"})
    clean = cg.read_plant(SHARED / "plants" / "vakharia1990")
    assert usages(plant) == pytest.approx(usages(clean), abs=1e-5)
    assert (flows(plant), units(plant)) == (flows(clean), units(clean))
