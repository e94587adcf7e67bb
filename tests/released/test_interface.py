"""A program written against a release works in every later one."""

import json
from pathlib import Path

import pytest

import cellgraph as cg
from tests.released.interface import interface

RELEASES = {
    path.stem: json.loads(path.read_bytes()) for path in Path(__file__).parent.glob("*.json")
}
TODAY = interface()


def released(section):
    return [
        pytest.param(name, pinned, id=f"{commit}-{name}")
        for commit, release in RELEASES.items()
        for name, pinned in release[section].items()
    ]


def assert_old_calls_work(old, new):
    assert [parameter for parameter in old if parameter not in new] == []
    positional = [parameter for parameter in old if parameter[1].startswith("POSITIONAL")]
    assert new[: len(positional)] == positional
    required = [parameter for parameter in new if parameter[2] is None]
    assert [parameter for parameter in required if parameter not in old] == []


@pytest.mark.parametrize(("name", "pinned"), released("names"))
def test_a_released_name_keeps_its_parameters_and_members(name, pinned):
    today = TODAY["names"][name]
    assert_old_calls_work(pinned["parameters"], today["parameters"])
    assert set(pinned["bases"]) <= set(today["bases"])
    for member, parameters in pinned["members"].items():
        assert_old_calls_work(parameters, today["members"][member])


@pytest.mark.parametrize(("command", "pinned"), released("commands"))
def test_a_released_command_keeps_its_flags(command, pinned):
    today = TODAY["commands"][command]
    for flag, old in pinned.items():
        assert (today[flag]["values"], today[flag]["default"]) == (old["values"], old["default"])
        assert set(old["choices"]) <= set(today[flag]["choices"])
    for flag, new in today.items():
        assert not new["required"] or pinned[flag]["required"]


@pytest.mark.parametrize("commit", RELEASES)
def test_the_sample_keeps_its_files(commit):
    from cellgraph import sample

    assert set(RELEASES[commit]["sample"]) <= set(TODAY["sample"])
    today = cg.evaluate(cg.read_plant(sample.PLANT), sample.TODAY, time_limit=0)
    assert today.intercell_flow > 0
    assert cg.read_rules(sample.RULES) != cg.Rules()
