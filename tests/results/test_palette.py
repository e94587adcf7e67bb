from itertools import combinations

import numpy as np
import pytest

from cellgraph.results.palette import cell_color, cell_tint, luminance, rgb, text_color

FIRST_EIGHT = [cell_color(cell) for cell in range(1, 9)]

# Machado, Oliveira and Fernandes (2009): linear RGB as seen with each full deficiency.
VISION = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def lightness(color):
    return 116 * luminance(color) ** (1 / 3) - 16


def contrast(one, other):
    darker, lighter = sorted([luminance(one), luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


def test_the_first_eight_cells_differ_in_grey():
    assert min(np.diff(sorted(map(lightness, FIRST_EIGHT)))) > 5


@pytest.mark.parametrize("vision", VISION)
def test_the_first_eight_cells_differ_to_the_colour_blind(vision):
    linear = (np.array([rgb(color) for color in FIRST_EIGHT]) / 255) ** 2.2
    seen = 255 * np.clip(linear @ np.transpose(VISION[vision]), 0, 1) ** (1 / 2.2)
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 30


def test_every_cell_has_a_colour_of_its_own():
    assert len({cell_color(cell) for cell in [None, *range(200)]}) == 201


def test_text_is_readable_on_every_colour():
    for cell in [None, *range(1, 100)]:
        assert contrast(cell_color(cell), text_color(cell_color(cell))) >= 4.5
        assert contrast(cell_tint(cell), "#000000") >= 7
