"""Sweeps: the front door, the grid of limits, the folder to resume from, and the Dask cluster."""
