"""The steps around the search that `solve` and `evaluate` share."""
