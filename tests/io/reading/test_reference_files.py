"""The small cases among the reference files, each with what it must give."""

import argparse
import tomllib

import pytest

import cellgraph as cg
from cellgraph.cli.plant_options import add_plant_arguments, reading_options
from tests.io.reading.files import flows, moves, types, units
from tests.plants import SHARED

CASES = {
    file.parent / name: expected
    for file in SHARED.glob("files/*/expected.toml")
    for name, expected in tomllib.loads(file.read_text(encoding="utf-8")).items()
}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_a_case_is_read_rightly_or_doubted_or_refused(path):
    parser, expected = argparse.ArgumentParser(), CASES[path]
    add_plant_arguments(parser)
    options = reading_options(parser.parse_args([str(path), *expected.get("options", [])]))
    try:
        plant = cg.read_plant(path, **options)
    except cg.InputError:
        assert expected.get("refused") or expected.get("or_refused")
        return
    found = {
        "refused": False,
        "operations": len(types(plant)),
        "machines": sum(units(plant).values()),
        "types": sorted(units(plant)),
        "total_flow": sum(flows(plant).values()),
        "loads": pytest.approx({k: v for k, v in cg.type_loads(plant).items() if v}),
        "moves": {move: n for move, n in moves(plant).items() if len(set(move.split(">"))) > 1},
    }
    if expected.get("or_doubted", "\0") not in plant.graph.get("doubts", ""):
        stated = found.keys() & expected
        assert {key: expected[key] for key in stated} == {key: found[key] for key in stated}
