"""Placing things on a grid so that those which exchange much flow are neighbours."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cellgraph.viz.diagrams.model import Link, Point

Slot = tuple[int, int]
RESTARTS = 12
# More things than this take too long to place from several starts.
MOST_RESTARTED = 50
# A line along a row or column that skips a slot has to bend around whatever stands there.
DETOUR = 1.2
# A slight preference for flow that reads from left to right and downwards.
BACKWARDS = 0.08


def arrange(
    ids: Sequence[str],
    columns: int,
    links: Iterable[Link],
    pulls: Iterable[tuple[str, Point, float]] = (),
    keep_order: float = 0.01,
) -> dict[str, Slot]:
    """Return a `(column, row)` for each id, found by exchanging pairs while that shortens links.

    Each of `pulls` draws an id in a direction, with the strength of so much flow. `keep_order`
    draws each id to its slot in reading order, as a fraction of the mean link's strength.
    """
    count = columns * math.ceil(len(ids) / columns)
    slots = np.array([(slot % columns, slot // columns) for slot in range(count)])
    index = {name: number for number, name in enumerate(ids)}
    # Spare slots hold things with no links. The square root gives thin lines a say too.
    weight, at_slot = np.zeros((count, count)), np.zeros((count, count))
    for link in links:
        if link.source in index and link.target in index:
            weight[index[link.source], index[link.target]] += math.sqrt(link.flow)
    for name, direction, flow in pulls:
        at_slot[index[name]] -= math.sqrt(flow) * (slots @ direction)
    distance = _distances(slots)
    strength = weight[weight > 0].mean() if weight.any() else 1.0
    at_slot[: len(ids)] += keep_order * strength * distance[: len(ids)]

    generator = np.random.default_rng(0)
    starts = [np.arange(count)]
    if count <= MOST_RESTARTED:
        starts += [generator.permutation(count) for _ in range(RESTARTS)]

    def best_from(starts: Iterable[np.ndarray]) -> np.ndarray:
        found = (_descend(weight, distance, at_slot, start) for start in starts)
        return min(found, key=lambda outcome: round(outcome[0], 9))[1]

    best = best_from(starts)
    # No exchange of two leads to a mirror image, which may read better.
    table = np.arange(count).reshape(-1, columns)
    mirrors = (table, table[::-1], table[:, ::-1], table[::-1, ::-1])
    best = best_from(mirror.ravel()[best] for mirror in mirrors)
    return {name: (int(slots[best[i], 0]), int(slots[best[i], 1])) for name, i in index.items()}


def _distances(slots: np.ndarray) -> np.ndarray:
    across, down = (slots[None, :, axis] - slots[:, None, axis] for axis in (0, 1))
    blocked = np.gcd(across, down) > 1
    return np.hypot(across, down) + DETOUR * blocked + BACKWARDS * ((across < 0) + (down < 0))


def _descend(
    weight: np.ndarray, distance: np.ndarray, at_slot: np.ndarray, slot_of: np.ndarray
) -> tuple[float, np.ndarray]:
    """Make the best exchange of two slots until none helps. Return the cost and the slots."""
    while True:
        apart = distance[np.ix_(slot_of, slot_of)]
        # moved[i, j] is the cost of i in the slot of j, with all others where they are.
        moved = weight @ apart.T + weight.T @ apart + at_slot[:, slot_of]
        change = moved - moved.diagonal()[:, None]
        change += change.T + (weight + weight.T) * (apart + apart.T)
        first, second = np.unravel_index(change.argmin(), change.shape)
        if change[first, second] >= -1e-9 * (1 + abs(moved).max()):
            return float((weight * apart).sum() + at_slot[:, slot_of].trace()), slot_of
        slot_of[[first, second]] = slot_of[[second, first]]
