"""Random choices, from a generator kept in the record `run`, so that a seed fixes them all."""

import math

import numpy as np

from cellgraph.compiled.jit import inlined
from cellgraph.compiled.kernels import Records

# The generator is seeded with a whole number below this.
SEEDS = 2**62
# A move that costs this many times the temperature would be taken twice in a billion tries, so it
# is rejected without drawing a number.
MAX_EXPONENT = 20


@inlined
def uniform(run: Records) -> float:
    """Return a number in [0, 1), by SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = np.uint64(run.random) + np.uint64(0x9E3779B97F4A7C15)
    run.random = np.int64(bits)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def between(run: Records, first: int, end: int) -> int:
    """Return a whole number from `first` up to, but not including, `end`."""
    return first + int(uniform(run) * (end - first))


@inlined
def below(run: Records, end: int) -> int:
    """Return a whole number from 0 up to, but not including, `end`."""
    return int(uniform(run) * end)


@inlined
def happens(run: Records, probability: float) -> bool:
    """Return true with this probability."""
    return uniform(run) < probability


@inlined
def skewed_size(run: Records, largest: float) -> int:
    """Return a size up to `largest`, small ones most often."""
    draw = uniform(run)
    return 1 + int(largest * draw * draw * draw)


@inlined
def accepts(run: Records, cost: float, temperature: float) -> bool:
    """The Metropolis rule: take a move with probability exp(-cost / temperature)."""
    if cost <= 0:
        return True
    return cost < MAX_EXPONENT * temperature and uniform(run) < math.exp(-cost / temperature)
