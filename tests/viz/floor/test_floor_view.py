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
    assert [plan.get("data-plan") for plan in plans] == ["Today", "Proposal"]
    bar = sum(float(part.get("width")) for part in svg.findall("{*}g/{*}rect")[:5])
    metres = next(float(text[:-2]) for text in texts(svg) if text.endswith(" m"))
    for plan in plans:
        hall = plan.find("{*}rect")
        assert float(hall.get("width")) == pytest.approx(47 * bar / metres, rel=0.01)
    assert {"Office", "Receiving", "Furnace", "Finishing"} <= set(texts(svg))


def test_a_lines_width_shows_its_flow():
    lines = parsed(small_plan()).findall(".//{*}g[@class='flows']/{*}path[@stroke]")
    assert [float(line.get("stroke-width")) for line in lines] == [2, 6, 8]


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
