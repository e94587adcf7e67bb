"""A plant while it is read: its operations and flows, and what is stated of its machines."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import NamedTuple

import networkx as nx

from cellgraph.io.reading.findings import Findings, Place, listed
from cellgraph.io.reading.notation.numbers import CLOCK
from cellgraph.io.reading.shapes.machines import MachineType
from cellgraph.io.reading.shapes.time_units import in_unit
from cellgraph.model.builder import MOST_UNITS, add_units
from cellgraph.model.graph import add_machine
from cellgraph.model.units import minimum_units


class Part(NamedTuple):
    """A route, as its owner would tell it. `flow` is what leaves its last step."""

    product: str
    operations: list[str]
    steps: Sequence[float]
    demand: float
    flow: float
    batch_size: float | None = None


@dataclass
class Draft:
    """Unlike `PlantBuilder`, this checks and copies nothing: that halves the time for a big file.

    `lacks_capacity` is a fault for all but `inspect`. Only that asks a log to `suggest_types`.
    """

    types: dict[str, MachineType]
    plant: nx.DiGraph = field(default_factory=nx.DiGraph)
    parts: dict[str, Part] = field(default_factory=dict)
    # That of the demand, such as "year". With no demand at all, it is None.
    period: str | None = None
    lacks_capacity: tuple[Place, str] | None = None
    suggest_types: Callable[[], dict[str, str]] = dict

    def add_operation(self, name: str, machine_type: str, usage: float, **more: object) -> None:
        self.plant.add_node(
            name, kind="operation", bipartite=0, machine_type=machine_type, usage=usage, **more
        )

    def add_step(
        self, name: str, machine_type: str, usage: float, step: float, of_part: dict[str, object]
    ) -> None:
        """Add a routing's operation. Passing keywords on would cost a second in a big file."""
        self.plant.add_node(
            name,
            kind="operation",
            bipartite=0,
            machine_type=machine_type,
            usage=usage,
            step=step,
            **of_part,
        )

    def add_alternatives(
        self, name: str, usages: dict[str, float], key: str = "alternatives"
    ) -> None:
        self.plant.nodes[name][key] = json.dumps(usages, ensure_ascii=False)

    def set_period(self, capacities: Iterable[float], unit: str, wanted: str = "") -> None:
        """Record the working time that the demand is for, if any type has a capacity."""
        if period := max(capacities, default=0.0):
            wanted = wanted or {"ms": "s", CLOCK: "h"}.get(unit, unit)
            self.plant.graph["period"] = period * in_unit(unit, wanted)
            self.plant.graph |= {"time_unit": wanted} if unit else {}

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
        for name, count in (units | stated).items():
            self._add_units(name, count, self.types.get(name) or MachineType(Place("")))

    def _add_units(self, machine_type: str, count: int, entry: MachineType) -> None:
        if len(entry.ids) == count and not any(name in self.plant for name in entry.ids):
            machines = entry.ids
            for unit, name in enumerate(machines, 1):
                self.plant.add_node(
                    name, kind="machine", bipartite=1, machine_type=machine_type, unit=unit
                )
        else:
            if count > MOST_UNITS:
                add_units(self.plant, {machine_type: count})  # This raises the builder's error.
            machines = [add_machine(self.plant, machine_type, unit + 1) for unit in range(count)]
        for machine, sides in zip(machines, cycle(entry.footprints)):
            self.plant.nodes[machine].update(sides)
