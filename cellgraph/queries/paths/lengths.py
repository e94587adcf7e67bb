"""The lengths of shortest paths, with one search from each end rather than one for each pair."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from cellgraph.model.floor.geometry import Box, distance
from cellgraph.model.floor.hall import Floor
from cellgraph.model.tolerance import TOLERANCE, exceeds
from cellgraph.queries.paths.network import Graph, Hall, Network


def shortest_lengths(
    floor: Floor, ends: Sequence[Box], pairs: Iterable[tuple[int, int]]
) -> tuple[dict[tuple[int, int], float], list[int]]:
    """Return the metres between some pairs of ends, and the ends that cannot be reached."""
    hall = Hall(floor, ends)
    network = Network(hall)
    searches = _Searches(network)
    metres = {}
    for one, other in pairs:
        found = float(searches.metres[max(one, other), min(one, other)])
        if exceeds(found, distance(ends[one].centre, ends[other].centre)):
            # The searches take all of one end's approach before any of the other's. Going back
            # and forth can pay only if both have a detour in them, and crosses their gap thrice.
            gap = ends[one].clearance(ends[other])
            may_alternate = searches.has_detour[one] and searches.has_detour[other]
            if (may_alternate and found > 3 * (gap - 2 * hall.margin)) or (
                gap < 0 and len(network.overlap(one, other))
            ):
                found = float(
                    searches.search(one, network.steps_of_trip(one, other))[network.centres[other]]
                )
        metres[one, other] = found
    return metres, _unreachable(network, searches.reached)


class _Searches:
    """A search from each end, through its own approach and the open steps.

    Two ends' searches meet at a crossing in the approach of the earlier one.
    """

    def __init__(self, network: Network) -> None:
        self._network, count = network, len(network.centres)
        weights = np.where(network.is_open, network.lengths, np.inf)
        self._graph = Graph(len(network.points), network.tails, network.heads, weights)
        self.metres = np.zeros((count, count))
        # For each end, the crossings of its approach that it reaches, and if any is not straight.
        self.reached: list[np.ndarray] = []
        self.has_detour: list[bool] = []
        zones = [
            np.union1d(network.tails[steps], [centre, *network.heads[steps]])
            for centre, steps in zip(network.centres, network.approaches, strict=True)
        ]
        crossings, firsts = np.concatenate(zones), np.cumsum([0, *map(len, zones)])
        from_own_end = np.zeros(len(crossings))
        for end, zone in enumerate(zones):
            found, last = self.search(end, network.approaches[end]), firsts[end + 1]
            from_own_end[firsts[end] : last] = found[zone]
            through = found[crossings[:last]] + from_own_end[:last]
            self.metres[end, : end + 1] = np.minimum.reduceat(through, firsts[: end + 1])
            straight = abs(network.points[zone] - network.points[network.centres[end]]).sum(axis=1)
            self.has_detour.append(bool((found[zone] > straight + TOLERANCE).any()))
            self.reached.append(zone[np.isfinite(found[zone])])

    def search(self, end: int, steps: np.ndarray) -> np.ndarray:
        """Return the metres from an end to every crossing, by these steps and the open ones."""
        with self._graph.opened(steps, self._network.lengths[steps]) as matrix:
            return dijkstra(matrix, indices=self._network.centres[end])


def _unreachable(network: Network, reached: list[np.ndarray]) -> list[int]:
    """Return the ends that have no way into the open floor that serves most ends."""
    tails, heads = network.tails[network.is_open], network.heads[network.is_open]
    steps = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(network.points),) * 2)
    _, region_of = connected_components(steps, directed=False)
    sizes = np.bincount(region_of)
    entered = [set(region_of[crossings].tolist()) for crossings in reached]
    served = Counter(region for regions in entered for region in regions)
    main = max(served, key=lambda region: (served[region], sizes[region]))
    return [end for end, regions in enumerate(entered) if main not in regions]
