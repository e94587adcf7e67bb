"""Design manufacturing cells. Plants and layouts are plain NetworkX graphs.

`read_plant` or `PlantBuilder` makes a plant, `solve` finds a layout for it, and `evaluate` scores a
given one. Queries such as `intercell_flow` and `partition` take the layout. In the examples, `cg`
is this package, `plant` is a plant of three parts, and `layout` has its machines in two cells:

>>> plant = (
...     cg.PlantBuilder()
...     .route("Shaft", [("Saw", 0.5), ("Lathe", 0.5)], flow=40)
...     .route("Plate", [("Mill", 0.5), ("Drill", 0.25)], flow=30)
...     .route("Key", [("Saw", 0.25), ("Mill", 0.25)], flow=10)
...     .build()
... )
>>> layout = cg.evaluate(plant, [{"Saw#1", "Lathe#1"}, {"Mill#1", "Drill#1"}]).layout
>>> cg.intercell_flow(layout)
10.0
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Public names load on first use, so that `cellgraph --help` need not import NumPy.
_PUBLIC = {
    "errors": ["CellgraphError", "InfeasibleError", "InputError"],
    "io.reading.layouts": ["read_layout"],
    "io.reading.plants": ["read_plant"],
    "io.writing.exports": ["write_layout"],
    "model.builder": ["PlantBuilder"],
    "model.conditions": ["Conditions"],
    "model.floor.hall": ["Floor", "read_floor"],
    "model.graph": ["machines", "operations", "partition"],
    "model.rules.rule_set": ["Rules", "read_rules"],
    "model.units": ["minimum_units", "type_loads"],
    "queries.alternatives": ["AlternativeWork", "alternative_work"],
    "queries.capacity": ["Bottleneck", "bottlenecks", "cell_loads", "split_operations"],
    "queries.changes": ["Purchase", "Relocation", "bought_machines", "moved_machines"],
    "queries.crossings": ["CrossingMove", "SharedTraffic", "crossing_moves", "shared_traffic"],
    "queries.families": ["GroupingQuality", "PartHome", "grouping_quality", "part_families"],
    "queries.feasibility": ["check_layout", "violations"],
    "queries.flow": ["flow_inefficiency", "intercell_flow", "shared_flow", "total_flow"],
    "queries.flow_graphs": ["cell_graph", "machine_flow_matrix", "machine_graph"],
    "queries.loads": ["machine_loads"],
    "queries.spare_machines": ["SpareMachine", "spare_machines"],
    "queries.travel": ["door_path_travel", "door_travel", "path_travel", "travel"],
    "progress": ["Progress"],
    "results.result": ["Result"],
    "results.sweep_point": ["SweepPoint"],
    "search.paper.annealing": ["Annealing", "AnnealingStep", "anneal"],
    "search.paper.initial": ["allocate", "core_machines", "group_machines"],
    "simulation.lead_times": ["LeadTimes", "PartLeadTime", "Queue", "lead_times"],
    "studies.arrange": ["arrange"],
    "studies.evaluate": ["evaluate"],
    "studies.result_folder": ["write_result"],
    "studies.solve": ["solve"],
    "studies.sweeps.sweep": ["SweepInterrupted", "sweep"],
    "viz.drawing": ["Drawing", "draw"],
}
_MODULE_OF = {name: module for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(_MODULE_OF)

if TYPE_CHECKING:
    from cellgraph.errors import CellgraphError as CellgraphError
    from cellgraph.errors import InfeasibleError as InfeasibleError
    from cellgraph.errors import InputError as InputError
    from cellgraph.io.reading.layouts import read_layout as read_layout
    from cellgraph.io.reading.plants import read_plant as read_plant
    from cellgraph.io.writing.exports import write_layout as write_layout
    from cellgraph.model.builder import PlantBuilder as PlantBuilder
    from cellgraph.model.conditions import Conditions as Conditions
    from cellgraph.model.floor.hall import Floor as Floor
    from cellgraph.model.floor.hall import read_floor as read_floor
    from cellgraph.model.graph import machines as machines
    from cellgraph.model.graph import operations as operations
    from cellgraph.model.graph import partition as partition
    from cellgraph.model.rules import Rules as Rules
    from cellgraph.model.rules.rule_set import read_rules as read_rules
    from cellgraph.model.units import minimum_units as minimum_units
    from cellgraph.model.units import type_loads as type_loads
    from cellgraph.progress import Progress as Progress
    from cellgraph.queries.alternatives import AlternativeWork as AlternativeWork
    from cellgraph.queries.alternatives import alternative_work as alternative_work
    from cellgraph.queries.capacity import Bottleneck as Bottleneck
    from cellgraph.queries.capacity import bottlenecks as bottlenecks
    from cellgraph.queries.capacity import cell_loads as cell_loads
    from cellgraph.queries.capacity import split_operations as split_operations
    from cellgraph.queries.changes import Purchase as Purchase
    from cellgraph.queries.changes import Relocation as Relocation
    from cellgraph.queries.changes import bought_machines as bought_machines
    from cellgraph.queries.changes import moved_machines as moved_machines
    from cellgraph.queries.crossings import CrossingMove as CrossingMove
    from cellgraph.queries.crossings import SharedTraffic as SharedTraffic
    from cellgraph.queries.crossings import crossing_moves as crossing_moves
    from cellgraph.queries.crossings import shared_traffic as shared_traffic
    from cellgraph.queries.families import GroupingQuality as GroupingQuality
    from cellgraph.queries.families import PartHome as PartHome
    from cellgraph.queries.families import grouping_quality as grouping_quality
    from cellgraph.queries.families import part_families as part_families
    from cellgraph.queries.feasibility import check_layout as check_layout
    from cellgraph.queries.feasibility import violations as violations
    from cellgraph.queries.flow import flow_inefficiency as flow_inefficiency
    from cellgraph.queries.flow import intercell_flow as intercell_flow
    from cellgraph.queries.flow import shared_flow as shared_flow
    from cellgraph.queries.flow import total_flow as total_flow
    from cellgraph.queries.flow_graphs import cell_graph as cell_graph
    from cellgraph.queries.flow_graphs import machine_flow_matrix as machine_flow_matrix
    from cellgraph.queries.flow_graphs import machine_graph as machine_graph
    from cellgraph.queries.loads import machine_loads as machine_loads
    from cellgraph.queries.spare_machines import SpareMachine as SpareMachine
    from cellgraph.queries.spare_machines import spare_machines as spare_machines
    from cellgraph.queries.travel import door_path_travel as door_path_travel
    from cellgraph.queries.travel import door_travel as door_travel
    from cellgraph.queries.travel import path_travel as path_travel
    from cellgraph.queries.travel import travel as travel
    from cellgraph.results.result import Result as Result
    from cellgraph.results.sweep_point import SweepPoint as SweepPoint
    from cellgraph.search.paper.annealing import Annealing as Annealing
    from cellgraph.search.paper.annealing import AnnealingStep as AnnealingStep
    from cellgraph.search.paper.annealing import anneal as anneal
    from cellgraph.search.paper.initial import allocate as allocate
    from cellgraph.search.paper.initial import core_machines as core_machines
    from cellgraph.search.paper.initial import group_machines as group_machines
    from cellgraph.simulation.lead_times import LeadTimes as LeadTimes
    from cellgraph.simulation.lead_times import PartLeadTime as PartLeadTime
    from cellgraph.simulation.lead_times import Queue as Queue
    from cellgraph.simulation.lead_times import lead_times as lead_times
    from cellgraph.studies.arrange import arrange as arrange
    from cellgraph.studies.evaluate import evaluate as evaluate
    from cellgraph.studies.result_folder import write_result as write_result
    from cellgraph.studies.solve import solve as solve
    from cellgraph.studies.sweeps.sweep import SweepInterrupted as SweepInterrupted
    from cellgraph.studies.sweeps.sweep import sweep as sweep
    from cellgraph.viz.drawing import Drawing as Drawing
    from cellgraph.viz.drawing import draw as draw
else:

    def _loaders(package: str, names: list[str]) -> tuple[Callable[..., object], ...]:
        """Return the `__getattr__` and `__dir__` of a package that offers these public names."""

        def load(name: str) -> object:
            if name in names:
                value = getattr(import_module(f"cellgraph.{_MODULE_OF[name]}"), name)
            elif package == __name__ and name in ("io", "viz", "sample"):
                value = import_module(f"cellgraph.{name}")
            else:
                raise AttributeError(f"module {package!r} has no attribute {name!r}")
            setattr(import_module(package), name, value)
            return value

        return load, lambda: [*names, *["__version__"] * (package == __name__)]

    __getattr__, __dir__ = _loaders(__name__, __all__)
