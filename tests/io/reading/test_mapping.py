"""Mappings: written by `inspect`, edited or written by hand, and read without a guess."""

import ast
import json
import shutil
import tomllib

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.io.reading.plants import read
from cellgraph.io.reading.tables import sql
from cellgraph.model.graph import doubts
from tests.io.reading.files import moves, refusal, rows_of, units, usages, write_texts, write_xlsx
from tests.plants import ROOT

ROUTES = "Art,Pos,Centre,Zeit,Status\nHub,10,Saw,3,ok\nHub,20,Mill,9,Deleted\nHub,30,Lathe,6,ok"
TABLE = '[[table]]\nfile = "r.csv"\n'
ROUTINGS = TABLE + 'shape = "routings"\ncolumns = { part = "Art", machine_type = "Centre" }\n'


def mapping(folder, text, **tables):
    write_texts(folder, **tables or {"r": ROUTES})
    (folder / "mapping.toml").write_text(text, encoding="utf-8")
    return folder / "mapping.toml"


def query(folder, text, shape="routings", **tables):
    return mapping(folder, f"{TABLE}[[table]]\nshape = '{shape}'\nquery = '''{text}'''", **tables)


def written(source, file, *options):
    status = main(["inspect", str(source), *options, "--write-mapping", str(file)])
    return status, file.read_text(encoding="utf-8")


def test_a_mapping_filters_joins_and_adds_units(tmp_path):
    write_xlsx(tmp_path, {"Notes": [["x"]], "Routings": [["Export"], [], *rows_of(ROUTES)]})
    (tmp_path / "centres.txt").write_text("Id:Kind\n1:Saw\n2:Lathe\n3:Lathe", encoding="utf-8")
    text = """
        version = 1
        capacity = "1h"
        [[table]]
        file = "plant.xlsx"
        sheet = "Routings"
        header_row = 3
        shape = "routings"
        where = "Status <> 'Deleted'"
        columns = { part = "Art", machine_type = "Centre", run_time = "Zeit [min]" }
        [[table]]
        file = "centres.txt"
        separator = ":"
        [[table]]
        shape = "machines"
        query = "select Kind as machine_type, count(*) as units from centres group by Kind"
    """
    plant = cg.read_plant(mapping(tmp_path, text))
    assert usages(plant) == {"Hub:1": 0.05, "Hub:2": 0.1}
    assert units(plant) == {"Saw": 1, "Lathe": 2}
    assert usages(cg.read_plant(tmp_path / "mapping.toml", capacity="2h"))["Hub:2"] == 0.05


def test_a_mappings_flow_holds_unless_the_caller_states_another(tmp_path):
    file = mapping(tmp_path, f'flow = "pieces"\n{ROUTINGS}')
    assert cg.read_plant(file).graph["flow_unit"] == "pieces"
    assert cg.read_plant(file, flow="trips").graph["flow_unit"] == "trips"
    main(["solve", str(file), "--time-limit", "0", "--out", str(tmp_path / "out")])
    assert cg.read_layout(tmp_path / "out").graph["flow_unit"] == "pieces"


def test_only_the_named_columns_are_read_and_each_is_obeyed(tmp_path):
    table = "Art,Centre,Demand,Run time\nHub,Anna,50,x\nHub,Operator 2,50,y"
    assert moves(cg.read_plant(mapping(tmp_path, ROUTINGS, r=table))) == {"Anna>Operator 2": 1}


def test_options_for_columns_go_before_the_mappings_own(tmp_path):
    file = mapping(tmp_path, ROUTINGS)
    assert usages(cg.read_plant(file, columns={"run_time": "Zeit"}, capacity=3))["Hub:2"] == 3
    assert "no table has a column 'Zeti'" in refusal(file, columns={"run_time": "Zeti"})


@pytest.mark.parametrize(
    ("keys", "table", "expected"),
    [
        ('header_row = 0\ncolumns = { part = "A", route = "B" }', "Hub,Saw > Mill", 1),
        ("", "part,machine_type,demand\nHub,Saw,4\nHub,Mill,4", 4),
        ('columns = { part = "P", route = ["First", "Then"] }', "P,First,Then\nHub,Saw,Mill", 1),
        ('columns = { part = "P", run_time = ["Saw", "Mill"] }', "P,Saw,Drill,Mill\nHub,1,5,2", 1),
        ('columns = { part = "N #2", machine_type = "N #1" }', "N,N\nSaw,Hub\nMill,Hub", 1),
        ('columns = { part = "P", machine_type = ["G", "M"] }', "P,G,M\nHub,Saw,S1\nHub,,Mill", 1),
    ],
)
def test_routings_have_many_forms(keys, table, expected, tmp_path):
    text = f'capacity = 100\n{TABLE}shape = "routings"\n{keys}'
    assert moves(cg.read_plant(mapping(tmp_path, text, r=table))) == {"Saw>Mill": expected}


def test_a_query_gives_a_chart_a_log_or_an_incidence_list(tmp_path):
    chart = query(tmp_path, "select 'Saw' as \"from\", 'Mill' as \"to\", 5 as flow", "from-to")
    assert moves(cg.read_plant(chart)) == {"Saw>Mill": 5}
    log = query(
        tmp_path, 'select Art as "order", Centre as machine from r order by Pos desc', "log"
    )
    assert moves(cg.read_plant(log)) == {"Lathe>Mill": 1, "Mill>Saw": 1}
    visits = query(tmp_path, "select Art as part, Centre as machine_type from r", "incidence")
    assert list(usages(cg.read_plant(visits))) == ["Hub:Saw", "Hub:Mill", "Hub:Lathe"]


def test_a_query_sees_numbers_in_the_files_notation(tmp_path):
    table = "Id;;Qty;Mixed;Big\n007;a;1.234,5;1;12345678901234567890\n8;;-2;x;1"
    text = """select Id || ' ' || typeof(Id) || typeof(B) || typeof(Mixed) || typeof(Big) as part,
        'Saw' as machine_type, Qty + 2 as usage from r"""
    plant = cg.read_plant(query(tmp_path, text, r=table))
    assert usages(plant) == {"007 texttexttexttext:1": 1236.5, "8 textnulltexttext:1": 0}


def test_an_unclear_number_stops_only_a_query_that_reads_it(tmp_path):
    table, text = "P;M;N\nHub;Saw;1,234", "select P as part, M as machine_type{} from r"
    assert cg.read_plant(query(tmp_path, text.format(""), r=table))
    file = query(tmp_path, text.format(", N as usage"), r=table)
    assert "could be 1234 or 1.234" in refusal(file)
    assert usages(cg.read_plant(file, decimal="comma")) == {"Hub:1": 1.234}


@pytest.mark.parametrize(
    "text",
    [
        "attach '{folder}/made.db' as other",
        "vacuum into '{folder}/made.db'",
        "delete from r",
        "update r set Art = 1 returning Art as part",
        "create table t as select 1",
        "drop table r",
        "pragma temp_store_directory = '{folder}'",
        "select * from pragma_database_list",
        "select * from sqlite_master",
        "select load_extension('x')",
        "select 1; delete from r",
        "select zeroblob(1000000000) as part",
        "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n",
        "with recursive n(i) as (select 1 union all select i + 1 from n) select i as part from n",
        "-- nothing",
    ],
)
def test_a_query_only_reads_and_comes_to_an_end(text, tmp_path, monkeypatch):
    monkeypatch.setattr(sql, "SECONDS", 0.2)
    message = refusal(query(tmp_path, text.replace("{folder}", tmp_path.as_posix())))
    assert message.startswith(f"{tmp_path / 'mapping.toml'}, table 2: ")
    assert "no column is" not in message and "is no role" not in message
    assert {path.name for path in tmp_path.iterdir()} == {"r.csv", "mapping.toml"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "needs a [[table]]"),
        (f"version = 2\n{ROUTINGS}", "Upgrade"),
        (f"capacty = 1\n{ROUTINGS}", "line 1: 'capacty' is no reading option. Did you mean"),
        (f"flow = 3\n{ROUTINGS}", "mapping.toml: flow cannot be '3'"),
        (f"{ROUTINGS}capacity = 1", "Move it above"),
        (f"{ROUTINGS}header_row = '2'", "table 1: header_row must be a whole number"),
        (f"{ROUTINGS}header_row = 2", "If the header is in row 1, give header_row = 1"),
        (f"{ROUTINGS}header_row = 99", "has no row 99"),
        (f"{ROUTINGS}query = 'select 1'", "either a file or a query"),
        (f"{ROUTINGS}separator = '::'", "one character"),
        (ROUTINGS.replace("routings", "routing"), "Did you mean 'routings'"),
        (ROUTINGS.replace("r.csv", "s.csv"), "table 1: "),
        (ROUTINGS.replace('"Centre"', '"Center"'), "no column is headed 'Center'. Did you mean"),
        (ROUTINGS.replace("part =", "prt ="), "'prt' is no role"),
        (ROUTINGS.replace("machine_type", "step"), "no column is the machine_type"),
        (ROUTINGS.replace("machine_type", "operation"), "no table of the shape lookup"),
        (ROUTINGS.replace(" }", ', demand = "Status" }'), "r.csv, row 3, column 'Status'"),
        (f"""{ROUTINGS}where = '"Statsu" <> 1'""", "no such column as 'Statsu'. Did you mean"),
        (f"{ROUTINGS}where = 'Zeit > 99'", "no row of the plant is left"),
        (f"{TABLE}shape = 'log'\n[table.columns]\nwhere = 'Zeit > 1'", "Move it up"),
        (TABLE, "no table holds a plant"),
        (f"{ROUTINGS}period = 'two weeks'", "is no period"),
        (f"{ROUTINGS}period = '0 weeks'", "is no period"),
        (ROUTINGS.replace("r.csv", r"r\u0000.csv"), "null character"),
        (ROUTINGS.replace(" }", ', run_time = "Zeit [ticks]" }'), "no known unit"),
        (f"{TABLE}shape = 'job-shop'\nwhere = 'Zeit > 1'", "read whole"),
        (f"{TABLE}[[table]]\nquery = 'select Art from r'\nwhere = 'Zeit > 1'", "There are 'Art'. "),
        (f"{TABLE}{TABLE}[[table]]\nquery = 'select 1 from r'", "also called 'r'"),
        (f"{TABLE}[[table]]\nquery = 'select 1 from s'", "no such table as 's'"),
        (f'{TABLE}shape = "step-numbers"\nheader_row = 4', "heads no matrices"),
        (f'{TABLE}shape = "job-shop"', "do not have the shape"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_place(text, said, tmp_path):
    message = refusal(mapping(tmp_path, text))
    assert said in message
    assert "mapping.toml" in message


def test_a_fault_in_a_querys_result_shows_its_row(tmp_path):
    file = query(tmp_path, "select Art as part, Centre as machine_type, 5 - Zeit as demand from r")
    assert "table 2, column 'demand', in its row 'Hub', 'Mill', '-4': " in refusal(file)


def test_next_months_export_is_read_the_same_way(tmp_path):
    log = "Order;Machine;Start;Hours\nW;Saw;{};1,5\nW;Mill;{};{}"
    below = "\n\nMachine;Capacity (h)\nSaw;100\nMill;100"
    (folder := tmp_path / "plant").mkdir()
    write_texts(folder, log=log.format("13/03/2025", "14/03/2025", "2,25"))
    write_texts(folder, more="Machine;Units\nSaw;2" + below)
    assert written(folder, tmp_path / "mapping.toml")[0] == 0
    write_texts(folder, log=log.format("02/04/2025", "03/03/2025", "1,250"))
    moved = shutil.move(tmp_path, tmp_path.with_name(f"{tmp_path.name}-moved"))
    plant = cg.read_plant(moved / "mapping.toml")
    assert (moves(plant), usages(plant)["W:1"]) == ({"Mill>Saw": 1}, pytest.approx(0.0125))


def test_a_refused_file_gets_a_skeleton_to_fill_in(tmp_path, capsys):
    source = (
        write_texts(tmp_path, r='Nimike,"Ko\nne",Määrä\n,Saha,1\nA,Saha,2\nA,Sorvi,2') / "r.csv"
    )
    assert (main(["inspect", str(source)]), "--write-mapping" in capsys.readouterr().err) == (
        2,
        True,
    )
    status, text = written(source, file := tmp_path / "mapping.toml")
    assert (status, str(file) in capsys.readouterr().err) == (2, True)
    assert tomllib.loads(text)["table"] == [{"file": "r.csv", "separator": ","}]
    assert "\"Ko\\nne\" has 'Saha', 'Sorvi'" in text
    columns = 'columns = { part = "Nimike", machine_type = "Ko\\nne" }'
    edited = f'{text}shape = "routings"\nwhere = "Nimike is not null"\n{columns}'
    file.write_text(edited, encoding="utf-8")
    assert moves(cg.read_plant(file)) == {"Saha>Sorvi": 1}


def test_a_mapping_is_never_written_over_a_file_or_left_unused_in_silence(tmp_path):
    file = mapping(tmp_path, ROUTINGS, r="part,machine\nA,Saw\nA,Mill")
    assert written(tmp_path / "r.csv", file) == (2, ROUTINGS)
    assert "is not used" in doubts(cg.read_plant(tmp_path))[0]
    with pytest.raises(cg.InputError, match="Leave out --write-mapping"):
        read(file, ReadingOptions(), tmp_path / "other.toml")
    assert "given alone" in refusal([file, tmp_path / "r.csv"])


def test_a_result_repeats_the_mapping_and_not_its_options(tmp_path):
    plant = cg.read_plant(mapping(tmp_path, f'flow = "pieces"\n{ROUTINGS}'))
    assert json.loads(plant.graph["source"]) == {"files": [str(tmp_path / "mapping.toml")]}
    assert plant.graph["flow_unit"] == "pieces"


@pytest.mark.parametrize("folder", ["grids", "notation", "tables", "shapes", "logs"])
def test_what_applies_a_mapping_imports_nothing_that_guesses(folder):
    files = list((ROOT / "cellgraph/io/reading" / folder).glob("*.py"))
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert imported
    assert not [module for module in imported if ".recognition" in module]


def test_a_blank_means_as_above_in_the_file_though_that_row_is_left_out(tmp_path):
    table = """part,machine_type,demand,batch_size,State
        Hub,Saw,6,1,on\n,Mill,,,on\nPin,Saw,40,10,off\n,Drill,,,on\n,Lathe,,,on"""
    text = f"{TABLE}shape = 'routings'\nwhere = \"State = 'on'\""
    assert moves(cg.read_plant(mapping(tmp_path, text, r=table))) == {
        "Saw>Mill": 6,
        "Drill>Lathe": 4,
    }


def test_a_row_that_a_join_did_not_match_is_named(tmp_path):
    names = "(select 'Saw' as Centre, 'S' as Name union select 'Lathe', 'L')"
    text = f"select {{}} as part, {{}} as machine_type from r left join {names} using (Centre)"
    assert "row '', 'Mill': the join found no" in refusal(
        query(tmp_path, text.format("Name", "Centre"))
    )
    plant = cg.read_plant(query(tmp_path, text.format("Art", "Name")))
    assert "row 'Hub', '': the join found no" in doubts(plant)[0]


@pytest.mark.parametrize(
    ("usage", "said"),
    [
        ("Whole / 60", "3 / 60 is 0"),
        ("Whole / 60.0 + length('1/2') /* a / b */", ""),
        ("Whole / 3", ""),
        ("cast(Whole / 4 as integer)", ""),
        ('2 * r."Odd one"', "row 3, column 'Odd one': 'n/a' makes this column text"),
        ("cast(replace(\"Odd one\", ',', '.') as real)", ""),
        ("Pos < 100", "row 2, column 'Pos': '0010' makes this column text"),
        ("Pos * 0.1", ""),
    ],
)
def test_sums_that_a_spreadsheet_would_do_otherwise_are_doubted(usage, said, tmp_path):
    table = "P;M;Whole;Odd one;Pos\nHub;Saw;3;0,5;0010\nHub;Mill;6;n/a;0200"
    text = f"select P as part, M as machine_type, {usage} as usage from r"
    found = doubts(cg.read_plant(query(tmp_path, text, r=table)))
    assert [said in doubt for doubt in found] == [True] * bool(said)


def test_a_query_keeps_dotted_names_apart_and_passes_over_page_headers(tmp_path):
    table = "P,M,N\n1.1,Saw,1.5\n1.1,Mill,1.50\nP,M,N\n1.10,Saw,2\n1.10,Drill,2"
    text = "select P as part, M as machine_type, N as usage from r where N > 1.25"
    plant = cg.read_plant(query(tmp_path, text, r=table))
    assert usages(plant) == {"1.1:1": 1.5, "1.1:2": 1.5, "1.10:1": 2, "1.10:2": 2}


def test_an_added_unit_is_obeyed_or_refused(tmp_path):
    thousands = ROUTINGS.replace(" }", ', demand = "Pos [1000 pcs]" }')
    assert moves(cg.read_plant(mapping(tmp_path, thousands)))["Saw>Mill"] == 10_000
    text = 'select Art as part, Centre as machine_type, Zeit as "run_time [ticks]" from r'
    assert "'[ticks]' is no known unit" in refusal(query(tmp_path, text), capacity=100)


def test_figures_under_a_heading_that_is_no_role_are_doubted(tmp_path):
    table = "Part,Machine,Annual demand\nHub,Saw,5\nHub,Mill,5"
    plant = cg.read_plant(mapping(tmp_path, f"{TABLE}shape = 'routings'", r=table))
    assert "no figure takes in 'Annual demand'" in doubts(plant)[0]
