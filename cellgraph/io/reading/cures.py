"""Trying other options on the same files, so that only a cure that works is offered."""

import os
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import networkx as nx

from cellgraph.errors import InputError
from cellgraph.io.reading.apply import Reading
from cellgraph.io.reading.findings import Cure, Findings
from cellgraph.io.reading.options import ReadingOptions
from cellgraph.model.graph import flow_edges
from cellgraph.model.units import type_loads
from cellgraph.model.wording import amount, counted, option_words

# Faults of one kind have the same cures, and a file seldom has many kinds.
MOST_TRIALS = 8


class Trials:
    """`read` reads the files anew under some options. Of long files it reads only a sample."""

    def __init__(
        self, read: Callable[[ReadingOptions], Reading], options: ReadingOptions, is_sample: bool
    ) -> None:
        self._read, self._options, self._is_sample = read, options, is_sample
        self._outcomes: dict[str, Reading | list[str]] = {}

    def with_cures(self, faults: Sequence[str], findings: Findings) -> list[str]:
        """Return a refusal's faults, each with its cures that work, and any rival that reads."""
        lines = [self._cured(fault, findings.cures.get(fault, ()), faults) for fault in faults]
        rivals = [(said, cure) for said, cure in findings.rivals if self._plant(cure) is not None]
        return lines + [self._cured(said, [cure], ()) for said, cure in rivals]

    def doubts(self, findings: Findings) -> list[str]:
        """Return a reading's doubts with their cures, and the rivals that give another plant."""
        lines = [self._cured(doubt, findings.cures.get(doubt, ()), ()) for doubt in findings.doubts]
        for said, cure in findings.rivals:
            other = self._plant(cure)
            own = None if other is None else self._plant(Cure({}))
            if own is not None and other is not None and _figures(own) != _figures(other):
                gives = "" if self._is_sample else f" That gives {_in_short(own)}."
                lines.insert(0, self._cured(said + gives, [cure], ()))
        return lines

    def _cured(self, text: str, cures: Sequence[Cure], faults: Sequence[str]) -> str:
        offers = []
        for cure in cures:
            outcome = self._outcome(cure)
            # A cure may leave the other faults, but must bring no new one.
            if isinstance(outcome, Reading) or set(outcome) <= set(faults) - {text}:
                plant = None if self._is_sample else self._plant(cure)
                gives = "" if plant is None else f"(for {_in_short(plant)})"
                words = (*map(typed, option_words(cure.options)), cure.when, gives)
                offers.append(" ".join(filter(None, words)))
        return f"{text} Give {', or '.join(offers)}." if offers else text

    def _plant(self, cure: Cure) -> nx.DiGraph | None:
        outcome = self._outcome(cure)
        return outcome.plant if isinstance(outcome, Reading) else None

    def _outcome(self, cure: Cure) -> Reading | list[str]:
        name = repr(cure.options)
        if name not in self._outcomes and len(self._outcomes) < MOST_TRIALS:
            changes: dict[str, Any] = cure.options | (
                {"skip_unrouted": True} if self._is_sample else {}
            )
            changes["columns"] = {**(self._options.columns or {}), **changes.get("columns", {})}
            try:
                self._outcomes[name] = self._read(replace(self._options, **changes))
            except InputError as error:
                self._outcomes[name] = error.faults
        return self._outcomes.get(name, ["It was not tried."])


def _figures(plant: nx.DiGraph) -> tuple[dict[str, float], dict[tuple[str, str], float]]:
    """Return each type's load, and the flow from type to type."""
    types, moves = nx.get_node_attributes(plant, "machine_type"), defaultdict[Any, float](float)
    for source, target, flow in flow_edges(plant):
        if flow and types[source] != types[target]:
            moves[types[source], types[target]] += flow
    return {name: round(load, 6) for name, load in type_loads(plant).items()}, moves


def _in_short(plant: nx.DiGraph) -> str:
    loads, moves = _figures(plant)
    parts = len({part for _, part in plant.nodes(data="part")} - {None})
    figures = [counted(parts, "part")] * bool(parts) + [counted(len(loads), "machine type")]
    figures += [f"work for {amount(sum(loads.values()))} machines"] * any(loads.values())
    figures += [f"a flow of {amount(sum(moves.values()))}"] * bool(moves)
    return ", ".join(figures)


def typed(word: str) -> str:
    """Return a word as it can be typed in a command, in a Unix shell and on Windows.

    >>> print(typed("part=Article no"))
    part="Article no"
    """
    role, text = found.groups() if (found := re.fullmatch(r"(?s)(\w+=)(.*)", word)) else ("", word)
    text = " ".join(text.split())
    if re.fullmatch(r"[\w.,:/+@=-]*", text):
        return role + text
    return role + (
        shlex.quote(text) if re.search(r'["$`!]', text) and os.name != "nt" else f'"{text}"'
    )
