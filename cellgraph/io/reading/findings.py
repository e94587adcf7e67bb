"""What a reading has to say besides the plant: faults, assumptions, and what it passed over."""

import os
import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field

from cellgraph.errors import InputError

NAMES_SHOWN = 5
LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Place:
    """A spot in the user's files. Rows count from 1, as a spreadsheet shows them."""

    source: str
    row: int = 0
    column: str = ""

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {quoted(self.column)}" if self.column else ""
        return f"{self.source}{row}{column}"


@dataclass
class Findings:
    """Collects faults so that they can be reported all at once.

    `doubts` are signs that the plant is not what was meant. `assumptions` are routine.
    """

    faults: list[tuple[Place, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    # Demand that has no routing: its place, its part, and a hint at the part that was meant.
    unrouted: list[tuple[Place, str, str]] = field(default_factory=list)

    def fault(self, place: Place, text: str) -> None:
        self.faults.append((place, text))

    def doubt(self, text: str) -> None:
        self.doubts.append(text)

    def assume(self, text: str) -> None:
        self.assumptions.append(text)

    def ignore(self, place: Place, why: str, *, matters: bool = False) -> None:
        """Record something unread. If it `matters`, it could be data, so it is an assumption."""
        self.ignored.append(f"{place}: {why}")
        if matters:
            self.assume(f"Passed over {place}: {why}.")

    def settle_unrouted(self, skip: bool) -> None:
        """Refuse demand that has no routing or, if the user says so, leave it out."""
        if skip and self.unrouted:
            parts = list(dict.fromkeys(part for _, part, _ in self.unrouted))
            self.assume(f"Demand with no routing is left out, for {listed(parts)}.")
        elif not skip:
            for place, part, hint in self.unrouted:
                cure = "Add its steps, or leave it out with --skip-unrouted."
                self.fault(place, f"part {quoted(part)} has demand and no routing.{hint} {cure}")

    def raise_faults(self) -> None:
        """Raise `InputError` with the faults so far, in the order of the files' rows."""
        if self.faults:
            ordered = sorted(self.faults, key=lambda fault: (fault[0].source, fault[0].row))
            raise InputError(*dict.fromkeys(f"{place}: {text}" for place, text in ordered))


def quoted(value: object) -> str:
    """Quote a user's value for a message, on one line and at a readable length."""
    text = f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
    return f"'{text}'" if len(text) <= LONGEST_QUOTE else f"'{text[:LONGEST_QUOTE]}...'"


def typed(word: object) -> str:
    """Return a word as it can be typed in a command, in a Unix shell and on Windows."""
    text = " ".join(str(word).split())
    if re.fullmatch(r"[\w.,:/+@=-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`!]', text) and os.name != "nt" else f'"{text}"'


def column_option(role: str, heading: str = "") -> str:
    """Return the option that gives a column its role, or leaves the role unread."""
    return f"--column {role}={typed(heading) if heading else ''}"


def listed(values: Iterable[object], most: int = NAMES_SHOWN) -> str:
    """Quote the first few values, and count the rest."""
    every = list(values)
    shown = ", ".join(map(quoted, every[:most]))
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"
