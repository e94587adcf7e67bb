"""Checking a reading for sense: signs that the plant cannot be what was meant."""

import re
from collections import Counter
from collections.abc import Iterator

import networkx as nx

from cellgraph.io.reading.findings import listed
from cellgraph.io.reading.notation.stamps import is_dated
from cellgraph.io.reading.notation.vocabulary import is_placeholder, pattern
from cellgraph.io.reading.recognition.resources import is_person
from cellgraph.model.graph import flow_edges

# The largest wafer fabs have about a thousand machines, and few types have a hundred.
MOST_DERIVED, MOST_DERIVED_OF_A_TYPE = 1000, 200
# With more types than this, a type for each operation is no coincidence.
FEW_TYPES = 30

_STEP = re.compile(rf"{pattern('step')}[ ._-]?\d+", re.IGNORECASE)
_PART = re.compile(rf"{pattern('part')}[ ._-]?\d+", re.IGNORECASE)
_FIGURE = re.compile(r"\d+[.,]\d+|\d+:\d\d(?::\d\d)?")
_WITH_FIGURE = re.compile(r"[A-Za-z]*\d+ ?(?:\([\d.]+\)|: ?[\d.]+)")
_BRACKETED = re.compile(r"[\[({].*[ ,;].*[\])}]")
_BETWEEN_NAMES = re.compile(r"\s*(?:[,;/+&>→]|\bor\b|\band\b)\s*")
_ID = re.compile(r"[A-Za-z]{0,3}\d+")


def doubts_about(
    plant: nx.DiGraph, stated_types: set[str], stated_units: set[str]
) -> Iterator[str]:
    """Yield the doubts that the plant itself raises. Names in a table of machines raise none."""
    operations, units, attributes = Counter[str](), Counter[str](), set[str]()
    for _, data in plant.nodes(data=True):
        (units if data["kind"] == "machine" else operations)[data["machine_type"]] += 1
        if not attributes and "part" in data:
            attributes = set(data)
    has_parts, has_visits = "part" in attributes, "visits" in attributes
    yield from _odd_names(
        [name for name in units if name.casefold() not in stated_types], set(units), has_parts
    )
    derived = Counter({name: count for name, count in units.items() if name not in stated_units})
    if derived and (
        derived.total() - len(derived) >= MOST_DERIVED
        or max(derived.values()) >= MOST_DERIVED_OF_A_TYPE
    ):
        name, count = derived.most_common(1)[0]
        yield (
            f"The loads call for {derived.total():,} machines, {count:,} of them {listed([name])}. "
            "Check that times and capacity share one unit, that capacity is for the period of the "
            "demand, and that run times are for one piece."
        )
    if has_parts and len(operations) > FEW_TYPES and set(operations.values()) == {1}:
        yield "No machine type is used twice. Their column may hold the names of operations."
    if not has_visits and not any(flow for _, _, flow in flow_edges(plant)):
        why = "Each part has one step or no demand" if has_parts else "No flow is listed"
        yield f"Nothing moves between machines, so any layout is as good as another. {why}."


def _odd_names(names: list[str], types: set[str], has_parts: bool) -> Iterator[str]:
    def most(pattern: re.Pattern[str]) -> list[str]:
        found = list(filter(pattern.fullmatch, names))
        return found if len(found) > 1 and 2 * len(found) > len(types) else []

    if steps := most(_STEP):
        yield (
            f"Machines are named like steps: {listed(steps)}. If a row lists a job's machines in "
            "order, give --shape machine-numbers. If another column has the machines, name it."
        )
    if parts := most(_PART):
        like = (
            "its part and machine may be swapped" if has_parts else "it may hold changeover times"
        )
        yield f"Machines are named like parts: {listed(parts)}. Check the table, as {like}."
    if figures := most(_FIGURE) or list(filter(_is_date, names)):
        yield f"Machines are named like times or dates: {listed(figures)}. Check their column."
    elif timed := most(_WITH_FIGURE):
        yield (
            f"Machines are named as if a time followed: {listed(timed)}. Give the times cells of "
            "their own."
        )
    if lists := [name for name in names if _is_list(name, types)]:
        yield (
            f"Machines are named like lists: {listed(lists)}. Write a choice as Lathe | Mill, and "
            "give steps in sequence a row each."
        )
    if placeholders := list(filter(is_placeholder, names)):
        yield f"Machines are named like placeholders: {listed(placeholders)}. Name or delete them."
    if people := list(filter(is_person, names)):
        yield f"Machines are named like people: {listed(people)}. Each takes a place in a cell."


def _is_date(name: str) -> bool:
    """A name such as `1.2.10` or `20100101` is more likely an asset's number."""
    return bool(re.search("[-/:]", name)) and is_dated(name)


def _is_list(name: str, types: set[str]) -> bool:
    entries = _BETWEEN_NAMES.split(name)
    are_machines = all(entry in types or _ID.fullmatch(entry) for entry in entries)
    return bool(_BRACKETED.fullmatch(name)) or (len(entries) > 1 and are_machines)
