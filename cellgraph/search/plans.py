"""Between a plan, which counts units per cell, and a layout, which names each machine."""

from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.model.graph import (
    add_machine,
    allocation,
    clear_allocation,
    machine_cells,
    machines_by_type,
    shared_types,
)
from cellgraph.model.rules.base import load_range
from cellgraph.queries.moves import cell_shares, most_visited, part_visits
from cellgraph.search.from_graph import read_shared_problem
from cellgraph.search.problem import NO_MACHINE, Plan, Problem
from cellgraph.search.shares import divide_among_types
from cellgraph.search.spreading import Job, spread


def read_plan(problem: Problem, layout: nx.DiGraph, cells: int | None = None) -> Plan:
    """Return the plan of a whole layout of the problem's plant, in so many `cells` if given."""
    cell_of, type_of = machine_cells(layout), dict(layout.nodes(data="machine_type"))
    units = np.zeros((len(problem.types), cells or problem.cells), np.int64)
    for machine, cell in cell_of.items():
        units[problem.index[type_of[machine]], cell - 1] += 1

    shares, on_machine = cell_shares(layout), allocation(layout)
    choices = [shares[operation] for operation in problem.operations]
    choices += [{most_visited(visits, shares): 1.0} for visits in part_visits(layout).values()]
    choices += [{} for _ in problem.alternatives.row]
    for choice in np.flatnonzero(problem.is_flexible[problem.choices.row]).tolist():
        row, kind = problem.choices.row[choice], problem.choices.type[choice]
        choices[choice] = defaultdict(float)
        for machine, share in on_machine[problem.operations[row]].items():
            if type_of[machine] == problem.types[kind]:
                choices[choice][cell_of[machine]] += share
    table = sparse.csr_array(
        (
            np.array([share for by_cell in choices for share in by_cell.values()], float),
            np.array([cell - 1 for by_cell in choices for cell in by_cell], np.int64),
            np.cumsum([0, *map(len, choices)]),
        ),
        shape=(len(choices), units.shape[1]),
    )
    table.eliminate_zeros()
    table.sort_indices()
    return Plan(units, table)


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
    _allocate(G, problem, plan)
    if shared_types(G):
        shared = read_shared_problem(G, problem.rules)
        fractions = divide_among_types(shared, shared.units)
        _allocate(G, shared, Plan(shared.units[:, None], sparse.csr_array(fractions[:, None])))


def _allocate(G: nx.DiGraph, problem: Problem, plan: Plan) -> None:
    standing: dict[tuple[int, int], list[str]] = defaultdict(list)
    for name, units in machines_by_type(G).items():
        if name in problem.index:
            for machine in units:
                standing[problem.index[name], G.nodes[machine].get("cell", 1) - 1].append(machine)

    jobs: dict[tuple[int, int], list[Job]] = defaultdict(list)
    entries, (row_of, type_of, usage) = plan.shares.tocoo(), (c.tolist() for c in problem.choices)
    for choice, column, share in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        if share > 0 and type_of[choice] != NO_MACHINE:
            operation = problem.operations[row_of[choice]]
            jobs[type_of[choice], column].append(Job(operation, share, usage[choice]))

    in_all = problem.slot_work(plan).sum(axis=1)
    floor, ceiling = load_range(problem.rules, problem, plan.units.sum(axis=1), in_all)
    for (kind, column), work in jobs.items():
        units = standing[kind, column]
        G.add_edges_from(
            (operation, units[unit], {"kind": "allocation", "share": share})
            for (operation, unit), share in spread(
                work, len(units), floor[kind], ceiling[kind]
            ).items()
        )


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
