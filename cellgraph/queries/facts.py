"""The facts about a layout that several explanations need, each worked out once."""

from collections import defaultdict
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx

from cellgraph.model.graph import (
    allocation,
    chosen_homes,
    flow_edges,
    machine_cells,
    machines_by_type,
    operations,
    operations_by_type,
)
from cellgraph.model.validation import HasLayout, graph_of, validate
from cellgraph.queries.flow import Transfer, transfers
from cellgraph.queries.loads import load_ranges, machine_loads
from cellgraph.queries.moves import cell_shares, visit_bases

# The machines of one type in one cell, as `(machine_type, cell)`. Shared ones have cell `None`.
Pool = tuple[str, int | None]
Layout: TypeAlias = nx.DiGraph | HasLayout


class LayoutFacts:
    """A layout's facts, found on first use. The layout must not change meanwhile."""

    def __init__(self, layout: nx.DiGraph, flow_model: str | None = None) -> None:
        self.layout = layout
        self.flow_model = flow_model
        self.nodes: dict[str, dict[str, Any]] = dict(layout.nodes(data=True))

    @cached_property
    def cell_of(self) -> dict[str, int]:
        """The cell of each machine that is not shared."""
        return machine_cells(self.layout)

    @cached_property
    def allocation(self) -> dict[str, dict[str, float]]:
        """`{operation: {machine: share}}`."""
        return allocation(self.layout)

    @cached_property
    def shares(self) -> dict[str, dict[int, float]]:
        """`{operation: {cell: share}}`, without the operations on shared machines."""
        return cell_shares(self.layout)

    @cached_property
    def loads(self) -> dict[str, float]:
        """Each machine's load."""
        return machine_loads(self.layout)

    @cached_property
    def pools(self) -> dict[Pool, list[float]]:
        """The loads of the machines in each pool."""
        pools = defaultdict(list)
        for machine, load in self.loads.items():
            pools[self.nodes[machine]["machine_type"], self.cell_of.get(machine)].append(load)
        return dict(pools)

    @cached_property
    def loads_by_type(self) -> dict[str, list[float]]:
        """The loads of each type's machines."""
        by_type = machines_by_type(self.layout)
        return {name: [self.loads[unit] for unit in units] for name, units in by_type.items()}

    @cached_property
    def ceilings(self) -> dict[str, float]:
        """The most load that the layout's rules allow on a machine of each type."""
        return {name: most for name, (_, most) in load_ranges(self.layout).items()}

    @cached_property
    def transfers(self) -> list[Transfer]:
        """All flow, divided by the cells it leaves and enters."""
        return list(transfers(self.layout, self.flow_model, self.shares))

    @cached_property
    def cell_flows(self) -> dict[tuple[int, int], float]:
        """The flow from cell to cell, and from each to itself."""
        flows: dict[tuple[int, int], float] = defaultdict(float)
        for move in self.transfers:
            flows[move.source_cell, move.target_cell] += move.flow
        return dict(flows)

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        """Each part's operations."""
        return part_operations(self.layout)

    @cached_property
    def part_of(self) -> dict[str, str]:
        """Each operation's part."""
        return {operation: part for part, steps in self.parts.items() for operation in steps}

    @cached_property
    def homes(self) -> dict[str, int | None]:
        """Each part's home cell; `None` if it needs only shared machines."""
        # Parts of an incidence matrix keep the home from which their intercell flow is counted.
        bases = {str(part): base for part, base in visit_bases(self.layout, self.shares).items()}
        return {
            part: bases[part][0] if part in bases else self._home(steps)
            for part, steps in self.parts.items()
        }

    @cached_property
    def chosen_homes(self) -> dict[str, int]:
        """The home cell that each operation states for its part, where one does."""
        return chosen_homes(self.layout)

    def fractions(self, operation: str, cell: int) -> dict[str, float]:
        """Return each machine's fraction of the work that a cell does on an operation."""
        on_machine = self.allocation[operation].items()
        shares = {m: share for m, share in on_machine if share and self.cell_of[m] == cell}
        total = sum(shares.values())
        return {machine: share / total for machine, share in shares.items()}

    def _home(self, steps: list[str]) -> int | None:
        for operation in steps:
            if operation in self.chosen_homes and operation in self.shares:
                return self.chosen_homes[operation]
        count: dict[int, float] = defaultdict(float)
        work: dict[int, float] = defaultdict(float)
        for operation in steps:
            for cell, share in self.shares.get(operation, {}).items():
                count[cell] += share
                work[cell] += share * self.nodes[operation]["usage"]
        # Rounded, so that the order in which shares were added up does not break a tie.
        return min(count, key=lambda c: (-round(count[c], 9), -round(work[c], 12), c), default=None)


def facts_of(
    source: Layout, flow_model: str | None = None, *, needs_cells: bool = True
) -> LayoutFacts:
    """Return the facts of a caller's layout, or raise `InputError`. Facts are passed through."""
    if isinstance(source, LayoutFacts):
        return source
    validate(layout := graph_of(source))
    facts = LayoutFacts(layout, flow_model)
    if needs_cells:
        facts.shares = cell_shares(layout)  # now, since it names what a plant lacks
    return facts


def part_operations(G: nx.DiGraph) -> dict[str, list[str]]:
    """Return each part's operations.

    Operations that name no part, as in the paper, form one part as far as flow joins them. It is
    called after the first of them. A from-to chart, with one operation per type, has no parts.
    """
    part_of = {node: G.nodes[node].get("part") for node in operations(G)}
    unnamed = [node for node, part in part_of.items() if part is None]
    if len(unnamed) == len(part_of) and len(operations_by_type(G)) == len(part_of):
        return {}
    if unnamed:
        joined = nx.utils.UnionFind(unnamed)
        for source, target, _ in flow_edges(G):
            if part_of[source] is None and part_of[target] is None:
                joined.union(source, target)
        first: dict[str, str] = {}
        for node in unnamed:
            part_of[node] = f"Route from {first.setdefault(joined[node], node)}"
    parts = defaultdict(list)
    for node, part in part_of.items():
        parts[str(part)].append(node)
    return dict(parts)
