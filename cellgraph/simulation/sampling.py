"""The random parts of a run. They depend on the plant and the seed, and never on the layout."""

from functools import lru_cache

import numpy as np
from scipy import special

from cellgraph.model.rules.inventory import Floats, Ints

# A gamma distribution is cut into so many equally likely slices. That keeps its mean, and loses
# under a thousandth of its variance up to a coefficient of variation of 2.
SLICES = 4096
# Less variation than this is none.
LEAST_CV = 1e-3
# So many standard deviations more releases are drawn than are expected.
SPARE_DEVIATIONS = 6


@lru_cache(4)
def time_factors(cv: float) -> Floats:
    """Return equally likely factors that follow a gamma distribution with a mean of 1."""
    if cv < LEAST_CV:
        return np.ones(1)
    edges = special.gammaincinv(cv**-2, np.linspace(0, 1, SLICES + 1))
    return np.diff(special.gammainc(cv**-2 + 1, edges)) * SLICES


def releases(expected: Floats, cv: float, rng: np.random.Generator) -> tuple[Floats, Ints]:
    """Return the times in [0, 1) and the parts of the releases, given how many each part expects.

    Each part's gaps are gamma distributed, and time 0 falls at random among them.
    """
    counts = (expected + SPARE_DEVIATIONS * cv * (np.sqrt(expected) + cv) + 1).astype(np.int64)
    part, first = np.repeat(np.arange(len(counts)), counts), np.cumsum(counts) - counts
    gaps = np.ones(len(part))
    if cv >= LEAST_CV:
        gaps = rng.gamma(cv**-2, cv**2, len(part))
        # The gap that holds a given moment is likely to be a long one.
        gaps[first] = rng.gamma(cv**-2 + 1, cv**2, len(first))
    gaps[first] *= rng.random(len(first))
    sums = np.cumsum(gaps)
    times = (sums - (sums - gaps)[first][part]) / expected[part]
    inside = np.flatnonzero(times < 1)
    inside = inside[np.argsort(times[inside])]
    return times[inside], part[inside]
