"""The one tolerance by which a layout is judged."""

import math

# A load, a share or a sum of money this close to its limit meets it. Files hold rounded figures:
# three operations of 0.6666667 fit on two machines.
TOLERANCE = 1e-6

# What adding up floats can lose. A search keeps its limits to this, far within the tolerance.
ROUNDING = 1e-9


def exceeds(value: float, limit: float) -> bool:
    """Tell whether a value is beyond its limit."""
    return value > limit + TOLERANCE


def units_for(load: float) -> int:
    """Return the fewest machines that carry `load`, none of them overloaded.

    >>> units_for(2.0000001), units_for(2.001)
    (2, 3)
    """
    return max(1, math.ceil(load / (1 + TOLERANCE)))
