"""The lines on which a shortest path can run, and the graph of their crossings.

Any stretch of a shortest path can be slid sideways, at no cost, until it runs along the edge of a
box or through an end's centre. So it is enough to extend those lines until they meet something.
That leaves far fewer crossings than a grid of all coordinates has.

Boxes are rows of `(left, bottom, right, top)`. A track along an axis is a row of `(level, low,
high)`: where it lies on the other axis, and where it begins and ends.
"""

from typing import NamedTuple

import numpy as np

from cellgraph.errors import TooIntricate
from cellgraph.model.floor.geometry import Box
from cellgraph.model.tolerance import TOLERANCE

# Coordinates that differ only by rounding become one.
DECIMALS = 9
# So many tracks are compared with the boxes at once.
BATCH = 256


class Steps(NamedTuple):
    """The steps along one axis from each crossing to the next, ordered by their level."""

    tails: np.ndarray
    heads: np.ndarray


def grown(boxes: np.ndarray, margin: float) -> np.ndarray:
    """Return boxes with a margin around them."""
    return boxes + margin * np.array([-1, -1, 1, 1])


def gaps_to(box: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """Return a box's clearance from each of some others, which is negative where they overlap."""
    return np.maximum(box[:2] - boxes[:, 2:], boxes[:, :2] - box[2:]).max(axis=1)


def edge_tracks(boxes: np.ndarray, axis: int) -> np.ndarray:
    """Return each box's two edges along an axis."""
    return np.concatenate([boxes[:, [side, axis, axis + 2]] for side in (1 - axis, 3 - axis)])


def centre_tracks(boxes: np.ndarray, axis: int) -> np.ndarray:
    """Return the line through each box's centre along an axis."""
    middle = (boxes[:, 1 - axis] + boxes[:, 3 - axis]) / 2
    return np.column_stack([middle, boxes[:, axis], boxes[:, axis + 2]])


def extended(
    tracks: np.ndarray, axis: int, stops: np.ndarray, bounds: Box, most: float = np.inf
) -> np.ndarray:
    """Return tracks that run on, `most` metres at most, until they would be in one of `stops`.

    They are joined where they overlap, and in order.
    """
    stops = stops[(stops[:, 2:] - stops[:, :2] > 2 * TOLERANCE).all(axis=1)]
    tracks = tracks.round(DECIMALS)
    tracks = tracks[np.argsort(tracks[:, 0])]
    inner = grown(stops, -TOLERANCE)
    for first in range(0, len(tracks), BATCH):
        level, low, high = tracks[first : first + BATCH].T[:, :, None]
        is_near = (inner[:, 1 - axis] < level[-1]) & (level[0] < inner[:, 3 - axis])
        is_across = (inner[is_near, 1 - axis] < level) & (level < inner[is_near, 3 - axis])
        begins, ends = stops[is_near, axis], stops[is_near, axis + 2]
        behind = np.where(is_across & (begins < low - TOLERANCE), ends, -np.inf)
        ahead = np.where(is_across & (ends > high + TOLERANCE), begins, np.inf)
        lowest = behind.max(axis=1, initial=bounds[axis], keepdims=True)
        highest = ahead.min(axis=1, initial=bounds[axis + 2], keepdims=True)
        low[:], high[:] = lowest.clip(low - most, low), highest.clip(high, high + most)
    return _joined(tracks)


def _joined(tracks: np.ndarray) -> np.ndarray:
    joined: list[list[float]] = []
    for level, low, high in sorted(tracks.tolist()):
        if joined and joined[-1][0] == level and low <= joined[-1][2] + 2 * TOLERANCE:
            joined[-1][2] = max(joined[-1][2], high)
        else:
            joined.append([level, low, high])
    return np.array(joined)


def crossings(
    along_x: np.ndarray, along_y: np.ndarray, most: int
) -> tuple[np.ndarray, list[Steps]]:
    """Return the points where `extended` tracks cross, and the steps along each axis."""
    x, bottom, top = along_y[:, 0], along_y[:, 1] - TOLERANCE, along_y[:, 2] + TOLERANCE
    firsts = np.searchsorted(x, along_x[:, 1] - TOLERANCE)
    lasts = np.searchsorted(x, along_x[:, 2] + TOLERANCE)
    crossed, count = [], 0
    for y, first, last in zip(along_x[:, 0], firsts, lasts, strict=True):
        crossed.append(first + np.flatnonzero((bottom[first:last] <= y) & (y <= top[first:last])))
        count += len(crossed[-1])
        if count > most:
            raise TooIntricate(
                "The plan has too many machines and solid areas out of line with each other to "
                "find its paths in good time. Leave out the areas that no trip comes near."
            )
    row, column = np.repeat(np.arange(len(along_x)), [*map(len, crossed)]), np.concatenate(crossed)
    return np.column_stack([x[column], along_x[row, 0]]), [_steps(row), _steps(column)]


def _steps(track_of: np.ndarray) -> Steps:
    order = np.argsort(track_of, kind="stable")
    is_step = np.diff(track_of[order]) == 0
    return Steps(order[:-1][is_step], order[1:][is_step])
