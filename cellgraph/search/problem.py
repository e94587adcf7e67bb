"""The graph as arrays: what the compiled search, the exact models and the bounds work on.

Identical machines are interchangeable, so a `Plan` only says how many units of each type stand in
each cell and what share of each operation is done there. Cell `c` here is cell `c + 1` in a layout.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import machines, machines_by_type, shared_types
from cellgraph.model.rules import Rules, pinned_cells
from cellgraph.queries.moves import bridged_flows, part_visits

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# The type of a part's home: a row that needs no machine and can be in any cell.
NO_MACHINE = -1


class Plan(NamedTuple):
    """Where the machines stand and where the work is done."""

    units: Ints  # [type, cell]
    shares: sparse.csr_array  # [row, cell]; each row sums to 1


class Outcome(NamedTuple):
    """What a search returns."""

    plan: Plan
    lower_bound: float = 0.0
    interrupted: bool = False
    moves: int = 0  # moves tried


@dataclass(frozen=True, eq=False)
class Problem:
    """A plant, its limits and its rules, without the shared types and their operations.

    There is a row for each operation, then one for the home of each part that has `visits`.
    """

    operations: list[str]
    types: list[str]
    type_of: Ints  # [row]
    usage: Floats  # [row]
    tail: Ints  # [edge]; each pair of rows once, tail <= head
    head: Ints  # [edge]
    flow: Floats  # [edge], above 0
    routed: bool
    units: Ints  # [type], owned now
    cells: int  # columns of a plan
    max_cells: int  # cells in use; below `cells` only when today's layout has too many
    max_machines: int
    min_machines: int
    split_operations: bool
    pinned: Ints  # [type, cell], the fewest units there
    apart: list[tuple[int, int]]
    together: list[tuple[int, int]]
    extra_machines: int  # the most to buy, with the free places and the budget taken into account
    budget: float  # infinite if there is none
    price: Floats  # [type]; infinite if it cannot be bought, 0 if there is no budget
    current: Ints  # [type, cell]; all 0 if there is no current layout
    max_moves: int | None  # on the sum of max(0, current - units)

    @property
    def type_loads(self) -> Floats:
        """Each type's work, in machines."""
        real = self.type_of != NO_MACHINE
        return np.bincount(self.type_of[real], self.usage[real], len(self.types)).astype(float)

    @property
    def ties(self) -> sparse.csr_array:
        """The flow between rows, in the upper triangle."""
        size = len(self.usage)
        return sparse.csr_array((self.flow, (self.tail, self.head)), shape=(size, size))

    def crossing(self, plan: Plan) -> Floats:
        """Return how much of each edge's flow crosses between cells in a plan."""
        if not len(self.flow):
            return self.flow
        one, other = plan.shares[self.tail], plan.shares[self.head]
        kept = (one.minimum(other) if self.routed else one.multiply(other)).sum(axis=1)
        return self.flow * np.maximum(1 - kept, 0)

    def cut(self, plan: Plan) -> float:
        """Return a plan's intercell flow."""
        return float(self.crossing(plan).sum())

    def with_fixed_machines(self, units: Ints) -> "Problem":
        """Return the problem of allocating operations to machines that stand as in `units`.

        A type with more work than machines has its usage scaled to fit, so that the overload is
        spread evenly.
        """
        owned = units.sum(axis=1)
        squeeze = np.append(np.maximum(self.type_loads / np.maximum(owned, 1), 1), 1)
        return replace(
            self,
            usage=self.usage / squeeze[self.type_of],
            units=owned,
            cells=units.shape[1],
            max_cells=units.shape[1],
            max_machines=int(units.sum(axis=0).max(initial=1)),
            min_machines=1,
            pinned=units,
            apart=[],
            together=[],
            extra_machines=0,
            current=np.zeros_like(units),
            max_moves=None,
        )


def read_problem(
    G: nx.DiGraph, cells: int, max_machines: int, rules: Rules, routed: bool
) -> Problem:
    """Read a plant into arrays.

    `G` has every machine node, none of them bought. Shared machines are marked `shared`, and
    today's layout is in `previous_cell` and `previous_cell_name`.
    """
    shared = shared_types(G)
    owned = {name: len(units) for name, units in machines_by_type(G).items() if name not in shared}
    type_index = {name: index for index, name in enumerate(owned)}
    steps = {
        node: data
        for node, data in G.nodes(data=True)
        if data["kind"] == "operation" and data["machine_type"] not in shared
    }
    homes = list(part_visits(G).values())
    tail, head, flow = _edges(G, list(steps), homes)

    today = [G.nodes[m] for m in machines(G) if "previous_cell" in G.nodes[m]]
    today = [data for data in today if data["machine_type"] in type_index]
    names = {
        d["previous_cell"]: d.get("previous_cell_name", str(d["previous_cell"])) for d in today
    }
    pins = pinned_cells(rules, owned, names)
    _check_pins(pins, max([cells, *names]))

    price = _prices(rules, list(owned))
    extra = _most_purchases(rules, price, cells * max_machines - sum(owned.values()))
    # More cells than machines cannot be used, however many are allowed.
    usable = max(1, min(cells, sum(owned.values()) + extra))
    columns = max([usable, *names, *(cell for pinned in pins.values() for cell in pinned)])

    def counts(pairs: list[tuple[str, int]]) -> Ints:
        table = np.zeros((len(owned), columns), np.int64)
        for (name, cell), count in Counter(pairs).items():
            table[type_index[name], cell - 1] = count
        return table

    return Problem(
        operations=list(steps),
        types=list(owned),
        type_of=np.array(
            [type_index[data["machine_type"]] for data in steps.values()]
            + [NO_MACHINE] * len(homes),
            np.int64,
        ),
        usage=np.array([data["usage"] for data in steps.values()] + [0] * len(homes), float),
        tail=tail,
        head=head,
        flow=flow,
        routed=routed,
        units=np.array(list(owned.values()), np.int64),
        cells=columns,
        max_cells=min(cells, columns),
        max_machines=min(max_machines, max(1, sum(owned.values()) + extra)),
        min_machines=max(1, rules.min_machines),
        split_operations=rules.split_operations,
        pinned=counts([(name, cell) for name, pinned in pins.items() for cell in pinned]),
        apart=[(type_index[a], type_index[b]) for g in rules.apart for a, b in combinations(g, 2)],
        together=[(type_index[a], type_index[b]) for g in rules.together for a, b in pairwise(g)],
        extra_machines=extra,
        budget=math.inf if rules.budget is None else rules.budget,
        price=price,
        current=counts([(data["machine_type"], data["previous_cell"]) for data in today]),
        max_moves=rules.max_moves,
    )


def _edges(
    G: nx.DiGraph, steps: list[str], homes: list[dict[str, float]]
) -> tuple[Ints, Ints, Floats]:
    row_of = {operation: row for row, operation in enumerate(steps)}
    edges = [(row_of[source], row_of[target], flow) for source, target, flow in bridged_flows(G)]
    for home, visits in enumerate(homes, len(steps)):
        edges += [(row_of[operation], home, count) for operation, count in visits.items()]
    table = np.array(edges, float).reshape(-1, 3)
    ends = np.sort(table[:, :2].astype(np.int64), axis=1)
    rows = len(steps) + len(homes)
    merged = sparse.coo_array((table[:, 2], (ends[:, 0], ends[:, 1])), shape=(rows, rows))
    merged.sum_duplicates()
    merged.eliminate_zeros()
    return merged.row.astype(np.int64), merged.col.astype(np.int64), merged.data


def _check_pins(pins: dict[str, list[int]], last_cell: int) -> None:
    faults = [
        f"The rule 'pin' puts '{name}' in cell {max(cells)}, but the last cell is {last_cell}. "
        "Pin it to another cell, or raise --cells."
        for name, cells in pins.items()
        if max(cells, default=0) > last_cell
    ]
    if faults:
        raise InfeasibleError(*faults)


def _prices(rules: Rules, types: list[str]) -> Floats:
    if rules.budget is None:
        return np.zeros(len(types))
    return np.array([rules.price.get(name, math.inf) for name in types], float)


def _most_purchases(rules: Rules, price: Floats, free_places: int) -> int:
    if rules.budget is None:
        return max(0, min(rules.extra_machines or 0, free_places))
    limits = [free_places] if rules.extra_machines is None else [free_places, rules.extra_machines]
    cheapest = price.min(initial=math.inf)
    if cheapest > 0:
        limits.append(math.floor(rules.budget / cheapest + 1e-9))
    return max(0, min(limits))
