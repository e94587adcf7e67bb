"""A call that uses every kernel once, on a toy plant, so that Numba loads or compiles them."""

from cellgraph.model.builder import PlantBuilder
from cellgraph.model.floor.hall import Floor
from cellgraph.search.relocation import Request
from cellgraph.search.relocation.plan import RelocationPlan
from cellgraph.search.relocation.problem import RelocationProblem


def annealing() -> None:
    """Call the annealing kernel, as making a plan does."""
    layout = PlantBuilder().operation("cut", "Saw", 0.5).build()
    layout.nodes["Saw#1"].update(cell=1, x=0.0, y=0.0, rotation=0)
    layout.add_edge("cut", "Saw#1", kind="allocation", share=1.0)
    RelocationPlan(RelocationProblem(Request(layout, Floor(), 0, {"Saw": (0, 1)}, None, ())))
