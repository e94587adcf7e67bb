"""The machines that the plant could do without."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from cellgraph.model.graph import machines_by_type
from cellgraph.model.rules import each_rule, stored_rules
from cellgraph.model.rules.base import rule_of
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.model.tolerance import units_for
from cellgraph.queries.facts import Layout, LayoutFacts, facts_of

Effect = Literal["it has no work", "its twins there take its work", "its work goes to another cell"]


class SpareMachine(NamedTuple):
    """A machine that its type's work does not need, and what happens `without_it`."""

    machine: str
    machine_type: str
    cell: int | None
    load: float
    without_it: Effect

    @property
    def costs_flow(self) -> bool:
        """Whether doing without it may raise the intercell flow."""
        return self.without_it == "its work goes to another cell"


def spare_machines(layout: Layout) -> list[SpareMachine]:
    """Return the machines that the plant could do without, all of them at once.

    The others of each type can then do its work within the layout's `max_load`. No other rule is
    looked at. A plant without times has no spare machines.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of SpareMachine
        Those that can go with no more intercell flow come first.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> layout.add_node("Saw#2", kind="machine", machine_type="Saw", unit=2, cell=2)
    >>> [(spare.machine, spare.without_it) for spare in spare_machines(layout)]
    [('Saw#2', 'it has no work')]
    """
    facts = facts_of(layout)
    if not any(facts.loads.values()):
        return []
    max_load = rule_of(MaxLoad, each_rule(stored_rules(facts.layout)))
    found = [
        spare
        for name, units in machines_by_type(facts.layout).items()
        for spare in _spare_units(facts, name, units, max_load.limit_of(name))
    ]
    return sorted(found, key=lambda spare: spare.costs_flow)


def _spare_units(
    facts: LayoutFacts, name: str, units: list[str], limit: float
) -> Iterator[SpareMachine]:
    def has_work(machine: str) -> bool:
        return any(edge.get("share") for edge in facts.layout.pred[machine].values())

    def surplus(group: list[str]) -> int:
        work = sum(facts.loads[machine] for machine in group)
        return max(0, len(group) - units_for(work / limit) * any(map(has_work, group)))

    units, by_cell = units[::-1], defaultdict(list)  # of equal ones, the last is given up
    for machine in sorted(units, key=lambda m: (has_work(m), facts.loads[m])):
        by_cell[facts.cell_of.get(machine)].append(machine)
    effects: dict[str, Effect] = {
        machine: "its twins there take its work" if has_work(machine) else "it has no work"
        for group in by_cell.values()
        for machine in group[: surplus(group)]
    }
    # A machine is bought to keep work in its cell, so it is no news that the load does not need it.
    if not any(facts.nodes[machine].get("bought") for machine in units):
        others = sorted((m for m in units if m not in effects), key=facts.loads.__getitem__)
        effects |= dict.fromkeys(others, "its work goes to another cell")
    for machine in list(effects)[: surplus(units)]:
        yield SpareMachine(
            machine, name, facts.cell_of.get(machine), facts.loads[machine], effects[machine]
        )
