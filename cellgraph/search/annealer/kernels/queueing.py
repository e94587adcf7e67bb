"""The term for lead time: the batches that wait or are worked on in a slot.

Where flow is the objective, the state's `queues` are `None`. Numba then compiles the annealer a
second time without this term, so that it costs nothing there.
"""

from cellgraph.compiled.jit import inlined, kernel
from cellgraph.compiled.kernels import Records
from cellgraph.search.queues import NO_WORK


@inlined
def add_traffic(
    queues: Records, traffic: Records, index: int, kind: int, cell: int, share: float, units: int
) -> float:
    """Add a share of a row's or choice's traffic to a slot that has `units`. Return the cost."""
    if queues is None:
        return -0.0  # the compiler drops an addition of -0.0, and not one of 0.0
    queue, more = queues[kind, cell], traffic[index]
    before, queue.batches = queue.batches, _batches_with(queue, more, share, units)
    queue.rate += share * more.rate
    queue.work += share * more.work
    queue.moment += share * more.moment
    return queue.batches - before


@inlined
def traffic_cost(
    queues: Records,
    traffic: Records,
    index: int,
    kind: int,
    cell: int,
    share: float,
    own_share: float,
    units: int,
) -> float:
    """Return what a share of the traffic would cost in a slot, were its `own_share` not there."""
    if queues is None:
        return -0.0
    if units == 0:
        return 0.0  # nothing may go there
    queue, more = queues[kind, cell], traffic[index]
    without = _batches_with(queue, more, -own_share, units) if own_share else queue.batches
    if share == own_share:
        return queue.batches - without
    return _batches_with(queue, more, share - own_share, units) - without


@inlined
def batches_in(queues: Records, kind: int, cell: int) -> float:
    """Return the slot's mean number of batches."""
    if queues is None:
        return 0.0
    return queues[kind, cell].batches


@kernel
def _batches_with(queue: Records, more: Records, share: float, units: int) -> float:
    """Return the slot's batches with a share of more traffic, as `Queues.batches` does."""
    work, machines = queue.work + share * more.work, max(units, 1)
    if work <= NO_WORK:
        return 0.0
    offered = min(work, queue.knee * machines)
    step, inverse_blocked = 1 / offered, 1.0
    for count in range(1, machines + 1):
        inverse_blocked = 1 + count * step * inverse_blocked
    idle = machines - offered
    markov_queue = machines * offered / (idle * (inverse_blocked * idle + offered))
    rate, moment = queue.rate + share * more.rate, queue.moment + share * more.moment
    waiting = markov_queue * queue.factor * (queue.arrival_scv - 1 + rate * moment / work**2) / 2
    if work > offered:
        beyond = (work - offered) / idle
        waiting *= 1 + beyond + beyond * beyond
    return work + waiting
