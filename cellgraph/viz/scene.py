"""A layout as pictures and pages see it: its cells, their machines, and the flow between them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import fmean

import networkx as nx

from cellgraph.model.graph import cell_members, flow_unit
from cellgraph.model.wording import percent
from cellgraph.queries.changes import moved_machines
from cellgraph.queries.facts import LayoutFacts
from cellgraph.queries.titles import cell_title, cell_titles, type_title
from cellgraph.viz.text import is_overload, natural_order

# Beyond so many machines, identical ones in a cell are shown as one.
MOST_UNFOLDED = 40
SHARED_TITLE = "Shared by all cells"


class Scene(LayoutFacts):
    """The facts that every view and section needs, each worked out once."""

    def __init__(self, layout: nx.DiGraph) -> None:
        super().__init__(layout)
        self.name = str(layout.graph.get("name") or "Cell layout")
        self.unit = flow_unit(layout)
        self.members = {
            cell: sorted(members, key=lambda m: natural_order(self.nodes[m]["machine_type"]))
            for cell, members in cell_members(layout).items()
        }
        self.titles = cell_titles(layout)
        self.shared = [machine for machine in self.loads if self.nodes[machine].get("shared")]
        self.units = Counter(self.nodes[machine]["machine_type"] for machine in self.loads)
        self.folds = len(self.loads) > MOST_UNFOLDED
        # A plant read without times has no loads to show.
        self.has_loads = any(self.loads.values())
        # An incidence matrix says which machines a part visits, but not in what order.
        self.has_order = not any("visits" in data for data in self.nodes.values())

    @cached_property
    def origins(self) -> dict[str, str]:
        """For each machine that changes its cell, the title of the one where it stands today."""
        return {
            machine: cell_title(self.nodes[machine].get("previous_cell_name", str(previous)))
            for machine, _, previous, cell in moved_machines(self.layout)
            if previous != cell
        }

    def exchanges(self, cell: int) -> dict[int, float]:
        """Return the flow, both ways together, between a cell and each that it deals with."""
        flows = self.cell_flows
        exchanged = {
            other: flows.get((cell, other), 0.0) + flows.get((other, cell), 0.0)
            for other in self.members
        }
        return {other: flow for other, flow in exchanged.items() if flow and other != cell}

    def kept(self, cell: int) -> str:
        """Say how much of the flow that touches a cell stays inside it, or that it has no work."""
        inside = self.cell_flows.get((cell, cell), 0.0)
        if touching := inside + sum(self.exchanges(cell).values()):
            return f"{percent(inside / touching)} of flow inside"
        return "idle" if self.mean_load(self.members[cell]) == 0 else ""

    def groups(self, members: Iterable[str], fold: bool = True) -> list[list[str]]:
        """Return machines with those of a type together, but for new ones; or else one by one."""
        groups = defaultdict(list)
        for machine in members:
            data = self.nodes[machine]
            groups[(data["machine_type"], data.get("bought")) if fold else machine].append(machine)
        return list(groups.values())

    def group_name(self, group: Sequence[str]) -> str:
        """Write "Lathe ×2" for identical machines."""
        data = self.nodes[group[0]]
        count = f" ×{len(group)}" if len(group) > 1 else ""
        return type_title(data["machine_type"]) + count + (" (new)" if data.get("bought") else "")

    def mean_load(self, group: Sequence[str]) -> float | None:
        """Return the mean load of some machines, or `None` in a plant without times."""
        return fmean(self.loads[machine] for machine in group) if self.has_loads else None

    def overloaded(self, group: Iterable[str]) -> int:
        """Return how many of some machines are overloaded."""
        return sum(is_overload(self.loads[machine]) for machine in group)
