"""The lengths of shortest paths, with one search from each end rather than one for each pair.

The search from an end takes the open steps and its own approach. A pair's two searches meet at a
crossing in the approach of the end that was searched first.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from cellgraph.model.floor.geometry import Box, distance
from cellgraph.model.floor.hall import Floor
from cellgraph.model.tolerance import exceeds
from cellgraph.queries.paths.network import Graph, Hall, Network

Pair = tuple[int, int]

# A search first goes only this many times the rectilinear distance that it must cover, and so many
# metres more. Most paths are shorter, and the rest of a large hall is spared.
LIKELY_DETOUR, LIKELY_METRES = 1.3, 25.0


class Approach(NamedTuple):
    """The crossings around an end, and the metres to each."""

    crossings: np.ndarray
    metres: np.ndarray


def shortest_lengths(
    floor: Floor, ends: Sequence[Box], pairs: Collection[Pair]
) -> tuple[dict[Pair, float], list[int]]:
    """Return the metres between some pairs of ends, and the ends that cannot be reached."""
    searches, earlier = _Searches(floor, ends), defaultdict(set)
    for pair in pairs:
        earlier[max(pair)].add(min(pair))
    found = [searches.search_from(end, earlier[end]) for end in range(len(ends))]
    return {pair: found[max(pair)][min(pair)] for pair in pairs}, searches.unreachable()


class _Searches:
    def __init__(self, floor: Floor, ends: Sequence[Box]) -> None:
        self.ends, self.hall = ends, Hall(floor, ends)
        self.network = network = Network(self.hall)
        weights = np.where(network.is_open, network.lengths, np.inf)
        self.graph = Graph(len(network.points), network.tails, network.heads, weights)
        self.approaches: dict[int, Approach] = {}

    def search_from(self, end: int, earlier: Collection[int]) -> dict[int, float]:
        """Return the metres from an end to some that have been searched from."""
        network, steps = self.network, self.network.approaches[end]
        own = np.union1d(
            network.tails[steps], np.append(network.heads[steps], network.centres[end])
        )
        direct = abs(network.points[own] - network.points[network.centres[end]]).sum(axis=1)
        farthest = max([direct.max(), *(self._rectilinear(end, other) for other in earlier)])
        for limit in LIKELY_DETOUR * farthest + LIKELY_METRES, np.inf:
            metres = self._metres(end, steps, limit)
            self.approaches[end] = Approach(own, metres[own])
            found = {other: self._meeting(metres, other) for other in earlier}
            if max([metres[own].max(), *found.values()]) <= limit:
                break
        for other in earlier:
            if self._may_be_shorter(end, other, found[other]):
                metres = self._metres(end, network.steps_of_trip(end, other), found[other] + 1)
                found[other] = float(metres[network.centres[other]])
        return found

    def unreachable(self) -> list[int]:
        """Return the ends that have no way into the open floor that serves most ends."""
        network = self.network
        tails, heads = network.tails[network.is_open], network.heads[network.is_open]
        steps = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(network.points),) * 2)
        _, region_of = connected_components(steps, directed=False)
        entered = {
            end: set(region_of[crossings[np.isfinite(metres)]].tolist())
            for end, (crossings, metres) in self.approaches.items()
        }
        served = Counter(region for regions in entered.values() for region in regions)
        sizes = np.bincount(region_of)
        main = max(served, key=lambda region: (served[region], sizes[region]))
        return [end for end, regions in entered.items() if main not in regions]

    def _metres(self, end: int, steps: np.ndarray, limit: float) -> np.ndarray:
        """Return the metres from an end to every crossing, by these steps and the open ones."""
        with self.graph.opened(steps, self.network.lengths[steps]) as matrix:
            return dijkstra(matrix, indices=self.network.centres[end], limit=limit)

    def _meeting(self, metres: np.ndarray, other: int) -> float:
        approach = self.approaches[other]
        return float((metres[approach.crossings] + approach.metres).min())

    def _may_be_shorter(self, one: int, other: int, found: float) -> bool:
        """Tell whether a pair may have a shorter path, which neither of its searches can see."""
        if not exceeds(found, self._rectilinear(one, other)):
            return False
        gap = self.ends[one].clearance(self.ends[other])
        if gap < 0 and len(self.network.overlap(one, other)):
            return True
        # Such a path goes back and forth between the approaches, so it crosses their gap thrice.
        # That can pay only if neither is direct.
        is_direct = self.hall.is_direct[one] or self.hall.is_direct[other]
        return not is_direct and found > 3 * (gap - 2 * self.hall.margin)

    def _rectilinear(self, one: int, other: int) -> float:
        return distance(self.ends[one].centre, self.ends[other].centre)
