import sys

import networkx as nx
import pytest

import cellgraph as cg
from tests.floors import chain, placed, sample_proposal, small_plan
from tests.plants import AWKWARD_NAMES, small_layout

ezdxf = pytest.importorskip("ezdxf")


def test_a_dxf_has_the_plan_in_metres_on_its_layers(tmp_path):
    layout = sample_proposal().layout
    cg.write_layout(layout, tmp_path / "plan.dxf")
    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    assert drawing.units == ezdxf.units.M
    assert not drawing.audit().has_errors
    lines = drawing.modelspace().query("LWPOLYLINE").groupby("layer")
    assert lines.keys() == {"HALL", "CLEAR", "CELLS", "MACHINES", "FLOW"}
    assert list(lines["HALL"][0].vertices())[2] == (47, 30)
    assert (len(lines["CELLS"]), len(lines["MACHINES"])) == (4, len(cg.machines(layout)))
    furnace = lines["MACHINES"][cg.machines(layout).index("Furnace#1")]
    assert [sum(axis) / 4 for axis in zip(*furnace.vertices(), strict=True)] == [33, 3]
    for line in lines["FLOW"]:
        (x, y), (to_x, to_y) = line.vertices()
        assert x == to_x or y == to_y


def test_a_dxf_has_its_extents_and_prints_on_a3(tmp_path):
    cg.write_layout(small_plan(cg.Floor(width=40, depth=10)), tmp_path / "plan.dxf")
    header = ezdxf.readfile(tmp_path / "plan.dxf").header
    assert (header["$EXTMIN"], header["$EXTMAX"]) == ((0, 0, 0), (40, 10, 0))
    assert (header["$PLIMMIN"], header["$PLIMMAX"]) == ((0, 0), (0.42, 0.297))
    left, bottom, _ = header["$PINSBASE"]
    assert (left, left + 40 * header["$PSVPSCALE"]) == pytest.approx((0.021, 0.399))
    assert bottom + 5 * header["$PSVPSCALE"] == pytest.approx(0.297 / 2)


def test_names_in_any_script_have_a_unicode_font_and_wide_letters_are_set_smaller(tmp_path):
    names = ["Токарный", "数控车床加工中心"]
    layout = placed(chain(names), {f"{name}#1": (3 * n, 0) for n, name in enumerate(names)})
    cg.write_layout(layout, tmp_path / "plan.dxf")
    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    cyrillic, chinese = drawing.modelspace().query("TEXT[layer=='MACHINES']")
    assert cyrillic.dxf.style == chinese.dxf.style == "unicode"
    assert drawing.styles.get("unicode").dxf.font == "arial.ttf"
    assert chinese.dxf.height < 0.6 * cyrillic.dxf.height


def test_names_stay_text_in_a_dxf(tmp_path):
    names = [*AWKWARD_NAMES, "x^J", "two\nlines"]
    layout = placed(chain(names), {f"{name}#1": (3 * n, 0) for n, name in enumerate(names)})
    cg.write_layout(layout, tmp_path / "plan.dxf")
    texts = ezdxf.readfile(tmp_path / "plan.dxf").modelspace().query("TEXT[layer=='MACHINES']")
    assert [text.plain_text() for text in texts] == [f"{n}#1".replace("\n", " ") for n in names]


def test_a_dxf_needs_a_plan_and_its_library(tmp_path, monkeypatch):
    with pytest.raises(cg.InputError, match="Use arrange first"):
        cg.write_layout(small_layout(), tmp_path / "plan.dxf")
    monkeypatch.setitem(sys.modules, "ezdxf.filemanagement", None)
    with pytest.raises(cg.CellgraphError, match=r"cellgraph\[dxf\]"):
        cg.write_layout(small_plan(), tmp_path / "plan.dxf")


@pytest.mark.parametrize("suffix", [".json", ".graphml", ".gexf", ".gml"])
def test_exports_keep_the_plan(tmp_path, suffix):
    result = sample_proposal()
    cg.write_layout(result.layout, tmp_path / f"plan{suffix}")
    layout = cg.read_layout(tmp_path / f"plan{suffix}")
    assert cg.travel(layout) == pytest.approx(result.travel)
    assert cg.door_travel(layout) == pytest.approx(result.door_travel)
    assert cg.violations(layout) == []


@pytest.mark.parametrize("graph", ["layout", "machines", "cells"])
def test_gephi_opens_with_the_plan(tmp_path, graph):
    cg.write_layout(small_plan(), tmp_path / "plan.gexf", graph=graph)
    looks = nx.get_node_attributes(nx.read_gexf(tmp_path / "plan.gexf"), "viz")
    places = sorted({look["position"]["x"] / look["position"]["y"] for look in looks.values()})
    assert places == ([2, 8] if graph == "cells" else [1, 3, 7, 9])


@pytest.mark.parametrize("record", [{"floor": "[1]"}, {"floor": 7}, {"current_plan": '{"a": 1}'}])
def test_a_damaged_plan_is_refused(tmp_path, record):
    layout = small_plan()
    layout.graph |= record
    cg.write_layout(layout, tmp_path / "plan.json")
    with pytest.raises(cg.InputError, match="is damaged"):
        cg.read_layout(tmp_path / "plan.json")
