import ast
import re

import pytest

import cellgraph as cg
from tests.plants import ROOT

PACKAGE = ROOT / "cellgraph"

# Imports run down this list, never up, and never between the folders of one level.
LEVELS = [
    {"cli"},
    {"studies"},
    {"io", "viz", "search"},
    {"results"},
    {"simulation"},
    {"queries"},
    {"model", "compiled"},
]


def imported_parts(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module == "cellgraph":
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module.startswith("cellgraph."):
                yield node.module.split(".")[1]


@pytest.mark.parametrize(
    ("folder", "level"), [(name, n) for n, names in enumerate(LEVELS) for name in sorted(names)]
)
def test_imports_run_one_way(folder, level):
    imported = set(imported_parts(folder))
    assert "errors" in imported
    assert imported & set().union(*LEVELS[: level + 1]) <= {folder}


def test_the_root_holds_the_design_and_nothing_else():
    names = {path.stem for path in PACKAGE.iterdir() if not path.name.startswith(("_", "."))}
    assert names == set().union(*LEVELS) | {"sample", "errors", "files", "progress", "py"}


def test_io_and_viz_offer_their_own_public_names():
    assert cg.io.read_plant is cg.read_plant
    assert cg.viz.draw is cg.draw
    for package in (cg.io, cg.viz):
        assert all(getattr(package, name) is getattr(cg, name) for name in dir(package))
    with pytest.raises(AttributeError, match="solve"):
        cg.io.solve  # noqa: B018


def test_the_readmes_python_example_runs(monkeypatch, tmp_path, capsys):
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    monkeypatch.chdir(tmp_path)
    exec(code.replace('"examples/', f'"{ROOT.as_posix()}/examples/'), {})
    assert capsys.readouterr().out.startswith("235.758\n")
    assert {path.name for path in tmp_path.iterdir()} == {"layout.graphml", "cells.svg"}


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
