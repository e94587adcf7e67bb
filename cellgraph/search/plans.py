"""Between a plan, which counts units per cell, and a layout, which names each machine."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.model.graph import (
    add_machine,
    clear_allocation,
    machine_cells,
    machines_by_type,
    operations_by_type,
    shared_types,
)
from cellgraph.queries.moves import cell_shares, part_visits, visited_home
from cellgraph.search.problem import Ints, Plan, Problem

# Work that exceeds a machine's free capacity by less than this still goes on it whole.
_SLIVER = 1e-9

# An operation, its share in one cell, and its whole usage.
Job = tuple[str, float, float]


def read_units(problem: Problem, layout: nx.DiGraph) -> Ints:
    """Count a layout's machines by type and cell. Its cells must lie in 1..`problem.cells`."""
    type_index = {name: index for index, name in enumerate(problem.types)}
    units = np.zeros((len(problem.types), problem.cells), np.int64)
    for machine, cell in machine_cells(layout).items():
        units[type_index[layout.nodes[machine]["machine_type"]], cell - 1] += 1
    return units


def read_plan(problem: Problem, layout: nx.DiGraph) -> Plan:
    """Return the plan of a whole layout of the problem's plant."""
    shares = cell_shares(layout)
    rows = [shares[operation] for operation in problem.operations]
    rows += [{visited_home(visits, shares): 1.0} for visits in part_visits(layout).values()]
    table = sparse.csr_array(
        (
            np.array([share for row in rows for share in row.values()], float),
            np.array([cell - 1 for row in rows for cell in row], np.int64),
            np.cumsum([0, *map(len, rows)]),
        ),
        shape=(len(rows), problem.cells),
    )
    table.sort_indices()
    return Plan(read_units(problem, layout), table)


def write_plan(G: nx.DiGraph, problem: Problem, plan: Plan) -> None:
    """Turn the graph that `problem` was read from into the layout of `plan`, in place.

    Machines stay in their `previous_cell` where they can. Units beyond those owned are added as
    `bought`.
    """
    by_type = machines_by_type(G)
    for index, name in enumerate(problem.types):
        for machine, column in _place(G, name, by_type[name], plan.units[index].tolist()):
            G.nodes[machine]["cell"] = column + 1
    write_allocation(G, problem, plan)


def write_allocation(G: nx.DiGraph, problem: Problem, plan: Plan) -> None:
    """Allocate the operations as in `plan`, to machines that already stand as it says."""
    clear_allocation(G)
    by_type = machines_by_type(G)
    standing: dict[tuple[int, int], list[str]] = defaultdict(list)
    for index, name in enumerate(problem.types):
        for machine in by_type[name]:
            standing[index, G.nodes[machine]["cell"] - 1].append(machine)

    jobs: dict[tuple[int, int], list[Job]] = defaultdict(list)
    entries, type_of, usage = plan.shares.tocoo(), problem.type_of.tolist(), problem.usage.tolist()
    for row, column, share in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        if share > 0 and row < len(problem.operations):
            jobs[type_of[row], column].append((problem.operations[row], share, usage[row]))
    for place, work in jobs.items():
        _allocate(G, work, standing[place])

    shared = shared_types(G)
    for name, steps in operations_by_type(G).items() if shared else ():
        if name in shared:
            _allocate(G, [(step, 1.0, G.nodes[step]["usage"]) for step in steps], by_type[name])


def _place(
    G: nx.DiGraph, machine_type: str, owned: list[str], wanted: list[int]
) -> Iterator[tuple[str, int]]:
    movers = []
    for machine in owned:
        column = G.nodes[machine].get("previous_cell", 0) - 1
        if 0 <= column < len(wanted) and wanted[column]:
            wanted[column] -= 1
            yield machine, column
        else:
            movers.append(machine)
    places = [column for column, count in enumerate(wanted) for _ in range(count)]
    last_unit = max([len(owned), *(G.nodes[machine].get("unit", 0) for machine in owned)])
    for purchase in range(1, len(places) - len(movers) + 1):
        movers.append(add_machine(G, machine_type, last_unit + purchase, bought=1))
    yield from zip(movers, places, strict=True)


def _allocate(G: nx.DiGraph, jobs: list[Job], units: list[str]) -> None:
    """Spread one cell's work on one type over its units: evenly, unless that splits more."""
    jobs = sorted(jobs, key=lambda job: -job[1] * job[2])
    capacity = max(1.0, sum(share * usage for _, share, usage in jobs) / len(units))
    packing = _pack_evenly(jobs, len(units), capacity)
    if len(packing) > len(jobs):
        packing = min(packing, _pack_tightly(jobs, len(units), capacity), key=len)
    G.add_edges_from(
        (operation, units[unit], {"kind": "allocation", "share": share})
        for (operation, unit), share in packing.items()
    )


def _pack_evenly(jobs: list[Job], units: int, capacity: float) -> dict[tuple[str, int], float]:
    return _pour(jobs, [capacity] * units)


def _pack_tightly(jobs: list[Job], units: int, capacity: float) -> dict[tuple[str, int], float]:
    """Put each job whole on the fullest unit that takes it, and pour the rest into the gaps."""
    free, packing, left = np.full(units, capacity), {}, []
    for operation, share, usage in jobs:
        unit = int(np.argmin(np.where(free + _SLIVER >= share * usage, free, np.inf)))
        if free[unit] + _SLIVER >= share * usage:
            free[unit] -= share * usage
            packing[operation, unit] = share
        else:
            left.append((operation, share, usage))
    return packing | _pour(left, free.tolist())


def _pour(jobs: list[Job], free: list[float]) -> dict[tuple[str, int], float]:
    """Give each job to the emptiest unit, and what does not fit to the next emptiest."""
    heap = [(-room, 0, unit) for unit, room in enumerate(free)]
    heapq.heapify(heap)
    packing: dict[tuple[str, int], float] = defaultdict(float)
    for operation, share, usage in jobs:
        while share > 0:
            lack, count, unit = heapq.heappop(heap)
            fits = share * usage <= _SLIVER - lack or -lack <= _SLIVER
            taken = share if fits else -lack / usage
            packing[operation, unit] += taken
            share -= taken
            heapq.heappush(heap, (lack + taken * usage, count + 1, unit))
    return dict(packing)
