"""The flow that leaves a cell: for another cell, and why, or for a shared machine."""

from collections import defaultdict
from typing import Literal, NamedTuple

from cellgraph.model.graph import flow_edges, shared_types, usage_by_type
from cellgraph.model.tolerance import exceeds
from cellgraph.queries.facts import Layout, LayoutFacts, Pool, facts_of
from cellgraph.queries.flow import FlowModel, Transfer

Cause = Literal["no such machine", "no capacity left", "trade-off"]


class CrossingMove(NamedTuple):
    """Flow from an operation in one cell to an operation in another.

    The move would stay inside a cell if `needed_type` did the work in `needed_cell`; `cause` says
    why it does not.
    """

    part: str | None
    source: str
    target: str
    source_machines: tuple[str, ...]
    target_machines: tuple[str, ...]
    source_cell: int
    target_cell: int
    flow: float
    cause: Cause
    needed_type: str
    needed_cell: int


class SharedTraffic(NamedTuple):
    """Flow `arriving` at a shared type from a cell, and `leaving` it for that cell."""

    machine_type: str
    cell: int | None
    arriving: float
    leaving: float


def crossing_moves(layout: Layout, flow_model: FlowModel | None = None) -> list[CrossingMove]:
    """Return the moves between cells, largest first. Their flows add up to `intercell_flow`.

    A move's cause is "no such machine" in the cell, of the step's usual type or of an alternative;
    "no capacity left" on the machines there, under the layout's load rules; or "trade-off": either
    step would fit beside the other, and is where it is for the sake of other moves or of balance,
    or because the allocation is not the best one.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.
    flow_model : {"proportional", "routed"}, optional
        See `intercell_flow`. By default the layout's own.

    Returns
    -------
    list of CrossingMove
        One for each flow and pair of cells.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> move = crossing_moves(layout)[0]
    >>> move.part, move.flow, move.cause, move.needed_type, move.needed_cell
    ('Key', 10.0, 'no such machine', 'Mill', 1)
    """
    facts = facts_of(layout, flow_model)
    spare = {
        pool: len(loads) * facts.ceilings[pool[0]] - sum(loads)
        for pool, loads in facts.pools.items()
    }
    crossing = [move for move in facts.transfers if move.source_cell != move.target_cell]
    return [
        CrossingMove(
            facts.part_of.get(move.source),
            move.source,
            move.target,
            tuple(facts.fractions(move.source, move.source_cell)),
            tuple(facts.fractions(move.target, move.target_cell)),
            move.source_cell,
            move.target_cell,
            move.flow,
            *_cause(facts, move, spare),
        )
        for move in sorted(crossing, key=lambda move: -move.flow)
        if move.flow
    ]


def _cause(facts: LayoutFacts, move: Transfer, spare: dict[Pool, float]) -> tuple[Cause, str, int]:
    """Find what keeps either step from joining the other, trying the part's home cell first."""
    remedies = [
        (move.target, move.target_cell, move.source_cell),
        (move.source, move.source_cell, move.target_cell),
    ]
    home = facts.homes[facts.part_of[move.source]] if facts.parts else None
    # Away from home, a step that is partly done beside the next one is the one that spilled over.
    spilled = home != move.source_cell and move.target_cell in facts.shares[move.source]
    if home == move.target_cell or spilled:
        remedies.reverse()
    fitting = []
    for operation, cell, wanted_in in remedies:
        usages, share = usage_by_type(facts.nodes[operation]), facts.shares[operation].get(cell, 0)
        there = [name for name in usages if (name, wanted_in) in spare]
        if not there:
            return "no such machine", next(iter(usages)), wanted_in
        roomy = [
            name for name in there if not exceeds(usages[name] * share, spare[name, wanted_in])
        ]
        if not roomy:
            return "no capacity left", there[0], wanted_in
        fitting.append((roomy[0], wanted_in))
    return "trade-off", *fitting[0]


def shared_traffic(layout: Layout) -> list[SharedTraffic]:
    """Return the traffic between each shared type and each cell. It adds up to `shared_flow`.

    What comes from another shared type arrives from the cell `None`.

    Parameters
    ----------
    layout : networkx.DiGraph
        A layout.

    Returns
    -------
    list of SharedTraffic
        One for each shared type and cell that exchange flow.

    Raises
    ------
    InputError
        The graph is no whole layout.

    Examples
    --------
    >>> layout.nodes["Saw#1"]["shared"] = 1
    >>> del layout.nodes["Saw#1"]["cell"]
    >>> shared_traffic(layout)[0]
    SharedTraffic(machine_type='Saw', cell=1, arriving=0.0, leaving=40.0)
    """
    facts = facts_of(layout)
    shared = shared_types(facts.layout)
    if not shared:
        return []
    arriving: dict[Pool, float] = defaultdict(float)
    leaving: dict[Pool, float] = defaultdict(float)
    for source, target, flow in flow_edges(facts.layout):
        sender, receiver = (facts.nodes[end]["machine_type"] for end in (source, target))
        if sender in shared and receiver in shared:
            arriving[receiver, None] += flow if sender != receiver else 0.0
        elif receiver in shared:
            for cell, share in facts.shares[source].items():
                arriving[receiver, cell] += flow * share
        elif sender in shared:
            for cell, share in facts.shares[target].items():
                leaving[sender, cell] += flow * share
    for data in facts.nodes.values():
        if "visits" in data and data["machine_type"] in shared:
            arriving[data["machine_type"], facts.homes[str(data["part"])]] += data["visits"]
    traffic = [SharedTraffic(*pool, arriving[pool], leaving[pool]) for pool in arriving | leaving]
    return sorted(
        (row for row in traffic if row.arriving or row.leaving),
        key=lambda row: (row.machine_type, row.cell is None, row.cell),
    )
