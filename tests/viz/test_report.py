import html
import json
import re
import shlex
import tomllib

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.results.advice import Advice
from cellgraph.results.tables import result_tables
from cellgraph.viz.diagrams import engine
from cellgraph.viz.pages import matrices, routes, settings
from cellgraph.viz.report import write_report
from cellgraph.viz.scene import Scene
from tests.plants import PAPER_EXAMPLE, lay_out, small_layout, small_plant
from tests.viz.pictures import NAMES, crowded_layout, proposal


@pytest.fixture
def words(tmp_path):
    """Return a function from a result to the words of its report."""

    def of(result):
        write_report(result, result_tables(result), tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        bare = re.sub(r"<(script|style).*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
        return " ".join(html.unescape(bare).split())

    return of


def test_the_first_screen_sets_the_proposal_against_today(words):
    today = lay_out(small_plant(), {"Saw#1": 1, "Mill#1": 1, "Lathe#1": 2, "Drill#1": 2})
    first = words(cg.Result(small_layout(), current=today)).partition("Route of")[0]
    assert "The proposal cuts units between cells by 86%." in first
    assert (
        "Today Proposal Units between cells of 80 in the period of the demand 70 10 −86%" in first
    )
    assert re.search("Cell 1 .* Lathe Saw Cell 2 .* Drill Mill", first)


def test_the_meeting_gets_the_facts_and_the_appendix_the_cures(words):
    layout = small_layout()
    layout.graph["doubts"] = "The span is unknown. Give --capacity."
    advice = Advice("Cell 2 is idle.", "Try --balance 0.1."), "pip install pyscipopt"
    result = cg.Result(layout, advice=advice, violations=("Cell 1 has both (rule apart).",))
    body, _, appendix = words(result).partition("Appendix for the analyst")
    assert all(fact in body for fact in ("span is unknown.", "is idle.", "Cell 1 has both."))
    for cure in ("--capacity", "--balance", "pip install", "rule apart", "Voids"):
        assert cure in appendix and cure not in body


def test_a_share_of_a_trip_is_rounded_everywhere(words):
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.5), ("Lathe", 0.5)], flow=0.9668).build()
    page = words(cg.evaluate(plant, [{"Saw#1"}, {"Lathe#1"}]))
    assert "0.9668" not in page.partition("Appendix for the analyst")[0]


def test_changes_faults_progress_and_assumptions_are_reported(words):
    layout = proposal()
    layout.graph |= {"assumptions": "Each part counts once.", "seed": 3}
    trace = ((0.0, 70.0), (0.5, 30.0))
    faults = tuple(cg.violations(layout))
    page = words(cg.Result(layout, trace=trace, violations=faults, interrupted=True))
    for expected in (
        "moving 1 of 5 machines to another cell and buying 1 machine for 25,000",
        "Machine Lathe#1 is overloaded",
        "The search was interrupted",
        "Saw#1 Saw Plates Shafts",
        "It began at 70 units between cells, and reached 30 after 0.5 s",
        "Each part counts once.",
        "Seed 3",
    ):
        assert expected in page


@pytest.mark.parametrize(
    ("bound", "shown"), [(10.0, ["Proven optimal"]), (9.0, ["10.0% is left"]), (5.0, []), (0.0, [])]
)
def test_the_gap_is_shown_only_where_it_says_something(words, bound, shown):
    page = words(cg.Result(small_layout(), lower_bound=bound))
    assert re.findall(r"Proven optimal|[\d.]+% is left", page) == shown


def test_a_report_says_what_it_leaves_out(words, monkeypatch):
    monkeypatch.setattr("cellgraph.viz.pages.listings.MOST_ROWS", 30)
    monkeypatch.setattr(routes, "MOST_PARTS", 20)
    page = words(cg.Result(crowded_layout()))
    assert "the first 30 of 120 rows" in page
    assert "The list has the 20 of 120 parts with most flow" in page
    assert "Not drawn:" in page


def test_a_diagram_that_fails_does_not_cost_the_report(words, monkeypatch):
    monkeypatch.setattr(engine, "TIME_LIMIT", 0.0)
    page = words(cg.Result(small_layout()))
    assert "The diagram could not be drawn" in page
    assert "Crossing moves" in page


def test_the_matrix_has_a_mark_for_each_one_and_shows_the_exceptions():
    scene = Scene(crowded_layout(parts=30))
    matrix, quality = (
        matrices.block_matrix(scene, list(scene.parts)),
        cg.grouping_quality(scene.layout),
    )
    assert matrix.exceptions.count("M") == quality.exceptional_elements
    inside = sum(block.marks.count("M") for block in matrix.blocks)
    assert inside == quality.ones - quality.exceptional_elements
    homes = [scene.homes[name] for _, name in matrix.part_names]
    assert homes == sorted(homes) and len(homes) == 30


def test_the_flow_matrix_runs_from_row_to_column():
    matrix = matrices.flow_matrix(Scene(small_layout()))
    assert [[flow for flow, _ in row.values()] for row in matrix.values()] == [
        [40, 10],
        [0, 30],
    ]


def test_the_rules_shown_are_a_rules_file():
    rules = cg.Rules(shared=NAMES, split_operations=False, pin={"C:\\": [1, "Hall"]}, budget=0)
    layout = small_layout()
    layout.graph["rules"] = json.dumps(rules.to_dict())
    assert cg.Rules.from_dict(tomllib.loads(settings.rules_file(layout))) == rules


def test_the_command_shown_gives_the_same_layout(capsys):
    result = cg.solve(cg.read_plant(PAPER_EXAMPLE), cells=3, max_machines=4, method="paper", seed=5)
    words = shlex.split(settings.command(result).replace("\\", "/"))
    assert main([*words[1:], "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert (again["seed"], again["method"]) == (5, "paper")
    assert again["intercell_flow"] == result.intercell_flow


def test_the_command_has_the_options_that_the_plant_was_read_with():
    source = {"files": ["a.csv"], "flow": "pieces", "capacity": "8h", "columns": {"part": "No"}}
    layout = small_layout()
    assert settings.command(cg.Result(layout)) == ""
    layout.graph |= {"source": json.dumps(source), "method": "evaluate"}
    assert settings.command(cg.Result(layout)) == (
        "cellgraph evaluate a.csv --layout layout.json --capacity 8h --flow pieces --column part=No"
    )


def test_the_command_names_the_layouts_that_were_given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plant, options = cg.read_plant(PAPER_EXAMPLE), {"cells": 3, "max_machines": 4, "time_limit": 0}
    first = cg.solve(plant, **options).layout
    for name in ("now.json", "idea.json"):
        cg.write_layout(first, name)
    result = cg.solve(plant, current="now.json", start="idea.json", **options)
    assert "--current now.json --start idea.json" in settings.command(result)
    assert "now.json" not in settings.command(cg.solve(result.layout, **options))
    assert settings.command(cg.solve(plant, start=first, **options)) == ""
