"""Diagrams, charts and the report."""

from typing import TYPE_CHECKING

import cellgraph

__all__ = ["Drawing", "draw"]

if TYPE_CHECKING:
    from cellgraph.viz.drawing import Drawing, draw
else:
    __getattr__, __dir__ = cellgraph._loaders(__name__, __all__)
