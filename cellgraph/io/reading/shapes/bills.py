"""Bills of materials: the demand for components, and their flow into their parents."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple, TypeVar

import networkx as nx

from cellgraph.io.reading.findings import Findings, Place, listed, quoted
from cellgraph.io.reading.notation.numbers import is_no
from cellgraph.io.reading.shapes.amounts import read_numbers
from cellgraph.io.reading.shapes.draft import Draft, Part
from cellgraph.io.reading.shapes.names import Directory, fill_down, read_names, spellings
from cellgraph.io.reading.shapes.steps import read_step_numbers
from cellgraph.io.reading.tables.table import Table

Key = TypeVar("Key")


class Line(NamedTuple):
    """One piece of the parent takes `quantity` of the component, at its `step` or its first."""

    parent: str
    component: str
    quantity: float
    step: float | None
    place: Place


class Bill:
    """All the tables of the shape `bom`, with names spelt as those of the `routed` products."""

    def __init__(self, tables: list[Table], routed: Collection[str], findings: Findings) -> None:
        bills = [table for table in tables if table.kind == "bom"]
        known = Directory(routed if bills else ())
        self.components: dict[str, list[Line]] = defaultdict(list)  # the lines that use each
        structure = nx.DiGraph()
        for line in _lines(bills, known, findings):
            self.components[line.component].append(line)
            structure.add_edge(line.parent, line.component, place=line.place)
        if not nx.is_directed_acyclic_graph(structure):
            cycle = nx.find_cycle(structure)
            names = " > ".join(quoted(name) for name in (cycle[0][0], *(own for _, own in cycle)))
            fault = f"a part goes into itself: {names}. Delete one of these lines."
            findings.fault(structure.edges[cycle[-1]]["place"], fault)
            findings.raise_faults()
        self.parents_first: list[str] = list(nx.topological_sort(structure))
        self.unrouted = dict.fromkeys(name for name in structure if name not in known.names)
        if bought := [name for name in self.unrouted if not structure.out_degree(name)]:
            findings.assume(f"Components with no routing are bought: {listed(bought)}.")
        if phantoms := [name for name in self.unrouted if structure.out_degree(name)]:
            findings.assume(
                f"These have no routing, and pass their components on: {listed(phantoms)}."
            )

    def explode(self, stated: Mapping[str, float], default: float) -> dict[str, float]:
        """Return each part's demand: its own, or what its parents need, or else the `default`."""
        demand: dict[str, float] = {}
        for name in self.parents_first:
            needs = [demand[own.parent] * own.quantity for own in self.components.get(name, ())]
            # 0.1 * 30 is a little over 3, which would start another batch.
            demand[name] = stated.get(name, round(math.fsum(needs), 9) if needs else default)
        return demand

    def add_flows(self, draft: Draft, demand: Mapping[str, float], findings: Findings) -> None:
        """Let each component's batches go from its last step to its parents, by what each needs."""
        parts: dict[str, list[Part]] = defaultdict(list)
        for part in draft.parts.values() if self.components else ():
            parts[part.product].append(part)
        # The share of each component that ends up at each operation.
        targets: dict[str, dict[str, float]] = defaultdict(dict)
        for name in self.parents_first:
            lines, own = self.components.get(name, []), targets[name]
            for line, share in _shares({n: demand[n.parent] * n.quantity for n in lines}):
                parents = parts[line.parent]
                into = _uses(line, parents, findings) if parents else targets[line.parent]
                for operation, onward in into.items():
                    own[operation] = own.get(operation, 0.0) + share * onward
            for part in parts[name]:
                for operation, share in own.items():
                    draft.add_flow(part.operations[-1], operation, part.flow * share)
        if any(parts[name] and targets[name] for name in self.components):
            findings.assume("Components flow from their last step into their parents.")
        elif self.components:
            place = next(iter(self.components.values()))[0].place
            findings.doubt(
                f"The bill of materials in {place.source} adds no flow, as no component and its "
                "parent both have a routing. Check that it names parts as the routings do."
            )


def _lines(tables: list[Table], known: Directory, findings: Findings) -> Iterator[Line]:
    for table in tables:
        parents = read_names(fill_down(table["parent"], findings), findings, "parent")
        components = read_names(table["component"], findings, "component")
        spelling = spellings(Counter(parents + components), findings)
        same = {name: known.find(name) or own for name, own in spelling.items()}
        quantities = read_numbers(table["quantity"], findings) if "quantity" in table else None
        steps: dict[int, float] = {}
        if "step" in table:
            stated = [index for index, cell in enumerate(table["step"].cells) if not is_no(cell)]
            numbers = read_step_numbers(table["step"].take(stated), findings)
            steps = dict(zip(stated, numbers, strict=True))
        for n, (parent, component) in enumerate(zip(parents, components, strict=True)):
            quantity = 1.0 if quantities is None or quantities[n] is None else quantities[n]
            if parent and component and quantity:
                place = Place(table.grid.source, table["parent"].rows[n] + 1)
                yield Line(same[parent], same[component], quantity, steps.get(n), place)


def _uses(line: Line, parents: list[Part], findings: Findings) -> dict[str, float]:
    """Return the operations that take a line's component. A product may have several routes."""
    uses = {}
    for part in parents:
        if line.step in part.steps:
            uses[part.operations[part.steps.index(line.step)]] = part.demand
        elif line.step is None or not part.steps:
            uses[part.operations[0]] = part.demand
    if not uses:
        steps = ", ".join(f"{step:g}" for step in parents[0].steps)
        fault = f"{quoted(line.parent)} has no step {line.step:g}. Give one of {steps}, or none."
        findings.fault(line.place, fault)
    return dict(_shares(uses))


def _shares(amounts: dict[Key, float]) -> list[tuple[Key, float]]:
    total = math.fsum(amounts.values())
    return [(key, own / total) for key, own in amounts.items() if own]
