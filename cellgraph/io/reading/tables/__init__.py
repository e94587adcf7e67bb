"""Cutting the tables that a mapping names out of their grids. Nothing here guesses."""
