import pytest

from cellgraph.model.floor.geometry import distance
from cellgraph.queries.route_map import route_map
from cellgraph.queries.travel import TravelFacts
from tests.floors import chain, placed, sample_proposal


def drawn_travel(found):
    return sum(flow * distance(start, end) for start, end, flow in found.stretches)


@pytest.mark.parametrize("floor", [{}, {"path_width": 0}])
def test_flows_that_share_a_stretch_are_added_up(floor):
    places = {"A#1": (1.5, 1.5), "B#1": (7.5, 1.5), "C#1": (4.5, 1.5)}
    facts = TravelFacts(placed(chain("ABC"), places, floor))
    found = route_map(facts)
    assert drawn_travel(found) == pytest.approx(facts.total_path_travel)
    if floor:
        assert found.stretches == [((1.5, 1.5), (4.5, 1.5), 1), ((4.5, 1.5), (7.5, 1.5), 2)]


@pytest.mark.parametrize("most", [20, 1000])
def test_the_traffic_adds_up_to_the_path_travel_even_from_a_sample(monkeypatch, most):
    monkeypatch.setattr("cellgraph.queries.route_map.MOST_ROUTES", most)
    facts = TravelFacts(sample_proposal().current)
    found = route_map(facts)
    assert (found.is_sample, len(found.routes) <= most) == (most == 20, True)
    assert drawn_travel(found) == pytest.approx(facts.total_path_travel)
