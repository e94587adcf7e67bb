"""What the kernels of every search are built from: records, pointers and random numbers."""

from typing import Any

import numpy as np

# A NumPy record array. Kernels read its fields as attributes, Python by name.
Records = Any


def record_type(ints: str = "", floats: str = "", short_ints: str = "") -> np.dtype[Any]:
    """Return the type of a record, given the names of each kind of field."""
    kinds = ("i8", ints), ("f8", floats), ("i4", short_ints)
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)
