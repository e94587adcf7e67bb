"""A plant while it is read: its operations and flows, and what is stated of its machines."""

import json
from dataclasses import dataclass, field
from itertools import cycle

import networkx as nx

from cellgraph.io.reading.findings import Findings, Place, listed
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.model.builder import add_units
from cellgraph.model.graph import machines_by_type
from cellgraph.model.units import minimum_units


@dataclass
class Draft:
    """Unlike `PlantBuilder`, this checks and copies nothing: that halves the time for a big file.

    `lacks_capacity` is a fault for all but `inspect`.
    """

    types: dict[str, MachineType]
    plant: nx.DiGraph = field(default_factory=nx.DiGraph)
    lacks_capacity: tuple[Place, str] | None = None

    def add_operation(self, name: str, machine_type: str, usage: float, **more: object) -> None:
        self.plant.add_node(
            name, kind="operation", bipartite=0, machine_type=machine_type, usage=usage, **more
        )

    def add_step(self, name: str, machine_type: str, usage: float, part: str, step: float) -> None:
        """Add a routing's operation. Passing keywords on would cost a second in a big file."""
        self.plant.add_node(
            name,
            kind="operation",
            bipartite=0,
            machine_type=machine_type,
            usage=usage,
            part=part,
            step=step,
        )

    def add_alternatives(self, name: str, usages: dict[str, float]) -> None:
        self.plant.nodes[name]["alternatives"] = json.dumps(usages, ensure_ascii=False)

    def add_flow(self, source: str, target: str, flow: float) -> None:
        self.plant.add_edge(source, target, kind="flow", flow=flow)

    def add_machines(self, findings: Findings) -> None:
        """Give each type its stated units, or else the fewest that carry its load."""
        stated = {name: own.units for name, own in self.types.items() if own.units is not None}
        units = minimum_units(self.plant)
        units |= {name: 1 for name in self.types if name not in units}
        if unstated := [name for name in units if name not in stated]:
            which = f"each of {listed(unstated)}" if stated else "each type"
            findings.assume(f"With no units stated, {which} has the fewest that carry its load.")
        add_units(self.plant, units | stated)
        if any(entry.footprints for entry in self.types.values()):
            self._add_footprints()

    def _add_footprints(self) -> None:
        for name, machines in machines_by_type(self.plant).items():
            if name in self.types:
                for machine, sides in zip(machines, cycle(self.types[name].footprints)):
                    self.plant.nodes[machine].update(sides)
