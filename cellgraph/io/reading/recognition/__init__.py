"""Guessing a mapping from the headings and cells of grids. Only this package guesses."""
