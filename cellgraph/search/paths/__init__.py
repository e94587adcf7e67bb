"""Kernels that measure shortest paths in a plan that keeps changing, for the floor searches.

The figures that are reported come from the path queries, which share no code with these.
"""
