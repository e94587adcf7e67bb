from xml.etree import ElementTree

import pytest

import cellgraph as cg
from tests.floors import chain, placed, sample_proposal, small_plan
from tests.plants import AWKWARD_NAMES, small_layout


def parsed(layout):
    return ElementTree.fromstring(cg.draw(layout, view="floor").svg)


def texts(svg):
    return [text.text for text in svg.findall(".//{*}text")]


def test_both_plans_and_the_scale_bar_are_at_one_scale():
    svg = parsed(sample_proposal().layout)
    plans = svg.findall(".//{*}g[@class='plan']")
    assert [plans[n].get("data-plan") for n in (0, -1)] == ["Today", "Proposal"]
    key = svg.find(".//{*}g[@class='legend']")
    bar = sum(float(part.get("width")) for part in key.findall("{*}rect")[:5])
    metres = next(float(text[:-2]) for text in texts(svg) if text.endswith(" m"))
    for plan in plans:
        hall = plan.find("{*}rect")
        assert float(hall.get("width")) == pytest.approx(47 * bar / metres, rel=0.01)
    assert {"Office", "Receiving", "Furnace", "Finishing", "kept clear"} <= set(texts(svg))


def in_hall(names, width, depth):
    """Return a plan of 60 by 40 m, with machines of one size."""
    positions = {f"{name}#1": (6 + 8 * n, 6) for n, name in enumerate(names)}
    layout = placed(chain(names), positions)
    for machine in positions:
        layout.nodes[machine].update(width=width, depth=depth)
    return cg.evaluate(layout, layout, floor=cg.Floor(width=60, depth=40)).layout


def labels(svg):
    return svg.findall(".//{*}g[@class='name']/{*}text")


def test_a_name_that_does_not_fit_is_abbreviated_with_a_key_and_not_shrunk():
    names = ["Deburring", "Deburrer", "Coordinate measuring machine", "Cold metal moulding"]
    svg = parsed(in_hall(names, 2.5, 2))
    assert min(float(label.get("font-size")) for label in labels(svg)) >= 11
    key = dict(text.split(" = ") for text in texts(svg) if " = " in text)
    assert sorted(key.values()) == sorted(names)
    assert {label.text for label in labels(svg)} == set(key)


def test_a_name_is_turned_on_a_narrow_machine_but_not_for_graphviz():
    drawing = cg.draw(in_hall(["Straightener", "Saw"], 1.6, 5), view="floor")
    turned = {t.text: "transform" in t.attrib for t in labels(ElementTree.fromstring(drawing.svg))}
    assert turned == {"Straightener": True, "Saw": False}
    assert " = Straightener" in drawing.dot


def traffic(layout):
    lines = parsed(layout).findall(".//{*}g[@class='flows']/{*}path[@stroke]")
    return [line for line in lines if len(set(line.get("d")[1:].split())) > 1]


def test_a_lines_width_shows_its_traffic():
    widths = [float(line.get("stroke-width")) for line in traffic(small_plan())]
    assert widths == [2.75, 8.25, 11]


def test_what_cannot_be_reached_is_marked_and_named():
    layout = small_plan({"width": 15, "depth": 9, "doors": {"receiving": (0, 1.5)}})
    assert sum("stroke-dasharray" in line.attrib for line in traffic(layout)) == 2
    words = {"travel not known", "no path", "No path leads to the receiving door."}
    assert words <= set(texts(parsed(layout)))


@pytest.mark.parametrize(("suffix", "start"), [(".png", b"\x89PNG"), (".pdf", b"%PDF")])
def test_names_stay_text_in_every_format(tmp_path, suffix, start):
    positions = {f"{name}#1": (3 * n, 0) for n, name in enumerate(AWKWARD_NAMES)}
    layout = placed(chain(AWKWARD_NAMES), positions)
    assert set(AWKWARD_NAMES) <= set(texts(parsed(layout)))
    cg.draw(layout, tmp_path / f"plan{suffix}", view="floor")
    assert (tmp_path / f"plan{suffix}").read_bytes().startswith(start)


def test_a_layout_without_a_plan_says_how_to_get_one():
    with pytest.raises(cg.InputError, match="Use arrange first"):
        cg.draw(small_layout(), view="floor")
