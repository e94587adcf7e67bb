"""Contradictions between the rules and the plant that show without a search."""

from collections.abc import Iterator

import networkx as nx

from cellgraph.errors import InfeasibleError
from cellgraph.model.graph import current_cell_names
from cellgraph.model.rules import Rules, each_rule
from cellgraph.model.rules.inventory import take_inventory
from cellgraph.model.rules.rule_set import check_type_names
from cellgraph.model.tolerance import exceeds, units_for
from cellgraph.model.wording import amount_beside
from cellgraph.search.conflicts import least_work
from cellgraph.search.from_graph import read_shared_problem
from cellgraph.search.shares import capacity


def check_rules(plant: nx.DiGraph, rules: Rules) -> None:
    """Raise with every contradiction that holds whatever the number and size of the cells.

    The plant has its shared machines and today's cells marked.
    """
    inventory, stated = take_inventory(plant, current_cell_names(plant)), each_rule(rules)
    check_type_names(rules, inventory.types)
    faults = [fault for rule in stated for fault in rule.contradictions(inventory, stated)]
    if rules.shared:
        faults += _shared_shortages(plant, rules)
    if faults:
        raise InfeasibleError(*faults)


def _shared_shortages(plant: nx.DiGraph, rules: Rules) -> Iterator[str]:
    shared = read_shared_problem(plant, each_rule(rules))
    work, room = least_work(shared, shared.units), capacity(shared, shared.units)
    for kind, (name, units) in enumerate(zip(shared.types, shared.units.tolist(), strict=True)):
        if exceeds(work[kind] / units, room[kind] / units):
            yield (
                f"Too few units for the load: the shared type '{name}' has {units}, and work for "
                f"{amount_beside(work[kind], units)}. Raise its units to "
                f"{max(units_for(work[kind]), units + 1)}, or its capacity; shared machines are "
                "never bought."
            )
