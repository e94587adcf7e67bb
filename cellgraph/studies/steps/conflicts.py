"""Contradictions between the rules and the plant that show without a search."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import networkx as nx

from cellgraph.errors import InfeasibleError, InputError
from cellgraph.model.graph import machines_by_type
from cellgraph.model.rules import Rules, check_type_names
from cellgraph.model.tolerance import units_for
from cellgraph.model.units import type_loads


def check_rules(plant: nx.DiGraph, rules: Rules, *, has_current: bool) -> None:
    """Raise with every contradiction that holds whatever the number and size of the cells."""
    units = {name: len(own) for name, own in machines_by_type(plant).items()}
    check_type_names(rules, units)
    if rules.max_moves is not None and not has_current:
        raise InputError(
            "The rule 'max_moves' counts moves from today's layout, and none is given. "
            "Give it with --current, or drop the rule."
        )
    faults = [
        *_shared_conflicts(rules, units),
        *_apart_conflicts(rules),
        *_pin_conflicts(rules, units),
        *_shared_shortages(rules, units, type_loads(plant)),
    ]
    if faults:
        raise InfeasibleError(*faults)


def _shared_conflicts(rules: Rules, units: Mapping[str, int]) -> Iterator[str]:
    placed_by = {
        "pin": set(rules.pin),
        "apart": {name for group in rules.apart for name in group},
        "together": {name for group in rules.together for name in group},
    }
    for name in rules.shared:
        for key, names in placed_by.items():
            if name in names:
                yield (
                    f"The rules 'shared' and '{key}' both name '{name}', but a shared type stands "
                    "in no cell. Take it out of one of them."
                )
    if set(units) <= set(rules.shared):
        yield "The rule 'shared' names every machine type. Leave some to put into cells."


def _apart_conflicts(rules: Rules) -> Iterator[str]:
    bonds = nx.Graph()
    for group in rules.together:
        nx.add_path(bonds, group)
    for group in rules.apart:
        for one, other in combinations([name for name in group if name in bonds], 2):
            if nx.has_path(bonds, one, other):
                chain = " with ".join(map(repr, nx.shortest_path(bonds, one, other)))
                yield (
                    f"The rule 'apart' separates '{one}' from '{other}', but the rule 'together' "
                    f"keeps {chain}. Drop one of them."
                )


def _pin_conflicts(rules: Rules, units: Mapping[str, int]) -> Iterator[str]:
    cells_of, may_buy = {}, rules.extra_machines or rules.budget is not None
    for name, cells in rules.pin.items():
        cells_of[name] = set(map(str, cells if isinstance(cells, tuple) else [cells]))
        if isinstance(cells, tuple) and len(cells) > units[name] and not may_buy:
            yield (
                f"The rule 'pin' places {len(cells)} units of '{name}', and the plant has "
                f"{units[name]}. List at most one cell for each unit, or allow a purchase."
            )
    for group in rules.apart:
        for one, other in combinations([name for name in group if name in cells_of], 2):
            for cell in sorted(cells_of[one] & cells_of[other]):
                yield (
                    f"The rule 'pin' puts '{one}' and '{other}' in cell {cell}, but the rule "
                    "'apart' separates them. Pin one of them elsewhere."
                )


def _shared_shortages(
    rules: Rules, units: Mapping[str, int], loads: Mapping[str, float]
) -> Iterator[str]:
    for name in rules.shared:
        if units_for(loads[name]) > units[name]:
            yield (
                f"Too few units for the load: the shared type '{name}' has {units[name]}, and work "
                f"for {loads[name]:.6g}. Raise its units to {units_for(loads[name])}, or its "
                "capacity; shared machines are never bought."
            )
