"""The steps that a path can take in a hall, and which trips may take each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from scipy.sparse import csr_array

from cellgraph.model.floor.geometry import Box, around
from cellgraph.model.floor.hall import Floor, floor_areas, path_width
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.queries.paths import tracks
from cellgraph.queries.paths.tracks import centre_tracks, edge_tracks, gaps_to, grown

# A crossing takes up to 700 bytes, and up to 0.1 µs in the search from each end.
MOST_CROSSINGS, MOST_VISITS = 1_500_000, 1_500_000_000


class Hall:
    """What paths go round, as arrays of boxes.

    An end's approach is the floor within the margin of it. It is *direct* if it surely has no
    detour to any of its points: nothing in it is thinner than the margin, or overlaps anything.
    """

    def __init__(self, floor: Floor, ends: Sequence[Box]) -> None:
        self.margin = path_width(floor) / 2
        solids = [a.box for a in floor_areas(floor) if a.is_solid and a.box.width + a.box.depth]
        self.ends, self.solids = np.array(ends, float), np.array(solids).reshape(-1, 4)
        self.things = np.concatenate([self.ends, self.solids])
        self.things = self.things[(self.things[:, :2] < self.things[:, 2:]).any(axis=1)]
        # Where the hall has no walls, they are put where no path comes near.
        self.walls = grown(np.array([around([*ends, *solids])]), 4 * self.margin + 1)
        for axis, side in enumerate((floor.width, floor.depth)):
            if side:
                self.walls[0, [axis, axis + 2]] = 0, side
        self._boxes = np.concatenate([self.ends, self.solids])
        self.is_direct = np.array([*map(self._is_direct, self.ends)])

    def _is_direct(self, end: np.ndarray) -> bool:
        near = self.things[gaps_to(end, self.things) < self.margin + TOLERANCE]
        is_thick = (near[:, 2:] - near[:, :2] > self.margin + TOLERANCE).all()
        return is_thick and self._is_alone(end) and all(self._is_alone(box, near) for box in near)

    def _is_alone(self, box: np.ndarray, among: np.ndarray | None = None) -> bool:
        """Tell whether a box is in the hall, and overlaps no box but itself."""
        overlaps = (gaps_to(box, self._boxes if among is None else among) < -TOLERANCE).sum()
        is_door = (box[:2] == box[2:]).all()
        return overlaps <= (not is_door) and Box(*self.walls[0]).holds(Box(*box))

    def tracks(self, more: Sequence[np.ndarray] = ()) -> list[np.ndarray]:
        """Return the tracks along x and along y, with `more` along each if given."""
        walls, boxes, margin = Box(*self.walls[0]), self._boxes, self.margin
        is_beside_end, is_beside_detour = np.zeros((2, len(boxes)), bool)
        for end, is_direct in zip(self.ends, self.is_direct, strict=True):
            is_beside = gaps_to(end, boxes) < 2 * margin + TOLERANCE
            is_beside_end |= is_beside
            is_beside_detour |= is_beside & ~is_direct
        # A path can follow its end's edge in place of crossing it, unless that edge is covered. So
        # too the edge of a direct approach, which keeps tracks short among staggered machines.
        is_stop = np.array([*map(self._is_alone, self.ends), *[True] * len(self.solids)])
        is_door = (boxes[:, :2] == boxes[:, 2:]).all(axis=1)
        wide_stops = np.where((is_beside_detour | is_door)[:, None], boxes, grown(boxes, margin))
        outlines = [boxes[is_beside_end], grown(boxes, margin)]
        outlines += [self.walls, grown(self.walls, -margin)]
        found = []
        for axis in (0, 1):
            lines = [edge_tracks(np.concatenate(outlines), axis), centre_tracks(self.ends, axis)]
            lines += more[axis : axis + 1]
            short = tracks.extended(np.concatenate(lines), axis, boxes[is_stop], walls, margin)
            found.append(tracks.extended(short, axis, wide_stops[is_stop], walls))
        return found


class Network:
    """The crossings of a hall's tracks, and the steps between them, those along x first."""

    def __init__(self, hall: Hall, more_tracks: Sequence[np.ndarray] = ()) -> None:
        most = min(MOST_CROSSINGS, MOST_VISITS // len(hall.ends))
        along_x, along_y = hall.tracks(more_tracks)
        self.points, steps = tracks.crossings(along_x, along_y, most)
        self.tails, self.heads = np.concatenate(steps, axis=1)
        self.axes = np.repeat([0, 1], [len(each.tails) for each in steps])
        self.lengths = (self.points[self.heads] - self.points[self.tails]).sum(axis=1)
        # Steps are cut at the edges that matter, so a step lies wherever its middle does.
        self._middles = (self.points[self.heads] + self.points[self.tails]).T.copy() / 2
        self._first_along_y = len(steps[0].tails)
        self.centres = [self._crossing_at(Box(*end)) for end in hall.ends]

        self.is_open = np.zeros(len(self.lengths), bool)
        self.is_open[self.within(hall.walls[0], TOLERANCE - hall.margin)] = True
        # How many things each step lies in. Outside the hall, it is more than a trip has ends.
        self._covers = np.full(len(self.lengths), 3)
        self._covers[self.within(hall.walls[0], TOLERANCE)] = 0
        for thing in hall.things:
            self.is_open[self.within(thing, hall.margin - TOLERANCE)] = False
            self._covers[self.within(thing, -TOLERANCE)] += 1
        self._inside = [self.within(end, -TOLERANCE) for end in hall.ends]
        # The steps that only a trip from or to each end may take.
        self.approaches = []
        for end, inside in zip(hall.ends, self._inside, strict=True):
            near = self.within(end, hall.margin + TOLERANCE)
            own = np.concatenate([near[self._covers[near] == 0], inside[self._covers[inside] == 1]])
            self.approaches.append(own)

    def within(self, box: np.ndarray, margin: float) -> np.ndarray:
        """Return the steps inside a box with a margin around it."""
        found = []
        for axis, part in enumerate((np.s_[: self._first_along_y], np.s_[self._first_along_y :])):
            levels, places = self._middles[1 - axis, part], self._middles[axis, part]
            first = levels.searchsorted(box[1 - axis] - margin, "right")
            places = places[first : levels.searchsorted(box[3 - axis] + margin)]
            is_inside = (box[axis] - margin < places) & (places < box[axis + 2] + margin)
            found.append(is_inside.nonzero()[0] + (first + axis * self._first_along_y))
        return np.concatenate(found)

    def overlap(self, one: int, other: int) -> np.ndarray:
        """Return the steps that lie in both of two ends, and in nothing else."""
        both = np.intersect1d(self._inside[one], self._inside[other], assume_unique=True)
        return both[self._covers[both] == 2]

    def steps_of_trip(self, one: int, other: int) -> np.ndarray:
        """Return the steps that a trip may take beside the open ones."""
        parts = self.approaches[one], self.approaches[other], self.overlap(one, other)
        return np.concatenate(parts)

    def _crossing_at(self, end: Box) -> int:
        x, y = np.round(end.centre, tracks.DECIMALS)
        first, last = (self.points[:, 1].searchsorted(y, side) for side in ("left", "right"))
        return int(first + np.argmin(abs(self.points[first:last, 0] - x)))


class Graph:
    """Two-way edges as a matrix for SciPy, whose weights can change. A closed edge is infinite."""

    def __init__(
        self, size: int, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray
    ) -> None:
        starts, ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        order = np.argsort(starts, kind="stable")
        self._entries = np.argsort(order).reshape(2, -1)
        rows = np.searchsorted(starts[order], np.arange(size + 1))
        arrays = np.tile(weights, 2)[order], ends[order].astype(np.int32), rows.astype(np.int32)
        self.matrix = csr_array(arrays, shape=(size, size))

    def set(self, edges: np.ndarray, weights: np.ndarray) -> None:
        """Give some edges other weights."""
        self.matrix.data[self._entries[:, edges]] = weights

    @contextmanager
    def opened(self, edges: np.ndarray, weights: np.ndarray) -> Iterator[csr_array]:
        """Give some edges other weights for a while."""
        before = self.matrix.data[self._entries[0, edges]]
        self.set(edges, weights)
        yield self.matrix
        self.set(edges, before)
