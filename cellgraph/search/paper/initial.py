"""The initial solution: operations to machines (steps 1 to 4), machines to cells (5 to 8)."""

import networkx as nx
import numpy as np
from scipy import sparse

from cellgraph.errors import InfeasibleError, InputError
from cellgraph.model.builder import add_units
from cellgraph.model.graph import clear_allocation, machines, machines_by_type, operations_by_type
from cellgraph.model.tolerance import ROUNDING, units_for
from cellgraph.model.units import minimum_units, type_loads
from cellgraph.model.validation import check_count, query, validate
from cellgraph.queries.moves import bridged_flows
from cellgraph.search.conflicts import check_room, shortage
from cellgraph.search.paper.solution import Cells, Change, Shares, cell_operations, write_change


@query
def allocate(G: nx.DiGraph) -> None:
    """Allocate the operations to machines, in place: steps 1 to 4 of Xambre and Vilarinho (2003).

    The largest operation goes first, each to the machine with the most capacity left, and one
    that fits on no machine is split. A type with no machine nodes gets the fewest that carry its
    load. Any earlier allocation is replaced.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant or a layout. Each operation goes to its usual type.

    Raises
    ------
    InputError
        The graph is no plant, or cannot be changed.
    InfeasibleError
        A type has too few units for its work.

    References
    ----------
    A. R. Xambre and P. M. Vilarinho, "A simulated annealing approach for manufacturing cell
    formation with multiple identical machines", European Journal of Operational Research, 2003.

    Examples
    --------
    >>> steps = [("Lathe", 0.75), ("Lathe", 0.6), ("Lathe", 0.5)]
    >>> G = cg.PlantBuilder().route("Pin", steps).build()
    >>> allocate(G)
    >>> {machine: round(edge["share"], 2) for machine, edge in G["Pin:3"].items()}
    {'Lathe#2': 0.8, 'Lathe#1': 0.2}
    """
    check_changeable(G)
    units = machines_by_type(G)
    short = [
        shortage(name, len(units[name]), load)
        for name, load in type_loads(G).items()
        if name in units and len(units[name]) < units_for(load)
    ]
    if short:
        raise InfeasibleError(
            f"Too few units for the load: {'; '.join(short)}. Raise the units or the capacity."
        )
    add_units(G, {name: count for name, count in minimum_units(G).items() if name not in units})
    clear_allocation(G)
    write_change(G, Change(initial_shares(G), {}))


def initial_shares(G: nx.DiGraph) -> Shares:
    """Return the allocation of steps 2 to 4."""
    usage, units, shares = dict(G.nodes(data="usage")), machines_by_type(G), {}
    for machine_type, steps in operations_by_type(G).items():
        available = dict.fromkeys(units[machine_type], 1.0)
        for operation in sorted(steps, key=lambda operation: -usage[operation]):
            shares[operation] = _take_capacity(float(usage[operation]), available)
    return shares


def _take_capacity(usage: float, available: dict[str, float]) -> dict[str, float]:
    shares: dict[str, float] = {}
    left = 1.0
    while left > 0:
        machine = max(available, key=available.__getitem__)
        room = available[machine]
        fits = left * usage <= room + ROUNDING or room <= ROUNDING
        share = left if fits else room / usage
        shares[machine] = shares.get(machine, 0.0) + share
        available[machine] -= share * usage
        left -= share
    return shares


@query
def core_machines(G: nx.DiGraph, cells: int) -> list[str]:
    """Return a core machine for each cell: steps 5 to 7 of Xambre and Vilarinho (2003).

    The first has the most flow with the other machines. Each later one has the least flow with
    the cores so far, and on a tie the most flow in all. The operations must be allocated.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant whose operations are allocated.
    cells : int
        How many cores to choose.

    Returns
    -------
    list
        The machines, in the order of the cells.

    Raises
    ------
    InputError
        An operation is on no machine, or the plant has no order of steps.

    References
    ----------
    A. R. Xambre and P. M. Vilarinho, "A simulated annealing approach for manufacturing cell
    formation with multiple identical machines", European Journal of Operational Research, 2003.

    Examples
    --------
    >>> allocate(plant)
    >>> core_machines(plant, cells=2)
    ['Saw#1', 'Drill#1']
    """
    check_count("cells", cells)
    flows = _allocated_flows(G)
    return [flows.machines[core] for core in flows.cores(cells)]


@query
def group_machines(G: nx.DiGraph, cells: int, max_machines: int, *, seed: int = 0) -> None:
    """Give each machine a cell, in place: steps 5 to 8 of Xambre and Vilarinho (2003).

    Each cell starts from its core machine. Then, again and again, the machine with the highest
    average flow with a cell that has room joins that cell; `seed` settles ties. The operations
    must be allocated. The limits are recorded in `G.graph`, for `anneal` and `violations`.

    Parameters
    ----------
    G : networkx.DiGraph
        A plant whose operations are allocated.
    cells : int
        The most cells.
    max_machines : int
        The most machines in a cell.
    seed : int, default 0
        Settles ties.

    Raises
    ------
    InputError
        An operation is on no machine, or the plant has no order of steps.
    InfeasibleError
        The machines do not fit in the cells.

    References
    ----------
    A. R. Xambre and P. M. Vilarinho, "A simulated annealing approach for manufacturing cell
    formation with multiple identical machines", European Journal of Operational Research, 2003.

    Examples
    --------
    >>> allocate(plant)
    >>> group_machines(plant, cells=2, max_machines=2)
    >>> [sorted(cell) for cell in cg.partition(plant)]
    [['Lathe#1', 'Saw#1'], ['Drill#1', 'Mill#1']]
    """
    check_count("cells", cells)
    check_count("max_machines", max_machines)
    check_count("seed", seed, least=0)
    check_changeable(G)
    flows = _allocated_flows(G)
    check_room(len(flows.machines), cells, max_machines)
    grouping = flows.group(flows.cores(cells), max_machines, np.random.default_rng(seed))
    for machine, cell in grouping.items():
        G.nodes[machine]["cell"] = cell
        G.nodes[machine].pop("cell_name", None)
    G.graph.update(cells=int(cells), max_machines=int(max_machines))


def check_ordered(G: nx.DiGraph) -> None:
    """Raise `InputError` for a plant whose parts have visits in place of flows."""
    if any(visits is not None for _, visits in G.nodes(data="visits")):
        raise InputError(
            "The paper's method follows the flow from one operation to the next, and this plant "
            "gives no order of steps (an incidence matrix has none). Use --method fast or exact."
        )


def check_changeable(G: nx.DiGraph) -> None:
    """Raise `InputError` unless `G` is a valid graph that a step may change in place."""
    validate(G)
    if nx.is_frozen(G):
        raise InputError(
            "This step changes the graph in place, and a view or a frozen graph cannot be changed. "
            "Give it a copy: G.copy()."
        )


def _allocated_flows(G: nx.DiGraph) -> "MachineFlows":
    validate(G)
    check_ordered(G)
    return MachineFlows(G, cell_operations(G))


class MachineFlows:
    """The intermachine flow matrix (the paper's Table 5), and the grouping that it gives."""

    def __init__(self, G: nx.DiGraph, shares: Shares) -> None:
        self.machines = [machine for machine in machines(G) if not G.nodes[machine].get("shared")]
        index = {machine: number for number, machine in enumerate(self.machines)}
        entries = [
            (index[sender], index[receiver], flow * sent * received)
            for source, target, flow in bridged_flows(G)
            for sender, sent in shares[source].items()
            for receiver, received in shares[target].items()
            if sender != receiver
        ]
        table = np.array(entries).reshape(-1, 3)
        ends = tuple(table[:, :2].T.astype(np.int64))
        one_way = sparse.csr_array((table[:, 2], ends), shape=(len(index), len(index)))
        self.flow = one_way + one_way.T
        self.totals = self.flow.sum(axis=1)

    def _flow_with(self, machine: int) -> np.ndarray:
        return self.flow[[machine]].toarray()[0]

    def cores(self, cells: int, first: int | None = None) -> list[int]:
        """Choose the machine that each cell starts from (steps 5 to 7), perhaps given the first."""
        cores: list[int] = []
        with_cores = np.zeros(len(self.machines))
        while len(cores) < min(cells, len(self.machines)):
            # With no core yet all machines tie, so the tie-break of step 6 is step 5.
            core = int(np.lexsort((-self.totals, with_cores))[0])
            cores.append(core if cores or first is None else first)
            with_cores += self._flow_with(cores[-1])
            with_cores[cores[-1]] = np.inf
        return cores

    def group(self, cores: list[int], max_machines: int, rng: np.random.Generator) -> Cells:
        """Add machines to the cells, the one with most average flow to a cell first (step 8)."""
        cells: Cells = {}
        sizes = np.zeros(len(cores))
        with_cell = np.zeros((len(self.machines), len(cores)))

        def assign(machine: int, cell: int) -> None:
            cells[self.machines[machine]] = cell + 1
            sizes[cell] += 1
            with_cell[:, cell] += self._flow_with(machine)
            with_cell[machine] = -np.inf
            if sizes[cell] == max_machines:
                with_cell[:, cell] = -np.inf

        for cell, core in enumerate(cores):
            assign(core, cell)
        while len(cells) < len(self.machines):
            average = with_cell / sizes
            assign(*divmod(int(rng.choice(np.flatnonzero(average == average.max()))), len(cores)))
        return cells
