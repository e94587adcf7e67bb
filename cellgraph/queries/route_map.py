"""Where a plan's trips run, and how much traffic each stretch of floor carries."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from cellgraph.errors import TooIntricate
from cellgraph.model.floor.geometry import Point
from cellgraph.model.floor.hall import floor_areas
from cellgraph.model.tolerance import ROUNDING
from cellgraph.queries.paths import path_routes
from cellgraph.queries.travel import End, TravelFacts

Pair = tuple[End, End]

# A route takes time in proportion to the number of machines and areas. The effort is that number
# times the routes, and the most is a few seconds.
MOST_EFFORT, FEWEST_ROUTES, MOST_ROUTES = 2_500_000, 300, 2500


class Stretch(NamedTuple):
    """A straight piece of floor, and the flow along it in both directions."""

    start: Point
    end: Point
    flow: float


class RouteMap(NamedTuple):
    """The corners of trips' paths, and their traffic, the lightest stretch first.

    A large plan has routes for a sample of its trips, and traffic that is estimated from those.
    """

    routes: dict[Pair, Sequence[Point]]
    stretches: list[Stretch]
    is_sample: bool


@lru_cache(3)  # a result's three plans are drawn in its picture, and again in its report
def route_map(facts: TravelFacts) -> RouteMap:
    """Return the routes of the trips that have a path. The way back is the way there."""
    flows: dict[Pair, float] = defaultdict(float)
    for (sender, receiver), flow in facts.all_flows.items():
        if 0 < facts.path_metres[sender, receiver] < math.inf:
            flows[(receiver, sender) if (receiver, sender) in flows else (sender, receiver)] += flow
    things = len(facts.ends) + len(floor_areas(facts.floor))
    most = min(max(FEWEST_ROUTES, MOST_EFFORT // things), MOST_ROUTES)
    chosen = dict(_sample(facts, flows, most)) if len(flows) > most else flows
    metres = {pair: facts.path_metres[pair] for pair in sorted(chosen, key=lambda p: -chosen[p])}
    routes = {}
    with suppress(TooIntricate):
        routes = dict(zip(metres, path_routes(facts.floor, facts.ends, metres), strict=True))
    stretches = _merged((route, chosen[pair]) for pair, route in routes.items())
    return RouteMap(routes, sorted(stretches, key=lambda each: each.flow), len(routes) < len(flows))


def _sample(
    facts: TravelFacts, flows: dict[Pair, float], size: int
) -> Iterator[tuple[Pair, float]]:
    """Yield a systematic sample in proportion to travel, with the flow that each stands for."""
    metres = facts.path_metres
    interval = sum(flow * metres[pair] for pair, flow in flows.items()) / size
    passed = interval / 2
    for pair in sorted(flows, key=lambda pair: [facts.places[end] for end in pair]):
        draws, passed = divmod(passed + flows[pair] * metres[pair], interval)
        if draws:
            yield pair, draws * interval / metres[pair]


def _merged(routes: Iterable[tuple[Sequence[Point], float]]) -> Iterator[Stretch]:
    """Yield the stretches of routes, with the sum of the flows that share each."""
    # For each line, by its axis and its level: where along it the flow changes, and by how much.
    changes: dict[tuple[int, float], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for corners, flow in routes:
        for start, end in map(sorted, pairwise(corners)):
            axis = int(start[0] == end[0])
            changes[axis, start[1 - axis]][start[axis]] += flow
            changes[axis, start[1 - axis]][end[axis]] -= flow
    for (axis, level), by_place in changes.items():
        flow, noise = 0.0, ROUNDING * max(map(abs, by_place.values()))
        for low, high in pairwise(sorted(at for at in by_place if abs(by_place[at]) > noise)):
            flow += by_place[low]
            if flow > noise:
                ends = ((level, low), (level, high)) if axis else ((low, level), (high, level))
                yield Stretch(*ends, flow)
