import json
import subprocess
import sys

import networkx as nx
import pytest

import cellgraph as cg
from benchmarks import reading
from benchmarks.__main__ import main
from benchmarks.hidden_cells import generate
from benchmarks.methods import Run
from benchmarks.plants import GENERATED, Effort, Entry
from benchmarks.shapes import SHAPES, make_plant
from benchmarks.tables import markdown
from cellgraph.search.feasible import feasible_plan
from tests.plants import SHARED, needs_shared
from tests.search.cases import Case


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_each_shape_is_reproducible_and_has_a_layout(shape):
    case = Case(make_plant(shape), shape.cells, shape.max_machines)
    assert nx.utils.graphs_equal(case.plant, make_plant(shape))
    assert len(cg.machines(case.plant)) == shape.machines
    assert case.checked_cut(feasible_plan(case.problem())) > 0


def test_the_tables_give_gaps_and_the_time_to_match_each_peer():
    def run(method, seed, cut, trace=()):
        return Run("shop", method, "routed", seed, 30, cut, seconds=30, trace=list(trace))

    entry = Entry("shop", 3, 4, Effort(), best_known={"routed": 100})
    runs = [
        run("fast", seed, cut, [(0.1, 500), (4, cut)]) for seed, cut in enumerate([99, 102, 120])
    ]
    text = markdown({"shop": entry}, [*runs, run("paper", 0, 600), run("kahip", 0, 300)])
    assert "| 102 | 100 | -1.0% | +2.0% | +20.0% |" in text
    assert "| 600 in 30.0 s | 0.10 s | 300 in 30.0 s | 4.00 s | not run |" in text


def test_a_run_is_kept_and_not_done_again(tmp_path, capsys):
    results = tmp_path / "runs.jsonl"
    for _ in range(2):
        main(["--plants", "xambre2003", "--methods", "paper", "--results", str(results)])
    (line,) = results.read_text().splitlines()
    assert json.loads(line)["peak_megabytes"] > 10
    assert capsys.readouterr().out.count("| xambre2003 |") == 2


def test_each_log_of_the_reading_benchmark_is_read_whole():
    for form, keep_routes in reading.LOGS:
        header, *rows = reading.bookings(80, reading.STAMPS[form], keep_routes)
        plant = cg.read_plant([dict(zip(header, row, strict=True)) for row in rows])
        assert "log of 10 orders" in plant.graph["assumptions"]


@needs_shared
@pytest.mark.parametrize("name", ["tiny", "small"])
def test_the_generator_makes_the_plants_that_the_best_known_figures_are_for(name, tmp_path):
    spec = GENERATED[name][0]
    options = [f"--{key}={value}" for key, value in spec._asdict().items()]
    subprocess.run(
        [sys.executable, SHARED / "tools" / "make_plant.py", tmp_path, *options], check=True
    )
    ours, theirs = generate(spec), cg.read_plant(tmp_path)
    assert cg.machines(ours) == cg.machines(theirs)
    assert [flow for *_, flow in ours.edges(data="flow")] == [
        f for *_, f in theirs.edges(data="flow")
    ]
    usages = ([G.nodes[step]["usage"] for step in cg.operations(G)] for G in (ours, theirs))
    assert next(usages) == pytest.approx(next(usages))
