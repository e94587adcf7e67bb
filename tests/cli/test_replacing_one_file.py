"""`draw` and `export` never cost a file that the user has edited."""

import shutil
from pathlib import Path

import pytest

import cellgraph as cg
from cellgraph.cli import main
from cellgraph.io.graph_formats import FORMATS
from tests.floors import small_plan
from tests.folders import RELEASED_RESULT, snapshot

PICTURES = [f"draw placed.json --to plan.{suffix}" for suffix in ("svg", "png", "pdf", "dot")]
EXPORTS = [f"export placed.json --to plan{suffix}" for suffix in (*FORMATS, ".dxf")]


@pytest.fixture(autouse=True)
def saved_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cg.write_layout(small_plan(), "placed.json")


@pytest.fixture
def refused(capsys):
    def check(command, message):
        before = snapshot(Path())
        assert main(command.split()) == 2
        assert message in " ".join(capsys.readouterr().err.split())
        assert snapshot(Path()) == before

    return check


def run(command):
    assert main(command.split()) == 0


@pytest.mark.parametrize("command", PICTURES + EXPORTS)
def test_a_file_is_written_again_until_one_byte_of_it_is_edited(command, refused, capsys):
    path = Path(command.split()[-1])
    if path.suffix == ".dxf":
        pytest.importorskip("ezdxf")
    run(command)
    run(command)
    assert (list(Path().glob("plan*.*")), capsys.readouterr().err) == ([path], "")
    if path.suffix in FORMATS:
        assert cg.travel(cg.read_layout(path)) == cg.travel(small_plan())
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    refused(command, "has been edited since")


def test_a_drawing_that_a_cad_program_has_saved_is_not_replaced(refused):
    ezdxf = pytest.importorskip("ezdxf")
    run("export placed.json --to plan.dxf")
    drawing = ezdxf.readfile("plan.dxf")
    drawing.modelspace().add_text("Crane")
    drawing.save()
    refused("export placed.json --to plan.dxf", "has been edited since")


@pytest.mark.parametrize("name", ["cells.svg", "cells.png", "cells.pdf", "layout.gml"])
def test_a_file_of_a_release_that_wrote_no_checksum_is_kept_under_another_name(name, capsys):
    shutil.copy(RELEASED_RESULT / name, name)
    run(f"{'export' if name.endswith('gml') else 'draw'} placed.json --to {name}")
    kept = Path(name.replace(".", "-earlier."))
    assert f"kept as {kept}" in capsys.readouterr().err
    assert kept.read_bytes() == (RELEASED_RESULT / name).read_bytes() != Path(name).read_bytes()


def test_a_picture_that_fails_leaves_no_copy(refused):
    shutil.copy(RELEASED_RESULT / "cells.svg", "cells.svg")
    refused("draw placed.json --cell 9", "no cell")
