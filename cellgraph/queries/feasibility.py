"""The feasibility check: which limits and rules a layout breaks."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import allocation, cell_members, cell_names, machines
from cellgraph.model.rules import Rules, pinned_cells, stored_rules
from cellgraph.model.tolerance import TOLERANCE
from cellgraph.model.validation import validate
from cellgraph.queries.loads import allocated_loads


def violations(
    layout: nx.DiGraph,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    rules: Rules | None = None,
) -> list[str]:
    """Return one sentence for each constraint that the layout breaks; none if it is feasible.

    Limits and rules that are not given are those the layout was made under, if any.

    >>> violations(layout)
    []
    >>> violations(layout, cells=1)
    ['The layout has 2 cells, more than 1.']
    """
    validate(layout)
    unplaced = [
        f"Machine {machine} has no cell."
        for machine in machines(layout)
        if "cell" not in layout.nodes[machine] and not layout.nodes[machine].get("shared")
    ]
    if unplaced:
        return unplaced
    cells = layout.graph.get("cells") if cells is None else cells
    max_machines = layout.graph.get("max_machines") if max_machines is None else max_machines
    rules = stored_rules(layout) if rules is None else rules
    return [
        *allocation_faults(layout, rules),
        *load_faults(layout),
        *_cell_faults(layout, cells, max_machines, rules),
        *_position_faults(layout, rules),
        *_purchase_faults(layout, rules),
    ]


def check_layout(
    layout: nx.DiGraph,
    *,
    cells: int | None = None,
    max_machines: int | None = None,
    rules: Rules | None = None,
) -> None:
    """Raise `InfeasibleError` with the layout's `violations`, if it has any.

    >>> check_layout(layout, cells=2, max_machines=2)
    """
    faults = violations(layout, cells=cells, max_machines=max_machines, rules=rules)
    if faults:
        raise InfeasibleError(*faults)


def allocation_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    """Name the operations that are not wholly on machines of their type, as the rules allow."""
    type_of, cell_of = dict(layout.nodes(data="machine_type")), dict(layout.nodes(data="cell"))
    for operation, shares in allocation(layout).items():
        total = sum(shares.values())
        if abs(total - 1) > TOLERANCE:
            yield f"Operation {operation} is allocated {total:.4%}, not 100%."
        for machine in shares:
            if type_of[machine] != type_of[operation]:
                yield f"Operation {operation} needs '{type_of[operation]}' but is on {machine}."
        if not rules.split_operations and len({cell_of[m] for m in shares if shares[m]}) > 1:
            yield f"Operation {operation} is divided between cells (rule split_operations)."


def load_faults(layout: nx.DiGraph) -> Iterator[str]:
    """Name the overloaded machines."""
    for machine, load in allocated_loads(layout).items():
        if load > 1 + TOLERANCE:
            yield f"Machine {machine} is overloaded: {load:.2%} of its capacity."


def _cell_faults(
    layout: nx.DiGraph, cells: int | None, max_machines: int | None, rules: Rules
) -> Iterator[str]:
    names = cell_names(layout)
    if cells is not None and len(names) > cells:
        yield f"The layout has {len(names)} cells, more than {cells}."
    for cell, members in cell_members(layout).items():
        label, size = f"Cell {names[cell]}", len(members)
        types = {layout.nodes[machine]["machine_type"] for machine in members}
        if max_machines is not None and size > max_machines:
            yield f"{label} has {size} machines, more than {max_machines}."
        if size < rules.min_machines:
            yield f"{label} has {size} of at least {rules.min_machines} (rule min_machines)."
        for group in rules.apart:
            for one, other in combinations([name for name in group if name in types], 2):
                yield f"{label} has both '{one}' and '{other}' (rule apart)."
        for group in rules.together:
            present = [name for name in group if name in types]
            for name in group if present else ():
                if name not in types:
                    yield f"{label} has '{present[0]}' without '{name}' (rule together)."


def _position_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    units = {machine: layout.nodes[machine] for machine in machines(layout)}
    for machine, data in units.items():
        if data["machine_type"] in rules.shared and not data.get("shared"):
            yield f"Machine {machine} stands in a cell (rule shared)."

    names = cell_names(layout)
    owned = Counter(data["machine_type"] for data in units.values() if not data.get("bought"))
    standing = Counter((data["machine_type"], data.get("cell")) for data in units.values())
    for machine_type, cells in pinned_cells(rules, owned, names).items():
        for cell, wanted in Counter(cells).items():
            if standing[machine_type, cell] < wanted:
                yield (
                    f"Cell {names.get(cell, cell)} has {standing[machine_type, cell]} of "
                    f"{wanted} pinned '{machine_type}' (rule pin)."
                )

    moved = sum(
        "cell" in data and data.get("previous_cell", data["cell"]) != data["cell"]
        for data in units.values()
    )
    if rules.max_moves is not None and moved > rules.max_moves:
        yield f"{moved} machines move, more than {rules.max_moves} (rule max_moves)."


def _purchase_faults(layout: nx.DiGraph, rules: Rules) -> Iterator[str]:
    bought = [data["machine_type"] for _, data in layout.nodes(data=True) if data.get("bought")]
    if rules.extra_machines is not None or rules.budget is None:
        allowed = rules.extra_machines or 0
        if len(bought) > allowed:
            yield f"{len(bought)} machines are bought, more than {allowed} (rule extra_machines)."
    if rules.budget is not None:
        for machine_type in dict.fromkeys(bought):
            if machine_type not in rules.price:
                yield f"'{machine_type}' is bought but has no price (rule budget)."
        spent = sum(rules.price.get(machine_type, 0.0) for machine_type in bought)
        if spent > rules.budget + TOLERANCE:
            yield f"Purchases cost {spent:,.2f}, more than {rules.budget:,.2f} (rule budget)."
