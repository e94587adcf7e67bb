"""Running batches through the queues.

A queue is first come first served, so a batch's start is known when it arrives: it gets the machine
that is free first. Arrivals are therefore the only events.
"""

from typing import NamedTuple

import numpy as np

from cellgraph.compiled.jit import entry_point, inlined
from cellgraph.compiled.kernels import Records, record_type
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.compiled.kernels.random_numbers import below, uniform
from cellgraph.model.rules.inventory import Floats

# The machines of one type in one cell. `arrivals` and `waiting` add up the batches that count.
POOL = record_type("first_machine machines arrivals", "waiting")
# A step in one pool, with a batch's mean times. Its links lead to the visits of the next step.
VISIT = record_type("pool first_link end_link", "setup run")
# A batch takes the first link whose `threshold` is above a uniform number. `overlap` is the share
# of the shorter run time by which it then arrives early.
LINK = record_type("visit is_move", "threshold overlap")
# Each batch has random numbers of its own, and draws two for each step. So it has the same luck in
# every layout. `factor` multiplies its times at its present `visit`.
BATCH = record_type("visit random counts moves", "release factor processing queueing")
# An entry of a binary heap, the earliest first.
EVENT = record_type("batch", "time")


class Shop(NamedTuple):
    """One run. A batch begins at a visit that is only there for its links."""

    pools: Records
    visits: Records
    links: Records
    batches: Records  # in the order of their release
    arrivals: Records  # a heap of the batches on their way
    machines: Records  # for each pool, a heap of the times at which its machines are free
    factors: Floats  # equally likely, with a mean of 1


@entry_point
def run_shop(shop: Shop, move_time: float) -> None:
    """Release every batch, and run it to the end of its route."""
    shop = as_pointers(shop)
    arrivals, released, on_the_way = shop.arrivals, 0, 0
    while released < len(shop.batches) or on_the_way:
        is_due = released < len(shop.batches)
        if is_due and (not on_the_way or shop.batches[released].release < arrivals[0].time):
            _advance(shop, shop.batches[released])
            _push_first(arrivals, on_the_way, shop.batches[released].release, released)
            released, on_the_way = released + 1, on_the_way + 1
        index = arrivals[0].batch
        batch = shop.batches[index]
        visit = shop.visits[batch.visit]
        time, run = _serve(shop, batch, visit, arrivals[0].time), batch.factor * visit.run
        if visit.first_link < visit.end_link:
            link = _advance(shop, batch)
            early = link.overlap * min(run, batch.factor * shop.visits[link.visit].run)
            time += link.is_move * move_time - early
            batch.processing -= early
            batch.moves += link.is_move
        else:
            on_the_way -= 1
            time, index = arrivals[on_the_way].time, arrivals[on_the_way].batch
        _replace_first(arrivals, 0, on_the_way, time, index)


@inlined
def _serve(shop: Shop, batch: Records, visit: Records, now: float) -> float:
    """Give the batch its turn, and return when that ends."""
    pool = shop.pools[visit.pool]
    start = max(now, shop.machines[pool.first_machine].time)
    duration = batch.factor * (visit.setup + visit.run)
    _replace_first(shop.machines, pool.first_machine, pool.machines, start + duration, 0)
    batch.queueing += start - now
    batch.processing += duration
    pool.waiting += batch.counts * (start - now)
    pool.arrivals += batch.counts
    return start + duration


@inlined
def _advance(shop: Shop, batch: Records) -> Records:
    """Draw the batch's next visit and its factor there. Return the link that it takes."""
    visit, draw = shop.visits[batch.visit], uniform(batch)
    index = visit.first_link
    while index + 1 < visit.end_link and shop.links[index].threshold <= draw:
        index += 1
    batch.visit = shop.links[index].visit
    batch.factor = shop.factors[below(batch, len(shop.factors))]
    return shop.links[index]


@inlined
def _push_first(heap: Records, size: int, time: float, batch: int) -> None:
    """Add an entry that is earlier than all others."""
    place = size
    while place > 0:
        parent = heap[(place - 1) >> 1]
        heap[place].time, heap[place].batch = parent.time, parent.batch
        place = (place - 1) >> 1
    heap[0].time, heap[0].batch = time, batch


@inlined
def _replace_first(heaps: Records, first: int, size: int, time: float, batch: int) -> None:
    """Replace the earliest entry of the heap that begins at `first`."""
    place, end = first, first + size
    while 2 * place - first + 1 < end:
        child = 2 * place - first + 1
        if child + 1 < end:
            child += heaps[child + 1].time < heaps[child].time
        if time <= heaps[child].time:
            break
        heaps[place].time, heaps[place].batch = heaps[child].time, heaps[child].batch
        place = child
    heaps[place].time, heaps[place].batch = time, batch


def warm_up() -> None:
    """Run an empty shop, so that Numba loads or compiles the kernel."""
    kinds = POOL, VISIT, LINK, BATCH, EVENT, EVENT, float
    run_shop(Shop(*(np.zeros(0, kind) for kind in kinds)), 0.0)
