"""The work that leaves its usual machine type."""

from typing import NamedTuple

from cellgraph.model.graph import usage_on
from cellgraph.queries.facts import Layout, facts_of


class AlternativeWork(NamedTuple):
    """A `share` of an operation on a machine that is not of its `usual_type`.

    It puts `load` on that machine, and would put `usual_load` on one of the usual type.
    """

    operation: str
    usual_type: str
    machine: str
    machine_type: str
    share: float
    load: float
    usual_load: float


def alternative_work(layout: Layout) -> list[AlternativeWork]:
    """Return the work that is done on an alternative machine.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of AlternativeWork
        One for each operation and machine, the largest load first.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> steps = [{"New lathe": 0.8, "Old lathe": 1.2}, ("New lathe", 0.6)]
    >>> plant = cg.PlantBuilder().route("Pin", steps).machines("New lathe", 1).build()
    >>> (work,) = alternative_work(cg.solve(plant, cells=1).layout)
    >>> work.operation, work.machine, round(work.share, 2)
    ('Pin:1', 'Old lathe#1', 0.5)
    """
    facts = facts_of(layout)
    found = []
    for operation, shares in facts.allocation.items():
        data = facts.nodes[operation]
        for machine, share in shares.items():
            usual, name = data["machine_type"], facts.nodes[machine]["machine_type"]
            if share and name != usual:
                loads = share * usage_on(data, name), share * data["usage"]
                found.append(AlternativeWork(operation, usual, machine, name, share, *loads))
    return sorted(found, key=lambda work: -work.load)
