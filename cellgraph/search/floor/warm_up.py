"""Calls that use every kernel once, on a toy plant, so that Numba loads or compiles them."""

import networkx as nx

from cellgraph.model.builder import PlantBuilder
from cellgraph.model.floor.hall import Floor
from cellgraph.search.floor.packing import packed_plan
from cellgraph.search.floor.problem import FloorProblem
from cellgraph.search.floor.work import traded_in_place

_ANY_LOAD = {"Saw": (0.0, 1.0)}


def _toy() -> nx.DiGraph:
    layout = PlantBuilder().operation("cut", "Saw", 0.5).build()
    layout.nodes["Saw#1"].update(cell=1, x=0.0, y=0.0)
    layout.add_edge("cut", "Saw#1", kind="allocation", share=1.0)
    return layout


def annealing() -> None:
    """Call the annealing kernel, as making a plan does."""
    packed_plan(FloorProblem(_toy(), Floor(), _ANY_LOAD, {}), None)


def trading() -> None:
    """Call the trading kernel."""
    traded_in_place(_toy(), Floor(path_width=0), _ANY_LOAD)
