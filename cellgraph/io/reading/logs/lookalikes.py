"""Suggesting which of a log's machines are of one type, from their names and their work."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from statistics import fmean

from cellgraph.io.reading.logs.bookings import Bookings
from cellgraph.io.reading.logs.orders import Order
from cellgraph.io.reading.notation.vocabulary import means, pattern

# How often each machine did each task.
Work = dict[str, Counter[Hashable]]

# Machines of one type have at least this share of their work in common.
SHARED_WORK = 0.5
# They stand in for one another, so at most this share of the orders of either visits both.
SHARED_ORDERS = 0.3
# Work is compared pair by pair, which would take long for more.
MOST_MACHINES = 300
# So many orders show who shares work as well as all would.
SAMPLE_ORDERS = 3000

_NUMBERING = re.compile(
    rf"\b(?:{pattern('machine', 'resource')}|máquina|unit|no|nr)\b\.?|\d+号?|[#()_-]"
    r"|(?<=[ _-])(?:[a-z]|[ivx]{2,4})$",
    re.IGNORECASE,
)


def likely_types(bookings: Bookings, orders: list[Order]) -> dict[str, str]:
    """Return a type for every machine. One that is like no other is its own."""
    machines = list(dict.fromkeys(bookings.machines))
    stems = {machine: _stem(machine) for machine in machines}
    orders = orders[:: 1 + len(orders) // SAMPLE_ORDERS]
    work, groups = _work(bookings, orders), _named_alike(stems)
    if len(machines) <= MOST_MACHINES:
        _join_by_work(groups, work, orders)
    types: dict[str, str] = {}
    for members in groups:
        name = _name(members, stems, work) if len(members) > 1 else members[0]
        is_taken = name in types.values() or (name in stems and name not in members)
        types |= dict.fromkeys(members, members[0] if is_taken else name)
    return {machine: types[machine] for machine in machines}


def _named_alike(stems: dict[str, str]) -> list[list[str]]:
    """Group `Saw 1` with `Saw 2`. A stem that all machines have tells nothing."""
    is_common = len({stem.casefold() for stem in stems.values()}) == 1
    groups: dict[Hashable, list[str]] = defaultdict(list)
    for machine, stem in stems.items():
        is_telling = not is_common and _says_a_type(stem)
        groups[stem.casefold() if is_telling else (machine,)].append(machine)
    return list(groups.values())


def _join_by_work(groups: list[list[str]], work: Work, orders: list[Order]) -> None:
    """Add each machine that its name left alone to the group whose work is most like its own."""
    visitors = defaultdict(set)
    for number, order in enumerate(orders):
        for machine in order.route:
            visitors[machine].add(number)

    shares = {machine: _as_shares(work[machine]) for group in groups for machine in group}

    def likeness(machine: str, other: str) -> float:
        fewer = min(len(visitors[machine]), len(visitors[other]))
        own, others = shares[machine], shares[other]
        overlap = sum(min(own[task], others[task]) for task in own.keys() & others.keys())
        is_on_the_way = overlap and len(visitors[machine] & visitors[other]) > SHARED_ORDERS * fewer
        return 0.0 if is_on_the_way else overlap

    for lone in groups[::-1]:
        others = [group for group in groups if group is not lone]
        if len(lone) == 1 and others:
            scores = [fmean(likeness(lone[0], other) for other in group) for group in others]
            if max(scores) >= SHARED_WORK:
                others[scores.index(max(scores))].append(lone[0])
                groups.remove(lone)


def _says_a_type(stem: str) -> bool:
    """What is left of names such as `M3` or `Station 2` does not."""
    return stem.casefold() not in ("", "r", "res", "eq", "op") and not means(stem, "work centre")


def _stem(name: str) -> str:
    """Return `Round Grinding` for `Machine 3 - Round Grinding`."""
    return " ".join(_NUMBERING.sub(" ", name).split())


def _work(bookings: Bookings, orders: list[Order]) -> Work:
    """Count each machine's tasks: its activities, or else its places in the products' routes."""
    work: Work = defaultdict(Counter)
    pairs = Counter(zip(bookings.machines, bookings.activities, strict=True))
    tasks = {activity: _stem(activity) or activity for _, activity in pairs}
    if len(set(tasks.values())) > 1:
        for (machine, activity), count in pairs.items():
            work[machine][tasks[activity]] += count
        return work
    for order in orders:
        for step, machine in enumerate(order.route):
            if order.product:
                work[machine][order.product, step] += 1
    return work


def _as_shares(tasks: Counter[Hashable]) -> dict[Hashable, float]:
    total = tasks.total()
    return {task: count / total for task, count in tasks.items()}


def _name(members: list[str], stems: dict[str, str], work: Work) -> str:
    stem, count = Counter(stems[machine] for machine in members).most_common(1)[0]
    if count > 1 and len(stem) > 2 and _says_a_type(stem):
        return stem
    tasks = sum((work[machine] for machine in members), Counter[Hashable]()).most_common(1)
    return tasks[0][0] if tasks and isinstance(tasks[0][0], str) else f"Like {members[0]}"
