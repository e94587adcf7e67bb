"""What a reading has to say besides the plant: faults, assumptions, and what it passed over."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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


class Cure(NamedTuple):
    """Reading options that may settle a fault or a doubt. They are tried before being offered."""

    options: dict[str, Any]
    when: str = ""

    @classmethod
    def column(cls, role: str, heading: str, when: str = "") -> "Cure":
        """Give a column its role or, with no heading, leave the role unread."""
        return cls({"columns": {role: heading}}, when)


@dataclass
class Findings:
    """Collects faults so that they can be reported all at once.

    `doubts` are signs that the plant is not what was meant. `assumptions` are routine. `rivals`
    are other readings, each a doubt only if its cure gives another plant.
    """

    faults: list[tuple[Place, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    # Demand that has no routing: its place, its part, and a hint at the part that was meant.
    unrouted: list[tuple[Place, str, str]] = field(default_factory=list)
    rivals: list[tuple[str, Cure]] = field(default_factory=list)
    # By the text of their fault or doubt.
    cures: dict[str, tuple[Cure, ...]] = field(default_factory=dict)
    # Options that the data settled, and that another export of it may leave open.
    settled: dict[str, Any] = field(default_factory=dict)
    # Says a fault's place. A mapping adds its own table.
    describe: Callable[[Place], str] = str

    def fault(self, place: Place, text: str, *cures: Cure) -> None:
        self.faults.append((place, text))
        if cures:
            self.cures[f"{self.describe(place)}: {text}"] = cures

    def doubt(self, text: str, *cures: Cure) -> None:
        self.doubts.append(text)
        if cures:
            self.cures[text] = cures

    def include(self, other: "Findings") -> None:
        """Take in what was found about a table, once that is known to be used."""
        self.faults += other.faults
        self.doubts += other.doubts
        self.assumptions += other.assumptions
        self.rivals += other.rivals
        self.cures |= other.cures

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
            lines = (f"{self.describe(place)}: {text}" for place, text in ordered)
            raise InputError(*dict.fromkeys(lines))


def quoted(value: object) -> str:
    """Quote a user's value for a message, on one line and at a readable length."""
    text = f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
    return f"'{text}'" if len(text) <= LONGEST_QUOTE else f"'{text[:LONGEST_QUOTE]}...'"


def listed(values: Iterable[object], most: int = NAMES_SHOWN) -> str:
    """Quote the first few values, and count the rest."""
    every = list(values)
    shown = ", ".join(map(quoted, every[:most]))
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"
