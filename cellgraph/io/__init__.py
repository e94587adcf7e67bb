"""Files to plants, and layouts to files."""

from typing import TYPE_CHECKING

import cellgraph

__all__ = ["read_layout", "read_plant", "read_rules", "write_layout"]

if TYPE_CHECKING:
    from cellgraph.io.reading.layouts import read_layout
    from cellgraph.io.reading.plants import read_plant
    from cellgraph.io.writing.exports import write_layout
    from cellgraph.model.rules.rule_set import read_rules
else:
    __getattr__, __dir__ = cellgraph._loaders(__name__, __all__)
