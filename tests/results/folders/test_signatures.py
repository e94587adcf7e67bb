import pytest

import cellgraph as cg
from cellgraph.io.graph_formats import FORMATS
from cellgraph.io.writing.template import write_template
from cellgraph.results.folders.signatures import is_by_cellgraph
from cellgraph.viz.diagrams.engine import run_graphviz
from tests.folders import RELEASED_RESULT
from tests.proposals import proposal

RELEASED = sorted(path for path in RELEASED_RESULT.iterdir() if path.suffix != ".csv")


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_the_first_releases_files_are_recognised_and_scraps_of_them_are_not(path, tmp_path):
    assert is_by_cellgraph(path)
    for length in (0, 10, 60):
        (tmp_path / path.name).write_bytes(path.read_bytes()[:length])
        assert not is_by_cellgraph(tmp_path / path.name)


@pytest.mark.parametrize("suffix", [".svg", ".png", ".pdf", ".dot", *FORMATS])
def test_what_draw_and_export_write_is_recognised(suffix, tmp_path):
    write = cg.write_layout if suffix in FORMATS else cg.draw
    write(proposal(), tmp_path / f"own{suffix}")
    assert is_by_cellgraph(tmp_path / f"own{suffix}")


@pytest.mark.parametrize("kind", ["svg", "png", "pdf", "dot", "json"])
def test_another_picture_by_graphviz_is_not(kind, tmp_path):
    (picture,) = run_graphviz(["digraph layout { Saw -> Lathe }"], "dot", kind)
    (tmp_path / f"other.{kind}").write_bytes(picture)
    assert not is_by_cellgraph(tmp_path / f"other.{kind}")


def test_a_plant_made_from_the_template_is_the_users(tmp_path):
    write_template(tmp_path / "layout.xlsx")
    assert not is_by_cellgraph(tmp_path / "layout.xlsx")
