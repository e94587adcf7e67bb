from collections import Counter
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.viz.diagrams import bipartite, detail, links, views
from cellgraph.viz.diagrams.dot import dot_source
from cellgraph.viz.diagrams.grid import arrange
from cellgraph.viz.diagrams.model import Box, Link
from cellgraph.viz.diagrams.routing import points_along
from cellgraph.viz.drawing import VIEWS, make_diagram, render_svg
from cellgraph.viz.scene import Scene
from tests.plants import lay_out, layouts, small_layout
from tests.viz.pictures import KINDS, crowded_layout, groups, incidence_layout, proposal


@given(layouts(), st.sampled_from(["proportional", "routed"]))
def test_lines_carry_the_flow_of_the_machine_graph(layout, flow_model):
    layout.graph["flow_model"] = flow_model
    scene = Scene(layout)
    own = {machine: machine for machine in cg.machines(layout)}
    inside, crossing = links.flow_links(scene, scene.transfers, links.machine_ends(scene, own), own)
    expected = Counter()
    for a, b, flow in cg.machine_graph(layout).edges(data="flow"):
        if a != b:
            expected[frozenset((a, b))] += flow
    drawn = {frozenset((link.source, link.target)): link.flow for link in inside + crossing}
    assert drawn == pytest.approx(dict(expected))
    assert links.carried(crossing) == pytest.approx(cg.intercell_flow(layout))


@given(layouts())
def test_every_machine_is_shown_and_no_crossing_flow_is_dropped_silently(layout):
    for diagram in (views.machines_view(Scene(layout)), views.cells_view(Scene(layout))):
        shown = [machine for card in diagram.cards for machine in card.members]
        assert sorted(shown) == sorted(cg.machines(layout))
        crossing = links.carried(link for link in diagram.links if link.kind == "crossing")
        is_whole = crossing == pytest.approx(cg.intercell_flow(layout))
        assert is_whole != any("between cells, with" in note for note in diagram.notes)


def test_width_shows_flow():
    widths = {link.flow: link.width for link in views.machines_view(Scene(small_layout())).links}
    assert widths == {40: 6.0, 30: 4.5, 10: 1.5}


def test_a_large_plant_is_folded_and_thinned_and_says_so():
    layout = crowded_layout()
    diagram = views.machines_view(Scene(layout))
    assert {card.tag for card in diagram.cards} == {"×2"}
    crossing = [link for link in diagram.links if link.kind == "crossing"]
    hidden = 1 - links.carried(crossing) / cg.intercell_flow(layout)
    notes = " ".join(diagram.notes)
    assert "Identical machines in a cell share a box" in notes
    assert f"{15 - len(crossing)} lesser lines between cells, with {hidden:.0%} of" in notes


def test_a_crowded_cell_folds_its_minor_types_but_never_a_purchase():
    layout = crowded_layout(types=200, units=1, cells=4, parts=20)
    idle = next(machine for machine, load in cg.machine_loads(layout).items() if not load)
    layout.nodes[idle]["bought"] = 1
    diagram = views.machines_view(Scene(layout))
    assert Counter(card.kind for card in diagram.cards) == {"machine": 143, "rest": 4, "bought": 1}
    assert "A large cell's least busy types share one grey box." in diagram.notes


def test_a_folded_box_does_not_hide_an_overload_in_its_mean():
    plant = cg.PlantBuilder().operation("turn", "Lathe", 1.5).machines("Lathe", 41).build()
    layout = lay_out(plant, dict.fromkeys(cg.machines(plant), 1), {"turn": {"Lathe#1": 1}})
    (card,) = views.machines_view(Scene(layout)).cards
    assert (card.tag, card.remarks, card.overloaded) == ("×41", ["1 overloaded"], True)


def test_a_cell_states_the_flow_that_it_keeps_or_that_it_is_idle():
    layout = small_layout()
    layout.add_node("Spare", kind="machine", machine_type="Saw", cell=3)
    assert [panel.subtitle for panel in views.machines_view(Scene(layout)).panels] == [
        "2 machines · 80% of flow inside",
        "2 machines · 75% of flow inside",
        "1 machine · idle",
    ]


def test_the_default_view_suits_the_size():
    assert views.default_view(Scene(crowded_layout())) == "machines"
    assert views.default_view(Scene(crowded_layout(types=50, units=1, cells=50))) == "cells"


def test_very_many_cells_are_cut_to_the_largest():
    scene = Scene(crowded_layout(types=161, units=1, cells=160))
    diagram = views.cells_view(scene)
    assert len(diagram.panels) == 150
    assert "Only the largest 150 of 160 cells are drawn." in diagram.notes
    with pytest.raises(cg.InputError, match="Choose the view 'cells'"):
        views.machines_view(scene)


def test_an_incidence_matrix_gets_no_invented_order_and_no_loads():
    diagram = views.machines_view(Scene(incidence_layout()))
    assert [(k.source, k.target, k.flow) for k in diagram.links] == [("cell1", "cell2", 1)]
    assert {card.load for card in diagram.cards} == {None}


def test_the_operations_view_shows_shares():
    diagram = bipartite.operations_view(Scene(proposal()))
    shares = {k.tooltip: k.label for k in diagram.links if k.kind == "allocation"}
    assert shares["50% of Plate:2 on Drill#2"] == "50%"
    assert shares["100% of Shaft:2 on Gauge#1"] == ""
    homes = {card.name: panel.title for panel in diagram.panels for card in panel.cards}
    assert (homes["Plate:2"], homes["Plate:3"]) == ("Plates", "Shafts")


def test_the_operations_view_says_what_it_leaves_out():
    scene = Scene(crowded_layout())
    assert "Only 40 of the 480 operations" in " ".join(bipartite.operations_view(scene).notes)
    narrowed = bipartite.operations_view(Scene(small_layout()), cell=2)
    assert [panel.title for panel in narrowed.panels] == ["Cell 2"]
    assert "Only the operations in Cell 2" in " ".join(narrowed.notes)


def test_one_cell_lists_its_work_and_gathers_minor_neighbours():
    _, saw = detail.cell_view(Scene(small_layout()), 1).cards
    assert saw.remarks == ["50% Shaft", "25% Key"]
    diagram = detail.cell_view(Scene(crowded_layout(cells=12)), 1)
    assert diagram.panels[-1].title == "6 other cells"
    ends = {end for link in diagram.links for end in (link.source, link.target)}
    assert {panel.id for panel in diagram.panels[1:]} <= ends


@pytest.mark.parametrize("view", [view for view in VIEWS if view != "floor"])
@pytest.mark.parametrize("make", [*KINDS[1:], crowded_layout])
def test_nothing_overlaps_and_every_line_is_drawn_clear_of_the_boxes(make, view):
    diagram = make_diagram(Scene(make()), view, 1 if view == "cell" else None)
    for boxes in ([c.box for c in diagram.cards], [p.box for p in diagram.all_panels]):
        assert not any(a.overlap(b) for a, b in combinations(boxes, 2))
    for panel in diagram.all_panels:
        for card in panel.cards:
            assert card.box.overlap(panel.box) == pytest.approx(card.box.overlap(card.box))
    for link in diagram.links:
        in_the_way = [c.box for c in diagram.cards if c.id not in (link.source, link.target)]
        dots = [Box.around(point, 0.1, 0.1) for point in points_along(link.curve)]
        assert not any(dot.overlap(box) for dot in dots for box in in_the_way)
    assert len(groups(render_svg(diagram, dot_source(diagram)), "edge")) == len(diagram.links)


def test_a_chain_is_arranged_with_each_step_beside_the_next():
    order = "ebdafc"
    chain = [Link(source=a, target=b, kind="inside", flow=9) for a, b in pairwise(order)]
    slots = arrange(sorted(order), 3, chain)
    for link in chain:
        (x, y), (next_x, next_y) = slots[link.source], slots[link.target]
        assert abs(x - next_x) + abs(y - next_y) == 1
