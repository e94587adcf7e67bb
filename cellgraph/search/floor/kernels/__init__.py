"""The compiled part of the floor search."""
