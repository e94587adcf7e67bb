"""A plant that cannot be what was meant is refused or doubted, and doubts come first."""

import html
import json
import re
import shlex

import pytest

import cellgraph as cg
from cellgraph import sample
from cellgraph.cli import main
from cellgraph.model.graph import doubts
from cellgraph.results.tables import result_tables
from cellgraph.viz.report import write_report
from tests.io.reading.files import moves, refusal, rows_of, types, write_texts, write_xlsx
from tests.plants import small_layout


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("part,machine\nA,O1\nA,O2", "named like steps: 'O1', 'O2'"),
        ('part,step,machine\nA,1,"M1, M2"\nA,2,M3', "named like lists: 'M1, M2'"),
        ("part,step,machine\nA,1,Saw/Mill\nA,2,Saw\nA,3,Mill", "named like lists"),
        ("part,step,machine\nA,1,Saw\nA,2,/\nA,3,Mill", "there is no machine but '/'"),
        ("from,to,flow\nSaw,?,1", "named like placeholders"),
        ("part,machine\nA,1.5\nA,2.25", "named like times"),
        ("part,machine\nSaw,P1\nSaw,P2", "named like parts"),
        ("part,machine\nA,Saw\nA,Operator 2", "named like people"),
        ("part,machine,time,demand\nA,Saw,60,5000\nA,Mill,1,5000", "call for 3,050 machines"),
        ("part,machine\nA,Saw\nB,Mill", "Nothing moves"),
        ("part,step,operation\nA,1,Cut\nA,2,Turn", "each 'operation' is taken for a machine"),
    ],
)
def test_a_strange_plant_is_doubted(text, doubt, tmp_path):
    (only,) = doubts(cg.read_plant(write_texts(tmp_path, r=text), capacity=100))
    assert doubt in only


def test_ordinary_and_listed_names_raise_no_doubt(tmp_path):
    assert not doubts(cg.read_plant(sample.PLANT))
    names = [
        "Turning & Milling",
        "Iron worker",
        "Operator station",
        "Saw (big)",
        "NA",
        "Mill, 5-axis",
    ]
    assert not doubts(
        cg.read_plant([{"part": "A", "step": n, "machine": m} for n, m in enumerate(names)])
    )
    write_texts(tmp_path, r="part,machine\nA,OP10\nA,OP20", m="machine,units\nOP10,1\nOP20,1")
    assert not doubts(cg.read_plant(tmp_path))


def test_a_matrix_whose_labels_have_demand_is_no_flow(tmp_path):
    write_texts(tmp_path, m=",Peg,Cap\nPeg,0,5\nCap,2,0", d="part,demand\nPeg,1\nCap,2")
    assert "changeover times" in refusal(tmp_path)


def test_no_file_of_a_result_passes_for_a_plant(tmp_path, no_pictures):
    cg.write_result(cg.Result(small_layout()), tmp_path)
    assert "this is a result of cellgraph" in refusal(tmp_path / "layout.xlsx")
    for table in tmp_path.glob("*.csv"):
        assert refusal(table)


@pytest.mark.parametrize(
    "command",
    [
        "inspect",
        "solve --cells 2 --max-machines 1 --time-limit 0",
        "sweep --cells 2 --max-machines 1 --time-limit 0 --jobs 1",
        "evaluate --time-limit 0 --layout",
    ],
)
def test_doubts_stand_first_in_the_output(command, tmp_path, capsys):
    write_texts(tmp_path, r="part,machine\nA,O1\nA,O2", today="machine_type,cell\nO1,1\nO2,2")
    verb, *words = command.split()
    layout = [str(tmp_path / "today.csv")] if verb == "evaluate" else []
    assert main([verb, str(tmp_path / "r.csv"), *words, *layout]) == 0
    assert capsys.readouterr().out.startswith("Check this first\n  - Machines are named like steps")


def test_the_report_shows_doubts_first_and_a_command_with_every_reading_option(tmp_path):
    tables = {
        "R": "Ref,step,machine\nA,1,O1\nA,1,O2",
        "D": "Ref,demand\nA,5\nB,1",
        "Old": "part,machine\nC,Saw",
    }
    path = write_xlsx(tmp_path, {name: rows_of(text) for name, text in tables.items()})
    options = {
        "sheet": ["R", "D"],
        "shape": "routings",
        "same_step": "sequence",
        "skip_unrouted": True,
    }
    options |= {
        "dates": "day-first",
        "encoding": "cp1250",
        "apply_efficiency": True,
        "columns": {"part": "Ref"},
    }
    result = cg.solve(cg.read_plant(path, **options), cells=2, max_machines=1, time_limit=0)
    assert result.summary()["doubts"] == doubts(result.layout) != []
    write_report(result, result_tables(result), tmp_path / "report.html")
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert page.index("named like steps") < page.index('class="verdict"')
    command = re.search(r"cellgraph (solve [^<]*)", page)[1].replace("\\", "/")
    assert main([*shlex.split(command), "--out", str(tmp_path / "again")]) == 0
    source = json.loads(cg.read_layout(tmp_path / "again").graph["source"])
    assert {name: source[name] for name in options} == options


@pytest.mark.parametrize(
    ("tables", "columns"),
    [
        ({"r": "part,machine,Spare\nA,Saw,"}, {"machine_type": "Spare"}),
        ({"r": "part,machine,Load\nA,Saw,1"}, {"flow": "Load"}),
        ({"r": "part,step,machine\nA,1,Saw", "x": "Colour,Hours\nred,5"}, {"run_time": "Hours"}),
        ({"r": "part,step,machine\nA,1,Saw", "x": "part,Press\nA,P1"}, {"machine_type": "Press"}),
    ],
)
def test_a_named_column_that_is_not_used_is_refused(tables, columns, tmp_path):
    assert "Leave the option out" in refusal(write_texts(tmp_path, **tables), columns=columns)


def test_a_named_column_beats_every_other_sign(tmp_path):
    write_texts(tmp_path, l="Case,Machine,Resource\nW,Saw,Anna\nW,Mill,Bob")
    assert moves(cg.read_plant(tmp_path, columns={"machine": "Resource"})) == {"Anna>Bob": 1}
    write_texts(tmp_path, l="Case,Machine\nW,Saw\nW,Saw")
    assert list(types(cg.read_plant(tmp_path, shape="routings"))) == ["W:1", "W:2"]
    assert "no plant of the shape 'adjacency'" in refusal(tmp_path, shape="adjacency")
