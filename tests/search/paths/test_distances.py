from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.floor.geometry import Box
from cellgraph.queries.paths import path_lengths
from cellgraph.search.paths.distances import all_distances
from cellgraph.search.paths.graph import paths_on

BOXES = st.builds(
    lambda x, y, width, depth: Box(x / 2, y / 2, (x + width) / 2, (y + depth) / 2),
    *(st.integers(0, 28), st.integers(0, 20), st.integers(1, 8), st.integers(1, 8)),
)


@settings(max_examples=100)
@given(st.lists(BOXES, min_size=6, max_size=16), st.sampled_from([1, 1.2]), st.booleans())
def test_the_kernels_find_the_paths_of_the_query(drawn, room, has_walls):
    boxes = []
    for box in drawn:
        if all(box.clearance(other) >= 0 for other in boxes):
            boxes.append(box)
    machines, solids = boxes[::2], boxes[1::2]
    floor = cg.Floor(
        path_width=room,
        blocked=[{"x": b.left, "y": b.bottom, "width": b.width, "depth": b.depth} for b in solids],
        doors={"receiving": (18, 7)},
        **({"width": 18, "depth": 14} if has_walls else {}),
    )
    ends = dict(enumerate([*machines, Box(18, 7, 18, 7)]))
    places = np.array([(*box.centre, box.width, box.depth) for box in machines])
    distances, _ = all_distances(paths_on(floor, len(machines)), places)
    for (one, other), metres in path_lengths(floor, ends, combinations(ends, 2)).metres.items():
        if ends[one].clearance(ends[other]) > room:
            assert distances[one, other] == pytest.approx(metres)
        else:  # between neighbours, only one way across is tried
            assert distances[one, other] >= metres - 1e-6


def test_a_machine_behind_others_is_unreached():
    paths = paths_on(cg.Floor(width=20, depth=20), 3)
    cornered = np.array([(1, 1, 2, 2), (3, 2, 2, 4), (1, 3, 2, 2)], float)
    assert all_distances(paths, cornered)[1] == 1
    cornered[2, 1] = 9
    assert all_distances(paths, cornered)[1] == 0
