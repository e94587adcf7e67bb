"""The part of the default search that Numba compiles."""
