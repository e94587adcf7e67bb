"""Trading work between identical machines in a cell, for less travel.

A pool is the machines of one type in one cell, and a job is what one operation has on a pool. With
the other pools' work held still, each job has a cost on each machine, and the best division of two
machines' work is a fractional knapsack. Invariants:

- A job's fractions sum to 1.
- No machine's load leaves its pool's range, or goes further out of it.
"""

from typing import NamedTuple

from cellgraph.search.jit import entry_point, kernel
from cellgraph.search.kernels.pointers import as_pointers
from cellgraph.search.kernels.records import Records, record_type
from cellgraph.search.problem import Floats, Ints

# `first_member:end_member` is the pool's part of `members`, and `least` to `most` its loads.
POOL = record_type("first_job end_job first_member end_member", "least most")
# The job's fraction on its pool's machine `k` is at `start + k`. Jobs of one pool that follow each
# other on a route form a chain, and `chain` is the first of them.
JOB = record_type("pool start first_link end_link chain", "load")
# A job that two machines divide: how much of it they have, and what a load of it on the first
# costs more than on the second.
OFFER = record_type("job", "amount dearer")
# Gains and fractions below this are rounding noise.
NOISE = 1e-9


class Market(NamedTuple):
    """The pools and their jobs. A door is a pool of one, with one job."""

    pools: Records
    members: Ints
    jobs: Records
    links: Records  # between jobs, listed at both ends
    fractions: Floats
    saved: Floats  # the fractions before the trade
    costs: Floats  # like `fractions`: the travel if the whole job were on that machine
    offers: Records
    x: Floats  # of each machine
    y: Floats


@entry_point
def trade(market: Market) -> int:
    """Let each pool trade once, and return the effort spent. Travel never grows."""
    market = as_pointers(market)
    effort = 0
    for index in range(len(market.pools)):
        pool = market.pools[index]
        size = pool.end_member - pool.first_member
        if size < 2 or pool.first_job == pool.end_job:
            continue
        first, end = market.jobs[pool.first_job].start, market.jobs[pool.end_job - 1].start + size
        chained = False
        for job in range(pool.first_job, pool.end_job):
            chained |= market.jobs[job].chain != job
        # A chain's jobs hold each other in place, so they are first offered together.
        for together in range(int(chained), -1, -1):
            before = _set_costs(market, index, together)
            for entry in range(first, end):
                market.saved[entry] = market.fractions[entry]
            for one in range(size):
                for other in range(one):
                    _divide(market, pool, one, other)
            if _set_costs(market, index, together) > before - NOISE:
                for entry in range(first, end):
                    market.fractions[entry] = market.saved[entry]
            effort += (end - first) * (20 + size)
    return effort


@kernel
def _set_costs(market: Market, index: int, together: int) -> float:
    """Set the costs of a pool's jobs, and return the travel to and from them as they are divided.

    If `together`, each job costs its share, by load, of what its chain does.
    """
    pool, travel = market.pools[index], 0.0
    size = pool.end_member - pool.first_member
    for job in range(pool.first_job, pool.end_job):
        market.offers[job].amount = 0.0
        for k in range(size):
            market.costs[market.jobs[job].start + k] = 0.0
    for job in range(pool.first_job, pool.end_job):
        record = market.jobs[job]
        payer = record.chain if together else job
        market.offers[payer].amount += record.load + NOISE
        for entry in range(record.first_link, record.end_link):
            other = market.jobs[market.links[entry].other]
            theirs, is_inner = market.pools[other.pool], other.pool == index
            for j in range(theirs.end_member - theirs.first_member):
                flow = market.links[entry].flow * market.fractions[other.start + j]
                if not flow:
                    continue
                there = market.members[theirs.first_member + j]
                for k in range(size):
                    here = market.members[pool.first_member + k]
                    apart = abs(market.x[here] - market.x[there])
                    cost = flow * (apart + abs(market.y[here] - market.y[there]))
                    travel += cost * market.fractions[record.start + k] * (0.5 if is_inner else 1.0)
                    if not (together and is_inner):
                        market.costs[market.jobs[payer].start + k] += cost
    if together:
        # A chain's first job holds its costs, and so comes last.
        for job in range(pool.end_job - 1, pool.first_job - 1, -1):
            record = market.jobs[job]
            share = (record.load + NOISE) / market.offers[record.chain].amount
            for k in range(size):
                whole = market.costs[market.jobs[record.chain].start + k]
                market.costs[record.start + k] = share * whole
    return travel


@kernel
def _divide(market: Market, pool: Records, one: int, other: int) -> None:
    """Divide the work of two of a pool's machines between them in the cheapest way."""
    fractions, count = market.fractions, 0
    total = now = wanted = 0.0
    for job in range(pool.first_job, pool.end_job):
        start, load = market.jobs[job].start, market.jobs[job].load
        amount = fractions[start + one] + fractions[start + other]
        if amount:
            offer, share = market.offers[count], fractions[start + one] / amount
            dearer = market.costs[start + one] - market.costs[start + other]
            is_tie = abs(dearer) < NOISE
            # Where it costs the same, work stays where it is.
            offer.job, offer.amount = job, amount
            offer.dearer = (0.5 - share) * NOISE if is_tie else dearer / (load + NOISE)
            total += amount * load
            now += amount * load * share
            wanted += amount * load * (share if is_tie else 1.0 * (dearer < 0))
            count += 1
    least = min(now, max(pool.least, total - pool.most))
    most = max(now, min(pool.most, total - pool.least))
    _sort(market.offers, count)
    # The first round finds the gain, and the second, if there is one, makes the trade.
    for is_final in range(2):
        room, gain = max(least, min(wanted, most)), 0.0
        for index in range(count):
            offer = market.offers[index]
            start, load = market.jobs[offer.job].start, market.jobs[offer.job].load
            if not load:
                taken = offer.amount if offer.dearer < 0 else 0.0
            elif offer.amount * load < room + NOISE * load:
                taken = offer.amount
            else:
                taken = room / load if room > NOISE * load else 0.0
            room -= taken * load
            dearer = market.costs[start + one] - market.costs[start + other]
            gain += dearer * (fractions[start + one] - taken)
            if is_final:
                fractions[start + one], fractions[start + other] = taken, offer.amount - taken
        if gain < NOISE:
            return


@kernel
def _sort(offers: Records, count: int) -> None:
    """Sort the first offers by `dearer`, by Shell's method: kernels cannot allocate."""
    step = count
    while step > 1:
        step = (step + 1) // 3
        for index in range(step, count):
            offer = offers[index]
            job, amount, dearer, place = offer.job, offer.amount, offer.dearer, index
            while place >= step and offers[place - step].dearer > dearer:
                earlier, later = offers[place - step], offers[place]
                later.job, later.amount, later.dearer = earlier.job, earlier.amount, earlier.dearer
                place -= step
            offer = offers[place]
            offer.job, offer.amount, offer.dearer = job, amount, dearer
