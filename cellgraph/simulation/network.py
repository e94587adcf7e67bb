"""A layout as a network of queues, in arrays."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from cellgraph.compiled.kernels import Records
from cellgraph.errors import InputError
from cellgraph.model.graph import allocation, machine_cells, machines
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.queries.batches import Route, batch_times, overlap_share
from cellgraph.queries.flow import is_routed
from cellgraph.queries.moves import between_cells
from cellgraph.simulation.kernels.events import LINK, VISIT


class Pool(NamedTuple):
    """The machines of one type in one cell, which share a queue. Shared ones have no cell."""

    machine_type: str
    cell: int | None


Shares = dict[Pool, float]


class Network(NamedTuple):
    """Where each part's batches go, and their times there with the setups as they are stated."""

    routes: list[Route]
    pools: dict[Pool, int]  # with their machines
    visits: Records
    rates: Floats  # [visit]; batches in a unit of time
    links: Records
    entries: Ints  # [route]; the visit at which its batches begin


def read_network(layout: nx.DiGraph, routes: list[Route], transfer_batch: float | None) -> Network:
    """Return the network of a whole layout, or raise with why it has none."""
    nodes, routed = layout.nodes, is_routed(layout)
    cell_of, on_machine = machine_cells(layout), allocation(layout)
    pool_of = {m: Pool(nodes[m]["machine_type"], cell_of.get(m)) for m in machines(layout)}
    pools = Counter(pool_of.values())
    number = {pool: index for index, pool in enumerate(pools)}
    visits, rates, links, entries = list[tuple[float, ...]](), [], list[tuple[float, ...]](), []
    for route in routes:
        overlap = overlap_share(route, transfer_batch)
        # A visit's links must know the visits that follow, so a route is built from its end.
        following: Shares = {}
        following_visit: dict[Pool, int] = {}
        for operation in reversed(route.operations):
            shares, own_visit = _shares(operation, on_machine[operation], pool_of), {}
            for pool, share in shares.items():
                first_link, threshold = len(links), 0.0
                for target, chance in _next_pools(pool, shares, following, routed):
                    threshold += chance
                    is_move = target.cell != pool.cell or pool.cell is None
                    overlaps = not is_move and target != pool
                    links.append((following_visit[target], is_move, threshold, overlaps * overlap))
                setup, run = batch_times(nodes[operation], pool.machine_type, route.rate)
                own_visit[pool] = len(visits)
                visits.append((number[pool], first_link, len(links), setup, run))
                rates.append(share * route.rate)
            following, following_visit = shares, own_visit
        entries.append(len(visits))
        visits.append((0, len(links), len(links) + len(following), 0, 0))
        rates.append(0)
        thresholds = zip(following, np.cumsum(list(following.values())), strict=True)
        links += [(following_visit[pool], False, threshold, 0) for pool, threshold in thresholds]
    arrays = np.array(visits, VISIT), np.array(rates), np.array(links, LINK), np.array(entries)
    return Network(routes, pools, *arrays)


def _shares(operation: str, on_machine: dict[str, float], pool_of: dict[str, Pool]) -> Shares:
    shares: Shares = defaultdict(float)
    for machine, share in on_machine.items():
        if share:
            shares[pool_of[machine]] += share
    if not shares:
        raise InputError(f"There is no lead time, since operation {operation} is on no machine.")
    return dict(sorted(shares.items(), key=lambda item: (item[0].cell or 0, item[0].machine_type)))


def _next_pools(
    pool: Pool, shares: Shares, following: Shares, routed: bool
) -> Iterator[tuple[Pool, float]]:
    """Yield where a batch goes from a pool, with the probability."""
    if not routed or len(following) < 2:
        yield from following.items()
        return
    here, there = _by_cell(shares), _by_cell(following)
    for source, target, fraction in between_cells(here, there, routed):
        for other, share in following.items():
            if (source, target) == (pool.cell or 0, other.cell or 0):
                yield other, fraction / here[source] * share / there[target]


def _by_cell(shares: Shares) -> dict[int, float]:
    by_cell: dict[int, float] = defaultdict(float)
    for pool, share in shares.items():
        by_cell[pool.cell or 0] += share
    return by_cell
