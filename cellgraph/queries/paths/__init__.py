"""The paths that trips take round machines, walls and solid areas.

A path runs along x and y between the centres of its two ends, and keeps half of the path width from
everything. Within that distance of its own ends, it only has to stay in the hall and out of other
things. An end is a machine's box, or a door: a box with no size.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from cellgraph.model.floor.geometry import Box, Point, distance
from cellgraph.model.floor.hall import Floor, path_width

End = TypeVar("End", bound=Hashable)
Pair = tuple[int, int]

# The advice, the summary and each picture ask about the same few plans, which may take seconds.
REMEMBERED_PLANS = 6


class Lengths(NamedTuple, Generic[End]):
    """Each pair's metres, infinite if it has no path, and the ends that no aisle leads to."""

    metres: dict[tuple[End, End], float]
    unreachable: list[End]


def path_lengths(
    floor: Floor, boxes: Mapping[End, Box], pairs: Iterable[tuple[End, End]]
) -> Lengths[End]:
    """Return the shortest paths' lengths. Raise `TooIntricate` if they would take minutes."""
    if not path_width(floor):
        return Lengths({(a, b): distance(boxes[a].centre, boxes[b].centre) for a, b in pairs}, [])
    names, number = list(boxes), {name: index for index, name in enumerate(boxes)}
    numbered = {(a, b): (number[a], number[b]) for a, b in pairs}
    metres, unreachable = _lengths(floor, tuple(boxes.values()), frozenset(numbered.values()))
    by_name = {pair: metres[numbers] for pair, numbers in numbered.items()}
    return Lengths(by_name, [names[end] for end in unreachable])


def path_routes(
    floor: Floor, boxes: Mapping[End, Box], metres: Mapping[tuple[End, End], float]
) -> list[Sequence[Point]]:
    """Return the corners of a shortest path for each pair, given its finite length.

    Later pairs follow earlier ones where that is as short, so give the busiest first.
    """
    if not path_width(floor):
        centres = ((boxes[a].centre, boxes[b].centre) for a, b in metres)
        return [(start, (end[0], start[1]), end) for start, end in centres]
    number = {name: index for index, name in enumerate(boxes)}
    numbered = tuple((number[a], number[b], length) for (a, b), length in metres.items())
    return list(_routes(floor, tuple(boxes.values()), numbered))


@lru_cache(REMEMBERED_PLANS)
def _lengths(floor: Floor, ends: tuple[Box, ...], pairs: frozenset[Pair]) -> Lengths[int]:
    from cellgraph.queries.paths.lengths import shortest_lengths

    return Lengths(*shortest_lengths(floor, ends, pairs))


@lru_cache(REMEMBERED_PLANS)
def _routes(
    floor: Floor, ends: tuple[Box, ...], trips: tuple[tuple[int, int, float], ...]
) -> list[Sequence[Point]]:
    from cellgraph.queries.paths.routes import plain_routes

    return list(plain_routes(floor, ends, trips))
