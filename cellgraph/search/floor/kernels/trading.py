"""Trading work between identical machines in a cell, for less travel.

A pool is the machines of one type in one cell, and a job is what one operation has on a pool. With
the other pools' work held still, each job has a cost on each machine, and the best division of two
machines' work is a fractional knapsack. Invariants:

- A job's fractions sum to 1.
- No machine's load leaves its pool's range, or goes further out of it.
"""

from typing import NamedTuple

from cellgraph.compiled.jit import entry_point, kernel
from cellgraph.compiled.kernels import Records, record_type
from cellgraph.compiled.kernels.pointers import as_pointers
from cellgraph.search.problem import Floats, Ints

# `first_member:end_member` is the pool's part of `members`, and `least` to `most` its loads.
POOL = record_type("first_job end_job first_member end_member", "least most")
# The job's fraction on its pool's machine `k` is at `start + k`. Jobs of one pool that follow each
# other on a route form a chain, and `chain` is the first of them.
JOB = record_type("pool start first_link end_link chain", "load")
# An item of the knapsack: a job, how much of it the two machines have, and how much more a unit of
# its load costs on the first than on the second.
ITEM = record_type("job", "amount extra_cost")
# Gains and fractions below this are rounding noise.
NOISE = 1e-9


class TradeState(NamedTuple):
    """The pools and their jobs. A door is a pool of one, with one job."""

    pools: Records
    members: Ints
    jobs: Records
    links: Records  # between jobs, listed at both ends
    fractions: Floats
    saved: Floats  # the fractions before the trade
    costs: Floats  # like `fractions`: the travel if the whole job were on that machine
    items: Records
    x: Floats  # of each machine
    y: Floats
    detours: Floats  # what paths add, from each machine to each, row after row; or else empty


@entry_point
def trade(state: TradeState) -> int:
    """Let each pool trade once, and return the effort spent. Travel never grows."""
    state = as_pointers(state)
    effort = 0
    for index in range(len(state.pools)):
        pool = state.pools[index]
        size = pool.end_member - pool.first_member
        if size < 2 or pool.first_job == pool.end_job:
            continue
        first, end = state.jobs[pool.first_job].start, state.jobs[pool.end_job - 1].start + size
        chained = False
        for job in range(pool.first_job, pool.end_job):
            chained |= state.jobs[job].chain != job
        # A chain's jobs hold each other in place, so they are first traded together.
        for together in range(int(chained), -1, -1):
            before = _set_costs(state, index, together)
            for entry in range(first, end):
                state.saved[entry] = state.fractions[entry]
            for one in range(size):
                for other in range(one):
                    _divide(state, pool, one, other)
            if _set_costs(state, index, together) > before - NOISE:
                for entry in range(first, end):
                    state.fractions[entry] = state.saved[entry]
            effort += (end - first) * (20 + size)
    return effort


@kernel
def _set_costs(state: TradeState, index: int, together: int) -> float:
    """Set the costs of a pool's jobs, and return the travel to and from them as they are divided.

    If `together`, each job costs its share, by load, of what its chain does.
    """
    pool, travel = state.pools[index], 0.0
    size = pool.end_member - pool.first_member
    for job in range(pool.first_job, pool.end_job):
        state.items[job].amount = 0.0
        for k in range(size):
            state.costs[state.jobs[job].start + k] = 0.0
    for job in range(pool.first_job, pool.end_job):
        record = state.jobs[job]
        owner = record.chain if together else job
        state.items[owner].amount += record.load + NOISE
        for entry in range(record.first_link, record.end_link):
            other = state.jobs[state.links[entry].other]
            theirs, is_inner = state.pools[other.pool], other.pool == index
            for j in range(theirs.end_member - theirs.first_member):
                flow = state.links[entry].flow * state.fractions[other.start + j]
                if not flow:
                    continue
                there = state.members[theirs.first_member + j]
                for k in range(size):
                    here = state.members[pool.first_member + k]
                    apart = abs(state.x[here] - state.x[there])
                    if len(state.detours):
                        apart += state.detours[there * len(state.x) + here]
                    cost = flow * (apart + abs(state.y[here] - state.y[there]))
                    travel += cost * state.fractions[record.start + k] * (0.5 if is_inner else 1.0)
                    if not (together and is_inner):
                        state.costs[state.jobs[owner].start + k] += cost
    if together:
        # A chain's first job holds its costs, and so comes last.
        for job in range(pool.end_job - 1, pool.first_job - 1, -1):
            record = state.jobs[job]
            share = (record.load + NOISE) / state.items[record.chain].amount
            for k in range(size):
                whole = state.costs[state.jobs[record.chain].start + k]
                state.costs[record.start + k] = share * whole
    return travel


@kernel
def _divide(state: TradeState, pool: Records, one: int, other: int) -> None:
    """Divide the work of two of a pool's machines between them in the cheapest way."""
    fractions, count = state.fractions, 0
    total = now = wanted = 0.0
    for job in range(pool.first_job, pool.end_job):
        start, load = state.jobs[job].start, state.jobs[job].load
        amount = fractions[start + one] + fractions[start + other]
        if amount:
            item, share = state.items[count], fractions[start + one] / amount
            extra_cost = state.costs[start + one] - state.costs[start + other]
            is_tie = abs(extra_cost) < NOISE
            # Where it costs the same, work stays where it is.
            item.job, item.amount = job, amount
            item.extra_cost = (0.5 - share) * NOISE if is_tie else extra_cost / (load + NOISE)
            total += amount * load
            now += amount * load * share
            wanted += amount * load * (share if is_tie else 1.0 * (extra_cost < 0))
            count += 1
    least = min(now, max(pool.least, total - pool.most))
    most = max(now, min(pool.most, total - pool.least))
    _sort(state.items, count)
    # The first round finds the gain, and the second, if there is one, makes the trade.
    for is_final in range(2):
        room, gain = max(least, min(wanted, most)), 0.0
        for index in range(count):
            item = state.items[index]
            start, load = state.jobs[item.job].start, state.jobs[item.job].load
            if not load:
                taken = item.amount if item.extra_cost < 0 else 0.0
            elif item.amount * load < room + NOISE * load:
                taken = item.amount
            else:
                taken = room / load if room > NOISE * load else 0.0
            room -= taken * load
            extra_cost = state.costs[start + one] - state.costs[start + other]
            gain += extra_cost * (fractions[start + one] - taken)
            if is_final:
                fractions[start + one], fractions[start + other] = taken, item.amount - taken
        if gain < NOISE:
            return


@kernel
def _sort(items: Records, count: int) -> None:
    """Sort the first items by `extra_cost`, by Shell's method: kernels cannot allocate."""
    step = count
    while step > 1:
        step = (step + 1) // 3
        for index in range(step, count):
            item = items[index]
            job, amount, extra_cost, place = item.job, item.amount, item.extra_cost, index
            while place >= step and items[place - step].extra_cost > extra_cost:
                items[place] = items[place - step]
                place -= step
            item = items[place]
            item.job, item.amount, item.extra_cost = job, amount, extra_cost
