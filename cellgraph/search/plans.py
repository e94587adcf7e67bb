"""Between a plan, which counts units per cell, and a layout, which names each machine."""

from collections import defaultdict
from collections.abc import Iterator

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from cellgraph.model.graph import (
    add_machine,
    allocation,
    clear_allocation,
    machine_cells,
    machines_by_type,
    shared_types,
)
from cellgraph.model.rules.base import load_range
from cellgraph.model.rules.inventory import Ints
from cellgraph.queries.moves import cell_shares
from cellgraph.search.from_graph import read_shared_problem
from cellgraph.search.packing import spread
from cellgraph.search.problem import NO_MACHINE, Plan, Problem
from cellgraph.search.shares import Entry, divide_among_types, make_plan


def read_plan(problem: Problem, layout: nx.DiGraph, cells: int | None = None) -> Plan:
    """Return the plan of a whole layout of the problem's plant, in so many `cells` if given."""
    cell_of, type_of = machine_cells(layout), dict(layout.nodes(data="machine_type"))
    units = np.zeros((len(problem.types), cells or problem.cells), np.int64)
    for machine, cell in cell_of.items():
        units[problem.index[type_of[machine]], cell - 1] += 1

    shares, on_machine = cell_shares(layout), allocation(layout)
    entries: list[Entry] = []
    for choice in np.flatnonzero(problem.choices.type != NO_MACHINE).tolist():
        row, kind = problem.choices.row[choice], problem.choices.type[choice]
        operation = problem.operations[row]
        if not problem.is_flexible[row]:
            entries += [(choice, cell - 1, share) for cell, share in shares[operation].items()]
            continue
        for machine, share in on_machine[operation].items():
            if type_of[machine] == problem.types[kind]:
                entries.append((choice, cell_of[machine] - 1, share))
    return make_plan(problem, units, entries)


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

    in_all, choices = problem.slot_work(plan).sum(axis=1), problem.choices
    floor, ceiling = load_range(problem.rules, problem, plan.units.sum(axis=1), in_all)
    table, by_slot = plan.shares.tocoo(), defaultdict(list)
    kinds = choices.type[table.row]
    for entry in np.flatnonzero((table.data > 0) & (kinds != NO_MACHINE)).tolist():
        by_slot[kinds[entry], table.col[entry]].append(entry)

    for (kind, column), jobs in by_slot.items():
        units, shares = standing[kind, column], table.data[jobs]
        rows, _, usage = choices.take(table.row[jobs])
        packing = spread(shares * usage, len(units), floor[kind], ceiling[kind])
        for (job, unit), fraction in packing.items():
            share = float(shares[job] * fraction)
            G.add_edge(problem.operations[rows[job]], units[unit], kind="allocation", share=share)


def _place(
    G: nx.DiGraph, machine_type: str, owned: list[str], wanted: list[int]
) -> Iterator[tuple[str, int]]:
    """Yield each machine of a type with its cell's index, adding those that are bought."""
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


def numbered(problem: Problem, plan: Plan) -> Plan:
    """Renumber the cells so that pins hold and the fewest machines move from today's layout.

    Within that, cells take the lowest numbers, in the order of their first operations, so that
    the same grouping is always numbered in the same way. If no numbering meets the pins, the plan
    is numbered without them.
    """
    used = _cells_in_order(plan)
    stays = np.zeros((len(used), problem.cells))
    breaks_pin = np.zeros((problem.cells, problem.cells), bool)
    for number in np.flatnonzero(problem.current.any(axis=0)):
        types = np.flatnonzero(problem.current[:, number])
        today = problem.current[types, number, None]
        stays[:, number] = np.minimum(plan.units[types][:, used], today).sum(axis=0)
    order = np.append(used, np.setdiff1d(np.arange(problem.cells), used))
    for number in np.flatnonzero(problem.pinned.any(axis=0)):
        breaks_pin[:, number] = (plan.units[:, order] < problem.pinned[:, [number]]).any(axis=0)

    # Pins come first, then machines that stay, then order: each outweighs all of the next.
    cost = np.zeros((problem.cells, problem.cells))
    cost[: len(used)] = np.outer(np.arange(len(used), 0, -1), np.arange(problem.cells))
    cost[: len(used)] -= stays * (cost.max(axis=1).sum() + 1)
    cost += breaks_pin * (np.ptp(cost, axis=1).sum() + 1)
    _, numbers = linear_sum_assignment(cost)
    columns = order[np.argsort(numbers)]
    shares = sparse.csr_array(plan.shares[:, columns])
    shares.sort_indices()
    return Plan(np.ascontiguousarray(plan.units[:, columns]), shares)


def _cells_in_order(plan: Plan) -> Ints:
    """Return the cells in use, by their first operation and then by their machines."""
    entries = plan.shares.tocoo()
    works = entries.data > 0
    first_row = np.full(plan.units.shape[1], plan.shares.shape[0])
    np.minimum.at(first_row, entries.col[works], entries.row[works])
    order = np.lexsort((*-plan.units[::-1], first_row))
    return order[plan.units[:, order].any(axis=0)]
