import pickle
import struct

import networkx as nx
import pytest

import cellgraph as cg
from cellgraph.viz.drawing import VIEWS
from tests.plants import lay_out, small_layout, small_plant
from tests.viz.pictures import NAMES, awkward_layout, groups, proposal, texts, tooltip


@pytest.fixture(scope="module")
def drawing():
    return cg.draw(small_layout())


def test_each_cell_is_a_cluster_with_its_machines_and_their_loads(drawing):
    assert [tooltip(group) for group in groups(drawing.svg, "cluster")] == ["Cell 1", "Cell 2"]
    assert {"Saw", "Lathe", "Mill", "Drill", "75%", "25%"} <= set(texts(drawing.svg))
    first_cell = drawing.dot.partition("subgraph cluster_cell1")[2].partition("subgraph")[0]
    assert "Lathe" in first_cell and "Mill" not in first_cell


def test_the_picture_states_its_flow_and_has_a_legend(drawing):
    words = " ".join(texts(drawing.svg))
    assert "87.5% of the flow stays inside cells; 10 of 80" in words
    assert "flow between cells" in words and "this width is 40" in words
    assert [tooltip(line) for line in groups(drawing.svg, "crossing")] == ["Saw → Mill: 10 units"]


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.dot", b"digraph")],
)
def test_each_format_is_written_without_a_system_graphviz(
    drawing, name, start, tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", "")
    drawing.save(tmp_path / "Bilder ä" / name)
    assert (tmp_path / "Bilder ä" / name).read_bytes().startswith(start)


def test_a_png_is_sharp_enough_for_a_slide(drawing, tmp_path):
    drawing.save(tmp_path / "a.png")
    (width,) = struct.unpack(">I", (tmp_path / "a.png").read_bytes()[16:20])
    assert width > 1200


def test_jupyter_shows_the_picture_inline(drawing):
    assert drawing._repr_svg_().startswith("<svg")


def test_drawing_changes_nothing_and_gives_the_same_picture_again(drawing):
    layout = small_layout()
    assert cg.draw(layout).svg == drawing.svg
    assert nx.utils.graphs_equal(layout, small_layout())
    assert pickle.loads(pickle.dumps(drawing)).dot == drawing.dot


def test_shared_bought_moved_and_overloaded_machines_are_marked():
    svg = cg.draw(proposal()).svg
    assert [tooltip(group) for group in groups(svg, "cluster")] == [
        "Shafts",
        "Plates",
        "Shared by all cells",
    ]
    assert {"Gauge", "new: to buy", "from Plates", "125%", "overload"} <= set(texts(svg))


@pytest.mark.parametrize("view", [view for view in VIEWS if view != "floor"])
def test_names_stay_text(view):
    svg = cg.draw(awkward_layout(), view=view, cell=1 if view == "cell" else None).svg
    shown = texts(svg)
    # The longest name is broken over two lines or cut short, and whole in its tooltip.
    assert set(NAMES[:5] if view == "cell" else NAMES[:-1]) <= set(shown)
    assert "<Hall 1>\\" in shown
    assert any(text.startswith("</title><b>Plant") for text in shown)
    if view != "cell":
        assert any(NAMES[-1] in (tooltip(group) or "") for group in groups(svg, "node"))


def test_a_name_with_control_characters_still_gives_well_formed_svg():
    plant = cg.PlantBuilder("a\x00b").route("P", [("Saw\x0b\n2", 0.5), ("", 0.5)]).build()
    shown = texts(cg.draw(lay_out(plant, dict.fromkeys(cg.machines(plant), 1))).svg)
    assert "a b" in shown
    assert ["Saw", "2"] in [text.split() for text in shown]


@pytest.mark.parametrize("cell", [2, "2", "Plates"])
def test_a_cell_is_chosen_by_number_or_name(cell):
    drawing = cg.draw(proposal(), cell=cell)
    assert drawing.view == "cell"
    assert "Works · Plates" in drawing.dot


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"path": "cells.jpg"}, "End it in .svg, .png, .pdf or .dot"),
        ({"view": "machine"}, "Did you mean 'machines'"),
        ({"view": "cell"}, "Say which cell to draw. Its cells: 1, 2."),
        ({"cell": 7}, "no cell 7. Its cells: 1, 2."),
        ({"view": "cells", "cell": 1}, "choose the view 'cell'"),
    ],
)
def test_a_wrong_argument_gets_its_cure(options, message):
    with pytest.raises(cg.InputError, match=message):
        cg.draw(small_layout(), **options)


def test_what_is_no_layout_is_refused():
    with pytest.raises(cg.InputError, match="Solve the plant first"):
        cg.draw(small_plant())
    with pytest.raises(cg.InputError, match="not a str"):
        cg.draw("layout.json")
